/** Deciding one target against the others: the simplest argument that holds, or a lead to a witness. */
import { supportsOf } from "../certificate/citation.js";
import * as sets from "../model/intset.js";
import { Random } from "../model/random.js";
import type { Shaped } from "../model/shape.js";
import type { Target } from "../model/subject.js";
import type { Argued, Context, Lead } from "./context.js";
import type { Effort } from "./effort.js";
import type { Others } from "./others/parts.js";
import { byGrowingForest, formsForest } from "./redundant/lemma7.js";
import { byRefinement } from "./redundant/refine.js";
import { byRoot } from "./redundant/root.js";
import { ruleByRule } from "./redundant/theorem12.js";
import { byEntailment, byOneEntailment, carriesAll, fallsIntoGroups } from "./redundant/theorem17.js";
import { RULE_BUDGET } from "./rules/rules.js";
import { dive, probe } from "./witness/probes.js";
import { probeNearSolution, violation } from "./witness/violation.js";

/** A `lead` here is confirmed. */
export type Decision = Argued | { readonly lead: Lead } | { readonly reason: string };

/** Above this many cells, listing rules is likely to fail, so the cheaper methods go first. */
const NARROW = 3;
/** With more valuations than this, a probe or two cost less than listing the rules. */
const FEW_VALUATIONS = 256;
const MOST_JOINED_SUPPORTS = 6;
const FIRST_PROBES = 3;
const SMALL_BUDGET = RULE_BUDGET / 16;
const GENEROUS_BUDGET = 8 * RULE_BUDGET;

/** An argument by rules whose supports are few and form no cycle may be one entailment. */
async function simplified(context: Context, others: Others, target: Shaped, argued: Argued): Promise<Argued> {
  const { argument } = argued;
  if (argument.kind !== "rules" || argument.by[0] === "Lemma 14" || argument.by[0] === "Lemma 16") return argued;
  const supports = supportsOf(argument);
  if (supports.length > MOST_JOINED_SUPPORTS || !formsForest(context, supports)) return argued;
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

class Decider {
  private readonly shaped: Shaped;
  private readonly random: Random;
  private triedViolating = false;

  constructor(
    private readonly context: Context,
    private readonly others: Others,
    private readonly target: Target,
    private readonly effort: Effort,
  ) {
    this.shaped = context.shapes.expr(target.expr);
    this.random = new Random(target.instance + (effort.level << 28) + (effort.level >> 4));
  }

  private probed(probes: number): Decision | undefined {
    const lead = probe(this.context, this.others, this.target, { ...this.effort, probes }, this.random);
    return lead && { lead };
  }

  private violated(): Decision | undefined {
    if (this.triedViolating) return undefined;
    this.triedViolating = true;
    return violation(this.context, this.others, [this.target], this.effort, this.random);
  }

  private probedFurther(): Decision | undefined {
    const { context, others, target, effort, random } = this;
    const nearSolution = (): Decision | undefined => {
      const lead = probeNearSolution(context, others, target, effort, random);
      return lead && { lead };
    };
    if (context.fixpoints.costly) return nearSolution() ?? (effort.level > 0 ? this.probed(effort.probes) : undefined);
    return this.probed(effort.probes) ?? (effort.level > 0 ? nearSolution() : undefined);
  }

  /** A lead here is a rule that the reliable others do not implement, so no argument can hold. */
  private async settled(found: Argued | { lead: Lead }): Promise<Decision> {
    const { context, others, target, random } = this;
    if ("argument" in found) return simplified(context, others, this.shaped, found);
    const limit = context.work + this.effort.probeWork;
    const lead = dive(context, others, target, found.lead, { round: 0, random, limit });
    if (lead) return { lead };
    return this.violated() ?? this.probedFurther() ?? { reason: obstacle(context, others, target, found.lead) };
  }

  private byRules(budget: number): Promise<Decision> | undefined {
    const ruleSet = this.context.ruleSetOf(this.shaped.shape, budget);
    return ruleSet === undefined
      ? undefined
      : this.settled(ruleByRule(this.context, this.others, this.shaped, ruleSet));
  }

  private async refined(): Promise<Decision | undefined> {
    const found = await byRefinement(this.context, this.others, this.shaped);
    return found && this.settled(found);
  }

  /** A listing that fails spends all its budget, so it gets more only where it is likely to succeed. */
  private listingBudget(promising: boolean): number {
    const { level } = this.effort;
    const overBooleans = this.shaped.shape.domains.every((domain) => sets.size(domain) <= 2);
    if (level > 1 || (overBooleans && (promising || level > 0))) return GENEROUS_BUDGET;
    return level > 0 || promising || overBooleans || !this.context.fixpoints.costly ? RULE_BUDGET : SMALL_BUDGET;
  }

  /** The methods, the cheapest for this target first. */
  async decide(promising: boolean): Promise<Decision> {
    const { context, others, shaped } = this;
    const { shape } = shaped;
    const { wideProofs } = this.effort;
    const wide = shape.arity > NARROW && !fallsIntoGroups(others, shaped);
    const valuations = shape.domains.reduce((product, domain) => product * sets.size(domain), 1);
    const listFirst = promising || context.hasRuleSet(shape) || valuations <= FEW_VALUATIONS;
    const violateFirst = context.fixpoints.costly && !promising;
    const violateSecond = !violateFirst && !listFirst;
    return (
      (wide && (await byOneEntailment(context, others, shaped, 1))) ||
      (violateFirst && this.violated()) ||
      (violateSecond && (this.probed(FIRST_PROBES) ?? (await this.byRules(SMALL_BUDGET)) ?? this.violated())) ||
      (wide && !context.hasRuleSet(shape) && byRoot(context, others, shaped)) ||
      (await this.byRules(this.listingBudget(promising))) ||
      (await byOneEntailment(context, others, shaped, 0.5)) ||
      byRoot(context, others, shaped) ||
      this.violated() ||
      (wideProofs !== "none" && (await byGrowingForest(context, others, shaped))) ||
      this.probedFurther() ||
      (wideProofs === "refinement" && (await this.refined())) || {
        reason: "it has too many rules to list, and neither a proof nor a witness was found within the limits",
      }
    );
  }
}

/** `promising`: the targets before it were redundant, so looking for a witness first would be wasted. */
export const decide = (
  context: Context,
  others: Others,
  target: Target,
  effort: Effort,
  promising: boolean,
): Promise<Decision> => new Decider(context, others, target, effort).decide(promising);
