/** The table of the kinds of candidate, each of which is a file in `candidates/`. */

import { type Deadline, inTime } from "../../host/deadline.js";
import { freePrefix, whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { readsBounds } from "../../minizinc/reflection.js";
import { searchConstrains } from "../../minizinc/search.js";
import * as build from "../../model/build.js";
import type { Item } from "../../model/model.js";
import { alldifferent } from "../candidates/alldifferent.js";
import { annotations } from "../candidates/annotations.js";
import { bounds } from "../candidates/bounds.js";
import { box } from "../candidates/box.js";
import { cliques } from "../candidates/cliques.js";
import { counts } from "../candidates/counts.js";
import { deletions } from "../candidates/deletions.js";
import { joins } from "../candidates/joins.js";
import { neighbours } from "../candidates/neighbours.js";
import { regular } from "../candidates/regular.js";
import { scheduling } from "../candidates/scheduling.js";
import { breakings } from "../candidates/symmetry.js";
import { tables } from "../candidates/tables.js";
import { totals } from "../candidates/totals.js";
import { views } from "../candidates/views.js";
import type { Candidate, Change, ChangeKind, Original } from "./change.js";
import { CHANGE_KINDS } from "./change.js";
import { searches } from "./search.js";

interface Proposer {
  readonly kinds: readonly ChangeKind[];
  /** `earlier` are the changes of the lines above. */
  readonly propose: (original: Original, earlier: readonly Change[]) => Candidate[] | Promise<Candidate[]>;
  /** It posts no new constraint. One that does narrows domains, which the model's `lb`, `ub` or `dom` could see. */
  readonly postsNothing?: true;
}

/** Those whose gain carries over to other data most surely come first. */
const PROPOSERS: readonly Proposer[] = [
  { kinds: ["symmetry", "dominance"], propose: breakings },
  { kinds: ["annotation"], propose: annotations, postsNothing: true },
  { kinds: ["table"], propose: tables },
  { kinds: ["global", "addition"], propose: scheduling },
  { kinds: ["addition"], propose: totals },
  { kinds: ["global", "addition"], propose: counts },
  { kinds: ["global"], propose: alldifferent },
  { kinds: ["global"], propose: regular },
  { kinds: ["view"], propose: views },
  { kinds: ["search"], propose: searches, postsNothing: true },
  { kinds: ["deletion"], propose: deletions, postsNothing: true },
  { kinds: ["bounds"], propose: bounds },
  { kinds: ["bounds"], propose: box },
  { kinds: ["global", "addition"], propose: cliques },
  { kinds: ["table"], propose: joins },
  { kinds: ["addition"], propose: neighbours },
];

/** Of the time for proposing, what one proposer may take. */
const SHARE = 0.5;

type Given = Pick<Original, "z3"> & Partial<Pick<Original, "others" | "kept" | "keepsSearch" | "proved">>;

export function originalOf(
  loaded: Loaded,
  { kept = new Set(), keepsSearch = false, others = [], ...rest }: Given,
): Original {
  const { items, instances } = loaded.model;
  const isEditable = ({ kind, span, unsupported, readBy, instances: own }: Item, item: number): boolean =>
    kind === "constraint" &&
    !unsupported &&
    !readBy &&
    !kept.has(item) &&
    !whyFrozen(loaded, span) &&
    own.every((id) => !instances[id].droppable);
  const editable = [...items.keys()].filter((item) => isEditable(items[item], item));
  return {
    ...rest,
    loaded,
    others,
    kept,
    keepsSearch: keepsSearch || searchConstrains(loaded),
    editable,
    prefix: freePrefix(loaded),
  };
}

/** The first candidate of each proposer, then the second of each, and so on. Only changes of the given `kinds`. */
export async function propose(
  original: Original,
  deadline: Deadline,
  kinds: readonly ChangeKind[] = CHANGE_KINDS,
): Promise<Candidate[]> {
  const isAllowed = (change: Change): boolean =>
    kinds.includes(change.kind) && change.items.every((item) => !original.kept.has(item));
  const lists: Candidate[][] = [];
  for (const proposer of PROPOSERS) {
    if (!proposer.kinds.some((kind) => kinds.includes(kind))) continue;
    if (!proposer.postsNothing && readsBounds(original.loaded.program)) continue;
    const found = await inTime(deadline.share(SHARE), async () => {
      try {
        return await proposer.propose(original, [...new Set(lists.flat(2))]);
      } catch (error) {
        if (error instanceof build.Overflow) return [];
        throw error;
      }
    });
    lists.push(found ?? []);
  }
  // A change that completes another, as a search does a view, counts as that one's kind.
  const isWanted = (change: Change): boolean => isAllowed(change) || change.requires.some(isAllowed);
  const ranked = lists.flatMap((list) =>
    list.map((candidate, rank) => ({ candidate: candidate.filter(isWanted), rank })),
  );
  return ranked.sort((a, b) => a.rank - b.rank).flatMap(({ candidate }) => (candidate.length > 0 ? [candidate] : []));
}
