import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { profiled } from "../../src/minizinc/profile/profile.js";
import { atFloors } from "../../src/minizinc/profile/running.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { randomModel, textOf as textOfRandom } from "../oracle/generate.js";
import { range } from "../oracle/terms.js";
import { stockGecode } from "../support/stock-gecode.js";
import { breaches, fixpoints, nativeFixpoint, randomCase, randomSolution, within } from "./observe.js";
import { chuffed, gecodeAt } from "./real.js";
import { isLeft } from "./witnesses.js";

const FUZZ = Number(process.env.PROPRED_FUZZ ?? 1);

/**
 * Each row says what Gecode and Chuffed do. `D`: the profile takes it for `dsb`. `w`: it does not, and rightly, as some
 * domain shows. `B`: it is `dsb` over the Booleans of its conditions. `?`: it does not, to be safe. In each case the solver must stay within the profile's bracket.
 */
const ROWS = {
  "a != b": "DD",
  "a + 2 * b != c": "DD",
  "a + 2 * b <= c + 1": "DD",
  "a = b": "DD",
  "a = b + 1": "Dw",
  "a + b = 4": "Dw",
  "a = b <-> p": "?w",
  "a != b <-> p": "ww",
  "a != b \\/ p": "D?",
  "a + b != c \\/ p": "D?",
  "a < b <-> p": "DD",
  "a = 2 <-> b = 3": "DB",
  "a in {1, 3} <-> p": "D?",
  "a + 1 in {1, 3}": "?w",
  "(a = 1 /\\ p) \\/ (b > 2 xor q)": "DB",
  "a <= 0 \\/ a >= 3 \\/ b = 2": "BB",
  "(a = 1 /\\ b = 2) \\/ (a = 2 /\\ b = 1) \\/ p": "BB",
  "sum([a = 1, a = 2, a > 3, b = 2]) = c": "BB",
  "sum([e = 1, e = 2, a = 1]) = b": "BB",
  "e != 1 \\/ e = 2 \\/ p": "BB",
  "a + b = c": "ww",
  "(a + b = c) :: domain": "Dw",
  "a = 2 * b": "ww",
  "a = b + 1 <-> p": "ww",
  "(a = b + 1) :: bounds": "ww",
  "sum([a = 1, b = 2, p, q]) = c": "DB",
  "sum([a = 1, b = 2, p, q]) = 2 <-> c = 1": "D?",
  "sum([a = 1, b = 2, p, q]) != c": "DB",
  "2 * p + 3 * q + (a = 1) = c": "ww",
  "abs(a - 2) = b": "ww",
  "(abs(a - 2) = b) :: domain": "??",
  "a * b = c": "ww",
  "min(a, b) = c": "ww",
  "max(a, b) >= c": "Dw",
  "min([a, b, c]) <= 1": "D?",
  "min(a, b) >= c": "DD",
  "max([a, b, c]) < d \\/ p": "DD",
  "m != w + 1": "DD",
  "m + 2 * w <= a \\/ p": "DD",
  "m = 0 <-> w = -1": "DB",
  "m != -1 \\/ w != 0 \\/ a = 2": "DB",
  "sum([m = -1, m = 0, w != 1, p]) = a": "B?",
  "2 * (a = 1) + 3 * (a = 2) - (b != 2) <= c \\/ p": "BB",
  "alldifferent([m, w, a, b])": "??",
  "table([m, w], [| -2, 0 | -1, 1 | 0, -2 | 1, 1 | 2, -1 |])": "D?",
  "a div 2 = b": "ww",
  "a mod 3 = b": "ww",
  "[3, 0, 4, 1][a] = b": "Dw",
  "[b, c, 2][a] = d": "Dw",
  "([b, c, 2][a] = d) :: domain": "D?",
  "array1d(0..2, [b, c, 2])[a] < d": "D?",
  "alldifferent([a, b, c, d])": "ww",
  "alldifferent([a, b, c, d]) :: domain": "DD",
  "alldifferent([a, b, c, d]) :: domain_propagation": "DD",
  "alldifferent([a, b + 1, c, d]) :: domain": "Dw",
  "alldifferent([a, b, c, d]) :: value_propagation": "??",
  "alldifferent([a, b, c, d]) :: bounds": "??",
  "alldifferent_except_0([a, b, c, d])": "??",
  "inverse(f, g)": "wD",
  "inverse(f, g) :: domain": "DD",
  "inverse(f, g) :: bounds": "??",
  "global_cardinality([a, b, c, d], [1, 2, 3], [1, 1, 1])": "ww",
  "global_cardinality([a, b, c, d], [1, 2, 3], [1, 1, 1]) :: domain": "??",
  "count([a, b, c], 2, d)": "??",
  "circuit(f)": "??",
  "table([a, b, c], [| 0, 1, 2 | 1, 3, 0 | 2, 2, 4 | 4, 1, 1 | 1, 0, 3 | 3, 3, 3 |])": "DD",
  "regular(f, 3, 4, [| 1, 2, 0, 3 | 0, 3, 1, 0 | 2, 0, 0, 3 |], 1, {3})": "DD",
  "lex_less([a, b], [c, d])": "DD",
  "lex_lesseq([a, b, f[1]], [c, d, f[2]])": "DD",
  "increasing([a, b, c])": "DD",
  "card(S) = a": "DD",
  "S subset T": "DD",
  "S intersect T = {}": "DD",
  "S = T": "DD",
  "S != T": "DD",
  "card(S intersect T) <= 1": "DD",
  "card(S union T) = a": "DD",
  "S subset T \\/ p": "DD",
  "a in S": "??",
  "a in {b, c} \\/ p": "??",
  "[true, false, true][a] \\/ p": "??",
  "int_set_channel([a, b, c], [S, T])": "DB",
  "link_set_to_booleans(S, [p, q, a = 1])": "D?",
  "inverse_set([S, T], [U, V, W])": "DD",
};

