/** Compares brute force over a ground model with the official compiler and Gecode. */
import { afterAll, expect } from "vitest";
import { officialSolutions } from "../../bench/corpus/official.js";
import { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { loadText } from "../../dist/minizinc/load.js";
import type { Model } from "../../src/model/model.js";
import { bruteForce } from "./brute-force.js";

const session = new OfficialSession();
afterAll(() => session.close());

async function understood(text: string): Promise<Awaited<ReturnType<typeof loadText>>> {
  const loaded = await loadText(text);
  expect(
    loaded.model.items.flatMap(({ name, unsupported }) => (unsupported ? [[name, unsupported.reason]] : [])),
  ).toEqual([]);
  return loaded;
}

async function bothSides(text: string): Promise<{ model: Model; ours: string[]; theirs: string[] }> {
  const loaded = await understood(text);
  const { found, complete } = await officialSolutions(session, loaded, 20_000, 60);
  expect(complete).toBe(true);
  expect(found.size).toBeGreaterThan(0);
  return { model: loaded.model, ours: bruteForce(loaded.model), theirs: [...found].sort() };
}

export async function expectSameSolutions(text: string): Promise<void> {
  const { ours, theirs } = await bothSides(text);
  expect(ours).toEqual(theirs);
}

/**
 * One run of the official compiler gives the truth table of all the formulas over the declared variables. Each must
 * have that table in propred, both when it is reified and when it is a constraint.
 */
export async function expectSameTruth(declarations: string, formulas: readonly string[]): Promise<void> {
  const reified = formulas.map((formula, i) => `var bool: truth${i}; constraint truth${i} <-> (${formula});`);
  const { ours, theirs } = await bothSides([declarations, ...reified].join("\n"));
  const column = (rows: readonly string[], i: number): string[] =>
    rows
      .map((row) => row.split(","))
      .filter((row) => row.at(i - formulas.length) === "1")
      .map((row) => row.slice(0, -formulas.length).join())
      .sort();
  for (const [i, formula] of formulas.entries()) {
    expect.soft(column(ours, i), `reified: ${formula}`).toEqual(column(theirs, i));
    const { model } = await understood(`${declarations}\nconstraint ${formula};`);
    expect.soft(bruteForce(model), `as a constraint: ${formula}`).toEqual(column(theirs, i));
  }
  expect(ours.length).toBe(theirs.length);
}

/**
 * For constraints that the official compiler cannot reify. Each gets its own copy of the variables, and a selector
 * makes one copy free while it pins the others to a solution, so that one run lists the solutions of all.
 */
export async function expectSameRoots(declarations: string, constraints: readonly string[]): Promise<void> {
  const names = [...declarations.matchAll(/: (\w+);/g)].map(([, name]) => name);
  const copy = (text: string, i: number): string =>
    text.replace(new RegExp(`\\b(${names.join("|")})\\b`, "g"), `$1_${i}`);
  const alone = await Promise.all(constraints.map((text) => understood(`${declarations}\nconstraint ${text};`)));
  const solutions = alone.map(({ model }) => bruteForce(model));
  const copies = constraints.map((text, i) => {
    expect(solutions[i].length, text).toBeGreaterThan(0);
    const values = solutions[i][0].split(",").map(Number);
    const pins = alone[i].model.variables.flatMap(({ name, cells, elements, absent, local }) => {
      const value = elements ? `{${elements.filter((_, e) => values[cells[e]])}}` : values[cells[0]];
      return local ? [] : [`${name} = ${value === absent ? "<>" : value}`];
    });
    return copy(`${declarations}\nconstraint ${text};\nconstraint chosen != ${i} -> forall([${pins}]);`, i);
  });
  const loaded = await understood(`include "globals.mzn"; var 0..${copies.length - 1}: chosen;\n${copies.join("\n")}`);
  const { found, complete } = await officialSolutions(session, loaded, 50_000, 60);
  expect(complete).toBe(true);
  const rows = [...found].map((row) => row.split(","));
  const width = (rows[0]?.length - 1) / constraints.length;
  for (const [i, text] of constraints.entries()) {
    const theirs = rows
      .filter(([chosen]) => +chosen === i)
      .map((row) => row.slice(1 + i * width, 1 + (i + 1) * width).join());
    expect.soft(solutions[i], text).toEqual(theirs.sort());
  }
}

/** One formula a line. */
export const lines = (text: TemplateStringsArray): string[] => text.raw[0].trim().split(/\s*\n\s*/);
