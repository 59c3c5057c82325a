/** Which candidates are raced, which are only suggested, and which mean nothing to the user's solver. */

import type { Setup } from "../../minizinc/run/setup.js";
import { InputError } from "../../model/errors.js";
import type { Suggestion } from "./advice.js";
import type { Candidate, Change, ChangeKind } from "./change.js";
import { CHANGE_KINDS, removesSolutions } from "./change.js";
import { described } from "./race.js";
import type { Strategy } from "./search.js";
import { STRATEGIES, strategiesOf } from "./search.js";
import type { Conditions } from "./track.js";

export interface Selection {
  /** Only these kinds of change, which are then written even if they have a price. */
  readonly try?: readonly string[];
  /** Break symmetries in a satisfaction problem too. */
  readonly breakSymmetry?: boolean;
  /** Make no change that removes a solution, even if the optimum stays. */
  readonly keepSolutions?: boolean;
  /** Time the search for all solutions, however long the first takes. */
  readonly allSolutions?: boolean;
}

/** What `--try` takes. `solvers` stands for the advice on other solvers. */
export const TRIED = [...CHANGE_KINDS, ...STRATEGIES, "solvers", "all"] as const;

const namedIn = (selection: Selection): string[] =>
  (selection.try ?? []).flatMap((list) => list.split(",").map((word) => word.trim()));
export const isNamed = (selection: Selection, word: string): boolean =>
  namedIn(selection).some((named) => named === word || named === "all");
export const isTried = (selection: Selection, word: string): boolean =>
  namedIn(selection).length === 0 || isNamed(selection, word);

/** Throws `InputError` for a selection that cannot be met. */
export function kindsOf(selection: Selection, { solver }: Setup): ChangeKind[] {
  const unknown = namedIn(selection).find((word) => !(TRIED as readonly string[]).includes(word));
  if (unknown !== undefined)
    throw new InputError(`there is no kind ${JSON.stringify(unknown)} to try, but ${TRIED.join(", ")}`);
  if (selection.breakSymmetry && selection.keepSolutions)
    throw new InputError(
      "breaking symmetry removes solutions, so --break-symmetry and --keep-solutions exclude each other",
    );
  const isWanted = (kind: ChangeKind): boolean =>
    [kind, ...(kind === "search" ? STRATEGIES : [])].some((word) => isTried(selection, word));
  // A MIP solver neither searches as it is told nor propagates.
  const isIgnored = (kind: ChangeKind): boolean =>
    solver.tags.includes("mip") && (kind === "search" || kind === "annotation");
  return CHANGE_KINDS.filter((kind) => isWanted(kind) && !isIgnored(kind));
}

/** Stock Gecode has all of them, and Chuffed has no large-neighbourhood search. The embedded Gecode ignores restarts. */
function hasStrategy({ minizinc, solver }: Setup, strategy: Strategy): boolean {
  const isGecode = /gecode/i.test(solver.name);
  if (strategy === "lns") return isGecode && !minizinc.embedded;
  const isListed = solver.tags.includes("restart") || /chuffed/i.test(solver.name);
  return isListed || (isGecode && (strategy === "dom_w_deg" || !minizinc.embedded));
}

/** Why a strategy is written only on request. */
function priceOf(strategy: Strategy, { task, loaded }: Conditions): string | undefined {
  if (strategy === "lns") return "the search then never ends by itself, and proves no optimum";
  if (strategy === "restarts")
    return task === "optimum" ? undefined : "with -a, Gecode then repeats its first solution";
  const isBound = loaded.files.some(({ file }) => /^[^%\n]*(\bdom_w_deg\b|"gecode\.mzn")/m.test(file.text));
  return isBound ? undefined : "CP-SAT refuses a model that has dom_w_deg";
}

/** The candidates to race, and those whose gain is only reported. */
export function select(
  candidates: readonly Candidate[],
  selection: Selection,
  conditions: Conditions,
): { raced: Candidate[]; suggested: Suggestion[] } {
  const { setup, task } = conditions;
  const [raced, suggested]: [Candidate[], Suggestion[]] = [[], []];
  const isSearch = ({ kind, requires }: Change): boolean => kind === "search" && requires.length === 0;
  // An order that is good for listing all solutions may be bad for the first, which is what the user asks for.
  const keepsSearch = task === "all solutions" && !selection.allSolutions;
  for (const candidate of candidates) {
    const strategies = candidate.flatMap(strategiesOf);
    const removes = candidate.some(removesSolutions);
    const labels = strategies.length > 0 ? strategies : candidate.filter(isSearch).map(({ kind }) => kind);
    const isOut =
      (removes && selection.keepSolutions) ||
      (keepsSearch && candidate.some(isSearch)) ||
      (task === "all solutions" && strategies.includes("restarts")) ||
      (labels.length > 0 && !labels.some((label) => isTried(selection, label))) ||
      !strategies.every((strategy) => hasStrategy(setup, strategy));
    if (isOut) continue;
    const priced = strategies.filter((strategy) => priceOf(strategy, conditions));
    const what = described(candidate);
    if (removes && task !== "optimum" && !selection.breakSymmetry)
      suggested.unshift({ what, candidate, options: "--break-symmetry", price: "it removes solutions" });
    else if (priced.every((strategy) => isNamed(selection, strategy))) raced.push(candidate);
    else {
      const price = priced.map((strategy) => priceOf(strategy, conditions)).join("; ");
      suggested.push({ what, candidate, options: `--try ${priced.join(",")}`, price });
    }
  }
  return { raced, suggested };
}
