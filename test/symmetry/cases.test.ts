import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { judge } from "./support.js";

const fixture = (name) => readFileSync(`test/fixtures/symmetry/${name}`, "utf8");
const wrapped = (name, text) => `constraint :: "${name}" symmetry_breaking_constraint(${text});\n`;
const GLOBALS = 'include "globals.mzn";\n';
const VANS = "n = 4; nb = 6; size = [5, 4, 3, 2]; capacity = [7, 7, 7, 9, 5, 5];";
const DESIGN = "v = 4; k = 2; lambda = 1;";
const ROWS = "forall(i in 1..v - 1)(lex_lesseq(m[i, ..], m[i + 1, ..]))";

describe("the symmetries", () => {
  test("of vans fall into classes by their capacity", async () => {
    const { symmetries } = await judge(fixture("vans.mzn"), VANS);
    expect(symmetries).toEqual([
      {
        kind: "interchange",
        over: "Van",
        classes: [
          [1, 2, 3],
          [5, 6],
        ],
        brokenBy: [],
        message: "In Van, 1 to 3 are interchangeable, and so are 5 and 6; 4 differs in capacity. Left unbroken.",
      },
    ]);
  });

  test("of the queens are reflections", async () => {
    const { messages } = await judge(`${GLOBALS}array[1..6] of var 1..6: q; constraint alldifferent(q);
      constraint alldifferent(i in 1..6)(q[i] + i) /\\ alldifferent(i in 1..6)(q[i] - i);`);
    expect(messages).toEqual([
      "The indices of q can be reversed. Left unbroken.",
      "The values of q can be reversed. Left unbroken.",
    ]);
  });

  test("of a Latin square take in its transposition", async () => {
    const { symmetries, messages } = await judge(`${GLOBALS}set of int: N = 1..3; array[N, N] of var N: x;
      constraint forall(i in N)(alldifferent(x[i, ..]) /\\ alldifferent(x[.., i]));`);
    expect(symmetries.map(({ kind }) => kind)).toEqual(["interchange", "interchange", "interchange", "transpose"]);
    expect(messages[1]).toBe("In the columns of x, 1 to 3 are interchangeable. Left unbroken.");
  });

  test("need not map instances to instances", async () => {
    const { symmetries, certificate } = await judge(`array[1..4] of var 0..5: x; var 0..9: y;
      constraint forall(i in 1..3)(x[i] + y = x[i + 1] + y); constraint sum(x) + y = 9;`);
    expect(symmetries[0]).toMatchObject({ kind: "interchange", classes: [[1, 2, 3, 4]] });
    expect(certificate.logic.symmetry.families[0].implications).toHaveLength(2);
  });

  test("keep the objective, and what is not understood", async () => {
    const model = `${GLOBALS}array[1..3] of var {1, 2, 4, 8}: x; constraint alldifferent(x);`;
    expect((await judge(`${model} solve minimize x[1] + 2 * x[2] + 3 * x[3];`)).symmetries).toEqual([]);
    expect((await judge(`${model} var float: f; constraint f = 0.5 * x[1] + 0.3 * x[2];`)).symmetries).toEqual([]);
  });

  test("take in the last load of the library's function, which is the total less the others", async () => {
    const { symmetries } = await judge(
      `${GLOBALS}array[1..2] of var 1..4: bin; array[1..4] of var 0..3: load = bin_packing_load(bin, [2, 3]);`,
    );
    expect(symmetries).toMatchObject([{ kind: "interchange", classes: [[1, 2, 3, 4]] }]);
  });

  test("are not sought among the values of an unbounded variable", async () => {
    const { messages } = await judge("array[1..3] of var int: x; constraint x[x[1]] = 2;");
    expect(messages).toEqual([]);
  });

  test("of an order of the rows leave the columns unbroken", async () => {
    const { symmetries } = await judge(GLOBALS + fixture("design.mzn") + wrapped("by row", ROWS), DESIGN);
    expect(symmetries.slice(0, 2).map(({ over, brokenBy }) => [over, brokenBy])).toEqual(
      expect.arrayContaining([
        ["rows", ["by row"]],
        ["cols", []],
      ]),
    );
  });
});

