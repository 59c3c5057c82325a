/** Deciding one target against the others: the simplest argument that holds, or a lead to a witness. */
import * as sets from "../model/intset.js";
import { Random } from "../model/random.js";
import type { Shaped } from "../model/shape.js";
import type { Target } from "../model/subject.js";
import type { Argued, Context, Lead } from "./context.js";
import { byGrowingForest, formsForest, supportsIn } from "./lemma7.js";
import type { Others } from "./parts.js";
import { probe, violation } from "./probes.js";
import { byRefinement } from "./refine.js";
import { RULE_BUDGET } from "./rules.js";
import { ruleByRule } from "./theorem12.js";
import { byEntailment, byOneEntailment, fallsIntoGroups } from "./theorem17.js";
import { confirms } from "./witness.js";

/** `quick` takes a moment for each target. `thorough` adds the searches that can take seconds. */
export type Effort = "quick" | "thorough";

/** A `lead` here is confirmed. */
export type Decision = Argued | { readonly lead: Lead } | { readonly reason: string };

/** Above this many cells, listing rules is likely to fail, so the cheaper methods go first. */
const NARROW = 3;
/** With more valuations than this, a probe or two cost less than listing the rules. */
const FEW_VALUATIONS = 256;
const MOST_JOINED_SUPPORTS = 6;
const VALUATION_BUDGET = 20_000_000;

/** An argument by rules whose supports are few and form no cycle may be one entailment. */
async function simplified(context: Context, others: Others, target: Shaped, argued: Argued): Promise<Argued> {
  const { argument } = argued;
  if (argument.kind !== "rules" || argument.by[0] === "Lemma 14" || argument.by[0] === "Lemma 16") return argued;
  const supports = new Set<number>();
  for (const steps of argument.steps ?? []) {
    for (const support of supportsIn(steps)) supports.add(support);
    if (supports.size > MOST_JOINED_SUPPORTS) return argued;
  }
  if (!formsForest(context, [...supports])) return argued;
  return (await byEntailment(context, others, target, [...supports])) ?? argued;
}

/** Why a rule that the reliable others do not implement is still no witness. */
function obstacle(context: Context, others: Others, target: Target, lead: Lead): string {
  const { model } = context;
  const undecided = context.fixpoints.below(others, lead, (engine) => engine.undecided()) ?? [];
  if (undecided.length > 0)
    return `the propagation of ${model.items[model.instances[undecided[0]].item].name} is too hard to compute exactly`;
  const unreliable = [...others.present].find((part) => !part.reliable);
  if (unreliable && model.instances[target.instance].strength === "domain") {
    return `it may rest on ${model.items[unreliable.item].name}, which is not known to reach domain strength`;
  }
  return "it is not redundant at domain strength, and no witness was found for its own strength";
}

/** `promising`: the targets before it were redundant, so probing for a witness first would be wasted. */
export async function decide(
  context: Context,
  others: Others,
  target: Target,
  effort: Effort,
  promising: boolean,
): Promise<Decision> {
  const shaped = context.shapes.expr(target.expr);
  const random = new Random(target.instance + (effort === "quick" ? 0 : 1 << 30));
  const thorough = effort === "thorough";
  const probed = (rounds: number): { lead: Lead } | undefined => {
    const lead = probe(context, others, target, rounds, random);
    return lead && { lead };
  };
  const violated = (): { lead: Lead } | undefined => {
    const lead = thorough ? violation(context, others, target, VALUATION_BUDGET, random.below(1 << 30)) : undefined;
    return lead && { lead };
  };
  /** An argument, or a rule that the reliable others do not implement and that so rules out every argument. */
  const settled = async (found: Argued | { lead: Lead }): Promise<Decision> => {
    if ("argument" in found) return simplified(context, others, shaped, found);
    if (confirms(context, others, target, found.lead)) return found;
    return probed(thorough ? 28 : 7) ?? violated() ?? { reason: obstacle(context, others, target, found.lead) };
  };
  const byRules = (budget: number): Promise<Decision> | undefined => {
    const ruleSet = context.ruleSetOf(shaped.shape, budget);
    return ruleSet === undefined ? undefined : settled(ruleByRule(context, others, shaped, ruleSet));
  };

  const wide = shaped.shape.arity > NARROW && !fallsIntoGroups(others, shaped);
  const valuations = shaped.shape.domains.reduce((product, domain) => product * sets.size(domain), 1);
  const listable = promising || context.hasRuleSet(shaped.shape) || valuations <= FEW_VALUATIONS;
  const early = (wide && (await byOneEntailment(context, others, shaped, 1))) || (!listable && probed(2));
  const decision =
    early ||
    (await byRules(RULE_BUDGET)) ||
    (await byOneEntailment(context, others, shaped, 0.5)) ||
    probed(thorough ? 70 : 14) ||
    violated();
  if (decision) return decision;

  const reason = "it has too many rules to list, and neither a proof nor a witness was found within the limits";
  if (!thorough) return { reason };
  const late = (await byGrowingForest(context, others, shaped)) ?? (await byRules(10 * RULE_BUDGET));
  const refined = late ? undefined : await byRefinement(context, others, shaped);
  return late ?? (refined ? settled(refined) : { reason });
}
