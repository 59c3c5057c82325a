/** A damaged folder gives a result or a located error. `PROPRED_SEEDS=1000..5000` runs other seeds. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { Deadline } from "../../src/host/deadline.js";
import { InputError } from "../../src/model/errors.js";
import { Random } from "../../src/model/random.js";
import { Workspace } from "../support/cli.js";
import { copy, sampleFolders, store, storedIn } from "./folders.js";
import { z3 } from "./support.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..99").split("..").map(Number);
const FROZEN = "test/fixtures/format-1";
/** Each of these folders takes a fraction of a second, so one that takes this long hangs. */
const SECONDS = 30;

const ODD = [
  null,
  true,
  false,
  -1,
  0,
  1,
  2,
  7,
  0.5,
  1e9,
  2 ** 53 - 1,
  -(2 ** 53 - 1),
  1e300,
  "",
  "x",
  "__proto__",
  "../x",
];
const ODD_TEXTS = [
  "\0",
  "\uFEFF",
  "{",
  "}",
  "[",
  "]",
  '"',
  ",",
  ":",
  "\\",
  "-",
  "9999999999999999999",
  "\n",
  "null",
  "/*",
];

const workspace = new Workspace();
let folders = [];
beforeAll(async () => {
  const frozen = readdirSync(FROZEN).map((name) => `${FROZEN}/${name}`);
  const fresh = Object.values(await sampleFolders(workspace));
  folders = [...fresh, ...frozen.filter((folder) => existsSync(`${folder}/certificate.json`))];
}, 120_000);

/** A place in the JSON, by a walk from the top, so that the small fields get their turn beside the large. */
function somewhere(json, random) {
  let [holder, key] = [json, random.pick(Object.keys(json))];
  while (holder[key] && typeof holder[key] === "object" && Object.keys(holder[key]).length > 0 && random.below(12) > 0)
    [holder, key] = [holder[key], random.pick(Object.keys(holder[key]))];
  return [holder, key];
}

function changeValue(json, random) {
  const [holder, key] = somewhere(json, random);
  const [other, otherKey] = somewhere(json, random);
  const value = holder[key];
  const sibling = () => structuredClone(holder[random.pick(Object.keys(holder))]);
  const replacements = [
    () => random.pick([...ODD, [], {}, [[]], JSON.parse('{"__proto__": [1]}')]),
    () => structuredClone(other[otherKey]),
    sibling,
    ...Array(4).fill(() => {
      if (typeof value === "number") return value + random.pick([-2, -1, 1, 2, 50, 1e6, 1e15]);
      return Array.isArray(value) ? random.pick([[], [...value, ...value], value.toReversed()]) : sibling();
    }),
  ];
  if (random.below(6) > 0) holder[key] = random.pick(replacements)();
  else if (Array.isArray(holder)) holder.splice(Number(key), 1);
  else delete holder[key];
}

function changedBytes(bytes, random) {
  const [at, length] = [random.below(bytes.length), 1 + random.below(12)];
  const inserted = random.pick([
    [],
    [random.below(256)],
    random.pick(ODD_TEXTS),
    bytes.subarray(random.below(at + 1), at),
  ]);
  const rest = random.pick([at, at + length, at + length, at + length, bytes.length]);
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(rest)]);
}

function damage(folder, random) {
  const json = storedIn(folder);
  const source = random.pick(json.source.files);
  const [certificate, model] = [`${folder}/certificate.json`, `${folder}/source/${source.path}`];
  const kind = random.below(20);
  if (kind === 0) {
    const path = random.pick([certificate, model, `${folder}/source`]);
    rmSync(path, { recursive: true });
    random.pick([() => {}, () => mkdirSync(path), () => writeFileSync(path, "")])();
  } else if (kind < 3) writeFileSync(certificate, changedBytes(readFileSync(certificate), random));
  else if (kind < 6) {
    const bytes = changedBytes(readFileSync(model), random);
    writeFileSync(model, bytes);
    source.sha256 = createHash("sha256").update(bytes).digest("hex");
    store(folder, json);
  } else {
    for (let count = random.pick([1, 1, 1, 2, 3]); count > 0; count--) changeValue(json, random);
    store(folder, json);
  }
}

it("check gives a result or a located error, whatever has happened to a folder", { timeout: 0 }, async () => {
  const seen = { accepted: 0, rejected: 0, refused: 0 };
  const faults = [];
  for (let seed = first; seed <= last; seed++) {
    const random = new Random(seed);
    const folder = copy(random.pick(folders), workspace.path("damaged"));
    damage(folder, random);
    try {
      const { accepted } = await checkFolder(folder, { z3, deadline: Deadline.after(SECONDS) });
      seen[accepted ? "accepted" : "rejected"]++;
    } catch (error) {
      if (error instanceof InputError && error.place) seen.refused++;
      else faults.push(`seed ${seed}: ${error.stack.split("\n").slice(0, 4).join(" ")}`);
    }
    rmSync(folder, { recursive: true });
  }
  expect(faults).toEqual([]);
  expect(Math.min(...Object.values(seen))).toBeGreaterThan((last - first) / 20);
});
