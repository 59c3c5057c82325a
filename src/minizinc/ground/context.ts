/**
 * The state of one grounding.
 *
 * Evaluation returns a total value and leaves on two stacks what else the value needs: the `conditions` under which it
 * is defined, and the `locals` that it is existential in. The nearest Boolean expression takes the conditions into
 * itself, which is MiniZinc's relational semantics.
 */

import type { Deadline } from "../../host/deadline.js";
import { isMemoryShort, OUT_OF_MEMORY } from "../../host/memory.js";
import * as build from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { isFormula } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Call, Declaration, Expression, Generator } from "../ast.js";
import { isLibrary } from "../library.js";
import { exceeded, LIMITS, Mistake } from "../limits.js";
import type { Program } from "../program.js";
import type { Names, Type } from "./declared.js";
import { Store } from "./store.js";
import { Notes } from "./undefined.js";
import type { Value } from "./value.js";

/** Local names, innermost first. */
export type Env = Frame | undefined;

interface Frame {
  readonly name: string;
  readonly value: Value;
  readonly outer: Env;
  /** What gives the name its type. Without one, the value does. */
  readonly origin?: Declaration | Generator;
}

export const bind = (outer: Env, name: string, value: Value, origin?: Frame["origin"]): Env => ({
  name,
  value,
  outer,
  origin,
});

export function frameOf(env: Env, name: string): Env {
  let frame = env;
  while (frame && frame.name !== name) frame = frame.outer;
  return frame;
}

/** Thrown where a value is certainly undefined. It is no `Error`, because models do this in their inner loops. */
export class Undefined {
  /** How many have been thrown, caught or not. */
  static count = 0;

  constructor(readonly cause: string) {
    Undefined.count++;
  }
}

const TERMS_PER_CHECK = 4096;

/** The heights of the stacks. */
export interface Mark {
  readonly conditions: number;
  readonly locals: number;
  readonly rootConditions: number;
  readonly rootLocals: number;
}

/** A place in the user's text whose meaning depends on what the compiler knows of some cells. */
export interface DomainRead {
  readonly span: Span;
  /** The call of `lb` or a relative, if it is one. */
  readonly call?: Call;
  /** It matters only whether the compiler has fixed all of the cells. */
  readonly allFixed?: boolean;
  readonly cells: readonly number[];
  /** The cells of each term that it asked about, other than a variable. */
  readonly terms: readonly (readonly number[])[];
  /** The span of the item that made it, how many instances that had by then, and the conditions that were pending. */
  readonly owner: Span | undefined;
  readonly after: number;
  readonly conditions: readonly Expr[];
}

/** The language is recursive. Its constructs reach each other through this, so that their files import one way. */
export interface Evaluator {
  expression(c: Context, node: Expression, env: Env): Value;
  library(c: Context, name: string, args: readonly Value[]): Value;
  userOperator(c: Context, node: Expression, name: string, args: readonly Value[]): Value | undefined;
  declareLocal(c: Context, name: string, type: Type): Value;
  names(c: Context): Names;
}

export class Context {
  readonly store: Store = new Store();
  readonly declarations: Names;
  readonly conditions: Expr[] = [];
  readonly locals: number[] = [];
  /** Those of `promise_total` functions, which belong to the instance whatever the Boolean context. */
  readonly rootConditions: Expr[] = [];
  readonly rootLocals: number[] = [];
  readonly notes: Notes = new Notes();
  /** Calls inside one another. */
  depth = 0;
  /** Whether this item has asked for a variable's bounds, of which the official compiler may know more. */
  reflected = false;
  readonly reads: DomainRead[] = [];
  /** The span of the item that is being grounded, and the instances that it has so far. */
  owner: Span | undefined;
  emitted: readonly unknown[] = [];
  /** Whether a part of this instance is annotated `bounds`, and whether one is wrapped so that a solver may drop it. */
  sawBounds = false;
  sawWrapper = false;
  /** Whether its formula may not show how it is compiled. See `Instance.indirect`. */
  sawIndirect = false;
  /** The constraint that is being made into one instance. */
  root: Expression | undefined;
  isGuarded = false;
  /** The last item to have a term whose meaning changes under a negation. */
  negatableIn: Span | undefined;
  /** The parameter that has dropped a wrapper in this item. */
  ignoredBy: string | undefined;
  /** Whether this item compares set variables by their order. */
  ordersSets = false;
  /** Where the model has a construct that release 0.1.0 misread, and what holds of it. */
  readonly revised = new Map<Span, string>();
  private steps = 0;
  private terms = 0;

