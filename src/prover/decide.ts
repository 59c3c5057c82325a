/** Deciding one target against the others: the first of a list of methods that gives an argument or a witness. */

import * as sets from "../model/intset.js";
import type { Target } from "../model/subject.js";
import type { Decision } from "./attempt.js";
import { Attempt } from "./attempt.js";
import type { Context } from "./context.js";
import type { Effort } from "./effort.js";
import { LIMITS, LISTING } from "./effort.js";
import type { Others } from "./others/parts.js";
import { isLinked } from "./others/parts.js";
import { looksUp } from "./redundant/cases.js";
import { byInverseCircuit } from "./redundant/circuit.js";
import { byGrowingForest, byPacking } from "./redundant/lemma7.js";
import { byRoot } from "./redundant/root.js";
import { byOneEntailment, fallsIntoGroups, hasCopy, overAllIntegers } from "./redundant/theorem17.js";

/** What is known of a target before any work on it. */
interface Traits {
  /** The targets before it were redundant, so looking for a witness first would be wasted. */
  readonly promising: boolean;
  /** It has a cell that nothing bounds, so its rules cannot be listed. */
  readonly open: boolean;
  /** It has many cells, which the channel does not sort into groups. Listing its rules is likely to fail. */
  readonly wide: boolean;
  /** A channel links one of its cells, so it is more likely to be redundant than not. */
  readonly linked: boolean;
  /** Its rules are known, or are few. */
  readonly listable: boolean;
  /** Exact propagation of the others takes long. */
  readonly costly: boolean;
}

interface Method {
  readonly name: string;
  /** An argument holds over D_init, which an open target does not have. */
  readonly seeks: "argument" | "witness" | "either";
  readonly when?: (traits: Traits, attempt: Attempt) => boolean;
  readonly run: (attempt: Attempt, traits: Traits) => Decision | undefined | Promise<Decision | undefined>;
}

const isDoubtful = ({ promising, listable, costly }: Traits): boolean => !promising && !listable && !costly;

/** A listing that fails spends all its budget, so it gets more only where it is likely to succeed. */
function listingBudget({ effort: { level }, shaped }: Attempt, { promising, costly }: Traits): number {
  const overBooleans = shaped.shape.domains.every((domain) => sets.size(domain) <= 2);
  if (level > 1 || (overBooleans && (promising || level > 0))) return LISTING.generous;
  return level > 0 || promising || overBooleans || !costly ? LISTING.usual : LISTING.small;
}

