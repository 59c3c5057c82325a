/**
 * The rules by which syntax becomes propagators, on which both evaluators must agree.
 *
 * `ground/` computes with the data: it lists every element, recurses, and runs the standard library. `proof/symbolic/` has no
 * data, so a loop stays a loop and an array a function, and it declines what it cannot state that way. Neither can do
 * the other's job, and a verdict for the given data does not have to trust the second.
 */
import type { Annotation } from "../model/consistency.js";
import type { Expression } from "./ast.js";

/** The wrappers of constraints that a solver may drop, and the library's parameter that drops them for all. */
export const WRAPPERS: ReadonlyMap<string, string> = new Map([
  ["redundant_constraint", "mzn_ignore_redundant_constraints"],
  ["implied_constraint", "mzn_ignore_redundant_constraints"],
  ["symmetry_breaking_constraint", "mzn_ignore_symmetry_breaking_constraints"],
]);

export const isBoundsAnnotation = (name: string): boolean => name === "bounds" || name === "bounds_propagation";
export const isDomainAnnotation = (name: string): boolean => name === "domain" || name === "domain_propagation";

/** What the annotations on one expression ask for. */
export function annotationOf(names: readonly string[]): Annotation | undefined {
  if (names.some(isBoundsAnnotation)) return "bounds";
  return names.includes("value_propagation") ? "value" : names.some(isDomainAnnotation) ? "domain" : undefined;
}

const SPLIT_KINDS = new Set<Expression["kind"]>(["annotated", "if", "let", "call"]);

/** Whether a constraint of this form can be several instances. So can an equation with `inverse`. */
export const maySplit = (e: Expression): boolean =>
  e.kind === "binary" ? e.operator === "/\\" : SPLIT_KINDS.has(e.kind);
