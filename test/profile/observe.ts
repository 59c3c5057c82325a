/**
 * Reads the fixpoint that a real solver reaches from a domain, without disturbing it.
 *
 * The first decision imposes the domain, so the compiler knows nothing of it. Each value then has two variables that
 * differ, of which the first has the smaller domain only if the value is gone. First-fail gives 3 to the one that it
 * takes first, and that tells the model nothing. At last the search is led to a known solution, so it never fails, and
 * a learning solver learns nothing. Many cases share one run.
 */

import { atFloors } from "../../src/minizinc/profile/running.js";
import type { IntSet } from "../../src/model/intset.js";
import * as sets from "../../src/model/intset.js";
import type { Model } from "../../src/model/model.js";
import { visibleCells } from "../../src/model/model.js";
import type { Random } from "../../src/model/random.js";
import { Engine } from "../../src/solver/engine.js";
import type { Real } from "./real.js";

export interface Case {
  /** Declarations and constraints. */
  readonly text: string;
  /** As the front end grounds it. */
  readonly model: Model;
  /** For each cell that is not local. */
  readonly domains: readonly IntSet[];
  readonly solution: readonly number[];
}

/** The cell as an integer. In a clause the compiler might put the definition of a Boolean in its place. */
function termOf({ cells, variables }: Model, cell: number): string {
  const { name, kind } = variables[cells[cell].variable];
  return kind === "int" ? name : `number(${kind === "set" ? `${cells[cell].element} in ` : ""}${name})`;
}

/** `cell = value`. On Chuffed, neither a reified `x = c` nor an `element` notices a hole, and a table does. */
function lookedUp(model: Model, cell: number, value: number): string {
  const { domain, variable } = model.cells[cell];
  if (model.variables[variable].kind !== "int") return `${termOf(model, cell)} ${value ? ">= 1" : "<= 0"}`;
  const rows = sets.values(domain).map((at) => `${at}, ${+(at === value)}`);
  return `flag(${termOf(model, cell)}, [| ${rows.join(" | ")} |]) >= 1`;
}

const FUNCTIONS = `function var 0..1: flag(var int: x, array[int, int] of int: rows) :: promise_total =
  let { var 0..1: b; constraint table([x, b], rows) } in b;
function var 0..1: number(var bool: b) :: promise_total = let { var 0..1: i; constraint bool2int(b, i) } in i;`;

/** `go` removes the value. A reified disequation makes no hole on Chuffed, and `!=` would reach a variable's definition. */
function excluded(model: Model, cell: number, value: number): string {
  const outside = sets.min(model.cells[cell].domain) - 1;
  const hole = `var ${outside}..${value}: hole; constraint hole = ${outside} + ${value - outside} * go`;
  return `let { ${hole} } in int_ne(${termOf(model, cell)}, hole)`;
}

const atomsOf = (model: Model): [cell: number, value: number][] =>
  visibleCells(model).flatMap((cell) =>
    sets.values(model.cells[cell].domain).map((value): [number, number] => [cell, value]),
  );

/** A random solution, if propagation and a little search find one. */
export function randomSolution(model: Model, random: Random): number[] | undefined {
  const engine = new Engine(model);
  const order = random.shuffled(visibleCells(model));
  let steps = 0;
  const search = (depth: number): number[] | undefined => {
    if (steps++ > 2000 || !engine.propagate()) return undefined;
    if (depth === order.length) return visibleCells(model).map((cell) => sets.min(engine.domain(cell)));
    for (const value of random.shuffled(sets.values(engine.domain(order[depth])))) {
      engine.push();
      const found = engine.restrict(order[depth], sets.single(value)) && search(depth + 1);
      engine.pop();
      if (found) return found;
    }
    return undefined;
  };
  return search(0);
}

/** A random domain round a random solution. */
export function randomCase(text: string, model: Model, random: Random): Case | undefined {
  const solution = randomSolution(model, random);
  const kept = random.pick([50, 75, 90]);
  const domains = solution?.map((own, cell) => {
    const fixed = random.below(200) > 100 + kept;
    return sets.of(
      sets.values(model.cells[cell].domain).filter((value) => value === own || (!fixed && random.below(100) < kept)),
    );
  });
  return solution && { text, model, domains, solution };
}

function observed({ text, model, domains, solution }: Case, k: number): { items: string; search: string } {
  const atoms = atomsOf(model);
  const removed = atoms.filter(([cell, value]) => !sets.has(domains[cell], value));
  const items = `${text}
    var bool: go;
    ${removed.map(([cell, value]) => `constraint ${excluded(model, cell, value)};`).join(" ")}
    array[int] of var bool: held = [${atoms.map(([cell, value]) => lookedUp(model, cell, value))}];
    array[index_set(held)] of var 0..3: first;
    array[index_set(held)] of var 1..3: second;
    constraint forall(i in index_set(held))(first[i] != second[i] /\\ (held[i] \\/ first[i] >= 2));
    output [show([bool2int(fix(f) != 3) | f in first]), "\\n"];`;
  const search = `bool_search([go], input_order, indomain_max),
    seq_search([int_search([first[i], second[i]], first_fail, indomain_max) | i in index_set(held)]),
    int_search([bool2int(held[i]) | i in [${atoms.flatMap(([cell, value], i) => (solution[cell] === value ? [i + 1] : []))}]], input_order, indomain_max)`;
  const names = new RegExp(`\\b(${[...model.arrays.keys(), "go", "held", "first", "second"].join("|")})\\b`, "g");
  return { items: items.replace(names, `$1_${k}`), search: search.replace(names, `$1_${k}`) };
}

/** A run's time grows with the square of its cases. */
const MOST_CASES = 12;

/** For each case, the fixpoint that the solver reaches from its domains. */
export async function fixpoints(real: Real, cases: readonly Case[]): Promise<IntSet[][]> {
  if (cases.length === 0) return [];
  if (cases.length > MOST_CASES)
    return [
      ...(await fixpoints(real, cases.slice(0, MOST_CASES))),
      ...(await fixpoints(real, cases.slice(MOST_CASES))),
    ];
  const parts = cases.map(observed);
  const solve = `solve :: seq_search([${parts.map(({ search }) => search).join(",\n")}]) satisfy;`;
  const { solutions } = await real(
    ['include "globals.mzn";', FUNCTIONS, ...parts.map(({ items }) => items), solve].join("\n"),
  );
  if (solutions.length !== 1) throw new Error("the solver misses a solution");
  const lines = solutions[0].trim().split("\n");
  return cases.map(({ model, domains }, k) => {
    const held = JSON.parse(lines[k]);
    const left = atomsOf(model).filter((_, i) => held[i]);
    return domains.map((_, cell) => sets.of(left.flatMap(([own, value]) => (own === cell ? [value] : []))));
  });
}

/** The fixpoint of the native solver, on the same cells. */
export function nativeFixpoint(model: Model, domains: readonly IntSet[]): IntSet[] {
  const engine = new Engine(model, { thorough: true });
  if (!domains.every((values, cell) => engine.restrict(cell, values)) || !engine.propagate())
    return domains.map(() => sets.EMPTY);
  return domains.map((_, cell) => engine.domain(cell));
}

export const within = (inner, outer) => inner.every((values, cell) => sets.isSubset(values, outer[cell]));

/** Where the solver's fixpoint leaves the bracket of `model`, which has its profile. */
export const breaches = (model, domains, fixpoint) => [
  ...(within(fixpoint, nativeFixpoint(atFloors(model), domains)) ? [] : ["below the floor"]),
  ...(within(nativeFixpoint(model, domains), fixpoint) ? [] : ["above the ceiling"]),
];
