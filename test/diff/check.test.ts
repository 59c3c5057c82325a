import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { diffFiles } from "../../src/api/diff.js";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { checkInclusion } from "../../src/proof/pair/inclusion.js";
import { joined } from "../../src/proof/pair/join.js";
import { diff } from "../../src/prover/diff/diff.js";
import { Workspace } from "../support/cli.js";
import { AUTOMATON, RULES, SLIP, z3 } from "./support.js";

const workspace = new Workspace();

const MATRIX = `array[1..3, 1..3] of var bool: z;
  constraint :: "<row>" forall(i in 1..3)(sum(z[i,..]) = 1);
  constraint z[1,1] -> z[2,2];
  solve minimize sum(i, j in 1..3)((i + j * j) * z[i,j]);`;
const CHOICE =
  "array[1..3] of var 1..3: x; constraint x[1] = 1 -> x[2] > 1; solve minimize sum(i in 1..3)(i + x[i] * x[i]);";

const CASES = {
  same: [RULES, AUTOMATON, ["days=12"], []],
  slip: [RULES, SLIP, ["days=12"], []],
  linked: [MATRIX, CHOICE, [], ["forall(i, j in 1..3)(z[i,j] <-> x[i] = j)"]],
  objective: ["var 1..3: x; solve minimize x;", "var 1..3: x; var int: y = x * x; solve minimize y;", [], []],
};

const written = new Set();
async function folderOf(name) {
  const [old, next, data, links] = CASES[name];
  if (!written.has(name))
    writeFolder(
      workspace.path(name),
      diffFiles(await diff(await loadText(old, data), await loadText(next, data), { z3, links })),
    );
  written.add(name);
  return workspace.path(name);
}

/** What `check` says once a file of the folder is changed. */
async function checkedAfter(name, file, change) {
  const folder = await folderOf(name);
  const text = readFileSync(`${folder}/${file}`, "utf8");
  workspace.write(`${name}/${file}`, change(text));
  return checkFolder(folder, { z3 }).finally(() => workspace.write(`${name}/${file}`, text));
}

const edited = (change) => (text) => {
  const certificate = JSON.parse(text);
  change(certificate, certificate.evidence);
  return JSON.stringify(certificate);
};

describe("the folder of a comparison", () => {
  it.each([
    ["same", { solutions: "same", propagation: "stronger" }],
    ["slip", { solutions: "more", propagation: "incomparable" }],
    ["linked", { solutions: "more", objective: "same", propagation: "weaker" }],
    ["objective", { solutions: "same", objective: "different", propagation: "equivalent" }],
  ])("is accepted: %s", async (name, comparison) => {
    expect(await checkFolder(await folderOf(name), { z3 })).toMatchObject({
      accepted: true,
      comparison,
      differing: [],
    });
  });

  it.runIf(process.env.PROPRED_EXTERNAL === "1").each(Object.keys(CASES))("is replayed by cvc5: %s", async (name) => {
    const folder = `${await folderOf(name)}/obligations`;
    const scripts = readdirSync(folder).map((file) => readFileSync(`${folder}/${file}`, "utf8"));
    const { stdout } = spawnSync("cvc5", ["--lang=smt2", "--strict-parsing"], {
      input: scripts.join("(reset)\n"),
      encoding: "utf8",
    });
    expect(stdout.trim().split("\n")).toEqual(scripts.map(() => "unsat"));
  });

  it("keeps the user's text as text in its reports", async () => {
    const page = readFileSync(`${await folderOf("linked")}/report.html`, "utf8");
    expect([page.includes("&#60;row&#62;"), page.includes("<row>")]).toEqual([true, false]);
  });

  it.each([
    ["slip", "another answer", (c) => Object.assign(c, { solutions: "same" }), /solutions: the certificate says same/],
    [
      "same",
      "another strength",
      (c) => Object.assign(c, { propagation: "equivalent" }),
      /propagation: the certificate says/,
    ],
    ["same", "a step left out", (_, e) => e.inclusions.new.steps.pop(), /no solution is gained: no step concludes/],
    [
      "same",
      "a step that assumes its conclusion",
      (_, { inclusions: { old } }) => Object.assign(old.steps[0], { premises: old.steps[0].conclusion }),
      /may not assume/,
    ],
    [
      "same",
      "a step with too few premises",
      (_, { inclusions: { old } }) => Object.assign(old.steps[0], { premises: [0, 0] }),
      /no solution is lost: /,
    ],
    [
      "slip",
      "a solution that both accept",
      (_, { examples }) =>
        Object.keys(examples.new.solution).map((name) => Object.assign(examples.new.solution, { [name]: 1 })),
      /it satisfies what is said to reject it/,
    ],
    [
      "slip",
      "a solution that neither does",
      (_, { examples }) => Object.assign(examples.new.solution, { "x[1]": 2, "x[2]": 1 }),
      /its values violate regular/,
    ],
    ["slip", "a partial solution", (_, { examples }) => delete examples.new.solution["x[5]"], /leaves out x\[5\]/],
    ["linked", "no link", (c) => Object.assign(c, { links: [] }), /./],
    [
      "linked",
      "another link",
      (c) => Object.assign(c, { links: ["forall(i, j in 1..3)(z[i,j] <-> x[i] = 4 - j)"] }),
      /./,
    ],
    [
      "linked",
      "an objective without steps",
      (_, e) => Object.assign(e.objective, { steps: [] }),
      /the objective: no step concludes/,
    ],
    [
      "objective",
      "a partner that is no solution",
      (_, e) => Object.assign(e.objective.partner, { y: 2 }),
      /the objective: its values violate/,
    ],
    ["same", "a verdict that is left out", (_, e) => delete e.strengths.old.certificate, /there is no verdict/],
  ])("is rejected: %s, with %s", async (name, _, change, failure) => {
    expect((await checkedAfter(name, "certificate.json", edited(change))).failure).toMatch(failure);
  });

  it("has its list of obligations verified", async () => {
    const relabelled = edited(({ obligations }) => Object.assign(obligations[0], { claim: "all is well" }));
    expect((await checkFolder(await folderOf("same"), { z3 })).unverified).toEqual([]);
    expect((await checkedAfter("same", "certificate.json", relabelled)).unverified).toEqual([
      { field: "obligations", of: [] },
    ]);
  });

  it("is rejected if a source has changed, and refused if it is of a newer format or damaged", async () => {
    expect((await checkedAfter("same", "source/new/model.mzn", () => SLIP)).failure).toMatch(
      /source\/new\/model.mzn is not the file/,
    );
    const refusal = (change) => checkedAfter("same", "certificate.json", edited(change));
    await expect(refusal((c) => Object.assign(c, { formatVersion: 2 }))).rejects.toThrow(/upgrade propred/);
    await expect(refusal((_, e) => Object.assign(e.inclusions.old, { nodes: [["exp", [], []]] }))).rejects.toThrow(
      /damaged at evidence/,
    );
  });
});

