/**
 * `node bench/choose.mjs DIR SOLVER [SECONDS]`: chooses problems for `tune --models`, before anything is tuned. It bisects
 * the data files of each folder, by size, for one on which the first model that accepts it needs between one second and the limit.
 */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { progress } from "./common.mjs";
import { solved } from "./minizinc.mjs";

const MOST_TRIALS = 5;
const [root, solver, limit = 60] = process.argv.slice(2);

const bySize = (files) =>
  files.toSorted((a, b) => statSync(a).size - statSync(b).size || a.localeCompare(b, "en", { numeric: true }));

/** Each instance, as the inputs that may make it. A folder without data holds a model for each. */
function instancesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((file) => join(folder, file));
  const [models, data] = [/\.mzn$/, /\.(dzn|json)$/].map((kind) => files.filter((file) => kind.test(file)).sort());
  if (data.length === 0) return bySize(models).map((model) => [[model]]);
  const mains = models.filter((model) => /^\s*solve\b/m.test(readFileSync(model, "latin1")));
  return bySize(data).map((file) => mains.map((main) => [main, file]));
}

function firstAccepted(inputs) {
  for (const input of inputs) {
    const result = solved(input[0], input.slice(1), "any", { solver, cellLimit: Number(limit) });
    if (!result.isRefused) return { ...result, input };
  }
}

function chosen(instances) {
  let open = instances;
  for (let trials = 0; trials < MOST_TRIALS && open.length > 0; ) {
    const at = trials === 0 ? 0 : open.length >> 1;
    const result = firstAccepted(open[at]);
    if (!result) {
      open = open.toSpliced(at, 1);
      continue;
    }
    const { seconds, answer, input } = result;
    progress(`${input.at(-1)}: ${answer === undefined ? "no answer" : "done"} in ${seconds.toFixed(1)} s`);
    if (answer !== undefined && seconds >= 1) return input;
    open = answer === undefined ? open.slice(0, at) : open.slice(at + 1);
    trials++;
  }
}

for (const entry of readdirSync(root, { withFileTypes: true })) {
  const input = entry.isDirectory() && !entry.name.startsWith(".") && chosen(instancesIn(join(root, entry.name)));
  if (input) console.log(input.join(" "));
}
