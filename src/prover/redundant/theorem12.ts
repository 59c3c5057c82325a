/**
 * Theorem 12: if each rule `r` of `prop(dsb(c))` has a constraint `imp(r)` that entails its image, then those and the
 * channel make `c` redundant. Corollary 11 is the case of one constraint for all rules, and Lemma 14 that of none.
 * With a chain for each rule that no one constraint implements, the condition is necessary as well.
 */

import { poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Shape, Shaped } from "../../model/shape.js";
import { acrossResult, channelResult } from "../../proof/format/citation.js";
import type { Result, RuleSet, Step, Use } from "../../proof/format/format.js";
import { stepOf } from "../../proof/format/steps.js";
import type { Attempt, Missed, VerdictMethod } from "../attempt.js";
import type { Others, Part } from "../others/parts.js";
import { isLinked } from "../others/parts.js";
import type { Argued, Prover } from "../prover.js";
import { RULE_BUDGET } from "../rules/rules.js";
import type { Chain } from "./chain.js";
import { chainFor } from "./chain.js";
import { MappedNogood } from "./lemma10.js";

/** How many supports of the first rule are tried as the one support of all. */
const SOLE_CANDIDATES = 4;
/** A shape with no more valuations has few rules. */
const FEW_VALUATIONS = 256;
/** A few milliseconds: enough to list the rules of a clause or a short sum. */
const SHORT_LISTING = RULE_BUDGET / 16;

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

  private result(prover: Prover, target: Shaped, { nogoods }: RuleSet): Result {
    if (!this.usesSupport) return channelResult(prover.model, target, nogoods);
    if (this.chained) return "chain";
    return [...this.restsOn].some((part) => part.links) ? acrossResult(nogoods, this.list) : "Lemma 4";
  }

  argued(prover: Prover, target: Shaped, ruleSet: number): Argued {
    const by = [this.result(prover, target, prover.ruleSets[ruleSet])];
    return {
      argument: { kind: "rules", by, ruleSet, ...(this.usesSupport && { steps: this.list }) },
      restsOn: this.restsOn,
    };
  }
}

/** A chain for each rule of the nogood, or the premise of a rule that the others do not implement. */
export function chainsFor(
  prover: Prover,
  others: Others,
  scope: readonly number[],
  nogood: SparseBox,
): Chain[] | Missed {
  const chains: Chain[] = [];
  for (const position of directions(nogood)) {
    const rule = ruleOf(nogood, position, scope);
    const chain = chainFor(prover, others, rule);
    if (!chain) return { missed: rule.premise };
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

export function ruleByRule({ prover, others, shaped: target }: Attempt, ruleSet?: number): Argued | Missed | undefined {
  if (ruleSet === undefined) return undefined;
  const { nogoods } = prover.ruleSets[ruleSet];
  const mapped = nogoods.map((nogood) => new MappedNogood(prover, others, target, nogood));
  const sole = bySoleSupport(mapped);
  if (sole) return sole.argued(prover, target, ruleSet);

  const steps = new Steps();
  for (const [k, nogood] of mapped.entries()) {
    poll();
    if (addDirect(steps, nogood, () => nogood.candidates())) continue;
    const chains = chainsFor(prover, others, target.scope, nogoods[k]);
    if ("missed" in chains) return chains;
    steps.addChains(chains);
  }
  return steps.argued(prover, target, ruleSet);
}

export const isListable = (prover: Prover, shape: Shape): boolean =>
  prover.hasRuleSet(shape) || shape.domains.reduce((all, domain) => all * sets.size(domain), 1) <= FEW_VALUATIONS;

/** It needs the root fixpoint, so where that is dear it is only for a target that is likely to be redundant. */
export const byFewRules: VerdictMethod = {
  name: "few rules",
  seeks: "argument",
  run(attempt) {
    const { prover, others, target, shaped, isPromising } = attempt;
    const isDual = prover.parts.of[target.instance].links || isLinked(others, shaped);
    const isCheap = !prover.fixpoints.costly && (!prover.isLarge || prover.hasManyItems || isDual);
    return isCheap || isPromising ? ruleByRule(attempt, prover.ruleSetOf(shaped.shape, SHORT_LISTING)) : undefined;
  },
};

/** A listing that fails spends all its budget, so it gets more only where it is likely to end, as it is over Booleans. */
export const byAllRules: VerdictMethod = {
  name: "all rules",
  seeks: "argument",
  run(attempt) {
    const { prover, shaped, budget, isPromising } = attempt;
    const overBooleans = shaped.shape.domains.every((domain) => sets.size(domain) <= 2);
    const rank = Math.min(3, budget.level - +prover.fixpoints.costly + +overBooleans + +isPromising);
    const steps = [SHORT_LISTING, RULE_BUDGET, RULE_BUDGET, 8 * RULE_BUDGET][rank];
    return ruleByRule(attempt, prover.ruleSetOf(shaped.shape, steps));
  },
};
