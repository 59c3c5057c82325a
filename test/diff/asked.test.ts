import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ask } from "../../src/api/asked.js";
import { checkFolder } from "../../src/api/check.js";
import { certify, folderFiles } from "../../src/api/prove.js";
import { loadText } from "../../src/minizinc/load.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { expectedIn } from "../../src/prover/diff/expected.js";
import { Workspace } from "../support/cli.js";
import { z3 } from "./support.js";

const ROSTER = `enum SHIFT = {Day, Eve, Night, Off};
array[0..3] of var SHIFT: x;
var int: nights = sum(d in 0..3)(x[d] = Night);
constraint :: "rest" forall(d in 0..2)(x[d] = Night -> x[d+1] in {Night, Off});
constraint :: "cover" nights >= 1;
constraint :: "last" x[3] != Night;
solve satisfy;
`;
const workspace = new Workspace({ "roster.mzn": ROSTER });

let verdicts: Awaited<ReturnType<typeof certify>> | undefined;

/** The certificate, once `check` has accepted its folder. */
async function asked(options, expected) {
  if (expected) workspace.write("expected.dzn", expected);
  const file = expected && workspace.path("expected.dzn");
  const loaded = await loadText(ROSTER);
  const withAnswers = await ask(loaded, { z3, expect: file, ...options });
  verdicts ??= await certify(loaded, { z3 });
  const certified = withAnswers(verdicts);
  writeFolder(workspace.path("proof"), folderFiles(loaded, certified));
  const checked = await checkFolder(workspace.path("proof"), { z3 });
  expect(checked).toMatchObject({ accepted: true, differing: [] });
  expect(checked.unverified.map(({ field }) => field)).not.toContain("obligations");
  return certified.certificate;
}

async function failureAfter(change) {
  const file = workspace.path("proof/certificate.json");
  const [text, certificate] = [readFileSync(file, "utf8"), JSON.parse(readFileSync(file, "utf8"))];
  change(certificate);
  writeFileSync(file, JSON.stringify(certificate));
  const { failure } = await checkFolder(workspace.path("proof"), { z3 });
  writeFileSync(file, text);
  return failure;
}

describe("--claim", () => {
  it("is proved, refuted by a solution, or left open, and check accepts no other answer", async () => {
    const claims = [
      "exists(d in 0..3)(x[d] = Off)",
      "forall(d in 0..2)(x[d] = Eve -> x[d+1] != Day)",
      "nights * 0.5 < 3.0",
    ];
    const [rests, evenings, unread] = (await asked({ claims })).claims;
    expect([rests, evenings.holds, unread.holds]).toEqual([{ text: claims[0], holds: true }, false, null]);
    const day = Number(/\(d = (\d)\)/.exec(evenings.instances[0])[1]);
    expect([evenings.solution[`x[${day}]`], evenings.solution[`x[${day + 1}]`]]).toEqual([2, 1]);
    expect(unread.reason).toMatch(/^claim is not understood/);

    expect(await failureAfter((c) => Object.assign(c.claims[0], { text: "exists(d in 0..3)(x[d] = Day)" }))).toMatch(
      /^claim 1: /,
    );
    expect(await failureAfter((c) => Object.assign(c.claims[2], { holds: true }))).toMatch(/^claim 3: /);
    expect(await failureAfter((c) => Object.assign(c.claims[1].solution, { nights: 4 }))).toMatch(/^claim 2: /);
  });

  it.each([
    ["y > 0", "--claim:1:1: unknown name 'y'"],
    ["x[4] = Day", "--claim:1:1: the index 4 is outside 0..3"],
    ["true; solve minimize nights", "--claim:1:5: "],
  ])("refuses %s with its place", async (claim, message) => {
    await expect(asked({ claims: [claim] })).rejects.toThrow(message);
  });
});

