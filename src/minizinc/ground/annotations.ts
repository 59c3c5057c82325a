/** Reads annotations. Those of the library and of solvers are known by name alone, so none needs to be declared. */
import type { Expression } from "../ast.js";
import { isLibrary } from "../library.js";
import { Unsupported } from "../limits.js";
import { isBoundsAnnotation, isDomainAnnotation } from "../splitting.js";
import type { Context, Env } from "./context.js";
import { evaluate } from "./evaluate.js";
import { is } from "./value.js";

/** Whether the name stands for a value that the user or the enclosing predicate gave it. */
export function isBound(c: Context, name: string, env: Env): boolean {
  for (let frame = env; frame; frame = frame.outer) if (frame.name === name) return true;
  return c.program.declarations.has(name);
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
export function underAnnotations<T>(c: Context, annotations: readonly Expression[], compute: () => T): T {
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
