import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import { Script } from "../../src/proof/symbolic/script.js";
import { sumFacts } from "../../src/proof/symbolic/sums.js";
import * as t from "../../src/proof/symbolic/term.js";

const z3 = new Z3();
afterAll(() => z3.close());

const product = (lists) => lists.reduce((rows, list) => rows.flatMap((row) => list.map((x) => [...row, x])), [[]]);
const subsets = (values) => product(values.map((value) => [[], [value]])).map((parts) => parts.flat());

function isConsistent(domain, holds) {
  const solutions = product(domain).filter(holds);
  return domain.every((values, cell) => values.every((value) => solutions.some((row) => row[cell] === value)));
}

/** Every domain of some 0/1 cells, with every choice of 0/1 terms over the given scopes. */
function* systems(scopes) {
  const cells = Math.max(...scopes.flat()) + 1;
  const domains = product(Array.from({ length: cells }, () => [[0], [1], [0, 1]]));
  for (const tables of product(scopes.map((scope) => subsets([0, 1, 2, 3].slice(0, 2 ** scope.length))))) {
    const terms = scopes.map(
      (scope, k) => (row) => +tables[k].includes(scope.reduce((code, cell) => 2 * code + row[cell], 0)),
    );
    const total = (row) => terms.reduce((sum, term) => sum + term(row), 0);
    const pairs = terms.flatMap((a, i) => terms.slice(i + 1).map((b) => (row) => a(row) + b(row) <= 1));
    for (const domain of domains) yield { terms, total, pairs, consistent: (holds) => isConsistent(domain, holds) };
  }
}

const DISJOINT = [[0], [1], [2, 3]];
const SHARED = [[0], [0, 1], [1]];
const failsSomewhere = (scopes, lemma) => [...systems(scopes)].some((system) => !lemma(system));

const LEMMAS = {
  "at most one": ({ total, pairs, consistent }) => pairs.every(consistent) === consistent((row) => total(row) <= 1),
  "exactly one": ({ total, pairs, consistent }) =>
    !(pairs.every(consistent) && consistent((row) => total(row) >= 1)) || consistent((row) => total(row) === 1),
  "element by element": ({ terms, consistent }) =>
    terms.every(consistent) === consistent((row) => terms.every((term) => term(row))),
};

test.each(Object.keys(LEMMAS))('"%s" holds of every system of terms that share no cell', (name) => {
  expect(failsSomewhere(DISJOINT, LEMMAS[name])).toBe(false);
});

test.each(Object.keys(LEMMAS))('"%s" needs its terms to share no cell', (name) => {
  const overlapping = [
    SHARED,
    [
      [0, 1],
      [0, 1],
    ],
    [
      [0, 1],
      [1, 2],
      [0, 2],
    ],
  ];
  expect(overlapping.some((scopes) => failsSomewhere(scopes, LEMMAS[name]))).toBe(true);
});

const numeral = (value) => (value < 0 ? `(- ${-value})` : `${value}`);

/** The lemmas' facts about the sums of two lists, with each sum said to be its true value plus `error`. */
function script(lists, points, shift, error) {
  const data = new Map(lists.map((_, k) => [`f${k}`, { rank: 1, fact: true }]));
  const builder = new Script({ data, cells: new Map(), assertions: [] });
  const scope = builder.scope(builder.valuation("none"));
  const stated = lists.flatMap((list, k) => {
    const sum = t.sum(["i"], t.and(t.le(0, "i"), t.lt("i", list.length)), t.data(`f${k}`, ["i"]));
    const value = list.reduce((a, b) => a + b, k === 0 ? error : 0);
    return [t.eq(sum, value), ...list.map((entry, i) => t.eq(t.data(`f${k}`, [i]), entry))];
  });
  const facts = stated.map((fact) => builder.render(fact, scope));
  facts.push(
    ...sumFacts(
      builder,
      points.map((point) => [numeral(point)]),
      [[numeral(shift)]],
    ),
  );
  return [...builder.preamble(), ...facts.map((fact) => `(assert ${fact})`), "(check-sat)"].join("\n");
}

test('"terms of a sum" and "same sum", as Z3 is given them, are true of actual sums', async () => {
  const small = fc.integer({ min: -2, max: 3 });
  const list = fc.array(small, { maxLength: 3 });
  const samples = fc.sample(fc.tuple(fc.tuple(list, list), list, small), { seed: 7, numRuns: 80 });
  const scripts = samples.map((sample) => script(...sample, 0));
  expect(new Set(await z3.check(scripts, Deadline.never))).toEqual(new Set(["sat"]));
});

test("they exclude a wrong sum, given all its terms or a matching sum", async () => {
  const scripts = [
    script([[2, -1]], [0, 1, 1], 0, 1),
    script(
      [
        [0, 2, -1],
        [2, -1],
      ],
      [],
      1,
      -1,
    ),
  ];
  expect(await z3.check(scripts, Deadline.never)).toEqual(["unsat", "unsat"]);
});
