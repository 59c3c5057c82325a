/**
 * Every field of the schema is changed in turn, and `check` must notice: it rejects the folder, or lists the field as
 * unverified. The fields come from the schema itself, so a new one needs a sample in `folders.ts`, and a check.
 */
import { beforeAll, expect, it } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { InputError } from "../../src/model/errors.js";
import { sharedSchema } from "../../src/proof/format/parts.js";
import { storedCertificate } from "../../src/proof/format/read.js";
import { Workspace } from "../support/cli.js";
import { copy, sampleFolders, store, storedIn } from "./folders.js";
import { z3 } from "./support.js";

/**
 * Another value of these may be true as well, so only some change must be noticed. For every other field, each must.
 * They are evidence, of which there is more than one right choice, and what says which model and verdicts are meant.
 */
const NOT_UNIQUE =
  /^(proofs|ruleSets|boxes|hints|kept|countermodels|generalProofs|logic|asked|shared|source|solver)\b|\.(domain|values|data|target|solution)$|^claims\.text$/;
/** A certificate without these says less, and nothing false. */
const MAY_BE_LEFT_OUT =
  /^(constraints|claims|expectation|validation|satisfiable|solver|unverifiedWrappers|unconfirmedClash)$|\.(redundantIf|conjuncts|byValue|channel|countermodel|candidate|notGeneral|failsAt|allSizes|reason|note)$/;
/** They say nothing of the model. A bound may be relaxed `by` any amount that admits the solution beside it. */
const NO_CLAIM = ["kept.byValue", "logic.findings.causes.bounds.by"];
/** An implication is read by one function wherever it stands, and so is an assignment without a member. A note is stored as a finding is. */
const implicationsAlike = (name) =>
  name
    .replace(/^asked\.claims\.example\.implication\./, "logic.implication.")
    .replace(/^logic\.notes\./, "logic.findings.")
    .replace(/^notes\.members/, "findings.members")
    .replace(/^logic\.findings\.(causes\.spared|bounds|branch)\.proof\./, "logic.implication.")
    .replace(/^logic\.(findings|notes|symmetry\.sound)\.families\./, "logic.symmetry.families.")
    .replace(/^logic\.symmetry\.\w+\.implications\./, "logic.implication.")
    .replace(/^logic\.(findings|notes)\.(?=items|aside|families|presumes)/, "logic.losses.")
    .replace(/^logic\.\w+\.(implication|clash|givenSymmetry|optimum\.proof)\./, "logic.implication.")
    .replace(/^logic\.findings\.without\./, "logic.roles.without.");

/** A conjunct and an item by value have the fields of an item, and every witness those of a verdict's. */
const nameOf = (path) =>
  implicationsAlike(path.join("."))
    .replace(/^constraints\.(conjuncts|byValue)\./, "constraints.")
    .replace(/^hints\.otherData\./, "hints.shapes.")
    .replace(/^kept\.against\.(?=conjunct|byValue)/, "kept.")
    .replace(/\.backward\./, ".forward.");

/** Calls `visit` for each field of each object: in the schema, or else in a JSON value of that schema. */
function walk(schema, visit, path = [], json = undefined, place = []) {
  const { def } = schema;
  if (def.type === "object") {
    for (const [key, field] of Object.entries(def.shape)) {
      if (json !== undefined && json?.[key] === undefined) continue;
      visit(nameOf([...path, key]), field, [...place, key]);
      // sizes/mutations.test.ts changes what is inside a general proof, and diff/check.test.ts what is inside an inclusion.
      if (key !== "generalProofs" && key !== "inclusion")
        walk(field, visit, [...path, key], json?.[key], [...place, key]);
    }
  } else if (def.type === "array") {
    if (json === undefined) walk(def.element, visit, path);
    else if (Array.isArray(json))
      for (const [i, member] of json.entries()) walk(def.element, visit, path, member, [...place, i]);
  } else
    for (const inner of def.options ?? [def.innerType ?? def.in ?? []].flat()) walk(inner, visit, path, json, place);
}

const bare = (schema) => (schema.def.innerType || schema.def.in ? bare(schema.def.innerType ?? schema.def.in) : schema);
const hasFields = (schema) => {
  const { type, element, discriminator } = bare(schema).def;
  return type === "object" || !!discriminator || (type === "array" && hasFields(element));
};

