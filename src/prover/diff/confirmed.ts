/** `diff` as users get it: the official compiler confirms the reading of what changed, and the solutions that are shown. */

import { Deadline } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import * as sets from "../../model/intset.js";
import { valuationOf } from "../../proof/checker/assignment.js";
import { assignmentOf } from "../../proof/format/encode.js";
import type { Assignment } from "../../proof/format/logic.js";
import type { Side } from "../../proof/pair/pair.js";
import { otherThan, SIDES } from "../../proof/pair/pair.js";
import type { ConfirmOptions, Reliance } from "../confirm/confirm.js";
import type { Change } from "./changes.js";
import { changesOf } from "./changes.js";
import type { Compared, DiffOptions } from "./diff.js";
import { diff } from "./diff.js";

/** Of the time. The rest is the compiler's. */
const COMPARING_SHARE = 0.85;

/** The side's own example, and the values that it shares of the other's, as far as its declarations allow them. */
function statedOn({ pair, evidence: { examples } }: Compared, side: Side): Assignment[] {
  const [model, own, other] = [pair.models[side], examples[side], examples[otherThan(side)]];
  const theirs = other && !other.implication ? valuationOf(pair.models[otherThan(side)], other.solution) : undefined;
  const valuation = model.cells.map(({ domain }, cell) => {
    const value = theirs?.[pair.shared[side].get(cell) ?? -1];
    return value !== undefined && sets.has(domain, value) ? value : sets.min(domain);
  });
  return [...(own ? [own.solution] : []), ...(theirs ? [assignmentOf(model, valuation)] : [])];
}

function relianceOn(compared: Compared, changes: readonly Change[], side: Side): Reliance | undefined {
  const [names, assignments] = [changes.flatMap((change) => change[side]?.name ?? []), statedOn(compared, side)];
  const constraints = new Set(compared.pair.models[side].items.map(({ name }) => name));
  if (names.length + assignments.length === 0) return undefined;
  // Any constraint may use a function or a declaration that changed.
  return { items: names.every((name) => constraints.has(name)) ? names : undefined, assignments };
}

/** The result's `sources` differ from the given ones if the compiler disputes an item. */
export async function diffConfirmed(
  old: Loaded,
  next: Loaded,
  options: DiffOptions & Pick<ConfirmOptions, "warn">,
): Promise<Compared> {
  const changes = changesOf({ old, new: next });
  if (changes.length === 0 && !options.links?.length) return diff(old, next, options);
  const { confirm } = await import("../confirm/confirm.js");
  const compared = await diff(old, next, {
    ...options,
    deadline: (options.deadline ?? Deadline.never).share(COMPARING_SHARE),
  });
  const [before, after] = await Promise.all(
    SIDES.map((side) => {
      const reliance = relianceOn(compared, changes, side);
      return reliance ? confirm(compared.sources[side], reliance, options) : compared.sources[side];
    }),
  );
  return before === old && after === next ? compared : diffConfirmed(before, after, options);
}
