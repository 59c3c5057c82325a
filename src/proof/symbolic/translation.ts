/**
 * The state of a translation: the names in scope, and what has to hold for the expression so far to be defined.
 *
 * An undefined term makes its nearest Boolean context false. That is translated exactly where the context is a
 * comparison around it. Elsewhere (in a generator, an array, a `let` or an argument) the condition becomes a **demand**:
 * it must be fixed, and a proof has to show it, so that nothing depends on where that context is.
 */

import type { Deadline } from "../../host/deadline.js";
import type { FunctionItem } from "../../minizinc/ast.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Value } from "./value.js";
import { fixed, refuse } from "./value.js";

/** The names bound by generators, `let`s and parameters of functions, each with whether its type may be `var`. */
export type Names = ReadonlyMap<string, readonly [value: Value, isVariable: boolean]>;

/** What the model declares. */
export interface Globals {
  value(name: string): Value;
  declares(name: string): boolean;
  isVariable(name: string): boolean;
  /** The user's functions of that name. */
  functions(name: string): readonly FunctionItem[];
  /** Whether the library has a function of that name. */
  inLibrary(name: string): boolean;
}

export interface Captured<T> {
  readonly result: T;
  readonly defined: Term;
  readonly demands: Term;
}

const MOST_DEPTH = 200;
const MOST_STEPS = 200_000;

export class Translation {
  /** Set on meeting an annotation that may weaken propagation. */
  weakened = false;
  /**
   * Set on meeting a construct that is not translated exactly. The constraint is refused, but only once it has been
   * read to its end: stored proofs name the item's other families by their places.
   */
  inexact: string | undefined;
  private defined: Term[] = [];
  private demands: Term[] = [];
  private names = 0;
  private depth = 0;
  private steps = 0;

  constructor(
    readonly globals: Globals,
    private readonly deadline: Deadline,
  ) {}

  /** A name that nothing else uses. What follows `#` is dropped when a family's names are made readable. */
  readonly fresh = (base: string): string => `${base.replace(/\W/g, "")}#${++this.names}`;

  /** Begins another constraint. */
  restart(): void {
    this.weakened = false;
    this.inexact = undefined;
    this.steps = 0;
  }

  /** The expression being translated is undefined unless `condition` holds. */
  definedIf(condition: Term): void {
    this.defined.push(condition);
  }

  demand(condition: Term): void {
    this.demands.push(fixed(condition, "index or divisor inside an array, a let or an argument"));
  }

  /** Translates apart from the enclosing expression. */
  capture<T>(translate: () => T): Captured<T> {
    this.deadline.check();
    if (this.depth >= MOST_DEPTH || ++this.steps > MOST_STEPS) refuse("a recursive or very large expression");
    const outer = [this.defined, this.demands];
    [this.defined, this.demands] = [[], []];
    this.depth++;
    try {
      const result = translate();
      return { result, defined: t.and(...this.defined), demands: t.and(...t.distinct(this.demands)) };
    } finally {
      [this.defined, this.demands] = outer;
      this.depth--;
    }
  }

  /** Translates something that is evaluated only where the fixed `guard` holds. */
  under<T>(guard: Term, translate: () => T): T {
    const { result, defined, demands } = this.capture(translate);
    this.definedIf(t.implies(guard, defined));
    this.demand(t.implies(guard, demands));
    return result;
  }

  /** `under`, demanding that it be defined. */
  strictly<T>(translate: () => T, guard: Term = true): T {
    const { result, defined, demands } = this.capture(translate);
    this.demand(t.implies(guard, t.assuming(guard, t.and(defined, demands))));
    return result;
  }
}
