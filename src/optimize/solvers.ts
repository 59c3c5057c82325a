/** One run of a model on a real solver: the embedded MiniZinc, or an installed one. */
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import type { Status } from "minizinc";
import type { Files, JsonStreamMessage, Listener } from "../minizinc/official/toolchain.js";
import { OfficialSession } from "../minizinc/official/toolchain.js";
import { Deadline, Timeout } from "../model/deadline.js";
import { InputError } from "../model/errors.js";

/** What `minizinc` is given. The files have plain names, and `args` names them. */
export interface Job {
  readonly files: Files;
  readonly args: readonly string[];
}

export interface Run {
  /** The search ended: all solutions are listed, or the last is optimal. */
  complete: boolean;
  /** A digest of each distinct solution. */
  solutions: Set<string>;
  objective?: number;
  failures?: number;
  propagators?: number;
  /** In seconds, as MiniZinc reports them. */
  compileTime?: number;
  solveTime?: number;
  /** Why the run failed, in MiniZinc's words. */
  error?: string;
}

interface Exit {
  readonly code: number;
  readonly stderr: string;
}

export interface MiniZinc {
  /** Throws `Timeout` at the deadline, having ended the run. */
  execute(job: Job, deadline: Deadline, listener: Listener): Promise<Exit>;
  close(): Promise<void>;
}

const COMPLETE: readonly Status[] = ["ALL_SOLUTIONS", "OPTIMAL_SOLUTION", "UNSATISFIABLE"];
/** How long after its own time limit MiniZinc may take to print its statistics. */
const GRACE_SECONDS = 2;
const LONGEST_LIMIT_MS = 2 ** 30;
const MOST_ERROR_CHARACTERS = 2000;

function embeddedMiniZinc(): MiniZinc {
  const session = new OfficialSession();
  return {
    execute: ({ args, files }, deadline, listener) => session.run(args, files, deadline, listener),
    close: () => session.close(),
  };
}

function parsed(line: string): JsonStreamMessage {
  try {
    const message = JSON.parse(line);
    if (typeof message?.type === "string") return message;
  } catch {
    // Solvers print lines of their own between the messages.
  }
  return { type: "stdout", value: line };
}

function spawnIn(cwd: string, path: string, { args }: Job, deadline: Deadline, listener: Listener): Promise<Exit> {
  return new Promise<Exit>((done, fail) => {
    const command = basename(path) === path ? path : resolve(path);
    const child = spawn(command, ["--json-stream", ...args], { cwd, stdio: ["ignore", "pipe", "pipe"] });
    let stderr = "";
    // MiniZinc passes SIGTERM on to its solver, which SIGKILL would leave running.
    const timer = setTimeout(
      () => {
        child.kill("SIGTERM");
        setTimeout(() => child.kill("SIGKILL"), 1000 * GRACE_SECONDS).unref();
        for (const stream of [child.stdout, child.stderr]) stream.destroy();
        fail(new Timeout("time-out"));
      },
      Math.min(deadline.remainingMs, 2 * LONGEST_LIMIT_MS - 1),
    );
    createInterface({ input: child.stdout }).on("line", (line) => listener(parsed(line)));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      stderr = (stderr + text).slice(-MOST_ERROR_CHARACTERS);
    });
    child.on("error", (error: NodeJS.ErrnoException) => {
      clearTimeout(timer);
      const reason = error.code === "ENOENT" ? "there is no such program" : (error.code ?? error.message);
      fail(new InputError(`cannot run MiniZinc: ${reason}`, { file: path }));
    });
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      done({ code: code ?? -1, stderr: signal ? `${stderr}ended by ${signal}` : stderr });
    });
  });
}

function installedMiniZinc(path: string): MiniZinc {
  return {
    async execute(job, deadline, listener) {
      const folder = mkdtempSync(join(tmpdir(), "propred-"));
      try {
        for (const [name, content] of Object.entries(job.files)) writeFileSync(join(folder, name), content);
        return await spawnIn(folder, path, job, deadline, listener);
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    },
    close: async () => undefined,
  };
}

/** The MiniZinc at `path`, or else the embedded one. Throws `InputError` now if there is none that starts. */
export async function openMiniZinc(path?: string, deadline: Deadline = Deadline.never): Promise<MiniZinc> {
  if (path === undefined) return embeddedMiniZinc();
  const installed = installedMiniZinc(path);
  await installed.execute({ files: {}, args: ["--version"] }, deadline, () => undefined);
  return installed;
}

function record(run: Run, message: JsonStreamMessage): void {
  if (message.type === "solution") {
    const values = message.output?.json ?? {};
    run.objective = values._objective;
    const inOrder = Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));
    run.solutions.add(createHash("sha256").update(JSON.stringify(inOrder)).digest().toString("latin1", 0, 12));
  } else if (message.type === "statistics") {
    const { failures, propagators, flatTime, solveTime } = message.statistics ?? {};
    run.failures = failures ?? run.failures;
    run.propagators = propagators ?? run.propagators;
    run.compileTime = flatTime ?? run.compileTime;
    run.solveTime = solveTime ?? run.solveTime;
  } else if (message.type === "status") {
    run.complete = COMPLETE.includes(message.status);
    // The embedded Gecode reports no time of its own.
    if (message.time !== undefined) run.solveTime ??= Math.max(0, message.time / 1000 - (run.compileTime ?? 0));
    if (message.status === "ERROR") run.error ??= "";
  } else if (message.type === "error") {
    const place = message.location ? `${basename(message.location.filename)}:${message.location.firstLine}: ` : "";
    run.error ||= `${place}${message.what}: ${message.message}`;
  }
}

/** Lists all solutions, or the improving ones. A run that reaches the deadline has neither `complete` nor `error`. */
export async function runSolver(
  minizinc: MiniZinc,
  solver: string,
  job: Job,
  deadline: Deadline,
  progress?: (solutions: number) => void,
): Promise<Run> {
  const limit = Math.ceil(Math.min(Math.max(1, deadline.remainingMs), LONGEST_LIMIT_MS));
  const output = ["--all-solutions", "--statistics", "--output-mode", "json", "--output-objective", "--output-time"];
  const args = ["--solver", solver, ...output, "--time-limit", String(limit), ...job.args];
  const run: Run = { complete: false, solutions: new Set() };
  try {
    const hardLimit = Deadline.after(limit / 1000 + GRACE_SECONDS);
    const { code, stderr } = await minizinc.execute({ ...job, args }, hardLimit, (message) => {
      record(run, message);
      if (message.type === "solution") progress?.(run.solutions.size);
    });
    if (code !== 0 || run.error !== undefined || !(run.complete || deadline.expired)) {
      run.error ||= stderr.trim().slice(-MOST_ERROR_CHARACTERS) || `it ended with exit code ${code} and no result`;
    }
  } catch (error) {
    if (!(error instanceof Timeout)) throw error;
  }
  return run;
}
