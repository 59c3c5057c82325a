import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { examplePath } from "../support/cli.js";
import { cases, thorough } from "../support/thorough.js";
import { difference } from "./support.js";

/** One of the examples, with only the arrays of variables and the constraints that match. */
function part(name, arrays, constraints) {
  const items = readFileSync(examplePath(`${name}.mzn`), "utf8")
    .replace(/%.*/g, "")
    .split(";");
  const isKept = (item) => {
    const [, label] = /constraint :: "(\w+)"/.exec(item) ?? [];
    const [, array] = /of var .*: (\w+)$/.exec(item) ?? [];
    return label ? constraints.test(label) : !array || arrays.includes(array);
  };
  return items
    .filter(isKept)
    .join(";")
    .replace(/:: int_search\(.*?\)/, "");
}

const CURRICULUM = readFileSync(examplePath("curriculum-small.dzn"), "utf8");

describe("the paper's two models, linked by its channels", () => {
  it("all-interval: the same solutions, and each prunes something of its own", async () => {
    const [x, y] = [part("all-interval", "xu", /IX/), part("all-interval", "yv", /IY/)];
    const answers = await difference(x, y, { data: ["n=5"], links: ["inverse(x, y)", "inverse(u, v)"] });
    expect(answers).toMatchObject({ solutions: "same", propagation: "incomparable", private: { old: [], new: [] } });
  });

  it("queens: the same solutions, and the board prunes more, by QZ2", async () => {
    const links = ["forall(i, j in 0..n-1)(x[i] = j <-> z[i,j] = 1)"];
    const answers = await difference(part("queens", "x", /QX/), part("queens", "z", /QZ/), { data: ["n=6"], links });
    expect(answers).toMatchObject({ solutions: "same", propagation: "stronger" });
  });

  it("curriculum: BS4 lets a course share period 0 with its prerequisite, until it starts at 0", async () => {
    const [x, sets] = [part("curriculum", "xlq", /B[12X]/), part("curriculum", "Slq", /B[12S]/)];
    const options = { data: [CURRICULUM], links: ["forall(i in Course, j in Period)(x[i] = j <-> i in S[j])"] };
    const { solutions, objective, gained } = await difference(x, sets, { ...options, propagation: false });
    expect([solutions, objective, gained.rejectedBy]).toEqual(["more", "same", ["BX3"]]);
    const shares = (pair) => pair.every((course) => gained.solution["S[0]"].includes(course));
    expect(
      [
        [1, 4],
        [2, 5],
        [4, 6],
      ].some(shares),
    ).toBe(true);
    if (!thorough) return;
    const mended = sets.replace("k in 1..periods-1", "k in 0..periods-1");
    expect(await difference(x, mended, options)).toMatchObject({
      solutions: "same",
      objective: "same",
      propagation: "weaker",
    });
  });
});

describe("the paper's full against opt", () => {
  it.each(
    cases(
      [0, 1],
      [
        ["all-interval", "xuyv", /IX2|IY3|xy|uv/, "n=5"],
        ["queens", "xz", /QX|QZ2|xz/, "n=6"],
        ["curriculum", "xSlq", /^(B[12]|BX3|BS[23]|xS)$/, CURRICULUM],
      ],
    ),
  )("has the same solutions and equivalent propagation: %s", async (name, arrays, opt, data) => {
    const answers = await difference(part(name, arrays, /./), part(name, arrays, opt), { data: [data] });
    expect(answers).toMatchObject({ solutions: "same", propagation: "equivalent", added: [], changed: [] });
  });
});

describe("a link", () => {
  const [x, y] = ["x", "y"].map((name) => `array[0..2] of var 0..2: ${name};`);

  it("that is restrictive does not hide solutions (Example 18)", async () => {
    const { solutions, lost, gained } = await difference(
      `${x} constraint x[0] + x[1] < 2;`,
      `${y} constraint y[2] = 2;`,
      { links: ["inverse(x, y)"] },
    );
    expect([solutions, lost.rejectedBy, gained.rejectedBy]).toEqual(["different", ["link"], ["link"]]);
    expect(new Set(Object.values(lost.solution)).size).toBeLessThan(3);
  });

  it("may be the equation of a linear model", async () => {
    const board =
      "array[0..4, 0..4] of var 0..1: z; constraint forall(i in 0..4)(sum(z[i,..]) = 1 /\\ sum(z[..,i]) <= 1);";
    const rows = 'include "globals.mzn"; array[0..4] of var 0..4: x; constraint alldifferent(x);';
    const links = ["forall(i in 0..4)(x[i] = sum(j in 0..4)(j * z[i,j]))"];
    expect((await difference(rows, board, { links, propagation: false })).solutions).toBe("same");
  });

  it("that no pair satisfies loses every solution", async () => {
    expect((await difference(x, y, { links: ["x[0] > y[0] + 5"] })).solutions).toBe("different");
  });

  it("tells the two meanings of a name apart", async () => {
    const [old, next] = [
      "array[1..3] of var 1..3: x; constraint x[1] < x[2];",
      "array[0..2] of var 0..2: x; constraint x[0] < x[1];",
    ];
    expect((await difference(old, next)).solutions).toBe("different");
    expect((await difference(old, next, { links: ["forall(i in 1..3)(old_x[i] = new_x[i-1] + 1)"] })).solutions).toBe(
      "same",
    );
    await expect(difference(old, next, { links: ["old_x[1] = x[1]"] })).rejects.toThrow(
      "--link:1:12: 'x' means something else in each model",
    );
  });

  it("that renames lets all cancel", async () => {
    const model = (name) =>
      `include "globals.mzn"; enum E = {A, B, C}; array[E] of var E: ${name}; constraint alldifferent(${name}) /\\ ${name}[A] != B;`;
    const answers = await difference(model("p"), model("q"), { links: ["p = q"] });
    expect(answers).toMatchObject({ solutions: "same", propagation: "equivalent", obligations: 0 });
  });

  it("may use the enums and predicates of either model", async () => {
    const old = "enum E = {A, B}; var E: p; constraint p != A;";
    const next =
      "enum E = {A, B}; array[E] of var bool: is; predicate marks(var E: e, array[E] of var bool: b) = forall(k in E)(b[k] <-> e = k); constraint is[B] /\\ not is[A];";
    expect((await difference(old, next, { links: ["marks(p, is)"] })).solutions).toBe("same");
  });

  it.each([
    ["inverse(x, z)", /^--link:1:12: .*'z'/],
    ["x[0] = ", /^--link:1:/],
    ["x[0] + y[0]", /^--link:1:1: type error/],
    ["x[0] * 0.5 = y[0]", /this link is not understood/],
    ["x[0] = 1", /share no variable/],
  ])("%s is refused", async (link, message) => {
    await expect(difference(x, y, { links: [link] })).rejects.toThrow(message);
  });

  it.each([
    [y, "inverse(x, y)"],
    ["array[0..2, 0..2] of var bool: z;", "forall(i in 0..2, j in 0..2)(x[i] = j <-> z[i,j])"],
    ["array[0..2] of var set of 0..2: S;", "forall(i in 0..2, j in 0..2)(x[i] = j <-> i in S[j])"],
  ])("is suggested where nothing is shared: %s", async (next, link) => {
    await expect(difference(x, next)).rejects.toThrow(`--link "${link}"`);
    expect((await difference(x, next, { links: [link], propagation: false })).solutions).not.toBe("unknown");
  });
});
