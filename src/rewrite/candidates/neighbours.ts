/**
 * Candidates: a table over three variables that lists what the constraints between them entail together.
 *
 * Fixing one variable can narrow two others sharply, through a chain of instances that does not propagate backwards.
 * The table of the triples that survive propagation does, and so is implied and not redundant.
 */

import { Deadline } from "../../host/deadline.js";
import { spellCell } from "../../minizinc/edit/spell.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { visibleCells } from "../../model/model.js";
import { plainOf } from "../../prover/findings/minimal.js";
import { Engine } from "../../solver/engine.js";
import { TABLE, whyNoTables } from "../table.js";
import type { Candidate, Original } from "../tune/change.js";
import { addition } from "../tune/change.js";

/** In the native solver's units: about two seconds. */
const WORK = 20e6;
/** For one run of a hard propagator. */
const GENERAL_WORK = 3e4;
/** The domains that are probed. A smaller one cannot be narrowed sharply without being fixed. */
const FEWEST_VALUES = 4;
const MOST_VALUES = 64;
/** One value on average, with room for rounding. */
const JUST_FIXED = 1.01;
const MOST_ROWS = 300;
const MOST_CANDIDATES = 3;
/** A variable counts as narrowed if, on average, no more than this part of its values is left. */
const SHARP = 0.4;
/** The table must remove at least this part of the values that propagation leaves. */
const LEAST_GAIN = 0.25;

interface Triple {
  readonly cells: readonly number[];
  readonly rows: readonly number[][];
  readonly gain: number;
}

class Prober {
  constructor(private readonly engine: Engine) {}

  /** What `visit` gives for each value of the cell that survives propagation. */
  each<T>(cell: number, visit: (value: number) => T[]): T[] {
    const { engine } = this;
    return sets.values(engine.domain(cell)).flatMap((value) => {
      engine.push();
      const results = engine.restrict(cell, sets.single(value)) && engine.propagate() ? visit(value) : [];
      engine.pop();
      return results;
    });
  }

  /** What is left of each cell, whichever of its two values a nearly fixed one takes. */
  private sizesAfterSplit(among: readonly number[]): number[] {
    const { engine } = this;
    const domains = (): IntSet[] => among.map((cell) => engine.domain(cell));
    const split = among.find((cell) => engine.size(cell) === 2);
    const cases = split === undefined ? [domains()] : this.each(split, () => [domains()]);
    return among.map((_, k) => sets.size(cases.map((domain) => domain[k]).reduce(sets.union, sets.EMPTY)));
  }

  /** The two cells that the values of this one narrow most. */
  narrowedBy(cell: number, among: readonly number[]): { cells: number[]; left: number } | undefined {
    const { engine } = this;
    const sizes = this.each(cell, () => [this.sizesAfterSplit(among)]);
    const left = among.map((other, k) => ({
      other,
      left: sizes.reduce((total, row) => total + row[k], 0) / sizes.length / engine.size(other),
    }));
    // One that it fixes is another name for it.
    const sharp = left
      .filter(({ other, left: part }) => part <= SHARP && part * engine.size(other) > JUST_FIXED)
      .sort((a, b) => a.left - b.left);
    return sharp.length < 2
      ? undefined
      : { cells: [cell, sharp[0].other, sharp[1].other], left: sharp[0].left + sharp[1].left };
  }

  triple(cells: readonly number[]): Triple {
    const [a, b, c] = cells;
    const rows = this.each(a, (x) => this.each(b, (y) => this.each(c, (z) => [[x, y, z]])));
    const left = this.each(b, () => [this.engine.size(a) + this.engine.size(c)]).reduce(
      (total, size) => total + size,
      0,
    );
    const needed = [0, 2].reduce((total, p) => total + new Set(rows.map((row) => `${row[1]} ${row[p]}`)).size, 0);
    return { cells, rows, gain: 1 - needed / left };
  }
}

export function neighbours(original: Original): Candidate[] {
  const { model } = original.loaded;
  const instances = plainOf(model, model.items.keys());
  const engine = new Engine(model, { instances, deadline: Deadline.inForce });
  engine.generalWork = GENERAL_WORK;
  if (whyNoTables(original.loaded) || !engine.propagate()) return [];
  const cells = visibleCells(model).filter(
    (cell) => engine.size(cell) >= FEWEST_VALUES && engine.size(cell) <= MOST_VALUES && spellCell(model, cell),
  );
  const prober = new Prober(engine);
  const start = engine.work;
  // The ends of an array are where a model is least regular.
  const order = cells.flatMap((_, k) => (k % 2 ? cells[k >> 1] : cells[cells.length - 1 - (k >> 1)]));
  const leads = order.flatMap((cell) => (engine.work - start < WORK ? (prober.narrowedBy(cell, cells) ?? []) : []));
  const triples = leads
    .sort((a, b) => a.left - b.left)
    .flatMap((lead) => (engine.work - start < 2 * WORK ? prober.triple(lead.cells) : []))
    .filter(({ rows, gain }) => gain >= LEAST_GAIN && rows.length > 0 && rows.length <= MOST_ROWS);
  const needs = [...new Set(instances.map((id) => model.instances[id].item))];
  return triples
    .sort((a, b) => b.gain - a.gain)
    .slice(0, MOST_CANDIDATES)
    .map(({ cells: own, rows }) => {
      const names = own.map((cell) => spellCell(model, cell)).join(", ");
      const states = `table([${names}], [| ${rows.map((row) => row.join(", ")).join(" | ")} |])`;
      return addition(
        original,
        states,
        `what the constraints entail about ${names}, which they propagate one way only`,
        needs,
        [TABLE],
      );
    })
    .filter(({ length }) => length > 0);
}
