import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { InputError } from "../../src/model/errors.js";
import { assertWritable, writeFolder } from "../../src/proof/format/write.js";

let folder: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "propred-"));
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const write = (files) => writeFolder(folder, new Map(Object.entries(files)));
const contents = () =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter((path) => path !== "propred-files.json" && fs.statSync(join(folder, path)).isFile())
      .map((path) => [path, fs.readFileSync(join(folder, path), "utf8")]),
  );

test("a second run replaces what the first wrote, stale files included, and nothing else", () => {
  write({
    "report.md": "old",
    "obligations/a.smt2": "old",
    "obligations/b.smt2": "old",
    "counterexamples/w.md": "old",
  });
  fs.writeFileSync(join(folder, "notes.txt"), "mine");
  fs.writeFileSync(join(folder, "obligations/mine.smt2"), "mine");
  write({ "report.md": "new", "obligations/a.smt2": "new" });
  expect(contents()).toEqual({
    "report.md": "new",
    "obligations/a.smt2": "new",
    "notes.txt": "mine",
    "obligations/mine.smt2": "mine",
  });
});

test("a file that propred did not write is never replaced, and the earlier folder stays whole", () => {
  write({ "certificate.json": "old" });
  fs.writeFileSync(join(folder, "report.md"), "mine");
  expect(() => write({ "certificate.json": "new", "report.md": "new" })).toThrow(
    /report\.md: propred did not write this file/,
  );
  expect(contents()).toEqual({ "certificate.json": "old", "report.md": "mine" });
});

test("a write that fails half-way leaves the earlier folder whole", () => {
  write({ "certificate.json": "old", "source/m.mzn": "old" });
  expect(() => write({ "certificate.json": "new", [`source/${"x".repeat(300)}`]: "new" })).toThrow(InputError);
  expect(contents()).toEqual({ "certificate.json": "old", "source/m.mzn": "old" });
});

test("nothing is written through a link that stands where a subfolder should", () => {
  fs.mkdirSync(join(folder, "elsewhere"));
  fs.symlinkSync("elsewhere", join(folder, "source"));
  expect(() => write({ "source/m.mzn": "new" })).toThrow(/did not write/);
  expect(fs.readdirSync(join(folder, "elsewhere"))).toEqual([]);
});

test("a folder under a file is refused before any work", () => {
  fs.writeFileSync(join(folder, "file"), "");
  expect(() => assertWritable(join(folder, "file", "out"))).toThrow(/cannot write the proof folder/);
});
