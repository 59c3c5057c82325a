import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { openMiniZinc } from "../../src/host/minizinc/minizinc.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { changesWithout } from "../../src/minizinc/edit/without.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { comparisonBlocks } from "../../src/report/comparison.js";
import { renderSections } from "../../src/report/terminal.js";
import { compare } from "../../src/rewrite/measure/compare.js";
import { pairOf } from "../../src/rewrite/measure/pair.js";
import { embedded, folderWith } from "../optimize/support.js";
import { cases } from "../support/thorough.js";
import { answering, GECODE, job, script, solution, statistics, status } from "./support.js";

const XY = "var 1..4: x; var 1..4: y; constraint x < y;";

function compared(original, optimized, minizinc, { goal = "satisfy", seconds = undefined, ...options } = {}) {
  const contest = { original: job(original), optimized: job(optimized), goal };
  const runs = minizinc === embedded ? 0 : undefined;
  return compare(contest, { minizinc, ...GECODE, deadline: Deadline.after(seconds), runs, ...options });
}
const shown = (comparison) => renderSections(comparisonBlocks(comparison), { colour: false, width: 400 });
const run = (model, solver = "gecode", options = {}) =>
  runSolver(embedded, solver, job(model), Deadline.never, options);

describe("timing", () => {
  /** Each model's text is the list of its solving times. */
  function timed(order = []) {
    return answering((model) => {
      const time = JSON.parse(model)[order.filter((earlier) => earlier === model).length];
      order.push(model);
      return [status(0, "UNSATISFIABLE"), statistics({ solveTime: time })];
    });
  }

  it("leaves out the runs that warm up, and lets each model go first in turn", async () => {
    const [cold, warm, order] = ["[0.7, 0.1, 0.1, 0.1, 0.1, 0.1]", "[0.1, 0.1, 0.1, 0.1, 0.1, 0.1]", []];
    const comparison = await compared(cold, warm, timed(order));
    expect(comparison).toMatchObject({ conclusion: "no faster", original: { runs: 5, solveTime: 0.1 } });
    expect(order.map((model) => (model === cold ? "A" : "B")).join("")).toBe("ABBAABBAABBA");
    expect((await compared(cold, warm, timed(), { runs: 1 })).conclusion).toBe("no faster");
  });

  it("stops once both solve too quickly for a difference to count, unless the runs are given", async () => {
    const [before, after] = ["[0.3, 0.015, 0.01, 0.01]", "[0.2, 0.002, 0.002, 0.002]"];
    expect(await compared(before, after, timed())).toMatchObject({ conclusion: "no faster", original: { runs: 1 } });
    expect((await compared(before, after, timed(), { runs: 3 })).original.runs).toBe(3);
    expect((await compared("[1, 1, 1, 1, 1, 1]", `[${Array(6).fill(0.01)}]`, timed())).conclusion).toBe("faster");
  });

  it.each([
    ["[2, 2, 2, 9, 2, 2]", "[1, 1, 1, 1, 9, 1]", "faster", "solves 2.0 times faster"],
    ["[4, 4, 4, 4, 4]", "[12, 12, 12, 12, 12]", "slower", "is slower: solving takes 3.0 times as long"],
  ])("concludes from %s and %s that the second is %s", async (before, after, conclusion, sentence) => {
    const comparison = await compared(before, after, timed());
    expect(comparison).toMatchObject({ conclusion, original: { runs: 5 }, optimized: { runs: 5 } });
    expect(shown(comparison)).toContain(sentence);
  });
});

describe("at an equal budget", () => {
  /** Each model's text lists when it finds which objective, in 10 s in which it visits so many nodes. */
  const unfinished = answering((model) => {
    const { found = [], nodes } = JSON.parse(model);
    const solutions = found.map(([time, value], i) => solution(time, { i, _objective: value }));
    return [statistics({ flatTime: 0 }), ...solutions, statistics({ nodes }), status(10, "UNKNOWN")];
  });
  const model = (nodes, ...found) => JSON.stringify({ nodes, found });

  it.each([
    ["minimize", model(9, [1, 8], [6, 7]), model(9, [1, 7], [2, 5]), "best objective", 7, 5, "faster"],
    ["maximize", model(9, [1, 7], [2, 8]), model(9, [1, 5], [6, 7]), "best objective", 8, 7, "slower"],
    ["minimize", model(9, [1, 8], [6, 7]), model(9, [1, 7], [9.5, 6]), "best objective", 7, 6, "no faster"],
    ["minimize", model(9, [1, 8], [6, 7]), model(9, [2, 7]), "time to the same objective", 6, 2, "faster"],
    ["minimize", model(100, [0.1, 7]), model(300, [0.3, 7]), "nodes a second", 10, 30, "faster"],
    ["satisfy", model(100), model(110), "nodes a second", 10, 11, "no faster"],
    ["satisfy", model(9), model(9, [2]), "solutions found", 0, 1, "faster"],
    ["satisfy", model(9, [4], [8]), model(9, [1], [2], [3]), "time to the same number of solutions", 8, 2, "faster"],
  ])("to %s, %s and %s are compared by %s", async (goal, before, after, measure, original, optimized, conclusion) => {
    const comparison = await compared(before, after, unfinished, { goal, seconds: 0 });
    expect(comparison).toMatchObject({ conclusion: "time-out", budget: { measure, original, optimized, conclusion } });
    expect(shown(comparison)).toContain(`by ${measure}`);
  });
});

