/**
 * Theorem 12: if each rule `r` of `prop(dsb(c))` has a constraint `imp(r)` that entails its image, then those and the
 * channel make `c` redundant. Corollary 11 is the case of one constraint for all rules, and Lemma 14 that of none.
 * With a chain for each rule that no one constraint implements, the condition is necessary as well.
 */
import type { Result, RuleSet } from "../../certificate/format.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import type { Argued, Context, Lead } from "../context.js";
import type { Others, Part } from "../others/parts.js";
import type { Chain } from "./chain.js";
import { chainFor } from "./chain.js";
import { MappedNogood } from "./lemma10.js";

/** How many supports of the first rule are tried as the one support of all. */
const SOLE_CANDIDATES = 4;
const NO_STEPS: number[] = [];

function channelAloneResult(context: Context, { scope }: Shaped, nogoods: readonly SparseBox[]): Result {
  if (nogoods.length === 0) return "D_init";
  const forbidsEqualPair = (nogood: SparseBox): boolean =>
    nogood.length === 2 && sets.isSingle(nogood[0][1]) && sets.equal(nogood[0][1], nogood[1][1]);
  if (!nogoods.every(forbidsEqualPair)) return "channel rules";
  if (scope.every((cell) => context.model.cells[cell].element !== undefined)) return "Lemma 16";
  return scope.length === 2 && nogoods.length > 1 ? "Lemma 14" : "channel rules";
}

/** The steps of a rule set's nogoods, as they are found. */
export class Steps {
  readonly lists: number[][] = [];
  readonly restsOn = new Set<Part>();
  private chained = false;

  /** Adds one nogood, given a chain for each rule that it claims. */
  addChains(chains: readonly Chain[]): void {
    const steps = new Map<string, number[]>();
    for (const chain of chains) {
      for (let s = 0; s < chain.steps.length; s += 2)
        steps.set(`${chain.steps[s]} ${chain.steps[s + 1]}`, chain.steps.slice(s, s + 2));
      for (const part of chain.restsOn) this.restsOn.add(part);
      this.chained ||= chain.steps.length > 2;
    }
    this.lists.push([...steps.values()].flat());
  }

  private result(context: Context, target: Shaped, { nogoods }: RuleSet): Result {
    const first = this.lists.find((steps) => steps.length > 0)?.[0];
    if (first === undefined) return channelAloneResult(context, target, nogoods);
    if (this.chained) return "chain";
    if (![...this.restsOn].some((part) => part.links)) return "Lemma 4";
    if (this.lists.some((steps) => steps.some((id, s) => s % 2 === 0 && id !== first))) return "Theorem 12";
    return nogoods.length === 1 && nogoods[0].length === 1 ? "Lemma 10" : "Corollary 11";
  }

  argued(context: Context, target: Shaped, ruleSet: number): Argued {
    const by = [this.result(context, target, context.ruleSets[ruleSet])];
    const steps = this.lists.some((list) => list.length > 0) ? { steps: this.lists } : {};
    return { argument: { kind: "rules", by, ruleSet, ...steps }, restsOn: this.restsOn };
  }
}

/** A chain for each rule of the nogood, or the premise of a rule that the others do not implement. */
export function chainsFor(
  context: Context,
  others: Others,
  scope: readonly number[],
  nogood: SparseBox,
): Chain[] | { lead: Lead } {
  const chains: Chain[] = [];
  for (const position of directions(nogood)) {
    const rule = ruleOf(nogood, position, scope);
    const chain = chainFor(context, others, rule);
    if (!chain) return { lead: rule.premise };
    chains.push(chain);
  }
  return chains;
}

function addDirect(steps: Steps, nogood: MappedNogood, supports: () => readonly number[]): boolean {
  if (nogood.byChannel(steps.restsOn)) return steps.lists.push(NO_STEPS) > 0;
  for (const support of supports()) {
    const box = nogood.stepBy(support, steps.restsOn);
    if (box >= 0) return steps.lists.push([support, box]) > 0;
  }
  return false;
}

/** Corollary 11, which the search rule by rule would miss where the first support that it finds covers only some. */
function bySoleSupport(nogoods: readonly MappedNogood[]): Steps | undefined {
  const first = nogoods.find((nogood) => !nogood.byChannel(new Set()));
  let tried = 0;
  for (const support of first?.candidates() ?? []) {
    const steps = new Steps();
    if (nogoods.every((nogood) => addDirect(steps, nogood, () => [support]))) return steps;
    if (steps.lists.some((list) => list.length > 0) && ++tried === SOLE_CANDIDATES) break;
  }
  return undefined;
}

export function ruleByRule(context: Context, others: Others, target: Shaped, ruleSet: number): Argued | { lead: Lead } {
  const { nogoods } = context.ruleSets[ruleSet];
  const mapped = nogoods.map((nogood) => new MappedNogood(context, others, target, nogood));
  const sole = bySoleSupport(mapped);
  if (sole) return sole.argued(context, target, ruleSet);

  const steps = new Steps();
  for (const [k, nogood] of mapped.entries()) {
    context.deadline.tick();
    if (addDirect(steps, nogood, () => nogood.candidates())) continue;
    const chains = chainsFor(context, others, target.scope, nogoods[k]);
    if ("lead" in chains) return chains;
    steps.addChains(chains);
  }
  return steps.argued(context, target, ruleSet);
}
