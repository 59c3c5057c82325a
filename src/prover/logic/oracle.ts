/**
 * Answers one kind of question: is there a solution of these instances that violates one of those? A solution needs no
 * trust, so it is sought in the cheapest way. That there is none is for Z3 to show.
 */

import type { Z3 } from "../../host/z3/session.js";
import * as build from "../../model/build.js";
import { Deadline } from "../../model/deadline.js";
import { Fault } from "../../model/errors.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { boundersOf } from "../../model/model.js";
import { Random } from "../../model/random.js";
import { Shapes } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import { localsOf, violatedBy } from "../../model/violations.js";
import { denial, implicationScript, isAsGoodAs, MOST_CASES, violationQuery } from "../../proof/format/implication.js";
import type { Implication, LogicLemma } from "../../proof/format/logic.js";
import { TooManyCases } from "../../proof/smt/by-value.js";
import { relationOf } from "../../solver/relation.js";
import type { Budget } from "./effort.js";
import { SEARCH_SHARES } from "./effort.js";
import { repair } from "./repair.js";
import { Searches } from "./searches.js";
import { stripFor } from "./strips.js";
import { sumsFor } from "./sums.js";

export interface Question {
  readonly premises: readonly number[];
  /** Without it, any solution will do. */
  readonly conclusion?: readonly number[];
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

/** A query that Z3 has decided. */
interface Asked {
  readonly holds: boolean;
  readonly text: string;
  readonly terms: () => Map<number, string>;
  readonly implication: Implication;
}

const CHARACTERS_PER_CASE = 4;
/** Z3 gets through its resource units so many times as fast on Booleans as on integers. */
const BY_VALUE_SPEED = 8;
/** Cells. With fewer, a search of the whole model, which is compiled only once, costs less than a repair. */
const LEAST_TO_REPAIR = 200;
const MOST_REMEMBERED = 16;
/** Each round rules out one more choice of a conclusion's local cells. */
const MOST_ROUNDS = 24;
/** Instances. A counting argument concludes a few totals. */
const MOST_COUNTED = 6;
/** Characters. Z3 needs no lemma for a query this short. */
const SMALL_QUERY = 600;
/** Of a conclusion's instances, so many are denied at once in a search. */
const MOST_DENIED = 400;
/** Or all, where the budget has this much for each. */
const WORK_PER_DENIAL = 10_000;
/** Characters. A longer query is first put with only the premises that a search needed. */
const LONG_QUERY = 3000;

/** A query that is known to hold is worth this many budgets. */
const CONFIRMING = 10;

const keyOf = ({ conclusion, asGoodAs }: Question): string => `${conclusion && sets.of(conclusion)} ${asGoodAs}`;

export class Oracle {
  /** The valuation that falsifies the fewest instances so far. Searches start near it. */
  best: Found | undefined;
  private readonly searches: Searches;
  private remembered: Found[] = [];
  private readonly choices = new Map<number, number[][]>();
  private readonly random = new Random(1);

  constructor(
    readonly model: Model,
    readonly z3: Z3,
  ) {
    this.searches = new Searches(model);
  }

  /** The native solver's work so far, roughly. */
  get work(): number {
    return this.searches.work;
  }

  remember(valuation: readonly number[]): Found {
    const found = { valuation, falsified: violatedBy(this.model, valuation) };
    if (!this.best || found.falsified.size < this.best.falsified.size) this.best = found;
    this.remembered = [found, ...this.remembered.slice(0, MOST_REMEMBERED)];
    return found;
  }

  private choicesOf(conclusion: readonly number[]): Implication["choices"] {
    const all = conclusion.flatMap((id) =>
      (this.choices.get(id) ?? []).map((values): [number, number[]] => [id, values]),
    );
    return all.length > 0 ? all : undefined;
  }

