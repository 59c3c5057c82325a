import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { assertHarmless, changedFile } from "../../src/api/output.js";
import { writeAtomically } from "../../src/host/files.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import { InputError } from "../../src/model/errors.js";
import { embedded, folderWith, namesOf, optimizeFiles, optimizeText, solve } from "./support.js";

const XY = "var 1..9: x; var 1..9: y; var 1..9: z;\n";
const NOTE = /% propred: [^\r\n]*/g;
const marked = (text: string): string => text.replace(NOTE, "%");

async function constraintsOf(model: string): Promise<string[]> {
  const loaded = await loadModel({ model });
  return namesOf(loaded.model.items).sort();
}

describe("the written text", () => {
  it("has one line of reason in an item's place, and keeps the comments inside and beside it", async () => {
    const { text } = await optimizeText(
      `${XY}constraint :: "a" x + 3 < y;\n  % before\n  constraint :: "b" x /* in */ < % side\n y; % after\nsolve satisfy;`,
    );
    expect(text).toContain("% propred: b is propagation redundant given a");
    expect(marked(text)).toBe(
      `${XY}constraint :: "a" x + 3 < y;\n  % before\n  %\n  /* in */\n  % side\n   % after\nsolve satisfy;`,
    );
  });

  it("does not comment out what shares the item's line", async () => {
    const { text } = await optimizeText(`${XY}constraint x < y; constraint :: "a" x + 3 < y;`);
    expect(namesOf((await loadText(text)).model.items)).toEqual(["a"]);
  });

  it("keeps a name with a line break within its comment", async () => {
    const { text } = await optimizeText(`${XY}constraint :: "a\\nconstraint false; %" x + 3 < y;\nconstraint x < y;`);
    expect((await loadText(text)).model.items).toHaveLength(1);
  });

  it.each([
    ["x < y /\\ y < z", " y < z"],
    ["y < z /\\ x < y", "y < z "],
    ["(y < z /\\ x < y) /\\ (x <= y /\\ x + 1 < y) /\\ z != 8", "(y < z )  /\\ z != 8"],
    ["x < y % why\n ∧ y < z", "% why\n y < z"],
  ])("drops only the redundant conjuncts of %s", async (before, after) => {
    const { text } = await optimizeText(`${XY}constraint x + 3 < y;\nconstraint ${before};`);
    expect(text.slice(text.lastIndexOf("constraint "))).toBe(`constraint ${after};`);
  });

  it("guards a conjunct in its place", async () => {
    const { text } = await optimizeText(`${XY}int: k; constraint x + k < y;\nconstraint x < y /\\ y < z;`, "k = 3;");
    expect(text).toMatch(/constraint if k .* then true else x < y endif \/\\ y < z;$/);
  });

  it("is the original where what is redundant is to be kept", async () => {
    const model = `${XY}constraint x + 3 < y; constraint :: "b" x < y`;
    const { text, account } = await optimizeText(model, "", { keep: ["b"] });
    expect(text).toBe(model);
    expect(namesOf(account.kept)).toEqual(["b"]);
  });

  const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");
  it.each<[string, (text: string) => Buffer]>([
    ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["Latin-1", (text) => Buffer.from(text, "latin1")],
    ["UTF-16LE", (text) => utf16(`\ufeff${text}`)],
    ["UTF-16BE", (text) => utf16(`\ufeff${text}`).swap16()],
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ])("is saved as the original was: %s", async (_, save) => {
    const model = `% café\n${XY}array[1..2] of int: a = [3, 1];\nconstraint x + a[1] < y;\nconstraint x < y;\n`;
    const folder = folderWith({ "m.mzn": save(model) });
    const { loaded, changes } = await optimizeFiles({ model: join(folder, "m.mzn") });
    const { text } = await optimizeText(model);
    expect(text).not.toBe(model);
    expect(Buffer.from(changedFile(loaded, changes, folder))).toEqual(save(text));
  });
});

