import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import { diagnose } from "../../src/minizinc/diagnose.js";
import { LimitError } from "../../src/minizinc/limits.js";
import { LoadError, loadText } from "../../src/minizinc/load.js";
import { InputError } from "../../src/model/errors.js";
import { folderOf } from "./folder.js";

const failure = (text: string, definitions?: string[]): Promise<LoadError> =>
  loadText(text, definitions).then(
    () => expect.unreachable("it loaded"),
    (error) => error,
  );

describe("a mistake is reported at its place", () => {
  it.each([
    ["var 1..3: x\nconstraint x > 1;", "2:1: syntax error: expected ';', found 'constraint'"],
    ["constraint 1 < 2 < 3;", "1:18: syntax error: '<' cannot be chained"],
    ['string: s = "open;', "1:13: syntax error: this string is not closed"],
    ["constraint “a”;", "1:12: syntax error: unexpected character U+201C"],
    ["constraint if true then true else y > 1 endif;", "1:35: unknown name 'y'"],
    ["constraint al_different([1]);", "1:12: unknown predicate or function 'al_different'"],
    ["solve :: seq_search([int_search(y, any_order, indomain)]) satisfy;", "1:33: unknown name 'y'"],
    ["\nint: n;", "2:1: the parameter 'n' has no value"],
    ["1..3: n = 4;", "1:11: in the value of 'n': 4 is outside its domain 1..3"],
    ["array[0..1] of int: a = [1, 2];", "1:25: in the value of 'a': the index sets are declared as"],
    ["int: n = [1][2];", "1:1: the value is undefined: the index 2 is outside"],
    ["int: a = b; int: b = a;", "1:22: 'a' is defined in terms of itself"],
    ["type T = T; T: t = 1;", "1:10: the type 'T' is defined in terms of itself"],
    ["int: n = 1;\nvar int: n;", "2:1: 'n' is already declared at model.mzn:1"],
    ["var 3..1: x;", "1:1: the domain of 'x' is empty"],
    ["var 1..2: x; constraint x + 1;", "1:25: type error: expected a Boolean, found var int"],
    ["var 1..2: x; int: n = x;", "1:23: in the value of 'n': type error: expected a fixed value"],
    ["var 1..2: x; constraint circuit(x);", "1:25: type error: 'circuit' cannot take (var int)"],
    ['int: n = 2; constraint assert(n > 2, "n is \\(n)");', "1:24: assertion failed: n is 2"],
    ["var 1..2: x; constraint table([x], [| 1, 2 |]);", "1:25: assertion failed: "],
    ['include "nowhere.mzn";', '1:1: cannot find the included file "nowhere.mzn"'],
  ])("%j", async (text, message) => {
    expect((await failure(text)).message).toContain(`model.mzn:${message}`);
  });

  it("in a definition", async () => {
    expect((await failure("int: n = 1;", ["n = 2"])).message).toBe("-D:1:1: 'n' already has a value at model.mzn:1");
  });
});

describe("a limit is reported at its place", () => {
  it.each([
    ["nested brackets", `constraint ${"(".repeat(200_000)}`, "levels of nesting"],
    ["nested types", `${"array[int] of ".repeat(9000)}int: a;`, "levels of nesting"],
    ["a chain of accesses", `int: n = [1]${"[1]".repeat(50_000)};`, "too deep"],
    ["an array of variables", "array[1..2000000000] of var bool: x;", "elements"],
    ["many variables", "array[1..3000, 1..3000] of var bool: x;", "variables"],
    ["a set variable", "var set of 1..2000000000: s;", "possible elements"],
    ["a generator", "constraint forall(i in 1..2000000000)(i > 0);", "elements"],
    [
      "a doubled array",
      `function array[int] of int: f(int: n) = if n = 0 then [1] else let { any: a = f(n - 1) } in a ++ a endif; any: a = f(40);`,
      "elements",
    ],
    [
      "a doubled string",
      `function string: f(int: n) = if n = 0 then "a" else let { any: a = f(n - 1) } in a ++ a endif; any: a = f(40);`,
      "elements",
    ],
    ["endless recursion", "function int: f(int: n) = f(n + 1); int: n = f(0);", "too deep|calls inside"],
    ["a large literal", "int: n = 9007199254740993;", "2\\^53"],
    ["a large product", "int: n = 3 ^ 20 * 3 ^ 20;", "2\\^53"],
  ])("%s", async (_, text, cause) => {
    const error = await failure(text);
    expect(error).toBeInstanceOf(LimitError);
    expect(error.message).toMatch(new RegExp(`^model.mzn:1:\\d+: .*(${cause})`));
  });

  it("and a long sum or conjunction is within them", async () => {
    const { model } = await loadText(
      `var 0..1: x; constraint x${" + x".repeat(20_000)} > 1${" /\\ x > 0".repeat(20_000)};`,
    );
    expect(model.instances).toHaveLength(20_001);
  });

  it("and the command has the stack for recursion up to its limit", () => {
    const folder = folderOf({ "m.mzn": "predicate p(int: n) = n = 0 \\/ p(n - 1); var 1..1: x; constraint p(990);" });
    const { status, stdout } = spawnSync(process.execPath, ["dist/cli/main.js", "solve", `${folder}/m.mzn`, "--json"]);
    expect([status, JSON.parse(`${stdout}`).solutions]).toEqual([0, 1]);
  });

  it("and a deadline ends grounding", async () => {
    await expect(loadText("constraint forall(i, j in 1..9000)(i + j > 0);", [], Deadline.after(0))).rejects.toThrow(
      Timeout,
    );
  });

  it("even within one operation", async () => {
    const slow = "set of int: s = array_union([{2 * i} | i in 1..200000]);";
    await expect(loadText(slow, [], Deadline.after(0.5))).rejects.toThrow(Timeout);
  });
});

it("a library file that one model includes stays unknown to the next", async () => {
  const text = "array[1..2] of var 1..2: x; constraint maximum_arg_int(x, 1);";
  await loadText(`include "arg_max_int.mzn"; ${text}`);
  expect((await failure(text)).message).toContain("unknown predicate or function 'maximum_arg_int'");
});

describe("the official compiler", () => {
  it("confirms an invalid model with its own message", async () => {
    expect(await diagnose(await failure('var 1..3: x;\nconstraint x = "a";'))).toMatch(
      /rejects it too:\n {2}model.mzn:2:12: type error/,
    );
  });

  it("shows up a gap", async () => {
    const sources = await loadText("var 1..3: x;");
    expect(await diagnose(new LoadError(new InputError("not read"), sources))).toContain("a gap in propred");
  });
});

it("an unclosed comment is the user's error, although the official compiler accepts it", async () => {
  const error = await failure("var 1..3: x;\n/* constraint x > 1;");
  expect(error.message).toContain("model.mzn:2:1: syntax error: this comment is not closed");
  expect(error).not.toBeInstanceOf(LoadError);
});
