/** Where the compiler departs from the language, propred reads the item as it does, or does not understand it. */
import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { expectSameSolutions } from "./oracle.js";

const OPTIONAL = "var opt bool: a; var opt bool: b; var bool: c;";
const ORDERED = "var opt 1..2: x; var opt 1..2: y; var bool: c;";
const PLAIN = "var bool: v; var bool: w; var bool: c;";
const WINDOWS = 'include "sliding_sum.mzn"; array[1..3] of var 0..1: x; var bool: c;';
const AUTOMATON = 'include "regular.mzn"; var 1..2: x; var bool: c;';

it.each([
  ...["<->", "xor", "/\\", "\\/", "->", "="].flatMap((operator) => [
    [OPTIONAL, `not (a ${operator} b)`],
    [OPTIONAL, `(a ${operator} b) -> c`],
  ]),
  [OPTIONAL, "a != b"],
  [OPTIONAL, "c <-> (<> <-> true)"],
  [OPTIONAL, "c <-> (a xor b)"],
  [OPTIONAL, "not (<> \\/ c)"],
  [OPTIONAL, "not exists(array1d(1..2, [a, b]))"],
  [OPTIONAL, "if_then_else([c, true], [true, false], <>)"],
  [ORDERED, "(x < y) = false"],
  [ORDERED, "x = max_weak([<> ~+ c, y])"],
  [`${ORDERED} constraint not c;`, "c <-> x < y"],
  [ORDERED, "not (element(x, 2, [| 1, 2 | 3, <> |]) = 1)"],
  ['include "arg_val.mzn"; var 1..2: x; var bool: c;', "c <-> arg_val([[1][2], x], x) = 1"],
  ["enum E = {A}; var bool: c;", 'c <-> format(2, A) = " A"'],
  [PLAIN, 'c <-> format([2][2], 1) = "1"'],
  [ORDERED, "occurs([c][x])"],
  [ORDERED, "x = length(set_to_ranges({}))"],
  [PLAIN, "not (bool2int(element(3, [v, w])) = 0)"],
  [PLAIN, "not forall(reverse([true, v, w]))"],
  [PLAIN, "exists(array1d(0..2, [false, v, w])) -> c"],
  [PLAIN, "forall(let { int: k = 1 } in [true, v, w]) = false"],
  [WINDOWS, "c -> sliding_sum(1, 1, 2, x)"],
  [WINDOWS, "forall(i in 1..1 where c)(sliding_sum(1, 1, 2, x))"],
  [AUTOMATON, "c <-> regular([x, 3], 2, 2, [| 1, 2 | 0, 1 |], 2, {1})"],
  [AUTOMATON, "c <-> regular([x, 1], [| 1, 2 | <>, 1 |], 2, {1, 3})"],
  ['include "reachable.mzn"; var 1..2: r; var bool: c;', "c <-> reachable([], [], r, [], [])"],
  ['include "increasing.mzn"; var set of 1..2: s;', "increasing([s | i in 1..0])"],
  ['include "globals.mzn"; var bool: c;', "c <-> global_cardinality_closed([1], [2])[1] = 0"],
])("%s does not understand %s", async (declarations, constraint) => {
  const { items } = (await loadText(`${declarations} constraint ${constraint};`)).model;
  expect(items.at(-1).unsupported).toBeDefined();
});

it.each([
  [OPTIONAL, "(a \\/ c) /\\ (c <-> (a = b)) /\\ (a -> b)"],
  [OPTIONAL, "a = true /\\ (c <-> b = false)"],
  [ORDERED, "c <-> x < y"],
  [ORDERED, "occurs([c, true][x]) \\/ c"],
  [PLAIN, "c \\/ forall(reverse([true, v, w]))"],
  [PLAIN, "not forall(e in reverse([true, v, w]))(e) /\\ not exists(row([| false, c, v |], 1))"],
  [WINDOWS, "let { var 0..1: t } in t = c /\\ sliding_sum(1, 1, 2, x ++ [t])"],
  [AUTOMATON, "c <-> regular([x, 1], [| 1, 2 | <>, 1 |], 2, {1})"],
  ['include "roots.mzn"; array[1..2] of var 1..3: x; var set of 1..2: s; var set of 1..2: t;', "roots(x, s, t)"],
])("%s has the compiler's solutions of %s", (declarations, constraint) =>
  expectSameSolutions(`${declarations} constraint ${constraint};`),
);
