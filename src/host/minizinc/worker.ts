/**
 * Runs the `minizinc` package's browser worker on a Node thread, by giving it the globals that it expects.
 * The package does not document this use, so its version is pinned and toolchain.test.ts covers what we rely on.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { ownThread, threadSeconds } from "./clock.js";
import { packageFile } from "./package.js";

const script = packageFile("minizinc-worker.js");

/** Node has it, and its type declarations do not. */
declare const WebAssembly: { instantiate(module: object, imports: object): Promise<object> };

const thread = ownThread();
let start = 0;

const globals = {
  addEventListener: (_: "message", listener: (event: { data: unknown }) => void): void => {
    parentPort?.on("message", (data) => {
      start = threadSeconds(thread) ?? 0;
      listener({ data });
    });
  },
  postMessage: (message: { type: string }): void =>
    parentPort?.postMessage({
      // It takes every line that is JSON for a message, such as the last of a solver's flags.
      ...(message.type ? message : { type: "stdout", value: JSON.stringify(message) }),
      ...(start > 0 && { processorTime: (threadSeconds(thread) as number) - start }),
      ...(message.type === "ready" && { thread }),
      // Node counts a thread's WebAssembly memory as external.
      ...(message.type === "exit" && { bytes: process.memoryUsage().external }),
    }),
  // The main thread has compiled the module.
  WebAssembly: Object.create(WebAssembly, {
    instantiate: {
      value: async (_: Uint8Array, imports: object) => ({
        instance: await WebAssembly.instantiate(workerData, imports),
      }),
    },
  }),
  require: createRequire(script),
  __dirname: dirname(script),
  // The script only logs an error that it catches, and its caller would wait for ever.
  console: {
    ...console,
    error: (cause: unknown): void => parentPort?.postMessage({ type: "abort", cause: `${cause}` }),
  },
  // It passes file names through `URL`, which would store `my model.mzn` as `my%20model.mzn`.
  URL: class {
    constructor(readonly href: string) {}
  },
};

compileFunction(readFileSync(script, "utf8"), Object.keys(globals), { filename: script })(...Object.values(globals));
