/** Chooses the sums that the lemma `counting` adds up. Any choice is sound, so nothing here is trusted. */

import type { DomainOf } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import { poll } from "../../model/deadline.js";
import { partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Sum } from "../../proof/format/counting.js";
import { Sums } from "../../proof/format/counting.js";
import { domainsGiven } from "../../proof/format/implication.js";
import type { Implication } from "../../proof/format/logic.js";
import { permutationFacts } from "../../proof/format/permutation.js";

type Combination = NonNullable<Implication["sums"]>[number];

interface Row {
  /** -1 for the sum of a permutation, which its own lemma states. */
  readonly instance: number;
  readonly part: number;
  readonly sum: Sum;
}

/** Sparse. */
type Vector = Map<unknown, number>;

/** One for the cell itself, and one for each value that a table can have. */
const COLUMNS_PER_CELL = 2048;
const MOST_ROWS = 600;
const MOST_COMBINATIONS = 40;
const LARGEST_DENOMINATOR = 720;
const NEGLIGIBLE = 1e-7;

function addTo(vector: Vector, factor: number, other: Vector): void {
  poll(other.size);
  for (const [key, value] of other) {
    const sum = (vector.get(key) ?? 0) + factor * value;
    if (Math.abs(sum) < NEGLIGIBLE) vector.delete(key);
    else vector.set(key, sum);
  }
}

/** Multipliers of the equations whose sum is the target, but for a constant: by Gaussian elimination. */
function eliminated(equations: readonly Row[], target: Sum, domainOf: DomainOf): Combination[] {
  const tabled = new Set([target, ...equations.map(({ sum }) => sum)].flatMap(({ tables }) => [...tables.keys()]));
  const vectorOf = ({ tables, terms }: Sum): Vector => {
    const vector: Vector = new Map();
    const addTable = (cell: number, weight: number, table: readonly number[]): void =>
      addTo(
        vector,
        weight,
        new Map(
          table.flatMap((value, k) =>
            value === table[0] ? [] : [[cell * COLUMNS_PER_CELL + k + 1, value - table[0]]],
          ),
        ),
      );
    for (const [cell, table] of tables) addTable(cell, 1, table);
    for (const [weight, term] of terms) {
      if (term.op === "cell" && tabled.has(term.cell)) addTable(term.cell, weight, sets.values(domainOf(term.cell)));
      else addTo(vector, weight, new Map([[term.op === "cell" ? term.cell * COLUMNS_PER_CELL : term, 1]]));
    }
    return vector;
  };
  const basis: { pivot: unknown; vector: Vector; made: Vector }[] = [];
  const reduce = (vector: Vector, made: Vector): void => {
    for (const row of basis) {
      const factor = -(vector.get(row.pivot) ?? 0) / (row.vector.get(row.pivot) as number);
      if (factor === 0) continue;
      addTo(vector, factor, row.vector);
      addTo(made, factor, row.made);
    }
  };
  for (const row of equations) {
    const [vector, made] = [vectorOf(row.sum), new Map([[row, 1]])];
    reduce(vector, made);
    if (vector.size > 0) basis.push({ pivot: [...vector.keys()].at(-1), vector, made });
  }
  const [rest, made] = [vectorOf(target), new Map<Row, number>()];
  reduce(rest, made);
  for (let scale = 1; rest.size === 0 && made.size > 0 && scale <= LARGEST_DENOMINATOR; scale++) {
    if ([...made.values()].some((value) => Math.abs(scale * value - Math.round(scale * value)) > 1e-4)) continue;
    return [
      [...made]
        .filter(([{ instance }]) => instance >= 0)
        .map(([{ instance, part }, value]) => [instance, part, Math.round(scale * value) + 0]),
    ];
  }
  return [];
}

/** The plain total of a family of sums; and, where each counts one value, their total weighted by that value. */
function totals(family: readonly Row[], domainOf: DomainOf): Combination[] {
  const counted = family.map(({ sum: { tables } }) => {
    const [cell, table] = [...tables][0] ?? [];
    const places = [...(table ?? []).keys()].filter((k) => table[k] !== 0);
    return places.length === 1
      ? { value: sets.nth(domainOf(cell), places[0]), sign: Math.sign(table[places[0]]) }
      : undefined;
  });
  const weighted = (weight: (k: number) => number): Combination =>
    family.map(({ instance, part }, k) => [instance, part, (counted[k]?.sign ?? 1) * weight(k) + 0]);
  return [weighted(() => 1), ...(counted.includes(undefined) ? [] : [weighted((k) => counted[k]?.value as number)])];
}

/** Nothing, if counting is unlikely to help. An empty list, if the sum of a permutation is enough. */
export function sumsFor(
  model: Model,
  premises: readonly number[],
  conclusion: readonly number[] = [],
): Combination[] | undefined {
  const domainOf = domainsGiven(model, sets.of(premises));
  const stated = premises.flatMap((instance) =>
    partsOf(model.instances[instance].expr).flatMap((formula, part) =>
      formula.op === "in" && formula.args[0].args.length > 2 ? { instance, part, formula } : [],
    ),
  );
  const permuted = permutationFacts(model, premises, domainOf, "sums").map((formula) => ({
    instance: -1,
    part: 0,
    formula,
  }));
  if (stated.length + permuted.length === 0 || stated.length > MOST_ROWS) return undefined;
  const sums = new Sums(model, premises, domainOf);
  try {
    const rows = [...permuted, ...stated].flatMap(({ instance, part, formula }): Row[] => {
      const sum = sums.of(formula);
      return sum?.range.some(Number.isFinite) ? [{ instance, part, sum }] : [];
    });
    const equations = rows.filter(({ sum }) => sets.isSingle(sum.range));
    const targets = conclusion.slice(0, MOST_COMBINATIONS).flatMap((id) => sums.of(model.instances[id].expr) ?? []);
    const exact = targets.flatMap((target) => eliminated(equations, target, domainOf));
    if (exact.length > 0 && exact.length === targets.length) return exact.filter(({ length }) => length > 0);
    // The total of a family says something new only where it counts values, or is too much for a permutation.
    const families = [...groupBy(rows, ({ instance }) => model.instances[instance]?.span)].flatMap(([span, family]) =>
      span && family.length > 1 && (conclusion.length === 0 || family[0].sum.tables.size > 1) ? [family] : [],
    );
    const all = [...exact, ...families.flatMap((family) => totals(family, domainOf))].filter(
      ({ length }) => length > 0,
    );
    return all.length > 0 || (permuted.length > 0 && conclusion.length < 2)
      ? all.slice(0, MOST_COMBINATIONS)
      : undefined;
  } catch (error) {
    if (error instanceof build.Overflow) return undefined;
    throw error;
  }
}
