/** The combined model: the original, its views and channels, and its constraints restated. The prover then reduces it. */

import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import type { Changes } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { comment } from "../../minizinc/edit/edits.js";
import type { Posted } from "../../minizinc/edit/posted.js";
import { postedIn } from "../../minizinc/edit/posted.js";
import { loadChanged } from "../../minizinc/edit/reload.js";
import { whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { groupBy } from "../../model/group.js";
import { nameOf } from "../../model/subject.js";
import { globalFor } from "../candidates/counts.js";
import { impliedText, includesOf, isEquivalent } from "../implied.js";
import { talliesIn } from "../tally.js";
import { expressionOf } from "../tune/change.js";
import type { Functional } from "./functions.js";
import { Restater } from "./restate.js";
import type { View } from "./view.js";

/** One operand of the outermost `/\` of an item. */
export interface Conjunct {
  readonly item: number;
  readonly name: string;
  readonly expression: Expression;
}

export interface Restated {
  readonly conjunct: Conjunct;
  /** The new item. There is none where the channels say it all. */
  readonly text?: { readonly name: string; readonly constraint: string; readonly includes: readonly string[] };
  /** With the channels, the new item implies the conjunct on any data. So either may go, though not both. */
  readonly isEquivalent: boolean;
}

const named = (name: string, constraint: string): string => `constraint :: ${JSON.stringify(name)} ${constraint};`;

const itemsOf = ({ name, what, declaration, channel }: View): string =>
  `\n${comment(`a second view: ${what}`)}\n${declaration}\n${named(`channel of ${name}`, channel)}`;

export function combinedChanges(
  views: readonly View[],
  restated: readonly Restated[],
  edits: readonly Edit[],
): Changes {
  const texts = restated.flatMap(({ text }) => text ?? []);
  const includes = new Set([...views, ...texts].flatMap(({ includes }) => includes));
  return {
    edits,
    appendix: [...includes, ...views.map(itemsOf), ...texts.map(({ name, constraint }) => named(name, constraint))],
  };
}

type FunctionView = View & { readonly function: Functional };
type Piece = { constraint?: string; includes?: string[]; isEquivalent: boolean; on: string };

const functionViews = (views: readonly View[]): FunctionView[] =>
  views.filter((view): view is FunctionView => !!view.function);

function conjunctOf(loaded: Loaded, item: number, expression: Expression): Conjunct {
  const all = conjunctsOf(expressionOf(loaded, item));
  const name = nameOf(loaded.model, all.length > 1 ? { item, conjunct: all.indexOf(expression) } : { item });
  return { item, name, expression };
}

export function restated(loaded: Loaded, views: readonly View[]): Restated[] {
  let withViews: Loaded | undefined;
  /** Sums by value are written as a global, since as sums they would prune no more on the view. */
  const globalOn = (restater: Restater, from: Posted): Omit<Piece, "on"> | undefined => {
    for (const tally of talliesIn(loaded).flatMap((one) => (one.from === from && restater.tally(one)) || [])) {
      withViews ??= loadChanged(loaded, combinedChanges(views, [], []));
      const global = globalFor(withViews, tally);
      if (global)
        return {
          constraint: impliedText(withViews, global),
          includes: includesOf(global),
          isEquivalent: isEquivalent(withViews, global),
        };
    }
    return undefined;
  };
  const pieceOf = (from: Posted): Piece | undefined => {
    for (const view of functionViews(views)) {
      const [on, restater] = [view.name, new Restater(loaded, view)];
      if (view.function.counts.some((count) => count.from === from && !count.saysMore))
        return { isEquivalent: true, on };
      const constraint = restater.formula(from);
      const piece = constraint ? { constraint, isEquivalent: true } : globalOn(restater, from);
      if (piece) return { ...piece, on };
    }
    return undefined;
  };
  const { posted, whole } = postedIn(loaded);
  return [...groupBy(posted, ({ conjunct }) => conjunct)].flatMap(([expression, own]) => {
    if (!expression) return [];
    const [conjunct, found] = [conjunctOf(loaded, own[0].item, expression), own.map(pieceOf)];
    const stated = found.filter((piece): piece is Piece => !!piece?.constraint);
    const saysAll = whole.has(expression) && found.every((piece) => piece?.isEquivalent);
    const text = stated.length > 0 && {
      name: `${conjunct.name} on ${stated[0].on}`,
      constraint: stated.map(({ constraint }) => (stated.length > 1 ? `(${constraint})` : constraint)).join(" /\\\n  "),
      includes: stated.flatMap(({ includes = [] }) => includes),
    };
    return text || saysAll ? { conjunct, isEquivalent: saysAll, ...(text && { text }) } : [];
  });
}

/** The objective and the definitions of variables are terms, so their sums become lookups where they stand. */
export function lookupsInTerms(loaded: Loaded, views: readonly View[]): Edit[] {
  const { declarations, solve } = loaded.program;
  const terms = [solve?.objective, ...[...declarations.values()].map(({ declaration }) => declaration.value)];
  return terms.flatMap((term) => {
    if (!term || whyFrozen(loaded, term.span)) return [];
    const found = functionViews(views).map((view) => new Restater(loaded, view).lookups(term, []));
    return found.find((edits) => edits.length > 0) ?? [];
  });
}
