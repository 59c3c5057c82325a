/** Running MiniZinc, be it the embedded one or one that the user has installed. */
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { InputError } from "../../model/errors.js";
import { Deadline, Timeout } from "../deadline.js";
import { ownThread, processClock, signalDescendants } from "./clock.js";
import type { Files, JsonStreamMessage, Listener } from "./toolchain.js";
import { OfficialSession } from "./toolchain.js";

/** `minizinc --json-stream ARGS`, in a folder that holds only these files. */
export interface Invocation {
  readonly files: Files;
  readonly args: readonly string[];
}

export interface Exit {
  readonly code: number;
  readonly stderr: string;
}

export interface MiniZinc {
  readonly embedded?: boolean;
  /** It tells a run's processor time all along, and to end a run costs nothing and leaves no solver behind. */
  readonly ticks?: boolean;
  /** Runs may overlap. At the deadline or the signal it sends a last `tick`, ends the run, and throws `Timeout`. */
  execute(invocation: Invocation, deadline: Deadline, listener: Listener, signal?: AbortSignal): Promise<Exit>;
  close(): Promise<void>;
}

/** How long a MiniZinc that was told to end may take to end its solver. */
const KILL_AFTER_MS = 300;
const CLOCK_INTERVAL_MS = 25;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
export const MOST_ERROR_CHARACTERS = 2000;

function embeddedMiniZinc(): MiniZinc {
  const [all, idle]: OfficialSession[][] = [[], []];
  return {
    embedded: true,
    execute({ args, files }, deadline, listener, signal) {
      const session = idle.pop() ?? new OfficialSession();
      if (!all.includes(session)) all.push(session);
      return session.run(args, files, deadline, listener, signal).finally(() => idle.push(session));
    },
    close: async () => void (await Promise.all(all.map((session) => session.close()))),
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

function spawnIn(
  cwd: string,
  path: string,
  args: readonly string[],
  deadline: Deadline,
  listener: Listener,
  signal?: AbortSignal,
): Promise<Exit> {
  const timers: NodeJS.Timeout[] = [];
  let stop = (): void => undefined;
  return new Promise<Exit>((done, fail) => {
    if (signal?.aborted || deadline.expired) throw new Timeout("time-out");
    const command = basename(path) === path ? path : resolve(path);
    // On Windows, MiniZinc stops a solver by Ctrl-C to its whole console. `windowsHide` gives it a console of its own.
    const child = spawn(command, ["--json-stream", ...args], {
      cwd,
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
      // One that is killed leaves its FlatZinc file behind.
      env: { ...process.env, TMPDIR: cwd },
    });
    const clock = processClock(child.pid as number);
    const tick = (): void => listener({ type: "tick", processorTime: clock() });
    // A script that starts MiniZinc may not pass a signal on.
    const kill = (name: NodeJS.Signals): void => {
      if (child.exitCode === null && child.signalCode === null) signalDescendants(child.pid as number, name);
      child.kill(name);
    };
    let stderr = "";
    let isStopped = false;
    // MiniZinc passes SIGTERM on to its solver, which SIGKILL alone would leave running.
    stop = () => {
      if (isStopped) return;
      isStopped = true;
      tick();
      kill("SIGTERM");
      for (const timer of timers) clearTimeout(timer);
      timers.push(setTimeout(() => kill("SIGKILL"), KILL_AFTER_MS));
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
    };
    signal?.addEventListener("abort", stop);
    timers.push(setTimeout(stop, Math.min(deadline.remainingMs, LONGEST_TIMER_MS)));
    timers.push(setInterval(tick, CLOCK_INTERVAL_MS));
    createInterface({ input: child.stdout }).on("line", (line) =>
      listener({ ...parsed(line), processorTime: clock() }),
    );
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      stderr = (stderr + text).slice(-MOST_ERROR_CHARACTERS);
    });
    child.on("error", (error: NodeJS.ErrnoException) => {
      const reason = error.code === "ENOENT" ? "there is no such program" : (error.code ?? error.message);
      fail(new InputError(`cannot run MiniZinc: ${reason}`, { file: path }));
    });
    child.on("close", (code, cause) => {
      if (isStopped) fail(new Timeout("time-out"));
      else done({ code: code ?? -1, stderr: cause ? `${stderr}ended by ${cause}` : stderr });
    });
  }).finally(() => {
    for (const timer of timers) clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  });
}

function installedMiniZinc(path: string): MiniZinc {
  return {
    ticks: ownThread() !== undefined,
    async execute({ files, args }, deadline, listener, signal) {
      const folder = mkdtempSync(join(tmpdir(), "propred-"));
      try {
        for (const [name, content] of Object.entries(files)) {
          mkdirSync(dirname(join(folder, name)), { recursive: true });
          writeFileSync(join(folder, name), content);
        }
        return await spawnIn(folder, path, args, deadline, listener, signal);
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
