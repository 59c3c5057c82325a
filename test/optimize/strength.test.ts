import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { MiniZinc } from "../../src/host/minizinc/minizinc.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { Shapes } from "../../src/model/shape.js";
import { remedyFor } from "../../src/rewrite/optimize/strength.js";
import { strengthen } from "../../src/rewrite/optimize/strengthen.js";
import { relationOf } from "../../src/solver/relation.js";
import { thorough } from "../support/thorough.js";
import { declaration, missedPrunings, onRow } from "./probe.js";
import { debian, embedded, GECODES, namesOf, optimizeText, solve } from "./support.js";

const INCLUDES = ["alldifferent", "inverse", "lex_less", "regular", "table"].map((name) => `include "${name}.mzn";`);
const DOMAIN = " :: domain_propagation";

/** A model with each constraint on `rows` rows of its own. */
function modelOf(constraints: readonly string[], rows: number): string {
  const items = constraints.map(
    (constraint, i) => `constraint forall(r in ${i * rows + 1}..${(i + 1) * rows})(${onRow(constraint, "r")});`,
  );
  return [...INCLUDES, declaration(constraints.length * rows), ...items].join("\n");
}

/** The table of docs/solvers.md: whether the embedded Gecode, Debian's and Chuffed reach domain consistency. */
const STRENGTHS: [constraint: string, embedded: boolean, debian: boolean, chuffed: boolean][] = [
  ["x1 + 2 * x2 <= x3 + 3", true, true, true],
  ["x1 + x2 != x3", true, true, true],
  ["x1 = x2 + 1", true, true, false],
  ["x1 = 2 <-> x2 = 3", true, true, false],
  ["x1 != x2 <-> x3 = 1", false, false, false],
  ["(x1 = 2) + (x2 = 3) + (x3 = 2) + (x4 = 4) = x5", true, true, false],
  ["x1 = [x3, x4, x5][x2]", true, true, false],
  ["table([x1, x2, x3], [| 1,2,3 | 2,4,6 | 3,1,5 | 6,6,1 | 5,2,2 | 4,4,4 | 1,5,6 |])", true, true, true],
  ["regular([x1, x2, x3, x4], 3, 6, [| 1,2,0,3,0,2 | 0,3,1,0,2,0 | 3,0,0,1,0,2 |], 1, {3})", true, true, true],
  ["lex_less([x1, x2, x3], [x4, x5, x6])", true, true, true],
  ["inverse([x1, x2, x3], [x4, x5, x6])", true, false, true],
  [`inverse([x1, x2, x3], [x4, x5, x6])${DOMAIN}`, true, true, true],
  ["alldifferent([x1, x2, x3, x4, x5, x6])", true, false, false],
  [`alldifferent([x1, x2, x3, x4, x5, x6])${DOMAIN}`, true, false, true],
  ["x1 + x2 = x3", false, false, false],
  [`(x1 + x2 = x3)${DOMAIN}`, true, true, false],
  [`(2 * (x1 = 2) + 3 * (x2 = 3) + 2 * (x3 = 2) + 3 * (x4 = 4) = x5)${DOMAIN}`, true, false, false],
  [`(x1 = abs(x2 - x3))${DOMAIN}`, false, false, false],
];

describe.each([
  ["the embedded Gecode", embedded, "gecode", 1],
  ["the installed Gecode", debian, "gecode", 2],
  ["Chuffed", embedded, "chuffed", 3],
] as const)("%s", (_, minizinc, solver, column) => {
  const where = (isStrong: boolean): string[] =>
    STRENGTHS.filter((row) => row[column] === isStrong).map(([constraint]) => constraint);
  const missed = (constraints: string[], rows: number): Promise<number> =>
    missedPrunings(minizinc as MiniZinc, solver, modelOf(constraints, rows), constraints.length * rows);

  it.runIf(minizinc)("misses no pruning where the manual says so", async () => {
    expect(await missed(where(true), 3)).toBe(0);
  });

  // Each takes a run of its own, and only the installed solver starts quickly.
  it.runIf(debian && minizinc === debian).each(where(false))("misses some on %s", async (constraint) => {
    expect(await missed([constraint], 60)).toBeGreaterThan(0);
  });
});

