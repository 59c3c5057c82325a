/**
 * Decides conjectures: is there a solution of these instances that violates one of those? A solution needs no trust, so it is
 * sought in the cheapest way. That there is none needs evidence that the checker verifies.
 */

import { Deadline } from "../../host/deadline.js";
import { spend, workDone } from "../../host/work.js";
import type { Z3 } from "../../host/z3/session.js";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { Random } from "../../model/random.js";
import { Shapes } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import { localsOf, violatedBy } from "../../model/violations.js";
import { denial, isAsGoodAs, violationQuery } from "../../proof/format/implication.js";
import type { Implication } from "../../proof/format/logic.js";
import type { Learnt } from "../../solver/learning/learner.js";
import { relationOf } from "../../solver/relation.js";
import type { Budget } from "../budget.js";

/** That the premises imply every instance of the conclusion, or, without one, have no solution. */
export interface Conjecture {
  readonly premises: readonly number[];
  readonly conclusion?: readonly number[];
  /** One more premise: the objective is at least this good. */
  readonly asGoodAs?: number;
}

export interface Found {
  readonly valuation: readonly number[];
  /** All the instances of the model that it falsifies. */
  readonly falsified: ReadonlySet<number>;
  /** One of the conclusion that it violates, whatever the values of its local cells. */
  readonly violated?: number;
}

export type Answer = Found | { readonly implication: Implication } | undefined;

export const isFound = (answer: Answer | false): answer is Found => !!answer && "valuation" in answer;

export interface AssignmentMethod {
  readonly name: string;
  /** A solution of the premises and the goal, or a core of the premises' numbers that have none within D_init. */
  run(reasoner: Reasoner, premises: readonly number[], goal: Expr | undefined, work: number): Learnt;
}

export interface ImplicationMethod {
  readonly name: string;
  run(reasoner: Reasoner, conjecture: Conjecture, budget: Budget): Promise<Answer> | Answer;
}

/** Of assignments, and of the cores for one conclusion. */
const MOST_REMEMBERED = 16;
/** Each round rules out one more choice of a conclusion's local cells. */
export const MOST_CHOICES = 24;
/** Of a conclusion's instances, so many are denied at once in a search, or all where the budget has this much for each. */
const MOST_DENIED = 400;
const WORK_PER_DENIAL = 10_000;
/** To pass over the premises before a method begins. */
const WORK_PER_PREMISE = 100;
const CHARACTERS_PER_NODE = 12;

/** Roughly the length of a query about these instances, without the cost of making it. */
export const sizeOf = (model: Model, instances: readonly number[]): number =>
  CHARACTERS_PER_NODE * instances.reduce((total, id) => total + nodesIn(model.instances[id]), 0);

const keyOf = ({ conclusion, asGoodAs }: Conjecture): string => `${conclusion && sets.of(conclusion)} ${asGoodAs}`;

/** The methods work on this. `Oracle` adds their table. */
export class Reasoner {
  /** The assignment that falsifies the fewest instances so far. Searches start near it. */
  best: Found | undefined;
  readonly random: Random = new Random(1);
  private remembered: Found[] = [];
  /** By `keyOf`, premises that are known to leave no counterexample. */
  private readonly cores = new Map<string, (readonly number[])[]>();
  /** For an instance with local cells, values of those that have satisfied it. */
  private readonly choices = new Map<number, number[][]>();

  constructor(
    readonly model: Model,
    readonly z3: Z3,
    private readonly methods: {
      readonly assignment: readonly AssignmentMethod[];
      readonly implication: readonly ImplicationMethod[];
    },
  ) {}

  remember(valuation: readonly number[]): Found {
    const found = { valuation, falsified: violatedBy(this.model, valuation) };
    if (!this.best || found.falsified.size < this.best.falsified.size) this.best = found;
    this.remembered = [found, ...this.remembered.slice(0, MOST_REMEMBERED)];
    return found;
  }

  /** Some of the premises that are known to leave no counterexample. That is no proof. */
  knownCore(conjecture: Conjecture): readonly number[] | undefined {
    const cores = this.cores.get(keyOf(conjecture));
    const given = new Set(cores ? conjecture.premises : []);
    return cores?.find((core) => core.every((id) => given.has(id)));
  }

  noteCore(conjecture: Conjecture, core: readonly number[]): void {
    const key = keyOf(conjecture);
    this.cores.set(key, [core, ...(this.cores.get(key) ?? [])].slice(0, MOST_REMEMBERED));
  }

  private choicesOf(conclusion: readonly number[]): NonNullable<Implication["choices"]> {
    return conclusion.flatMap((id) => (this.choices.get(id) ?? []).map((values): [number, number[]] => [id, values]));
  }

  /** The conjecture as a certificate states it, so far without lemmas. */
  stated({ premises, conclusion, asGoodAs }: Conjecture): Implication {
    const choices = this.choicesOf(conclusion ?? []);
    return {
      premises: sets.of(premises),
      ...(conclusion && { conclusion: sets.of(conclusion) }),
      ...(asGoodAs !== undefined && { asGoodAs }),
      ...(choices.length > 0 && { choices }),
      lemmas: [],
    };
  }

