/** Small random models over items `I` and groups `K`. Most of their parts are symmetric, and some only nearly so. */
import { Random } from "../../src/model/random.js";

const HEAD = `include "globals.mzn";
int: n; int: k; set of int: I = 1..n; set of int: K = 1..k;
array[I] of int: w; array[I] of int: p; array[K] of int: cap; set of I: special; I: first; int: limit;
array[I, I] of int: near; array[int, 1..2] of I: edge;
`;

/** For each shape of model: its variables, and its symmetric, data-bound and asymmetric constraints. */
const SHAPES = [
  {
    variables: "array[I] of var K: x;",
    even: [
      "forall(v in K)(sum(i in I)(x[i] = v) <= 2)",
      "exists(i, j in I where i < j)(x[i] = x[j])",
      "nvalue(x) >= 2",
      "forall(i in 1..n - 1, j in i + 1..n)(x[i] != x[j] \\/ n > k)",
      "forall(v in K)(count(x, v) != 1 \\/ limit > 3)",
    ],
    data: [
      "forall(v in K)(sum(i in I)(w[i] * (x[i] = v)) <= cap[v] + 2)",
      "bin_packing_capa([cap[v] + 2 | v in K], x, w)",
      "forall(e in index_set_1of2(edge))(x[edge[e, 1]] != x[edge[e, 2]])",
      "forall(i in special)(cap[x[i]] >= 2)",
      "forall(i, j in I where near[i, j] > 0 /\\ i != j)(x[i] != x[j])",
      "sum(i in I)(cap[x[i]]) >= limit + 1",
    ],
    odd: [
      "x[first] != 1",
      "forall(i in 2..n)(x[i] != k)",
      "forall(i in 1..n - 1)(x[i] != x[i + 1])",
      "forall(i, j in I where i < j)(x[i] = 1 -> x[j] != 2)",
      "sum(x) != limit + 2",
      "forall(i in I)(x[i] > 1 \\/ w[i] > 1)",
      "forall(i in 1..n - 1)(abs(x[i] - x[i + 1]) <= 1)",
      "forall(i, j in I where i < j)(abs(x[i] - x[j]) != near[i, j] + 1)",
      "exists(i, j in I)(abs(x[i] - x[j]) = abs(i - j) + 1)",
      "exists(i in I)(abs(x[i] - first) = 1)",
    ],
    goals: [
      "minimize max(x)",
      "minimize nvalue(x)",
      "maximize sum(i in I)(p[i] * cap[x[i]])",
      "minimize sum(x)",
      "maximize max(x)",
      "maximize sum(i in I)(w[i] * abs(x[i] - x[first]))",
    ],
    breaking: [
      "value_precede_chain([v | v in K], x)",
      "seq_precede_chain(x)",
      "value_precede(2, 1, x)",
      "increasing(x)",
      "decreasing(x)",
      "x[1] = 1",
      "x[1] < x[n]",
      "x[1] <= x[n]",
      "forall(i in I)(x[i] <= i)",
      "forall(i in 1..n - 1 where w[i] = w[i + 1])(x[i] <= x[i + 1])",
    ],
  },
  {
    variables: "array[I, K] of var 0..1: m;",
    even: [
      "forall(i in I)(sum(v in K)(m[i, v]) = 1)",
      "forall(v in K)(sum(m[.., v]) <= 2)",
      "forall(i, j in I where i < j)(sum(v in K)(m[i, v] * m[j, v]) <= 1)",
      "forall(i in I)(exists(v in K)(m[i, v] = 1))",
      "sum(m) >= limit - 1",
    ],
    data: [
      "forall(v in K)(sum(i in I)(w[i] * m[i, v]) <= cap[v] + 1)",
      "forall(i in special)(sum(row(m, i)) >= 2)",
      "forall(e in index_set_1of2(edge), v in K)(m[edge[e, 1], v] + m[edge[e, 2], v] <= 1)",
      "forall(i in I)(sum(v in K)(cap[v] * m[i, v]) >= w[i])",
    ],
    odd: [
      "m[first, 1] + m[first, k] >= 1",
      "forall(i in I)(sum(v in K)(v * m[i, v]) != 2)",
      "forall(i in 1..n - 1, v in K)(m[i, v] + m[i + 1, v] <= 1)",
      "forall(i in I where i <= k)(m[i, i] + m[i, 1] <= 1)",
      "exists(v in K)(forall(i in I)(m[i, v] = 1))",
    ],
    goals: [
      "maximize sum(m)",
      "minimize sum(v in K)(max(m[.., v]))",
      "maximize sum(i in I, v in K)(p[i] * m[i, v])",
      "minimize sum(m[1, ..])",
    ],
    breaking: [
      "lex2(m)",
      "forall(i in 1..n - 1)(lex_lesseq(m[i, ..], m[i + 1, ..]))",
      "forall(i in 1..n - 1)(lex_less(row(m, i), row(m, i + 1)))",
      "forall(v in 1..k - 1)(lex_greatereq([m[i, v] | i in I], [m[i, v + 1] | i in I]))",
      "forall(v in 2..k)(lex_lesseq(m[.., v - 1], m[.., v]))",
      "forall(i in I, v in 1..k - 1)(m[i, v] <= m[i, v + 1])",
      "forall(v in 1..k - 1)(sum(m[.., v]) >= sum(m[.., v + 1]))",
      "m[1, 1] = 1",
    ],
  },
  {
    variables: "array[I] of var 0..k - 1: x; var 0..limit + 4: total = sum(i in I)(p[i] * x[i]);",
    even: ["sum(x) <= 3", "exists(i in I)(x[i] = 0)"],
    data: [
      "sum(i in I)(w[i] * x[i]) <= limit",
      "limit + 1 >= sum(i in I)(x[i] * w[i]) - 1",
      "forall(v in K)(sum(i in I)(near[i, 1] * x[i]) <= cap[v])",
    ],
    odd: [
      "sum(i in I)(w[i] * x[i]) >= 2",
      "sum(i in I)(w[i] * x[i]) != 3",
      "total != 4",
      "total <= limit + 2",
      "x[first] <= x[1] + 1",
      "forall(i in I)(x[i] <= w[i])",
    ],
    goals: ["maximize total", "maximize total", "minimize total", "maximize 2 * total - sum(i in I)(w[i] * x[i])"],
    breaking: [
      "forall(i, j in I where w[i] <= w[j] /\\ p[i] > p[j])(x[i] >= x[j])",
      "forall(i, j in I where p[i] > p[j])(x[i] >= x[j])",
      "increasing(x)",
    ],
  },
  {
    variables: "array[K] of var set of I: s;",
    even: [
      "all_disjoint(s)",
      "forall(v in K)(card(s[v]) <= 2)",
      "forall(u, v in K where u < v)(card(s[u] intersect s[v]) <= 1)",
      "array_union(s) = I",
    ],
    data: ["forall(v in K)(sum(i in s[v])(w[i]) <= cap[v] + 1)", "exists(v in K)(special subset s[v])"],
    odd: ["exists(v in K)(first in s[v] /\\ card(s[v]) = 1)", "forall(v in 1..k - 1)(card(s[v] union s[v + 1]) >= 2)"],
    goals: ["maximize sum(v in K)(card(s[v]))", "minimize sum(v in K)(card(s[v]) > 0)"],
    breaking: ["1 in s[1]", "forall(v in 1..k - 1)(card(s[v]) <= card(s[v + 1]))"],
  },
];

