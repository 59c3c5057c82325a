/** The steps from which the methods of `decide.ts` are made: each seeks an argument for one target, or a witness. */

import { Random } from "../model/random.js";
import type { Shaped } from "../model/shape.js";
import type { Target } from "../model/subject.js";
import { supportsOf } from "../proof/format/citation.js";
import type { Argued, Context, Lead } from "./context.js";
import type { Effort } from "./effort.js";
import { LIMITS } from "./effort.js";
import type { Others } from "./others/parts.js";
import { isLinked } from "./others/parts.js";
import { caseRulesOf } from "./redundant/cases.js";
import { formsForest } from "./redundant/lemma7.js";
import { byRefinement } from "./redundant/refine.js";
import { ruleByRule } from "./redundant/theorem12.js";
import { byEntailment, carriesAll } from "./redundant/theorem17.js";
import { fromNearMiss } from "./witness/near-miss.js";
import { dive, probe } from "./witness/probes.js";
import { bySampledRules } from "./witness/sampled.js";
import { probeNearSolution, violation } from "./witness/violation.js";
import type { Refuting } from "./witness/witness.js";

export type Decision =
  Argued | Refuting | { readonly reason: string /** No argument can hold. */; readonly final?: true };

/** An argument by rules whose supports are few and form no cycle may be one entailment. */
async function simplified(context: Context, others: Others, target: Shaped, argued: Argued): Promise<Argued> {
  const { argument } = argued;
  if (argument.kind !== "rules" || argument.by[0] === "Lemma 14" || argument.by[0] === "Lemma 16") return argued;
  const supports = supportsOf(argument);
  if (supports.length > LIMITS.joinedSupports || !formsForest(context, supports)) return argued;
  // A cell that the rules reach across the channel, but that the entailment cannot, leaves it no chance.
  const crosses = [...argued.restsOn].some((part) => part.links);
  if (crosses && !carriesAll(context, others, target, supports)) return argued;
  return (await byEntailment(context, others, target, supports)) ?? argued;
}

/** Why a rule that the reliable others do not implement is still no witness. */
function obstacle(context: Context, others: Others, target: Target, lead: Lead): string {
  const { model } = context;
  const undecided = context.fixpoints.below(others, lead, (engine) => engine.undecided()) ?? [];
  if (undecided.length > 0)
    return `the propagation of ${model.items[model.instances[undecided[0]].item].name} is too hard to compute exactly`;
  const { unreliable } = others;
  if (unreliable && model.instances[target.instance].floor === "domain") {
    return `it may rest on ${model.items[unreliable.item].name}, which is not known to reach domain strength`;
  }
  return "it is not redundant at domain strength, and no witness was found for its own strength";
}

export class Attempt {
  readonly shaped: Shaped;
  /** The others implement all the rules that were drawn. */
  seemsRedundant = false;
  private readonly random: Random;
  private readonly tried = new Set<string>();

  constructor(
    readonly context: Context,
    readonly others: Others,
    readonly target: Target,
    readonly effort: Effort,
  ) {
    this.shaped = context.shapes.expr(target.expr);
    this.random = new Random(target.instance + (effort.level << 28) + (effort.level >> 4));
  }

  /** Several methods have a step in common, which is tried once. */
  private isFirst(step: "violating" | "missing" | "sampling"): boolean {
    return this.tried.size < this.tried.add(step).size;
  }

  probed(probes: number): Decision | undefined {
    return probe(this.context, this.others, this.target, { ...this.effort, probes }, this.random);
  }

  violated(): Decision | undefined {
    // In a large model the subject has had that search already, for all its targets at once.
    if (!this.isFirst("violating") || (this.context.isLarge && !isLinked(this.others, this.shaped))) return undefined;
    return violation(this.context, this.others, [this.target], this.effort);
  }

  probedNearSolution(): Decision | undefined {
    return probeNearSolution(this.context, this.others, this.target, this.effort, this.random);
  }

  nearlyMissed(): Decision | undefined {
    if (!this.isFirst("missing")) return undefined;
    return fromNearMiss(this.context, this.others, this.target, this.effort, this.random);
  }

  sampled(): Decision | undefined {
    if (!this.isFirst("sampling")) return undefined;
    const found = bySampledRules(this.context, this.others, this.target, this.effort, this.random);
    this.seemsRedundant = found === false;
    return found || undefined;
  }

  probedFurther(): Decision | undefined {
    const { probes, level } = this.effort;
    if (this.context.fixpoints.costly)
      return this.probedNearSolution() ?? this.probed(level > 0 ? probes : LIMITS.firstProbes);
    return this.probed(probes) ?? (level > 0 ? this.probedNearSolution() : undefined);
  }

  /** A lead here is a rule that the reliable others do not implement, so no argument can hold. */
  private async settled(found: Argued | { lead: Lead }): Promise<Decision> {
    const { context, others, target, random } = this;
    if ("argument" in found) return simplified(context, others, this.shaped, found);
    const { probeWork, level } = this.effort;
    const { costly } = context.fixpoints;
    const limit = context.work + probeWork;
    const refuted =
      dive(context, others, target, found.lead, { round: 0, random, limit }) ??
      this.violated() ??
      this.probedFurther() ??
      (costly || level > 0 ? this.nearlyMissed() : undefined);
    return refuted ?? { reason: obstacle(context, others, target, found.lead), final: true };
  }

  byRules(budget: number): Promise<Decision> | undefined {
    return this.byRuleSet(this.context.ruleSetOf(this.shaped.shape, budget));
  }

  async byCases(): Promise<Decision | undefined> {
    return this.byRuleSet(await caseRulesOf(this.context, this.shaped.shape));
  }

  private byRuleSet(ruleSet: number | undefined): Promise<Decision> | undefined {
    return ruleSet === undefined
      ? undefined
      : this.settled(ruleByRule(this.context, this.others, this.shaped, ruleSet));
  }

  async refined(): Promise<Decision | undefined> {
    const found = await byRefinement(this.context, this.others, this.shaped);
    return found && this.settled(found);
  }
}
