/**
 * `node bench/choose.mjs DIR SOLVER [SECONDS]`: chooses problems for `tune --models`, before anything is tuned. It bisects
 * the data files of each folder, by size, for one on which the first model that accepts it needs between one second and the limit.
 */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { progress } from "./common.mjs";
import { solved } from "./minizinc.mjs";

const MOST_TRIALS = 5;
const MOST_SCANNED = 30;
const MOST_HARD = 4;
const SCAN_SHARE = 0.1;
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

function firstAccepted(inputs, cellLimit) {
  for (const input of inputs) {
    const { seconds, answer, isRefused } = solved(input[0], input.slice(1), "any", { solver, cellLimit });
    if (isRefused) continue;
    progress(`${input.at(-1)}: ${answer === undefined ? "no answer" : "done"} in ${seconds.toFixed(1)} s`);
    return { input, isHard: answer === undefined, isEasy: answer !== undefined && seconds < 1 };
  }
}

function bisected(instances) {
  let open = instances;
  for (let trials = 0; trials < MOST_TRIALS && open.length > 0; ) {
    const at = trials === 0 ? 0 : open.length >> 1;
    const result = firstAccepted(open[at], Number(limit));
    if (!result) open = open.toSpliced(at, 1);
    else if (result.isHard) open = open.slice(0, at);
    else if (result.isEasy) open = open.slice(at + 1);
    else return result.input;
    if (result) trials++;
  }
}

/** Size says little about hardness in some folders. This goes up from the smallest, if that is easy, with short runs. */
function scanned(instances) {
  let hard = 0;
  for (const [at, inputs] of instances.slice(0, MOST_SCANNED).entries()) {
    const result = firstAccepted(inputs, SCAN_SHARE * limit);
    if (!result || result.isEasy) continue;
    if (!result.isHard) return result.input;
    if (at === 0 || ++hard === MOST_HARD) return;
  }
}

for (const entry of readdirSync(root, { withFileTypes: true })) {
  if (!entry.isDirectory() || entry.name.startsWith(".")) continue;
  const instances = instancesIn(join(root, entry.name));
  const input = bisected(instances) ?? scanned(instances);
  if (input) console.log(input.join(" "));
}