  /** Values of the instance's local cells that satisfy it: `false` if there are none. */
  private localValues(instance: number, valuation: readonly number[]): number[] | false | undefined {
    const { shape, scope } = Shapes.of(this.model).instance(instance);
    const box = scope.map((cell, p) => (p < shape.arity ? sets.single(valuation[cell]) : shape.domains[p]));
    const solution = relationOf(shape).solution(box);
    return Array.isArray(solution) ? solution.slice(shape.arity) : solution;
  }

  /** The valuation as an answer, if it violates the conclusion. Otherwise it teaches choices of local cells. */
  private confirmed(found: Found, conclusion: readonly number[] | undefined): Found | undefined {
    const { model } = this;
    if (!conclusion) return found;
    const plain = conclusion.find((id) => found.falsified.has(id) && localsOf(model, id).length === 0);
    if (plain !== undefined) return { ...found, violated: plain };
    for (const id of conclusion.filter((other) => localsOf(model, other).length > 0)) {
      if (evaluate(denial(model, id, this.choicesOf([id])), found.valuation) === 0) continue;
      const values = this.localValues(id, found.valuation);
      if (values === false) return { ...found, violated: id };
      if (values) this.choices.set(id, [...(this.choices.get(id) ?? []), values]);
    }
    return undefined;
  }

  private recalled({ premises, conclusion, asGoodAs }: Question): Found | undefined {
    const given = new Set(premises);
    for (const found of this.best ? [this.best, ...this.remembered] : []) {
      const isGood = asGoodAs === undefined || evaluate(isAsGoodAs(this.model, asGoodAs), found.valuation) === 1;
      const fits = isGood && ![...found.falsified].some((id) => given.has(id));
      const answer = fits && this.confirmed(found, conclusion);
      if (answer) return answer;
    }
    return undefined;
  }

  /** A solution of the premises and one more formula. `false`: there is none within D_init. */
  solve(premises: readonly number[], also: Expr | undefined, budget: number, key?: string): Found | false | undefined {
    const valuation = this.searches.find({ premises, also, key, near: this.best?.valuation, budget });
    return valuation && this.remember(valuation);
  }

  /** What a solution of the premises must satisfy to answer the question, about these of its instances. */
  private goalOf({ asGoodAs }: Question, denied: readonly number[] | undefined): Expr {
    const { model } = this;
    return build.and([
      denied ? build.or(denied.map((id) => denial(model, id, this.choicesOf([id])))) : build.TRUE,
      asGoodAs === undefined ? build.TRUE : isAsGoodAs(model, asGoodAs),
    ]);
  }

  /** Whether a search has shown that there is no such solution. That is no proof. */
  seemsImplied(question: Question): boolean {
    return !!this.searches.known({ premises: question.premises, key: keyOf(question) });
  }

  /** A change to a few cells of the best valuation. */
  private repaired({ premises, conclusion = [] }: Question, budget: number): Found | undefined {
    const { model, best, random } = this;
    const given = new Set(premises);
    if (
      !best ||
      conclusion.length === 0 ||
      model.cells.length < LEAST_TO_REPAIR ||
      [...best.falsified].some((id) => given.has(id))
    )
      return undefined;
    const goals = (): Expr => {
      const id = random.pick(conclusion);
      return denial(model, id, this.choicesOf([id]));
    };
    const { valuation, work } = repair(model, best.valuation, (id) => given.has(id), goals, budget, random);
    this.searches.work += work;
    return valuation && this.confirmed(this.remember(valuation), conclusion);
  }

  /** By the native solver alone. `false`: there is none within D_init. */
  search(question: Question, budget: number): Found | false | undefined {
    const { premises, conclusion } = question;
    if (this.seemsImplied(question)) return false;
    const quick = this.recalled(question) ?? this.repaired(question, SEARCH_SHARES.repair * budget);
    if (quick) return quick;
    const end = this.work + budget;
    for (let round = 0; round < MOST_ROUNDS && this.work < end; round++) {
      const isAll = !conclusion || conclusion.length <= Math.max(MOST_DENIED, budget / WORK_PER_DENIAL);
      const some = isAll ? conclusion : this.random.shuffled(conclusion).slice(0, MOST_DENIED);
      const found = this.solve(premises, this.goalOf(question, some), budget, isAll ? keyOf(question) : undefined);
      if (!found) return isAll ? found : undefined;
      const answer = this.confirmed(found, conclusion);
      if (answer) return answer;
    }
    return undefined;
  }

