/**
 * Random models over parameters, with what `tune` looks for, and three sets of data for each. Many spellings are near
 * misses: a range one short, a size that may be negative, a pair that is left out. A candidate must not be misled by them.
 */
import { Dice, range } from "../oracle/terms.js";

const pairsOf = (dice, set = "T") =>
  dice.pick([
    `i, j in ${set} where i < j`,
    `i, j in ${set} where i != j`,
    "i in 1..n - 1, j in i + 1..n",
    "i in 1..n, j in i + 1..n",
    "i in 1..n - 2, j in i + 1..n",
    `i, j in ${set} where i < j /\\ g[i] = g[j]`,
    `i, j in ${set} where i < j /\\ g[i] > 1 /\\ g[j] > 1`,
    `i, j in ${set} where i < j /\\ g[i] > 1`,
    `i, j in ${set} where i < j /\\ j - i <= 3`,
    "i, j in g where i < j",
  ]);

const apart = (dice, [a, b], start, size) =>
  dice.pick([
    `${start(a)} + ${size(a)} <= ${start(b)} \\/ ${start(b)} + ${size(b)} <= ${start(a)}`,
    `${start(b)} >= ${size(a)} + ${start(a)} \\/ ${start(a)} - ${start(b)} >= ${size(b)}`,
    `let { var bool: first } in (first -> ${start(a)} + ${size(a)} <= ${start(b)}) /\\ (${dice.pick(["not ", "not ", ""])}first -> ${start(b)} + ${size(b)} <= ${start(a)})`,
    `apart(${start(a)}, ${size(a)}, ${start(b)}, ${size(b)})`,
    `${start(a)} + ${size(a)} < ${start(b)} \\/ ${start(b)} + ${size(b)} < ${start(a)}`,
    ...(dice.chance(40) ? [`${start(a)} + ${size(a)} <= ${start(b)} \\/ ${start(b)} + ${size(a)} <= ${start(a)}`] : []),
  ]);

const at = (name) => (index) => `${name}[${index}]`;
const relation = (dice) => dice.pick(["=", "=", "<=", ">=", "<"]);

/** A theme that states one of the sums for each value. */
const byValue = (sums) => (dice) => {
  const values = dice.pick(["V", "V", "1..2", "0..k", "{1, 3}"]);
  return [
    "set of int: V = lo..lo + 2; array[T] of var V: x; array[V] of var 0..4: c;",
    dice.chance(15)
      ? `forall(v in ${values})(${dice.pick(["exactly", "at_least", "at_most"])}(${dice.pick(["1", "k - 1"])}, x, v))`
      : `forall(v in ${values})(${dice.pick(sums)} ${relation(dice)} ${dice.pick(["c[v]", "c[v]", "k", "k - v", "1"])})`,
  ];
};

