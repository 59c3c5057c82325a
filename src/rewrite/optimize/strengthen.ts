/** Gives the supports of a plan the strength that its proofs assume, or says why one cannot have it. */

import type { Expression } from "../../minizinc/ast.js";
import type { Changes } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { insertion, tokensIn, unbracketed, wrapping } from "../../minizinc/edit/edits.js";
import { contains, pathTo, whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { isDomainAnnotation } from "../../minizinc/splitting.js";
import type { Span } from "../../model/errors.js";
import { cellsOf } from "../../model/expr.js";
import type { Instance } from "../../model/model.js";
import { tableFor, whyNoTables } from "../table.js";
import type { RealSolver } from "./strength.js";
import { remedyFor } from "./strength.js";

/** What is done to one source expression. */
export interface Strengthening {
  readonly by: "annotation" | "table";
  readonly span: Span;
  /** The item of the ground model that it belongs to, or the first of them. */
  readonly item: number;
  readonly edits: readonly Edit[];
  readonly appendix: readonly string[];
}

/** `domain` is its older name, which MiniZinc is giving up. */
const ANNOTATION = " :: domain_propagation";

export const mentionsDomainAnnotation = (span: Span): boolean =>
  tokensIn(span).some(({ file, start, end }) => isDomainAnnotation(file.text.slice(start, end)));

/** Asks for domain consistency. */
function annotating({ kind, span }: Expression): Edit[] {
  const bare = unbracketed(span);
  return kind === "call" ? [insertion(bare.file, bare.end, ANNOTATION)] : wrapping(bare, "(", `)${ANNOTATION}`);
}

export function annotationEdits(loaded: Loaded, { span }: Instance): Edit[] | string {
  const path = whyFrozen(loaded, span) ? undefined : pathTo(loaded.program, span)?.path;
  if (!path) return "it is not written where it can be annotated";
  const [node, parent] = path.toReversed();
  const names = parent?.kind === "annotated" ? parent.annotations.map((one) => ("name" in one ? one.name : "")) : [];
  if (names.some(isDomainAnnotation)) return [];
  if (names.includes("value_propagation")) return "its annotation asks for less";
  return annotating(node);
}

/** The table for the expression of some instances, each of which must get it on this data, or why there is none. */
function tabled(loaded: Loaded, needed: readonly Instance[], prefix: string): Changes | string {
  const { span } = needed[0];
  const within = loaded.model.instances.filter((instance) => contains(span, instance.span));
  const found = pathTo(loaded.program, span);
  if (found?.item.kind !== "constraint") return "only an expression within a constraint item can become a table";
  const table = within.every((instance) => instance.span === span)
    ? tableFor(loaded, found.path, within, prefix)
    : undefined;
  if (typeof table === "string") return table;
  // The compiler may not infer the bounds that propred does.
  if (needed.some(({ expr }) => cellsOf(expr).some((cell) => loaded.model.cells[cell].boundedBy)))
    return "it is too large for a table";
  // With fewer cells than columns, a variable is missing or stands in the table twice.
  if (!table || needed.some(({ expr }) => cellsOf(expr).length !== table.columns))
    return "only an expression that names each of its variables, and that MiniZinc can compute from their values, can become a table";
  return whyNoTables(loaded) ?? { edits: table.edits, appendix: table.appendix };
}

/** For each support that is too weak as it is written: what is done to its expression, or why nothing can be. */
export function strengthen(
  loaded: Loaded,
  supports: Iterable<number>,
  prefix: string,
  solver?: RealSolver,
): Map<number, Strengthening | string> {
  const { model } = loaded;
  const groups = new Map<Span, { by: Strengthening["by"]; ids: number[] }>();
  for (const id of supports) {
    const remedy = remedyFor(model, id, solver);
    if (remedy === "none") continue;
    const { span } = model.instances[id];
    const group = groups.get(span) ?? { by: remedy, ids: [] };
    if (remedy === "table") group.by = remedy;
    group.ids.push(id);
    groups.set(span, group);
  }
  const outcomes = new Map<number, Strengthening | string>();
  for (const [span, { by, ids }] of groups) {
    const instances = ids.map((id) => model.instances[id]);
    const made = by === "table" ? tabled(loaded, instances, prefix) : annotationEdits(loaded, instances[0]);
    if (Array.isArray(made) && made.length === 0) continue;
    const changes = Array.isArray(made) ? { edits: made, appendix: [] } : made;
    const outcome = typeof changes === "string" ? changes : { ...changes, by, span, item: instances[0].item };
    for (const id of ids) outcomes.set(id, outcome);
  }
  return outcomes;
}