describe("solutions", () => {
  it("tells sets apart that are equally many", async () => {
    expect(
      await compared("var 1..4: x; constraint x != 1;", "var 1..4: x; constraint x != 2;", embedded),
    ).toMatchObject({
      conclusion: "different",
      original: { solutions: 3 },
      optimized: { solutions: 3 },
    });
  });

  it("compares an optimization by its optimum alone", async () => {
    const model = `${XY} solve maximize x;`;
    const plus = (added) => compared(model, added + model, embedded, { goal: "maximize" });
    expect(await plus("constraint x > 1;")).toMatchObject({ conclusion: "no faster", optimized: { objective: 3 } });
    expect((await plus("constraint x < 3;")).conclusion).toBe("different");
  });

  it.each([
    ["UNBOUNDED", "UNBOUNDED", "no faster", "Both are unbounded"],
    ["UNSAT_OR_UNBOUNDED", "UNSAT_OR_UNBOUNDED", "no faster", "Both are unsatisfiable or unbounded"],
    ["OPTIMAL_SOLUTION", "UNBOUNDED", "different", "different optima"],
    ["UNBOUNDED", "UNSATISFIABLE", "different", "different optima"],
    ["UNSATISFIABLE", "UNSATISFIABLE", "no faster", "Neither model has a solution"],
  ])("reports %s against %s", async (before, after, conclusion, sentence) => {
    const minizinc = answering((model) => [status(1, model)]);
    const comparison = await compared(before, after, minizinc, { goal: "minimize" });
    expect([comparison.conclusion, shown(comparison)]).toEqual([conclusion, expect.stringContaining(sentence)]);
  });

  it("compares another model on the variables that both have, and refuses one with another goal", async () => {
    const folder = folderWith({
      "a.mzn": `include "parts/x.mzn"; var 1..4: y; constraint x < y;`,
      "parts/x.mzn": "int: n; var 1..n: x;",
      "b.mzn": "int: n; var 1..n: x; var bool: free; constraint x < 4;",
      "c.mzn": "int: n; var 1..n: x; solve minimize x;",
    });
    const options = { minizinc: embedded, ...GECODE, deadline: Deadline.never, runs: 0 };
    const pair = (other) =>
      pairOf({ model: join(folder, "a.mzn"), definitions: ["n=4"] }, join(folder, other), options);
    expect(await compare(await pair("b.mzn"), options)).toMatchObject({
      conclusion: "no faster",
      original: { solutions: 3 },
    });
    await expect(pair("c.mzn")).rejects.toThrow(/its goal is to minimize/);
  });

  it("leaves out items and conjuncts by name", async () => {
    const loaded = await loadText(`${XY} constraint::"a"(x>1)/\\y<4;constraint::"b"x!=2;`);
    const without = (...names) => assemble(loaded, changesWithout(loaded, names).changes);
    expect((await run(without("a#2,b"))).solutions.size).toBe(3);
    expect((await run(without("a", "a#1"))).solutions.size).toBe(4);
    expect(() => without("c")).toThrow(/no constraint is named "c"/);
  });
});