/** Each gives declarations of variables, and constraints. */
const THEMES = {
  tasks: (dice) => [
    "array[T] of var lo..lo + 5: s;",
    `forall(${pairsOf(dice)})(${apart(dice, ["i", "j"], at("s"), dice.pick([at("w"), at("w"), () => "1", (i) => `w[${i} + 1]`]))})`,
  ],
  machines: (dice) => [
    "array[T] of var lo..lo + 2: s; array[T] of var 1..2: m; var 0..4: last;",
    `forall(${pairsOf(dice)})(${dice.pick(["m[i] = m[j] ->", "m[i] != m[j] \\/", "m[i] = m[j] /\\ i > 1 ->"])} ${apart(dice, ["i", "j"], at("s"), at("w"))})`,
    dice.pick([
      "forall(i in T)(s[i] + w[i] <= last)",
      "forall(i in 2..n)(s[i] + w[i] <= last)",
      "last = max(i in T)(s[i] + w[i])",
    ]),
  ],
  jobs: (dice) => [
    "set of int: J = 1..2; set of int: O = 1..n - 1; array[J, O] of var 0..3: s; array[J, O] of int: d = array2d(J, O, [w[j + o - 1] | j in J, o in O]);",
    `forall(${dice.pick(["j1, j2 in J, o1, o2 in O where j1 < j2", "j1 in J, j2 in j1 + 1..2, o1, o2 in O where k > 0"])}${dice.pick(["", " /\\ g[o1] = g[o2]"])})(${apart(dice, ["j1, o1", "j2, o2"], at("s"), at("d"))})`,
    dice.pick([
      "forall(j in J, o in 1..n - 2)(s[j, o] + d[j, o] <= s[j, o + 1])",
      "forall(j in J, o in 2..n - 1)(s[j, o - 1] + d[j, o - 1] <= s[j, o])",
      "forall(j in J, o in 2..n - 2)(s[j, o] + d[j, o] <= s[j, o + 1])",
      "forall(j in J, o in 1..n - 2)(s[j, o] + d[j, o + 1] <= s[j, o + 1])",
    ]),
  ],
  rectangles: (dice) => [
    "set of int: R = 1..3; array[R] of var lo..lo + 2: x; array[R] of var 0..2: y; array[R] of int: a = [w[i] | i in R]; array[R] of int: b = [g[i] | i in R];",
    dice.pick([
      "diffn(x, y, a, b)",
      "diffn([x[i] | i in R], [y[i] | i in R], [w[i] | i in R], [1 | i in R])",
      "forall(i, j in R where i < j)(x[i] + a[i] <= x[j] \\/ x[j] + a[j] <= x[i] \\/ y[i] + b[i] <= y[j] \\/ y[j] + b[j] <= y[i])",
    ]),
    dice.pick([
      "forall(i in R)(x[i] + a[i] <= k + 1)",
      "forall(i in 1..2)(x[i] + a[i] <= k)",
      "forall(i in R)(y[i] + a[i] <= 3)",
    ]),
  ],
  different: (dice) => [
    "array[T] of var lo..lo + n - 1: x;",
    `forall(${pairsOf(dice)})(${dice.pick([
      "x[i] != x[j]",
      "x[i] + i != x[j] + j /\\ x[i] != x[j]",
      "x[i] - x[j] != w[i] - w[j]",
      "abs(x[i] - x[j]) != abs(i - j)",
      "x[i] + i != x[j] - j",
      "x[i + 1] != x[j + 1] \\/ k > 2",
    ])})`,
    dice.pick([
      "forall(i in 1..n - 1)(x[i] != x[i + 1])",
      "redundant_constraint(forall(i in 2..n)(x[i] != x[1]))",
      "x[1] < x[2]",
    ]),
  ],
  counts: byValue([
    "sum(i in T)(x[i] = v)",
    "count(x, v)",
    "count(e in x)(e = v)",
    "count(x[2..n], v)",
    "sum(i in 1..2)(sum(j in i..n - 1)(x[j] = v))",
    "count(i in 2..n)(x[i] = v)",
    "sum(i in T)(bool2int(v = x[i + 1]))",
  ]),
  loads: byValue([
    "sum(i in T)(w[i] * (x[i] = v))",
    "sum(i in T where x[i] = v)(w[i])",
    "sum(i in T)(bool2int(x[i] = v) * v)",
  ]),
  magic: (dice) => [
    `array[0..n - 1] of var 0..n - ${dice.between(0, 1)}: s;`,
    `forall(i in 0..n - 1)(s[i] ${relation(dice)} sum(j in 0..n - 1)(s[j] = i))`,
  ],
  totals: (dice) => [
    "set of int: R = 1..2; array[R, T] of var 0..2: x; array[R] of var 0..n: load;",
    `forall(${dice.pick(["d in T", "d in T", "d in T where g[d] > 1", "d in 2..n"])}, v in ${dice.pick(["1..2", "1..k"])})(sum(r in R)(x[r, d] = v) ${relation(dice)} (g[d] + v) mod 2)`,
    `forall(r in R)(load[r] ${relation(dice)} sum(d in T)(${dice.pick(["x[r, d] != 0", "x[r, d] > lo", "w[d] * (x[r, d] > 0)"])}))`,
  ],
  matrix: (dice) => [
    "set of int: B = 1..2; array[T, B] of var 0..1: x; array[B] of var -2..5: load;",
    `forall(i in T)(sum(b in B)(x[i, b]) ${relation(dice)} 1)`,
    `forall(b in B)(sum(i in T)(${dice.pick(["w[i] * ", "w[b] * ", ""])}x[i, b]) ${relation(dice)} load[b])`,
  ],
  square: (dice) => [
    "set of int: R = 1..2; array[R, R] of var lo..k + 2: x; var 0..9: line;",
    dice.pick([
      "alldifferent(array1d(x))",
      "alldifferent(x[1, ..])",
      "alldifferent(i, j in R)(x[i, j])",
      "alldifferent(i, j in R where i <= j)(x[i, j])",
    ]),
    `forall(i in R)(${dice.pick(["sum(j in R)(x[i, j])", "sum(col(x, i))", "sum(x[i, ..])"])} = line)`,
  ],
  sequence: (dice) => [
    "set of int: D = 1..n + 1; array[D] of var lo..lo + 2: x;",
    ...dice.several(
      [
        "forall(d in 1..n)(x[d] = 1 -> x[d + 1] != k)",
        "forall(d in 2..n + 1)(x[d - 1] + x[d] != k)",
        "forall(d in 2..n)(x[d - 1] = x[d + 1] -> x[d] > lo)",
        "forall(d in 2..n)(x[d] != x[d + 1] + 1)",
        "forall(d in 1..n - 1)(x[d] * x[d + 2] != d)",
        "forall(d in 1..n - 1)(x[d + 2] div x[d] != 2)",
        "forall(d in 1..n where d != k)(x[d] != x[d + 1])",
      ],
      3,
    ),
  ],
  bounds: (dice) => [
    "array[T] of var 1..3: x; array[1..2] of var -60..60: y;",
    `forall(i in ${dice.pick(["1..2", "1..2", "2..2"])})(y[i] = ${dice.pick(["w[x[i]]", "x[i] - w[x[i + 1]]", "sum(j in T)(x[j] = i)", "k - sum(j in T)(x[j])"])})`,
  ],
  order: (dice) => [
    "array[T] of var 0..5: x;",
    `forall(i in 1..n - 1)(x[i] + ${dice.pick(["w[i]", "k", "1", "g[i]"])} <= x[i + 1])`,
    dice.pick([
      "forall(i in 1..n - 1)(x[i] <= x[i + 1])",
      "redundant_constraint(forall(i in 1..n - 2)(x[i] <= x[i + 2]))",
      "forall(i in 2..n)(x[i] != x[i - 1])",
      "forall(i in 2..n)(abs(x[i] - x[i - 1]) * x[i] != k)",
    ]),
  ],
};

