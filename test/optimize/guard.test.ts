import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { folderWith, GECODES, namesOf, optimizeFiles, optimizeText, solve } from "./support.js";

/** Whether the item `gone` posts anything on this data. */
async function posts(text: string, data: string): Promise<boolean> {
  const { model } = await loadText(text, [data]);
  return model.items.some(({ name, instances }) => name === "gone" && instances.length > 0);
}

const XY = "var 1..9: x; var 1..9: y;";

describe("a guard gives other data the original constraint", () => {
  it.each<[string, string, string, string]>([
    ["its own parameter", `${XY} int: k; constraint x + 3 < y; constraint :: "gone" x + k < y;`, "k = 1;", "k = 5;"],
    ["its support's", `${XY} int: k; constraint x + k < y; constraint :: "gone" x + 1 < y;`, "k = 3;", "k = 0;"],
    ["a declared domain", 'int: k; var 1..k: x; var 3..9: y; constraint :: "gone" x + y < 14;', "k = 3;", "k = 8;"],
    [
      "a function's",
      `${XY} int: k; function int: gap() = k; predicate apart(var int: a, var int: b) = a + gap() < b;
       constraint apart(x, y); constraint :: "gone" x + 1 < y;`,
      "k = 3;",
      "k = 0;",
    ],
    [
      "a variable's definition",
      `${XY} int: k; var 1..20: z = x + k; constraint z < y; constraint :: "gone" x + 1 < y;`,
      "k = 3;",
      "k = 0;",
    ],
    [
      "a type synonym's",
      'int: k; type Small = var 1..k; Small: x; var 3..9: y; constraint :: "gone" x + y < 14;',
      "k = 3;",
      "k = 8;",
    ],
    [
      "an index set",
      `${XY} set of int: I; array[I] of int: a; constraint x + 3 < y; constraint :: "gone" x + a[1] < y;`,
      "I = 1..2; a = [1, 5];",
      "I = 0..1; a = array1d(0..1, [1, 5]);",
    ],
    [
      "the order of an enum",
      'enum E; var E: x; constraint x < B; constraint :: "gone" x < C;',
      "E = {A, B, C, D};",
      "E = {A, C, B, D};",
    ],
    [
      "the size of an enum",
      'enum E; var E: x; var 1..3: y; constraint :: "gone" x + y < 7;',
      "E = {A, B, C};",
      "E = {P, Q, R, S};",
    ],
    [
      "a record",
      `${XY} record(int: k, bool: b): r; constraint x + r.k < y; constraint :: "gone" x + 1 < y;`,
      "r = (k: 3, b: true);",
      "r = (k: 0, b: true);",
    ],
  ])("when it differs in %s", async (_, model, data, other) => {
    const { text, account } = await optimizeText(`${model} solve satisfy;`, data);
    expect(namesOf(account.removed)).toEqual(["gone"]);
    expect(await posts(text, data)).toBe(false);
    expect(await posts(text, other)).toBe(true);
  });

  it("but names nothing that the model's own text fixes", async () => {
    const model = `${XY} enum E = {A, B}; int: k = 1 + card(E); constraint x + k < y; constraint :: "gone" x + A < y;`;
    const { account, text } = await optimizeText(`int: gap = 1; ${model.replace("k = 1", "k = gap")}`);
    expect(account.removed).toMatchObject([{ name: "gone", guarded: false }]);
    expect(text).toContain("with this file's gap");
  });
});

describe("a removal", () => {
  it("ignores parameters that its proof cannot depend on", async () => {
    const model = `${XY} int: k; int: j; constraint x + k < y; constraint :: "gone" x + 1 < y; constraint x + y != j;`;
    const { text } = await optimizeText(model, "k = 3; j = 9;");
    expect(await posts(text, "k = 3; j = 8;")).toBe(false);
  });

  it("has no guard on request", async () => {
    const model = `${XY} int: k; constraint x + k < y; constraint :: "gone" x + 1 < y;`;
    const { text, account } = await optimizeText(model, "k = 3;", { guards: false });
    expect(account.removed).toMatchObject([{ name: "gone", guarded: false }]);
    expect(await posts(text, "k = 0;")).toBe(false);
  });

  it("is refused where the data defines a variable, which no guard can compare", async () => {
    const folder = folderWith({
      "m.mzn": `${XY} var 1..9: z; constraint z < y; constraint :: "gone" x < y;`,
      "d.dzn": "z = x;",
    });
    const { account } = await optimizeFiles({ model: join(folder, "m.mzn"), data: [join(folder, "d.dzn")] });
    expect(account.removed).toEqual([]);
    expect(account.kept).toContainEqual(
      expect.objectContaining({ name: "gone", reason: expect.stringMatching(/d\.dzn/) }),
    );
  });

  it("leaves an assertion alone", async () => {
    const model = `${XY} int: k; constraint assert(k > 0, "k is positive");`;
    expect((await optimizeText(model, "k = 1;", { guards: false })).text).toBe(model);
  });
});

