/**
 * Reads what a real solver prunes from many domains, in one run and without disturbing it.
 *
 * A **probe** is one branch of that run. Its first decision imposes a domain, so the compiler knows nothing of it. Each
 * watched value then has two variables that differ, of which the first has the smaller domain only if the value is gone.
 * First-fail gives 3 to the one that it takes first, which tells the model nothing. The last decision imposes a known
 * solution, so the solver prints the readings and never fails, and one that learns from failures learns nothing.
 */

import type { Deadline } from "../../host/deadline.js";
import { assemble } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { oneLine, replacement } from "../../minizinc/edit/edits.js";
import { spellAsInteger } from "../../minizinc/edit/spell.js";
import { freePrefix, isModelText } from "../../minizinc/edit/syntax.js";
import { changesWithout } from "../../minizinc/edit/without.js";
import { jobOf } from "../../minizinc/run/job.js";
import { runSolver } from "../../minizinc/run/run.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import type { Site } from "./site.js";

export interface Probe {
  /** By cell. */
  readonly domains: readonly IntSet[];
  /** A solution of the whole model within them. */
  readonly solution: readonly number[];
}

export interface Watched {
  readonly cell: number;
  readonly value: number;
}

/** For each probe that reached its solution, whether each watched value was left. */
export type Readings = readonly (readonly boolean[] | undefined)[];

/** A question to the solver. */
export interface Batch {
  readonly probes: readonly Probe[];
  readonly watched: readonly Watched[];
  /**
   * Chuffed shows a hole only through a table, with a row for each value. Where a cell spans more than this, a value counts
   * as left while it is within the bounds.
   */
  readonly mostRows: number;
}

/** The cells that can be named in the model, each as an integer term. */
export const termsOf = memoized((model: Model): ReadonlyMap<number, string> => {
  const terms = model.cells.map((_, cell) => spellAsInteger(model, cell));
  return new Map(terms.flatMap((term, cell) => (term === undefined ? [] : [[cell, term]])));
});

/** The values between a domain's bounds that the cell has lost. */
export const holesIn = (model: Model, cell: number, values: IntSet): IntSet =>
  sets.subtract(sets.intersect(model.cells[cell].domain, sets.range(sets.min(values), sets.max(values))), values);

/** The items that are added to the model. */
class Apparatus {
  /** No name of the model starts so. */
  readonly prefix: string;

  constructor(
    private readonly site: Site,
    private readonly batch: Batch,
  ) {
    this.prefix = freePrefix(site.loaded);
  }

  /**
   * `step` picks the probe's domain, and then its solution. These are FlatZinc's own constraints, since in `x <= 3` the
   * compiler would put the definition of `x` in its place.
   */
  private imposing(cell: number, term: string, probes: readonly Probe[]): string {
    const [{ model }, p] = [this.site.loaded, this.prefix];
    const bound = (end: (values: IntSet) => number): string =>
      `[${probes.map(({ domains, solution }) => `${end(domains[cell])},${solution[cell]}`)}][${p}step]`;
    const holes = probes.map(({ domains }) => sets.values(holesIn(model, cell, domains[cell])));
    const outside = sets.min(model.cells[cell].domain) - 1;
    // A disequation between two variables makes a hole on every solver, which a reified one does not.
    const disequations = Array.from(
      { length: Math.max(...holes.map(({ length }) => length)) },
      (_, k) => `int_ne(${term}, [${holes.map((own) => own[k] ?? outside)}][${p}probe])`,
    );
    const parts = [`int_le(${bound(sets.min)}, ${term})`, `int_le(${term}, ${bound(sets.max)})`, ...disequations];
    return `constraint ${parts.join(" /\\ ")};`;
  }

