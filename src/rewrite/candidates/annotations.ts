/** Candidates: `:: domain` on the constraints that a solver propagates more weakly without it. */

import { Exactness } from "../../minizinc/profile/exact.js";
import { GECODE } from "../../minizinc/profile/facts.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Instance, Model } from "../../model/model.js";
import { annotationEdits } from "../optimize/strengthen.js";
import type { Candidate, Original } from "../tune/change.js";
import { makeChange } from "../tune/change.js";

const JUSTIFICATION = { by: "construction", argument: "an annotation chooses only the propagator" } as const;
const GLOBALS = /^(inverse|all_?different|global_cardinality\w*|circuit)$/;
/** Domain propagation of a longer equation takes exponential time. */
const MOST_TERMS = 3;

function responds(
  model: Model,
  { expr, global = "", annotation, indirect }: Instance,
): "global" | "equation" | undefined {
  if (annotation) return undefined;
  if (GLOBALS.test(global)) return "global";
  const [term] = expr.args;
  const isEquation = !indirect && expr.op === "in" && sets.isSingle(expr.set) && term.op === "linear";
  const isShort = isEquation && term.args.length <= MOST_TERMS && term.args.every((arg) => arg.op === "cell");
  return isShort && !new Exactness(model, GECODE, new Set()).holds(expr) ? "equation" : undefined;
}

export function annotations({ loaded }: Original): Candidate[] {
  const { model } = loaded;
  const first = [...groupBy(model.instances, ({ span }) => span).values()].map(([instance]) => instance);
  const changes = first.flatMap((instance) => {
    const kind = model.items[instance.item].kind === "constraint" && responds(model, instance);
    const edits = kind ? annotationEdits(loaded, instance) : [];
    if (typeof edits === "string" || edits.length === 0) return [];
    const what = `domain propagation for the ${instance.global ?? "equation"} on line ${instance.span.line}, which then prunes more`;
    const change = makeChange({
      kind: "annotation",
      what,
      justification: JUSTIFICATION,
      items: [instance.item],
      edits,
    });
    return { change, kind };
  });
  const globals = changes.filter(({ kind }) => kind === "global").map(({ change }) => change);
  return [...(globals.length > 1 ? [globals] : []), ...changes.map(({ change }) => [change])];
}
