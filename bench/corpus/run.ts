/** `npm run corpus -- DIR`: runs propred on a folder of MiniZinc problems, and prints the figures as Markdown. */
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { Command, Option } from "commander";
import { parseCount, parseSeconds } from "../../dist/cli/input.js";
import { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { ablation } from "./ablation.js";
import type { DataSize, Problem } from "./problems.js";
import { findProblems } from "./problems.js";
import type { Outcome, Result, Stage } from "./results.js";
import { Results } from "./results.js";
import { applies, STAGES } from "./stages.js";
import { renderResults } from "./tables.js";

interface Options {
  readonly stages: Stage[];
  readonly redo: Stage[];
  readonly only: string;
  readonly data: DataSize;
  readonly oneEach?: boolean;
  readonly every: number;
  readonly flags: string;
  readonly check: boolean;
  readonly jobs: number;
  readonly timeout: number;
  readonly results: string;
  readonly without: string;
  readonly ablate?: string[] | true;
  readonly most: number;
}

const ALL_STAGES = Object.keys(STAGES) as Stage[];

const program = new Command("npm run corpus --")
  .argument(
    "<dir>",
    "a checkout of libminizinc or minizinc-benchmarks, a folder that holds both, or any folder of problems",
  )
  .addOption(
    new Option("--stages <stage...>", "what to run after accept and load").choices(ALL_STAGES).default(ALL_STAGES),
  )
  .addOption(
    new Option("--redo <stage...>", "run these again where there is a result already").choices(ALL_STAGES).default([]),
  )
  .option("--only <pattern>", "only the models whose path matches this regular expression", "")
  .addOption(new Option("--data <size>", "which data to take").choices(["smallest", "median"]).default("smallest"))
  .option("--one-each", "only the first model of each folder")
  .option("--every <n>", "only every nth of those", parseCount, 1)
  .option("--flags <flags>", "further flags for prove, such as '--solver gecode'", "")
  .option("--without <methods>", "switch off these methods of the prover, separated by commas", "")
  .option(
    "--ablate [method...]",
    "then prove again without each method, where it gave an answer, and print what is lost",
  )
  .option("--most <n>", "the most models to prove again for one method", parseCount, 12)
  .option("--no-check", "do not run check on each proof")
  .option("--jobs <n>", "models at a time", parseCount, 1)
  .option("--timeout <seconds>", "the limit of prove on each model", parseSeconds, 60)
  .option(
    "--results <file>",
    "where results are kept, so that a run resumes",
    path.join(tmpdir(), "propred-corpus.jsonl"),
  )
  .parse();
const options = program.opts<Options>();
const root = path.resolve(process.env.INIT_CWD ?? ".", program.args[0]);
if (!existsSync(root)) program.error(`${root}: no such folder`, { exitCode: 2 });

const results = new Results(options.results);
const problems = findProblems(root, options.data)
  .filter(({ name }, i, all) => !options.oneEach || path.dirname(name) !== path.dirname(all[i - 1]?.name ?? "/"))
  .filter(({ name }) => new RegExp(options.only).test(name))
  .filter((_, i) => i % options.every === 0);
const wanted = ALL_STAGES.filter((stage, i) => i < 2 || options.stages.includes(stage));

async function work(queue: Iterable<[number, Problem]>): Promise<void> {
  const session = new OfficialSession();
  for (const [i, problem] of queue) {
    const result = results.of(problem.name);
    for (const stage of wanted) {
      if ((result[stage] && !options.redo.includes(stage)) || !applies(stage, result)) continue;
      const start = performance.now();
      const outcome = await STAGES[stage]({ ...options, problem, result, session });
      const seconds = Math.round((performance.now() - start) / 100) / 10;
      results.record(problem.name, stage, { ...outcome, seconds } as Outcome<Stage>);
      console.error(
        `[${i + 1}/${problems.length}] ${problem.name}: ${stage} ${"failure" in outcome ? outcome.failure : "done"}, ${seconds} s`,
      );
    }
  }
  await session.close();
}

// The workers share one iterator.
const queue = problems.entries();
await Promise.all(Array.from({ length: options.jobs }, () => work(queue)));
process.stdout.write(renderResults(problems.map(({ name }) => [name, results.of(name)])));

if (options.ablate) {
  const session = new OfficialSession();
  const rows = problems.map((problem): [Problem, Result] => [problem, results.of(problem.name)]);
  const methods = options.ablate === true ? [] : options.ablate;
  const table = await ablation(rows, { ...options, methods }, async (problem, without, own) => {
    if (own.of(problem.name).prove) return;
    const outcome = await STAGES.prove({
      ...options,
      problem,
      result: results.of(problem.name),
      session,
      without,
      check: false,
    });
    own.record(problem.name, "prove", { ...outcome, seconds: 0 });
  });
  await session.close();
  process.stdout.write(`\n${table}`);
}
