/** The official MiniZinc compiler with Gecode and Chuffed, as the `minizinc` npm package ships them. */

import { readFile } from "node:fs/promises";
import { Worker } from "node:worker_threads";
import type {
  ErrorMessage,
  ModelInterface,
  SolutionMessage,
  StatisticsMessage,
  StatusMessage,
  WarningMessage,
} from "minizinc";
import { Fault } from "../../model/errors.js";
import { Deadline, Timeout } from "../deadline.js";
import { threadSeconds } from "./clock.js";
import type { Files } from "./mends.js";
import { mended, solverIn } from "./mends.js";
import { packageFile } from "./package.js";

/** A line of `minizinc --json-stream`. `stdout` is one that is not JSON, such as FlatZinc. A `tick` only tells the time. */
export type JsonStreamMessage = (
  | ErrorMessage
  | WarningMessage
  | SolutionMessage
  | StatusMessage
  | StatisticsMessage
  | ModelInterface
  | { type: "stdout"; value: string }
  | { type: "tick" }
) &
  Stamped;

interface Stamped {
  /** The seconds of processor time that the run had taken by then, where the system tells it. */
  processorTime?: number;
}

export interface OfficialResult {
  /** The exit code, or -1 after a crash, which `stderr` then describes. */
  code: number;
  messages: JsonStreamMessage[];
  stderr: string;
  /** The memory that its thread holds after the run. */
  bytes: number;
  /** By which `threadSeconds` knows that thread. */
  thread?: string;
}

export type { Files };

type WorkerMessage =
  | JsonStreamMessage
  | { type: "ready"; thread?: string }
  | { type: "stderr"; value: string }
  | { type: "abort"; cause: string }
  | { type: "exit"; code: number; bytes: number; stdout?: string; stderr?: string };

/** Takes each message as it comes, in place of `OfficialResult.messages`. */
export type Listener = (message: JsonStreamMessage) => void;

/** A thread gives back neither the stack nor all the heap of a run, so it is replaced now and then. */
const RUNS_PER_THREAD = 40;
/** Of the 2 GB that a thread can have. Small models stay at about 50 MB, and keep their warm thread. */
const MOST_BYTES_KEPT = 128 * 2 ** 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Chuffed prints this by itself and exits, where a constraint fails as it is posted. */
const FAILED_AT_ROOT = "=====UNSATISFIABLE=====";

/** All threads share one module, so the code that one has optimized is fast in the next. */
let compiled: Promise<object> | undefined;
/** Node has it, and its type declarations do not. */
declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

interface Watch {
  readonly deadline: Deadline;
  readonly listener?: Listener;
  readonly signal?: AbortSignal;
}

/** Sends a request and collects what comes back until the worker is ready again. */
function exchange(worker: Worker, request: object, { deadline, listener, signal }: Watch): Promise<OfficialResult> {
  const result: OfficialResult = { code: -1, messages: [], stderr: "", bytes: 0 };
  const deliver: Listener = listener ?? ((message) => result.messages.push(message));
  let timer: NodeJS.Timeout | undefined;
  let stop = (): void => undefined;
  return new Promise<OfficialResult>((resolve, reject) => {
    stop = () => reject(new Timeout("time-out"));
    if (signal?.aborted) return stop();
    signal?.addEventListener("abort", stop);
    if (deadline.remainingMs < LONGEST_TIMER_MS) timer = setTimeout(stop, deadline.remainingMs);
    worker.on("error", (error) => resolve({ ...result, code: -1, stderr: result.stderr + error.message }));
    worker.on("message", (message: WorkerMessage) => {
      if (message.type === "ready") resolve({ ...result, thread: message.thread });
      else if (message.type === "abort") resolve({ ...result, code: -1, stderr: result.stderr + message.cause });
      else if (message.type === "stderr") result.stderr += message.value;
      else if (message.type === "exit") {
        result.code = message.code;
        result.bytes = message.bytes;
        result.stderr += message.stderr ?? "";
        if (message.stdout) deliver({ type: "stdout", value: message.stdout });
      } else if (message.type === "stdout" && message.value.trim() === FAILED_AT_ROOT)
        deliver({ type: "status", status: "UNSATISFIABLE", processorTime: message.processorTime });
      else deliver(message);
    });
    worker.postMessage(request);
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    worker.removeAllListeners("message").removeAllListeners("error");
  });
}

/** Many runs for the price of one start. Runs take turns; `close` ends the thread. */
export class OfficialSession {
  private worker: Worker | undefined;
  private thread: string | undefined;
  private runs = 0;
  private last: Promise<unknown> = Promise.resolve();

  /**
   * `minizinc --json-stream ARGS`, with the solvers' libraries mended. At the deadline or the signal it ends the thread
   * and throws `Timeout`; the session stays usable.
   */
  run(
    args: readonly string[],
    files: Files,
    deadline: Deadline = Deadline.never,
    listener?: Listener,
    signal?: AbortSignal,
  ): Promise<OfficialResult> {
    const turn = this.last.then(() => this.runNow(args, files, { deadline, listener, signal }));
    this.last = turn.catch(() => undefined);
    return turn;
  }

  /** Waits for the runs that were asked for. */
  async close(): Promise<void> {
    await this.last;
    await this.stop();
  }

  private async runNow(args: readonly string[], files: Files, watch: Watch): Promise<OfficialResult> {
    let reusable = false;
    let before: number | undefined;
    try {
      const worker = this.worker ?? (await this.start(watch));
      const solver = solverIn(args);
      before = threadSeconds(this.thread);
      const result = await exchange(worker, { jsonStream: true, ...mended(solver, args, files) }, watch);
      // Chuffed keeps its engine in global variables, which nothing resets.
      const spent = result.code === -1 || result.bytes > MOST_BYTES_KEPT || solver === "chuffed";
      reusable = !spent && ++this.runs < RUNS_PER_THREAD;
      return result;
    } catch (error) {
      const after = before && threadSeconds(this.thread);
      watch.listener?.({ type: "tick", processorTime: before && after && after - before });
      throw error;
    } finally {
      if (!reusable) await this.stop();
    }
  }

  private async start({ deadline, signal }: Watch): Promise<Worker> {
    const script = new URL("../../../dist/host/minizinc/worker.js", import.meta.url);
    const paths = { wasmURL: packageFile("minizinc.wasm"), dataURL: packageFile("minizinc.data") };
    compiled ??= readFile(paths.wasmURL).then((bytes) => WebAssembly.compile(bytes));
    this.worker = new Worker(script, { execArgv: [], resourceLimits: { stackSizeMb: 64 }, workerData: await compiled });
    this.runs = 0;
    const { stderr, thread } = await exchange(this.worker, paths, { deadline, signal });
    this.thread = thread;
    if (stderr) throw new Fault(`the embedded MiniZinc did not start: ${stderr}`);
    return this.worker;
  }

  private async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }
}

/** One run in a session of its own. */
export async function runOfficial(args: readonly string[], files: Files, deadline?: Deadline): Promise<OfficialResult> {
  const session = new OfficialSession();
  try {
    return await session.run(args, files, deadline);
  } finally {
    await session.close();
  }
}
