/** What `tune` can do to a model, and how several such changes make one file. */

import type { Z3 } from "../../host/z3/session.js";
import type { ConstraintItem, Expression } from "../../minizinc/ast.js";
import type { Changes } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { comment, note, wrapping } from "../../minizinc/edit/edits.js";
import { commentedOut } from "../../minizinc/edit/removal.js";
import { spelled } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Findings } from "../../proof/format/format.js";
import type { ImpliedItem } from "../../proof/symbolic/format.js";
import type { Compared } from "../../prover/diff/diff.js";
import type { Proved } from "../../prover/prove.js";
import { conditionOf, guardOf } from "../guard.js";

export const CHANGE_KINDS = [
  "annotation",
  "table",
  "deletion",
  "global",
  "addition",
  "bounds",
  "view",
  "symmetry",
  "dominance",
  "search",
] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

/** A changed satisfaction model, with the certificate that it still has a solution. */
export interface Solved {
  readonly loaded: Loaded;
  readonly proved: Proved;
}

/** Why a change may be made. `justify.ts` checks it, and a change that fails is not written. */
export type Justification =
  /** It leaves the meaning of every constraint alone, for the reason that `argument` gives. */
  | { readonly by: "construction"; readonly argument: string }
  /** The model with the change is proved to have the original's solutions, as by `diff`. */
  | {
      readonly by: "proof";
      readonly links?: readonly string[];
      /** The proof is for the given data. This says why the change holds on all other data too. */
      readonly argument?: string;
      /** Further data that its guard admits, for each of which it is proved too. */
      readonly admitted?: readonly Loaded[];
      /** Why it needs no guard. */
      readonly allData?: ImpliedItem;
    }
  /** It removes solutions, and keeps an image of each that is as good. `prove` gives the proof, if it finds one. */
  | { readonly by: "breaking"; readonly prove: (z3: Z3) => Promise<Compared | Solved | undefined> };

export interface Change {
  readonly kind: ChangeKind;
  /** What it does and why, in one line. It is written as a comment before each of `items`. */
  readonly what: string;
  readonly justification: Justification;
  /** The items that it edits. An addition or a search has none. */
  readonly items: readonly number[];
  readonly edits: readonly Edit[];
  /** Includes, declarations and items to add at the end. What several changes share is written once. */
  readonly appendix: readonly string[];
  /** The items that it takes out with nothing equivalent in their place. They follow from `needs`. */
  readonly removes: readonly number[];
  /** The items of the original that its proof may rest on. */
  readonly needs: readonly number[];
  /** The parameters whose given values it is guarded by. On other values it does nothing. */
  readonly guard: readonly string[];
  /** A model takes one change for each of these, such as `search` for those that set the search. */
  readonly exclusive: readonly string[];
  /** The changes that declare what it names. It goes when one of them does. */
  readonly requires: readonly Change[];
  /** For a view: the model with both views and every constraint on each, before any was deleted. */
  readonly combined?: Loaded;
}

export const makeChange = (change: Pick<Change, "kind" | "what" | "justification"> & Partial<Change>): Change => ({
  items: [],
  edits: [],
  appendix: [],
  removes: [],
  needs: [],
  guard: [],
  exclusive: [],
  requires: [],
  ...change,
});

export const removesSolutions = ({ justification }: Change): boolean => justification.by === "breaking";

/** Changes that are raced together. */
export type Candidate = readonly Change[];

export const togetherThenEach = (changes: readonly Change[]): Candidate[] => [
  ...(changes.length > 1 ? [changes] : []),
  ...changes.map((change) => [change]),
];

/** The model that is to be changed, as every proposer is given it. */
export interface Original {
  readonly loaded: Loaded;
  /** The same model with the other data that it is tuned on. */
  readonly others: readonly Loaded[];
  readonly z3: Z3;
  /** It starts no name of the model. */
  readonly prefix: string;
  /** The items that the user wants as they are. */
  readonly kept: ReadonlySet<number>;
  /** The plain constraint items that are understood, and whose text can be changed. */
  readonly editable: readonly number[];
  /** The search annotations are to stay as they are. */
  readonly keepsSearch: boolean;
  /** The verdicts and roles, without which nothing is deleted. */
  readonly proved?: Findings;
}

export const expressionOf = ({ program }: Loaded, item: number): Expression =>
  (program.origins[item] as ConstraintItem).expression;