const DECLARATIONS = {
  "a b c d": "var 0..4",
  e: "var 1..2",
  h: "var {1, 3}",
  "m w": "var -2..2",
  "p q": "var bool",
  "f g": "array[1..4] of var 1..4",
  "u v": "array[-1..1] of var -1..1",
  "S T": "var set of 1..3",
  "U V W": "var set of 1..2",
};

function textOf(constraint) {
  const declared = Object.entries(DECLARATIONS).flatMap(([names, type]) =>
    names.split(" ").flatMap((name) => (new RegExp(`\\b${name}\\b`).test(constraint) ? [`${type}: ${name};`] : [])),
  );
  return `${declared.join(" ")} constraint ${constraint};`;
}

const gecode = stockGecode();

describe.each([
  ["gecode", 0, gecode && gecodeAt(gecode), 3],
  ["chuffed", 1, chuffed, 1],
] as const)("%s", (solver, column, real, samples) => {
  it.skipIf(!real)("propagates each kind of constraint as its profile says", async () => {
    const random = new Random(1);
    const rows = [];
    for (const [constraint, marks] of Object.entries(ROWS)) {
      const text = textOf(constraint);
      const loaded = await loadText(`include "globals.mzn"; ${text}`);
      const { model } = await profiled(loaded, solver);
      const cases = Array.from({ length: samples * FUZZ }, () => randomCase(text, loaded.model, random));
      rows.push({ constraint, mark: marks[column], ideal: loaded.model, model, cases });
    }
    const seen = await fixpoints(
      real,
      rows.flatMap(({ cases }) => cases),
    );
    const faults = new Set();
    for (const { constraint, mark, ideal, model, cases } of rows) {
      const isExact =
        model.instances.every(({ floor }) => floor === "domain") && model.instances.length === ideal.instances.length;
      const isCut = model.instances.every(({ floor }) => floor === "domain") && constraint.includes("[a]");
      if ((isExact || isCut) !== (mark === "D")) faults.add(`${constraint} is misjudged`);
      // A propagator over the Boolean of an equation comes with two others, which stand for it and prune no more.
      const isSure = model.instances.every(({ floor, ceiling }) => floor === "domain" || ceiling === "none");
      if ((isSure && model.items.length > ideal.items.length) !== (mark === "B"))
        faults.add(`${constraint} is misjudged`);
      let isWeaker = false;
      for (const { domains } of cases) {
        const fixpoint = seen.shift();
        const at = `${constraint} at ${domains.map((values) => sets.format(values))}`;
        for (const breach of breaches(model, domains, fixpoint)) faults.add(`${breach}: ${at}`);
        isWeaker ||= !within(fixpoint, nativeFixpoint(ideal, domains));
      }
      // It takes many domains to meet one that shows a weakness.
      if (FUZZ >= 40 && mark === "w" && !isWeaker) faults.add(`${constraint} is never weaker than dsb`);
    }
    expect([...faults]).toEqual([]);
  });
});

