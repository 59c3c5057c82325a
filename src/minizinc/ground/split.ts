/**
 * Splits a constraint into instances, by its syntax: at `/\`, `forall`, a fixed `if`, a `let` that has no free
 * variables, and calls of the user's predicates.
 */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { partsOf } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import * as sets from "../../model/intset.js";
import type { Instance } from "../../model/model.js";
import type { Binary, Call, Comprehension, Expression } from "../ast.js";
import { conjunctsOf, operandsOf } from "../ast.js";
import { exceeded, LIMITS } from "../limits.js";
import { annotationOf, maySplit } from "../splitting.js";
import { annotationNames, underAnnotations } from "./annotations.js";
import { elementsOf } from "./arrays.js";
import { passedThrough, wrapped } from "./builtins/special.js";
import { applyCall, enter, isTotal, userMatch } from "./calls.js";
import { CHANNELS, inverseCall, link } from "./channels.js";
import type { Context, Env } from "./context.js";
import { Undefined } from "./context.js";
import { operand } from "./counting.js";
import { evaluate, evaluateAll, evaluatePositive, fixedBranch, orFalse } from "./evaluate.js";
import { placed } from "./failure.js";
import { generate } from "./generators.js";
import { bindLet } from "./let.js";
import { settle } from "./locals.js";
import { applyBinary, booleanOperand, truthOf } from "./operators.js";
import { userOverloads } from "./overload.js";
import { examineEquivalence, rootedAt } from "./reified.js";
import { show } from "./show.js";
import { termsOfCall } from "./terms-of-call.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** An instance whose local cells still have negative numbers. */
export type Draft = Omit<Instance, "item">;

/** What a constraint inherits from those round it. */
type Setting = Pick<Instance, "bindings" | "droppable" | "wrapper" | "annotation" | "indirect" | "arrays" | "call">;

const DIFFERENCE = /^all_?different/;

const annotated = (setting: Setting, names: readonly string[]): Setting => ({
  ...setting,
  annotation: annotationOf(names) ?? setting.annotation,
});

export class Splitter {
  readonly drafts: Draft[] = [];
  private conjunct = 0;

  /** `room` is how many instances may still be made. */
  constructor(
    private readonly c: Context,
    private readonly room: number = LIMITS.instances,
  ) {}

  add(expression: Expression, env: Env): void {
    this.c.emitted = this.drafts;
    for (const [i, conjunct] of conjunctsOf(expression).entries()) {
      this.conjunct = i;
      this.constrain(conjunct, env, { bindings: [], droppable: false });
    }
  }

  private emit(formula: Expr, { span }: Expression, setting: Setting, global?: string): void {
    if (formula.op === "const" && formula.value) return;
    if (this.drafts.length >= this.room) throw exceeded("instances");
    const expr = formula.op === "cell" ? build.member(formula, sets.single(1)) : formula;
    const { bindings, droppable, wrapper, annotation, indirect, arrays, call } = setting;
    const floor = annotation === "bounds" ? annotation : "domain";
    this.drafts.push({
      conjunct: this.conjunct,
      expr,
      span,
      bindings,
      floor,
      ceiling: floor,
      droppable,
      wrapper,
      annotation,
      indirect,
      global,
      arrays,
      call,
    });
  }

  /** The formula of one instance, with its conditions and locals. */
  private whole(compute: () => Value): Expr {
    const { c } = this;
    const mark = c.mark();
    return settle(c, mark, truthOf(orFalse(c, compute), true));
  }

  private leaf(node: Expression, setting: Setting, compute: () => Value, global?: string, isGuarded = false): void {
    const { c } = this;
    c.sawBounds = false;
    c.sawWrapper = false;
    c.sawIndirect = false;
    const [noted, count] = [c.notes.count, this.drafts.length];
    const formula = rootedAt(c, node, () => this.whole(compute), isGuarded);
    const seen: Setting = c.sawIndirect ? { ...setting, indirect: true } : setting;
    const own: Setting = c.sawBounds ? { ...seen, annotation: "bounds" } : seen;
    this.emit(formula, node, c.sawWrapper ? { ...own, droppable: true } : own, global);
    if (c.notes.count === noted) return;
    const instance = this.drafts.length > count ? count : undefined;
    const falsifies = formula.op === "const" && !formula.value;
    c.notes.claimFrom(noted, { span: node.span, bindings: setting.bindings, instance, falsifies });
  }

