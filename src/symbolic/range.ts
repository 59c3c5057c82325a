/** The range of a general proof, in words and in MiniZinc. */
import type { SymbolicModel } from "./family.js";
import type { LowerBound } from "./format.js";

/** More parameters than this are called "data". */
const MOST_NAMED = 3;

const joined = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");

export function rangeOf(
  { parameters }: SymbolicModel,
  atLeast: readonly LowerBound[],
): { range: string; condition: string } {
  const bounds = (operator: string): string[] =>
    atLeast.map(([name, least]) => `${parameters.find((other) => other.name === name)?.written} ${operator} ${least}`);
  const condition = bounds(">=").join(" /\\ ") || "true";
  if (parameters.length === 1 && atLeast.length === 1) return { range: `for all ${bounds("≥")[0]}`, condition };
  const all = parameters.length > MOST_NAMED ? "data" : joined(parameters.map(({ written }) => written));
  return { range: `for all ${all}${atLeast.length > 0 ? ` with ${joined(bounds("≥"))}` : ""}`, condition };
}
