/** What the library's functions do with the sorts of their arguments. One that is not listed spoils them all. */

import { ELEMENT } from "../../../proof/symmetry/format.js";
import type { Facts, Type } from "./facts.js";

/** Without a result, that is a number or a Boolean. */
type Rule = ((facts: Facts, args: readonly Type[]) => Type) | ((facts: Facts, args: readonly Type[]) => void);

/** It ignores the order of each argument. Those at these places it only compares, and with the rest it computes. */
const comparing =
  (...places: number[]): Rule =>
  (facts, args) => {
    const [compared, rest] = [true, false].map((wanted) => args.filter((_, k) => places.includes(k) === wanted));
    if (compared.length > 0) facts.join(compared[0].value, ...compared.map(({ value }) => value));
    facts.spoiled.push(...rest.map(({ value }) => value));
  };

/** It pairs off its first arguments, in any order, and computes with all. */
const parallel =
  (count: number): Rule =>
  (facts, args) => {
    facts.align(...args.slice(0, count));
    comparing()(facts, args);
  };

/** The values of the one argument are the indices of the other. */
function indexes(facts: Facts, values: Type, array: Type): void {
  facts.shared.push(facts.join(values.value, ...facts.indices(array, 1)));
}

const inverse: Rule = (facts, [f, g]) => {
  indexes(facts, f, g);
  indexes(facts, g, f);
};

const cardinality: Rule = (facts, [x, cover, ...counts]) => {
  facts.align(cover, ...counts);
  comparing(0, 1)(facts, [x, cover, ...counts]);
};

const packing: Rule = (facts, [load, bin, weight]) => {
  facts.align(bin, weight);
  if (load.dims.length > 0) indexes(facts, bin, load);
  comparing()(facts, [load, weight]);
};

const RULES: [names: string, rule: Rule][] = [
  ["sum/1 product/1 forall/1 exists/1 xorall/1 iffall/1 count/1 max/1 min/1 maximum/2 minimum/2", comparing()],
  ["alldifferent/1 all_different/1 all_equal/1 nvalue/1 card/1 length/1 all_disjoint/1 at_most1/1", comparing(0)],
  ["alldifferent_except/2 all_different_except/2 member/2 disjoint/2 partition_set/2 count/2 among/2", comparing(0, 1)],
  ["count/3 count_eq/2 count_eq/3 count_neq/3 count_leq/3 count_lt/3 count_geq/3 count_gt/3", comparing(0, 1)],
  ["nvalue/2", comparing(1)],
  ["among/3 exactly/3 at_most/3 at_least/3 atmost/3 atleast/3", comparing(1, 2)],
  ["disjunctive/2 disjunctive_strict/2", parallel(2)],
  ["cumulative/4 knapsack/5", parallel(3)],
  ["diffn/4 diffn_nonstrict/4", parallel(4)],
  ["inverse/2 inverse_set/2 int_set_channel/2", inverse],
  ["bin_packing/3 bin_packing_load/3 bin_packing_capa/3", packing],
  ["global_cardinality/3 global_cardinality/4 global_cardinality_closed/3 global_cardinality_closed/4", cardinality],
  ["global_cardinality_low_up/4 global_cardinality_low_up_closed/4", cardinality],
  [
    "bin_packing_load/2",
    (facts, [bin, weight]) => {
      facts.align(bin, weight);
      facts.spoiled.push(weight.value);
      return { ...facts.number(), dims: [{ slot: bin.value, range: bin.domain }] };
    },
  ],
  [
    "global_cardinality/2 global_cardinality_closed/2",
    (facts, [x, cover]) => {
      facts.join(x.value, cover.value);
      return cover.dims.length === 1 ? { ...facts.number(), dims: cover.dims, loose: cover.loose } : facts.spoil(cover);
    },
  ],
  ["circuit/1 subcircuit/1", (facts, [next]) => indexes(facts, next, next)],
  ["link_set_to_booleans/2", (facts, [set, bits]) => indexes(facts, set, bits)],
  [
    "alldifferent_except_0/1 all_different_except_0/1",
    (facts, [{ value }]) =>
      void facts.data.push({ slot: value, condition: { name: "0", kind: "profile", text: `${ELEMENT} = 0` } }),
  ],
  ["array_union/1", (_, [{ value }]) => ({ value, isSet: true, dims: [], loose: [] })],
  ["to_enum/2", (facts, [all, index]) => ({ ...index, value: facts.join(index.value, all.value), table: undefined })],
  [
    "array1d/1",
    (facts, [array]) => {
      const [only] = array.dims;
      if (array.dims.length !== 1 || !only.range)
        return facts.list(array.value, facts.orderOf(array), array.isSet && array.dims.length > 0);
      return { value: array.value, isSet: array.isSet, loose: array.loose, dims: [{ ...only, isListed: true }] };
    },
  ],
];

export const LIBRARY: ReadonlyMap<string, Rule> = new Map(
  RULES.flatMap(([names, rule]) => names.split(" ").map((name) => [name, rule] as const)),
);
