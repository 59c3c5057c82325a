import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import type { JsonStreamMessage } from "../../src/minizinc/official/toolchain.js";
import { Deadline } from "../../src/model/deadline.js";
import type { Comparison } from "../../src/optimize/compare.js";
import { compare } from "../../src/optimize/compare.js";
import { insertion } from "../../src/optimize/edits.js";
import type { MiniZinc } from "../../src/optimize/solvers.js";
import { openMiniZinc } from "../../src/optimize/solvers.js";
import { renderComparison } from "../../src/report/optimization.js";
import { embedded, folderWith } from "./support.js";

const XY = "var 1..4: x; var 1..4: y; constraint x < y;";

/** Compares a model with itself plus some text. */
async function compareWith(model: string, added: string, minizinc: MiniZinc, seconds?: number): Promise<Comparison> {
  const loaded = await loadText(model);
  const changes = { edits: [insertion(loaded.files[0].file, 0, added)], appendix: [] };
  const runs = minizinc === embedded ? 1 : undefined;
  return compare(loaded, changes, { minizinc, solver: "gecode", deadline: Deadline.after(seconds), runs });
}

const shown = (comparison: Comparison): string => renderComparison(comparison, { colour: false, width: 200 });

/** Answers each run with the next of the solving times. */
function timed(times: readonly number[]): MiniZinc {
  const pending = [...times];
  return {
    async execute(_job, _deadline, listener) {
      const messages: JsonStreamMessage[] = [
        { type: "status", status: "UNSATISFIABLE" },
        { type: "statistics", statistics: { solveTime: pending.shift() } },
      ];
      messages.forEach(listener);
      return { code: 0, stderr: "" };
    },
    close: async () => undefined,
  };
}

function script(body: string): string {
  const path = join(folderWith({ minizinc: `#!/bin/sh\n[ "$2" = --version ] && exit 0\n${body}\n` }), "minizinc");
  chmodSync(path, 0o755);
  return path;
}

describe("compare", () => {
  it.each([
    [[2, 1, 2, 1, 9, 1, 2, 9, 2, 1], "faster", "solves 2.0 times faster"],
    [[1, 3, 1, 3, 1, 3, 1, 3, 1, 3], "slower", "is slower: solving takes 3.0 times as long"],
    [[1, 0.95, 1, 0.95, 1, 0.95, 1, 0.95, 1, 0.95], "no faster", "is no faster"],
    [[2, 1, 2, 1, 2, 1, 0.9, 1, 0.9, 1], "no faster", "is no faster"],
    [[0.002, 0.001, 0.002, 0.001, 0.002, 0.001, 0.002, 0.001, 0.002, 0.001], "no faster", "is no faster"],
  ])("concludes from the times %j that the optimized model is %s", async (times, conclusion, sentence) => {
    const comparison = await compareWith(XY, " ", timed(times));
    expect(comparison).toMatchObject({ conclusion, original: { runs: 5 }, optimized: { runs: 5 } });
    expect(shown(comparison)).toContain(sentence);
  });

  it("tells sets of solutions apart that are equally many", async () => {
    const model = "var 1..4: x; constraint x != limit; solve satisfy;";
    const loaded = await loadText(`int: limit = 1; ${model}`);
    const changes = { edits: [insertion(loaded.files[0].file, "int: limit = ".length, "1 + ")], appendix: [] };
    const comparison = await compare(loaded, changes, {
      minizinc: embedded,
      solver: "gecode",
      deadline: Deadline.never,
    });
    expect(comparison).toMatchObject({
      conclusion: "different",
      original: { solutions: 3 },
      optimized: { solutions: 3 },
    });
  });

  it("compares an optimization by its optimum alone", async () => {
    const model = `${XY} solve maximize x;`;
    expect(await compareWith(model, "constraint x > 1;", embedded)).toMatchObject({
      conclusion: expect.stringMatching(/faster|slower/),
      optimized: { objective: 3 },
    });
    expect((await compareWith(model, "constraint x < 3;", embedded)).conclusion).toBe("different");
  });

  it("gives the compiler's error, and names the model that has it", async () => {
    const comparison = await compareWith(`${XY} solve satisfy;`, "constraint nothing;", embedded);
    expect(comparison.conclusion).toBe("error");
    expect(shown(comparison)).toMatch(/failed on the optimized model: .*nothing/);
  });

  it.each([
    ["crashes", "echo broken >&2; exit 3", "broken"],
    ["is killed", "kill -9 $$", "SIGKILL"],
    ["says nothing", "exit 0", "no result"],
  ])("reports an installed MiniZinc that %s as an error", async (_, body, said) => {
    const { conclusion, original } = await compareWith(XY, " ", await openMiniZinc(script(body)));
    expect([conclusion, original.error]).toEqual(["error", expect.stringContaining(said)]);
  });

  it("ends one that ignores its time limit, and reports a time-out", async () => {
    const comparison = await compareWith(XY, " ", await openMiniZinc(script("exec sleep 600")), 0.1);
    expect(comparison.conclusion).toBe("time-out");
  });
});

describe("the commands", () => {
  const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
  const model = `${XY} constraint :: "gone" x <= y; solve satisfy;`;
  const cwd = folderWith({ "m.mzn": model });
  const propred = (...args: string[]): { status: number | null; stdout: string; stderr: string } =>
    spawnSync(process.execPath, [main, ...args], { cwd, encoding: "utf8" });

  it("optimize writes the model and accounts for it", () => {
    const { status, stdout } = propred("optimize", "m.mzn", "-o", "out.mzn", "--json");
    expect([status, JSON.parse(stdout).removed]).toMatchObject([0, [{ name: "gone", line: 1 }]]);
    expect(readFileSync(join(cwd, "out.mzn"), "utf8")).not.toContain("x <= y");
  });

  it("optimize exits 2 and leaves the input whole when told to overwrite it", () => {
    expect(propred("optimize", "m.mzn", "-o", "./m.mzn")).toMatchObject({ status: 2, stdout: "" });
    expect(readFileSync(join(cwd, "m.mzn"), "utf8")).toBe(model);
  });

  it("compare exits 2 where MiniZinc is absent", () => {
    const { status, stderr } = propred("compare", "m.mzn", "--minizinc", "./absent");
    expect([status, stderr]).toEqual([2, "./absent: cannot run MiniZinc: there is no such program\n"]);
  });

  it("compare exits 1 on different solutions", () => {
    const solution = `printf '{"type": "solution", "output": {"json": {"x": %s}}}\\n' $(grep -c propred model.mzn)`;
    const path = script(`${solution}; echo '{"type": "status", "status": "ALL_SOLUTIONS"}'`);
    const { status, stdout } = propred("compare", "m.mzn", "--minizinc", path);
    expect([status, stdout]).toEqual([1, expect.stringContaining("different solutions")]);
  });
});
