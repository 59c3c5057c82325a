/** MiniZinc's habits, and the output for other tools. */

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { Workspace } from "../support/cli.js";
import { thorough } from "../support/thorough.js";

const MODEL =
  'int: n;\nvar 1..n: a; var 1..n: b;\nconstraint :: "lt" a < b;\n/* é😀 */ constraint a != b;\nconstraint redundant_constraint(a = 1);\n';
const workspace = new Workspace({
  "m.mzn": MODEL,
  "more.mzn": "constraint b < 3;",
  "model.txt": MODEL,
  "data.txt": "n = 4;",
  "d.dzn": "n = 3;",
  "m.mzc.mzn": "this is no model",
  "set up/p.mpc":
    '{ "solver": "org.gecode.gecode@6.3.0", "data": ["five.dzn"], "all-solutions": true, "free-search": true }',
  "set up/five.dzn": "n = 5;",
  "bad.mpc": '{\n "time-limit": }',
  "two.mzn": 'include "part.mzn"; var 1..3: a; var 1..3: b; constraint a < b;',
  "part.mzn": "\nconstraint a != b;",
  "claim.proof": "hand-proof 1\nclaim line 4 is implied by lt\nclaim lt is implied\n",
});

test.each([
  [["-m", "model.txt", "-d", "data.txt", "-a"], 3],
  [["m.mzn", "more.mzn", "d.dzn", "-a"], 1],
  [["m.mzn", "--cmdline-json-data", '{"n": 6}', "-a", "--time-limit", "60000"], 5],
  [["m.mzn", "set up/p.mpc"], 4, /ignored: free-search/],
  [["m.mzn", "m.mzc.mzn", "d.dzn", "-a"], 2, /solution checker/],
])("solve takes %j as MiniZinc does", (args, solutions, note = /^/) => {
  const { stdout, stderr } = workspace.run(["solve", ...args, "--json"]);
  expect([JSON.parse(stdout).solutions, stderr]).toEqual([solutions, expect.stringMatching(note)]);
});

test("a broken configuration file is an error at its place", () => {
  expect(workspace.run(["solve", "m.mzn", "bad.mpc"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^bad\.mpc:2:/),
  });
});

test("a model on standard input gets a proof folder that checks", async () => {
  const child = workspace.start(["prove", "-", "d.dzn", "--deny-findings"]);
  child.stdin.end(MODEL);
  expect(await once(child, "exit")).toEqual([1, null]);
  expect(workspace.run(["check", "proofs/stdin-d"]).status).toBe(0);
});

test.runIf(thorough)(
  "--format gnu names the file of an included item, and optimize reuses the folder until a file changes",
  () => {
    expect(workspace.run(["prove", "two.mzn", "--format", "gnu"]).stdout).toMatch(
      /^part\.mzn:2:1: warning: line 2 can be deleted.*\[redundant\]\n$/,
    );
    const optimized = () => workspace.run(["optimize", "two.mzn", "-o", "out.mzn", "--jobs", "2"]);
    expect(optimized()).toMatchObject({
      stderr: expect.stringContaining("Reusing"),
      stdout: expect.stringContaining("Removed"),
    });
    workspace.write("part.mzn", "\nconstraint a + 1 != b;");
    expect(optimized()).toMatchObject({
      stderr: expect.not.stringContaining("Reusing"),
      stdout: expect.stringContaining("Nothing was removed"),
    });
  },
);

test("--deny-unknown fails where --deny-redundant only warns", () => {
  const run = (flag) => workspace.run(["prove", "m.mzn", "d.dzn", "--time-limit", "1", "--out", "late", flag]);
  expect(run("--deny-redundant")).toMatchObject({ status: 0, stderr: expect.stringContaining("--deny-unknown") });
  expect(run("--deny-unknown").status).toBe(1);
});

test("crosscheck takes a claim of logical redundancy", () => {
  const { claims } = JSON.parse(
    workspace.run(["crosscheck", "m.mzn", "d.dzn", "--proof", "claim.proof", "--json"]).stdout,
  );
  expect(claims.map(({ status }) => status)).toEqual(["valid", "refuted"]);
  const { a, b } = claims[1].steps[0].countermodel;
  expect(a).toBeGreaterThan(b);
});

test("--watch survives a mistake, and sees a model, an include that appears later, and a configuration", async () => {
  workspace.write("w.mzn", "var 1..3: a; constraint a < ;");
  workspace.write("w.mpc", '{ "cmdline-data": "k = 9" }');
  const child = workspace.start(["prove", "w.mzn", "w.mpc", "--watch"]);
  let said = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => {
      said += chunk;
    });
  const says = async (text) => {
    await vi.waitFor(
      () => expect([said.includes(text), said.includes("Watching")], said).toEqual([true, true]),
      60_000,
    );
    said = "";
  };
  try {
    await says("syntax error");
    workspace.write("w.mzn", 'include "later.mzn"; var 1..3: a; constraint a < k;');
    await says("cannot find the included file");
    workspace.write("later.mzn", "int: k;");
    await says("Always true");
    workspace.write("w.mpc", '{ "cmdline-data": "k = 1" }');
    await says("no solution");
  } finally {
    child.kill();
  }
});

test("the IDE gets no link to a path that it would not find", () => {
  workspace.write("R&D/m.mzn", 'var 1..3: a; constraint :: "loose" a < 9;');
  const { html } = JSON.parse(workspace.run(["prove", "R&D/m.mzn", "--output-html"]).stdout).output;
  expect([html.includes("loose"), html.includes("highlight:")]).toEqual([true, false]);
});

test.runIf(process.env.PROPRED_EXTERNAL)("once registered, the minizinc driver runs it, and the IDE gets links", () => {
  const env = { ...process.env, HOME: workspace.path("my home's") };
  expect(workspace.run(["register"], env).status).toBe(0);
  const driver = (...flags) =>
    execFileSync("minizinc", ["--solver", "propred", "m.mzn", ...flags], {
      cwd: workspace.root,
      env,
      encoding: "utf8",
    });
  expect(driver("-D", "n=3", "--profile", "gecode")).toContain("the propagators of gecode");
  const { html } = JSON.parse(driver("d.dzn", "--output-html", "--json-stream")).output;
  expect(html).toContain(`href="highlight://?${realpathSync(workspace.path("m.mzn"))}|5|1|5|39"`);
  for (const flags of [
    ["-d", "d.dzn"],
    ["--cmdline-data", "n=3"],
    ["--cmdline-json-data", '{"n": 3}'],
  ])
    expect(driver(...flags)).toContain("Evidence:");
});