const HEAD = `include "alldifferent.mzn"; include "diffn.mzn"; include "count.mzn";
include "exactly.mzn"; include "at_least.mzn"; include "at_most.mzn";
int: n; int: k; int: lo; set of int: T = 1..n; array[T] of int: w; array[T] of int: g;
predicate apart(var int: s1, int: d1, var int: s2, int: d2) = s1 + d1 <= s2 \\/ s2 + d2 <= s1;`;

/** The first data is tame, so that there are candidates. The others have another size, and zero or negative weights. */
export function parametricModel(seed) {
  const dice = new Dice(seed);
  const themes = Object.values(THEMES);
  const [declarations, ...constraints] = themes[seed % themes.length](dice);
  const dataOf = (n, least, lo, groups) => {
    const list = (from, to) => range(1, n).map(() => dice.between(from, to));
    return `n = ${n}; k = ${dice.between(least + 1, 3)}; lo = ${lo}; w = [${list(least, Math.max(least + 1, 1) + (n < 4))}]; g = [${list(...groups)}];`;
  };
  const size = themes[seed % themes.length] === THEMES.jobs ? 3 : 4;
  return {
    text: [HEAD, declarations, ...constraints.map((constraint) => `constraint ${constraint};`), "solve satisfy;"].join(
      "\n",
    ),
    data: [
      dataOf(size, 1, dice.between(0, 1), [2, 2]),
      dataOf(3, -1, dice.between(-1, 1), [0, 2]),
      dataOf(size + 1, 0, dice.between(0, 1), [1, 3]),
    ],
  };
}
