/** What `tune` can do to a model, and how several such changes make one file. */

import type { ConstraintItem, Expression } from "../../minizinc/ast.js";
import type { Changes } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { comment, note, wrapping } from "../../minizinc/edit/edits.js";
import type { Loaded } from "../../minizinc/load.js";
import { conditionOf, guardOf } from "../optimize/guard.js";
export type ChangeKind = "annotation" | "table" | "deletion" | "global" | "addition" | "search";

export interface Change {
  readonly kind: ChangeKind;
  /** The items that it edits. An addition or a search has none. */
  readonly items: readonly number[];
  /** What it does and why, in one line. */
  readonly what: string;
  readonly edits: readonly Edit[];
  /** Items to add at the end. Changes may share some. */
  readonly appendix: readonly string[];
  /** The parameters whose present values it is guarded by. */
  readonly guard: readonly string[];
  /** The items of the original that its proof may rest on. */
  readonly needs: readonly number[];
  /** A constraint that `needs` must imply. If the change `replaces` its item, that must follow from it in turn. */
  readonly states?: string;
  readonly replaces?: true;
}

/** Changes that are raced together. */
export type Candidate = readonly Change[];

export const togetherThenEach = (changes: readonly Change[]): Candidate[] => [
  ...(changes.length > 1 ? [changes] : []),
  ...changes.map((change) => [change]),
];

/** What every proposer is given. */
export interface Scene {
  readonly loaded: Loaded;
  /** It starts no name of the model. */
  readonly prefix: string;
  /** The plain constraint items that are understood, and whose text can be changed. */
  readonly editable: readonly number[];
  /** The search annotations are to stay as they are. */
  readonly keepsSearch: boolean;
}

export const expressionOf = ({ program }: Loaded, item: number): Expression =>
  (program.origins[item] as ConstraintItem).expression;

/** The condition under which these items ground as they do now, or nothing if there can be none. */
export function guardFor(
  { loaded, prefix }: Scene,
  items: readonly number[],
): { condition: string; guard: string[]; definitions: string[] } | undefined {
  const guard = guardOf(loaded, items);
  if (typeof guard === "string") return undefined;
  const { parts, definitions } = conditionOf(guard, prefix);
  return { condition: parts.join(" /\\ "), guard: [...guard.keys()], definitions };
}

/** One more `redundant_constraint`, for the data that it is proved with. */
export function addition(
  scene: Scene,
  states: string,
  why: string,
  needs: readonly number[],
  includes: readonly string[] = [],
): Change[] {
  const guarded = guardFor(scene, needs);
  if (!guarded) return [];
  const { condition, guard, definitions } = guarded;
  const wrapped = `redundant_constraint(${states})`;
  const item = `constraint ${condition ? `if ${condition} then\n  ${wrapped}\nelse true endif` : wrapped};`;
  const appendix = [...includes, ...definitions, `\n${comment(why)}\n${item}`];
  return [{ kind: "addition", items: [], what: why, edits: [], appendix, guard, needs, states }];
}

/** Another constraint in place of a whole item, for the data that it is proved with. */
export function replacement(
  scene: Scene,
  kind: ChangeKind,
  item: number,
  states: string,
  what: string,
  definitions: readonly string[],
): Change[] {
  const guarded = guardFor(scene, [item]);
  if (!guarded) return [];
  const { span } = expressionOf(scene.loaded, item);
  const edits = wrapping(span, `if ${guarded.condition || "true"} then ${states}\nelse `, " endif");
  const appendix = [...definitions, ...guarded.definitions];
  return [{ kind, items: [item], what, edits, appendix, guard: guarded.guard, needs: [item], states, replaces: true }];
}

/** Each deleted item must follow from what stays, perhaps by way of other deleted ones. */
function isDerivable(changes: readonly Change[]): boolean {
  let open = changes.filter(({ kind }) => kind === "deletion");
  for (let count = -1; open.length !== count; ) {
    const missing = new Set(open.flatMap(({ items }) => items));
    count = open.length;
    open = open.filter(({ needs }) => needs.some((item) => missing.has(item)));
  }
  return open.length === 0;
}

const rangeOf = ({ edits }: Change): [number, number] => [
  Math.min(...edits.map(({ start }) => start)),
  Math.max(...edits.map(({ end }) => end)),
];

function overlap(a: Change, b: Change): boolean {
  if (a.kind === "search") return b.kind === "search";
  const [[aStart, aEnd], [bStart, bEnd]] = [rangeOf(a), rangeOf(b)];
  return a.items.some((item) => b.items.includes(item)) && aStart <= bEnd && bStart <= aEnd;
}

/** The later changes take the place of those that they overlap, but nothing brings a deleted item back. */
export function combined(accepted: readonly Change[], candidate: Candidate): Change[] | undefined {
  const isBarred = (change: Change): boolean =>
    accepted.some(
      (other) =>
        other === change || (overlap(other, change) && (other.kind === "deletion" || change.kind === "annotation")),
    );
  const added = candidate.filter((change) => !isBarred(change));
  const all = [...accepted.filter((other) => !added.some((change) => overlap(other, change))), ...added];
  return added.length > 0 && isDerivable(all) ? all : undefined;
}

export function changesOf({ model }: Loaded, changes: readonly Change[]): Changes {
  const notes = changes.flatMap(({ items, what }) => items.map((item) => note(model.items[item].span, what)));
  const appendix = [...new Set(changes.flatMap((change) => change.appendix))];
  return {
    edits: [...notes, ...changes.flatMap(({ edits }) => edits)],
    appendix: appendix.length > 0 ? ["", ...appendix] : [],
  };
}