describe.each(GECODES)("%s", (_, minizinc) => {
  it("is domain consistent on every random constraint that is said to need nothing", async () => {
    const variable = fc.constant("x?");
    const { formula } = fc.letrec<{ term: string; formula: string }>((tie) => ({
      term: fc.oneof(
        { maxDepth: 2 },
        { arbitrary: variable, weight: 6 },
        { arbitrary: fc.integer({ min: 1, max: 5 }).map(String), weight: 2 },
        fc
          .tuple(tie("term"), fc.constantFrom("+", "-", "+ 2 *", "*"), tie("term"))
          .map((parts) => `(${parts.join(" ")})`),
        fc.tuple(fc.constantFrom("min", "max"), tie("term"), variable).map(([name, a, b]) => `${name}(${a}, ${b})`),
        tie("formula").map((inner) => `bool2int${inner}`),
        variable.map((index) => `[3, 1, 6, 2, 2, 5][${index}]`),
      ),
      formula: fc.oneof(
        { maxDepth: 2 },
        {
          arbitrary: fc
            .tuple(tie("term"), fc.constantFrom("=", "!=", "<", ">="), tie("term"))
            .map((parts) => `(${parts.join(" ")})`),
          weight: 3,
        },
        tie("term").map((term) => `(${term} in {1, 2, 5})`),
        {
          arbitrary: fc
            .tuple(tie("formula"), fc.constantFrom("\\/", "/\\", "->", "<->", "xor"), tie("formula"))
            .map((parts) => `(${parts.join(" ")})`),
          weight: 3,
        },
        tie("formula").map((inner) => `(not ${inner})`),
      ),
    }));
    const strong = new Set<string>();
    for (const text of fc.sample(formula, { seed: 1, numRuns: 250 })) {
      let next = 0;
      const constraint = text.replaceAll("?", () => String((next++ % 6) + 1));
      const { model } = await loadText(modelOf([constraint], 1));
      if (next < 2 || model.instances.length !== 1 || remedyFor(model, 0) !== "none") continue;
      const { shape } = Shapes.of(model).instance(0);
      if (shape.arity === next && relationOf(shape).solution(shape.domains)) strong.add(constraint);
    }
    expect(strong.size).toBeGreaterThan(30);
    expect(await missedPrunings(minizinc, "gecode", modelOf([...strong], 2), 2 * strong.size)).toBe(0);
  });

  it("is domain consistent on weak constraints once they are strengthened", async () => {
    const weak = [
      "x1 = abs(x2 - x3) - 1",
      "x1 - x2 = 1 -> x3 = x2",
      "x1 * x2 = x3 + x4",
      "x1 mod 3 = 1",
      "inverse([x1, x2, x3], [x4, x5, x6])",
    ];
    const rows = 12;
    const original = modelOf(weak, rows);
    const loaded = await loadText(original);
    const outcomes = new Set(strengthen(loaded, loaded.model.instances.keys(), "p_").values());
    const edits = [...outcomes].flatMap((outcome) =>
      typeof outcome === "string" ? expect.fail(outcome) : outcome.edits,
    );
    const text = assemble(loaded, {
      edits,
      appendix: [...new Set([...outcomes].flatMap((outcome) => outcome.appendix))],
    });
    expect(await missedPrunings(minizinc, "gecode", original, weak.length * rows)).toBeGreaterThan(0);
    expect(await missedPrunings(minizinc, "gecode", text, weak.length * rows)).toBe(0);
  });

  it.runIf(thorough || minizinc === debian)(
    "finds the same solutions with a table on any data, with enums, Booleans, sets and missing variables",
    async () => {
      const model = `
      enum E = {A, B, C}; int: n; int: top; array[E] of int: w = [3, 1, 2];
      var E: e; var bool: b; var set of 1..2: S; array[1..n] of var 1..top: x;
      constraint :: "weak" forall(i in 1..2)(
        b /\\ i in S \\/ (x[i]mod 2 = 1 -> w[e] = x[i] div x[i+1] % a comment
        ) /\\ not(b));
      constraint :: "gone" b \\/ x[1] != 1 \\/ x[2] != 1 \\/ e = B;
      constraint top < 9 \\/ sum(x) <= n + 2;
      solve satisfy;`;
      const { text, account } = await optimizeText(model, "n = 3; top = 3;");
      expect(account.strengthened).toMatchObject([{ name: "weak", by: "table", for: ["gone"] }]);
      for (const data of ["n = 3; top = 3;", "n = 2; top = 200;"]) {
        expect((await solve(minizinc, text, data)).solutions).toEqual((await solve(minizinc, model, data)).solutions);
      }
    },
  );
});

describe("a removal whose support is too weak", () => {
  const sum = (top: number, more = ""): string => `
    var 1..${top}: x; var 1..${top}: y; var 1..${top}: z; var 1..${top}: w;
    constraint :: "sum" x + 2 * y = z; ${more}`;

  it("is kept, with the reason, where the table would be large", async () => {
    const { account, text } = await optimizeText(sum(40, 'constraint :: "stays" x < z;'));
    expect(account.kept).toMatchObject([{ name: "stays", reason: expect.stringMatching(/support sum .* too large/) }]);
    expect(text).not.toContain("propred");
  });

  it("does not hold back its sibling conjunct", async () => {
    const { account } = await optimizeText(sum(40, 'constraint w + 1 < x; constraint :: "c" x < z /\\ w < x;'));
    expect([namesOf(account.kept), namesOf(account.removed)]).toEqual([["c#1"], ["c#2"]]);
  });

  it("goes where the support is the same sum across a channel, unless it asked for more itself", async () => {
    const model = (annotation: string): string => `
      array[1..4] of var 1..3: x; array[1..4] of var bool: b; var 0..30: load;
      constraint forall(i in 1..4)(b[i] <-> x[i] = 2);
      constraint :: "kept" sum(i in 1..4)((i + 2) * b[i]) = load;
      constraint :: "twin" (load = sum(i in 1..4)((i + 2) * (x[i] = 2)))${annotation};`;
    const removed = async (text: string): Promise<string[]> =>
      namesOf((await optimizeText(text, "", { keep: ["kept"] })).account.removed);
    expect([await removed(model("")), await removed(model(DOMAIN))]).toEqual([["twin"], []]);
  });

  it("leaves an alldifferent as it is where only its disequations are needed", async () => {
    const { account } = await optimizeText(
      'include "alldifferent.mzn"; array[1..4] of var 1..4: x; constraint alldifferent(x); constraint x[1] != x[3];',
    );
    expect([account.removed.length, account.strengthened]).toEqual([1, []]);
  });
});