  /** What a solution of the premises must satisfy to be a counterexample. */
  goalOf({ conclusion, asGoodAs }: Conjecture): Expr {
    const { model } = this;
    return build.and([
      conclusion ? build.or(conclusion.map((id) => denial(model, id, this.choicesOf([id])))) : build.TRUE,
      asGoodAs === undefined ? build.TRUE : isAsGoodAs(model, asGoodAs),
    ]);
  }

  /** The assignment as an answer, if it violates the conclusion. Otherwise it teaches choices of local cells. */
  confirmed(found: Found, conclusion: readonly number[] | undefined): Found | undefined {
    const { model } = this;
    if (!conclusion) return found;
    const plain = conclusion.find((id) => found.falsified.has(id) && localsOf(model, id).length === 0);
    if (plain !== undefined) return { ...found, violated: plain };
    for (const id of conclusion.filter((other) => localsOf(model, other).length > 0)) {
      if (evaluate(denial(model, id, this.choicesOf([id])), found.valuation) === 0) continue;
      const { shape, scope } = Shapes.of(model).instance(id);
      const box = scope.map((cell, p) => (p < shape.arity ? sets.single(found.valuation[cell]) : shape.domains[p]));
      const solution = relationOf(shape).solution(box);
      if (solution === false) return { ...found, violated: id };
      if (solution) this.choices.set(id, [...(this.choices.get(id) ?? []), solution.slice(shape.arity)]);
    }
    return undefined;
  }

  private recalled({ premises, conclusion, asGoodAs }: Conjecture): Found | undefined {
    const given = new Set(premises);
    for (const found of this.best ? [this.best, ...this.remembered] : []) {
      const isGood = asGoodAs === undefined || evaluate(isAsGoodAs(this.model, asGoodAs), found.valuation) === 1;
      const fits = isGood && ![...found.falsified].some((id) => given.has(id));
      const answer = fits && this.confirmed(found, conclusion);
      if (answer) return answer;
    }
    return undefined;
  }

  private find(premises: readonly number[], goal: Expr | undefined, work: number): Learnt {
    for (const method of this.methods.assignment) {
      const outcome = method.run(this, premises, goal, work);
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** A solution of the premises and one more formula. `false`: there is none within D_init. */
  solve(premises: readonly number[], also: Expr | undefined, work: number): Found | false | undefined {
    const outcome = this.find(premises, also, work);
    return outcome && "valuation" in outcome && this.remember(outcome.valuation);
  }

  /** A counterexample, by the native solver alone. `false`: there is none within D_init. */
  search(conjecture: Conjecture, work: number): Found | false | undefined {
    const { premises, conclusion } = conjecture;
    spend(WORK_PER_PREMISE * premises.length);
    if (this.knownCore(conjecture)) return false;
    let answer = this.recalled(conjecture);
    const isAll = !conclusion || conclusion.length <= Math.max(MOST_DENIED, work / WORK_PER_DENIAL);
    for (let [round, end] = [0, workDone() + work]; !answer && round < MOST_CHOICES && workDone() < end; round++) {
      const some = isAll ? conclusion : this.random.shuffled(conclusion).slice(0, MOST_DENIED);
      const outcome = this.find(premises, this.goalOf({ ...conjecture, conclusion: some }), work);
      if (!outcome || ("core" in outcome && !isAll)) return undefined;
      if ("core" in outcome) {
        this.noteCore(conjecture, outcome.core);
        return false;
      }
      answer = this.confirmed(this.remember(outcome.valuation), conclusion);
    }
    return answer;
  }

  /** A proof, for a conjecture to which a search has found no counterexample. Z3 may yet find one. */
  async refute(conjecture: Conjecture, budget: Budget): Promise<Answer> {
    for (const method of this.methods.implication) {
      const answer = await method.run(this, conjecture, budget);
      if (answer && !isFound(answer)) this.noteCore(conjecture, sets.values(answer.implication.premises));
      if (answer) return answer;
    }
    return undefined;
  }

  /** Where the search gives up, the next one often succeeds. So Z3, which is far slower, then gets little. */
  async decide(conjecture: Conjecture, budget: Budget): Promise<Answer> {
    const found = this.search(conjecture, budget.search);
    const less = { ...budget, proof: budget.proof / 10, size: budget.level === 0 ? 0 : budget.size / 5 };
    return found || this.refute(conjecture, found === false ? budget : less);
  }

  /** Whether the checker will agree that it violates its instance. */
  async isSure({ valuation, violated }: Found, budget: Budget): Promise<boolean> {
    const query = violated !== undefined && violationQuery(this.model, violated, valuation);
    return !query || (await this.z3.check([query.text], Deadline.inForce, budget.obligation))[0] === "unsat";
  }
}
