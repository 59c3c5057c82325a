/** Against brute force. `PROPRED_SEEDS=0..1999` runs other seeds. */

import { expect, test } from "vitest";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadChanged } from "../../src/minizinc/edit/reload.js";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { breakings } from "../../src/rewrite/candidates/symmetry.js";
import { originalOf } from "../../src/rewrite/tune/propose.js";
import { bruteForce } from "../minizinc/brute-force.js";
import { z3 } from "../prover/support.js";
import { generate } from "./generate.js";
import { judge } from "./support.js";

const [FIRST, LAST] = (process.env.PROPRED_SEEDS ?? "0..39").split("..").map(Number);
const SEEDS = LAST - FIRST + 1;

/** The solutions of some items, each with its cost. */
function solutionsOf(model, keeps = (_item) => true) {
  const rows = bruteForce({ ...model, instances: model.instances.filter(({ item }) => keeps(model.items[item])) });
  const { kind, objective } = model.goal;
  const cost = (row) =>
    objective ? (kind === "minimize" ? 1 : -1) * evaluate(objective, row.split(",").map(Number)) + 0 : 0;
  return new Map(rows.map((row) => [row, cost(row)]));
}

const best = (solutions) => Math.min(...solutions.values());

/**
 * A map on solutions, by the variables' names alone. `rename` gives an entry's new indices, with 0 for its value or
 * element: `x[2] = 3` is `[3, 2]`. Only `x`, `m` and `s` move.
 */
function mapOf(model, rename) {
  const entries = model.cells.flatMap(({ variable, element }, cell) => {
    const [, array, indices] = /^([xms])\[(.*)\]$/.exec(model.variables[variable].name) ?? [];
    return array && !model.variables[variable].local
      ? [{ cell, element, indices: indices.split(",").map(Number) }]
      : [];
  });
  const cellAt = new Map(entries.map(({ cell, element, indices }) => [`${[element, ...indices]}`, cell]));
  return (row) => {
    const [values, image] = [row.split(",").map(Number), row.split(",")];
    for (const { cell, element, indices } of entries) {
      const [value, ...moved] = rename([element ?? values[cell], ...indices]);
      image[cellAt.get(`${[element && value, ...moved]}`)] = element ? values[cell] : value;
    }
    return image.join();
  };
}

const swapping = (a, b) => (value) => (value === a ? b : value === b ? a : value);
const pairsOf = (elements) => elements.flatMap((a, i) => elements.slice(i + 1).map((b) => [a, b]));
const isSymmetry = (map, solutions) => [...solutions].every(([row, cost]) => solutions.get(map(row)) === cost);

/** All that a family claims. */
function mapsOf(model, { kind, places, classes, within = [] }) {
  const dims = places.map(([, dimension]) => dimension);
  const each = (move, applies = (_at) => true) =>
    mapOf(model, (at) => at.map((index, d) => (dims.includes(d) && applies(at) ? move(index, d) : index)));
  const [all] = classes;
  const ends = (d) =>
    d > 0 ? model.indexSets.get(places[0][0])[d - 1].members : (model.variables[0].elements ?? model.cells[0].domain);
  if (kind === "transpose") return [mapOf(model, ([value, i, j]) => [value, j, i])];
  if (kind === "reverse") return [each((index, d) => ends(d)[0] + ends(d).at(-1) - index)];
  if (kind === "rotate") return [each((index) => all[(all.indexOf(index) + 1) % all.length])];
  const slices = [
    () => true,
    ...within.flatMap((owner) => [1, 2, 3].map((index) => (at) => at[owner.places[0][1]] === index)),
  ];
  return classes.flatMap(pairsOf).flatMap(([a, b]) => slices.map((applies) => each(swapping(a, b), applies)));
}

/** Every swap, reversal and exchange of two entries that brute force shows to be a symmetry. */
function trueSymmetries(model, solutions) {
  const array = /^\w/.exec(model.variables[0].name)[0];
  const ranges = [
    model.variables[0].elements ?? model.cells[0].domain,
    ...model.indexSets.get(array).map(({ members }) => members),
  ];
  const lists = ranges.map((range) => Array.from({ length: range.at(-1) - range[0] + 1 }, (_, i) => range[0] + i));
  const dims = [...lists.keys()];
  const families = dims.flatMap((d) => [
    ...pairsOf(lists[d]).flatMap((pair) =>
      dims.map((owner) => ({
        kind: "interchange",
        places: [[array, d]],
        classes: [pair],
        within: owner === d || owner === 0 ? [] : [{ places: [[array, owner]] }],
      })),
    ),
    ...dims.map((other) => ({
      kind: "reverse",
      places: [
        [array, d],
        [array, other],
      ],
      classes: [lists[d]],
    })),
    { kind: "rotate", places: [[array, d]], classes: [lists[d]] },
  ]);
  if (`${lists[1]}` === `${lists[2]}`) families.push({ kind: "transpose", places: [[array, 1]], classes: [[]] });
  const exchanges = pairsOf([...model.cells.keys()].slice(0, 9)).map(
    ([a, b]) =>
      (row) =>
        row
          .split(",")
          .map((_, cell, all) => all[swapping(a, b)(cell)])
          .join(),
  );
  return [...families.flatMap((family) => mapsOf(model, family)), ...exchanges].filter((map) =>
    isSymmetry(map, solutions),
  );
}

