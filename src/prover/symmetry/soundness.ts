/** The search for a proof that some symmetry breaking is sound: for an order and mappings whose leaders imply it. */

import { isDeepStrictEqual } from "node:util";
import type { Z3 } from "../../host/z3/session.js";
import * as build from "../../model/build.js";
import { evaluateAgain } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { Random } from "../../model/random.js";
import { instancesByCell, localsOf } from "../../model/violations.js";
import type { Implication } from "../../proof/format/logic.js";
import type { SoundnessArgument } from "../../proof/symmetry/check.js";
import { soundnessArgument } from "../../proof/symmetry/check.js";
import type { Key, Mapping, Soundness } from "../../proof/symmetry/format.js";
import type { Given } from "../../proof/symmetry/given.js";
import type { Leader } from "../../proof/symmetry/leaders.js";
import { headOf, isPrefix, leaderOf } from "../../proof/symmetry/leaders.js";
import { isAmong, moved } from "../../proof/symmetry/moves.js";
import type { Budget } from "../budget.js";
import { isFound, Oracle, sizeOf } from "../logic/oracle.js";
import { discharge } from "../logic/z3.js";
import type { Symmetric } from "./mappings.js";
import { distinct, mappingsFor, wholeFamilies } from "./mappings.js";
import type { Stated } from "./orders.js";
import { orderByInstances, ordersFor, statedBy } from "./orders.js";

interface Attempt {
  readonly order: Key[];
  readonly mappings: () => Mapping[] | undefined;
  made?: {
    claim: Omit<Soundness, "implications">;
    argument: SoundnessArgument;
    oracle: Oracle;
    implications: Implication[];
    steps: Step[];
  };
}

interface Step {
  readonly premises: number[];
  readonly conclusion: number[];
}

/** Characters of the leaders of one step. Z3 takes longer over many at once than over each in turn. */
const LONGEST_STEP = 6000;

/**
 * A goal that is the comparison of one mapping mostly follows from that leader, and from the instances that it is about.
 * One about two cells that a mapping exchanges may follow from that leader, and from the instances near them.
 */
function stepsOf({ model: own, forms, instances }: Given, argument: SoundnessArgument): Step[] {
  const { model, leaders, goals, conclusion } = argument;
  const byHead = groupBy(leaders.keys(), (k) => headOf(forms, leaders[k].byKeys));
  const cited = (k: number): number[] => [own.instances.length + k, ...leaders[k].instances];
  const premisesOf = (goal: Expr): number[] => {
    const stating = (byHead.get(headOf(forms, goal)) ?? []).filter((k) => isPrefix(forms, goal, leaders[k].byKeys));
    const cells = cellsOf(goal);
    if (stating.length > 0 || cells.length !== 2) return stating.flatMap(cited);
    const exchanges = ({ images }: Leader): boolean =>
      isDeepStrictEqual(images.get(cells[0])?.expr, build.cell(cells[1]));
    const k = leaders.findIndex(exchanges);
    // A strict order needs the constraint that the two differ.
    const isNear = (id: number): boolean => {
      const scope = sets.has(instances, id) && sizeOf(own, [id]) < LONGEST_STEP / 4 && cellsOf(own.instances[id].expr);
      return (
        scope && (scope.every((cell) => leaders[k].images.has(cell)) || cells.every((cell) => scope.includes(cell)))
      );
    };
    return k < 0 ? [] : [...cited(k), ...cells.flatMap((cell) => instancesByCell(own)[cell]).filter(isNear)];
  };
  const steps: Step[] = [];
  for (const [place, goal] of goals.entries()) {
    const premises = localsOf(model, conclusion[place]).length > 0 ? [] : premisesOf(goal);
    if (premises.length === 0) continue;
    const last = steps[steps.length - 1];
    const isFull =
      !last ||
      sizeOf(
        model,
        last.premises.filter((id) => id >= own.instances.length),
      ) > LONGEST_STEP;
    if (isFull) steps.push({ premises: [], conclusion: [] });
    steps[steps.length - 1].premises.push(...premises);
    steps[steps.length - 1].conclusion.push(conclusion[place]);
  }
  return steps;
}

/** Steps from a solution to one that satisfies the leaders, and the solutions from which that is tried. */
const MOST_MOVES = 300;
const STARTS = 6;
/** In the first turn. Each further turn takes up so many more. */
const ATTEMPTS_PER_TURN = 2;

/** A solution that satisfies the leaders and not the goals, found without a solver: most wrong orders have many. */
function counterexample(
  { leaders, goals, model, conclusion }: SoundnessArgument,
  solution: readonly number[],
  random: Random,
): readonly number[] | undefined {
  const plain = goals.filter((_, k) => localsOf(model, conclusion[k]).length === 0);
  let current = solution;
  for (let start = 0; start < STARTS && leaders.length > 0; start++) {
    for (let step = 0; step < MOST_MOVES; step++) {
      const violated = leaders.find(({ formula }) => evaluateAgain(formula, current) === 0);
      if (!violated && plain.some((goal) => evaluateAgain(goal, current) === 0)) return current;
      if (!violated) break;
      current = moved(violated.images, current);
    }
    for (const { images, isSolution } of random.shuffled(leaders).slice(0, STARTS))
      if (evaluateAgain(isSolution, current) === 1) current = moved(images, current);
  }
  return undefined;
}

