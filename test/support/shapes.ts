/** Random small shapes, each with its meaning as a plain function written apart from src/. */
import fc from "fast-check";
import * as build from "../../src/model/build.js";
import * as sets from "../../src/model/intset.js";

const ARITY = 3;
const truncate = (a, b) => (b === 0 ? 0 : Math.trunc(a / b) + 0);

const combine = (parts, make, meaning) => ({
  expr: make(...parts.map((part) => part.expr)),
  value: (point) => +meaning(...parts.map((part) => part.value(point))) + 0,
});
const over = (parts, ...cases) =>
  fc
    .tuple(fc.tuple(...parts), fc.constantFrom(...cases))
    .map(([args, [make, meaning]]) => combine(args, make, meaning));
const global =
  (constraint) =>
  (...args) =>
    build.global(constraint, args);

const { formula } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 3, depthIdentifier: "expr" },
    { weight: 5, arbitrary: fc.nat(ARITY - 1).map((p) => ({ expr: build.cell(p), value: (point) => point[p] })) },
    fc.integer({ min: -3, max: 3 }).map((k) => ({ expr: build.constant(k), value: () => k })),
    {
      weight: 3,
      arbitrary: over(
        [tie("term"), tie("term")],
        [build.plus, (a, b) => a + b],
        [build.minus, (a, b) => a - b],
        [build.times, (a, b) => a * b],
        [build.div, truncate],
        [build.mod, (a, b) => (b === 0 ? 0 : a - b * truncate(a, b))],
        [(a, b) => build.abs(build.minus(a, b)), (a, b) => Math.abs(a - b)],
        [(a, b) => build.min([a, b]), Math.min],
        [(a, b) => build.max([a, b]), Math.max],
        [(i, a) => build.element(i, [build.constant(2), a]), (i, a) => (i === 2 ? a : 2)],
      ),
    },
    over(
      [tie("formula"), tie("term"), tie("term")],
      [build.ite, (c, a, b) => (c ? a : b)],
      [(c, a) => build.plus(c, a), (c, a) => c + a],
    ),
  ),
  formula: fc.oneof(
    { maxDepth: 3, depthIdentifier: "expr" },
    {
      weight: 4,
      arbitrary: over(
        [tie("term"), tie("term")],
        [build.eq, (a, b) => a === b],
        [build.ne, (a, b) => a !== b],
        [build.le, (a, b) => a <= b],
        [build.lt, (a, b) => a < b],
      ),
    },
    {
      weight: 3,
      arbitrary: over(
        [tie("formula"), tie("formula")],
        [(a, b) => build.and([a, b]), (a, b) => a && b],
        [(a, b) => build.or([a, b]), (a, b) => a || b],
        [build.implies, (a, b) => !a || b],
        [build.iff, (a, b) => a === b],
      ),
    },
    over(
      [tie("term"), tie("term"), tie("term")],
      [global({ name: "alldifferent", except: sets.EMPTY }), (...v) => new Set(v).size === 3],
      [global({ name: "alldifferent", except: [0, 0] }), (...v) => v.every((a, i) => a === 0 || v.indexOf(a) === i)],
      [global({ name: "increasing", strict: false }), (a, b, c) => a <= b && b <= c],
      [
        (a, b, c) => build.global({ name: "lex", strict: true }, [a, b, c, a]),
        (a, b, c) => a < c || (a === c && b < a),
      ],
      [
        global({
          name: "table",
          rows: [
            [0, 1, 1],
            [1, 0, 2],
          ],
        }),
        (...v) => ["0,1,1", "1,0,2"].includes(v.join()),
      ],
      [
        global({ name: "cardinality", cover: [1], low: [1], high: [2] }),
        (...v) => [1, 2].includes(v.filter((a) => a === 1).length),
      ],
      [
        global({
          name: "regular",
          next: [
            [1, 2],
            [1, 0],
          ],
          first: 0,
          start: 1,
          accepting: [1, 2],
        }),
        (...v) => v.every((a) => a === 0 || a === 1) && !v.join("").includes("11"),
      ],
    ),
  ),
}));

const domain = fc.oneof(
  fc.constant([0, 1]),
  fc.uniqueArray(fc.integer({ min: -3, max: 3 }), { minLength: 1, maxLength: 3 }),
);

export const product = (lists) =>
  lists.reduce((all, list) => all.flatMap((start) => list.map((value) => [...start, value])), [[]]);

/** `{ shape, values, points, holds }`: the values of each position, every valuation, and whether one is a solution. */
export const anyShape = fc
  .tuple(formula, fc.array(domain, { minLength: ARITY, maxLength: ARITY }))
  .map(([{ expr, value }, values]) => ({
    shape: { expr, domains: values.map(sets.of), arity: ARITY },
    values,
    points: product(values),
    holds: (point) => value(point) === 1,
  }));