/** The cheapest first. */
const METHODS: readonly Method[] = [
  {
    name: "Lemma 5 over all integers",
    seeks: "either",
    when: ({ open }) => open,
    run: ({ context, others, shaped }) => overAllIntegers(context, others, shaped),
  },
  {
    name: "Theorem 12 at once, since thousands of items can share its rules and one root fixpoint",
    seeks: "argument",
    when: ({ costly }, { context }) => context.hasManyItems && !costly,
    run: (attempt) => attempt.byRules(LISTING.small),
  },
  {
    name: "Lemma 7, with the lemma on packing",
    seeks: "argument",
    when: (_, { context, target }) => context.model.instances[target.instance].global === "cumulative",
    run: ({ context, others, target }) => byPacking(context, others, target),
  },
  {
    name: "Theorem 17, with the lemma on circuits",
    seeks: "argument",
    when: (_, { context, target }) => context.model.instances[target.instance].global === "circuit",
    run: ({ context, others, target }) => byInverseCircuit(context, others, target),
  },
  {
    name: "a violating solution, before Z3 is asked about wide supports",
    seeks: "witness",
    when: ({ wide, linked, promising }, { context }) => wide && !linked && !promising && !context.isLarge,
    run: (attempt) => attempt.violated(),
  },
  {
    name: "Theorem 17, from a support that covers the target",
    seeks: "argument",
    when: ({ wide, linked }, { context, others, shaped }) =>
      wide || (context.isLarge && (!linked || hasCopy(context, others, shaped))),
    run: ({ context, others, shaped }) => byOneEntailment(context, others, shaped, 1),
  },
  {
    name: "a solution of the others that violates it, which needs no exact propagation",
    seeks: "witness",
    when: ({ costly, promising }) => costly && !promising,
    run: (attempt) => attempt.violated(),
  },
  {
    name: "a few probes near a solution, which need no root fixpoint",
    seeks: "witness",
    when: ({ promising, linked }, { context }) => context.isLarge && !promising && !linked,
    run: (attempt) => attempt.probedNearSolution(),
  },
  {
    name: "a few of its rules, drawn at random",
    seeks: "witness",
    when: ({ costly, promising, listable }) => costly && !promising && !listable,
    run: (attempt) => attempt.sampled(),
  },
  {
    name: "a near miss, which needs no root fixpoint either",
    seeks: "witness",
    when: ({ costly, promising }, { effort, seemsRedundant }) =>
      costly && !promising && effort.level > 0 && !seemsRedundant,
    run: (attempt) => attempt.nearlyMissed(),
  },
  { name: "a few probes", seeks: "witness", when: isDoubtful, run: (attempt) => attempt.probed(LIMITS.firstProbes) },
  {
    name: "Theorem 12, if the rules are few",
    seeks: "argument",
    when: isDoubtful,
    run: (attempt) => attempt.byRules(LISTING.small),
  },
  {
    name: "a violating solution, early",
    seeks: "witness",
    when: (traits, { context }) => isDoubtful(traits) && !context.isLarge,
    run: (attempt) => attempt.violated(),
  },
  {
    name: "Theorem 12, index by index",
    seeks: "argument",
    when: ({ listable }, { shaped }) => !listable && looksUp(shaped.shape),
    run: (attempt) => attempt.byRules(LISTING.small) ?? attempt.byCases(),
  },
  {
    name: "the root fixpoint satisfies it, which spares a long listing",
    seeks: "argument",
    when: ({ wide }, { context, shaped }) => wide && !context.hasRuleSet(shaped.shape),
    run: ({ context, others, shaped }) => byRoot(context, others, shaped),
  },
  {
    name: "Theorem 12, rule by rule",
    seeks: "argument",
    run: (attempt, traits) => attempt.byRules(listingBudget(attempt, traits)),
  },
  {
    name: "Theorem 17, from a support that covers half of the target",
    seeks: "argument",
    run: ({ context, others, shaped }) => byOneEntailment(context, others, shaped, 0.5),
  },
  {
    name: "the root fixpoint satisfies it",
    seeks: "argument",
    run: ({ context, others, shaped }) => byRoot(context, others, shaped),
  },
  { name: "a violating solution", seeks: "witness", run: (attempt) => attempt.violated() },
  {
    name: "Lemma 7, from a growing forest of supports",
    seeks: "argument",
    when: (_, { effort }) => effort.wideProofs !== "none",
    run: ({ context, others, shaped }) => byGrowingForest(context, others, shaped),
  },
  { name: "many probes", seeks: "witness", run: (attempt) => attempt.probedFurther() },
  {
    name: "rules drawn at random, whose premises are harder to read",
    seeks: "witness",
    run: (attempt) => attempt.sampled(),
  },
  {
    name: "a near miss",
    seeks: "witness",
    when: ({ costly }, { effort }) => costly || effort.level > 0,
    run: (attempt) => attempt.nearlyMissed(),
  },
  {
    name: "Theorem 12, finding the rules one by one",
    seeks: "argument",
    when: (_, { effort }) => effort.wideProofs === "refinement",
    run: (attempt) => attempt.refined(),
  },
];

function traitsOf({ context, others, target, shaped }: Attempt, promising: boolean): Traits {
  const { shape } = shaped;
  const valuations = shape.domains.reduce((product, domain) => product * sets.size(domain), 1);
  return {
    promising,
    open: context.parts.of[target.instance].open,
    wide: shape.arity > LIMITS.narrowCells && !fallsIntoGroups(others, shaped),
    linked: isLinked(others, shaped),
    listable: context.hasRuleSet(shape) || valuations <= LIMITS.fewValuations,
    costly: context.fixpoints.costly,
  };
}

export async function decide(
  context: Context,
  others: Others,
  target: Target,
  effort: Effort,
  promising: boolean,
): Promise<Decision> {
  const attempt = new Attempt(context, others, target, effort);
  const traits = traitsOf(attempt, promising);
  for (const { seeks, when, run } of METHODS) {
    if ((traits.open && seeks === "argument") || (when && !when(traits, attempt))) continue;
    const decision = await run(attempt, traits);
    if (decision) return decision;
  }
  return {
    reason: traits.open
      ? "it constrains a variable that nothing bounds, no one constraint entails it, and no witness was found"
      : "it has too many rules to list, and neither a proof nor a witness was found within the limits",
  };
}