/** An item with another expression, after its old text as a comment. */
export function restated({ program }: Loaded, item: number, text: string): Edit {
  const { span, label } = program.origins[item] as ConstraintItem;
  return commentedOut(span, `constraint ${label ? `:: ${spelled(label)} ` : ""}${text};`);
}

const commentOn = ({ what, guard }: Pick<Change, "what" | "guard">): string =>
  guard.length === 0 ? what : `${what}; other data gains nothing`;

/** The condition under which these items ground as they do now, or nothing if there can be none. */
export function guardFor(
  { loaded, prefix }: Original,
  items: readonly number[],
): { condition: string; guard: string[]; definitions: string[] } | undefined {
  const guard = guardOf(loaded, items);
  if (typeof guard === "string") return undefined;
  const { parts, definitions } = conditionOf(guard, prefix);
  return { condition: parts.join(" /\\ "), guard: [...guard.keys()], definitions };
}

/** One more `redundant_constraint`, for the data that it is proved with. */
export function addition(
  original: Original,
  states: string,
  why: string,
  needs: readonly number[],
  includes: readonly string[] = [],
): Change[] {
  const guarded = guardFor(original, needs);
  if (!guarded) return [];
  const { condition, guard, definitions } = guarded;
  const wrapped = `redundant_constraint(${states})`;
  const item = `constraint ${condition ? `if ${condition} then\n  ${wrapped}\nelse true endif` : wrapped};`;
  const appendix = [...includes, ...definitions, `\n${comment(commentOn({ what: why, guard }))}\n${item}`];
  return [makeChange({ kind: "addition", what: why, justification: { by: "proof" }, appendix, guard, needs })];
}

/** Another constraint in place of a whole item, for the data that it is proved with. */
export function replacement(
  original: Original,
  kind: ChangeKind,
  item: number,
  states: string,
  what: string,
  definitions: readonly string[],
): Change[] {
  const guarded = guardFor(original, [item]);
  if (!guarded) return [];
  const { span } = expressionOf(original.loaded, item);
  const edits = guarded.condition
    ? wrapping(span, `if ${guarded.condition} then ${states}\nelse `, " endif")
    : [restated(original.loaded, item, states)];
  const appendix = [...definitions, ...guarded.definitions];
  const justification = { by: "proof" } as const;
  return [
    makeChange({ kind, what, justification, items: [item], edits, appendix, guard: guarded.guard, needs: [item] }),
  ];
}

/** Each deleted item must follow from what stays, perhaps by way of other deleted ones. */
function isDerivable(changes: readonly Change[]): boolean {
  let open = changes.filter(({ removes }) => removes.length > 0);
  for (let count = -1; open.length !== count; ) {
    const missing = new Set(open.flatMap(({ removes }) => removes));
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
  // Breakings under different orders of the variables may leave no solution between them.
  if (a.exclusive.some((tag) => b.exclusive.includes(tag)) || [a, b].every(removesSolutions)) return true;
  const [[aStart, aEnd], [bStart, bEnd]] = [rangeOf(a), rangeOf(b)];
  return a.items.some((item) => b.items.includes(item)) && aStart <= bEnd && bStart <= aEnd;
}

/** The later changes take the place of those that they overlap, but nothing brings a deleted item back. */
export function combined(accepted: readonly Change[], candidate: Candidate): Change[] | undefined {
  const yields = (change: Change): boolean =>
    accepted.some(
      (other) =>
        other === change || (overlap(other, change) && (other.removes.length > 0 || change.kind === "annotation")),
    );
  const added = candidate.filter((change) => !yields(change));
  const both = [...accepted.filter((other) => !added.some((change) => overlap(other, change))), ...added];
  const stays = (change: Change): boolean => both.includes(change) && change.requires.every(stays);
  const all = both.filter(stays);
  return added.some(stays) && isDerivable(all) ? all : undefined;
}

export function changesOf({ model }: Loaded, changes: readonly Change[]): Changes {
  const notes = changes.flatMap((change) =>
    change.items.map((item) => note(model.items[item].span, commentOn(change))),
  );
  const appendix = [...new Set(changes.flatMap((change) => change.appendix))];
  return {
    edits: [...notes, ...changes.flatMap(({ edits }) => edits)],
    appendix: appendix.length === 0 || appendix[0].startsWith("\n") ? appendix : ["", ...appendix],
  };
}
