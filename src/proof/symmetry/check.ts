/**
 * A family is one of symmetries if each of its generators maps solutions to solutions and keeps the objective: the
 * generators have finite order, so they are bijections, and so is all that they generate.
 *
 * Breaking is sound if each of its goals is stated by the given instances or a leader, or is implied by them (`leaders.ts`).
 */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold, isFormula, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import { reject } from "../checker/rejection.js";
import { checkImplication } from "../checker/roles.js";
import { withInstances } from "../findings/extended.js";
import type { Query } from "../format/obligations.js";
import type { Family, Soundness } from "./format.js";
import type { Given } from "./given.js";
import type { Leader } from "./leaders.js";
import { goalsOf, headOf, isPrefix, leaderOf, termOf } from "./leaders.js";
import { generatorsOf, imagesOf } from "./moves.js";

/** The model with further instances, and the conjecture about it that is left to prove. */
export interface Argument {
  readonly model: Model;
  readonly premises: readonly number[];
  readonly conclusion: readonly number[];
}

/** The further instances are the leaders and then the goals. */
export interface SoundnessArgument extends Argument {
  readonly leaders: readonly Leader[];
  readonly goals: readonly Expr[];
}

/** With each `lex` over formulas in connectives, which Z3 takes far faster than sums of their truth values. */
function inConnectives(root: Expr): Expr {
  return fold<Expr>(root, (node, args) => {
    if (node.op !== "global" || node.global.name !== "lex" || !args.some(isFormula)) return build.withArgs(node, args);
    return args.slice(0, args.length / 2).reduceRight((rest, a, k) => {
      const b = args[args.length / 2 + k];
      const [less, atMost] =
        isFormula(a) && isFormula(b)
          ? [build.and([build.not(a), b]), build.implies(a, b)]
          : [build.lt(a, b), build.le(a, b)];
      return build.or([less, build.and([atMost, rest])]);
    }, build.bool(!node.global.strict));
  });
}

function argument({ model, instances }: Given, assumed: readonly Expr[], goals: readonly Expr[]): Argument {
  const formulas = [...assumed, ...goals].map((formula) =>
    formula.op === "cell" ? build.member(formula, sets.single(1)) : inConnectives(formula),
  );
  const numbers = formulas.map((_, k) => model.instances.length + k);
  return {
    model: withInstances(model, formulas),
    premises: [...sets.values(instances), ...numbers.slice(0, assumed.length)],
    conclusion: numbers.slice(assumed.length),
  };
}

/** That the image of a solution meets these conditions. */
export const conditionsArgument = (given: Given, conditions: readonly Expr[]): Argument =>
  argument(given, [], conditions);

/** Nothing, if a key or a mapping is not well formed. */
export function soundnessArgument(
  given: Given,
  { breakers, order, mappings, families = [] }: Omit<Soundness, "given" | "implications">,
): SoundnessArgument | undefined {
  const { model, forms } = given;
  const keys = order.flatMap((key) => termOf(model, key) ?? []);
  const leaders = mappings.flatMap((mapping) => leaderOf(given, families, keys, mapping) ?? []);
  if (keys.length < order.length || leaders.length < mappings.length) return undefined;
  const stated = groupBy(
    leaders.flatMap(({ formula }) => partsOf(formula)),
    (form) => headOf(forms, form),
  );
  const isStated = (goal: Expr): boolean =>
    stated.get(headOf(forms, goal))?.some((form) => isPrefix(forms, goal, form)) || given.states(goal);
  const goals = sets.values(breakers).flatMap((id) => {
    const own = goalsOf(model, id);
    return own[0] === model.instances[id].expr && localsOf(model, id).length > 0
      ? own
      : own.filter((goal) => !isStated(goal));
  });
  const assumed = leaders.map(({ formula }) => formula);
  return { ...argument(given, assumed, goals), leaders, goals };
}

export function checkInstances(model: Model, instances: IntSet): void {
  if (sets.min(instances) < 0 || sets.max(instances) >= model.instances.length) reject("it cites no instance");
}

function checkArgument({ model, premises, conclusion }: Argument, implications: Soundness["implications"]): Query[] {
  const allowed = new Set(premises);
  const concluded = implications.map((implication) => implication.conclusion ?? reject("it concludes nothing"));
  if (!sets.equal(concluded.reduce(sets.union, sets.EMPTY), sets.of(conclusion)))
    reject("its implications do not cover what it must show");
  return implications.flatMap((implication, k) =>
    checkImplication(model, implication, (id) => allowed.has(id), sets.values(concluded[k])),
  );
}

/** Throws `Rejection`, or gives the obligations. */
export function checkSoundness(given: Given, soundness: Soundness): Query[] {
  checkInstances(given.model, soundness.breakers);
  const symmetries = (soundness.families ?? []).flatMap((family) => checkFamily(given, family));
  const argument = soundnessArgument(given, soundness) ?? reject("a key or a mapping is not well formed");
  return [...symmetries, ...checkArgument(argument, soundness.implications)];
}

/** Throws `Rejection`, or gives the obligations. */
export function checkFamily(given: Given, family: Family): Query[] {
  const { model } = given;
  const elements = family.classes.flat();
  if (new Set(elements).size < elements.length || family.classes.some(({ length }) => length < 2))
    reject("its classes are no classes");
  const implications = [...(family.implications ?? [])];
  return generatorsOf(model, family).flatMap((move) => {
    if (given.keeps(move)) return [];
    const images = imagesOf(model, move);
    if (!images?.size) reject("it moves nothing, or leads out of an array");
    const conditions = [...given.conditionsOfSymmetry(images)].map(({ formula }) => formula);
    const implication = implications.shift() ?? reject("it does not map the constraints to themselves");
    return checkArgument(conditionsArgument(given, conditions), [implication]);
  });
}
