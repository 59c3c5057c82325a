/** Models on which the written file is easily wrong. */
import { afterAll, describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { Fault } from "../../src/model/errors.js";
import { Compiler } from "../../src/rewrite/optimize/compile.js";
import { embedded, optimizeText, solve } from "./support.js";

const INCREASING = "int: n; array[1..n] of var 1..n: x; constraint forall(i in 1..n-1)(x[i] < x[i+1]);";
const ALIAS = "enum C = {R,G,B}; var C: c; var 0..5: z; var 0..5: w; var int: t = c;";

it.each([
  ["no blank after a keyword", `${INCREASING} constraint(x[1] < x[3]);`, "n = 3;", 1, 1],
  ["no blank round a deleted conjunct", "var 1..3: x; var 1..3: y; constraint(x < 7)/\\x < y;", "", 1, 3],
  ["an integer alias of an enum", `${ALIAS} constraint t + z = w; constraint t + z <= w;`, "", 1, 12],
  [
    "a bound that is read",
    "var 1..5: x; var 1..5: y; var 1..5: z; constraint x <= 3; constraint x < y /\\ y < 5; constraint z <= ub(x);",
    "",
    0,
    18,
  ],
])("keeps the solutions with %s", async (_, model, data, removed, solutions) => {
  const { text, account } = await optimizeText(`${model}\nsolve satisfy;`, data);
  expect(account.removed).toHaveLength(removed);
  expect((await solve(embedded, text, data)).solutions.size).toBe(solutions);
});

describe("the compiler's check", () => {
  const compiler = new Compiler();
  afterAll(() => compiler.close());
  const accept = async (model: string, line: string, deadline = Deadline.never) =>
    compiler.accept(await loadText(model), { edits: [], appendix: [line] }, deadline);

  it("passes a sound change, and refuses a type error and one that only compiling finds", async () => {
    expect(await accept("var 1..3: x;", "constraint x > 1;")).toBe("compiled");
    await expect(accept("var 1..3: x;", "constraint y > 1;")).rejects.toThrow(Fault);
    await expect(accept("var 1..3: x;", "constraint fix(x) > 1;")).rejects.toThrow(/nothing was written/);
  });

  it("says when it cannot judge", async () => {
    expect(await accept("var 1..3: x; constraint alldifferent([x, 2]);", "")).toBe("rejected-before");
    expect(await accept("var 1..3: x;", "", Deadline.after(0))).toBe("unread");
  });
});