describe("--expect", () => {
  const rejections = ({ findings }) => findings.filter(({ kind }) => kind === "rejected");

  it("extends some values to a solution", async () => {
    const { expectation } = await asked({}, "x = [Day, Eve, _, _];");
    expect(expectation).toMatchObject({
      holds: true,
      solution: { "x[0]": 1, "x[1]": 2, "x[2]": 3, "x[3]": 4, nights: 1 },
    });
    expect(await failureAfter((c) => c.asked.pins.push(["x[2]", 1]))).toMatch(/^the expectation: /);
  });

  it("names each constraint that a whole assignment violates, and a value that is not declared", async () => {
    const found = rejections(await asked({}, "x = [Night, Day, 7, Night];"));
    expect(found.map(({ constraints, variables }) => [constraints, variables])).toEqual([
      [[], ["x[2]"]],
      [["rest"], ["x[0]", "x[1]"]],
      [["last"], ["x[3]"]],
    ]);
    expect(found[1].message).toMatch(/: rest cannot hold with x\[0\] = Night and x\[1\] = Day\.$/);
    expect(await failureAfter((c) => Object.assign(c.expectation, { holds: null }))).toMatch(/^the expectation: /);
  });

  it("finds the clash of a partial one, without the values that play no part", async () => {
    const [found, ...more] = rejections(await asked({}, "x = [Off, Off, Off, _]; nights = _;"));
    expect([found.constraints, more]).toEqual([["cover", "last"], []]);
    const [clash] = rejections(await asked({}, "x = [Day, _, _, _]; nights = 0;"));
    expect([clash.constraints, clash.variables]).toEqual([["cover"], ["nights"]]);
  });

  const MODEL = `enum E = {A, B}; int: n = 2; array[0..1, E] of var 0..3: g; var set of E: s; var opt 1..2: o; var bool: b;
    array[1..2] of var 0..3: m = [g[0,A], 3];`;
  const read = async (name, text) => {
    workspace.write(name, text);
    return expectedIn(await loadText(MODEL), workspace.path(name));
  };
  const GRID = [
    ["g[0,A]", 0],
    ["g[0,B]", 1],
    ["g[1,A]", 2],
    ["g[1,B]", 3],
  ];

  it.each([
    ["a.dzn", "g = array2d(0..1, E, [0, 1, 2, 3]); n = 2;", GRID],
    [
      "b.dzn",
      "g = [| 0, 1 | 2, _ |]; s = {B}; o = <>; b = true;",
      [...GRID.slice(0, 3), ["s", [2]], ["o", null], ["b", 1]],
    ],
    ["c.dzn", "g = array2d(1..1, E, [2, 3]); m = [1, 2];", [...GRID.slice(2), ["g[0,A]", 1], ["m[2]", 2]]],
    [
      "d.json",
      '{"g": [[0, 1], [2, null]], "s": {"set": [{"e": "A"}]}, "_objective": 4}',
      [...GRID.slice(0, 3), ["s", [1]]],
    ],
    ["e.json", '{"g[1,B]": 3, "b": true}', [["b", 1], GRID[3]]],
    [
      "f.txt",
      "b = false;\r\n_objective = 2;\r\n----------\r\nb = true;\r\n% time elapsed: 0.1 s\r\n----------\r\n==========\r\n",
      [["b", 1]],
    ],
    ["g.txt", '{\n  "b" : false\n}\n----------\n{\n  "b" : true\n}\n----------\n', [["b", 1]]],
    [
      "h.txt",
      '{"type": "solution", "output": {"json": {"b": true}}}\n{"type": "status", "status": "ALL_SOLUTIONS"}\n',
      [["b", 1]],
    ],
  ])("reads %s", async (name, text, pins) => {
    expect(await read(name, text)).toEqual(pins);
  });

  it.each([
    ["b = true;\nq = 1;", /:2:1: 'q' is given a value, but the model does not declare it/],
    ['{"q": 1}', /'q' is given a value, but the model does not declare it/],
    ["g = [1, 2, 3];", /'g' is declared with the indices/],
    ["s = 1;", /cannot be 1/],
    ["n = 3;", /'n' is a parameter/],
    ["=====UNSATISFIABLE=====\n", /gives no variable a value/],
    ["Best roster: 1 2\n----------\n", /--output-mode dzn/],
  ])("refuses %j", async (text, message) => {
    await expect(read("bad.txt", text)).rejects.toThrow(message);
  });
});

it("the command exits 1 on a claim that is false or values that are rejected, and says why", () => {
  workspace.write("late.dzn", "x = [_, _, _, Night];");
  const refuted = workspace.run(["prove", "roster.mzn", "--claim", "x[0] != Day", "--claim", "nights < 4", "--json"]);
  expect([refuted.status, JSON.parse(refuted.stdout).claims.map(({ holds }) => holds)]).toEqual([1, [false, true]]);
  const { status, stdout } = workspace.run(["prove", "roster.mzn", "--expect", "late.dzn", "--claim", "nights < 4"]);
  expect(status).toBe(1);
  expect(stdout).toContain("The model rejects late.dzn: last cannot hold with x[3] = Night.");
  expect(stdout).toContain("Every solution satisfies nights < 4");
});
