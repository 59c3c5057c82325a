import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bundle, loadBundle } from "../../src/minizinc/bundle.js";
import type { Loaded } from "../../src/minizinc/load.js";
import { loadModel } from "../../src/minizinc/load.js";
import { expressionIn } from "../../src/minizinc/parser.js";
import { folderOf } from "./folder.js";

const MODEL = '% café\nint: n;\nvar 1..n: x;\nconstraint :: "été" x > 1;\nconstraint x < 3;\n';
const summary = ({ model }: Loaded): unknown => [
  model.cells,
  model.items.map(({ name }) => name),
  model.instances.map(({ expr }) => expr),
];
const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

describe("a file gives the clean file's result", () => {
  it.each<[string, (text: string) => string | Uint8Array]>([
    ["with a byte-order mark", (text) => `\ufeff${text}`],
    ["in UTF-16", (text) => utf16(`\ufeff${text}`)],
    ["in big-endian UTF-16", (text) => utf16(`\ufeff${text}`).swap16()],
    ["in UTF-16 without a mark", utf16],
    ["in Latin-1", (text) => Buffer.from(text, "latin1")],
    ["with CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["with CR", (text) => text.replaceAll("\n", "\r")],
  ])("%s", async (_, save) => {
    const folder = folderOf({
      "m.mzn": MODEL,
      "d.dzn": "n = 4;",
      "my files/M.MZN": save(MODEL),
      "my files/D.JSON": save('{"n": 4}\n'),
    });
    const clean = await loadModel({ model: `${folder}/m.mzn`, data: [`${folder}/d.dzn`] });
    expect(
      summary(await loadModel({ model: `${folder}/my files/M.MZN`, data: [`${folder}/my files/D.JSON`] })),
    ).toEqual(summary(clean));
  });
});

it("JSON data takes the declared types", async () => {
  const data = {
    E: ["A", { e: "B" }, { c: "N", e: { set: [[1, 2]] } }],
    m: [
      [1, 2],
      [3, 4],
    ],
    flat: [1, 2, 3, 4],
    s: { set: [1, [3, 5]] },
    sets: [["A"], []],
    e: { c: "N", e: 2 },
    r: { name: "x", t: [1, true] },
    undeclared: 1,
  };
  const folder = folderOf({
    "m.mzn": `enum E; array[0..1, int] of int: m; array[int, 1..2] of float: flat; set of int: s; array[int] of set of E: sets; E: e;
      record(string: name, tuple(int, bool): t, opt int: o): r;`,
    "d.json": JSON.stringify(data),
  });
  const { scope } = await loadModel({ model: `${folder}/m.mzn`, data: [`${folder}/d.json`] });
  expect(scope.show(expressionIn({ name: "", text: "(card(E), m[1, 1], flat[2, 1], s, sets, e, r)" }))).toBe(
    '(4, 3, 3.0, {1, 3..5}, [{A}, {}], N(2), (name: "x", o: <>, t: (1, true)))',
  );
});

it.each([
  ['{"n": 4,\n "m" 5}', "d.json:2:6: invalid JSON"],
  ['{\n"n": four}', "d.json:2:6: invalid JSON: invalid symbol at 'four'"],
  ['{\r"n": [4,\r,]}', "d.json:3:1: invalid JSON: value expected at ','"],
  ['{"n": 4,\n', "d.json:2:1: invalid JSON"],
  ["", "d.json:1:1: invalid JSON: value expected at the end of the input"],
  ['{\n"n": 9007199254740993}', "2^53"],
  ['{"n": 4, "n": 5}', "d.json:1:10: 'n' already has a value"],
  ["[4]", "d.json:1:1: JSON data must be one object"],
])("JSON data %j is refused", async (text, message) => {
  const folder = folderOf({ "m.mzn": MODEL, "d.json": text });
  await expect(loadModel({ model: `${folder}/m.mzn`, data: [`${folder}/d.json`] })).rejects.toThrow(message);
});

it.each([
  ["UTF-32", Buffer.from(`${[..."n = 4;"].join("\0\0\0")}\0\0\0`)],
  ["UTF-16 that is cut off", utf16("\ufeffn = 4;").subarray(0, -1)],
])("%s is refused, with the cause", async (_, data) => {
  const folder = folderOf({ "m.mzn": MODEL, "d.dzn": data });
  const loading = loadModel({ model: `${folder}/m.mzn`, data: [`${folder}/d.dzn`] });
  await expect(loading).rejects.toThrow(/d\.dzn:1:\d: .*save it as UTF-8/);
});

it("JSON data may end a list with a comma", async () => {
  const folder = folderOf({ "m.mzn": "array[1..2] of int: a; var 0..sum(a): x;", "d.json": '{"a": [3,4,]}' });
  const { model } = await loadModel({ model: `${folder}/m.mzn`, data: [`${folder}/d.json`] });
  expect(model.cells[0].domain).toEqual([0, 7]);
});

it("a missing file and a folder are refused by name", async () => {
  const folder = folderOf({});
  await expect(loadModel({ model: `${folder}/m.mzn` })).rejects.toThrow(`${folder}/m.mzn: no such file`);
  await expect(loadModel({ model: folder })).rejects.toThrow(`${folder}: this is a folder`);
});

describe("a bundle", () => {
  const FILES = {
    "a/model/m.mzn": 'include "../shared/x.mzn"; include "y.mzn"; include "alldifferent.mzn";\nconstraint x < y;',
    "a/model/alldifferent.mzn": "the standard library comes before the model's folder",
    "a/shared/x.mzn": 'include "../model/m.mzn"; int: n; var 1..n: x;\nconstraint x > 1;',
    "a/lib/y.mzn": "var 1..5: y;",
    "data/m.dzn": "n = 3;",
  };

  it.each([false, true])("loads to the same model on its own (absolute include: %s)", async (absolute) => {
    const folder = folderOf(FILES);
    if (absolute) writeFileSync(`${folder}/a/lib/y.mzn`, `include "${folder}/a/shared/x.mzn"; var 1..5: y;`);
    const loaded = await loadModel({
      model: `${folder}/a/model/m.mzn`,
      data: [`${folder}/data/m.dzn`],
      includePaths: ["/", `${folder}/a/lib`],
    });
    const copy = bundle(loaded);
    if (!absolute)
      expect(copy.files.map(({ path }) => path)).toEqual(["model/m.mzn", "m.dzn", "shared/x.mzn", "lib/y.mzn"]);
    writeFileSync(`${folder}/a/shared/x.mzn`, "the original is not read");
    const elsewhere = folderOf(Object.fromEntries(copy.files.map(({ path, bytes }) => [path, bytes])));
    expect(summary(await loadBundle(elsewhere, copy))).toEqual(summary(loaded));
  });

  it("reads nothing that it does not list", async () => {
    const folder = folderOf(FILES);
    const source = { model: "m.mzn", data: [], definitions: [], includePaths: [], files: [{ path: "m.mzn" }] };
    await expect(loadBundle(`${folder}/a/model`, source)).rejects.toThrow(
      'cannot find the included file "../shared/x.mzn"',
    );
    await expect(loadBundle(`${folder}/a/model`, { ...source, files: [{ path: "../shared/x.mzn" }] })).rejects.toThrow(
      "leads outside",
    );
  });
});
