/**
 * `node build/corpus/diff.js DIR`: runs `diff` on each model against itself, reordered and renamed, and against itself with
 * one slip. The official compiler is asked about each solution that is shown.
 */
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { parseCount, parseSeconds } from "../../dist/cli/input.js";
import { Deadline, Timeout } from "../../dist/host/deadline.js";
import { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { officialError, officialInput } from "../../dist/minizinc/diagnose.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import { loadModel } from "../../dist/minizinc/load.js";
import { InputError } from "../../dist/model/errors.js";
import { variableNamed } from "../../dist/model/names.js";
import { Random } from "../../dist/model/random.js";
import type { Difference } from "../../dist/report/difference.js";
import type { Rejected } from "../../dist/report/rejection.js";
import { shownValue } from "../../dist/report/solution.js";
import { reordered, withSlip } from "./edits.js";
import type { Problem } from "./problems.js";
import { findProblems } from "./problems.js";

interface Run extends Partial<Pick<Difference, "solutions" | "objective" | "propagation" | "reasons">> {
  readonly seconds: number;
  readonly failure?: string;
  /** For each solution shown: whether the compiler accepts it in its own model and rejects it in the other. */
  readonly confirmed?: (boolean | null)[];
}

interface Result {
  readonly name: string;
  /** Of a process that loads both models. */
  readonly loading?: number;
  readonly self?: Run;
  readonly slipped?: Run & { readonly slip: string };
}

const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const LOAD = new URL("../../dist/minizinc/load.js", import.meta.url).href;
/** A slip that is a type error, or an index out of range in the data, is drawn again. */
const MOST_DRAWS = 8;
const CONFIRMING_SECONDS = 60;

const program = new Command("node build/corpus/diff.js")
  .argument("<dir>", "a corpus, or a folder of them")
  .option("--only <pattern>", "only the models whose path matches this regular expression", "")
  .option("--every <n>", "only every nth model", parseCount, 1)
  .option("--timeout <seconds>", "the limit of each run, and of loading a model", parseSeconds, 30)
  .option(
    "--results <folder>",
    "where results and edited models are kept, so that a run resumes",
    path.join(tmpdir(), "propred-diff"),
  )
  .parse();
const options = program.opts<{ only: string; every: number; timeout: number; results: string }>();

async function loaded(model: string, data: readonly string[], beside: string): Promise<Loaded | undefined> {
  try {
    return await loadModel({ model, data, includePaths: [beside] }, Deadline.after(options.timeout));
  } catch (error) {
    if (error instanceof InputError || error instanceof Timeout) return undefined;
    throw error;
  }
}

function timed(args: readonly string[]): { seconds: number; stdout: string; stderr: string } {
  const start = performance.now();
  const limits = { timeout: 4000 * options.timeout, killSignal: "SIGKILL", maxBuffer: 2 ** 28 } as const;
  const { stdout, stderr } = spawnSync(process.execPath, args, { ...limits, encoding: "utf8" });
  return { seconds: Math.round(performance.now() - start) / 1000, stdout, stderr };
}

/** Whether the official compiler and Gecode find a solution with these values, or `null` if they do not say. */
async function accepts(
  session: OfficialSession,
  source: Loaded,
  own: Loaded,
  { solution }: Rejected,
): Promise<boolean | null> {
  const { args, files, names } = officialInput(source);
  const fixed = Object.entries(solution).map(
    ([name, value]) =>
      `constraint ${name} = ${shownValue(own.model, variableNamed(own.model, name) as number, value)};`,
  );
  const all = { ...files, "propred-fixed.mzn": fixed.filter((line) => !line.startsWith("constraint _")).join("\n") };
  const result = await session
    .run(["--solver", "gecode", ...args, "propred-fixed.mzn"], all, Deadline.after(CONFIRMING_SECONDS))
    .catch(() => undefined);
  if (!result || officialError(result, names)) return null;
  if (result.messages.some(({ type }) => type === "solution")) return true;
  return result.messages.some((message) => message.type === "status" && message.status === "UNSATISFIABLE")
    ? false
    : null;
}

async function compared(session: OfficialSession, old: Loaded, next: Loaded): Promise<Run> {
  const { model, data = [], includePaths = [] } = old.input;
  const flags = ["-I", includePaths[0], "--json", "--timeout", `${options.timeout}`];
  const { seconds, stdout, stderr } = timed([CLI, "diff", model, next.input.model, ...data, ...flags]);
  if (!stdout) return { seconds, failure: stderr.trim().split("\n").slice(-8).join("\n") };
  const { solutions, objective, propagation, reasons, lost, gained }: Difference = JSON.parse(stdout);
  const confirmed: (boolean | null)[] = [];
  for (const [shown, own, other] of [
    [lost, old, next],
    [gained, next, old],
  ] as const) {
    if (!shown) continue;
    const [isOwn, isOthers] = [await accepts(session, own, own, shown), await accepts(session, other, own, shown)];
    confirmed.push(isOwn === false || isOthers === true ? false : isOwn === null || isOthers === null ? null : true);
  }
  return { seconds, solutions, objective, propagation, reasons, confirmed };
}

async function resultOf(session: OfficialSession, { name, model, candidates }: Problem): Promise<Result> {
  const beside = path.dirname(model);
  let old: Loaded | undefined;
  for (const data of candidates) old ??= await loaded(model, data, beside);
  if (!old) return { name };
  const [random, { input }] = [
    new Random([...name].reduce((seed, letter) => (31 * seed + letter.charCodeAt(0)) % 1e9, 1)),
    old,
  ];
  const edited = (kind: string, text: string): Promise<Loaded | undefined> => {
    const file = path.join(options.results, `${name.replace(/\W+/g, "-")}-${kind}.mzn`);
    writeFileSync(file, text);
    return loaded(file, input.data ?? [], beside);
  };
  const same = await edited("reordered", reordered(old, random));
  const both = JSON.stringify([input, same?.input ?? input]);
  const loading = timed([
    "--input-type=module",
    "-e",
    `import { loadModel } from "${LOAD}"; for (const input of ${both}) await loadModel(input);`,
  ]).seconds;
  const self = same && (await compared(session, old, same));
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    const slip = withSlip(old, random);
    const next = slip && (await edited("slipped", slip.text));
    if (next) return { name, loading, self, slipped: { ...(await compared(session, old, next)), slip: slip.slip } };
  }
  return { name, loading, self };
}

