import { afterAll, describe, expect, it } from "vitest";
import { Deadline, Timeout } from "../../../src/host/deadline.js";
import { readStdlib } from "../../../src/host/minizinc/stdlib.js";
import type { OfficialResult } from "../../../src/host/minizinc/toolchain.js";
import { OfficialSession, runOfficial } from "../../../src/host/minizinc/toolchain.js";
import { thorough } from "../../support/thorough.js";

const session = new OfficialSession();
afterAll(() => session.close());

const PAIRS = "var 1..3: x; var 1..3: y; constraint x < y;";
const solutions = ({ messages }: OfficialResult): unknown[] =>
  messages.flatMap((message) => (message.type === "solution" ? [message.output.json] : []));
const solve = (solver: string, model: string): Promise<OfficialResult> =>
  session.run(["--solver", solver, "-a", "--output-mode", "json", "m.mzn"], { "m.mzn": model });

describe("the embedded MiniZinc", () => {
  it("is version 2.10", async () => {
    expect(JSON.stringify((await runOfficial(["--version"], {})).messages)).toContain("version 2.10");
  });

  it.each(["gecode", "chuffed"])("lists all solutions with %s, whatever it solved before", async (solver) => {
    await solve(solver, "var 1..9: a; var 1..9: b; constraint a + 2 * b = 11;");
    const result = await solve(solver, PAIRS);
    expect(result.code).toBe(0);
    expect(solutions(result)).toHaveLength(3);
    expect(solutions(result)).toContainEqual({ x: 1, y: 3 });
  });

  it("reports an error with its place, and runs on", async () => {
    const [failed, next] = await Promise.all([solve("gecode", "\nconstraint z;"), solve("gecode", PAIRS)]);
    expect(failed.code).toBe(1);
    expect(failed.messages).toMatchObject([{ type: "error", location: { filename: "m.mzn", firstLine: 2 } }]);
    expect(solutions(next)).toHaveLength(3);
  });

  it("takes file names literally, and forgets the files of the run before", async () => {
    const files = { "a b/é#1.mzn": 'include "c%20?.mzn";', "a b/c%20?.mzn": new TextEncoder().encode(PAIRS) };
    expect((await session.run(["a b/é#1.mzn"], files)).code).toBe(0);
    expect((await session.run(["a b/é#1.mzn"], {})).code).toBe(1);
  });

  it.runIf(thorough)("solves a model again that needs more than half of its memory", async () => {
    const model = `include "table.mzn"; array[1..3] of var 0..1000000: x; constraint x[1] = 7;
      constraint table(x, array2d(1..56000, 1..3, [i * j | i in 1..56000, j in 1..3]));`;
    const own = new OfficialSession();
    const runs = [1, 2, 3].map(() =>
      own.run(["--solver", "gecode", "--output-mode", "json", "m.mzn"], { "m.mzn": model }),
    );
    await own.close();
    expect((await Promise.all(runs)).map(solutions)).toEqual(Array(3).fill([{ x: [7, 14, 21] }]));
  });

  it("is stopped at the deadline, and starts again", async () => {
    const endless = "constraint forall(i, j, k in 1..100000)(i + j + k > 0);";
    await expect(session.run(["m.mzn"], { "m.mzn": endless }, Deadline.after(0.2))).rejects.toThrow(Timeout);
    expect(solutions(await solve("gecode", PAIRS))).toHaveLength(3);
  });
});

describe("readStdlib", () => {
  it("gives a library that the compiler accepts in place of its own", async () => {
    const files: Record<string, string> = { "m.mzn": `include "globals.mzn"; ${PAIRS}` };
    const copy = (name: string): void => {
      const text = readStdlib(`std/${name}`);
      if (text === undefined || `lib/std/${name}` in files) return;
      files[`lib/std/${name}`] = text;
      for (const [, included] of text.matchAll(/^include "(.+?)"/gm)) copy(included);
    };
    for (const root of ["stdlib.mzn", "solver_redefinitions.mzn", "globals.mzn"]) copy(root);
    expect(Object.keys(files).length).toBeGreaterThan(400);
    const args = ["--stdlib-dir", "lib", "-G", "std", "--model-check-only", "m.mzn"];
    expect(await session.run(args, files)).toMatchObject({ code: 0 });
    expect(await session.run(args, { ...files, "lib/std/globals.mzn": "?" })).toMatchObject({ code: 1 });
  });

  it("has no text for a file that is not there", () => {
    expect(readStdlib("std/absent.mzn")).toBeUndefined();
  });
});
