/**
 * Whether a real solver keeps a value once a decision has imposed a domain. The domain need not hold a solution.
 *
 * First-fail then chooses between two puzzles that have no solution, and that share no variable with the model. The short
 * one has the smaller domain only if the value is gone. So the failures tell, and they teach Chuffed nothing of the model.
 */

import { spellAsInteger } from "../../src/minizinc/edit/spell.js";
import * as sets from "../../src/model/intset.js";
import { visibleCells } from "../../src/model/model.js";
import { decodeDomain } from "../../src/proof/format/witness.js";
import { chuffedOn } from "./real.js";
import { runOnGecode, variant } from "./trees.js";

/** The short puzzle fails twice, and the long one, with a pigeon too many, over 100 times. */
const PUZZLES = `var 1..8: propred_short; array[1..3] of var 0..1: propred_corner; array[1..7] of var 1..6: propred_pigeon;
  constraint propred_corner[1] = bool2int(propred_short >= 8);
  constraint forall(i in 1..3)(propred_corner[i] != propred_corner[i mod 3 + 1]);
  constraint forall(i, j in 1..7 where i < j)(propred_pigeon[i] != propred_pigeon[j]);`;
const CHOICE = `var bool: propred_held; constraint (propred_go >= 1 /\\ propred_held) \\/ propred_short >= 7;`;
const SEARCH = `int_search([propred_go], input_order, indomain_max),
  int_search([propred_short] ++ propred_pigeon, first_fail, indomain_max)`;
const [MOST_IF_GONE, FEWEST_IF_LEFT] = [30, 100];

/** On Chuffed, a variable has no holes if it spans over 1,000 values, or is declared without bounds. */
const hasHoles = ({ domain, boundedBy }) => !boundedBy && sets.max(domain) - sets.min(domain) < 1000;

/** An optional variable stands for the number that the front end gives to `<>` when it is absent. */
function termOf(model, cell) {
  const { variable: id, element } = model.cells[cell];
  const variable = model.variables[id];
  const plain = { ...model, variables: model.variables.with(id, { ...variable, absent: undefined, kind: "int" }) };
  const { absent, kind } = variable;
  const name = spellAsInteger(plain, cell) ?? variable.name;
  if (absent !== undefined) return `(occurs(${name}) * (deopt(${name}) - ${absent}) + ${absent})`;
  return kind === "int" ? name : `bool2int(${element === undefined ? "" : `${element} in `}${name})`;
}

/**
 * FlatZinc's own constraints, since in `x <= 3` the compiler would put the definition of `x` in its place. A reified one would
 * make no hole on Chuffed.
 */
function imposing(isGecode, term, cell, values) {
  const declared = cell.domain;
  const runs = values.flatMap((end, i) => (i % 2 === 0 ? `(${end}..${values[i + 1]})` : []));
  if (isGecode && runs.length > 1)
    return [`let { var bool: b } in set_in_reif(${term}, ${runs.join(" union ")}, b) /\\ (propred_go >= 1 -> b)`];
  const [least, most, lo, hi] = [sets.min(declared), sets.max(declared), sets.min(values), sets.max(values)];
  const holes = hasHoles(cell) ? sets.values(sets.subtract(sets.intersect(declared, sets.range(lo, hi)), values)) : [];
  return [
    ...(lo > least ? [`int_lin_le([-1, ${lo - least}], [${term}, propred_go], ${-least})`] : []),
    ...(hi < most ? [`int_lin_le([1, ${most - hi}], [${term}, propred_go], ${most})`] : []),
    ...holes.map((hole) => `int_ne(${term}, propred_either(${least - 1}, ${hole}))`),
  ];
}

/** Each sets `propred_held` to false once the value is gone. On Chuffed only a table notices a hole. */
function watching(isGecode, term, cell, value) {
  if (isGecode) return `int_eq_reif(${term}, ${value}, propred_held)`;
  if (value === sets.min(cell.domain) || value === sets.max(cell.domain) || !hasHoles(cell))
    return `let { var bool: above; var bool: below } in
      int_le_reif(${value}, ${term}, above) /\\ int_le_reif(${term}, ${value}, below) /\\ (propred_held -> above /\\ below)`;
  const rows = sets.values(cell.domain).map((at) => `${at}, ${+(at === value)}`);
  return `table([${term}, bool2int(propred_held)], [| ${rows.join(" | ")} |])`;
}

const DECLARATIONS = `include "table.mzn"; var 0..1: propred_go;
  function var int: propred_either(int: off, int: on) :: promise_total =
    let { var off..on: y; constraint y = off + (on - off) * propred_go } in y;`;

/** `gecode` is the configuration of the stock Gecode. Without one, the embedded Chuffed runs. */
const runOn = (gecode, job) =>
  gecode ? runOnGecode(gecode, job) : chuffedOn(job).then((run) => ({ ...run, solutions: run.solutions.length }));

/** Why the model does not get as far as a search, with nothing imposed or deleted. */
export const refusalOf = (gecode, loaded) =>
  runOn(gecode, variant(loaded, [], "int_search(propred_corner, input_order, indomain_min)", PUZZLES)).then(
    () => undefined,
    ({ message }) => message.replace(/^Command failed.*\n/, "").slice(0, 120),
  );

function itemsFor(gecode, model, domains, condition) {
  const imposed = visibleCells(model)
    .filter((own) => !sets.equal(model.cells[own].domain, domains[own]))
    .flatMap((own) => imposing(!!gecode, termOf(model, own), model.cells[own], domains[own]));
  return [DECLARATIONS, ...[...imposed, condition].map((one) => `constraint ${one};`)].join("\n");
}

async function hasSolution(gecode, loaded, without, domains) {
  const items = itemsFor(gecode, loaded.model, domains, "propred_go = 1");
  return (await runOn(gecode, variant(loaded, without, "", items))).solutions > 0;
}

export async function isLeft(gecode, loaded, without, domains, { cell, value }) {
  const { model } = loaded;
  const items = itemsFor(gecode, model, domains, watching(!!gecode, termOf(model, cell), model.cells[cell], value));
  const { failures } = await runOn(gecode, variant(loaded, without, SEARCH, items + PUZZLES + CHOICE));
  if (failures > MOST_IF_GONE && failures < FEWEST_IF_LEFT) throw new Error(`${failures} failures fit neither puzzle`);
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

/** A decomposition may refuse an assignment only once the solver has branched on its own variables. */
export async function showsInSolutions(gecode, loaded, { name, domains, pruned }) {
  const given = domains.with(pruned.cell, sets.single(pruned.value));
  return !(await hasSolution(gecode, loaded, [], given)) && (await hasSolution(gecode, loaded, [name], given));
}
