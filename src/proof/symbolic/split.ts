/**
 * Splits a constraint into families where the front end splits it into instances: at `/\`, `forall`, a fixed `if`,
 * `let` and calls of the user's predicates. Where the data may decide whether it splits, the whole is only a target.
 */

import type { Binary, Call, Comprehension, Expression, Generator } from "../../minizinc/ast.js";
import { conjunctsOf, operandsOf } from "../../minizinc/ast.js";
import { maySplit, WRAPPERS } from "../../minizinc/splitting.js";
import type { Annotation } from "../../model/consistency.js";
import type { Inlined } from "./expression.js";
import { declare, inline, loopsOf, signature, strengthOf, translate } from "./expression.js";
import type { Family, Statement } from "./family.js";
import type { Part } from "./globals.js";
import { byElement, eachOf, GLOBALS, inverse } from "./globals.js";
import { elementwise } from "./operators.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Names, Translation } from "./translation.js";
import type { Value } from "./value.js";
import * as v from "./value.js";

/** What a constraint inherits from those around it. */
export interface Frame extends Omit<Statement, "formula"> {
  readonly names: Names;
  readonly strength?: Annotation;
  /** Inside a wrapper that a solver may drop. */
  readonly droppable?: boolean;
}

export type Draft = Omit<Family, "conjunct">;

const ALWAYS = { binders: [], guard: true, demands: true };
export const ROOT: Frame = { ...ALWAYS, names: new Map() };

const MOST_FAMILIES = 400;

export const isCallOf = (context: Translation, e: Expression, wanted: string): e is Call =>
  e.kind === "call" && signature(e) === wanted && !e.labels && context.globals.functions(e.name).length === 0;

export class Splitter {
  readonly drafts: Draft[] = [];
  /** What the `assert`s in the constraint say. */
  readonly assertions: Statement[] = [];

  constructor(private readonly context: Translation) {}

  constrain(e: Expression, frame: Frame): void {
    const { context } = this;
    if (e.kind === "binary") this.binary(e, frame);
    else if (e.kind === "call") this.call(e, frame);
    else if (e.kind === "annotated") {
      const strength = strengthOf(context, e.annotations, frame.names) ?? frame.strength;
      this.constrain(e.expression, { ...frame, strength });
    } else if (e.kind === "let") {
      const [names, inner] = this.prepare(frame, () => declare(context, e, frame.names));
      this.within(e.body, { ...inner, names });
    } else if (e.kind === "if") this.conditional(e, frame);
    else this.leaf(e, frame);
  }

  /** Translates what the parts of a constraint share, and gives the frame with its demands. */
  prepare<T>(frame: Frame, compute: () => T): [T, Frame] {
    const { context } = this;
    const { result, demands } = context.capture(() => context.strictly(compute, frame.guard));
    return [result, { ...frame, demands: t.and(frame.demands, demands) }];
  }

  /** The frames inside some generators, each with the condition on variables under which it applies. */
  frames(generators: readonly Generator[], outer: Frame): [Frame, present: Term][] {
    const [loops, frame] = this.prepare(outer, () => loopsOf(this.context, generators, outer.names));
    if (loops.length === 0) this.emit([], frame);
    return loops.map(({ binders, guard, present, names }) => [
      { ...frame, binders: [...frame.binders, ...binders], guard: t.and(frame.guard, guard), names },
      present,
    ]);
  }

  emit(parts: readonly Part[], frame: Frame): void {
    // Where there is nothing to propagate, the demands still have to be shown.
    if (parts.length === 0) this.emit([{ formula: true }], frame);
    for (const { binders = [], guard = true, formula, role = "both", byElement = false } of parts) {
      if (frame.droppable && role === "support") continue;
      if (this.drafts.length >= MOST_FAMILIES) v.refuse("a constraint of very many forms");
      this.drafts.push({
        binders: [...frame.binders, ...binders],
        guard: t.and(frame.guard, guard),
        formula,
        demands: frame.demands,
        role: frame.droppable ? "target" : role,
        byElement,
        asserted: false,
      });
    }
  }

  /** `constrain`, counted towards the limit on depth. */
  private within(e: Expression, frame: Frame): void {
    this.context.capture(() => this.constrain(e, frame));
  }

  private leaf(e: Expression, frame: Frame, role?: Part["role"], present: Term = true): void {
    const [formula, inner] = this.prepare(frame, () => v.asBool(translate(this.context, e, frame.names)));
    this.emit([{ formula: t.implies(present, formula), role }], inner);
  }

  private values(expressions: readonly Expression[], frame: Frame): [Value[], Frame] {
    return this.prepare(frame, () => expressions.map((e) => translate(this.context, e, frame.names)));
  }

  private binary(e: Binary, frame: Frame): void {
    const { context } = this;
    const sides = [e.right, e.left];
    const inverted = e.operator === "=" ? sides.find((side) => isCallOf(context, side, "inverse/1")) : undefined;
    if (e.operator === "/\\") for (const conjunct of conjunctsOf(e)) this.constrain(conjunct, frame);
    else if (inverted) {
      const [args, inner] = this.values([inverted.args[0], inverted === e.left ? e.right : e.left], frame);
      this.emit(inverse(context, args, frame.strength), inner);
    } else if (!this.onSets(e, frame)) this.leaf(e, frame);
  }

