/** What `tune` makes of a model with one view, against a combined model, on larger data than it was tuned with. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { markdownTable, pathOf, progress } from "./common.mjs";
import { fastest, shown, tuned } from "./minizinc.mjs";
import { without } from "./tune.mjs";

const textOf = (path) => readFileSync(pathOf(path), "utf8");
const sized = (small, large, task = "first solution") => ({
  small: ["-D", `n=${small}`, ...(task === "all solutions" ? ["-a"] : [])],
  large: ["-D", `n=${large}`],
  task,
});

/** The paper's `opt` for all-interval needs `:: domain`, since stock Gecode's plain `inverse` is weaker than a channel. */
const cases = (data) => ({
  "all-interval": {
    ...sized(11, 12, "all solutions"),
    combined: without(textOf("../examples/all-interval.mzn"), ["IX1", "IY1", "IY2"]).replace(
      /inverse\(., .\)/g,
      "$& :: domain",
    ),
  },
  queens: { ...sized(22, 28), combined: textOf("by-hand/queens.mzn") },
  langford: { ...sized(9, 10), combined: textOf("by-hand/langford.mzn") },
  ...(data.length > 1 && {
    curriculum: {
      small: data.slice(0, -1),
      large: data.slice(-1),
      task: "optimum",
      combined: without(textOf("../examples/curriculum.mzn"), ["BX1", "BX2", "BS1", "BS4"]),
    },
  }),
});

export function* views(options) {
  const folder = mkdtempSync(join(tmpdir(), "propred-bench-"));
  try {
    const rows = Object.entries(cases(options.data)).map(([name, { small, large, task, combined }]) => {
      const files = [
        pathOf(`../test/fixtures/views/${name}.mzn`),
        join(folder, "tuned.mzn"),
        join(folder, "combined.mzn"),
      ];
      rmSync(files[1], { force: true });
      const { changes, failure } = tuned(files[0], small, files[1], options);
      if (failure) return [name, `failed: ${failure}`, "", "", ""];
      writeFileSync(files[2], combined);
      const row = [
        name,
        changes.map(({ kind }) => kind).join(", "),
        ...fastest(files, large, task, options).map(shown),
      ];
      progress(`${row.join(" | ")}\n${changes.map(({ what }) => what).join("\n")}`);
      return row;
    });
    yield markdownTable(["model", "changes", "one view", "tuned", "combined by hand"], rows, 2);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
