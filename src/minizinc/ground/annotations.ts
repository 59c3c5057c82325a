/** Reads annotations. Those of the library and of solvers are known by name alone, so none needs to be declared. */
import * as build from "../../model/build.js";
import { InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { Expression } from "../ast.js";
import { isLibrary } from "../library.js";
import { LimitError, Unsupported } from "../limits.js";
import { isBoundsAnnotation, isDomainAnnotation } from "../splitting.js";
import { subexpressionsOf } from "../walk.js";
import type { Context, Env } from "./context.js";
import { frameOf, Undefined } from "./context.js";
import { evaluate } from "./evaluate.js";
import { settle } from "./locals.js";
import { is } from "./value.js";

/** Whether the name stands for a value that the user or the enclosing predicate gave it. */
export const isBound = (c: Context, name: string, env: Env): boolean =>
  !!frameOf(env, name) || c.program.declarations.has(name);

/**
 * What an annotation requires of the variables. The compiler flattens its terms at the root, so that
 * `int_search([x[y]], …)` keeps `y` within the index set of `x`.
 */
export function requirementsOf(c: Context, node: Expression, env: Env): Expr[] {
  const name = node.kind === "call" && !c.program.functions.has(node.name) ? node.name : undefined;
  if (node.kind === "identifier" || name === "concat" || name === "show" || isLibrary(node.span)) return [];
  const parts = (): Expr[] => subexpressionsOf(node).flatMap((part) => requirementsOf(c, part, env));
  if (node.kind === "array" || /_search$|_name$/.test(`${name}`)) return parts();
  const [mark, { depth }] = [c.mark(), c];
  try {
    evaluate(c, node, env);
    const required = c.hasLocalsSince(mark) ? [settle(c, mark, build.TRUE)] : c.take(mark);
    return required.filter((formula) => formula.op !== "const" || !formula.value);
  } catch (error) {
    c.reset(mark);
    c.depth = depth;
    if (error instanceof Undefined) return [build.FALSE];
    // The name may be of an annotation that only some solver declares.
    if (error instanceof InputError && !(error instanceof LimitError)) return name ? parts() : [];
    throw error;
  }
}

/** For annotations other than the solve item's. Where the compiler flattens those is its own affair. */
export function requireTotal(c: Context, annotations: readonly Expression[], env: Env): void {
  const partial = annotations.find((node) => node.kind === "call" && requirementsOf(c, node, env).length > 0);
  if (!partial) return;
  c.revise(partial.span, "the terms in an annotation must be defined");
  throw new Unsupported("it has an annotation with a term that can be undefined");
}

/** The annotations without arguments among them, also where they are passed under other names. */
export function annotationNames(c: Context, annotations: readonly Expression[], env: Env): string[] {
  return annotations.flatMap((node) => {
    if (node.kind !== "identifier") return [];
    if (node.name === "is_reverse_map") throw new Unsupported("it has a reverse map, which is no constraint");
    if (!isBound(c, node.name, env)) return [node.name];
    const value = evaluate(c, node, env);
    return is(value, "annotation") ? [value.name] : [];
  });
}

/** Evaluates an annotated expression. One that is `maybe_partial` is meant to be undefined at times. */
export function underAnnotations<T>(c: Context, annotations: readonly Expression[], env: Env, compute: () => T): T {
  requireTotal(c, annotations, env);
  const noted = c.notes.count;
  try {
    return compute();
  } finally {
    if (annotations.some((node) => node.kind === "identifier" && node.name === "maybe_partial"))
      c.notes.dropFrom(noted);
  }
}

/** Takes note of the user's annotations on a part of an instance. The weakest part sets the strength of the whole. */
export function noteStrength(
  c: Context,
  { annotations, span }: Extract<Expression, { kind: "annotated" }>,
  env: Env,
): void {
  const names = annotationNames(c, annotations, env);
  if (isLibrary(span)) return;
  if (names.includes("value_propagation")) throw new Unsupported("it has value_propagation inside a larger formula");
  if (names.some(isBoundsAnnotation)) c.sawBounds = true;
  if (names.some(isDomainAnnotation)) c.sawIndirect = true;
}
