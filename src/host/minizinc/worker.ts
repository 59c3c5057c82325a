/**
 * Runs the `minizinc` package's browser worker on a Node thread, by giving it the globals that it expects.
 * The package does not document this use, so its version is pinned and toolchain.test.ts covers what we rely on.
 */
import { openSync, readFileSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { packageFile } from "./package.js";

const script = packageFile("minizinc-worker.js");

/** Node has it, and its type declarations do not. */
declare const WebAssembly: { instantiate(module: object, imports: object): Promise<object> };

/** Linux tells the nanoseconds that a thread has run for. Elsewhere this is `undefined`. */
const threadSeconds = ((): (() => number) | undefined => {
  try {
    const [file, buffer] = [openSync("/proc/thread-self/schedstat", "r"), Buffer.alloc(64)];
    const read = (): number =>
      Number.parseInt(buffer.toString("latin1", 0, readSync(file, buffer, 0, buffer.length, 0)), 10) / 1e9;
    return read() > 0 ? read : undefined;
  } catch {
    return undefined;
  }
})();
let start = 0;

const globals = {
  addEventListener: (_: "message", listener: (event: { data: unknown }) => void): void => {
    parentPort?.on("message", (data) => {
      start = threadSeconds?.() ?? 0;
      listener({ data });
    });
  },
  postMessage: (message: { type: string }): void =>
    parentPort?.postMessage({
      ...message,
      ...(threadSeconds && { processorTime: threadSeconds() - start }),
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
