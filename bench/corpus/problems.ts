/** Finds the problems of a corpus, each with its data files from the smallest up. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import * as path from "node:path";

export interface Problem {
  /** The model's path within the corpus. */
  readonly name: string;
  readonly model: string;
  /** What to try as its data, in order. */
  readonly candidates: readonly (readonly string[])[];
}

/** Of a libminizinc checkout, only these hold models. */
const EXAMPLES = ["docs/en/examples", "tests/spec/examples"];
const SHORTLIST = 40;
const MOST_CANDIDATES = 3;

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** By how many numbers a file holds, then by their sum: `n = 8;` comes before `n=10;`. */
function smallestFirst(files: readonly string[]): string[] {
  const bySize = files
    .map((file) => ({ file, size: statSync(file).size }))
    .sort((a, b) => a.size - b.size || byName(a.file, b.file));
  const measured = bySize.slice(0, SHORTLIST).map(({ file }) => {
    const numbers =
      readFileSync(file, "latin1")
        .replace(/%.*/g, "")
        .match(/\b\d+\b/g) ?? [];
    return { file, count: numbers.length, total: numbers.reduce((sum, text) => sum + Number(text), 0) };
  });
  return measured.sort((a, b) => a.count - b.count || a.total - b.total).map(({ file }) => file);
}

/** From the middle on, by size and then by name. */
const medianFirst = (files: readonly string[]): string[] =>
  files.toSorted((a, b) => statSync(a).size - statSync(b).size || byName(a, b)).slice((files.length - 1) >> 1);

export type DataSize = "smallest" | "median";

const isModel = (file: string): boolean => /(?<!\.mzc)\.mzn$/i.test(file) && statSync(file).isFile();

/**
 * A folder with data has a problem for each of its models. One without holds the instances of one problem, unless it
 * is called `examples`. A file that another includes, or that states no constraint, is no model.
 */
function problemsIn(root: string, folder: string, size: DataSize): Problem[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
  const files = entries
    .map(({ name }) => path.join(folder, name))
    .filter(isModel)
    .sort(byName);
  if (files.length === 0) {
    const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => path.join(folder, name));
    return folders.sort(byName).flatMap((inner) => problemsIn(root, inner, size));
  }
  const below = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => path.join(folder, file));
  const ordered = size === "median" ? medianFirst : smallestFirst;
  const data = ordered(below.filter((file) => /\.(dzn|json)$/i.test(file)));
  const texts = files.map((file) => readFileSync(file, "latin1"));
  const models = files.filter(
    (file, i) =>
      /constraint|include/.test(texts[i]) &&
      !texts.some((text, j) => j !== i && text.includes(`"${path.basename(file)}"`)),
  );
  const chosen = data.length > 0 || path.basename(folder) === "examples" ? models : ordered(models).slice(0, 1);
  const candidates = [...data.slice(0, MOST_CANDIDATES).map((file) => [file]), []];
  return chosen.map((model) => ({ name: path.relative(root, model).split(path.sep).join("/"), model, candidates }));
}

/** `root` is a corpus, or a folder of them. */
export function findProblems(root: string, size: DataSize = "smallest"): Problem[] {
  const search = (folder: string): Problem[] => {
    const examples = EXAMPLES.map((inner) => path.join(folder, inner)).filter(existsSync);
    return (examples.length > 0 ? examples : [folder]).flatMap((inner) => problemsIn(root, inner, size));
  };
  const folders = readdirSync(root)
    .sort(byName)
    .map((name) => path.join(root, name));
  const holdsCheckout = folders.some((folder) => existsSync(path.join(folder, EXAMPLES[0])));
  return holdsCheckout ? folders.filter((folder) => statSync(folder).isDirectory()).flatMap(search) : search(root);
}
