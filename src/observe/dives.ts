/**
 * Reads what a real solver prunes from many domains, in one run and without disturbing it.
 *
 * A **dive** is one branch of that run. Its first decision imposes a domain, so the compiler knows nothing of it. Each
 * watched value then has two variables that differ, of which the first has the smaller domain only if the value is gone.
 * First-fail gives 3 to the one that it takes first, which tells the model nothing. The last decision imposes a known
 * solution, so the solver prints the readings and never fails, and one that learns from failures learns nothing.
 */

import { instanceOf, jobOf } from "../measure/job.js";
import { runSolver } from "../measure/run.js";
import type { Loaded } from "../minizinc/load.js";
import type { Deadline } from "../model/deadline.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { assemble } from "../optimize/assemble.js";
import type { Edit } from "../optimize/edits.js";
import { replacement } from "../optimize/edits.js";
import { spellAsInteger } from "../optimize/spell.js";
import { isModelText } from "../optimize/syntax.js";
import { changesWithout } from "../optimize/without.js";
import type { Site } from "./site.js";

export interface Dive {
  /** By cell. */
  readonly domains: readonly IntSet[];
  /** A solution of the whole model within them. */
  readonly solution: readonly number[];
}

export interface Watched {
  readonly cell: number;
  readonly value: number;
}

/** For each dive that reached its solution, whether each watched value was left. */
export type Readings = readonly (readonly boolean[] | undefined)[];

/** Chuffed shows a hole only through a table, which has a row for each value. */
const MOST_ROWS = 64;

/** The values between a domain's bounds that the cell has lost. */
export const holesIn = (model: Model, cell: number, values: IntSet): IntSet =>
  sets.subtract(sets.intersect(model.cells[cell].domain, sets.range(sets.min(values), sets.max(values))), values);

/** `propred_step` picks the dive's domain, and then its solution. */
function imposing(model: Model, cell: number, term: string, dives: readonly Dive[]): string {
  const bound = (end: (values: IntSet) => number): string =>
    `[${dives.map(({ domains, solution }) => `${end(domains[cell])},${solution[cell]}`)}][propred_step]`;
  const holes = dives.map(({ domains }) => sets.values(holesIn(model, cell, domains[cell])));
  const outside = sets.min(model.cells[cell].domain) - 1;
  // A disequation between two variables makes a hole on every solver, which a reified one does not.
  const disequations = Array.from(
    { length: Math.max(...holes.map(({ length }) => length)) },
    (_, k) => `${term} != [${holes.map((own) => own[k] ?? outside)}][propred_dive]`,
  );
  return `constraint ${[`${term} >= ${bound(sets.min)}`, `${term} <= ${bound(sets.max)}`, ...disequations].join(" /\\ ")};`;
}

/** On Chuffed the Boolean for `x = c` is not read, since a constraint may falsify it and leave the variable as it is. */
function watching({ loaded: { model }, solver }: Site, { cell, value }: Watched, place: number): string {
  const [term, { domain }] = [spellAsInteger(model, cell), model.cells[cell]];
  const unless = (held: string): string => `(${held} \\/ propred_first[${place + 1}] >= 2)`;
  if (solver === "gecode") return `constraint ${unless(`${term} = ${value}`)};`;
  const isInside = sets.min(domain) < value && value < sets.max(domain);
  if (!isInside || sets.min(domain) < 0 || sets.max(domain) - sets.min(domain) >= MOST_ROWS)
    return `constraint ${unless(`${term} >= ${value}`)} /\\ ${unless(`${term} <= ${value}`)};`;
  const rows = sets.values(domain).map((at) => `${at},${+(at === value)}`);
  return `constraint let { var 0..1: propred_held } in table([${term}, propred_held], [|${rows.join("|")}|]) /\\ ${unless("propred_held >= 1")};`;
}

function apparatus(site: Site, dives: readonly Dive[], watched: readonly Watched[]): string[] {
  const { model } = site.loaded;
  return [
    'include "table.mzn";',
    `var 1..${dives.length}: propred_dive :: add_to_output;`,
    "var 0..1: propred_done;",
    `var 1..${2 * dives.length}: propred_step = 2 * propred_dive + propred_done - 1;`,
    `array[1..${watched.length}] of var 0..3: propred_first :: add_to_output;`,
    `array[1..${watched.length}] of var 1..3: propred_second;`,
    "constraint forall(i in index_set(propred_first))(propred_first[i] != propred_second[i]);",
    ...model.cells.flatMap((_, cell) => {
      const term = spellAsInteger(model, cell);
      return term === undefined ? [] : imposing(model, cell, term, dives);
    }),
    ...watched.map((one, place) => watching(site, one, place)),
    // Chuffed tries the greatest value of an objective first, so the dive cannot be that.
    `solve :: seq_search([
      int_search([propred_dive], input_order, indomain_min),
      seq_search([int_search([propred_first[i], propred_second[i]], first_fail, indomain_max) | i in index_set(propred_first)]),
      int_search([propred_done], input_order, indomain_max)
    ]) maximize propred_step;`,
  ];
}

/** Takes out the solve item, and the constraints' names, which MiniZinc 2.6 may put where Gecode cannot read them. */
function stripped(loaded: Loaded): Edit[] {
  const { solve, items } = loaded.program;
  const names = items.flatMap((item) =>
    item.kind === "constraint" && item.label && isModelText(loaded, item.span)
      ? replacement({ ...item.span, end: item.label.span.end }, "constraint ")
      : [],
  );
  return solve ? [...names, replacement(solve.span, "")] : names;
}

/** Runs the model without these items. Throws `Timeout`, and gives MiniZinc's words where it refuses the model. */
export async function read(
  site: Site,
  without: readonly string[],
  dives: readonly Dive[],
  watched: readonly Watched[],
  deadline: Deadline,
): Promise<Readings | string> {
  const { loaded, minizinc, solver } = site;
  // With the declared domains among the dives, nothing is narrowed before the search.
  const whole = { domains: loaded.model.cells.map(({ domain }) => domain), solution: dives[0].solution };
  const edits = [...changesWithout(loaded, without).changes.edits, ...stripped(loaded)];
  const text = assemble(loaded, { edits, appendix: apparatus(site, [...dives, whole], watched) });
  const readings: (boolean[] | undefined)[] = dives.map(() => undefined);
  const each = ({ propred_dive: dive, propred_first: first }: Record<string, unknown>): void => {
    if (Array.isArray(first) && (dive as number) <= dives.length)
      readings[(dive as number) - 1] = first.map((taken) => taken !== 3);
  };
  const run = await runSolver(minizinc, solver, jobOf(text, instanceOf(loaded)), deadline, { each, latest: deadline });
  if (run.error !== undefined) return run.error;
  if (!run.complete) deadline.check();
  return solver === "chuffed" && run.failures !== 0 ? "it failed on the way to a solution" : readings;
}
