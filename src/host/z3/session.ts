/** Z3 as a pool of threads that can be ended, since Z3's own time limit can overrun. */
import { Worker } from "node:worker_threads";
import { Fault } from "../../model/errors.js";
import type { Deadline } from "../deadline.js";
import { spend } from "../work.js";
import type { Request } from "./worker.js";

export type Answer = "sat" | "unsat" | "unknown";

/** In Z3's resource units, of which it spends a few million a second. */
const DEFAULT_EFFORT = 500_000_000;
/** Scripts travel in batches of about this many characters. */
const BATCH_SIZE = 60_000;
/** Another thread starts only when more batches than this are waiting, as starting one costs a second. */
const BACKLOG = 8;
/** Or when a batch has waited this long. */
const STALL_MS = 1500;
/** A call with so few scripts is likely to hold up its caller, and goes first. */
const FEW = 2;
/** A thread whose caller has given up gets this long to finish, since a new one would take as long to start. */
const GRACE_MS = 1200;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Job {
  readonly request: Request;
  /** Gives Z3's output for each script, or nothing if the job was cut short. Only the first call reaches the caller. */
  finish(outputs: readonly string[] | Error): void;
}

/** On the meter of work: for a query, for each of its characters, and for each resource unit. */
const WORK = { query: 40_000, character: 40, unit: 16 };
/** Over the integers a unit takes longer in a long query: one more for so many characters, up to a limit. */
const SLOWING = { characters: 400, most: 200 };

/** What Z3 spends on a query that it answers depends on the queries before it, so only a spent limit is charged. */
function charge(script: string, effort: number, answer: string | undefined): void {
  const slowing = !answer && script.includes(" Int)") ? Math.min(script.length / SLOWING.characters, SLOWING.most) : 0;
  spend(WORK.query + WORK.character * script.length + (answer ? 0 : (WORK.unit + slowing) * effort));
}

function toAnswer(output: string | undefined): Answer {
  if (output === "sat" || output === "unsat") return output;
  // Running out of effort or memory while reading a script is reported as an error. Any other is a wrong script.
  if (output?.includes("(error") && !/canceled|resource limit|out of memory/.test(output)) {
    throw new Fault(`Z3 rejected a query: ${output.slice(0, 300)}`);
  }
  return "unknown";
}

function batches(scripts: readonly string[]): string[][] {
  const result: string[][] = [];
  let size = BATCH_SIZE;
  for (const script of scripts) {
    if (size >= BATCH_SIZE) {
      result.push([]);
      size = 0;
    }
    result[result.length - 1].push(script);
    size += script.length;
  }
  return result;
}

export class Z3 {
  /** Each thread, with the job that it is running. */
  private readonly threads = new Map<Worker, Job | undefined>();
  private waiting: Job[] = [];
  private readonly decided = new Map<string, Answer>();

  /** Starts Z3 in the background. `jobs` is the most threads that it may use. */
  constructor(private readonly jobs = 1) {
    this.spawn();
  }

  /** Each script has one `check-sat`. One that runs out of effort or time is `unknown`. */
  async check(scripts: readonly string[], deadline: Deadline, effort = DEFAULT_EFFORT): Promise<Answer[]> {
    const open = [...new Set(scripts)].filter((script) => !this.decided.has(script));
    await Promise.all(
      batches(open).map(async (batch) => {
        const outputs = await this.submit({ scripts: batch, effort }, deadline, open.length <= FEW);
        // It throws if Z3 rejected one.
        outputs.forEach(toAnswer);
      }),
    );
    for (const script of scripts) charge(script, effort, this.decided.get(script));
    return scripts.map((script) => this.decided.get(script) ?? "unknown");
  }

  /** The values of integer and Boolean terms in a model of the script, or why there are none. */
  async values(
    script: string,
    terms: readonly string[],
    deadline: Deadline,
    effort = DEFAULT_EFFORT,
  ): Promise<number[] | "unsat" | "unknown"> {
    const onSat = terms.map((term) => `(eval ${term} :completion true)`).join("");
    const [output] = await this.submit({ scripts: [script], effort, onSat }, deadline, true);
    charge(script, effort, /^(un)?sat/.exec(output ?? "")?.[0]);
    if (!output?.startsWith("sat")) return toAnswer(output) === "unsat" ? "unsat" : "unknown";
    const values = output
      .split("\n")
      .slice(1)
      .filter((line) => line !== "")
      .map((line) => (line === "true" ? 1 : line === "false" ? 0 : Number(line.replace(/[() ]/g, ""))));
    if (values.length !== terms.length || values.some(Number.isNaN))
      throw new Fault(`Z3 gave an unreadable model: ${output.slice(0, 300)}`);
    return values;
  }

