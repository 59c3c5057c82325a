/**
 * Writes symmetry breaking over a model's parameters. Assignments are ordered by a list of arrays, each in one direction
 * and one order of its dimensions. Each sort is broken on the first array that its swaps change, by what the lex-leader
 * constraint of a swap says about that array. So all that is written for one list is sound together.
 */

import { written } from "../../minizinc/edit/syntax.js";
import { parsed } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Key } from "../../proof/symmetry/format.js";
import { VALUES } from "../../proof/symmetry/format.js";
import { entriesOf } from "../../proof/symmetry/moves.js";
import type { Condition, Sort } from "../../prover/symmetry/source/facts.js";
import type { Monotony } from "../../prover/symmetry/source/monotone.js";
import type { Range } from "../../prover/symmetry/source/text.js";
import { domainOf, elementOf, indexSetOf, rangeOf } from "../../prover/symmetry/source/text.js";
import type { Names } from "./conditions.js";
import { all, Conditions } from "./conditions.js";

/** A declared array of variables, as a part of the order. */
export interface Ordered {
  readonly name: string;
  readonly kind: "int" | "bool" | "set";
  /** By dimension. The first is the domain, if it has one, of its values or of their elements. */
  readonly ranges: readonly [Range | undefined, ...Range[]];
  /** Its dimensions, the slowest first. */
  readonly turns: readonly number[];
  /** 1 if lower values come first. */
  readonly sign: number;
  readonly isDefined: boolean;
}

export interface Breaking {
  readonly text: string;
  /** What must hold of the data. */
  readonly needs: readonly string[];
  /** The library's predicates that it calls. */
  readonly globals: readonly string[];
}

const LOOPS = ["e", "i", "j", "k", "l", "m", "n"];

/** The arrays that can be ordered, those of the search first, and each as the search goes through it. */
export function orderedArrays({ model, program }: Loaded, sorts: readonly Sort[]): Ordered[] {
  const places = sorts.flatMap((sort) => sort.places);
  const arrays = [...program.declarations].flatMap(([name, { declaration, value }]) => {
    const [{ type }, entries = []] = [declaration, entriesOf(model).get(name)];
    const [element, arity] = [elementOf(type), type.kind === "array-type" ? type.indices.length : 0];
    const isPlaced = places.filter(([array]) => array === name).length === arity + 1 && arity < LOOPS.length;
    if (!isPlaced || element.kind !== "scalar-type" || element.optional || entries.length < 2) return [];
    const [domain, dims] = [domainOf(element), Array.from({ length: arity }, (_, d) => d + 1)];
    const indices = dims.map((d) => indexSetOf(program, parsed(written(name)), d - 1, arity));
    const ranges = [domain && rangeOf(program, domain), ...indices] as const;
    const { kind } = model.variables[model.cells[entries[0].cell].variable];
    const byVariable = new Map(entries.map((entry) => [model.cells[entry.cell].variable, entry]));
    const phase = model.goal.search.findIndex(({ variables }) =>
      variables.some((variable) => byVariable.has(variable)),
    );
    const { variables = [], valueChoice = "" } = model.goal.search[phase] ?? {};
    const visited = variables.flatMap((variable) => byVariable.get(variable) ?? []);
    const firstChange = (d: number): number => visited.findIndex(({ at }) => at[d] !== visited[0].at[d]);
    const turns = dims.every((d) => firstChange(d) > 0)
      ? dims.toSorted((a, b) => firstChange(b) - firstChange(a))
      : dims;
    // A search that puts elements into a set tries membership first.
    const isFromTop = kind === "set" ? !valueChoice.startsWith("outdomain") : /max|reverse/.test(valueChoice);
    const rank = phase < 0 ? model.goal.search.length + Number(!!value) : phase;
    const place = variables.findIndex((variable) => byVariable.has(variable));
    if (kind === "set" && !domain) return [];
    return [{ rank, place, ordered: { name, kind, ranges, turns, sign: isFromTop ? -1 : 1, isDefined: !!value } }];
  });
  return arrays.sort((a, b) => a.rank - b.rank || a.place - b.place).map(({ ordered }) => ordered);
}

