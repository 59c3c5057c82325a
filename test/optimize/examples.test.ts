import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { cases } from "../support/thorough.js";
import { GECODES, namesOf, optimizeText, solve } from "./support.js";

const example = (name: string): string => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");

const EXAMPLES: [model: string, data: string, removed: string[]][] = [
  ["all-interval", "n = 10;", ["IX1", "IY1", "IY2"]],
  ["all-interval-alldifferent", example("all-interval.dzn"), ["IY1", "IY2"]],
  ["queens", example("queens.dzn"), ["QX1", "QZ1", "QZ3", "QZ4"]],
  ["curriculum", example("curriculum-small.dzn"), ["BX1", "BX2", "BS1", "BS4"]],
  ["langford", example("langford.dzn"), ["LX1", "LY1", "LY2", "LY3"]],
  ["golfers", example("golfers.dzn"), ["GX1", "GS1", "GS3"]],
  ["example-18", "", ["cX"]],
  ["example-18-restrictive", "", []],
];

describe.each(cases([2, 3, 6], EXAMPLES))("%s, optimized", (name, data, removed) => {
  const original = example(`${name}.mzn`);
  let outcome: ReturnType<typeof optimizeText> | undefined;
  const optimized = (): ReturnType<typeof optimizeText> => {
    outcome ??= optimizeText(original, data);
    return outcome;
  };

  it("loses what the plan removes", async () => {
    expect(namesOf((await optimized()).account.removed)).toEqual(removed);
  });

  it.each(GECODES)("has the same solutions or optimum and no more failures on %s", async (_, minizinc) => {
    const { text, loaded } = await optimized();
    const [before, after] = [await solve(minizinc, original, data), await solve(minizinc, text, data)];
    expect(before.solutions.size).toBeGreaterThan(0);
    if (loaded.model.goal.kind === "satisfy") expect(after.solutions).toEqual(before.solutions);
    else expect(after.objective).toBe(before.objective);
    expect(after.failures).toBeLessThanOrEqual(before.failures as number);

    if (name !== "all-interval") return;
    expect(after.propagators).toBeLessThan((before.propagators as number) / 4);
    expect((await solve(minizinc, text, "n = 8;")).solutions.size).toBe(40);
  });
});
