import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** A folder imports only from itself and from the layers after its own. docs/architecture.md has the same list. */
const LAYERS = [
  ["cli", "index.ts"],
  ["api"],
  ["report"],
  ["rewrite"],
  ["prover"],
  ["proof"],
  ["solver", "minizinc"],
  ["host"],
  ["model"],
];

const files = readdirSync("src", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"));
const folderOf = (file) => file.split("/")[0];
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) imports.set(file, namedIn(file));
  return imports.get(file);
}

function namedIn(file) {
  const paths = readFileSync(`src/${file}`, "utf8").matchAll(/(?<!Import as .*)(?:from |import[ (])"(\.[^"]+)\.js"/g);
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

test("the model is free of Node", () => {
  const usesNode = (file) =>
    /from "[^.]|import\("[^.]|\b(process\.|Buffer\b|NodeJS\.)/.test(readFileSync(`src/${file}`, "utf8"));
  expect(files.filter((file) => folderOf(file) === "model" && usesNode(file))).toEqual([]);
});

/** What runs when these files are loaded: neither types nor what is imported on demand. */
function loadedBy(roots) {
  const found = new Set(roots);
  for (const file of found) {
    for (const [, path] of readFileSync(`src/${file}`, "utf8").matchAll(/^import (?!type)[^;]*?from "(\.[^"]+)\.js"/gm))
      found.add(`${posix.join(posix.dirname(file), path)}.ts`);
  }
  return [...found];
}

test("the checker loads nothing of the prover or the native solver", () => {
  const loaded = loadedBy(files.filter((file) => /^proof\/(checker|audit)\//.test(file)));
  expect(loaded.filter((file) => ["prover", "solver"].includes(folderOf(file)))).toEqual([]);
});

test("the trusted code is no larger than the manual says", () => {
  const counted = new Set(loadedBy(["minizinc/load.ts"]));
  const rows = [...readFileSync("docs/architecture.md", "utf8").matchAll(/`(\S+\.ts)` *\| *([\d,]+) \|$/gm)];
  expect(rows).toHaveLength(5);
  for (const [, entry, most] of rows) {
    const own = loadedBy([entry]).filter((file) => !counted.has(file));
    for (const file of own) counted.add(file);
    const lines = own.reduce((total, file) => total + readFileSync(`src/${file}`, "utf8").split("\n").length - 1, 0);
    expect(lines, entry).toBeLessThanOrEqual(Number(most.replace(",", "")));
  }
});

test("no file imports itself by way of others", () => {
  expect(files.filter((file) => reachable(importsOf(file)).includes(file))).toEqual([]);
});

test("the brute-force oracle imports nothing of the product", () => {
  const oracle = readdirSync("test/oracle").filter((file) => !file.endsWith(".test.ts"));
  expect(oracle.filter((file) => readFileSync(`test/oracle/${file}`, "utf8").includes("/src/"))).toEqual([]);
});

test("every source file is reached from the command, the library or a worker", () => {
  const reached = reachable(["cli/main.ts", "index.ts", ...files.filter((file) => file.endsWith("/worker.ts"))]);
  expect(files.filter((file) => !reached.includes(file))).toEqual([]);
});
