import { describe, it } from "vitest";
import { expectSameRoots, expectSameTruth, lines } from "./oracle.js";

describe("a global has the solutions that it has in the official compiler", () => {
  it("where it has a node of its own, also when it is reified", () =>
    expectSameTruth(
      'include "globals.mzn"; array[1..4] of var 0..3: x;',
      lines`
      alldifferent(x)
      all_different([x[i] + i | i in 1..4])
      alldifferent_except_0(x)
      alldifferent_except(x, {1, 2})
      table(x[1..2], [| 0, 1 | 2, 2 | 3, 7 |])
      lex_less(x[1..2], x[3..4])
      lex_lesseq(x[1..3], [x[4], 1])
      lex_greater(x[1..2], x[2..4])
      increasing(x)
      strictly_decreasing(x[1..3])
      global_cardinality(x, [1, 2], [1, 0], [2, 1])
      global_cardinality_closed(x, [1, 2], [1, 3])
      global_cardinality(x[1..3], [0], [x[4]])
      count(x, x[1], 2)
      count(x, 1) = x[4]
      element(x[1], x, x[2])
      inverse(x[1..2], array1d(x[3..4]))
      `,
    ));

  it("on integers", () =>
    expectSameRoots(
      "array[1..4] of var 1..4: x;",
      lines`
      regular(x, 2, 3, [| 1, 2, 0 | 2, 1, 2 |], 1, {2})
      regular(x, 2, 2..3, array2d(1..2, 2..3, [1, 2, 2, 0]), 1, {2})
      regular(x, "1? (2 | [3-4]){1,2} [^2]* .")
      regular(x, "(1 2)+ | 3{2,} 4{1}")
      circuit(x)
      circuit(array1d(2..4, x[2..4]))
      subcircuit(x)
      cumulative(x[1..3], [2, 1, 2], [1, 2, 1], x[4])
      cumulative([x[1], x[2], 2], [x[3] - 1, 2, 0], [2, x[4] - 1, 9], 3)
      disjunctive(x[1..3], [x[4] - 1, 1, 2])
      diffn(x[1..2], array1d(x[3..4]), [2, 1], [2, 3])
      value_precede(2, 3, x)
      value_precede_chain([3, 1, 2], x)
      seq_precede_chain(x)
      nvalue(x[1], x)
      nvalue(x) = 3
      bin_packing(3, x, [2, 2, 1, 1])
      bin_packing_load([x[1], x[2]], array1d(x[3..4]), [2, 1]) \/ x[1] = 4
      sliding_sum(3, 5, 2, x)
      sort(x[1..2], x[3..4])
      arg_max(x) = x[1]
      among(x[1], x, {2, 3})
      all_equal(x)
      xorall([x[i] > 2 | i in 1..3]) /\ iffall([x[i] = 1 | i in 2..4])
      symmetric_all_different(x)
      inverse_in_range(x[1..2], array1d(x[3..4]))
      x[1..2] = inverse([min(x[3], 2), min(x[4], 2)])
      lex2(array2d(1..2, 1..2, x))
      knapsack([1, 2], [2, 1], [x[1] - 1, x[2] - 1], x[3], x[4])
      member(x[2..4], x[1])
      maximum(x[1], x[2..4])
      regular_nfa(x, 2, 4, [| {1, 2}, {1}, {}, {2} | {}, {2}, {1}, {} |], 1, {2})
      `,
    ));

  it("on sets and optional values", () =>
    expectSameRoots(
      "array[1..2] of var set of 1..2: s; array[1..2] of var opt 1..2: o;",
      lines`
      partition_set(s, 1..2)
      all_disjoint(s)
      alldifferent(s)
      inverse_set(s, [s[2], {1}])
      int_set_channel([o[1] default 1, o[2] default 3], s)
      link_set_to_booleans(s[1], [occurs(o[1]), o[2] = 1])
      lex_less(s, [s[2], {2}])
      increasing(s)
      value_precede(1, 2, s)
      roots([o[1] default 1, o[2] default 2], s[1], s[2])
      alldifferent(o)
      increasing(o)
      disjunctive(o, [2, 1])
      cumulative(o, [2, 1], [1, 2], 2)
      global_cardinality(o, [1], [card(s[1])])
      `,
    ));
});
