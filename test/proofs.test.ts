import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { EXAMPLES } from "../scripts/examples.mjs";
import { cases, thorough } from "./support/thorough.js";

const scratch = mkdtempSync(join(tmpdir(), "propred-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );

async function proved(input, jobs) {
  const out = mkdtempSync(join(scratch, "out-"));
  await promisify(execFile)(process.execPath, ["dist/cli/main.js", "prove", ...input, "--out", out, "--jobs", jobs]);
  return contents(out);
}

test.each(cases([0, 2, 4, 6], Object.entries(EXAMPLES)))(
  "proofs/%s is what prove writes, byte for byte",
  async (name, input) => {
    expect(await proved(input, "1")).toEqual(contents(join("proofs", name)));
  },
);

test.runIf(thorough)("the number of jobs changes no byte", async () => {
  const input = ["examples/queens.mzn", "-D", "n=9"];
  expect(await proved(input, "3")).toEqual(await proved(input, "1"));
});
