/**
 * Partial terms: an access, a division, or a call of a function whose signature has domains. Where one is undefined,
 * MiniZinc makes the nearest Boolean expression false. The **lenient** reading of an item makes that true instead, so an
 * assignment that satisfies only the lenient reading is one that the term removes.
 */

import * as build from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { Expression } from "../ast.js";
import type { Context, Env } from "../ground/context.js";
import { OUTSIDE_DOMAIN } from "../ground/types.js";
import type { Value } from "../ground/value.js";
import * as values from "../ground/value.js";
import { isLibrary } from "../library.js";
import type { Offsets, Source } from "./source.js";
import { formulaOf, isAt } from "./source.js";
import type { Observer } from "./trace.js";
import { formulaIn, isClosed, observed } from "./trace.js";

export interface Site {
  readonly span: Span;
  readonly kind: "index" | "divisor" | "signature";
  /** It is undefined whatever the variables are. */
  readonly isFixed: boolean;
}

/** An expression that is being evaluated, with the values of those parts that have been. */
export interface Frame {
  readonly node: Expression;
  readonly env: Env;
  readonly parts: Map<Expression, Value>;
  readonly outer?: Frame;
}

/** One evaluation of a site. */
export interface Occurrence {
  readonly site: Site;
  readonly frame: Frame;
  /** Within the nearest Boolean expression. */
  isDefined: Expr;
}

function kindAt(c: Context, node: Expression, cause: string): Site["kind"] | undefined {
  if (node.kind === "access") return "index";
  if (node.kind === "binary" && (node.operator === "div" || node.operator === "mod")) return "divisor";
  return node.kind === "call" && c.program.functions.has(node.name) && cause.includes(OUTSIDE_DOMAIN)
    ? "signature"
    : undefined;
}

/** The item's formula, lenient at the chosen occurrences. `isChosen` sees them all. */
function traced(source: Source, item: number, isChosen: (occurrence: Occurrence) => boolean): Expr | undefined {
  const root = formulaOf(source, item);
  const pending: Occurrence[] = [];
  let top: Frame | undefined;
  const observer: Observer = (node, env, evaluate) => {
    const [outer, first] = [top, pending.length];
    top = { node, env, parts: new Map(), outer };
    try {
      let value = evaluate();
      if (node.kind === "binary" && node.operator === "default") pending.length = first;
      if (pending.length > first && values.isBoolean(value)) {
        const isDefined = build.and(pending.splice(first).map((occurrence) => occurrence.isDefined));
        value = values.formula(build.or([values.asFormula(value), build.not(isDefined)]));
      }
      outer?.parts.set(node, value);
      return value;
    } finally {
      top = outer;
    }
  };
  const meet = (isDefined: Expr, cause: string): void => {
    const isFixed = isDefined.op === "const";
    const kind = top && !(isFixed && isDefined.value) && !isLibrary(top.node.span) && kindAt(source.c, top.node, cause);
    const occurrence = top && kind && { site: { span: top.node.span, kind, isFixed }, frame: top, isDefined };
    if (occurrence && isChosen(occurrence)) pending.push(occurrence);
  };
  return (
    root &&
    observed(source.c, observer, (c) => {
      const { require, guarded } = c;
      c.notes.add = (_, cause) => meet(build.FALSE, cause);
      c.require = (condition, cause) => {
        meet(condition, cause);
        require.call(c, condition, cause);
      };
      c.guarded = <T>(guard: Expr, evaluate: () => T): T | undefined => {
        const first = pending.length;
        const result = guarded.call(c, guard, evaluate) as T | undefined;
        for (const occurrence of pending.slice(first))
          occurrence.isDefined = build.implies(guard, occurrence.isDefined);
        return result;
      };
      return formulaIn(c, root);
    })
  );
}

/** The places at which the item can be undefined, within the declared domains. */
export function sitesOf(source: Source, item: number): Site[] {
  const sites: Site[] = [];
  traced(source, item, ({ site }) => {
    if (!sites.some(({ span, isFixed }) => span === site.span && isFixed === site.isFixed)) sites.push(site);
    return false;
  });
  return sites;
}

export interface Lenient {
  readonly formula: Expr;
  readonly occurrences: readonly Occurrence[];
}

/** Nothing, if the item has no such site, or has local variables. */
export function lenientAt(source: Source, item: number, at: Offsets, isFixed: boolean): Lenient | undefined {
  const occurrences: Occurrence[] = [];
  const formula = traced(source, item, (occurrence) => {
    const { site } = occurrence;
    return isAt(site.span, at) && site.isFixed === isFixed && occurrences.push(occurrence) > 0;
  });
  return formula && occurrences.length > 0 && isClosed(formula) ? { formula, occurrences } : undefined;
}