/** The order on the given data. */
export function keysOf({ model }: Loaded, order: readonly Ordered[]): Key[] {
  return order.flatMap(({ name, turns, sign }) => {
    const entries = (entriesOf(model).get(name) ?? []).toSorted(
      (a, b) => [...turns, VALUES].map((d) => (a.at[d] ?? 0) - (b.at[d] ?? 0)).find(Boolean) ?? 0,
    );
    return entries.map(({ cell }): Key => [[sign, cell]]);
  });
}

const dimensionsIn = ({ places }: Pick<Sort, "places">, array: string): number[] =>
  places.flatMap(([name, d]) => (name === array ? d : []));

/** The array on which a sort is broken, with the sort's dimensions there. */
interface Target {
  readonly sort: Sort;
  readonly array: Ordered;
  readonly dims: readonly number[];
  readonly range: Range;
}

/** Nothing, if that cannot be written. */
export function targetOf(sort: Sort, order: readonly Ordered[]): Target | undefined {
  const array = order.find(({ name }) => dimensionsIn(sort, name).length > 0);
  const dims = array ? dimensionsIn(sort, array.name) : [];
  const range = array?.ranges[dims[0]];
  const isValues = array?.kind === "int" && dims.includes(VALUES);
  if (!array || !range || (isValues && dims.length > 1)) return undefined;
  if (sort.isSpoiled && (sort.reversible?.key !== range.key || dims.length > 1 || array.kind === "set"))
    return undefined;
  // Putting the lower of two values first does not raise the greatest.
  const keepsGreatest = sort.greatest.every((use) => isValues && use.array === array.name && array.sign > 0);
  return keepsGreatest && dims.every((d) => array.ranges[d]?.key === range.key)
    ? { sort, array, dims, range }
    : undefined;
}

/** The array's first entry is compared with what the reversal makes of it. */
function reflectionOf({ array: { name, ranges, sign }, dims: [reversed], range }: Target): Breaking {
  const indices = (ranges.slice(1) as Range[]).map(({ ends, text }) => ends?.[0] ?? `min(${text})`);
  const [first, last] = [indices, indices.map((index, d) => (d + 1 === reversed ? `max(${range.text})` : index))].map(
    (at) => `${written(name)}[${at.join(", ")}]`,
  );
  const sides = reversed === VALUES ? [`2 * ${first}`, `min(${range.text}) + max(${range.text})`] : [first, last];
  const needs = [`card(${range.text}) > 1`, `length(${written(name)}) > 0`];
  return { text: sides.join(sign > 0 ? " <= " : " >= "), needs, globals: [] };
}