describe("with included files", () => {
  const files = {
    "m/main.mzn": 'include "parts/a.mzn"; include "parts/b.mzn"; include "../vars.mzn";\nsolve satisfy',
    "m/parts/a.mzn": 'include "gone.mzn";\nconstraint :: "a" x + 3 < y',
    "m/parts/b.mzn": 'include "gone.mzn"; include "../main.mzn"; include "c.mzn"; % no line end',
    "m/parts/c.mzn": 'constraint :: "c" y < z;',
    "m/parts/gone.mzn": 'constraint :: "stays" z != 8;\r\nconstraint :: "gone" x < y\r\n',
    "vars.mzn": XY,
    "out/deep/.keep": "",
  };

  it.each(["m", "out/deep"])("a model written to %s has each item once, and the files are untouched", async (where) => {
    const folder = folderWith(files);
    const { loaded, changes, account } = await optimizeFiles({ model: join(folder, "m/main.mzn") });
    expect(account.removed).toMatchObject([{ name: "gone", file: join(folder, "m/parts/gone.mzn"), line: 2 }]);
    const output = join(folder, where, "fast.mzn");
    writeAtomically(output, changedFile(loaded, changes, join(folder, where)));

    expect(await constraintsOf(output)).toEqual(["a", "c", "stays"]);
    expect(fs.readFileSync(output, "utf8")).toMatch(/include "[^"]*vars.mzn"/);
    expect(fs.readFileSync(output, "utf8")).not.toContain("\r");
    for (const [name, text] of Object.entries(files)) expect(fs.readFileSync(join(folder, name), "utf8")).toBe(text);
  });

  it("the text that stands alone is valid MiniZinc", async () => {
    const { text } = await optimizeFiles({ model: join(folderWith(files), "m/main.mzn") });
    // For y = 5, 6, 7, 8 there are 1, 2, 3, 4 values of x and 3, 2, 1, 1 of z.
    expect((await solve(embedded, text)).solutions.size).toBe(14);
  });
});

describe("the output file", () => {
  const setUp = async (): Promise<{ at: (name: string) => string; check: (name: string) => () => void }> => {
    const folder = folderWith({ "m.mzn": 'include "i.mzn";', "i.mzn": "int: n;", "d.dzn": "n = 1;", "old.mzn": "old" });
    const at = (name: string): string => join(folder, name);
    fs.symlinkSync(at("m.mzn"), at("symbolic.mzn"));
    fs.linkSync(at("m.mzn"), at("hard.mzn"));
    const { files } = await loadModel({ model: at("m.mzn"), data: [at("d.dzn")] });
    return { at, check: (name) => () => assertHarmless(at(name), files) };
  };

  it.each(["m.mzn", "i.mzn", "d.dzn", "symbolic.mzn", "hard.mzn"])("may not be the input %s", async (name) => {
    expect((await setUp()).check(name)).toThrow(/would overwrite the input/);
  });

  it.each([".", "absent/out.mzn", "old.mzn/out.mzn"])("may not be %s", async (name) => {
    expect((await setUp()).check(name)).toThrow(InputError);
  });

  it("replaces an earlier one in one step, with its permissions, and leaves nothing else", async () => {
    const { at } = await setUp();
    fs.chmodSync(at("old.mzn"), 0o640);
    const [reader, before] = [fs.openSync(at("old.mzn"), "r"), fs.readdirSync(at("."))];
    writeAtomically(at("old.mzn"), Buffer.from("new"));
    expect(fs.readFileSync(reader, "utf8")).toBe("old");
    fs.closeSync(reader);
    expect(fs.readFileSync(at("old.mzn"), "utf8")).toBe("new");
    expect(fs.statSync(at("old.mzn")).mode & 0o777).toBe(0o640);
    expect(fs.readdirSync(at("."))).toEqual(before);
  });
});
