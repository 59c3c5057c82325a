import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { cases } from "../support/thorough.js";

const folder = mkdtempSync(join(tmpdir(), "propred-solve-"));
afterAll(() => rmSync(folder, { recursive: true }));

const example = (name: string): string => readFileSync(`examples/${name}`, "utf8");
const propred = (...args: string[]): { status: number | null; stdout: string; stderr: string } =>
  spawnSync(process.execPath, ["dist/cli/main.js", ...args], { encoding: "utf8" });

function saved(text: string): string {
  writeFileSync(join(folder, "model.mzn"), text);
  return join(folder, "model.mzn");
}

describe("Table 1 at n = 12", () => {
  const plain = example("all-interval.mzn");
  const pr = example("all-interval-alldifferent.mzn");
  /** The X viewpoint alone: the Y variables are fixed, and what mentions them is left out. */
  const single = (text: string): string => text.replace(/of var 0\.\.n-\d: ([yv]);/g, "of var 0..0: $1;");
  const Y_SIDE = "IY1,IY2,IY3,xy,uv";

  it.each(
    cases(
      [4, 5, 8],
      [
        ["M_X", "x", 878_953, single(plain), [Y_SIDE]],
        ["pr", "x", 38_758, single(pr), [Y_SIDE]],
        ["opt", "x", 39_186, plain, ["IX1,IY1,IY2"]],
        ["full", "x", 39_186, plain, []],
        ["opt", "y", 16_282, plain, ["IX1,IY1,IY2"]],
        ["full", "y", 16_282, plain, []],
        ["opt", "x,y", 39_140, plain, ["IX1,IY1,IY2"]],
        ["pr opt", "x", 38_417, pr, ["IY1,IY2"]],
        ["pr opt", "y", 12_344, pr, ["IY1,IY2"]],
        ["pr full", "y", 12_344, pr, []],
        ["pr opt", "x,y", 38_403, pr, ["IY1,IY2"]],
      ],
    ),
  )("%s on %s has 1,328 solutions and %i failures", (_, search, failures, text, without) => {
    const removal = without.flatMap((names) => ["--without", names]);
    const { stdout } = propred("solve", saved(text), "-D", "n=12", "--all", "--search", search, ...removal, "--json");
    expect(JSON.parse(stdout)).toMatchObject({ solutions: 1328, failures, objective: null, complete: true });
  });
});

describe("propred solve", () => {
  it("prints a solution in the model's names, and the figures", () => {
    const text =
      "enum C = {red, green}; var C: c; array[1..2] of var bool: p; var set of C: s; constraint c in s /\\ p[2]; solve maximize c;";
    const { status, stdout } = propred("solve", saved(text));
    expect(status).toBe(0);
    expect(stdout).toContain("c = green\np = [false, true]\ns = {green}\n\nOptimal, with objective 2.\n");
    expect(stdout).toMatch(/^failures +\d+$/m);
  });

  it.each([
    [["--search", "w"], /no variable or array is named "w"; the model has x, z/],
    [["--without", "QZ1,QZ9"], /no constraint is named "QZ9"/],
  ])("exits 2 on an unknown name in %j", (args, message) => {
    const { status, stderr } = propred("solve", "examples/queens.mzn", "-D", "n=4", ...args);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe("propred validate", () => {
  it("validates the removal plan when no removal is named", () => {
    const { status, stdout } = propred("validate", "examples/all-interval.mzn", "-D", "n=4", "--json");
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ agree: true, removed: ["IX1", "IY1", "IY2"], exhaustive: true });
  });

  it("exits 1 with a witness where propagation is lost", () => {
    const { status, stdout } = propred("validate", "examples/queens.mzn", "-D", "n=8", "--without", "QZ2");
    expect(status).toBe(1);
    expect(stdout).toMatch(/Removing QZ2 loses propagation\.\s+Witness\. Assume/);
  });

  it("claims no difference beside an item that is not understood", () => {
    const text = 'var 1..3: a; var 0.0..1.0: f; constraint :: "low" a < 3;\nconstraint f * a > 0.5; solve satisfy;';
    const { status, stderr } = propred("validate", saved(text), "--without", "low");
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/model\.mzn:\d+:\d+: cannot validate: low prunes more/),
    ]);
  });
});
