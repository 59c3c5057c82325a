/** All candidates for a model, those that tend to gain most first. */

import { freePrefix, whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { readsBounds } from "../../minizinc/reflection.js";
import * as build from "../../model/build.js";
import { type Deadline, inTime } from "../../model/deadline.js";
import type { Item } from "../../model/model.js";
import type { Findings } from "../../proof/format/format.js";
import { annotations } from "./annotations.js";
import type { Candidate, Change, Scene } from "./change.js";
import { deletions } from "./deletions.js";
import { globals } from "./globals.js";
import { identities } from "./identities.js";
import { joins } from "./joins.js";
import { neighbours } from "./neighbours.js";
import { searches } from "./search.js";
import { tables } from "./tables.js";

/** Of the time for proposing, what one kind may take. */
const SHARE = 0.5;

export function sceneOf(loaded: Loaded, kept: ReadonlySet<number>, keepsSearch = false): Scene {
  const { items, instances } = loaded.model;
  const isEditable = ({ kind, span, unsupported, readBy, instances: own }: Item, item: number): boolean =>
    kind === "constraint" &&
    !unsupported &&
    !readBy &&
    !kept.has(item) &&
    !whyFrozen(loaded, span) &&
    own.every((id) => !instances[id].droppable);
  return {
    loaded,
    keepsSearch,
    prefix: freePrefix(loaded),
    editable: [...items.keys()].filter((item) => isEditable(items[item], item)),
  };
}

/** `proved` has the roles, without which nothing is deleted. */
export async function propose(
  scene: Scene,
  proved: Findings | undefined,
  kept: ReadonlySet<number>,
  deadline: Deadline,
): Promise<Candidate[]> {
  const mayEdit = (change: Change): boolean => change.items.every((item) => !kept.has(item));
  const lists: Candidate[][] = [];
  const tabled = (): Set<number> =>
    new Set(lists.flat(2).flatMap(({ kind, items }) => (kind === "table" ? items : [])));
  // A new constraint narrows domains, which the model's `lb`, `ub` or `dom` could see.
  const proposers = readsBounds(scene.loaded.program)
    ? [annotations]
    : [annotations, tables, globals, identities, (): Candidate[] => joins(scene, tabled()), neighbours];
  for (const proposer of proposers) {
    const found = await inTime(deadline.share(SHARE), () => {
      try {
        return proposer(scene);
      } catch (error) {
        if (error instanceof build.Overflow) return [];
        throw error;
      }
    });
    lists.push(found ?? []);
  }
  // After the tables, whose gain carries over to other data more surely.
  lists.splice(2, 0, searches(scene), proved ? deletions(scene, proved, kept, [...new Set(lists[0].flat())]) : []);
  // The first of each kind, then the second of each, and so on.
  const ranked = lists.flatMap((list) =>
    list.map((candidate, rank) => ({ candidate: candidate.filter(mayEdit), rank })),
  );
  return ranked.sort((a, b) => a.rank - b.rank).flatMap(({ candidate }) => (candidate.length > 0 ? [candidate] : []));
}
