import { describe, expect, it } from "vitest";
import { textOf } from "../../src/minizinc/ast.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import { warningsOf } from "../../src/minizinc/warnings.js";
import { solve } from "../../src/solver/solve.js";
import { folderOf } from "./folder.js";

const HEAD = "array[1..3] of var 1..3: x; array[1..3] of var bool: b; array[1..3] of int: a = [1, 0, 2];\n";
const termsOf = async (text) =>
  (await loadText(HEAD + text)).model.undefinedTerms.map(({ span, falsifies }) => [textOf(span), falsifies]);

describe("a fixed index out of range or a fixed divisor of 0", () => {
  it("is kept with its place, item, instance and cause", async () => {
    const { model } = await loadText(`${HEAD}constraint x[1] > 1;\nconstraint forall(i in 1..3)(x[i] <= x[i + 1]);`);
    expect(model.undefinedTerms).toMatchObject([{ item: 1, instance: 3, bindings: [["i", "3"]], falsifies: true }]);
    expect(warningsOf({ model, files: [] })).toEqual([
      'model.mzn:3:38: warning: the index 4 is outside 1..3 for i = 3, so the constraint "line 3" is false, and the model has no solution',
    ]);
  });

  it.each([
    ["constraint b[0];", "b[0]", true],
    ["constraint forall(i in 1..3)(x[i] div a[i] > 0);", "x[i] div a[i]", true],
    ["constraint x[1] = 5 mod a[2];", "5 mod a[2]", true],
    ["constraint alldifferent([x[i] | i in 1..9]);", "x[i]", true],
    ["constraint alldifferent(x[2..4]);", "x[2..4]", true],
    ["constraint element(4, x, 2);", "element(4, x, 2)", true],
    ["constraint let { var int: t = x[4] } in t > 1;", "x[4]", true],
    ["predicate p(int: i) = x[i] > 1; constraint p(1) /\\ p(7);", "x[i]", true],
    ["constraint forall(i in 0..4)(i = 0 /\\ b[1] \\/ x[i] > 1);", "x[i]", true],
    ["constraint b[1] \\/ x[4] = 1;", "x[4]", false],
    ["constraint not (x[4] = 1);", "x[4]", false],
    ["constraint b[1] <-> x[4] = 1;", "x[4]", false],
    ["constraint x[1] = if b[1] then x[4] else 1 endif;", "x[4]", false],
    ["constraint forall(i in 1..4 where a[i] > 0)(x[i] > 1);", "a[i]", false],
    ["bool: p = a[4] > 0;", "a[4]", false],
    ["var bool: p = x[4] > 0;", "x[4]", false],
  ])("is found in %s", async (text, term, falsifies) => {
    expect(await termsOf(text)).toEqual([[term, falsifies]]);
  });

  it.each([
    "constraint forall(i in 1..3)(i < 3 -> x[i] <= x[i + 1]);",
    "constraint forall(i in 1..3)(x[i] <= x[i + 1] \\/ i = 3);",
    "constraint forall(i in 1..3)(x[i] <= (x[i + 1] default 3));",
    "constraint b[1] \\/ (x[4] = 1) :: maybe_partial;",
    "constraint x[x[1] + 1] div (x[2] - 1) = 1;",
  ])("is not seen in %s", async (text) => {
    expect(await termsOf(text)).toEqual([]);
  });
});

describe.each([
  ["mzn_ignore_symmetry_breaking_constraints", "symmetry_breaking_constraint"],
  ["mzn_ignore_redundant_constraints", "redundant_constraint"],
  ["mzn_ignore_redundant_constraints", "implied_constraint"],
])("%s drops %s", (flag, wrapper) => {
  const text = `var 1..3: x; var 1..3: y; constraint x != y; constraint :: "extra" ${wrapper}(x < y);`;
  it.each([
    ["the model", { model: "set.mzn" }, 6],
    ["data", { data: ["d.dzn"] }, 6],
    ["JSON data", { data: ["d.json"] }, 6],
    ["a definition", { definitions: [`${flag}=true`] }, 6],
    ["a definition, as false", { definitions: [`${flag}=false`] }, 3],
  ])("when set in %s", async (_, { model: file = "m.mzn", data = [], definitions }, solutions) => {
    const set = `${flag} = true;`;
    const folder = folderOf({ "m.mzn": text, "set.mzn": set + text, "d.dzn": set, "d.json": `{"${flag}": true}` });
    const inside = (name) => `${folder}/${name}`;
    const { model } = await loadModel({ model: inside(file), data: data.map(inside), definitions });
    expect(solve(model, { all: true }).solutions).toBe(solutions);
    expect(model.items[1].ignoredBy).toBe(solutions === 6 ? flag : undefined);
  });
});

it("a solution has the fixed parts of declarations", async () => {
  const { model } = await loadText(`enum E = {A, B};
    array[1..2, E] of var 1..2: m = array2d(1..2, E, [_, 2, 1, _]); array[1..2] of var E: e = [B, _];
    var 1..3: k = 2; array[1..2] of var set of 1..2: s = [{1, 2}, _]; array[1..2] of var opt 1..1: o = [<>, 1];
    array[1..2] of var int: alias = [m[1, A], m[2, B]]; int: n = 1;
    constraint sum(alias) = 2 /\\ e[2] = A /\\ s[2] = {};`);
  expect(Object.entries(solve(model).solution).join(" ")).toBe(
    "m[1,A],1 m[1,B],2 m[2,A],1 m[2,B],1 e[1],2 e[2],1 k,2 s[1],1,2 s[2], o[1], o[2],1",
  );
  expect(model.mixed.get("e")[0].shown).toBe("B");
});
