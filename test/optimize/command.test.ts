import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { folderWith } from "./support.js";

describe("propred optimize", () => {
  const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
  const model = `var 1..4: x; var 1..4: y; constraint x < y; constraint :: "gone" x <= y; solve satisfy;`;
  const cwd = folderWith({ "m.mzn": model });
  const propred = (...args: string[]): { status: number | null; stdout: string; stderr: string } =>
    spawnSync(process.execPath, [main, ...args], { cwd, encoding: "utf8" });

  it("optimize writes the model and accounts for it", () => {
    const { status, stdout } = propred("optimize", "m.mzn", "-o", "out.mzn", "--json");
    expect([status, JSON.parse(stdout).removed]).toMatchObject([0, [{ name: "gone", line: 1 }]]);
    expect(readFileSync(join(cwd, "out.mzn"), "utf8")).not.toContain("x <= y");
  });

  it("optimize exits 2 and leaves the input whole when told to overwrite it", () => {
    expect(propred("optimize", "m.mzn", "-o", "./m.mzn")).toMatchObject({ status: 2, stdout: "" });
    expect(readFileSync(join(cwd, "m.mzn"), "utf8")).toBe(model);
  });
});
