/** A model is timed as the user runs it, and a run that is cut short still counts for the time that it had. */
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compare as compareFiles } from "../../src/api/compare.js";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import { openMiniZinc } from "../../src/host/minizinc/minizinc.js";
import { solverNamed, solversAtHand } from "../../src/host/minizinc/solvers.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { compare } from "../../src/rewrite/measure/compare.js";
import { EXTERNAL, embedded, folderWith, GECODES } from "../optimize/support.js";
import { answering, GECODE, job, script, simulated, simulatedClock, solution, statistics, status } from "./support.js";

const { never } = Deadline;

/** Gecode's own search branches first on the variables that are output: here on `m` alone, or on the pigeons too. */
const PIGEONS = `array[1..6] of var 1..9: x; var 1..9: m;
  constraint forall(i, j in 1..6 where i < j)(x[i] != x[j]) /\\ forall(i in 1..6)(x[i] <= m);
  solve minimize m + x[1]; output ["m = \\(m)"];`;

describe("the output item", () => {
  it.each(GECODES)("runs on %s, and the objective is known though it is not shown", async (_, minizinc) => {
    const run = await runSolver(minizinc, "gecode", { ...job(PIGEONS), outputItem: true }, never, { optimizes: true });
    expect(run).toMatchObject({ complete: true, objective: 7 });
    // Without `-a`, the embedded Gecode prints its statistics at the end.
    const last = await runSolver(minizinc, "gecode", { ...job(PIGEONS), outputItem: true }, never, {
      first: true,
      counts: false,
    });
    expect([run.failures, last.failures > 0]).toEqual([last.failures, true]);
  });

  it.runIf(EXTERNAL)("gives the search of plain minizinc, which printing the variables does not", async () => {
    const [, minizinc] = GECODES[1];
    const cwd = folderWith({ "m.mzn": PIGEONS });
    const plain = execFileSync("minizinc", ["--solver", "gecode", "-s", "m.mzn"], { cwd, encoding: "utf8" });
    const nodes = async (outputItem) =>
      (await runSolver(minizinc, "gecode", { ...job(PIGEONS), outputItem }, never, { optimizes: true })).nodes;
    const expected = Number(/nodes=(\d+)/.exec(plain)[1]);
    expect(await nodes(true)).toBe(expected);
    expect(await nodes(false)).not.toBe(expected);
  });

  it("does not hide a difference in a variable that it leaves out", async () => {
    const loaded = await loadText(`var 1..2: x; var 1..3: y; constraint :: "low" y < 3; output ["\\(x)"];`);
    const options = { without: ["low"], deadline: never };
    expect((await compareFiles(loaded.input, async () => loaded, options)).comparison).toMatchObject({
      conclusion: "different",
      original: { solutions: 4 },
      optimized: { solutions: 6 },
    });
  });
});

describe("a run that is cut short", () => {
  const contest = { original: job("quick"), optimized: job("slow"), goal: "maximize" };

  it("loses to one that ended, though it never gave its last statistics", async () => {
    const clock = simulatedClock();
    const minizinc = {
      async execute({ files }, deadline, listener) {
        const at = (processorTime, message) => {
          clock.advance(processorTime);
          listener({ ...message, processorTime });
        };
        at(0.2, solution(0, { _objective: 19 }));
        if (files["model.mzn"] === "slow") {
          at(deadline.remainingMs / 1000, { type: "tick" });
          throw new Timeout();
        }
        at(0.7, solution(0, { _objective: 21 }));
        at(0.8, status(0, "OPTIMAL_SOLUTION"));
        return { code: 0, stderr: "" };
      },
    };
    const { budget } = await compare(contest, { minizinc, ...GECODE, deadline: Deadline.after(30) });
    expect(budget).toMatchObject({ measure: "time to finish", original: 0.8, optimized: null, conclusion: "slower" });
  });

  it.each([
    ["an installed MiniZinc", () => openMiniZinc(script(`echo '{"type": "solution"}'; exec sleep 600`))],
    ["the embedded one", async () => embedded],
  ])("of %s says how long it had", async (_, open) => {
    const [stop, messages] = [new AbortController(), []];
    const listener = (message) => messages.push(message) && message.type === "solution" && stop.abort();
    const args = ["--all-solutions", "model.mzn"];
    const endless = (await open()).execute(
      { ...job("array[1..99] of var 1..9: x;"), args },
      never,
      listener,
      stop.signal,
    );
    await expect(endless).rejects.toThrow(Timeout);
    const time = process.platform === "linux" ? expect.any(Number) : undefined;
    expect(messages.at(-1)).toEqual({ type: "tick", processorTime: time });
  });

  it.each([
    [1, 10, "slower"],
    [5, 5, "no faster"],
    [8, 1, "faster"],
  ])("is not one that could have ended within the limit: %d s and %d s of 12.5", async (before, after, conclusion) => {
    const clock = simulatedClock();
    const minizinc = answering((model, args) => {
      const [needs, limit] = [model === "quick" ? before : after, args[args.indexOf("--time-limit") + 1] / 1000];
      clock.advance(Math.min(needs, limit));
      return needs <= limit
        ? [status(needs, "UNSATISFIABLE"), statistics({ solveTime: needs })]
        : [status(limit, "UNKNOWN")];
    });
    const comparison = await compare(contest, { minizinc, ...GECODE, deadline: Deadline.after(12.5) });
    expect(comparison.conclusion).toBe(conclusion);
  });
});

