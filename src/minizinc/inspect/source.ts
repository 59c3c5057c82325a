/** The source behind a ground model. Findings go back to it, for what grounding has folded away. */

import type { Span } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Expression } from "../ast.js";
import type { Context } from "../ground/context.js";
import type { Origin } from "../ground/items.js";

export interface Source {
  readonly c: Context;
  /** What each item was grounded from. */
  readonly origins: readonly Origin[];
}

/** A model that was made or changed in any other way than by grounding has none. */
export const SOURCES: WeakMap<Model, Source> = new WeakMap();

/** A stretch of a file, as evidence stores it. */
export type Offsets = readonly [start: number, end: number];

export const offsetsOf = ({ start, end }: Span): Offsets => [start, end];
export const isAt = ({ start, end }: Span, offsets: Offsets): boolean => start === offsets[0] && end === offsets[1];

/** The item as one Boolean expression. A definition is the equation of its name and value. */
export function formulaOf({ c, origins }: Source, item: number): Expression | undefined {
  const origin = origins[item];
  if (origin.kind === "constraint") return origin.expression.kind === "array" ? undefined : origin.expression;
  const right = origin.kind === "solve" ? origin.objective : c.program.declarations.get(origin.name)?.value;
  if (!right) return undefined;
  const { span } = origin;
  const left: Expression = origin.kind === "solve" ? right : { kind: "identifier", name: origin.name, span };
  return { kind: "binary", operator: "=", left, right, span };
}

export const withoutAnnotations = (node: Expression): Expression =>
  node.kind === "annotated" ? withoutAnnotations(node.expression) : node;