describe("a removal that is proved for all sizes", () => {
  const chain = (gap: string): string => `
    int: n; array[1..n] of var 1..9 * n: x;
    constraint forall(i in 2..n)(x[i-1] + ${gap} < x[i]);
    constraint :: "gone" forall(i in 2..n)(x[i-1] < x[i]);`;

  it("needs no guard", async () => {
    const { text, account } = await optimizeText(chain("1"), "n = 3;");
    expect(account.removed).toMatchObject([
      { name: "gone", parameters: [], range: expect.stringContaining("for all") },
    ]);
    expect(await posts(text, "n = 7;")).toBe(false);
  });

  it("is guarded by its range", async () => {
    const { text } = await optimizeText(`int: k; ${chain("k")}`, "n = 3; k = 2;");
    expect(await posts(text, "n = 7; k = 5;")).toBe(false);
    expect(await posts(text, "n = 7; k = -1;")).toBe(true);
  });

  it("keeps the assertion within it for other data", async () => {
    const model = chain("1").replace("(x[i-1] < x[i])", '(assert(n < 5, "too long", x[i-1] < x[i]))');
    const { text, account } = await optimizeText(model, "n = 3;");
    expect(namesOf(account.removed)).toEqual(["gone"]);
    await expect(posts(text, "n = 7;")).rejects.toThrow(/too long/);
  });
});

describe.each(GECODES)("on %s, a guard over every kind of parameter", (_, minizinc) => {
  const model = `
    enum E; enum F = K(E) ++ {Last}; E: e; array[E] of E: next; set of E: some; array[int] of set of int: groups;
    array[int, int] of float: f; string: s; bool: b; opt int: o; array[int] of opt int: os; array[int] of int: none;
    int: 'odd name';
    var 1..9: x; var 1..9: y;
    constraint x + 3 < y;
    constraint :: "gone" x + 'odd name' + 0 * (e + next[e] + card(some) + card(groups[1]) + floor(f[1,0]) + K(e) + Last
      + string_length(s) + b + occurs(o) + length(os) + length(none)) < y;
    solve satisfy;`;
  const same = {
    E: "{A, B, C}",
    e: "B",
    next: "[B, C, A]",
    some: "{A, C}",
    groups: "[{-1, 3, 4, 5, 6, 7, 8, 9}, {}, 2..2]",
    f: "array2d(1..1, 0..2, [1.0, 2.5e-7, -1e21])",
    s: String.raw`"a\"\\b\n"`,
    b: "true",
    o: "<>",
    os: "[1, <>]",
    none: "[]",
    "'odd name'": "-1",
  };
  const dzn = (values: object): string =>
    Object.entries(values)
      .map(([name, value]) => `${name} = ${value};`)
      .join("\n");

  it("holds on the same data, and compiles and fails on data of other shapes", async () => {
    const { text, account } = await optimizeText(model, dzn(same));
    expect(account.removed[0].parameters).toEqual(expect.arrayContaining([...Object.keys(same).slice(0, -1)]));
    // Made false, the guarded constraint shows whether it is posted.
    const telling = text.replace(") < y endif", ") < y /\\ false endif");
    expect((await solve(minizinc, telling, dzn(same))).solutions.size).toBe(15);
    const other = { E: "{P, Q}", e: "Q", next: "[Q, P]", some: "{}", groups: "[{}]", o: "2", os: "[3]", none: "[1]" };
    expect((await solve(minizinc, telling, dzn({ ...same, ...other }))).solutions.size).toBe(0);
  });
});
