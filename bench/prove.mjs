/** Whole-process `prove` and `check`, as multiples of the floor measured in the same run. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { readCertificate } from "../dist/proof/format/read.js";
import { count, markdownTable, pathOf, progress } from "./common.mjs";

const CLI = pathOf("../dist/cli/main.js");
const PEAK = new URL("peak.mjs", import.meta.url).href;
/** A run longer than this many seconds is not repeated. */
const LONG_RUN = 10;

/** The median of several runs of a Node process. */
function timed(args, runs) {
  const results = [];
  while (results.length < runs && !(results[0]?.seconds > LONG_RUN)) {
    const start = performance.now();
    const run = spawnSync(process.execPath, ["--import", PEAK, ...args], {
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    if (run.status !== 0) throw new Error(`${args.join(" ")} failed: ${run.stderr}`);
    results.push({ seconds: (performance.now() - start) / 1000, megabytes: run.output[3] / 1024, stdout: run.stdout });
  }
  return results.sort((a, b) => a.seconds - b.seconds)[results.length >> 1];
}

const megabytesIn = (folder) =>
  readdirSync(folder, { recursive: true }).reduce((total, path) => total + statSync(join(folder, path)).size, 0) / 1e6;

function rulesIn(folder) {
  const { proofs, ruleSets } = readCertificate(folder);
  const sizes = ruleSets.map(({ nogoods }) => nogoods.reduce((total, nogood) => total + nogood.length, 0));
  return proofs.flatMap((proof) => proof.arguments).reduce((total, { ruleSet }) => total + (sizes[ruleSet] ?? 0), 0);
}

/** Proves an example, and calls `use` while its proof folder exists. */
function proving(example, input, runs, use) {
  progress(`prove ${example} ${input.join(" ")}`);
  const folder = mkdtempSync(join(tmpdir(), "propred-bench-"));
  try {
    const run = timed([CLI, "prove", pathOf(`../examples/${example}.mzn`), ...input, "--json", "--out", folder], runs);
    const unknown = JSON.parse(run.stdout).constraints.filter(({ verdict }) => verdict === "unknown").length;
    return use({ ...run, unknown }, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const VERDICTS_ONLY = ["--roles", "0.001"];
const sized = (example, n, target, flags = []) => ({
  label: `${example}, n = ${n}`,
  example,
  input: ["-D", `n=${n}`, ...flags],
  target,
});

export function* prove({ data, runs, cellLimit }) {
  const cases = [
    sized("all-interval", 15, "6 ×"),
    sized("queens", 15, "6 ×"),
    ...data
      .slice(-1)
      .map((file) => ({ label: basename(file, ".dzn"), example: "curriculum", input: [file], target: "12 ×" })),
    sized("all-interval", 50, "15 ×", VERDICTS_ONLY),
    sized("queens", 50, "15 ×", VERDICTS_ONLY),
  ];
  const rows = cases.map(({ label, example, input, target }) =>
    proving(example, input, runs, ({ seconds, megabytes, unknown }, folder) => {
      // For each row, because the machine's speed drifts.
      const floor = timed([pathOf("floor.mjs")], runs).seconds;
      const times = (time) => `${(time / floor).toFixed(1)} ×`;
      const checked = timed([CLI, "check", folder], runs);
      const oneJob = proving(example, [...input, "--jobs", "1"], runs, (run) => run.seconds);
      const plain = JSON.parse(timed([pathOf("plain.mjs"), folder, String(cellLimit)], 1).stdout);
      const plainTime = floor + (plain.seconds * plain.rules) / plain.asked;
      const plainly =
        plain.asked < plain.rules ? `≈ ${count(Number((plainTime / floor).toPrecision(2)))} ×` : times(plainTime);
      const sizes = [`${count(Math.round(megabytes))} MB`, `${megabytesIn(folder).toFixed(1)} MB`];
      return [
        label,
        `${floor.toFixed(2)} s`,
        target,
        ...[seconds, oneJob, checked.seconds].map(times),
        plainly,
        unknown,
        ...sizes,
      ];
    }),
  );
  yield markdownTable(
    ["model", "floor", "target", "`prove`", "`--jobs 1`", "`check`", "plain method", "`unknown`", "memory", "folder"],
    rows,
  );
}

export function* growth({ runs }) {
  const rows = ["all-interval", "queens"].flatMap((example) =>
    [10, 25, 50, 100].map((n) =>
      proving(example, ["-D", `n=${n}`], runs, ({ seconds, unknown }, folder) => {
        const rules = rulesIn(folder);
        return [example, n, count(rules), seconds.toFixed(1), ((1e6 * seconds) / rules).toFixed(1), unknown];
      }),
    ),
  );
  yield markdownTable(["model", "n", "rules", "seconds", "µs for each rule", "`unknown`"], rows);
}
