/** Gives the supports of a plan the strength that its proofs assume, or says why one cannot have it. */

import type { Expression } from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { insertion, tokensIn, unbracketed, wrapping } from "../../minizinc/edit/edits.js";
import { pathTo, whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { isDomainAnnotation } from "../../minizinc/splitting.js";
import type { Span } from "../../model/errors.js";
import type { Instance } from "../../model/model.js";
import type { RealSolver } from "./strength.js";
import { remedyFor } from "./strength.js";
import { tableEdits } from "./table.js";

/** What is done to one source expression. */
export interface Strengthening {
  readonly by: "annotation" | "table";
  readonly span: Span;
  /** The item of the ground model that it belongs to, or the first of them. */
  readonly item: number;
  readonly edits: readonly Edit[];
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
    const edits = by === "table" ? tableEdits(loaded, instances, prefix) : annotationEdits(loaded, instances[0]);
    if (edits.length === 0) continue;
    const outcome = typeof edits === "string" ? edits : { by, span, item: instances[0].item, edits };
    for (const id of ids) outcomes.set(id, outcome);
  }
  return outcomes;
}