  private constrain(node: Expression, env: Env, setting: Setting): void {
    try {
      if (node.kind === "binary" && (node.operator === "=" || node.operator === "<->") && !this.invertedSide(node)) {
        this.leaf(node, setting, () => this.equation(node, env));
      } else if (!this.trySplit(node, env, setting))
        this.leaf(node, setting, () => evaluatePositive(this.c, node, env));
    } catch (error) {
      throw placed(error, node.span);
    }
  }

  /** It fails where the parts would share a local variable. Conditions that they share are instances of their own. */
  private trySplit(node: Expression, env: Env, setting: Setting): boolean {
    if (!maySplit(node) && !(node.kind === "binary" && node.operator === "=")) return false;
    const { c, drafts } = this;
    const [mark, count, noted] = [c.mark(), drafts.length, c.notes.count];
    let done = false;
    try {
      done = this.split(node, env, setting) && !c.hasLocalsSince(mark);
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
    }
    const conditions = c.take(mark);
    if (done) for (const condition of conditions) this.emit(condition, node, setting);
    else {
      drafts.length = count;
      c.notes.dropFrom(noted);
    }
    return done;
  }

  private split(node: Expression, env: Env, setting: Setting): boolean {
    const { c } = this;
    const constrain = (part: Expression, scope: Env): void => this.constrain(part, scope, setting);
    switch (node.kind) {
      case "binary":
        if (node.operator === "=") return this.inverseEquation(node, env, setting);
        for (const conjunct of conjunctsOf(node)) constrain(conjunct, env);
        return true;
      case "annotated": {
        const inner = annotated(setting, annotationNames(c, node.annotations, env));
        underAnnotations(c, node.annotations, env, () => this.constrain(node.expression, env, inner));
        return true;
      }
      case "if": {
        const branch = fixedBranch(c, node, env);
        if (typeof branch === "object") constrain(branch, env);
        return branch !== undefined;
      }
      case "let":
        if (node.items.some((item) => item.kind === "declaration" && !item.value)) return false;
        constrain(node.body, bindLet(c, node, env, constrain));
        return true;
      case "call":
        if (userOverloads(c, node) || !this.specialCall(node, env, setting)) this.call(node, env, setting);
        return true;
      default:
        return false;
    }
  }

  /** Between two Booleans, or 0/1 terms, it is an unfolded equivalence. */
  private equation(node: Binary, env: Env): Value {
    const { c } = this;
    const [a, b] = [node.left, node.right].map((side) =>
      node.operator === "=" ? operand(c, node, side, env) : booleanOperand(c, side, env),
    );
    const isBit = (value: Value): boolean =>
      values.isBoolean(value) || (values.is(value, "int") && c.isBit(value.expr));
    if (!isBit(a) || !isBit(b)) return applyBinary(c, node, a, b);
    examineEquivalence(c, node, a, b);
    return values.formula(link(values.asExpr(a), values.asExpr(b)));
  }

  private invertedSide({ left, right }: Binary): Expression | undefined {
    return [right, left].find((side) => inverseCall(this.c, side));
  }

  /** `g = inverse(f)` is `inverse(f, g)`. */
  private inverseEquation(node: Binary, env: Env, setting: Setting): boolean {
    const side = this.invertedSide(node) as Call;
    const args = evaluateAll(this.c, [side.args[0], side === node.left ? node.right : node.left], env);
    return this.channel(node, "inverse", args, setting);
  }

