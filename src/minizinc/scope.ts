/** Evaluates further expressions among a loaded model's names: those of hand proofs, guards and schemas. */
import * as build from "../model/build.js";
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import type { Expression, Generator } from "./ast.js";
import type { Context, Env } from "./ground/context.js";
import { bind } from "./ground/context.js";
import { condition, evaluate } from "./ground/evaluate.js";
import { attempt } from "./ground/failure.js";
import { generate } from "./ground/generators.js";
import { settle } from "./ground/locals.js";
import { show } from "./ground/show.js";
import { Splitter } from "./ground/split.js";
import type { Value } from "./ground/value.js";
import * as values from "./ground/value.js";
import { Mistake, Unsupported } from "./limits.js";

/** Immutable. Every method throws an `InputError` at the expression for whatever cannot be evaluated. */
export class Scope {
  constructor(
    private readonly c: Context,
    private readonly env: Env = undefined,
  ) {}

  /** The scope in which `name` is the value. An `IntSet` is a fixed set. */
  bind(name: string, value: Value | IntSet): Scope {
    return new Scope(this.c, bind(this.env, name, Array.isArray(value) ? values.fixedSet(value) : (value as Value)));
  }

  /** The names bound here, outermost first, with their values as MiniZinc shows them. */
  get bindings(): [name: string, value: string][] {
    const bindings: [string, string][] = [];
    for (let frame = this.env; frame; frame = frame.outer) bindings.unshift([frame.name, show(frame.value)]);
    return bindings;
  }

  /** One scope for each binding of fixed generators, in order. */
  generate(generators: readonly Generator[]): Scope[] {
    if (generators.length === 0) return [this];
    return this.run(generators[0].source.span, () => {
      const scopes: Scope[] = [];
      generate(this.c, generators, this.env, (env, guard) => {
        if (guard.op !== "const") throw new Mistake("these generators depend on a variable");
        if (guard.value) scopes.push(new Scope(this.c, env));
      });
      return scopes;
    });
  }

  /** A Boolean expression as one formula. It is a constant if it is fixed. */
  formula(node: Expression): Expr {
    return this.run(node.span, () => withoutLocals(settle(this.c, this.c.mark(), condition(this.c, node, this.env))));
  }

  /** The formulas that a Boolean expression splits into as a constraint. Those that fold to true are left out. */
  instances(node: Expression): Expr[] {
    return this.run(node.span, () => {
      const splitter = new Splitter(this.c);
      splitter.add(node, this.env);
      return splitter.drafts.map(({ expr }) => withoutLocals(expr));
    });
  }

  /** The value of an expression that is defined whatever the variables are. `ground/value.ts` has its forms. */
  value(node: Expression): Value {
    return this.converted(node, (value) => value);
  }

  intSet(node: Expression): IntSet {
    return this.converted(node, (value) => values.asFixedSet(value).members);
  }

  show(node: Expression): string {
    return this.converted(node, show);
  }

  private converted<T>(node: Expression, convert: (value: Value) => T): T {
    const { c } = this;
    return this.run(node.span, () => {
      const mark = c.mark();
      const value = evaluate(c, node, this.env);
      if (c.hasLocalsSince(mark) || build.and(c.take(mark)) !== build.TRUE) {
        throw new Mistake("this is not defined for all values of its variables");
      }
      return convert(value);
    });
  }

  private run<T>(span: Span, compute: () => T): T {
    const { c } = this;
    const mark = c.mark();
    c.restart();
    const result = attempt(c, span, compute);
    c.reset(mark);
    if (result instanceof Unsupported) throw new InputError(`this is not understood: ${result.message}`, span);
    return result;
  }
}

function withoutLocals(expr: Expr): Expr {
  if (cellsOf(expr).some((cell) => cell < 0)) throw new Unsupported("it has free local variables");
  return expr;
}