describe("the modeller's own breaking", () => {
  test("of the festival is sound, row by row", async () => {
    const { judged, messages, findings } = await judge(fixture("festival.mzn"));
    expect([judged, findings]).toEqual([{ order: "sound" }, []]);
    expect(messages[1]).toMatch(
      /columns of act, 1 to 3 are interchangeable, separately for each of the rows of act. Broken by order/,
    );
  });

  test("of the league is plain: the opening round is sound, and the low team hosting is a note", async () => {
    const { judged, findings, notes } = await judge(fixture("league.mzn"), "n = 6;");
    expect([judged, findings]).toEqual([{ "opening round": "sound", "low team hosts": "loses" }, []]);
    expect(notes).toMatchObject([{ kind: "not-a-symmetry", constraints: ["low team hosts"] }]);
    expect(notes[0].solution.imbalance).toBeLessThan(5);
  });

  test("of nurses who differ loses the optimum, and the datum is named", async () => {
    const order = "forall(n in 1..card(NURSE) - 1)(lex_lesseq(x[to_enum(NURSE, n), ..], x[to_enum(NURSE, n + 1), ..]))";
    const { judged, findings } = await judge(fixture("roster.mzn") + wrapped("order", order), fixture("week.dzn"));
    expect(judged).toEqual({ order: "loses" });
    expect(findings[0].message).toContain(
      "In NURSE it takes N1 and N2 to be interchangeable, but they differ in reqOff.",
    );
    expect(findings[0].solution.cost).toBeLessThan(10);
  });

  test("that is sound in parts and not together is a finding", async () => {
    const against =
      wrapped("up", ROWS) + wrapped("down", "forall(j in 1..b - 1)(lex_greatereq(m[.., j], m[.., j + 1]))");
    const model = GLOBALS + fixture("design.mzn");
    expect((await judge(model + against, DESIGN)).findings).toMatchObject([
      { kind: "not-a-symmetry", constraints: ["up", "down"] },
    ]);
    const { judged, findings } = await judge(model + against.replace("greatereq", "lesseq"), DESIGN);
    expect([judged, findings]).toEqual([{ up: "sound", down: "sound" }, []]);
  });

  test("that keeps a solution, but no copy of another, is a note", async () => {
    const model = GLOBALS + fixture("vans.mzn").replace(/minimize.*;/, "satisfy;");
    const { judged, findings, notes } = await judge(model + wrapped("order", "decreasing(load)"), VANS);
    expect([judged, findings]).toEqual([{ order: "loses" }, []]);
    expect(notes[0].message).toMatch(
      /all its copies under the symmetries that were found.*4 and 5 to be interchangeable, but they differ in capacity/,
    );
  });

  test.each([
    [
      "value precedence under a greatest colour",
      "colouring.mzn",
      "n = 4; m = 2; k = 4; edge = [|1, 2|2, 3|];",
      "seq_precede_chain(c)",
    ],
    [
      "a bound on each colour",
      "colouring.mzn",
      "n = 4; m = 2; k = 4; edge = [|1, 2|2, 3|];",
      "forall(v in V)(c[v] <= v)",
    ],
    [
      "loads in order, where the capacities agree",
      "vans.mzn",
      VANS,
      "forall(v in 2..nb where capacity[v - 1] = capacity[v])(load[v - 1] >= load[v])",
    ],
    ["empty vans last", "vans.mzn", VANS, "forall(v in 1..2)(load[v] = 0 -> load[v + 1] = 0)"],
    [
      "dominance",
      "knapsack.mzn",
      "n = 3; w = [2, 3, 1]; vol = [1, 2, 3]; p = [5, 4, 1]; W = 4; V = 4;",
      "x[1] >= x[2]",
    ],
  ])("is sound: %s", async (_, model, data, text) => {
    expect((await judge(GLOBALS + fixture(model) + wrapped("order", text), data)).judged).toEqual({ order: "sound" });
  });

  const RULER = `${GLOBALS}array[1..4] of var 0..9: mark; constraint mark[1] = 0 /\\ strictly_increasing(mark);
    array[int] of var 1..9: gap = [mark[j] - mark[i] | i, j in 1..4 where i < j]; constraint alldifferent(gap);`;

  test("of a ruler is sound, since its gaps can be reversed", async () => {
    const { judged } = await judge(`${RULER} constraint :: "mirror" gap[1] < gap[6]; solve minimize mark[4];`);
    expect(judged).toEqual({ mirror: "sound" });
  });

  test("by a map that was not found is unknown, and is not said to lose", async () => {
    const { judged, notes } = await judge(RULER + wrapped("mirror", "mark[2] - mark[1] < mark[4] - mark[3]"));
    expect([judged.mirror, notes]).toEqual(["unknown", []]);
  });

  test("of two jobs is sound, since their tasks can change places with them", async () => {
    const { judged } = await judge(`array[1..2] of var 0..9: end; array[1..4] of var 0..9: start;
      constraint forall(job in 1..2)(start[2 * job - 1] + 2 <= start[2 * job] /\\ end[job] = start[2 * job] + 3);
      ${wrapped("jobs", "end[1] <= end[2]")}`);
    expect(judged).toEqual({ jobs: "sound" });
  });

  test("of a necklace is sound: the least comes first", async () => {
    const { judged } =
      await judge(`array[0..4] of var 1..4: x; constraint forall(i in 0..4)(x[(i + 1) mod 5] != 2 * x[i]);
      constraint :: "least first" x[0] = min(x);`);
    expect(judged).toEqual({ "least first": "sound" });
  });

  test.each([
    [
      "givens",
      "array[1..3] of int: given = [2, 0, 2]; constraint forall(i in 1..3 where given[i] > 0)(x[i] = given[i]);",
    ],
    [
      "precedences",
      "array[1..2, 1..2] of int: before = [|1, 2|2, 3|]; constraint forall(k in 1..2)(x[before[k, 1]] < x[before[k, 2]]);",
    ],
    ["a derangement", "constraint forall(i in 1..3)(x[i] != i);"],
  ])("is not looked for in %s", async (_, text) => {
    const { judged, notes } = await judge(
      `array[1..3] of var 1..3: x; constraint exists(i, j in 1..3 where i < j)(x[i] != x[j]); ${text}`,
    );
    expect([judged, notes]).toEqual([{}, []]);
  });
});