  private specialCall(node: Call, env: Env, setting: Setting): boolean {
    const { c } = this;
    const wrapper = wrapped(c, node.name, node.args);
    const inner = wrapper ?? passedThrough(c, node.name, node.args, env);
    const breaksSymmetry = node.name === "symmetry_breaking_constraint" || setting.wrapper === "symmetry";
    const within: Setting = { ...setting, droppable: true, wrapper: breaksSymmetry ? "symmetry" : "implied" };
    if (typeof inner === "object") this.constrain(inner, env, wrapper ? within : setting);
    if (inner !== undefined) return true;
    if (node.name !== "forall" || node.args.length !== 1) return false;
    for (const part of operandsOf(node.args[0], "++")) {
      if (part.kind === "comprehension" && !part.set) this.forall(part, env, setting);
      else if (part.kind === "array") for (const element of part.elements) this.constrain(element, env, setting);
      else for (const element of elementsOf(evaluate(c, part, env))) this.emit(truthOf(element, true), part, setting);
    }
    return true;
  }

  private forall({ generators, body }: Comprehension, outer: Env, setting: Setting): void {
    const { c } = this;
    // Instances share the entries of the generators that did not move on.
    const frames: Env[] = [];
    const entries: (readonly [string, string])[] = [];
    generate(c, generators, outer, (env, guard) => {
      if (guard.op === "const" && !guard.value) return;
      for (let [frame, i] = [env, 0]; frame && frame !== outer && frame !== frames[i]; frame = frame.outer, i++) {
        frames[i] = frame;
        entries[i] = [frame.name, show(frame.value)];
      }
      const inner = { ...setting, bindings: setting.bindings.concat(entries.toReversed()) };
      if (guard.op === "const") return this.constrain(body, env, inner);
      const holds = (): Expr =>
        truthOf(
          orFalse(c, () => evaluatePositive(c, body, env)),
          true,
        );
      return this.leaf(body, inner, () => values.formula(build.implies(guard, holds())), undefined, true);
    });
  }

  private call(node: Call, env: Env, setting: Setting): void {
    const { c } = this;
    const args = rootedAt(c, node, () => evaluateAll(c, node.args, env));
    const match = userMatch(c, node, args);
    const body = match && c.declarations.isPredicate(match.item) && !isTotal(match.item) ? match.item.body : undefined;
    if (match && body) enter(c, match, (scope) => this.constrain(body, scope, setting));
    else if (match) this.leaf(node, setting, () => applyCall(c, node, args));
    else if (DIFFERENCE.test(node.name) && setting.annotation === "value") this.pairwise(node, args, setting);
    else if (node.labels || !this.channel(node, node.name, args, setting)) {
      const call = node.labels ? undefined : termsOfCall(node.name, args);
      this.leaf(node, call ? { ...setting, call } : setting, () => applyCall(c, node, args), node.name);
    }
  }

  private channel(node: Expression, name: string, args: readonly Value[], setting: Setting): boolean {
    const parts = CHANNELS.get(name)?.(args, this.c);
    const arrays = parts && name === "inverse" ? args.map((arg) => elementsOf(arg).map(values.asExpr)) : undefined;
    const own = { ...setting, arrays };
    for (const part of parts ?? []) this.emit(part, node, own, name);
    if (arrays && arrays[0].length > 1 && setting.annotation === "domain")
      this.emit(build.global({ name: "alldifferent", except: sets.EMPTY }, arrays[0]), node, own, name);
    return parts !== undefined;
  }

  /** An `alldifferent` that propagates by value is its disequations. */
  private pairwise(node: Call, args: readonly Value[], setting: Setting): void {
    const { localCells } = this.c.store;
    const locals = localCells.length;
    const formula = this.whole(() => applyCall(this.c, node, args));
    const pairs = formula.op === "global" ? meaning(formula.global, formula.args) : formula;
    const isWhole = localCells.length > locals;
    const own =
      formula.op === "global" && !isWhole ? { ...setting, arrays: [formula.args] } : { ...setting, indirect: true };
    for (const part of isWhole ? [formula] : partsOf(pairs)) this.emit(part, node, own, node.name);
  }
}
