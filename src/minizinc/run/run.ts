/** One run of a model on a real solver, whichever MiniZinc has it. */

import { createHash } from "node:crypto";
import type { Location, Status } from "minizinc";
import { Deadline, Timeout } from "../../host/deadline.js";
import type { MiniZinc } from "../../host/minizinc/minizinc.js";
import { MOST_ERROR_CHARACTERS } from "../../host/minizinc/minizinc.js";
import type { JsonStreamMessage } from "../../host/minizinc/toolchain.js";
import { userName } from "../diagnose.js";
import { COUNTER, counting, countsIn, withStockStrengths } from "./embedded-gecode.js";
import type { Job } from "./job.js";
import { withModelFile } from "./job.js";

export interface Run {
  /** The search ended: all the solutions that were asked for are listed, or the last is optimal. */
  complete: boolean;
  /** MiniZinc's last word, if it had one. */
  status?: Status;
  /** A digest of each distinct solution. */
  solutions: Set<string>;
  objective?: number;
  failures?: number;
  nodes?: number;
  propagators?: number;
  /** Seconds from the start to the end of the search, or to the limit. With one thread they are processor time, if that is known. */
  time: number;
  /** By the same clock, like `arrivals`. */
  compileTime?: number;
  solveTime?: number;
  /** When each solution came. */
  arrivals: number[];
  /** The objective of each solution, if there is an objective. */
  objectives: number[];
  warnings: string[];
  /** Why the run failed, in MiniZinc's words. */
  error?: string;
}

export interface RunOptions {
  /** When a MiniZinc that overruns its limit is ended, if that is sooner than `GRACE_SECONDS` after it. */
  readonly latest?: Deadline;
  readonly signal?: AbortSignal;
  /** Ends a MiniZinc that `ticks` once the run's own clock shows so many. It may then not give its last statistics. */
  readonly seconds?: number;
  /** Stop at the first solution of a satisfaction problem. */
  readonly first?: boolean;
  /** The user's flags for solving. */
  readonly flags?: readonly string[];
  /** Unless `flags` has one. */
  readonly seed?: number;
  /** The model has an objective, which an output item need not show. */
  readonly optimizes?: boolean;
  /** Without an output item, the variables that tell solutions apart. The default is all that MiniZinc outputs. */
  readonly variables?: readonly string[];
  /** `false` where failures and nodes are not needed. The embedded Gecode takes a fifth of a second to tell them. */
  readonly counts?: boolean;
  /** Give the embedded Gecode's constraints the default strengths of the stock one. */
  readonly stock?: boolean;
  /** Gets the output variables of each solution. */
  readonly each?: (values: Record<string, unknown>) => void;
  readonly progress?: (solutions: number) => void;
}

export const UNBOUNDED: readonly (Status | undefined)[] = ["UNBOUNDED", "UNSAT_OR_UNBOUNDED"];
const COMPLETE = ["ALL_SOLUTIONS", "OPTIMAL_SOLUTION", "UNSATISFIABLE", ...UNBOUNDED];
/** How long after its own time limit MiniZinc may take to print its statistics. */
const GRACE_SECONDS = 2;
/** Of its limit, how much earlier a solver may stop and still have run out of time. */
const EARLY_SHARE = 0.05;
const LONGEST_LIMIT_MS = 2 ** 30;
/** Without one, Chuffed seeds itself from the clock, and no two runs search alike. */
const SEED = 1;
/** A loop can warn at every turn. */
const MOST_WARNINGS = 20;
/** A `Set` holds no more than 2^24. A run that lists more counts as unfinished. */
const MOST_SOLUTIONS = 16_000_000;

const OBJECTIVE = "propred_objective";
/**
 * A section of its own, beside the model's output. The sum makes a number of an enum or a Boolean. The `_` keeps MiniZinc
 * from computing the value while it prints, for which it would output all the variables of the objective.
 */