describe("a run", () => {
  const pigeons = `array[1..8] of var 1..8: x; var 1..8: m;
    constraint forall(i, j in 1..8 where i < j)(x[i] != x[j]) /\\ forall(i in 1..8)(x[i] <= m);`;

  it("counts the failures after the last solution, and where there is none", async () => {
    const search = "solve :: int_search(x, input_order, indomain_min)";
    // Seven holes fail in 7! ways.
    expect(await run(`${pigeons} constraint m = 7; ${search} satisfy;`)).toMatchObject({ failures: 5040 });
    const withoutAll = await run(`${pigeons} ${search} minimize m;`, "gecode", { first: true, counts: false });
    expect(withoutAll.failures).toBeGreaterThan(5000);
    expect((await run(`${pigeons} ${search} minimize m;`)).failures).toBe(withoutAll.failures);
  });

  it("is the same on Chuffed each time", async () => {
    const model = `${pigeons} constraint m = 6; solve :: int_search(x, input_order, indomain_min) satisfy;`;
    const messages = [];
    const listening = {
      ...embedded,
      execute: (job, deadline, listener) =>
        embedded.execute(job, deadline, (message) => messages.push(message) && listener(message)),
    };
    const { error } = await runSolver(listening, "chuffed", job(model), Deadline.never);
    expect([error, ...messages.flatMap(({ statistics }) => statistics?.randomSeed ?? [])]).toEqual([undefined, 1]);
  });

  it("keeps the warnings of the compiler and of the solver", async () => {
    const model = "array[1..2] of var 1..2: x;\nvar int: y; constraint x[3] = 1 \\/ x[1] = 1; solve maximize y;";
    const comparison = await compared(model, model, embedded, { goal: "maximize" });
    expect(shown(comparison)).toMatch(/model\.mzn:2: .*undefined result[\s\S]*Unbounded variable y/);
  });

  it.each([
    ["gecode", "gecode.mzn"],
    ["gecode", "chuffed.mzn"],
    ["chuffed", "gecode.mzn"],
  ])("on %s may include %s", async (solver, file) => {
    expect((await run(`include "${file}"; ${XY}`, solver)).solutions.size).toBe(6);
  });

  it.each(
    cases(
      [0],
      [
        ["alldifferent(x)", "{1, 3}, {1, 3}, {1, 3}, 1..9"],
        ["let { array[1..4] of var 1..4: y } in inverse(x, y)", "{1, 3}, {1, 3}, {1, 3}, 1..4"],
      ],
    ),
  )("gives %s the stock Gecode's strength on request, unless it is annotated", async (constraint, domains) => {
    const model = (annotation) => `include "globals.mzn"; array[1..4] of var 1..9: x;
      constraint forall(i in 1..4)(x[i] in [${domains}][i]); constraint ${constraint} ${annotation};`;
    const nodes = async (annotation, stock) => (await run(model(annotation), "gecode", { stock })).nodes;
    expect([await nodes("", false), await nodes(":: domain_propagation", true)]).toEqual([0, 0]);
    expect(await nodes("", true)).toBeGreaterThan(0);
  });

  it("gives the compiler's error, and names the model that has it", async () => {
    const comparison = await compared(XY, `${XY} constraint nothing;`, embedded);
    expect(comparison.conclusion).toBe("error");
    expect(shown(comparison)).toMatch(/failed on the optimized model: .*nothing/);
  });

  it.each([
    ["crashes", "echo broken >&2; exit 3", "broken"],
    ["is killed", "kill -9 $$", "SIGKILL"],
    ["says nothing", "exit 0", "no result"],
  ])("reports an installed MiniZinc that %s as an error", async (_, body, said) => {
    const { conclusion, original } = await compared(XY, XY, await openMiniZinc(script(body)));
    expect([conclusion, original.error]).toEqual(["error", expect.stringContaining(said)]);
  });

  it("ends one that ignores its time limit and SIGTERM, and reports a time-out", async () => {
    const deaf = await openMiniZinc(script("trap '' TERM; exec sleep 600"));
    expect((await compared(XY, XY, deaf, { seconds: 0.1 })).conclusion).toBe("time-out");
  });
});

describe("the command", () => {
  const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
  const cwd = folderWith({ "m.mzn": `${XY} constraint :: "gone" x <= y; solve satisfy;` });
  const propred = (...args) =>
    spawnSync(process.execPath, [main, "compare", "m.mzn", ...args], { cwd, encoding: "utf8" });

  it.each([
    [["--minizinc", "./absent"], "./absent: cannot run MiniZinc: there is no such program\n"],
    [["--solver", "cp-sat"], expect.stringContaining("add --minizinc PATH")],
  ])("exits 2 on %j", (args, message) => {
    const { status, stderr } = propred(...args);
    expect([status, stderr]).toEqual([2, message]);
  });

  it.each([[["--without", "gone"]], [["--with", "m.mzn"]]])(
    "exits 2 after a time-out with %j, whatever the budget shows",
    (args) => {
      const path = script(`echo '{"type": "interface", "method": "sat", "output": {"x": {}}}'
      echo '{"type": "solution", "output": {"json": {"x": 1}}}'`);
      const { status, stdout } = propred(...args, "--minizinc", path, "--json");
      expect([status, JSON.parse(stdout)]).toMatchObject([2, { conclusion: "time-out", budget: {} }]);
    },
  );

  it("passes on MiniZinc's flags for solving, from the command line and from files of flags", () => {
    const folder = folderWith({
      "ide.mpc":
        '{"free-search": true, "parallel": 8, "-O": 2, "backend-flags": {"--nogoods": true}, "two-pass": true}',
      more: '{"output-time": true, "random-seed": 7}',
    });
    const path = script(`echo "$@" >&2; exit 1`);
    const flags = [join(folder, "ide.mpc"), "--param-file", join(folder, "more"), "-p", "2", "--fzn-flags", "-c-d 4"];
    const { stdout, stderr } = propred("--without", "gone", "--minizinc", path, "--json", ...flags);
    expect(JSON.parse(stdout).original.error).toContain(
      "--solver gecode --fzn-flag --nogoods --two-pass -f -p 2 -r 7 -O2 --fzn-flags -c-d 4 --time-limit",
    );
    expect(stderr).toContain("ignored: output-time\n");
  });

  it("exits 1 on different solutions", () => {
    const solution = `printf '{"type": "solution", "output": {"json": {"x": %s}}}\\n' $(grep -c '0 = 0' model.mzn)`;
    const path = script(`${solution}; echo '{"type": "status", "status": "ALL_SOLUTIONS"}'`);
    const { status, stdout } = propred("--without", "gone", "--minizinc", path, "--solver", "any");
    expect([status, stdout]).toEqual([1, expect.stringContaining("different solutions")]);
  });
});
