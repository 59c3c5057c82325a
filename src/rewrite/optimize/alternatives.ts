/** One plan for several sets of data: what each of their own plans removes. */

import type { Extent } from "./extent.js";
import type { Plan } from "./plan.js";
import type { Planned } from "./supports.js";

export interface Proposal {
  readonly plan: Plan;
  readonly extents: ReadonlyMap<Planned, Extent>;
}

/** The edits that give a removal's supports their strength, as text. */
const strengthenedFor = ({ strengthenings }: Plan, removal: Planned): string[] =>
  [...strengthenings].flatMap(([{ edits, appendix }, removals]) =>
    removals.includes(removal)
      ? JSON.stringify([edits.map(({ start, end, text }) => [start, end, text]), appendix])
      : [],
  );

/**
 * Only the first's strengthenings are written. So a guard admits another set of data if that needs no others, and a
 * removal without a guard needs the very same on each.
 */
export function agreed(first: Proposal, others: readonly (Proposal & { readonly data: string })[]): Proposal {
  const [extents, kept] = [new Map<Planned, Extent>(), new Map(first.plan.kept)];
  for (const [removal, extent] of first.extents) {
    const own = strengthenedFor(first.plan, removal);
    const covers = ({ name, subject }: Planned): boolean =>
      name === removal.name ||
      (subject.conjunct === undefined && removal.name === `${name}#${(removal.subject.conjunct ?? -1) + 1}`);
    const matches = others.map(({ plan, extents: theirs, data }, k) => {
      const [same, its] = [...theirs].find(([other]) => covers(other)) ?? [];
      const needed = same ? strengthenedFor(plan, same) : [];
      const isServed = needed.every((edit) => own.includes(edit));
      return {
        data,
        extent: its && { ...its, set: k + 2 },
        isServed,
        isSame: isServed && needed.length === own.length,
      };
    });
    const missing = matches.find((match) => !match.extent || (extent.isForced && !match.isSame));
    if (missing) kept.set(removal.name, `it was not shown to be safe to delete on ${missing.data}`);
    else
      extents.set(removal, {
        ...extent,
        alternatives: matches.flatMap((match) => (match.isServed && match.extent) || []),
      });
  }
  const strengthenings = [...first.plan.strengthenings]
    .map(([strengthening, removals]) => [strengthening, removals.filter((removal) => extents.has(removal))] as const)
    .filter(([, { length }]) => length > 0);
  return {
    plan: { ...first.plan, removals: [...extents.keys()], strengthenings: new Map(strengthenings), kept },
    extents,
  };
}
