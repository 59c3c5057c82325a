/** Random models over `n` that have a view, or only look as if they had one on some data. */
import fc from "fast-check";

const oneOf = (...texts) => fc.constantFrom(...texts);
const LOW = oneOf(0, 1, 1, -1, 2);
const OFFSET = oneOf("", "", "+1", "-1");
const COMPARISON = oneOf("<", "<=", "=", "!=", ">");

/** A range of n values, give or take. The last two have n only for n = 3. */
const range = (low, spare) =>
  [
    `${low}..n+(${low - 1})`,
    `${low}..n+(${low})`,
    `${low}..n+(${low - 2})`,
    `${low}..${low + 2}`,
    `${low}..2*n+(${low - 4})`,
  ][spare];

/** Each kind writes "i has the value v" in its own way, and has its own ways to say that i is a function of v. */
const KINDS = {
  int: {
    declaration: "array[I] of var V: x;",
    atom: (i, v) => `x[${i}] = ${v}`,
    premises: [
      "alldifferent(x)",
      "alldifferent([x[i] | i in I])",
      "forall(i, j in I where i < j)(x[i] != x[j])",
      "forall(i in index_set(x), j in I where i != j)(x[j] != x[i])",
      "forall(i in LOW..HIGH-1, j in i+1..HIGH)(x[i] != x[j])",
      "forall(v in V)(sum(i in I)(x[i] = v) <= 1)",
      "forall(v in V)(sum(i in I)(x[i] = v) <= 2)",
      "forall(i, j in I where i < j /\\ j < LOW + 3)(x[i] != x[j])",
      "forall(i in LOW..LOW+1, j in i+1..HIGH)(x[i] != x[j])",
      "forall(i, j in I where i < j)(apart(x[i], x[j]))",
      "let { int: last = HIGH } in forall(i in LOW..last, j in i+1..last)(x[i] != x[j])",
      "forall(v in V)(count(e in x)(e = v) < 2)",
      "alldifferent(x[LOW+1..HIGH])",
      "circuit(x)",
    ],
  },
  bit: {
    declaration: "array[V, I] of var 0..1: x;",
    atom: (i, v) => `x[${v},${i}] = 1`,
    count: (i, v) => `x[${v},${i}]`,
    premises: [
      "forall(v in V)(sum(i in I)(x[v,i]) = 1)",
      "forall(v in V)(sum(x[v,..]) = 1)",
      "forall(v in V)(sum(row(x, v)) <= 1)",
      "forall(v in V)(sum(x[v,..]) = 1) /\\ forall(i in I)(sum(x[..,i]) <= 1)",
      "forall(v in V)(sum(x[v,..]) = 1) /\\ forall(i in I)(sum(v in V)(x[v,i]) = 1)",
      "forall(v in V)(sum(i in LOW..LOW+2)(x[v,i]) = 1)",
    ],
  },
  bool: {
    declaration: "array[I, V] of var bool: x;",
    atom: (i, v) => `x[${i},${v}]`,
    count: (i, v) => `bool2int(x[${i},${v}])`,
    premises: [
      "forall(v in V)(sum(col(x, v)) = 1)",
      "forall(v in V)(count(i in I)(x[i,v]) <= 1 /\\ exists(i in I)(x[i,v]))",
      "forall(v in V)(sum(i in I)(bool2int(x[i,v])) <= 1)",
      "forall(v in V where v < 3)(sum(i in I)(x[i,v]) = 1)",
    ],
  },
  set: {
    declaration: "array[I] of var set of V: x;",
    atom: (i, v) => `${v} in x[${i}]`,
    count: (i, v) => `(${v} in x[${i}])`,
    premises: [
      "all_disjoint(x)",
      "partition_set(x, V)",
      "forall(i, j in I where i < j)(x[i] intersect x[j] = {})",
      "forall(i, j in I where i < j)(card(x[i] intersect x[j]) = 0) /\\ sum(i in I)(card(x[i])) = n",
      "all_disjoint(x) /\\ sum(s in x)(card(s)) >= n - 1",
      "forall(i, j in I where i < j)(x[i] != x[j])",
      "alldifferent(x)",
      "forall(i, j in I where i > j)(disjoint(x[i], x[j])) /\\ forall(v in V)(exists(i in I)(v in x[i]))",
    ],
  },
};

function rule({ atom, count = (i, v) => `(${atom(i, v)})` }) {
  const [value, set] = [
    oneOf("0", "1", "2", "n"),
    oneOf("I", "I", "LOW..HIGH", "LOW+1..HIGH", "0..n", "LOW..HIGH-1", "{1, 3}"),
  ];
  return fc
    .tuple(value, value, set, set, OFFSET, OFFSET, COMPARISON)
    .chain(([a, b, S, T, d, e, op]) =>
      oneOf(
        `exists(p in ${S})(${atom(`p${d}`, a)} /\\ ${atom(`p${e}`, b)})`,
        `exists(p in ${S}, q in ${T} where p ${op} q)(${atom("p", a)} /\\ ${atom(`q${d}`, b)})`,
        `forall(p in ${S})(${atom(`p${d}`, a)} -> p ${op} t)`,
        `forall(p in ${S})(${atom("p", a)} <-> ${atom(`p${d}`, b)})`,
        `forall(p in ${S})(${atom("p", a)} -> not (${atom(`p${d}`, b)}))`,
        `forall(p in ${S}, q in LOW..p)(${atom("p", a)} -> not (${atom(`q${e}`, b)}))`,
        `forall(v in V, p in ${S} where p ${op} v)(not (${atom(`p${d}`, `v${e}`)}) \\/ t = w[p])`,
        `forall(v in V, p in ${S})(${atom("p", "v")} -> ${atom(`p${d}`, "v+1")} \\/ v ${op} 2)`,
        `forall(v in V)(exists(p in ${S})(${atom("p", "v")} /\\ 2 div p ${op} t))`,
        `sum(v in V, p in ${S})(w[p] * ${count("p", "v")}) ${op} 2 * t + 1`,
        `forall(p in ${S})(sum(v in V)(${count(`p${d}`, "v")}) ${op} 1)`,
        `forall(p in ${S})(sum(v in V)((v + 1) * ${count("p", `v${e}`)}) ${op} t + 1)`,
        `if n ${op} 3 then forall(p in ${S})(let { int: q = p${d} } in ${atom("q", a)} -> q ${op} t) endif`,
        `forall(v in V)(sum(p in I)(p * ${count("p", `v${d}`)}) ${op} t + v)`,
      ),
    );
}

export const models = fc
  .tuple(oneOf(...Object.values(KINDS)), LOW, LOW, oneOf(0, 0, 0, 1, 2, 3, 4))
  .chain(([kind, i, v, spare]) =>
    fc.tuple(oneOf(...kind.premises), fc.array(rule(kind), { maxLength: 2 })).map(([premise, rules]) =>
      [
        'include "globals.mzn";',
        "int: n;",
        `set of int: I = ${range(i, 0)};`,
        `set of int: V = ${range(v, spare)};`,
        "array[I] of int: w = array1d(I, [i * i mod 3 | i in I]);",
        kind.declaration,
        "var 0..2: t;",
        "predicate apart(var int: a, var int: b) = a != b;",
        ...[premise, ...rules].map((text) => `constraint ${text};`),
        "solve satisfy;",
      ]
        .join("\n")
        .replaceAll("LOW", `(${i})`)
        .replaceAll("HIGH", `(n+(${i - 1}))`),
    ),
  );