/** Other values of the same form. What has fields of its own is changed through those. */
function variants(value, schema) {
  const choices =
    schema && (bare(schema).options ?? bare(schema).def.element?.options)?.filter((o) => typeof o === "string");
  if (typeof value === "string")
    return choices?.length > 1 ? choices.filter((other) => other !== value) : [`${value}0`];
  if (typeof value === "number") return [value + 1, value - 1];
  if (typeof value === "boolean" || value === null) return [!value];
  const keys = [...new Set([Object.keys(value)[0], Object.keys(value).at(-1)])].filter(Boolean);
  const inside = schema && hasFields(schema) ? [] : keys;
  const changed = inside.flatMap((key) =>
    variants(value[key], choices && schema).map((other) => Object.assign(structuredClone(value), { [key]: other })),
  );
  if (!Array.isArray(value)) return changed;
  return value.length > 0 ? [...changed, []] : schema && hasFields(schema) ? [] : [["x"]];
}

function withValue(json, place, value) {
  const changed = structuredClone(json);
  place.slice(0, -1).reduce((holder, key) => holder[key], changed)[place.at(-1)] = value;
  return changed;
}

const SCHEMAS = [storedCertificate, sharedSchema];
const fields = new Set();
for (const schema of SCHEMAS) walk(schema, (name) => fields.add(name));

const workspace = new Workspace();
const occurrences = new Map();
beforeAll(async () => {
  // Only a release wrote the counting lemma's `sums` and `byLemmasAlone`.
  const released = copy("test/fixtures/format-2/counting", workspace.path("released"));
  for (const folder of [...Object.values(await sampleFolders(workspace)), released]) {
    const [json, { accepted, failure, unverified }] = [storedIn(folder), await checkFolder(folder, { z3 })];
    expect(accepted, failure).toBe(true);
    const note = (name, schema, place) => {
      const value = place.reduce((holder, key) => holder[key], json);
      occurrences.set(name, [...(occurrences.get(name) ?? []), { folder, json, unverified, schema, place, value }]);
    };
    for (const schema of SCHEMAS) walk(schema, note, [], json);
  }
}, 120_000);

async function isNoticed(name, { folder, json, place, unverified: before }, value) {
  store(folder, withValue(json, place, value));
  const checked = await checkFolder(folder, { z3 }).catch((error) => {
    if (error instanceof InputError) return { accepted: false };
    throw error;
  });
  if (!checked.accepted) return true;
  if (checked.searched) return name === "hints.complete";
  const holders = place.map((_, i) => place.slice(0, i).reduce((holder, key) => holder[key], json));
  const owner = holders.findLast((holder) => holder.verdict && holder.name)?.name;
  const isListed = ({ field, of }) =>
    `${name.replace(/^constraints\./, "")}.`.startsWith(`${field}.`) &&
    (!owner || of.some((other) => other.startsWith(owner)));
  return checked.unverified.some(isListed) || JSON.stringify(checked.unverified).length > JSON.stringify(before).length;
}

/** The first, the last, and some between them. */
const spread = (list, most) => list.filter((_, i) => i % Math.ceil(list.length / most) === 0 || i === list.length - 1);

it.each([...fields].filter((name) => !NO_CLAIM.includes(name)))("check notices a change to %s", async (name) => {
  const isEmpty = (value) => (name === "shared" ? Object.values(value).flat() : value)?.length === 0;
  const found = (occurrences.get(name) ?? []).filter(({ value }) => !isEmpty(value) || !NOT_UNIQUE.test(name));
  expect(found.length, "no sample has this field").toBeGreaterThan(0);
  const isUnique = !NOT_UNIQUE.test(name);
  const missed = [];
  for (const occurrence of spread(found, isUnique ? 2 : 20)) {
    const { value, schema, place } = occurrence;
    const isGone = (other) => other === undefined || other?.length === 0;
    const others = [
      ...variants(value, schema),
      ...(schema.def.type === "optional" && !isGone(value) ? [undefined] : []),
    ];
    const mayGo = MAY_BE_LEFT_OUT.test(name) || value?.role === "unknown";
    for (const other of others.filter((other) => !isGone(other) || !mayGo)) {
      if (!(await isNoticed(name, occurrence, other))) missed.push(`${place.join(".")} = ${JSON.stringify(other)}`);
      else if (!isUnique) return;
    }
  }
  expect(missed).toEqual([]);
});