/**
 * Constraints, a domain, and what Chuffed leaves of some variables from there. Unless the row is `bracketed`, its floors
 * and its ceilings leave just the same.
 */
const TOGETHER = [
  ["a = 2 <-> p", { a: [0, 1, 3, 4] }, { p: [0, 1] }],
  ["h = 2 <-> p", {}, { p: [0, 1] }],
  ["a = 2 <-> p; a = 2 \\/ q", { p: [0] }, { a: [0, 1, 2, 3, 4], q: [1] }],
  ["exists([2 = a, q]); p = (a + 1 = 3)", { p: [0] }, { q: [1] }],
  ["a = 2 <-> p; not (a != 2) \\/ q", { p: [0] }, { q: [1] }],
  ["a = 2 <-> p; a = 2 -> q", { q: [0] }, { a: [0, 1, 2, 3, 4], p: [0, 1] }],
  ["a = 2 <-> p; not forall([a = 2, q])", { q: [1] }, { p: [0, 1] }],
  ["a = 2 <-> p; sum([a = 2, b = 2]) <= c", { c: [0] }, { p: [0] }],
  ["a = 2 <-> p; sum([a = 2]) < 1 \\/ q", { q: [0] }, { p: [0] }],
  ["a = 2 <-> p; a = 2 <-> b = 1; b = 1 \\/ q", { p: [0] }, { q: [1] }],
  ["a = 2 <-> p; a + 1 = b; b = 3 <-> q", { p: [0] }, { q: [0, 1] }],
  ["a = 2 <-> p; sum([p, q]) < 1", {}, { a: [0, 1, 2, 3, 4] }],
  ["a != 2; a = 2 <-> p", {}, { p: [0, 1] }],
  ["e = 1 <-> p; e = 2 <-> q; sum([p, q]) = a", {}, { a: [0, 1, 2] }],
  ["int_set_channel([a, b, c], [S, T, U]); a = 2 <-> p", { p: [0] }, { a: [1, 2, 3] }],
  ["inverse(u, v) :: domain", { "u[0]": [-1, 1] }, { "v[0]": [-1, 0, 1] }],
  ["alldifferent(f)", { "f[2]": [1, 3, 4], "f[3]": [1, 3, 4], "f[4]": [1, 3, 4] }, { "f[1]": [2] }],
  ["alldifferent([a, b, c]) :: value_propagation", { a: [0, 1], b: [0, 1] }, { c: [2, 3, 4] }],
  ["not p; p <-> a = 2; a = 2 \\/ q", {}, { a: [0, 1, 3, 4], q: [0, 1] }, "bracketed"],
  ["p <-> a = 2; a = 2 \\/ q; not p", {}, { a: [0, 1, 3, 4], q: [1] }, "bracketed"],
  ["a = 2 <-> p; let { var bool: k = (a = 2) } in not k \\/ q", { q: [0] }, { p: [0] }, "bracketed"],
  ["b = 2; a = b \\/ q; a = 2 <-> p", { p: [0] }, { q: [1] }, "bracketed"],
  ["sum([2 * (a = 1), 2 * (a = 1)]) <= 1", {}, { a: [0, 2, 3, 4] }, "bracketed"],
  ["2 * p + q != 0; not q", {}, { p: [0, 1] }, "bracketed"],
] as const;