  private async valuationFrom({ text, terms }: Asked, effort: number): Promise<Found | undefined> {
    const { cells } = this.model;
    const own = terms();
    const values = await this.z3.values(text, [...own.values()], Deadline.inForce, effort);
    if (typeof values === "string") return undefined;
    const valuation = cells.map(({ domain }, cell) => this.best?.valuation[cell] ?? sets.min(domain));
    for (const [i, cell] of [...own.keys()].entries()) valuation[cell] = values[i];
    return valuation.every((value, cell) => sets.has(cells[cell].domain, value)) ? this.remember(valuation) : undefined;
  }

  private stated({ premises, conclusion, asGoodAs }: Question): Implication {
    const choices = conclusion && this.choicesOf(conclusion);
    return {
      premises: sets.of(premises),
      ...(conclusion && { conclusion: sets.of(conclusion) }),
      ...(asGoodAs !== undefined && { asGoodAs }),
      ...(choices && { choices }),
      lemmas: [],
    };
  }

  private async ask(implication: Implication, { proof, size }: Budget): Promise<Asked | undefined> {
    try {
      const { script, terms, used } = implicationScript(
        this.model,
        implication,
        Math.min(MOST_CASES, size / CHARACTERS_PER_CASE),
      );
      if (implication.byLemmasAlone && used.length === 0) return undefined;
      const text = script.text("unsat");
      const [answer] = await this.z3.check(
        [text],
        Deadline.inForce,
        implication.byValue ? BY_VALUE_SPEED * proof : proof,
      );
      Deadline.inForce.check();
      const { sums, ...rest } = implication;
      const stated = { ...rest, lemmas: used, ...(used.includes("counting") && { sums }) };
      return answer === "unknown" ? undefined : { holds: answer === "unsat", text, terms, implication: stated };
    } catch (error) {
      if (error instanceof TooManyCases) return undefined;
      throw error;
    }
  }

  /** Whether the instances are a few bounds on sums, or a few calls of `cumulative`. */
  mayCount(conclusion: readonly number[]): boolean {
    const isSum = ({ op, args }: Expr): boolean => op === "in" && (args[0].op === "linear" || args[0].op === "cell");
    const instances = conclusion.map((id) => this.model.instances[id]);
    return (
      conclusion.length <= MOST_COUNTED && instances.every(({ expr, global }) => global === "cumulative" || isSum(expr))
    );
  }

  private async pack(question: Question, budget: Budget): Promise<Answer> {
    const strips = (question.conclusion ?? []).map((id) => stripFor(this.model, question.premises, id));
    if (strips.includes(undefined)) return undefined;
    const stated = this.stated({ ...question, premises: (strips as number[][]).flat() });
    const asked = await this.ask({ ...stated, lemmas: ["packing"] }, { ...budget, proof: CONFIRMING * budget.proof });
    return asked?.holds ? { implication: asked.implication } : undefined;
  }

  /** A counting argument, whose query is a few sums. Where there is one, it takes less time than any search. */
  async count(question: Question, budget: Budget): Promise<Answer> {
    const { premises, conclusion = [] } = question;
    if (!this.mayCount(conclusion)) return undefined;
    if (conclusion.some((id) => this.model.instances[id].global === "cumulative")) return this.pack(question, budget);
    const sums = sumsFor(this.model, premises, conclusion);
    if (!sums) return undefined;
    const lemmas: LogicLemma[] = ["permutation", "counting"];
    const asked = await this.ask({ ...this.stated(question), lemmas, sums, byLemmasAlone: true }, budget);
    return asked?.holds ? { implication: asked.implication } : undefined;
  }