function orbitOf(rows, maps) {
  const orbit = new Set(rows);
  for (const row of orbit) for (const map of maps) orbit.add(map(row));
  return orbit;
}

const counts = { symmetries: 0, sound: 0, loses: 0, unknown: 0, candidates: 0 };

async function judgements({ rest, breaking, datas: [data] }) {
  const { loaded, certificate } = await judge(rest + breaking.join(""), data, 1);
  const { model } = loaded;
  const { symmetry, findings, notes } = certificate.logic;
  const isWrapped = ({ instances }) => instances.some((id) => model.instances[id].droppable);
  const without =
    (aside, breakers = []) =>
    (item) =>
      breakers.includes(item) || !(isWrapped(item) || aside.includes(model.items.indexOf(item)));
  const solutions = solutionsOf(model, without(symmetry.aside));
  for (const family of symmetry.families) {
    counts.symmetries++;
    for (const map of mapsOf(model, family)) expect(isSymmetry(map, solutions), JSON.stringify(family)).toBe(true);
  }
  for (const [number, { name, symmetryBreaking }] of certificate.constraints.entries()) {
    if (symmetryBreaking) counts[symmetryBreaking]++;
    if (symmetryBreaking !== "sound") continue;
    const item = model.items[number];
    // A wrapped item is judged in the model as it stands, unless it is sound together with all the plain breaking.
    const isJoint =
      symmetry.sound.length === 1 &&
      certificate.constraints.every((other) => (other.symmetryBreaking ?? "sound") === "sound");
    const aside = isWrapped(item) && !isJoint ? [] : symmetry.aside;
    const [before, kept] = [solutionsOf(model, without(aside)), solutionsOf(model, without(aside, [item]))];
    expect(best(kept), name).toBe(best(before));
    if (model.goal.kind === "satisfy")
      expect(orbitOf(kept.keys(), trueSymmetries(model, before)).size, name).toBe(before.size);
  }
  for (const { items, aside, solution, clash, families } of [...findings, ...notes]) {
    const [before, kept] = [
      solutionsOf(model, without(aside)),
      solutionsOf(
        model,
        without(
          aside,
          items.map((item) => model.items[item]),
        ),
      ),
    ];
    const row = model.variables
      .flatMap(({ name, local, elements }) =>
        local ? [] : (elements?.map((e) => +solution[name].includes(e)) ?? solution[name]),
      )
      .join();
    expect(before.has(row)).toBe(true);
    if (clash) expect(best(kept)).toBeGreaterThan(before.get(row));
    else
      expect(
        [
          ...orbitOf(
            [row],
            families.flatMap((family) => mapsOf(model, family)),
          ),
        ].filter((copy) => kept.has(copy)),
      ).toEqual([]);
  }
}

/** Each candidate keeps the optimum on the other data too, and one of them has its proof for the given data. */
async function candidates({ rest, breaking, datas }, seed) {
  const text = rest + (seed % 3 === 0 ? breaking.join("") : "");
  const loaded = await loadText(text, [datas[0]]);
  const changes = (await breakings(originalOf(loaded, { z3 }))).flat();
  for (const data of changes.length > 0 ? datas : []) {
    const before = solutionsOf((await loadText(text, [data])).model);
    for (const { appendix } of changes) {
      const changed = assemble(loaded, { edits: [], appendix });
      const { model } = await loadText(changed, [data]);
      expect(
        model.items.flatMap(({ unsupported }) => unsupported?.reason ?? []),
        changed,
      ).toEqual([]);
      expect(best(solutionsOf(model)), `${data}\n${changed}`).toBe(best(before));
    }
  }
  counts.candidates += changes.length;
  const one = changes[seed % changes.length];
  const isPosted =
    one &&
    loadChanged(loaded, { edits: [], appendix: one.appendix }).model.instances.length > loaded.model.instances.length;

  if (isPosted) expect(await one.justification.prove(z3), one.appendix.at(-1)).toBeDefined();
}

test("symmetries, judgements and candidates agree with brute force", { timeout: 0 }, async () => {
  for (let seed = FIRST; seed < FIRST + SEEDS; seed++) {
    const sample = generate(seed);
    try {
      await judgements(sample);
      await candidates(sample, seed);
    } catch (error) {
      throw new Error(`seed ${seed}\n${sample.rest}${sample.breaking.join("")}${sample.datas[0]}`, { cause: error });
    }
    if (process.env.PROPRED_SEEDS && (seed + 1) % 100 === 0) console.log(seed + 1, JSON.stringify(counts));
  }
  for (const kind of ["symmetries", "sound", "loses", "candidates"])
    expect(counts[kind], kind).toBeGreaterThan(SEEDS / 10);
});
