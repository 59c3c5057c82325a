/**
 * Whether a real solver keeps a value once a decision has imposed a domain. The domain need not hold a solution.
 *
 * First-fail then chooses between two puzzles that have no solution, and that share no variable with the model. The short
 * one has the smaller domain only if the value is gone. So the failures tell, and they teach Chuffed nothing of the model.
 */

import { decodeDomain } from "../../src/certificate/witness.js";
import * as sets from "../../src/model/intset.js";
import { spellAsInteger } from "../../src/optimize/spell.js";
import { chuffedOn } from "./real.js";
import { failuresOnGecode, variant } from "./trees.js";

/** The short puzzle fails twice, and the long one, with a pigeon too many, over 100 times. */
const PUZZLES = `var 1..8: propred_short; array[1..3] of var 0..1: propred_corner; array[1..7] of var 1..6: propred_pigeon;
  constraint propred_corner[1] = bool2int(propred_short >= 8);
  constraint forall(i in 1..3)(propred_corner[i] != propred_corner[i mod 3 + 1]);
  constraint forall(i, j in 1..7 where i < j)(propred_pigeon[i] != propred_pigeon[j]);`;
const SEARCH = `int_search([propred_go], input_order, indomain_max),
  int_search([propred_short] ++ propred_pigeon, first_fail, indomain_max)`;
const [MOST_IF_GONE, FEWEST_IF_LEFT] = [30, 100];
/** On Chuffed, a variable that spans more has no holes. */
const WIDEST = 1000;

/** An optional variable stands for the number that the front end gives to `<>` when it is absent. */
function termOf(model, cell) {
  const variable = model.variables[model.cells[cell].variable];
  if (variable.absent === undefined) return spellAsInteger(model, cell);
  const plain = model.variables.with(model.cells[cell].variable, { ...variable, absent: undefined, kind: "int" });
  const name = spellAsInteger({ ...model, variables: plain }, cell);
  return name && `(occurs(${name}) * (deopt(${name}) - ${variable.absent}) + ${variable.absent})`;
}

/** Inequalities and plain disequations act in full on every solver. Reified ones make no hole on Chuffed. */
function imposing(term, declared, values) {
  const [least, most, lo, hi] = [sets.min(declared), sets.max(declared), sets.min(values), sets.max(values)];
  const holes = sets.values(sets.subtract(sets.intersect(declared, sets.range(lo, hi)), values));
  return [
    ...(lo > least ? [`${term} >= ${least} + ${lo - least} * propred_go`] : []),
    ...(hi < most ? [`${term} <= ${most} - ${most - hi} * propred_go`] : []),
    ...holes.map((hole) => `${term} != propred_either(${least - 1}, ${hole})`),
  ];
}

/** On Chuffed only a table notices a hole. */
function holding(solver, term, values, value) {
  if (solver === "gecode") return `${term} = ${value}`;
  const [lo, hi] = [sets.min(values), sets.max(values)];
  if (value === lo || value === hi || hi - lo >= WIDEST) return `${term} >= ${value} /\\ ${term} <= ${value}`;
  const rows = sets.values(values).map((at) => `${at}, ${+(at === value)}`);
  return `propred_flag(${term}, [| ${rows.join(" | ")} |]) >= 1`;
}

const FUNCTIONS = `include "table.mzn"; var 0..1: propred_go;
  function var int: propred_either(int: off, int: on) :: promise_total =
    let { var off..on: y; constraint y = off + (on - off) * propred_go } in y;
  function var 0..1: propred_flag(var int: x, array[int, int] of int: rows) :: promise_total =
    let { var 0..1: b; constraint table([x, b], rows) } in b;`;

/** `gecode` is the configuration of the stock Gecode. Without one, the embedded Chuffed runs. */
export async function isLeft(gecode, loaded, without, domains, { cell, value }) {
  const { model } = loaded;
  const named = (own) => termOf(model, own) ?? fail(`${model.variables[model.cells[own].variable].name} has no name`);
  const imposed = model.cells.flatMap(({ domain }, own) =>
    sets.equal(domain, domains[own]) ? [] : imposing(named(own), domain, domains[own]),
  );
  const held = holding(gecode ? "gecode" : "chuffed", named(cell), model.cells[cell].domain, value);
  const conditions = [...imposed, `propred_go >= 1 \\/ propred_short >= 7`, `(${held}) \\/ propred_short >= 7`];
  const items = [FUNCTIONS, PUZZLES, ...conditions.map((one) => `constraint ${one};`)].join("\n");
  const job = variant(loaded, without, SEARCH, items);
  const failures = gecode ? await failuresOnGecode(gecode, job) : (await chuffedOn(job)).failures;
  if (failures > MOST_IF_GONE && failures < FEWEST_IF_LEFT) fail(`${failures} failures fit neither puzzle`);
  return failures >= FEWEST_IF_LEFT;
}

/** What the pruning of one of the compiler's Booleans removes from a declared variable. */
function visible(model, domains, { cell, value }) {
  const { introduced } = model.variables[model.cells[cell].variable];
  if (!introduced) return { cell, value };
  const [{ cell: own }] = introduced.args;
  return { cell: own, value: sets.min((value ? sets.intersect : sets.subtract)(domains[own], introduced.set)) };
}

/** Of the items and their conjuncts. `model` has the solver's propagators. */
export const witnessesIn = (model, { constraints }) =>
  constraints
    .flatMap((result) => [result, ...(result.conjuncts ?? [])])
    .filter(({ verdict, witness }) => verdict === "not-redundant" && witness)
    .map(({ name, witness }) => {
      const domains = decodeDomain(model, witness);
      return { name, domains, pruned: visible(model, domains, witness.pruned) };
    });

/** What is wrong with a witness on the real solver, if anything. */
export async function faultOf(gecode, loaded, { name, domains, pruned }) {
  if (await isLeft(gecode, loaded, [], domains, pruned)) return `${name} does not prune`;
  return (await isLeft(gecode, loaded, [name], domains, pruned)) ? undefined : `the others prune without ${name}`;
}

function fail(problem) {
  throw new Error(problem);
}
