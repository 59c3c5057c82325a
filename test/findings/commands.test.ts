/** Findings through the commands: what `check` says of them, the formats, and several sets of data. */
import { cpSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { z3 } from "../prover/support.js";
import { Workspace } from "../support/cli.js";

const workspace = new Workspace({
  "m.mzn": `int: n; int: cap;\narray[1..n] of var 0..3: x;\nvar 0..1: idle;
constraint :: "total" sum(x) >= 5;\nconstraint :: "cap" forall(i in 1..n)(x[i] <= cap);\nconstraint :: "loose" x[1] + x[2] <= n + 4;\n`,
  "a.dzn": "n = 3; cap = 3;",
  "b.dzn": "n = 4; cap = 2;",
  "none.dzn": "n = 3; cap = 1;",
  "p.mzp": JSON.stringify({ projectFiles: ["m.mzn", "a.dzn", "b.dzn", "notes.txt"], openFiles: ["a.dzn"], openTab: 0 }),
  "two.mzp": JSON.stringify({ projectFiles: ["m.mzn", "other.mzn"] }),
});

describe("check", () => {
  function forged(name, forge) {
    const folder = workspace.path(`forged-${Math.random()}`);
    cpSync(`test/fixtures/format-2/${name}`, folder, { recursive: true });
    const certificate = JSON.parse(readFileSync(`${folder}/certificate.json`, "utf8"));
    forge(certificate);
    workspace.write(`${folder.slice(workspace.root.length)}/certificate.json`, JSON.stringify(certificate));
    return checkFolder(folder, { z3 });
  }
  const unproved = (certificate) => {
    certificate.logic.findings[0].proved = false;
    certificate.findings[0].message = certificate.findings[0].message.replace(
      " No del",
      " A search shows that, and Z3 did not confirm it in time. No del",
    );
  };

  test("asks Z3 about a clash that was stored without a proof", async () => {
    const checked = await forged("no-solution", unproved);
    expect(checked.accepted && checked.unverified.map(({ field }) => field)).not.toContain("satisfiable");
    const wrong = await forged("no-solution", (certificate) => {
      unproved(certificate);
      certificate.logic.findings[0].clash.premises = [0, 0, 2, 2, 4, 4];
      certificate.findings[0].instances.splice(1, 1);
    });
    expect(wrong.failure).toMatch(/says that the model has no solution, and Z3 finds one/);
  });

  test.each(["findings", "index-typo"])("misses the first finding of %s", async (name) => {
    const { failure } = await forged(name, ({ findings, logic }) => [findings.shift(), logic.findings.shift()]);
    expect(failure).toMatch(/a finding is missing/);
  });

  test("refuses a solution that the wrappers remove", async () => {
    const { failure } = await checkFolder("test/fixtures/wrong-claims/wrappers-clash", { z3 });
    expect(failure).toMatch(/with its wrapped constraints it has none/);
  });

  test("says in its first line what it has not verified", () => {
    const { stdout, status } = workspace.run(["check", `${process.cwd()}/test/fixtures/format-2/symmetry-clash`]);
    expect([stdout.split("\n")[0], status]).toEqual([
      expect.stringMatching(/accepted in part; not verified: whether/),
      0,
    ]);
  });
});

test("gnu tells a clash once, and then its members", () => {
  const { stdout, status } = workspace.run(["prove", "m.mzn", "none.dzn", "--format", "gnu", "--deny-findings"]);
  expect(stdout.match(/has no solution/g)).toHaveLength(1);
  expect(stdout).toMatch(
    /^m\.mzn:4:1: warning: .*It has a solution without total, or without cap\. \[unsatisfiable\]$/m,
  );
  expect(stdout).toMatch(/^m\.mzn:5:\d+: note: cap: x\[2\] <= cap \[unsatisfiable\]$/m);
  expect(stdout).toMatch(/^m\.mzn:3:1: note: idle is in no constraint\. \[unconstrained\]$/m);
  expect(status).toBe(1);
});

test("SARIF has help for each rule, and plain paths", () => {
  const [{ tool, results }] = JSON.parse(
    workspace.run(["prove", "./m.mzn", "none.dzn", "--format", "sarif"]).stdout,
  ).runs;
  expect(tool.driver.rules.filter(({ fullDescription, help }) => !fullDescription?.text || !help?.text)).toEqual([]);
  expect(results.map(({ ruleId, level }) => [ruleId, level])).toEqual([
    ["unsatisfiable", "error"],
    ["unconstrained", "note"],
  ]);
  expect(results[0].relatedLocations[0].physicalLocation.artifactLocation.uri).toBe("m.mzn");
});

describe("several sets of data", () => {
  test("have one plan, which is safe on all, and a note changes no exit code", () => {
    const { stdout, status } = workspace.run(["prove", "p.mzp", "--json", "--deny-findings", "--out", "both"]);
    expect(JSON.parse(stdout)).toMatchObject({
      runs: [
        { data: ["a.dzn"], plan: ["cap", "loose"] },
        { data: ["b.dzn"], plan: ["loose"] },
      ],
      plan: ["loose"],
    });
    expect([status, workspace.run(["check", "both/b"]).status]).toEqual([0, 0]);
  });

  test("have one table, and no deletion beside a set without a solution", () => {
    const { stdout, status } = workspace.run(["prove", "m.mzn", "a.dzn", "none.dzn", "--deny-findings"]);
    expect(stdout).toMatch(/none\.dzn: The model has no solution.*cap +can go +in the clash.*Nothing was shown/s);
    expect(status).toBe(1);
  });

  test("are all covered by what optimize writes", () => {
    const account = JSON.parse(
      workspace.run(["optimize", "m.mzn", "a.dzn", "b.dzn", "-o", "out.mzn", "--json"]).stdout,
    );
    expect(account).toMatchObject({
      removed: [{ name: "loose" }],
      kept: [{ name: "cap", reason: expect.stringContaining("b.dzn") }],
    });
    const { constraints } = JSON.parse(workspace.run(["prove", "out.mzn", "b.dzn", "--json"]).stdout);
    expect(constraints.map(({ instances }) => instances.total).filter((total) => total > 0)).toEqual([1, 4]);
  });

  test("a project with two models asks for one", () => {
    expect(workspace.run(["prove", "two.mzp"]).stderr).toMatch(/two\.mzp: the project has several models/);
  });
});
