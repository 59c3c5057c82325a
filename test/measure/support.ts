/** Stand-ins for MiniZinc, so that no test of a decision depends on the clock. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import type { MiniZinc } from "../../src/host/minizinc/minizinc.js";
import type { JsonStreamMessage } from "../../src/host/minizinc/toolchain.js";
import type { Job } from "../../src/minizinc/run/job.js";
import { jobOf } from "../../src/minizinc/run/job.js";
import { folderWith } from "../optimize/support.js";

/** A setup without its MiniZinc. */
export const GECODE = { solver: { id: "gecode", name: "Gecode", flags: ["-a"] }, flags: [] };
export const NO_DATA = { files: {}, args: [] };
export const job = (model: string): Job => jobOf(model, NO_DATA);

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
