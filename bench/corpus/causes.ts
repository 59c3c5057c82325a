/**
 * `node build/corpus/causes.js DIR`: gives each model that Chuffed solves one slip that Chuffed refutes, and asks for the cause,
 * of `prove` and of plain deletion with Chuffed. With `--unchanged` it lists the findings and notes on the models as they are.
 */
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { parseCount, parseSeconds } from "../../dist/cli/input.js";
import { Deadline, inTime, Timeout } from "../../dist/host/deadline.js";
import { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { Z3 } from "../../dist/host/z3/session.js";
import { officialInput } from "../../dist/minizinc/diagnose.js";
import type { Input, Loaded } from "../../dist/minizinc/load.js";
import { loadModel } from "../../dist/minizinc/load.js";
import { InputError } from "../../dist/model/errors.js";
import { Random } from "../../dist/model/random.js";
import type { Summary } from "../../dist/proof/format/format.js";
import { Diagnosis } from "../../dist/prover/findings/diagnosis.js";
import { Oracle } from "../../dist/prover/logic/oracle.js";
import { settle } from "../../dist/prover/scheduler.js";
import type { Problem } from "./problems.js";
import { findProblems } from "./problems.js";
import type { Slip } from "./slips.js";
import { slipsOf } from "./slips.js";

interface Cause {
  readonly clash?: readonly string[];
  /** Each of its items is shown to be needed. */
  readonly isMinimal: boolean;
  readonly hasSlip: boolean;
  readonly seconds: number;
  readonly message?: string;
}

interface Result {
  readonly name: string;
  /** `null` if the model was not solved, or no slip was refuted. */
  slip?: (Slip & { readonly data: readonly string[] }) | null;
  propred?: Cause;
  deletion?: Cause;
  unchanged?: Pick<Summary, "satisfiable" | "findings" | "notes"> | null;
}

const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const MOST_DRAWS = 6;
/** For Chuffed to solve a model or refute a slip, and for loading one. */
const SCREENING_SECONDS = 3;

const program = new Command("node build/corpus/causes.js")
  .argument("<dir>", "a corpus, or a folder of them")
  .option("--only <pattern>", "only the models whose path matches this regular expression", "")
  .option("--every <n>", "only every nth model", parseCount, 1)
  .option("--timeout <seconds>", "the limit of each run", parseSeconds, 30)
  .option("--unchanged", "list the findings and notes on the smallest data, with no slip")
  .option("--stages <stage...>", "of slip, propred and deletion", ["slip", "propred", "deletion"])
  .option("--redo", "run prove again where there is a result")
  .option(
    "--results <folder>",
    "where results and edited files are kept, so that a run resumes",
    path.join(tmpdir(), "propred-causes"),
  )
  .parse();
const options = program.opts<{
  only: string;
  every: number;
  timeout: number;
  unchanged?: boolean;
  stages: string[];
  redo?: boolean;
  results: string;
}>();
const session = new OfficialSession();

async function tryLoading(input: Input): Promise<Loaded | undefined> {
  return loadModel(input, Deadline.after(SCREENING_SECONDS)).catch((error: unknown) => {
    if (error instanceof InputError || error instanceof Timeout) return undefined;
    throw error;
  });
}

/** Whether Chuffed finds a solution, if it can tell. */
async function isSolvable(loaded: Loaded, deadline: Deadline): Promise<boolean | undefined> {
  const [{ args, files }, found] = [officialInput(loaded), new AbortController()];
  let answer: boolean | undefined;
  const flags = ["--solver", "chuffed", "--free-search", "--random-seed", "1", "--all-solutions", ...args];
  await inTime(deadline, () =>
    session.run(
      flags,
      files,
      deadline,
      (message) => {
        if (message.type === "status" && message.status === "UNSATISFIABLE") answer ??= false;
        if (message.type !== "solution") return;
        answer = true;
        found.abort();
      },
      found.signal,
    ),
  );
  return answer;
}

function slipped(
  { name, model }: Problem,
  data: readonly string[],
  { file, start, end, text }: Slip,
  source: string,
): Input {
  const copy = path.join(options.results, name.replaceAll("/", "+") + path.extname(file));
  writeFileSync(copy, source.slice(0, start) + text + source.slice(end));
  return inputWith(model, data, file, copy);
}

const inputWith = (model: string, data: readonly string[], file: string, copy: string): Input => ({
  model: model === file ? copy : model,
  data: data.map((other) => (other === file ? copy : other)),
  includePaths: [path.dirname(model)],
});

async function drawSlip(problem: Problem): Promise<Result["slip"]> {
  const [data] = problem.candidates;
  const loaded = await tryLoading({ model: problem.model, data });
  if (!loaded || !(await isSolvable(loaded, Deadline.after(SCREENING_SECONDS)))) return null;
  const seed = [...problem.name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  for (const slip of slipsOf(loaded, new Random(seed)).slice(0, MOST_DRAWS)) {
    const source = loaded.files.find(({ file }) => file.name === slip.file)?.file.text as string;
    const changed = await tryLoading(slipped(problem, data, slip, source));
    if (changed && (await isSolvable(changed, Deadline.after(SCREENING_SECONDS))) === false) return { ...slip, data };
  }
  return null;
}

/** With default flags. The limit is on processor time, and a run that reaches it names nothing. */
function byPropred({ model, data = [], includePaths = [] }: Input, { holders }: Slip): Omit<Cause, "seconds"> {
  const flags = ["-I", ...includePaths, "--json", "--out", path.join(options.results, "proof")];
  const limited = ["-c", `ulimit -t ${Math.ceil(options.timeout)}; exec "$@"`, "sh", process.execPath, CLI];
  const { stdout, stderr } = spawnSync("sh", [...limited, "prove", model, ...data, ...flags], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  const { clash, repairs = [], findings = [], unconfirmedClash }: Partial<Summary> = stdout ? JSON.parse(stdout) : {};
  const { members = [], message = unconfirmedClash ? "unconfirmed" : stderr.slice(-200) } =
    findings.find(({ kind }) => kind === "unsatisfiable") ?? {};
  const named = [...members.map(({ name }) => name), ...(clash ?? []), ...repairs.flat()];
  const stored = clash && JSON.parse(readFileSync(path.join(options.results, "proof", "certificate.json"), "utf8"));
  const without = stored?.logic.findings.find(({ kind }: { kind: string }) => kind === "unsatisfiable").without;
  return {
    clash,
    isMinimal: !!clash && without.length === clash.length,
    hasSlip: named.some((name) => holders.includes(name)),
    message,
  };
}

async function byDeletion(input: Input, { holders }: Slip): Promise<Omit<Cause, "seconds">> {
  const [loaded, deadline] = [await loadModel(input), Deadline.after(options.timeout)];
  const { file } = loaded.files[0];
  const items = loaded.model.items.filter(({ kind, span }) => kind === "constraint" && span.file === file);
  let [clash, isMinimal] = [items, true];
  for (const [k, item] of items.entries()) {
    const rest = clash.filter((other) => other !== item);
    const text = items
      .filter((other) => !rest.includes(other))
      .reduceRight((left, { span }) => left.slice(0, span.start) + left.slice(span.end), file.text);
    const files = loaded.files.with(0, { ...loaded.files[0], file: { ...file, text }, bytes: Buffer.from(text) });
    const answer = deadline.expired
      ? undefined
      : await isSolvable({ ...loaded, files }, deadline.share(Math.min(1, 3 / (items.length - k))));
    if (answer === false) clash = rest;
    else if (!answer) isMinimal = false;
  }
  return { clash: clash.map(({ name }) => name), isMinimal, hasSlip: clash.some(({ name }) => holders.includes(name)) };
}

async function timed(run: () => Omit<Cause, "seconds"> | Promise<Omit<Cause, "seconds">>): Promise<Cause> {
  const start = performance.now();
  return { ...(await run()), seconds: Math.round((performance.now() - start) / 100) / 10 };
}

/** Without the verdicts, which would take most of the time. */
async function diagnose({ model, candidates }: Problem, z3: Z3): Promise<Result["unchanged"]> {
  const loaded = await tryLoading({ model, data: candidates[0] });
  if (!loaded) return null;
  const [diagnosis, deadline] = [
    new Diagnosis(new Oracle(loaded.model, z3), new Map()),
    Deadline.after(options.timeout),
  ];
  await settle([{ questions: () => [diagnosis.satisfiability, ...diagnosis.questions], lastLevel: 1 }], () => deadline);
  const { satisfiable, ...lists } = diagnosis.results();
  const [findings, notes] = [lists.findings, lists.notes].map((list) =>
    list?.map(({ kind, constraints, message }) => ({ kind, constraints, message })),
  );
  return { satisfiable, findings, notes };
}

mkdirSync(options.results, { recursive: true });
const log = path.join(options.results, "results.jsonl");
const lines = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [];
const known = new Map(lines.map((line): [string, Result] => [JSON.parse(line).name, JSON.parse(line)]));
const problems = findProblems(path.resolve(program.args[0]), options.unchanged ? "smallest" : "median")
  .filter(({ name }, i, all) => path.dirname(name) !== path.dirname(all[i - 1]?.name ?? "/"))
  .filter(({ name }) => new RegExp(options.only).test(name))
  .filter((_, i) => i % options.every === 0);
const z3 = options.unchanged ? new Z3() : undefined;
const results: Result[] = [];
for (const problem of problems) {
  const result = known.get(problem.name) ?? { name: problem.name };
  const [before, wants] = [JSON.stringify(result), (stage: string): boolean => !z3 && options.stages.includes(stage)];
  if (z3 && result.unchanged === undefined) result.unchanged = await diagnose(problem, z3);
  if (wants("slip") && result.slip === undefined) result.slip = await drawSlip(problem);
  const { slip } = result;
  if (slip) {
    const copy = path.join(options.results, problem.name.replaceAll("/", "+") + path.extname(slip.file));
    const input = inputWith(problem.model, slip.data, slip.file, copy);
    if (wants("propred") && (options.redo || !result.propred))
      result.propred = await timed(() => byPropred(input, slip));
    if (wants("deletion")) result.deletion ??= await timed(() => byDeletion(input, slip));
  }
  if (JSON.stringify(result) !== before) appendFileSync(log, `${JSON.stringify(result)}\n`);
  results.push(result);
}
await Promise.all([session.close(), z3?.close()]);

const median = (numbers: number[]): number => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
if (z3) {
  const read = results.flatMap(({ name, unchanged }) => (unchanged ? { name, ...unchanged } : []));
  for (const { name, findings = [] } of read) for (const { message } of findings) console.log(`- ${name}: ${message}`);
  console.log(`${read.length} models, with ${median(read.map(({ notes = [] }) => notes.length))} notes in the median`);
} else {
  console.log(
    "| | models with a slip | minimal clash | and the slip is named | median seconds |\n| - | - | - | - | - |",
  );
  for (const way of ["propred", "deletion"] as const) {
    const causes = results.flatMap((result) => result[way] ?? []);
    const minimal = causes.filter(({ isMinimal }) => isMinimal);
    const counts = [causes, minimal, minimal.filter(({ hasSlip }) => hasSlip)].map(({ length }) => length);
    console.log(`| ${[way, ...counts, median(causes.map(({ seconds }) => seconds))].join(" | ")} |`);
  }
}