const OBJECTIVE_OUTPUT = `any: ${OBJECTIVE} = if true then 0 + _objective else _ endif;
output :: "${OBJECTIVE}" [show(${OBJECTIVE})];`;

export const threadsIn = (flags: readonly string[] = []): number =>
  flags.includes("-p") ? Number(flags[flags.lastIndexOf("-p") + 1]) : 1;

/** MiniZinc's message, with its place in the user's names. */
export function placed({ names }: Job, location: Location | undefined, text: string): string {
  if (!location?.filename) return text;
  return `${userName(names, location.filename)}:${location.firstLine}: ${text}`;
}

/** Turns MiniZinc's messages into a `Run`. */
class Recorder {
  readonly run: Run = { complete: false, solutions: new Set(), time: 0, arrivals: [], objectives: [], warnings: [] };
  private readonly start = performance.now();
  /** The messages carry processor time. */
  private isStamped = false;
  private hasEnded = false;

  constructor(
    private readonly job: Job,
    private readonly options: RunOptions,
    private readonly isEmbedded: boolean,
  ) {}

  private get elapsed(): number {
    return (performance.now() - this.start) / 1000;
  }

  private get hasThreads(): boolean {
    return threadsIn(this.options.flags) > 1;
  }

  record(message: JsonStreamMessage): void {
    const { run, job } = this;
    const { processorTime } = message;
    // Threads that no flag tells of would make the processor time the longer one.
    const stamp = processorTime === undefined || this.hasThreads ? undefined : Math.min(processorTime, this.elapsed);
    this.isStamped ||= stamp !== undefined;
    const told = "time" in message && message.time !== undefined ? message.time / 1000 : undefined;
    const now = stamp ?? told ?? this.elapsed;
    if (!this.hasEnded) run.time = Math.max(run.time, now);
    if (message.type === "solution") this.solution(message.output ?? {}, now);
    else if (message.type === "statistics") this.statistics(message.statistics ?? {}, stamp);
    else if (message.type === "status") {
      // CP-SAT says `ALL_SOLUTIONS` after the first solution, where it was asked for no more.
      if (this.hasEnded && message.status === "ALL_SOLUTIONS") return;
      this.hasEnded = true;
      run.status = message.status;
      run.complete ||= COMPLETE.includes(message.status);
      if (message.status === "ERROR") run.error ??= "";
    } else if (message.type === "warning")
      this.warn(placed(job, message.location ?? message.stack?.[0]?.location, message.message));
    else if (message.type === "error")
      run.error ||= placed(job, message.location, `${message.what}: ${message.message}`);
  }

  warn(text: string): void {
    const { warnings } = this.run;
    const line = text.replace(/\s+/g, " ").trim();
    if (warnings.length < MOST_WARNINGS && !warnings.includes(line)) warnings.push(line);
  }

  private solution(output: Record<string, unknown>, now: number): void {
    const { run, options } = this;
    if (run.solutions.size >= MOST_SOLUTIONS) return;
    const values = (output.json ?? {}) as Record<string, unknown>;
    const names = (options.variables ?? Object.keys(values).sort()).filter((name) => name !== COUNTER);
    const told = output.json ? names.map((name) => [name, values[name]]) : output;
    const objective = OBJECTIVE in output ? Number(output[OBJECTIVE]) : values._objective;
    run.solutions.add(createHash("sha256").update(JSON.stringify(told)).digest().toString("latin1", 0, 12));
    run.arrivals.push(now);
    if (typeof objective === "number") {
      run.objective = objective;
      run.objectives.push(objective);
    } else if (options.first) run.complete = this.hasEnded = true;
    options.each?.(values);
    options.progress?.(run.solutions.size);
  }