  /** By Z3 alone, with the lemmas beside the premises. */
  async prove(question: Question, budget: Budget, rounds = MOST_ROUNDS): Promise<Answer> {
    const { premises, conclusion } = question;
    const size = sizeOf(this.model, [...premises, ...(conclusion ?? [])]);
    if (size > budget.size) return undefined;
    const lemmas: LogicLemma[] = size > SMALL_QUERY || budget.level > 0 ? ["permutation", "counting"] : [];
    const stated = this.stated(question);
    const asked =
      (await this.ask({ ...stated, lemmas: lemmas.slice(0, 1), byValue: true }, budget)) ??
      (await this.ask(
        { ...stated, lemmas, sums: lemmas.length > 0 ? sumsFor(this.model, premises, conclusion) : [] },
        budget,
      ));
    if (asked?.holds) return { implication: asked.implication };
    const found = asked && rounds > 0 && (await this.valuationFrom(asked, 2 * BY_VALUE_SPEED * budget.proof));
    if (!found) return undefined;
    if (premises.some((id) => found.falsified.has(id))) throw new Fault("Z3 found a valuation that violates a premise");
    return this.confirmed(found, conclusion) ?? this.prove(question, budget, rounds - 1);
  }

  /** Few of the premises that leave no such solution, if a search has shown that there is none. That is no proof. */
  coreOf(question: Question, budget: number): readonly number[] | undefined {
    const { premises, conclusion } = question;
    if (!this.seemsImplied(question)) return undefined;
    return this.searches.core({ premises, also: this.goalOf(question, conclusion), key: keyOf(question), budget });
  }

  /** By Z3, from the premises that a search needed, and those that give its variables their bounds. */
  async proveFromCore(question: Question, budget: Budget): Promise<Implication | undefined> {
    const { model } = this;
    const { premises, conclusion } = question;
    if (!conclusion || sizeOf(model, premises) < LONG_QUERY || !this.seemsImplied(question)) return undefined;
    const core = new Set(this.coreOf(question, budget.search));
    const bounding = new Set(
      [...core, ...conclusion]
        .flatMap((id) => Shapes.of(model).instance(id).scope)
        .flatMap((cell) => boundersOf(model.cells[cell])),
    );
    const needed = premises.filter((id) => core.has(id) || bounding.has(model.instances[id].item));
    const answer = needed.length < premises.length && (await this.prove({ ...question, premises: needed }, budget, 0));
    return answer && !isFound(answer) ? answer.implication : undefined;
  }

  /** For a question to which a search has found no solution. */
  async refute(question: Question, budget: Budget): Promise<Answer> {
    const counted = await this.count(question, budget);
    const implication = counted ? undefined : await this.proveFromCore(question, budget);
    return counted ?? (implication ? { implication } : this.prove(question, budget));
  }

  /** Each way in turn, the cheapest first. */
  async decide(question: Question, budget: Budget): Promise<Answer> {
    return this.search(question, budget.search) || this.refute(question, budget);
  }

  /** Whether the checker will agree that it violates its instance. */
  async isSure({ valuation, violated }: Found, budget: Budget): Promise<boolean> {
    const query = violated !== undefined && violationQuery(this.model, violated, valuation);
    return !query || (await this.z3.check([query.text], Deadline.inForce, CONFIRMING * budget.proof))[0] === "unsat";
  }
}

const CHARACTERS_PER_NODE = 12;

/** Roughly the length of a query about these instances, without the cost of making it. */
export const sizeOf = (model: Model, instances: readonly number[]): number =>
  CHARACTERS_PER_NODE * instances.reduce((total, id) => total + nodesIn(model.instances[id]), 0);

export const isFound = (answer: Answer | false): answer is Found => !!answer && "valuation" in answer;
