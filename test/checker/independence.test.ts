import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, it } from "vitest";

/** The folders of src/ that these files import from, directly or not. */
function foldersReached(roots: string[]): Set<string> {
  const files = new Set(roots);
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/(?:from |import\(?\s*)"(\.[^"]*)\.js"/g)) {
      files.add(posix.join(posix.dirname(file), `${path}.ts`));
    }
  }
  return new Set([...files].filter((file) => file.startsWith("src/")).map((file) => file.split("/")[1]));
}

const filesOf = (folder: string): string[] => readdirSync(folder).map((name) => `${folder}/${name}`);

describe("independence", () => {
  it("the checker reaches neither the prover nor the solver, even through other modules", () => {
    const reached = [...foldersReached(filesOf("src/checker"))].sort();
    expect(reached).toEqual(["certificate", "checker", "minizinc", "model", "smt", "symbolic"]);
  });

  it("the brute-force oracle reaches nothing of the product", () => {
    expect(foldersReached(filesOf("test/oracle").filter((file) => !file.endsWith(".test.ts")))).toEqual(new Set());
  });
});
