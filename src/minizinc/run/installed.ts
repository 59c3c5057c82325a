/** The two MiniZincs that can run a model: the embedded one, and one that the user has installed. */
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { solverIn } from "../../host/minizinc/mends.js";
import type { JsonStreamMessage, Listener } from "../../host/minizinc/toolchain.js";
import { OfficialSession } from "../../host/minizinc/toolchain.js";
import { Deadline, Timeout } from "../../model/deadline.js";
import { InputError } from "../../model/errors.js";
import type { Job } from "./job.js";

export interface Exit {
  readonly code: number;
  readonly stderr: string;
  /** The share of its duration for which an installed MiniZinc, or its solver, had a processor. */
  readonly share?: number;
}

export interface MiniZinc {
  readonly embedded?: boolean;
  /** Throws `Timeout` at the deadline or the signal, having ended the run. */
  execute(job: Job, deadline: Deadline, listener: Listener, signal?: AbortSignal): Promise<Exit>;
  close(): Promise<void>;
}

/** How long a MiniZinc that was told to end may take to end its solver. */
const KILL_AFTER_MS = 300;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
export const MOST_ERROR_CHARACTERS = 2000;
/** Linux's USER_HZ, the unit of the times in /proc. */
const TICKS_A_SECOND = 100;

function embeddedMiniZinc(): MiniZinc {
  const session = new OfficialSession();
  return {
    embedded: true,
    execute: ({ args, files }, deadline, listener, signal) => session.run(args, files, deadline, listener, signal),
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

/** The processor time of the child processes that have ended, and of theirs. Only Linux tells it. */
function childrenSeconds(): number | undefined {
  try {
    const fields = readFileSync("/proc/self/stat", "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    const [user, system] = fields.slice(13, 15).map(Number);
    return (user + system) / TICKS_A_SECOND;
  } catch {
    return undefined;
  }
}

function spawnIn(
  cwd: string,
  path: string,
  { args }: Job,
  deadline: Deadline,
  listener: Listener,
  signal?: AbortSignal,
): Promise<Exit> {
  let timer: NodeJS.Timeout | undefined;
  let stop = (): void => undefined;
  return new Promise<Exit>((done, fail) => {
    if (signal?.aborted) throw new Timeout("time-out");
    const [start, before] = [performance.now(), childrenSeconds()];
    const command = basename(path) === path ? path : resolve(path);
    const child = spawn(command, ["--json-stream", ...args], { cwd, stdio: ["ignore", "pipe", "pipe"] });
    let stderr = "";
    let isStopped = false;
    // MiniZinc passes SIGTERM on to its solver, which SIGKILL would leave running.
    stop = () => {
      isStopped = true;
      child.kill("SIGTERM");
      setTimeout(() => child.kill("SIGKILL"), KILL_AFTER_MS).unref();
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
    };
    signal?.addEventListener("abort", stop);
    timer = setTimeout(stop, Math.min(deadline.remainingMs, LONGEST_TIMER_MS));
    createInterface({ input: child.stdout }).on("line", (line) => listener(parsed(line)));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      stderr = (stderr + text).slice(-MOST_ERROR_CHARACTERS);
    });
    child.on("error", (error: NodeJS.ErrnoException) => {
      const reason = error.code === "ENOENT" ? "there is no such program" : (error.code ?? error.message);
      fail(new InputError(`cannot run MiniZinc: ${reason}`, { file: path }));
    });
    child.on("close", (code, cause) => {
      if (isStopped) return fail(new Timeout("time-out"));
      const [after, seconds] = [childrenSeconds(), (performance.now() - start) / 1000];
      const share = after === undefined || before === undefined ? undefined : (after - before) / seconds;
      done({ code: code ?? -1, stderr: cause ? `${stderr}ended by ${cause}` : stderr, share });
    });
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  });
}

function installedMiniZinc(path: string): MiniZinc {
  return {
    async execute(job, deadline, listener, signal) {
      const folder = mkdtempSync(join(tmpdir(), "propred-"));
      try {
        for (const [name, content] of Object.entries(job.files)) {
          mkdirSync(dirname(join(folder, name)), { recursive: true });
          writeFileSync(join(folder, name), content);
        }
        return await spawnIn(folder, path, job, deadline, listener, signal);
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

/** What to pass as `--solver`, from any folder. Throws `InputError` for a solver that is not embedded and must be. */
export function solverOf({ embedded }: MiniZinc, solver: string): string {
  if (!embedded) return /\.msc$/i.test(solver) ? resolve(solver) : solver;
  if (solverIn(["--solver", solver]) === solver) return solver;
  const advice = "For a solver of an installed MiniZinc, add --minizinc PATH";
  throw new InputError(`the embedded solvers are gecode and chuffed, not ${JSON.stringify(solver)}. ${advice}`);
}