export function breakingOf(target: Target, names: Names): Breaking {
  const { sort, array, dims, range } = target;
  if (sort.isSpoiled) return reflectionOf(target);
  const conditions = new Conditions(sort.data, range, names);
  const needs = [...conditions.general, ...sort.greatest.flatMap((use) => use.needs)];
  const isValues = array.kind === "int" && dims[0] === VALUES;
  const owners =
    dims.length > 1 ? [] : sort.owners.flatMap((owner) => dimensionsIn(owner, array.name).filter((d) => d !== VALUES));
  const loop = (d: number): string => names.of(LOOPS[d]);
  const loops = (some: readonly number[]): string =>
    some.map((d) => `${loop(d)} in ${array.ranges[d]?.text}`).join(", ");
  const eachOwner = (text: string): string => (owners.length > 0 ? `forall(${loops(owners)})(${text})` : text);
  const inTurn = (first: string, second: string): string[] => (array.sign > 0 ? [first, second] : [second, first]);
  const name = written(array.name);
  /** The entries with `index` in the sort's dimensions: one, or a list of those for the dimensions that are not `bound`. */
  const part = (index: (own: string) => string, bound: readonly number[]): string => {
    const at = (d: number): string => (dims.includes(d) ? index(loop(d)) : loop(d));
    const access = array.turns.length > 0 ? `${name}[${array.turns.map((_, d) => at(d + 1)).join(", ")}]` : name;
    const term = array.kind === "set" ? `${at(VALUES)} in ${access}` : access;
    const open = [...array.turns, ...(array.kind === "set" ? [VALUES] : [])].filter((d) => !bound.includes(d));
    return open.length > 0 ? `[${term} | ${loops(open)}]` : term;
  };
  const whole = array.turns.length === 1 && array.kind !== "set" ? name : part((own) => own, owners);
  if (isValues && conditions.isUnconditional) {
    const chain = `[${names.of("a")} | ${names.of("a")} in ${range.text}]`;
    const text = eachOwner(`value_precede_chain(${array.sign > 0 ? chain : `reverse(${chain})`}, ${whole})`);
    return {
      text,
      needs: [...needs, `card(${range.text}) > 1`, `length(${name}) > 0`],
      globals: ["value_precede_chain"],
    };
  }
  if (isValues) {
    const text = conditions.overNeighbours((a, b) => eachOwner(`value_precede(${inTurn(a, b).join(", ")}, ${whole})`));
    return { text, needs: [...needs, `length(${name}) > 0`], globals: ["value_precede"] };
  }
  if (whole === name && conditions.isUnconditional) {
    const global = array.sign > 0 ? "increasing" : "decreasing";
    return { text: `${global}(${name})`, needs, globals: [global] };
  }
  const sides = (a: string, b: string): string[] => {
    const [own, other] =
      dims.length > 1
        ? [whole, part((k) => `if ${k} = ${a} then ${b} elseif ${k} = ${b} then ${a} else ${k} endif`, [])]
        : [a, b].map((element) => part(() => element, [...dims, ...owners]));
    return inTurn(own, other);
  };
  const isLex = sides("a", "b")[0].startsWith("[");
  const text = conditions.overNeighbours((a, b) =>
    eachOwner(isLex ? `lex_lesseq(${sides(a, b).join(", ")})` : sides(a, b).join(" <= ")),
  );
  return { text, needs, globals: isLex ? ["lex_lesseq"] : [] };
}

/**
 * Of two items, the one whose coefficients are all at least as good takes at least as much: a swap would not hurt. If the
 * array is in nothing but those sums, neither would moving one unit, so the other takes any only once that one has all it can.
 */
export function dominanceOf(sort: Sort, array: Ordered, monotony: Monotony, names: Names): Breaking | undefined {
  const isWeight = ({ weight }: Condition): boolean => weight?.array === array.name;
  const weights = sort.data.flatMap((datum) => (isWeight(datum) && datum.weight) || []);
  const [dimension, ...more] = dimensionsIn(sort, array.name);
  const range = array.ranges[dimension];
  // It is one set of items, or it has one number for each item.
  const isOfItems = array.kind === "set" ? array.turns.length === 0 : array.turns.length === 1 && dimension !== VALUES;
  const isPlain = !sort.isSpoiled && sort.greatest.length === 0 && more.length === 0 && !array.isDefined;
  if (!isOfItems || !isPlain || weights.length === 0 || !range) return undefined;
  const conditions = new Conditions(sort.data, range, names);
  const [a, b, name] = [names.of("a"), names.of("b"), written(array.name)];
  const isBetter = (first: string, second: string): string =>
    all(weights.map(({ text }) => names.filled(text, first, second)));
  const [low, high] = (monotony.isOnlyWeighed(array.name) && monotony.valuesOf(array.name)) || [];
  const [taken, other] = [a, b].map((item) => (array.kind === "set" ? `${item} in ${name}` : `${name}[${item}]`));
  const isShifted = array.kind === "int" && low !== undefined && `${[low, high]}` !== "0,1";
  const compared = array.kind === "int" ? `${taken} >= ${other}` : `${other} -> ${taken}`;
  const rule = isShifted ? `${other} = (${low}) \\/ ${taken} = (${high})` : compared;
  const tests = [
    `${a} != ${b}`,
    ...conditions.alike(a, b, isWeight),
    isBetter(a, b),
    `(${a} ${array.sign > 0 ? ">" : "<"} ${b} \\/ not (${isBetter(b, a)}))`,
  ];
  const text = conditions.overFree((set) => `forall(${a}, ${b} in ${set} where\n    ${all(tests)}\n  )(${rule})`);
  return { text, needs: [...conditions.general, ...weights.flatMap(({ needs }) => needs)], globals: [] };
}