  private statistics(statistics: Record<string, unknown>, stamp: number | undefined): void {
    const { run } = this;
    const all = { ...statistics, ...countsIn(statistics.statisticsCheck) } as Record<string, number | undefined>;
    run.failures = all.failures ?? run.failures;
    run.nodes = all.nodes ?? run.nodes;
    run.propagators = all.propagators ?? run.propagators;
    run.solveTime = all.solveTime ?? run.solveTime;
    if (all.flatTime === undefined) return;
    // An installed MiniZinc holds this message back until the solver has printed something.
    const share = stamp ? stamp / this.elapsed : 1;
    run.compileTime = (this.isEmbedded ? stamp : undefined) ?? share * all.flatTime;
  }

  finish(): Run {
    const { run } = this;
    // A solver's own figure is by the clock on the wall, and is missing where it was stopped.
    if (run.compileTime !== undefined && (this.isStamped || run.solveTime === undefined))
      run.solveTime = Math.max(0, run.time - run.compileTime);
    if (run.solutions.size >= MOST_SOLUTIONS) run.complete = false;
    return run;
  }
}

function prepared(minizinc: MiniZinc, solver: string, given: Job, options: RunOptions): Job {
  const { counts = true, stock, optimizes } = options;
  const { outputItem } = given;
  const job = outputItem && optimizes ? withModelFile(given, "propred-objective.mzn", OBJECTIVE_OUTPUT) : given;
  if (!minizinc.embedded || solver !== "gecode") return job;
  const strengthened = stock ? withStockStrengths(job) : job;
  return counts ? counting(strengthened, outputItem) : strengthened;
}

/** Lists all solutions, or the improving ones. A run that reaches its limit has neither `complete` nor `error`. */
export async function runSolver(
  minizinc: MiniZinc,
  solver: string,
  job: Job,
  limit: Deadline,
  options: RunOptions = {},
): Promise<Run> {
  const { latest = Deadline.never, signal, first, flags: own = [], seed = SEED, seconds = Infinity } = options;
  const ms = Math.ceil(Math.min(Math.max(1, limit.remainingMs), LONGEST_LIMIT_MS));
  const { files, args } = prepared(minizinc, solver, job, options);
  const flags = [
    ...["--solver", solver, ...own, ...(own.includes("-r") ? [] : ["-r", `${seed}`])],
    ...["--time-limit", `${ms}`, "--statistics", "--output-time", ...(first ? [] : ["--all-solutions"])],
    ...(job.outputItem ? [] : ["--output-mode", "json", "--output-objective"]),
  ];
  const end = Deadline.after(Math.min(ms / 1000 + GRACE_SECONDS, latest.remainingMs / 1000));
  const spent = new AbortController();
  const recorder = new Recorder(job, options, !!minizinc.embedded);
  try {
    const listener = (message: JsonStreamMessage): void => {
      recorder.record(message);
      if (minizinc.ticks && !recorder.run.complete && recorder.run.time >= seconds) spent.abort();
    };
    const stop = AbortSignal.any([spent.signal, ...(signal ? [signal] : [])]);
    const { code, stderr } = await minizinc.execute({ files, args: [...flags, ...args] }, end, listener, stop);
    for (const [, warning] of stderr.matchAll(/\bwarning:?\s+(.*?):?\s*$/gim)) recorder.warn(warning);
    const run = recorder.finish();
    // Ctrl-C reaches an installed MiniZinc too.
    if (signal?.aborted) return { ...run, error: undefined };
    // Where the limit passes as compiling ends, MiniZinc waits for the solver for a negative time, and fails on that.
    if (limit.expired && run.error?.includes("communication with solver")) return { ...run, error: undefined };
    const gaveUp = !run.complete && limit.remainingMs > EARLY_SHARE * ms && !spent.signal.aborted;
    if (code !== 0 || run.error !== undefined || (gaveUp && run.solutions.size === 0))
      run.error ||= stderr.trim().slice(-MOST_ERROR_CHARACTERS) || `it ended with exit code ${code} and no result`;
    else if (gaveUp) recorder.warn("the solver stopped before its time limit, without finishing the search");
    return run;
  } catch (error) {
    if (error instanceof Timeout) return recorder.finish();
    throw error;
  }
}