/** `random` is a `Random`. Neighbouring elements often have the same data. */
function dataFrom(random) {
  const [n, k] = [2 + random.below(2), 2 + random.below(2)];
  const list = (length, least) => {
    const [common, spread] = [least + random.below(2), random.pick([1, 1, 2, 3])];
    return Array.from({ length }, () => common + random.below(spread));
  };
  const some = Array.from({ length: n }, (_, i) => i + 1).filter(() => random.below(3) === 0);
  const edge = random.pick([
    [1, 2],
    [1, n],
    [n - 1, n],
  ]);
  return `n = ${n}; k = ${k}; w = [${list(n, 1)}]; p = [${list(n, random.pick([1, 1, -1]))}]; cap = [${list(k, 1)}]; special = {${some}};
first = ${1 + random.below(n)}; limit = ${2 + random.below(4)}; near = array2d(I, I, [${list(n * n, 0)}]); edge = [|${edge}|];`;
}

/** `rest` is the model without its `breaking`, which is a list of items named `b0` and `b1`. */
export function generate(seed) {
  const random = new Random(seed);
  const shape = SHAPES[seed % SHAPES.length];
  const some = (list, most) => random.shuffled(list).slice(0, random.below(most + 1));
  const parts = [
    random.pick(shape.even),
    ...some(shape.even, 1),
    ...some(shape.data, 2),
    ...(random.below(3) === 0 ? [random.pick(shape.odd)] : []),
  ];
  const goal = random.below(3) === 0 ? "satisfy" : random.pick(shape.goals);
  const search = shape.variables.includes("set")
    ? ""
    : `:: int_search(array1d(${/: (\w)/.exec(shape.variables)[1]}), input_order, ${random.pick(["indomain_min", "indomain_max"])})`;
  const rest = `${HEAD}${shape.variables}\n${[...new Set(parts)].map((part) => `constraint ${part};\n`).join("")}solve ${search} ${goal};\n`;
  const breaking = some(shape.breaking, 2).map(
    (text, i) => `constraint :: "b${i}" ${random.below(3) === 0 ? text : `symmetry_breaking_constraint(${text})`};\n`,
  );
  return { rest, breaking, datas: [dataFrom(random), dataFrom(random), dataFrom(random)] };
}
