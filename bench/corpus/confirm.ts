/**
 * `confirm.js CORPUS [STEP [FIRST]]`: has the official compiler confirm every item of each model, or of every STEPth, on
 * its smallest data. It prints each warning, and the processor time in units of one empty run of the compiler.
 */

import { Deadline, Timeout } from "../../dist/host/deadline.js";
import { runOfficial } from "../../dist/host/minizinc/toolchain.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import { loadModel } from "../../dist/minizinc/load.js";
import { InputError } from "../../dist/model/errors.js";
import { confirm } from "../../dist/prover/confirm/confirm.js";
import type { Problem } from "./problems.js";
import { findProblems } from "./problems.js";

const LOADING_SECONDS = 60;
const [corpus, step = "1", first = "0"] = process.argv.slice(2);

async function seconds(task: () => Promise<unknown>): Promise<number> {
  const start = process.cpuUsage();
  await task();
  return process.cpuUsage(start).user / 1e6;
}

async function load({ model, candidates }: Problem): Promise<Loaded | undefined> {
  for (const data of candidates) {
    try {
      return await loadModel({ model, data }, Deadline.after(LOADING_SECONDS));
    } catch (error) {
      if (!(error instanceof InputError || error instanceof Timeout)) throw error;
    }
  }
  return undefined;
}

const empty = (): Promise<number> => seconds(() => runOfficial(["m.mzn"], { "m.mzn": "solve satisfy;" }));
const unit = await empty().then(empty);
const counts = { confirmed: 0, open: 0, disputed: 0 };
const costs: number[] = [];
for (const problem of findProblems(corpus).filter((_, i) => i >= +first && (i - +first) % +step === 0)) {
  const loaded = await load(problem);
  if (!loaded) continue;
  const warnings: string[] = [];
  costs.push(
    (await seconds(() => confirm(loaded, {}, { solver: "gecode", warn: (line) => warnings.push(line) }))) / unit,
  );
  const outcome = warnings.some((line) => line.includes("is not understood"))
    ? "disputed"
    : warnings.length > 0
      ? "open"
      : "confirmed";
  counts[outcome]++;
  console.log([`${problem.name}: ${outcome}, ${costs.at(-1)?.toFixed(1)}`, ...warnings].join("\n  "));
}
console.log(
  counts,
  `median cost ${costs.sort((a, b) => a - b)[costs.length >> 1]?.toFixed(1)}, unit ${unit.toFixed(2)} s`,
);