  /** On Chuffed the Boolean for `x = c` is not read, since a constraint may falsify it and leave the variable as it is. */
  private watching({ cell, value }: Watched, place: number): string {
    const [{ model }, p] = [this.site.loaded, this.prefix];
    const [term, { domain }] = [termsOf(model).get(cell), model.cells[cell]];
    const unless = (held: string): string => `(${held} \\/ ${p}first[${place + 1}] >= 2)`;
    const needing = (relation: string, a: unknown, b: unknown): string =>
      `constraint let { var bool: ${p}held } in ${relation}_reif(${a}, ${b}, ${p}held) /\\ ${unless(`${p}held`)};`;
    if (this.site.solver === "gecode") return needing("int_eq", term, value);
    const [lo, hi] = [sets.min(domain), sets.max(domain)];
    if (value === lo || value === hi || hi - lo >= this.batch.mostRows)
      return needing("int_le", value, term) + needing("int_le", term, value);
    const rows = sets.values(domain).map((at) => `${at},${+(at === value)}`);
    const table = `table([${term}, ${p}held], [|${rows.join("|")}|])`;
    return `constraint let { var 0..1: ${p}held } in ${table} /\\ ${unless(`${p}held >= 1`)};`;
  }

  items(): string[] {
    const [{ model }, { watched }, p] = [this.site.loaded, this.batch, this.prefix];
    // With the declared domains among the probes, nothing is narrowed before the search.
    const probes = [
      ...this.batch.probes,
      { ...this.batch.probes[0], domains: model.cells.map(({ domain }) => domain) },
    ];
    const pairs = `i in 1..${watched.length}`;
    return [
      'include "table.mzn";',
      `var 1..${probes.length}: ${p}probe;`,
      `var 0..1: ${p}done;`,
      `var 1..${2 * probes.length}: ${p}step :: add_to_output = 2 * ${p}probe + ${p}done - 1;`,
      `array[1..${watched.length}] of var 0..3: ${p}first :: add_to_output;`,
      `array[1..${watched.length}] of var 1..3: ${p}second;`,
      `constraint forall(${pairs})(${p}first[i] != ${p}second[i]);`,
      ...[...termsOf(model)].map(([cell, term]) => this.imposing(cell, term, probes)),
      ...watched.map((one, place) => this.watching(one, place)),
      // Chuffed tries the greatest value of an objective first, so the probe cannot be that.
      `solve :: seq_search([
        int_search([${p}probe], input_order, indomain_min),
        seq_search([int_search([${p}first[i], ${p}second[i]], first_fail, indomain_max) | ${pairs}]),
        int_search([${p}done], input_order, indomain_max)
      ]) maximize ${p}step;`,
    ];
  }

  /**
   * The objective becomes a definition, since its terms are constraints too. The constraints lose their names, which
   * MiniZinc 2.6 may put where Gecode cannot read them.
   */
  edits(): Edit[] {
    const { loaded } = this.site;
    const { solve, items } = loaded.program;
    const names = items.flatMap((item) =>
      item.kind === "constraint" && item.label && isModelText(loaded, item.span)
        ? replacement({ ...item.span, end: item.label.span.end }, "constraint ")
        : [],
    );
    if (!solve) return names;
    const kept = solve.objective && `any: ${this.prefix}objective :: add_to_output = ${oneLine(solve.objective.span)};`;
    return [...names, replacement(solve.span, kept ?? "")];
  }
}

/** Runs the model without these items. Throws `Timeout`, and gives MiniZinc's words where it refuses the model. */
export async function read(
  site: Site,
  without: readonly string[],
  batch: Batch,
  deadline: Deadline,
): Promise<Readings | string> {
  const { loaded, minizinc, solver } = site;
  const apparatus = new Apparatus(site, batch);
  const edits = [...changesWithout(loaded, without).changes.edits, ...apparatus.edits()];
  const text = assemble(loaded, { edits, appendix: apparatus.items() });
  const readings: (boolean[] | undefined)[] = batch.probes.map(() => undefined);
  const each = (values: Record<string, unknown>): void => {
    const [step, first] = [values[`${apparatus.prefix}step`], values[`${apparatus.prefix}first`]];
    // An odd step is a probe that ended at another solution than its own.
    const probe = (step as number) / 2 - 1;
    if (Array.isArray(first) && probe in readings) readings[probe] = first.map((taken) => taken !== 3);
  };
  const run = await runSolver(minizinc, solver, jobOf(text, loaded), deadline, { each, latest: deadline });
  if (run.error !== undefined) return run.error;
  if (!run.complete) deadline.check();
  return solver === "chuffed" && run.failures !== 0 ? "it failed on the way to a solution" : readings;
}
