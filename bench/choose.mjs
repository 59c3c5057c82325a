/**
 * `node bench/choose.mjs DIR SOLVER [SECONDS]`: chooses problems for `tune --models`, before anything is tuned. For the
 * first model of each folder it bisects the data files, by size, for one on which the solver needs between one second and the limit.
 */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { progress } from "./common.mjs";
import { solved } from "./minizinc.mjs";

const MOST_TRIALS = 5;
const [root, solver, limit = 60] = process.argv.slice(2);

const bySize = (files) =>
  files.toSorted((a, b) => statSync(a).size - statSync(b).size || a.localeCompare(b, "en", { numeric: true }));

/** A folder without data holds a model for each instance. */
function inputsIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((file) => join(folder, file));
  const [models, data] = [/\.mzn$/, /\.(dzn|json)$/].map((kind) => files.filter((file) => kind.test(file)).sort());
  if (data.length === 0) return bySize(models).map((model) => [model]);
  const main = models.find((model) => /^\s*solve\b/m.test(readFileSync(model, "latin1")));
  return main ? bySize(data).map((file) => [main, file]) : [];
}

function chosen(inputs) {
  let [lo, hi, at] = [0, inputs.length - 1, 0];
  for (let trial = 0; trial < MOST_TRIALS && lo <= hi; trial++) {
    const [model, ...data] = inputs[at];
    const { seconds, answer } = solved(model, data, "any", { solver, cellLimit: Number(limit) });
    progress(`${inputs[at].at(-1)}: ${answer === undefined ? "no answer" : "done"} in ${seconds.toFixed(1)} s`);
    if (answer === undefined) hi = at - 1;
    else if (seconds < 1) lo = at + 1;
    else return inputs[at];
    at = (lo + hi + 1) >> 1;
  }
}

for (const entry of readdirSync(root, { withFileTypes: true })) {
  const input = entry.isDirectory() && !entry.name.startsWith(".") && chosen(inputsIn(join(root, entry.name)));
  if (input) console.log(input.join(" "));
}