describe("on Chuffed", () => {
  it("constraints prune for each other through the Booleans that they share, and through no others", async () => {
    const rows = [];
    for (const [constraints, given, left, bracketed] of TOGETHER) {
      const text = textOf(constraints.replaceAll(";", "; constraint"));
      const loaded = await loadText(`include "globals.mzn"; ${text}`);
      const names = loaded.model.cells.map(({ variable }) => loaded.model.variables[variable].name);
      const cells = loaded.model.cells.map((cell, i) =>
        names[i] in given ? { ...cell, domain: sets.of(given[names[i]]) } : cell,
      );
      const solution = randomSolution({ ...loaded.model, cells }, new Random(1));
      const domains = cells.slice(0, solution.length).map(({ domain }) => domain);
      const shown = (fixpoint) =>
        Object.fromEntries(Object.keys(left).map((name) => [name, sets.values(fixpoint[names.indexOf(name)])]));
      const { model: compiled } = await profiled(loaded, "chuffed");
      rows.push({ text, model: loaded.model, domains, solution, compiled, shown, left, bracketed });
    }
    const seen = await fixpoints(chuffed, rows);
    for (const [i, { text, domains, compiled, shown, left, bracketed }] of rows.entries()) {
      expect.soft(shown(seen[i]), text).toEqual(left);
      expect.soft(breaches(compiled, domains, seen[i]), text).toEqual([]);
      for (const model of bracketed ? [] : [compiled, atFloors(compiled)])
        expect.soft(shown(nativeFixpoint(model, domains)), text).toEqual(left);
    }
  });

  it.each([
    ["var int: x", "x + z <= 9 /\\ x >= z", true],
    ["var int: x", "x <= 9 /\\ x >= 0", false],
    ["var int: x = max(z, w)", "true", false],
    ["var 0..5000: x", "true", true],
  ])("a disequation prunes %s, with %s, only if the compiler finds narrow bounds", async (x, bounding, isKept) => {
    const loaded = await loadText(
      `var 0..9: y; var 0..9: z; var 0..9: w; ${x}; constraint ${bounding}; constraint x != y; solve satisfy;`,
    );
    const domains = loaded.model.cells
      .map(({ domain }) => domain)
      .with(0, sets.single(5))
      .with(3, sets.range(5, 8));
    const floor = nativeFixpoint(atFloors((await profiled(loaded, "chuffed")).model), domains);
    expect(await isLeft(undefined, loaded, [], domains, { cell: 3, value: 5 })).toBe(isKept);
    expect(sets.has(floor[3], 5)).toBe(isKept);
  });

  it.each(range(1, FUZZ))("batch %i of whole random models stays within its brackets", async (batch) => {
    const [random, cases] = [new Random(batch), []];
    for (const seed of range(24 * batch, 24 * batch + 23)) {
      const whole = textOfRandom(randomModel(seed));
      const loaded = await loadText(whole);
      const given = randomCase(whole.replace(/include "\S+";|solve satisfy;/g, ""), loaded.model, random);
      // Chuffed ends with an error on a division of variables of either sign.
      if (given && !/ (div|mod) /.test(whole))
        cases.push({ ...given, seed, compiled: (await profiled(loaded, "chuffed")).model });
    }
    const seen = await fixpoints(chuffed, cases);
    const faults = cases.flatMap(({ seed, compiled, domains }, i) =>
      breaches(compiled, domains, seen[i]).map((breach) => `${seed} ${breach}`),
    );
    expect(cases.length).toBeGreaterThan(0);
    expect(faults).toEqual([]);
  });
});
