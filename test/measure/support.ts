/** Stand-ins for MiniZinc, so that no test of a decision depends on the clock. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { Timeout } from "../../src/host/deadline.js";
import type { MiniZinc } from "../../src/host/minizinc/minizinc.js";
import type { JsonStreamMessage } from "../../src/host/minizinc/toolchain.js";
import type { Job } from "../../src/minizinc/run/job.js";
import { folderWith } from "../optimize/support.js";

/** A setup without its MiniZinc. */
export const GECODE = { solver: { id: "gecode", name: "Gecode", flags: ["-a"], tags: [] }, flags: [] };
export const job = (model: string): Job => ({ files: { "model.mzn": model }, args: ["model.mzn"] });

/** Answers each run with the messages for its model's text. */
export const answering = (messages: (model: string, args: readonly string[]) => object[]): MiniZinc => ({
  async execute({ files, args }, _deadline, listener) {
    for (const message of messages(files["model.mzn"] as string, args)) listener(message as JsonStreamMessage);
    return { code: 0, stderr: "" };
  },
  close: async () => undefined,
});

export const solution = (seconds: number, json: object): object => ({
  type: "solution",
  output: { json },
  time: 1000 * seconds,
});
export const status = (seconds: number, name: string): object => ({
  type: "status",
  status: name,
  time: 1000 * seconds,
});
export const statistics = (values: object): object => ({ type: "statistics", statistics: values });

/** An installed MiniZinc that runs this shell code. */
export function script(body: string): string {
  const path = join(
    folderWith({
      minizinc: `#!/bin/sh\ncase "$2" in --version|--solver-json) echo '{"name": "Mock", "stdFlags": ["-a", "-f", "-p"]}'; exit; esac\n${body}\n`,
    }),
    "minizinc",
  );
  chmodSync(path, 0o755);
  return path;
}

/** Until the test ends, time passes only by `advance`. */
export function simulatedClock(): { advance(seconds: number): void } {
  let now = performance.now();
  const spy = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => spy.mockRestore());
  return {
    advance(seconds) {
      now += 1000 * seconds;
    },
  };
}

export interface Behaviour {
  /** When the search ends, in seconds of processor time. By default it never does. */
  readonly end?: number;
  /** When each solution comes, and its objective. By default one comes at once. */
  readonly found?: readonly (readonly [seconds: number, value: number])[];
  readonly error?: string;
  /** Gets the behaviour, with the seconds that the run had. */
  readonly log?: object[];
}

const TICK_SECONDS = 0.025;

/** An installed MiniZinc on a simulated clock, which has one part in `load` of a processor. */
export function simulated(
  behaviourOf: (run: { model: string; args: readonly string[]; flag: (name: string) => string }) => Behaviour,
  load = 1,
  solvers: readonly object[] = [],
): MiniZinc {
  const clock = simulatedClock();
  return {
    ticks: true,
    async execute({ files, args }, _deadline, listener, signal) {
      const flag = (name: string): string => args[args.indexOf(name) + 1];
      if (args[0] === "--solvers-json") {
        listener({ type: "stdout", value: JSON.stringify(solvers) });
        return { code: 0, stderr: "" };
      }
      const model = files["model.mzn"] as string;
      const { end = Infinity, found = [[0.01, 5]], error, log, ...rest } = behaviourOf({ model, args, flag });
      if (error) return { code: 1, stderr: error };
      const optimizes = /imize/.test(model);
      const ending = found.length === 0 ? "UNSATISFIABLE" : optimizes ? "OPTIMAL_SOLUTION" : "ALL_SOLUTIONS";
      const limit = Number(flag("--time-limit")) / 1000 / load;
      const events = [
        [0, statistics({ flatTime: 0 })],
        ...found.map(([time, x]) => [time, solution(0, optimizes ? { x, _objective: x } : { x })]),
        end <= limit ? [end, status(0, ending)] : [limit, status(0, "UNKNOWN")],
      ].filter(([time]) => time <= limit);
      let now = 0;
      const send = (time: number, message: object): void => {
        clock.advance((time - now) * load);
        now = time;
        listener({ ...message, time: 1000 * now * load, processorTime: now } as JsonStreamMessage);
      };
      for (const [time, message] of events) {
        while (now + TICK_SECONDS < time && !signal?.aborted) send(now + TICK_SECONDS, { type: "tick" });
        if (!signal?.aborted) send(time, message);
      }
      log?.push({ ...rest, seconds: now });
      if (signal?.aborted) throw new Timeout("time-out");
      return { code: 0, stderr: "" };
    },
    close: async () => undefined,
  };
}