  constructor(
    readonly program: Program,
    readonly evaluator: Evaluator,
    public deadline: Deadline,
    /** Called now and then, during long work. */
    public pulse?: () => void,
  ) {
    this.declarations = evaluator.names(this);
  }

  revise(span: Span, fact: string): void {
    this.revised.set(isLibrary(span) ? (this.owner ?? span) : span, fact);
  }

  noteRead(read: Omit<DomainRead, "owner" | "after" | "conditions">): void {
    // What its declaration fixes, the compiler cannot narrow.
    const cells = read.cells.filter((cell) => !sets.isSingle(this.store.cell(cell).domain));
    const { owner, emitted, conditions } = this;
    if (cells.length > 0)
      this.reads.push({ ...read, cells, owner, after: emitted.length, conditions: [...conditions] });
  }

  mark(): Mark {
    return {
      conditions: this.conditions.length,
      locals: this.locals.length,
      rootConditions: this.rootConditions.length,
      rootLocals: this.rootLocals.length,
    };
  }

  reset(mark: Mark): void {
    this.conditions.length = mark.conditions;
    this.locals.length = mark.locals;
    this.rootConditions.length = mark.rootConditions;
    this.rootLocals.length = mark.rootLocals;
  }

  hasLocalsSince(mark: Mark): boolean {
    return this.locals.length > mark.locals || this.rootLocals.length > mark.rootLocals;
  }

  /** Takes all conditions since the mark off the stacks, with the locals. */
  take(mark: Mark): Expr[] {
    const taken = this.conditions.slice(mark.conditions).concat(this.rootConditions.slice(mark.rootConditions));
    this.reset(mark);
    return taken;
  }

  /** The value being computed is defined only where the condition holds. */
  require(condition: Expr, cause: string): void {
    if (condition.op !== "const") this.conditions.push(condition);
    else if (!condition.value) throw new Undefined(cause);
  }

  /** `term ∈ set`, or true if the declared domains imply it. */
  within(term: Expr, set: IntSet): Expr {
    return sets.isSubset(this.store.declared.of(term), set) ? build.TRUE : build.member(term, set);
  }

  /** Whether the expression is a formula or a cell over 0 and 1. */
  isBit(expr: Expr): boolean {
    return isFormula(expr) || (expr.op === "cell" && sets.isSubset(this.store.cell(expr.cell).domain, sets.BOOLEAN));
  }

  /** Evaluates something that matters only where `guard` holds. It gives `undefined` if that is certainly undefined. */
  guarded<T>(guard: Expr, evaluate: () => T): T | undefined {
    if (guard.op === "const") return evaluate();
    const mark = this.mark();
    try {
      const result = evaluate();
      const needed = this.conditions.splice(mark.conditions);
      if (needed.length > 0) this.conditions.push(build.implies(guard, build.and(needed)));
      return result;
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
      this.reset(mark);
      this.conditions.push(build.not(guard));
      return undefined;
    }
  }

  /** Accounts for a generator's step or a call. */
  step(): void {
    if (++this.steps > LIMITS.steps) throw exceeded("steps");
    this.allocate(1);
  }

  /** Accounts for new values, and now and then looks at the clock and the memory. */
  allocate(terms: number): void {
    this.terms += terms;
    if (this.terms < TERMS_PER_CHECK) return;
    this.terms = 0;
    if (isMemoryShort()) throw new Mistake(OUT_OF_MEMORY, "limit");
    this.deadline.check();
    this.pulse?.();
  }

  /** Gives what is evaluated after loading all its steps again. */
  restart(): void {
    this.steps = 0;
  }
}
