/** The combined model: the original, its views and channels, and its constraints restated. The prover then reduces it. */

import type { Expression } from "../../minizinc/ast.js";

import type { Changes } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { comment } from "../../minizinc/edit/edits.js";
import { whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Functional, Statement } from "./functions.js";
import { quantified } from "./loops.js";
import type { Ranges } from "./ranges.js";
import { isMatrix } from "./relation.js";
import { Restater } from "./restate.js";

import type { View } from "./view.js";

/** One operand of the outermost `/\` of an item. */
export interface Conjunct {
  readonly item: number;
  readonly name: string;
  readonly expression: Expression;
  readonly statements: readonly Statement[];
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

/** At most one 1 in each column, where each row has one: the rows' choices differ. */
function columns(
  ranges: Ranges,
  view: FunctionView,
  statement: Statement,
  functions: readonly Functional[],
): Piece | undefined {
  const {
    of,
    name,
    dummy,
    function: { axis },
  } = view;
  const crossing = functions
    .flatMap(({ counts }) => counts)
    .find((count) => count.statement === statement && count.relation.array === of.array);
  if (!crossing?.atMostOne || crossing.axis === axis || dummy || !isMatrix(of)) return undefined;
  const loops = ranges.loopsOver(of.places);
  const [names, outer] = [
    loops.map((loop) => loop.name),
    loops.filter((_, place) => place !== axis && place !== crossing.axis),
  ];
  const line = outer.length === 0 ? name : `${name}[${names.with(crossing.axis, "..").toSpliced(axis, 1)}]`;
  return {
    constraint: quantified("forall", outer, `alldifferent(${line})`),
    includes: ['include "alldifferent.mzn";'],
    isEquivalent: !crossing.atLeastOne || ranges.isSameSize(of.places[axis], of.places[crossing.axis]),
    on: name,
  };
}

const functionViews = (views: readonly View[]): FunctionView[] =>
  views.filter((view): view is FunctionView => !!view.function);

export function restated(
  ranges: Ranges,
  views: readonly View[],
  conjuncts: readonly Conjunct[],
  functions: readonly Functional[],
): Restated[] {
  const pieceOf = (statement: Statement): Piece | undefined => {
    for (const view of functionViews(views)) {
      if (view.function.counts.some((count) => count.statement === statement))
        return { isEquivalent: true, on: view.name };
      const crossing = columns(ranges, view, statement, functions);
      const constraint = crossing ? undefined : new Restater(ranges, view).statement(statement);
      if (crossing || constraint) return crossing ?? { constraint, isEquivalent: true, on: view.name };
    }
    return undefined;
  };
  return conjuncts.flatMap((conjunct) => {
    const found = conjunct.statements.map(pieceOf);
    const stated = found.filter((piece): piece is Piece => !!piece?.constraint);
    const isEquivalent = found.every((piece) => piece?.isEquivalent);
    const text = stated.length > 0 && {
      name: `${conjunct.name} on ${stated[0].on}`,
      constraint: stated.map(({ constraint }) => (stated.length > 1 ? `(${constraint})` : constraint)).join(" /\\\n  "),
      includes: stated.flatMap(({ includes = [] }) => includes),
    };
    return text || isEquivalent ? { conjunct, isEquivalent, ...(text && { text }) } : [];
  });
}

/** The objective and the definitions of variables are terms, so their sums become lookups where they stand. */
export function lookupsInTerms(loaded: Loaded, ranges: Ranges, views: readonly View[]): Edit[] {
  const { declarations, solve } = loaded.program;
  const terms = [solve?.objective, ...[...declarations.values()].map(({ declaration }) => declaration.value)];
  return terms.flatMap((term) => {
    if (!term || whyFrozen(loaded, term.span)) return [];
    const found = functionViews(views).map((view) => new Restater(ranges, view).lookups(term, []));
    return found.find((edits) => edits.length > 0) ?? [];
  });
}
