import fc from "fast-check";
import { describe, it } from "vitest";
import { expectSameSolutions, expectSameTruth, lines } from "./oracle.js";

const SEED = 1;

describe("propred and the official compiler agree on", () => {
  it("arithmetic, undefinedness, arrays, lets and functions", () =>
    expectSameTruth(
      String.raw`var -3..3: x; var -2..2: y; var bool: p; var bool: q;
      array[0..2] of int: a = array1d(0..2, [2, -1, 0]);
      array[1..2, -1..1] of int: m = array2d(1..2, -1..1, [1, 2, 3, 0, -1, -2]);
      array[1..2] of var bool: bs = [p, q];
      function var int: half(var int: v) = let { constraint v mod 2 = 0 } in v div 2;
      function var int: twice(var int: v) :: promise_total = let { var -6..6: r; constraint r = 2 * v } in r;
      function var int: root(var int: v) :: promise_total = let { var 0..3: r; constraint r * r <= abs(v) /\ abs(v) < (r + 1) * (r + 1) } in r;
      function var bool: big(var int: v) :: promise_total = let { var bool: b; constraint b -> v > 1; constraint v > 1 -> b } in b;
      function int: fib(int: n) = if n < 2 then n else fib(n - 1) + fib(n - 2) endif;
      predicate small(var 0..1: v) = v >= 0;
      function var int: kind(var bool: v) = 1; function var int: kind(var int: v) = 2; function int: kind(set of int: v) = 3;
      function var int: step(var int: v, int: by = 1) = v + by;`,
      lines`
      x = sum(sort([3, 1, 2])[1..2]) - arg_max([1, 5, 5]) + ub(y) + lb(x)
      x div y = -1
      x mod y = -1
      not (x div y != 1)
      x div 0 = 1 \/ p
      -x ^ 2 < y * 2 - 3
      pow(x, 3) = 4 * y
      abs(x - y) = max(x, y) - min([x, y, 1])
      a[x] >= 0
      not (a[x] < 0)
      a[7] = 1 \/ q
      m[x, y] > 0
      m[2, y] = x
      sum(m[.., 0]) + length(m[1..2, 0..1]) = x + 4
      bs[x]
      not bs[y] -> p
      bs[3] = q
      bool2int(bs[x]) + q = 1
      [x, y, 1][y] = 1
      [1: x, 2: y][y] = 2
      (p xor q) <- (x < y)
      p < q
      if p then x elseif q then a[y] else 1 div y endif = 1
      if x > 0 then p endif
      if a[x] = 2 then p else q endif
      (a[x] default y) = 2
      (a[9] default 1) = x
      let { var 0..2: t = x + y } in t != 1
      not (let { int: k = a[5] } in k > 0)
      (let { var int: t = x; constraint t > 0 } in t) < 2
      half(x) = y
      half(x) != y
      twice(y) > x
      root(x) = y
      big(x) != p
      fib(4) = x
      small(y)
      kind(p) + kind(x) + kind({1}) = x + 4
      step(x) = step(y, by: 2)
      x in y..2
      x in {y, y + 2}
      x in [y, 3]
      x in 0<..<3
      x <= 1.5 /\ y > -0.5
      x = floor(sqrt(5.0)) - round(2.5) + ceil(log(2, 3))
      sum(i in 0..2 where x > i)(a[i]) = 1
      forall(i in 0..4 where i <= x)(a[i] >= -1)
      exists(i, j in 0..2 where i < j, k = a[i] + a[j])(k = x)
      max(i in 0..2 where i < x)(a[i]) = 2
      count([p, q, x > y]) = 2
      clause([p], [q, x > 0])
      [x, y] < [y, 1]
      [x, y] ++ [1] = reverse([1, x, y])
      (x, p) = (y, q)
      (u: x, v: y) < (v: 0, u: 1)
      [(1, 2), (2, 0), (3, 2)][x].2 = y
      x ≤ y ∧ ¬p ∨ (q ↔ x ∈ {1} ∪ {2})
      '+'(x, y) = x + 1
      int_lin_le([2, 3], [x, y], 1) /\ int_ne(x, y)
      `,
    ));

  it("sets", () =>
    expectSameTruth(
      "var set of 1..3: s; var set of {0, 2, 3}: t; var 0..3: x; array[1..3] of int: w = [5, -2, 1];",
      lines`
      x in s
      s subset t
      s superset t diff {0}
      s = t
      s != {1, 2}
      s < t
      t <= s
      {1, 3} < s
      exists(a, b in [{}, {1}, {2}, {3}, {1, 2}, {1, 3}, {2, 3}, 1..3, {0, 3}] where a < b)(s = a /\ t = b)
      card(s union t) = x
      card(s intersect t) = x
      x in s symdiff t
      sum(i in s)(w[i]) > x
      sum(i in t)(w[i + x]) < 0
      forall(i in s)(i + 1 in t)
      sum(i, j in s)(6 div x) = 0
      exists(i in s, j in t where i < j)(i + j = x + 3)
      min(s) = x
      max(t) != x
      [s, t, 1..2][x] = {2}
      2 in [{1}, {2, 3}, {}][x]
      {i + 1 | i in t} subset s
      {x, 1} = s
      1..x = s
      (if x > 1 then s else t endif) = {2, 3}
      array_union([s, t, {1}]) = 0..3
      array_intersect([s, t]) = {x}
      card(ub(t) diff lb(s)) = x
      let { var set of 2..3: u = s } in card(u) < 2
      `,
    ));

  it("optional values and enums", () =>
    expectSameTruth(
      `enum Colour = {Red, Green, 'Sky blue'}; enum Slot = {None} ++ Of(Colour) ++ N({2, 5});
      var opt 0..2: o; var opt 1..2: r; var opt bool: b; var Slot: s; array[Colour] of int: cost = [Green: 1, Red: 0, 'Sky blue': 2];`,
      lines`
      o = r
      o != r
      o = <>
      [| 1, 2, 3 | 4, 5, 6 |][1, if o > 0 then 4 else <> endif] = 4
      o < r
      o ~= r
      o ~!= 1
      o + r = 2
      o * r = 2
      (o - r) = 1
      (o ~+ r) = <>
      (o ~* r) = 2
      (r div o) = 2
      -o = -1
      occurs(o) /\ deopt(o) = 1
      (o default 2) = (r default 0)
      o in {0, 2}
      sum([o, r]) = 2
      max([o, r]) = 1
      min([o, r, 2]) = 1
      [5, 6][r] = 6
      forall([b, o = 1])
      exists([b, o = 1])
      b = true
      (b /\ absent(r)) \/ (not b) = true
      bool2int(b) = o
      s = Of(Green)
      s in Of(Green..)
      cost[Of^-1(s)] = o
      N⁻¹(s) = 5
      s = N(deopt(r) + 3)
      enum_next(s) = Of(Red)
      enum_prev(Slot, s) < max(Slot)
      to_enum(Slot, deopt(o)) = s
      forall(c in Colour where c > Red)(s != Of(c))
      `,
    ));

  it("generated formulas", async () => {
    const join = (parts: string[]): string => `(${parts.join(" ")})`;
    const call = (name: string, ...args: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
      fc.tuple(...args).map((parts) => `${name}(${parts.join(", ")})`);
    const { formula } = fc.letrec<Record<"formula" | "term" | "set", string>>((tie) => {
      const [formula, term, set] = [tie("formula"), tie("term"), tie("set")];
      const infix = (a: typeof term, operators: string, b: typeof term): typeof term =>
        fc.tuple(a, fc.constantFrom(...operators.split(" ")), b).map(join);
      const choice = (of: typeof term): typeof term =>
        fc.tuple(formula, of, of).map(([c, a, b]) => `if ${c} then ${a} else ${b} endif`);
      const depth = { maxDepth: 3, depthIdentifier: "expression" };
      return {
        term: fc.oneof(
          depth,
          fc.constantFrom("x", "y", "x", "y", "0", "2", "(-1)"),
          infix(term, "+ - * div mod", term),
          call("abs", term),
          call("min", term, term),
          call("card", set),
          call("bool2int", formula),
          term.map((index) => `[y, 3, x][${index}]`),
          choice(term),
        ),
        set: fc.oneof(depth, fc.constantFrom("s", "{0, 2}"), infix(set, "union diff intersect", set)),
        formula: fc.oneof(
          depth,
          fc.constantFrom("p", "(x < y)"),
          { weight: 4, arbitrary: infix(term, "= != < >=", term) },
          infix(term, "in", set),
          { weight: 2, arbitrary: infix(formula, String.raw`/\ \/ -> <-> xor`, formula) },
          formula.map((inner) => `(not ${inner})`),
          choice(formula),
        ),
      };
    });
    const formulas = fc.sample(formula, { seed: SEED, numRuns: 120 });
    await expectSameTruth("var -2..2: x; var -1..2: y; var bool: p; var set of 1..2: s;", formulas);
  });

  it("declarations with definitions, no bounds, and structured types", () =>
    expectSameSolutions(String.raw`
      include "inverse_fn.mzn";
      type Point = record(var 0..1: x, var bool: seen);
      type Weighted = Point ++ record(var opt 1..2: weight);
      Weighted: point;
      var int: total = sum(row) + point.x;
      array[1..3] of var 1..3: row = [_, 2, _];
      array[int] of var int: place = inverse(row);
      var int: free; var 0..infinity: slack;
      var 2..3: narrow = row[1] + point.x;
      any: pair = (point.seen /\ row[1] > 1, {row[3], 1});
      array[i in 1..2] of var 1..i: stairs;
      var set(1) of 1..2: one;
      constraint abs(free - total) <= 1 /\ slack + free = product([stairs[2], narrow, 2]);
      constraint let { var 1..3: k; var bool: b } in row[k] = 3 /\ (b \/ k > stairs[2]) /\ (b -> point.seen);
      solve maximize [4, 5][stairs[2] + point.x];
    `));
});