it("a run with threads is timed by the clock on the wall, and one without by processor time", async () => {
  const timeWith = async (flags) => {
    const minizinc = simulated(() => ({ end: 2 }), 3);
    return (await runSolver(minizinc, "gecode", job(""), never, { flags })).time;
  };
  expect([await timeWith([]), await timeWith(["-p", "4"])]).toEqual([expect.closeTo(2), expect.closeTo(6)]);
});

it.runIf(process.platform === "linux")("a run that is ended leaves no solver behind, even under a script", async () => {
  const minizinc = await openMiniZinc(script("sleep 600 & echo $!; wait"));
  const stop = new AbortController();
  const listener = ({ type, value }) => type === "stdout" && stop.abort(Number(value));
  await expect(minizinc.execute(job(""), never, listener, stop.signal)).rejects.toThrow(Timeout);
  const stat = `/proc/${stop.signal.reason}/stat`;
  const isGone = () => !existsSync(stat) || /\) Z /.test(readFileSync(stat, "latin1"));
  await expect.poll(isGone, { timeout: 60_000 }).toBe(true);
});

it.runIf(EXTERNAL)("a named constraint can be left out on an installed MiniZinc", async () => {
  const loaded = await loadText(`var bool: a; var bool: b; constraint a \\/ b; constraint :: "one" a != b;`);
  const options = { without: ["one"], minizinc: "minizinc", deadline: never };
  const { comparison } = await compareFiles(loaded.input, async () => loaded, options);
  expect(comparison).toMatchObject({ conclusion: "different", optimized: { solutions: 3 } });
});

it("a failure to wait for the solver is a time-out once the limit has passed, and an error before", async () => {
  const minizinc = answering(() => [
    { type: "error", what: "error", message: "Error in communication with solver: Invalid argument" },
  ]);
  const errorBy = async (limit) => (await runSolver(minizinc, "gecode", job(""), limit)).error;
  expect([await errorBy(Deadline.after(0)), await errorBy(never)]).toEqual([undefined, expect.any(String)]);
});

describe("solvers", () => {
  it("are known by their full ids, and say what they take", async () => {
    expect(await solverNamed(embedded, "org.gecode.gecode@6.3.0", never)).toMatchObject({
      id: "gecode",
      flags: expect.arrayContaining(["-a"]),
    });
    expect((await solverNamed(embedded, "org.minizinc.mip.highs", never)).flags).not.toContain("-a");
    expect((await solversAtHand(embedded, never)).map(({ name }) => name).sort()).toEqual([
      "COIN-BC",
      "Chuffed",
      "Gecode",
      "HiGHS",
    ]);
  });

  it("that cannot list all solutions are compared on the first, with no time-out", async () => {
    const loaded = await loadText(`var 1..4: x; var 1..4: y; constraint x < y; constraint :: "gone" x <= y;`);
    const options = { without: ["gone"], solver: "highs", runs: 1, deadline: never };
    const { comparison } = await compareFiles(loaded.input, async () => loaded, options);
    expect(comparison).toMatchObject({
      firstSolutionOnly: true,
      original: { status: "complete" },
      optimized: { status: "complete" },
    });
  });

  it("may say that they listed all solutions where one was asked for", async () => {
    const minizinc = answering(() => [solution(1, { x: 1 }), status(1, "ALL_SOLUTIONS")]);
    const run = await runSolver(minizinc, "cp-sat", job(""), never, { first: true });
    expect([run.complete, run.status]).toEqual([true, undefined]);
  });
});