const file = path.join(options.results, "results.jsonl");
mkdirSync(options.results, { recursive: true });
const lines = existsSync(file) ? readFileSync(file, "utf8").trim().split("\n") : [];
const known = new Map(lines.map((line): Result => JSON.parse(line)).map((result) => [result.name, result]));
const problems = findProblems(path.resolve(program.args[0]))
  .filter(({ name }) => new RegExp(options.only).test(name))
  .filter((_, i) => i % options.every === 0);
const session = new OfficialSession();
for (const problem of problems.filter(({ name }) => !known.has(name))) {
  const result = await resultOf(session, problem);
  known.set(problem.name, result);
  appendFileSync(file, `${JSON.stringify(result)}\n`);
  console.error(`${problem.name}: ${result.self?.solutions ?? "-"}, ${result.slipped?.solutions ?? "-"}`);
}
await session.close();

const results = problems.map(({ name }) => known.get(name) as Result);
const [selves, slips] = [results.filter(({ self }) => self), results.flatMap(({ slipped }) => slipped ?? [])];
const shown = slips.flatMap(({ confirmed = [] }) => confirmed);
const isDecided = (answer: string | undefined): boolean => answer !== undefined && answer !== "unknown";
const row = <T>(what: string, all: readonly T[], test: (one: T) => unknown): string =>
  `| ${what} | ${all.filter(test).length} of ${all.length} |`;
console.log(
  [
    "| measure | models |\n| --- | --- |",
    row("reordered: the same solutions", selves, ({ self }) => self?.solutions === "same"),
    row(
      "and within twice the loading and a second",
      selves,
      ({ self, loading = 0 }) => self?.solutions === "same" && self.seconds < 2 * loading + 1,
    ),
    row("one slip: solutions decided", slips, ({ solutions }) => isDecided(solutions)),
    row(
      "at least a lost or gained solution shown, or the same",
      slips,
      ({ solutions, confirmed }) => isDecided(solutions) || confirmed?.length,
    ),
    row("propagation decided", slips, ({ propagation }) => isDecided(propagation)),
    row("solutions shown that the compiler confirms", shown, (is) => is === true),
    row("that it disputes", shown, (is) => is === false),
  ].join("\n"),
);
