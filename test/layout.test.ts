import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** A folder imports only from itself and from the layers after its own. docs/architecture.md has the same list. */
const LAYERS = [
  ["cli", "index.ts"],
  ["api"],
  ["report"],
  ["tune"],
  ["optimize", "crosscheck"],
  ["validate", "sizes", "measure"],
  ["prover", "hints"],
  ["logic"],
  ["audit"],
  ["checker"],
  ["certificate"],
  ["symbolic"],
  ["smt", "solver", "minizinc", "profile"],
  ["model"],
];

const files = readdirSync("src", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"));
const folderOf = (file) => file.split("/")[0];
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));

function importsOf(file) {
  const paths = readFileSync(`src/${file}`, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g);
  return [...paths].map(([, path]) => `${posix.join(posix.dirname(file), path)}.ts`);
}

function reachable(roots) {
  const found = new Set(roots);
  for (const file of found) for (const imported of importsOf(file)) found.add(imported);
  return [...found];
}

test("imports point down the layers", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = (file) =>
    importsOf(file).filter((other) => folderOf(other) !== folderOf(file) && layerOf(other) <= layerOf(file));
  expect(files.flatMap((file) => upward(file).map((other) => `${file} imports ${other}`))).toEqual([]);
});

test("the checker reaches neither the prover nor the solver", () => {
  const reached = new Set(reachable(files.filter((file) => folderOf(file) === "checker")).map(folderOf));
  expect(reached).toContain("certificate");
  expect(["prover", "solver", "sizes"].filter((folder) => reached.has(folder))).toEqual([]);
});

test("every source file is reached from the command, the library or a worker", () => {
  const reached = reachable(["cli/main.ts", "index.ts", ...files.filter((file) => file.endsWith("/worker.ts"))]);
  expect(files.filter((file) => !reached.includes(file))).toEqual([]);
});
