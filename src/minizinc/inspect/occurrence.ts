/** How an assignment leaves a partial term undefined, in words. */

import * as build from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import type { Instance } from "../../model/model.js";
import { showSource } from "../../model/show.js";
import type { Call, Expression } from "../ast.js";
import type { Context } from "../ground/context.js";
import { frameOf } from "../ground/context.js";
import { show } from "../ground/show.js";
import type { Value } from "../ground/value.js";
import * as values from "../ground/value.js";
import type { Frame, Lenient, Occurrence, Site } from "./partial.js";
import { spelled } from "./spelled.js";
import { isClosed } from "./trace.js";

export interface Explained {
  readonly site: Site;
  /** `reads d[4] for k = 3, which is out of range: d is indexed by 1..3` */
  readonly effect: string;
  /** For a call: the part of the signature that it breaks, as `the declared result type Site of backup`. */
  readonly signature?: { readonly name: string; readonly words: string; readonly span: Span };
}

type Valuation = readonly number[];

const truthAt = (expr: Expr, valuation: Valuation): number | undefined =>
  isClosed(expr) ? evaluate(expr, valuation) : undefined;

function shownAt(value: Value | undefined, valuation: Valuation): string {
  if (value === undefined) return "_";
  if (!values.is(value, "int") || !isClosed(value.expr)) return show(value);
  return show(values.term(build.constant(evaluate(value.expr, valuation)), values.enumOf(value)));
}

/** Whether an operand that came before, such as a false premise, settles an expression round the frame. */
function isShielded({ outer }: Frame, valuation: Valuation): boolean {
  if (!outer) return false;
  const { node, parts } = outer;
  const is = (part: Expression, truth: number): boolean => {
    const value = parts.get(part);
    return value !== undefined && values.isBoolean(value) && truthAt(values.asFormula(value), valuation) === truth;
  };
  return (node.kind === "binary" && node.operator === "->" && is(node.left, 0)) || isShielded(outer, valuation);
}

/** The generators' values, outermost first. */
function bindingsOf({ env }: Frame, valuation: Valuation): Map<string, string> {
  const bindings: [string, string][] = [];
  for (let frame = env; frame; frame = frame.outer)
    if (frame.origin && "names" in frame.origin) bindings.unshift([frame.name, shownAt(frame.value, valuation)]);
  return new Map(bindings);
}

function call(c: Context, node: Call, { parts }: Frame, valuation: Valuation): Omit<Explained, "site"> {
  const overloads = c.program.functions.get(node.name) ?? [];
  const text = `${node.name}(${node.args.map((arg) => shownAt(parts.get(arg), valuation)).join(", ")})`;
  const item = overloads.find(({ body }) => body && parts.has(body)) ?? overloads[0];
  const [name, result] = [item.name, item.body && parts.get(item.body)];
  const type = item.result.kind === "scalar-type" && item.result.base.kind === "domain" && item.result.base.domain;
  if (result === undefined || !type) {
    const words = `the signature of ${name}`;
    return { effect: `is ${text}, which lies outside ${words}`, signature: { name, words, span: item.span } };
  }
  const words = `the declared result type ${showSource(type.span)} of ${name}`;
  const effect = `is ${text} = ${shownAt(result, valuation)}, which lies outside ${words}`;
  return { effect, signature: { name, words, span: item.span } };
}

/** For an assignment that satisfies the lenient reading, and not the instance. */
export function explain(c: Context, { occurrences }: Lenient, { bindings }: Instance, valuation: Valuation): Explained {
  const isInInstance = ({ frame }: Occurrence): boolean =>
    bindings.every(
      ([name, shown]) => show(frameOf(frame.env, name)?.value ?? 0) === shown || !frameOf(frame.env, name),
    );
  const violated = occurrences.filter(({ isDefined }) => truthAt(isDefined, valuation) !== 1);
  const active = violated.filter((one) => !isShielded(one.frame, valuation));
  const { site, frame } = active.find(isInInstance) ?? active[0] ?? violated[0] ?? occurrences[0];
  const [{ node, parts }, bound] = [frame, bindingsOf(frame, valuation)];
  const where = bound.size > 0 ? ` for ${[...bound].map((pair) => pair.join(" = ")).join(", ")}` : "";
  if (node.kind === "call") return { site, ...call(c, node, frame, valuation) };
  if (node.kind !== "access") return { site, effect: `divides by zero${where}` };
  const [name, array] = [showSource(node.array.span), parts.get(node.array)];
  // Evaluation stops at the first index that is out of range.
  const indices = node.indices.map((index) =>
    parts.has(index) ? shownAt(parts.get(index), valuation) : spelled(index, bound),
  );
  const dims =
    array !== undefined && values.is(array, "array")
      ? `: ${name} is indexed by ${array.dims.map((dim) => show(dim).replace(/^\{(-?\d+), (-?\d+)\}$/, "$1..$2")).join(", ")}`
      : "";
  return { site, effect: `reads ${name}[${indices}]${where}, which is out of range${dims}` };
}