export class SoundnessSearch {
  proof: Soundness | undefined;
  readonly stated: readonly Stated[];
  /** Solutions that the breaking removes although they satisfy the leaders of an attempt. */
  readonly removed: (readonly number[])[] = [];
  private readonly random = new Random(1);
  private plan: Attempt[] | undefined;
  private turns = 0;

  /** With an `order`, no other is tried. */
  constructor(
    readonly symmetric: Symmetric,
    readonly breakers: readonly number[],
    private readonly z3: Z3,
    private readonly order?: Key[],
  ) {
    this.stated = breakers.map((id) => statedBy(symmetric.given.model, id));
  }

  get isOpen(): boolean {
    return !this.proof && this.plan?.length !== 0;
  }

  /** The likeliest first. The mappings of the later ones are worked out only when they are reached. */
  private planned(): Attempt[] {
    const { model } = this.symmetric.given;
    const { named, all } = mappingsFor(this.symmetric, this.stated);
    const orders = this.order ? [this.order] : distinct(ordersFor(model, this.stated));
    const wider = (): Mapping[] | undefined =>
      named.length === 0 || all(false).length > named.length ? all(false) : undefined;
    return [
      ...(named.length > 0 ? orders.map((order) => ({ order, mappings: () => named })) : []),
      ...orders.map((order) => ({ order, mappings: wider })),
      ...(this.order ? [] : [{ order: orderByInstances(model, this.breakers), mappings: () => all(true) }]),
    ];
  }

  /** Works out what the mappings do, as far as the budget goes. That is kept for the next turn. */
  private canAfford({ mappings }: Attempt, budget: Budget): boolean {
    const { given } = this.symmetric;
    const end = given.forms.work + budget.search;
    return (mappings() ?? []).every((mapping) => {
      leaderOf(given, wholeFamilies(this.symmetric), [], mapping);
      return given.forms.work < end;
    });
  }

  private prepared(attempt: Attempt, solution: readonly number[] | undefined): Attempt["made"] {
    const [{ given }, { order }, mappings] = [this.symmetric, attempt, attempt.mappings()];
    if (!mappings) return undefined;
    const families = wholeFamilies(this.symmetric).filter((family) =>
      mappings.some(({ moves }) => moves.some((move) => isAmong(given.model, family, move))),
    );
    const claim = { given: given.instances, breakers: sets.of(this.breakers), order, mappings, families };
    const argument = soundnessArgument(given, claim);
    if (!argument) return undefined;
    const starts = argument.goals.length > 0 ? [...this.removed.slice(-1), ...(solution ? [solution] : [])] : [];
    for (const start of starts) {
      const found = counterexample(argument, start, this.random);
      if (found) return void this.removed.push(found);
    }
    const oracle = new Oracle(argument.model, this.z3);
    return { claim, argument, oracle, implications: [], steps: stepsOf(given, argument) };
  }

  /** Says whether the attempt is still open. */
  private async pursue(
    { claim, argument, oracle, implications, steps }: NonNullable<Attempt["made"]>,
    budget: Budget,
  ): Promise<boolean> {
    for (; steps.length > 0; steps.shift()) {
      const answer = await discharge(oracle, oracle.stated(steps[0]), budget);
      if (!answer || isFound(answer)) break;
      implications.push(answer.implication);
    }
    const done = implications.map(({ conclusion = [] }) => conclusion).reduce(sets.union, sets.EMPTY);
    const conclusion = argument.conclusion.filter((id) => !sets.has(done, id));
    const answer =
      conclusion.length > 0 ? await oracle.decide({ premises: argument.premises, conclusion }, budget) : undefined;
    if (isFound(answer)) this.removed.push(answer.valuation);
    else if (answer || conclusion.length === 0)
      this.proof = { ...claim, implications: [...implications, ...(answer ? [answer.implication] : [])] };
    return !answer;
  }

  /** `solution` is one of the given instances. */
  async advance(budget: Budget, solution?: readonly number[]): Promise<void> {
    this.plan ??= this.planned();
    let left = ATTEMPTS_PER_TURN * ++this.turns;
    for (const attempt of [...this.plan]) {
      if (!attempt.made && !this.canAfford(attempt, budget)) return;
      attempt.made ??= this.prepared(attempt, solution);
      const isOpen = attempt.made && (await this.pursue(attempt.made, budget));
      if (!isOpen) this.plan.splice(this.plan.indexOf(attempt), 1);
      if (this.proof || (isOpen && --left === 0)) return;
    }
  }
}
