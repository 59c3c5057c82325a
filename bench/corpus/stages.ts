/** The stages that a problem goes through. Loading and the commands run in child processes, which can crash or hang alone. */

import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { fileURLToPath } from "node:url";
import type { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { officialError, REJECTED } from "../../dist/minizinc/diagnose.js";
import { loadModel } from "../../dist/minizinc/load.js";
import { readCertificate } from "../../dist/proof/format/read.js";
import type { Comparison } from "../../dist/rewrite/measure/compare.js";
import { isRejectedByWrapper } from "./lost.js";
import type { Problem } from "./problems.js";
import type { Failure, Result, Stage, Stages } from "./results.js";
import { succeeded } from "./results.js";
import { compareSolutions } from "./solutions.js";

export interface Job {
  readonly problem: Problem;
  /** What the earlier stages gave. */
  readonly result: Result;
  readonly timeout: number;
  readonly flags: string;
  readonly check: boolean;
  /** The methods of the prover to switch off, separated by commas. */
  readonly without: string;
  readonly session: OfficialSession;
}

const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
/** They note the peak memory, and what each method does. */
const OBSERVERS = ["peak", "methods"].flatMap((name) => [
  "--import",
  new URL(`../../bench/${name}.mjs`, import.meta.url).href,
]);
const CHILD = fileURLToPath(new URL("child.js", import.meta.url));
/** How long Gecode may enumerate or search. */
const SOLVER_SECONDS = 3;
/** A process counts as hanging once it is this long past its own limit. */
const GRACE_SECONDS = 60;

/** Standard output, or the failure. A failed check (exit 1) is `refuted`. */
function node(
  args: readonly string[],
  seconds: number,
  observed?: Record<string, string>,
): Promise<{ stdout: string; refuted?: string } | Failure> {
  const options = { timeout: 1000 * (seconds + GRACE_SECONDS), killSignal: "SIGKILL", maxBuffer: 2 ** 28 } as const;
  return new Promise((resolve) => {
    const measuring = observed ? OBSERVERS : [];
    const env = { ...process.env, ...observed };
    execFile(process.execPath, [...measuring, ...args], { ...options, env }, (error, stdout, stderr) => {
      const detail = stderr.trim().split("\n").slice(-12).join("\n").slice(0, 2000);
      // `compare` prints its figures also when a limit or the solver ended a run.
      if (!error || (error.code === 2 && args[1] === "compare" && stdout)) resolve({ stdout });
      else if (error.code === 1 && args[0] === CLI) resolve({ stdout, refuted: detail || stdout.trim() });
      else resolve({ failure: error.killed ? "hang" : error.code === 2 ? "error" : "crash", detail });
    });
  });
}

const inputOf = ({ problem, result }: Job): string[] => [
  problem.model,
  ...(succeeded(result.accept)?.data ?? []).map((file) => path.join(path.dirname(problem.model), file)),
];

async function inTemporaryFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(path.join(tmpdir(), "propred-corpus-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The compiler checks that the data fits the model. It is given the model's neighbours that it may include. */
async function accept({ problem, session }: Job): Promise<Stages["accept"] | Failure> {
  const folder = path.dirname(problem.model);
  const read = (name: string): Buffer => readFileSync(path.join(folder, name));
  const neighbours = readdirSync(folder);
  const needed = new Set([path.basename(problem.model)]);
  for (const name of needed) {
    const text = read(name).toString("latin1");
    for (const other of neighbours) if (text.includes(`include "${other}"`)) needed.add(other);
  }
  let detail: string | undefined;
  for (const candidate of problem.candidates) {
    const data = candidate.map((file) => path.relative(folder, file));
    const files = Object.fromEntries([...needed, ...data].map((name) => [name, read(name)]));
    const run = await session.run(
      ["--solver", "gecode", "--instance-check-only", path.basename(problem.model), ...data],
      files,
    );
    if (run.code === 0) return { data };
    detail ??= officialError(run, new Map())?.text ?? run.stderr;
  }
  return { failure: "error", detail: detail ?? "" };
}

async function load(job: Job): Promise<Stages["load"] | Failure> {
  const run = await node([CHILD, ...inputOf(job)], job.timeout);
  return "failure" in run ? run : JSON.parse(run.stdout);
}

async function solutions(job: Job): Promise<Stages["solutions"] | Failure> {
  const [model, ...data] = inputOf(job);
  try {
    return await compareSolutions(job.session, await loadModel({ model, data }), SOLVER_SECONDS);
  } catch (error) {
    return { failure: "crash", detail: `${(error as Error).stack}` };
  }
}

const prove = (job: Job): Promise<Stages["prove"] | Failure> =>
  inTemporaryFolder(async (folder) => {
    const proof = path.join(folder, "proof");
    const start = performance.now();
    const flags = ["--out", proof, "--timeout", `${job.timeout}`, ...job.flags.split(" ").filter(Boolean)];
    const [PEAK_FILE, METHODS_FILE] = ["peak", "methods"].map((name) => path.join(folder, name));
    const observed = { PEAK_FILE, METHODS_FILE, METHODS_OFF: job.without };
    const run = await node([CLI, "prove", ...inputOf(job), ...flags], job.timeout, observed);
    if ("failure" in run) return run;
    const provingSeconds = Math.round((performance.now() - start) / 100) / 10;
    const megabytes = Math.round(Number(readFileSync(PEAK_FILE, "utf8")) / 1024);
    const { constraints: results, findings = [], satisfiable } = readCertificate(proof);
    const constraints = results.map(({ name, line, verdict, remove, reason, by, logic }) => {
      return { name, line, verdict, remove, reason, by, role: logic?.role };
    });
    const check = job.check ? await node([CLI, "check", proof], 2 * job.timeout) : undefined;
    const rejected = check && ("failure" in check ? `${check.failure}: ${check.detail}` : (check.refuted ?? false));
    const confirmed = await Promise.all(
      findings.map(async ({ kind, constraints: names, solution }) => {
        const [model, ...data] = inputOf(job);
        const isLost = solution && (await isRejectedByWrapper(job.session, await loadModel({ model, data }), solution));
        return { kind, constraints: names, confirmed: isLost };
      }),
    );
    const methods = JSON.parse(readFileSync(METHODS_FILE, "utf8"));
    return { constraints, provingSeconds, megabytes, methods, satisfiable, findings: confirmed, rejected };
  });

/** After a time-out the solutions are not compared, but a compile time shows that the optimized model compiled. */
function outcomeOf({ conclusion, original, optimized }: Comparison): Stages["optimize"] {
  if (conclusion === "unchanged" || conclusion === "different") return { outcome: conclusion };
  if (conclusion === "error") {
    return original.error
      ? { outcome: "undecided", detail: original.error }
      : { outcome: "different", detail: optimized.error };
  }
  if (conclusion === "time-out") return { outcome: optimized.compileTime === null ? "undecided" : "compiles" };
  return { outcome: "same" };
}

async function optimize(job: Job): Promise<Stages["optimize"] | Failure> {
  if (!succeeded(job.result.prove)?.constraints.some(({ remove }) => remove)) return { outcome: "unchanged" };
  // `compare` gives half its time to proving, and what is left to the solver.
  const limit = Math.min(job.timeout, 2 * (job.result.prove?.seconds ?? 0) + 4 * SOLVER_SECONDS);
  const run = await node([CLI, "compare", ...inputOf(job), "--json", "--runs", "1", "--timeout", `${limit}`], limit);
  return "failure" in run ? run : outcomeOf(JSON.parse(run.stdout));
}

/** In the order in which they run. */
export const STAGES: { readonly [S in Stage]: (job: Job) => Promise<Stages[S] | Failure> } = {
  accept,
  load,
  solutions,
  prove,
  optimize,
};

export const hasFloats = ({ load }: Result): boolean =>
  succeeded(load)?.unsupported.some((reason) => reason.includes("float variable")) ?? false;

/** The compiler's quick check misses some errors, which it finds when it is asked about a failed load. */
export const isAccepted = ({ accept, load }: Result): boolean =>
  succeeded(accept) !== undefined && !(load && "failure" in load && load.detail.includes(REJECTED));

/** Whether the earlier stages leave this one anything to do. */
export function applies(stage: Stage, result: Result): boolean {
  if (stage === "accept" || stage === "load") return stage === "accept" || succeeded(result.accept) !== undefined;
  const load = succeeded(result.load);
  if (!load || hasFloats(result)) return false;
  return stage === "solutions"
    ? load.unsupported.length === 0
    : stage === "prove" || succeeded(result.prove) !== undefined;
}