describe("the terms of an inclusion cannot hide a solution", () => {
  // Cell 0 is x, and cell 1 the new model's t. Instance 0 is its constraint, and 1 the declaration of t. x = 3 is lost.
  const pair = async () =>
    joined(
      { old: await loadText("var 1..3: x;"), new: await loadText("var 1..3: x; var 1..2: t; constraint t >= x;") },
      [],
    );
  const steps = [
    {
      enumerated: [
        [0, 2],
        [1, 2],
      ],
    },
  ];

  it.each([
    [
      "by leaving its declared domain",
      { nodes: [["cell", 0]], definitions: [[1, 0]], steps },
      /do not entail instance 1/,
    ],
    [
      "by defining a cell of the model itself",
      { nodes: [["const", 1]], definitions: [[0, 0]], steps },
      /not that of a private cell/,
    ],
    [
      "by a cycle",
      {
        nodes: [
          ["cell", 1],
          ["linear", [0], [1, 1]],
        ],
        definitions: [[1, 1]],
        steps,
      },
      /by the cells before it/,
    ],
    [
      "by two definitions",
      {
        nodes: [
          ["cell", 0],
          ["const", 2],
        ],
        definitions: [
          [1, 0],
          [1, 1],
        ],
        steps,
      },
      /not that of a private cell/,
    ],
    ["by an alias", { aliases: [[1, 0]], steps: [{ enumerated: [[1]] }] }, /do not entail instance 1/],
    [
      "by a lemma",
      { steps: [{ concludes: [0], nodes: [["const", 0]], lemmas: [[0]], steps: [{ enumerated: [[0, 3]] }] }] },
      /do not entail/,
    ],
  ])("%s", async (_, inclusion, failure) => {
    const both = await pair();
    expect(() => checkInclusion(both, "old", { aliases: [], nodes: [], definitions: [], ...inclusion })).toThrow(
      failure,
    );
  });
});

it("a sum cannot assume the declaration of a private cell that has a term", async () => {
  // x = -1 is lost. Instance 0 defines t, and 1 is its declaration.
  const [old, next] = [
    await loadText("var int: x;"),
    await loadText("var int: x; var 0..infinity: t; constraint t = x;"),
  ];
  const declaration = { premises: [], conclusion: [1, 1], lemmas: ["counting"], totals: [[[1, 0, -1]]] };
  const inclusion = { aliases: [], nodes: [["cell", 0]], definitions: [[1, 0]], steps: [declaration] };
  const texts = checkInclusion(joined({ old, new: next }, []), "old", inclusion).map(({ text }) => text);
  expect(await z3.check(texts, Deadline.never)).toEqual(["sat"]);
});
