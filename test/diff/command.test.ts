import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { check, diff, load } from "../../src/index.js";
import { Workspace } from "../support/cli.js";
import { RULES, SLIP } from "./support.js";

const BOARD = "array[1..2, 0..2] of var 0..1: z;\n";
const workspace = new Workspace({
  "rules.mzn": RULES,
  "slip.mzn": SLIP,
  "days.dzn": "days = 4;",
  "board.mzn": `${BOARD}constraint forall(i in 1..2)(sum(z[i,..]) = 1);\nconstraint forall(j in 0..2)(z[1,j] = 1 -> z[2,j] = 0 \\/ j = 2);`,
  "queens.mzn": 'array[1..2] of var 0..2: x;\nconstraint :: "apart" x[1] != x[2];',
  "floats.mzn": `${RULES}constraint x[1] * 0.5 < 3.0;`,
});

describe("propred diff", () => {
  it("exits 1, and shows the solution as a grid, its partner, and the line that rejects it", () => {
    const refused = workspace.run(["diff", "board.mzn", "queens.mzn"]);
    const [, link] = /--link "(.*)"/.exec(refused.stderr);
    const { status, stdout } = workspace.run(["diff", "board.mzn", "queens.mzn", "--link", link]);
    expect([refused.status, status]).toEqual([2, 1]);
    expect(stdout).toContain(`A lost solution
    z  0 1 2
    1  0 0 1
    2  0 0 1
  The link pairs it with
    x = [2, 2]
  The new model rejects it:
  apart (queens.mzn:2)
      x[1] != x[2], where x[1] = 2, x[2] = 2
`);
  });

  it("exits 0 for the same, and 2 for what it cannot tell or for one model", () => {
    const run = (...models) => workspace.run(["diff", "days.dzn", ...models, "--json"]);
    const [same, open, one] = [run("rules.mzn", "rules.mzn"), run("rules.mzn", "floats.mzn"), run("rules.mzn")];
    expect([same.status, open.status, one.status]).toEqual([0, 2, 2]);
    expect(JSON.parse(open.stdout).reasons[0]).toMatch(
      /^Whether a solution is lost is open: the new model's line 8 is not understood/,
    );
    expect(one.stderr).toContain("expected two models");
  });

  it("gives each model the data that it declares, and says where neither has a solution", () => {
    workspace.write("before.mzn", "int: n; int: gone; var 1..n: x; constraint x > gone;");
    workspace.write("after.mzn", "int: n; enum E; int: least; var 1..n: x; constraint x >= least + card(E);");
    workspace.write("both.dzn", "E = {A};\nn = 3; least = 6;");
    const { status, stdout } = workspace.run([
      "diff",
      "before.mzn",
      "after.mzn",
      "both.dzn",
      "-D",
      "gone=5",
      "--out",
      "own",
    ]);
    expect([status, workspace.run(["check", "own"]).status]).toEqual([0, 0]);
    expect(stdout).toContain("Solutions: same (a search finds that neither has any on this data)");
  });

  it.runIf(spawnSync("git", ["--version"]).status === 0)(
    "works as git's difftool, beside includes and other files",
    () => {
      const git = (...args) =>
        spawnSync("git", ["-c", "user.name=a", "-c", "user.email=a@b.invalid", ...args], {
          cwd: workspace.path("repository"),
          encoding: "utf8",
        });
      const commit = (most) => {
        workspace.write("repository/models/m.mzn", `include "shared.mzn";\nconstraint x < ${most};\n`);
        workspace.write("repository/notes.txt", `${most}`);
        git("add", ".");
        git("commit", "-m", "edit");
      };
      workspace.write("repository/models/shared.mzn", "int: n; var 1..n: x;");
      git("init");
      for (const most of [3, 4]) commit(most);
      const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
      const { stdout, stderr } = git(
        "difftool",
        "-y",
        "-x",
        `"${process.execPath}" "${main}" diff -D n=5`,
        "HEAD~1",
        "HEAD",
      );
      expect(stdout).toMatch(/Solutions: more.*\n\nA gained solution\n {4}x = 3\n/s);
      expect(stderr).toContain("notes.txt: note: skipped");
    },
  );
});

it("the library gives the command's JSON, and a folder that check accepts", async () => {
  const [old, next] = await Promise.all(
    ["rules", "slip"].map((name) => load({ model: workspace.path(`${name}.mzn`), definitions: ["days=2"] })),
  );
  expect(await diff(old, next, { out: workspace.path("out") })).toMatchObject({
    solutions: "more",
    gained: { solution: { "x[1]": 3, "x[2]": 2 }, rejectedBy: ["night-rest"] },
  });
  expect(await check(workspace.path("out"))).toMatchObject({ accepted: true, comparison: { solutions: "more" } });
});

it("compare shows the solution where it finds a difference", () => {
  const { status, stdout } = workspace.run(["compare", "rules.mzn", "-D", "days=2", "--with", "slip.mzn"]);
  expect(status).toBe(1);
  expect(stdout).toContain(
    "A gained solution\n    x = [Night, Eve]\n  The old model rejects it:\n  night-rest (rules.mzn:5)",
  );
});
