import { expect, it } from "vitest";
import { dataSetsOf } from "../../src/minizinc/data-sets.js";

function setsOf(files) {
  const texts = { "m.mzn": "int: n; int: k; solve satisfy;", ...files };
  const contents = new Map(Object.entries(texts).map(([name, text]) => [name, Buffer.from(text)]));
  return dataSetsOf({ model: "m.mzn", data: Object.keys(files), contents }).map(({ input }) => input.data);
}

it("files that give the same parameter are alternatives", () => {
  expect(setsOf({ "a.json": '{"n": 3}', "b.dzn": "n = 4;", "c.dzn": "k = 1;" })).toEqual([
    ["c.dzn", "a.json"],
    ["c.dzn", "b.dzn"],
  ]);
});

it("a key that the model does not declare makes no alternative", () => {
  expect(setsOf({ "a.json": '{"n": 3, "note": "x"}', "b.json": '{"k": 4, "note": "y"}' })).toEqual([
    ["a.json", "b.json"],
  ]);
});
