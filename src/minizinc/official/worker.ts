/**
 * Runs the `minizinc` package's browser worker on a Node thread, by giving it the globals that it expects.
 * The package does not document this use, so its version is pinned and toolchain.test.ts covers what we rely on.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import { parentPort } from "node:worker_threads";
import { packageFile } from "./package.js";

const script = packageFile("minizinc-worker.js");

const globals = {
  addEventListener: (_: "message", listener: (event: { data: unknown }) => void): void => {
    parentPort?.on("message", (data) => listener({ data }));
  },
  // Node counts a thread's WebAssembly memory as external.
  postMessage: (message: { type: string }): void =>
    parentPort?.postMessage(message.type === "exit" ? { ...message, bytes: process.memoryUsage().external } : message),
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
