/**
 * Theorem 12: if each rule `r` of `prop(dsb(c))` has a constraint `imp(r)` that entails its image, then those and the
 * channel make `c` redundant. Corollary 11 is the case of one constraint for all rules, and Lemma 14 that of none.
 * With a chain for each rule that no one constraint implements, the condition is necessary as well.
 */

import type { SparseBox } from "../../model/nogood.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import { acrossResult, channelResult, stepOf } from "../../proof/format/citation.js";
import type { Result, RuleSet, Step, Use } from "../../proof/format/format.js";
import type { Argued, Context, Lead } from "../context.js";
import type { Others, Part } from "../others/parts.js";
import type { Chain } from "./chain.js";
import { chainFor } from "./chain.js";
import { MappedNogood } from "./lemma10.js";

/** How many supports of the first rule are tried as the one support of all. */
const SOLE_CANDIDATES = 4;

/** The steps of a rule set's nogoods, as they are found. */
export class Steps {
  readonly list: Step[] = [];
  readonly restsOn = new Set<Part>();
  private chained = false;

  get usesSupport(): boolean {
    return this.list.some(({ kind }) => kind !== "channel");
  }

  /** Adds one nogood, given a chain for each rule that it claims. */
  addChains(chains: readonly Chain[]): void {
    const uses = new Map<string, Use>();
    let longest = 0;
    for (const chain of chains) {
      for (const use of chain.uses) uses.set(`${use.support} ${use.box}`, use);
      for (const part of chain.restsOn) this.restsOn.add(part);
      longest = Math.max(longest, chain.uses.length);
    }
    this.chained ||= longest > 1 && uses.size > 1;
    this.list.push(stepOf([...uses.values()]));
  }

  private result(context: Context, target: Shaped, { nogoods }: RuleSet): Result {
    if (!this.usesSupport) return channelResult(context.model, target, nogoods);
    if (this.chained) return "chain";
    return [...this.restsOn].some((part) => part.links) ? acrossResult(nogoods, this.list) : "Lemma 4";
  }

  argued(context: Context, target: Shaped, ruleSet: number): Argued {
    const by = [this.result(context, target, context.ruleSets[ruleSet])];
    return {
      argument: { kind: "rules", by, ruleSet, ...(this.usesSupport && { steps: this.list }) },
      restsOn: this.restsOn,
    };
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

export function addDirect(steps: Steps, nogood: MappedNogood, supports: () => readonly number[]): boolean {
  if (nogood.byChannel(steps.restsOn)) return steps.list.push(stepOf([])) > 0;
  for (const support of supports()) {
    const box = nogood.stepBy(support, steps.restsOn);
    if (box >= 0) return steps.list.push({ kind: "support", support, box }) > 0;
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
    if (steps.usesSupport && ++tried === SOLE_CANDIDATES) break;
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