  /** The names of enough of the script's named assertions to make it unsatisfiable, or why there are none. */
  async core(script: string, deadline: Deadline, effort = DEFAULT_EFFORT): Promise<string[] | "sat" | "unknown"> {
    const [output] = await this.submit({ scripts: [script], effort, core: true }, deadline, true);
    if (!output?.startsWith("unsat\n(")) return toAnswer(output) === "sat" ? "sat" : "unknown";
    return output.slice("unsat".length).match(/[^\s()]+/g) ?? [];
  }

  async close(): Promise<void> {
    for (const job of this.waiting.splice(0)) job.finish([]);
    await Promise.all([...this.threads.keys()].map((thread) => this.end(thread, [])));
  }

  private submit(request: Request, deadline: Deadline, urgent: boolean): Promise<readonly string[]> {
    if (deadline.expired) return Promise.resolve([]);
    return new Promise((resolve, reject) => {
      const job: Job = {
        request,
        finish: (outputs) => {
          clearTimeout(timer);
          deadline.signal?.removeEventListener("abort", cancel);
          clearTimeout(stall);
          if (outputs instanceof Error) reject(outputs);
          else resolve(outputs);
        },
      };
      const cancel = (): void => this.cancel(job);
      deadline.signal?.addEventListener("abort", cancel);
      const timer = setTimeout(cancel, Math.min(deadline.remainingMs, LONGEST_TIMER_MS));
      const stall = setTimeout(() => this.dispatch(true), STALL_MS);
      if (urgent) this.waiting.unshift(job);
      else this.waiting.push(job);
      this.dispatch();
    });
  }

  private cancel(job: Job): void {
    this.waiting = this.waiting.filter((other) => other !== job);
    job.finish([]);
    const endIfBusy = (): void => {
      for (const [thread, running] of this.threads) if (running === job) void this.end(thread, []);
    };
    setTimeout(endIfBusy, GRACE_MS).unref();
  }

  private spawn(): void {
    // Node refuses some of its own flags, such as --input-type, in a worker, and this one needs none.
    const thread = new Worker(new URL("../../../dist/host/z3/worker.js", import.meta.url), { execArgv: [] });
    this.threads.set(thread, undefined);
    thread.on("message", (outputs: string[]) => {
      if (!this.threads.has(thread)) return;
      const job = this.threads.get(thread);
      // An answer that comes too late for its caller serves the next.
      for (const [i, output] of outputs.entries())
        if (job && job.request.onSat === undefined && (output === "sat" || output === "unsat"))
          this.decided.set(job.request.scripts[i], output);
      job?.finish(outputs);
      this.threads.set(thread, undefined);
      this.dispatch();
    });
    // WebAssembly aborts when Z3 exhausts its memory or stack. That is a limit, and anything else is a fault.
    thread.on("error", (error: Error) => {
      const exhausted = error.name === "RuntimeError" || error.name === "RangeError";
      void this.end(thread, exhausted ? [] : new Fault(`Z3 could not run: ${error.message}`));
    });
    thread.unref();
  }

  private async end(thread: Worker, result: readonly string[] | Error): Promise<void> {
    this.threads.get(thread)?.finish(result);
    this.threads.delete(thread);
    this.dispatch();
    await thread.terminate();
  }

  private dispatch(stalled = false): void {
    const needed = this.threads.size === 0 || stalled ? this.waiting.length > 0 : this.waiting.length > BACKLOG;
    if (needed && this.threads.size < this.jobs) this.spawn();
    for (const [thread, running] of this.threads) {
      const job = running ? undefined : this.waiting.shift();
      if (!job) continue;
      this.threads.set(thread, job);
      thread.postMessage(job.request);
    }
  }
}

/** Runs a task with Z3 on up to `jobs` threads, and leaves none of them behind. */
export async function withZ3<T>(use: (z3: Z3) => Promise<T>, jobs = 1): Promise<T> {
  const z3 = new Z3(jobs);
  try {
    return await use(z3);
  } finally {
    await z3.close();
  }
}