  /** A relation between sets, or `card(A) = 0`, is taken element by element. */
  private onSets({ operator, left, right }: Binary, frame: Frame): boolean {
    const { context } = this;
    if (!["=", "subset", "superset"].includes(operator)) return false;
    const empty = right.kind === "int" && right.value === 0 && isCallOf(context, left, "card/1");
    const operands = empty ? left.args : [left, right];
    const { result, defined, demands } = context.capture(() =>
      operands.map((side) => translate(context, side, frame.names)),
    );
    const formula = elementwise(operator, result[0], result[1] ?? v.fixedSet(false));
    if (formula === undefined) return false;
    const inner = { ...frame, demands: t.and(frame.demands, t.implies(frame.guard, demands)) };
    this.emit([byElement(context, t.and(v.fixed(defined, "index into an array of sets"), formula))], inner);
    return true;
  }

  private conditional(e: Expression & { kind: "if" }, outer: Frame): void {
    const tests = e.branches.map(({ condition }) => condition);
    const [values, frame] = this.values(tests, outer);
    const conditions = values.map(v.asBool);
    if (!conditions.every(t.isFixed)) {
      this.leaf(e, outer, "target");
      return;
    }
    for (const [k, result] of [...e.branches.map((branch) => branch.result), e.otherwise].entries()) {
      const guard = t.and(frame.guard, ...conditions.slice(0, k).map(t.not), conditions[k] ?? true);
      if (result) this.within(result, { ...frame, guard });
    }
  }

  private call(e: Call, outer: Frame): void {
    const { context } = this;
    if (context.globals.functions(e.name).length > 0) {
      const [inlined, frame] = this.prepare(outer, () => inline(context, e, outer.names) as Inlined);
      const { result, body, names } = inlined;
      if (result.kind !== "scalar-type" || result.base.kind !== "bool") v.refuse(`the result type of ${e.name}`);
      this.within(body, { ...frame, names });
      return;
    }
    const name = e.labels ? "" : signature(e);
    const global = GLOBALS.get(name);
    if (global) {
      const [args, frame] = this.values(e.args, outer);
      this.emit(global(context, args, frame.strength), frame);
    } else if (name === "forall/1") for (const part of operandsOf(e.args[0], "++")) this.forall(part, outer);
    else if (WRAPPERS.has(e.name) && name.endsWith("/1")) this.constrain(e.args[0], { ...outer, droppable: true });
    else if (name === "assert/2" || name === "assert/3") this.assertion(e, outer);
    else this.leaf(e, outer);
  }

  private forall(e: Expression, outer: Frame): void {
    if (e.kind === "comprehension" && !e.set && !e.index) this.loop(e, outer);
    else if (e.kind === "array" && e.elements.length > 0)
      for (const element of e.elements) this.constrain(element, outer);
    else {
      const [[array], frame] = this.values([e], outer);
      this.emit(eachOf(v.asArray(array).pieces()), frame);
    }
  }

  private loop({ generators, body }: Comprehension, outer: Frame): void {
    for (const [frame, present] of this.frames(generators, outer)) {
      if (present === true) this.within(body, frame);
      else this.leaf(body, frame, maySplit(body) ? "target" : "both", present);
    }
  }

  /** MiniZinc rejects data for which an assertion fails. One that is not understood is neither assumed nor shown. */
  private assertion({ args: [condition, , result] }: Call, frame: Frame): void {
    const inner = new Splitter(this.context);
    if (t.orRefusal(() => inner.constrain(condition, frame)))
      this.drafts.push({ ...ALWAYS, formula: false, role: "target", byElement: false, asserted: true });
    else {
      const conditions = inner.drafts.filter(({ role }) => role !== "support");
      this.assertions.push(...conditions.filter(({ role, formula }) => role === "both" && t.isFixed(formula)));
      this.drafts.push(...conditions.map((draft): Draft => ({ ...draft, role: "target", asserted: true })));
    }
    if (result) this.constrain(result, frame);
  }
}

/** The statement with its binders, and those of its sums, called as in the source, with primes where they clash. */
export function readable<T extends Statement>(statement: T): T {
  const taken = new Set<string>();
  const pick = (binder: string): string => {
    let name = binder.replace(/#.*/, "") || "i";
    while (taken.has(name)) name += "'";
    taken.add(name);
    return name;
  };
  const binders = statement.binders.map(pick);
  const outer = (term: Term): Term => t.substitute(term, t.binding(statement.binders, binders));
  const inner = (term: Term): Term => {
    if (typeof term !== "object") return term;
    if (!t.isSum(term)) return t.mapped(term, inner);
    const own = term.binders.map(pick);
    return t.mapped({ ...term, binders: own }, (arg) => inner(t.substitute(arg, t.binding(term.binders, own))));
  };
  const { guard, formula, demands } = statement;
  return {
    ...statement,
    binders,
    guard: outer(guard),
    formula: t.assuming(outer(guard), inner(outer(formula))),
    demands: outer(demands),
  };
}
