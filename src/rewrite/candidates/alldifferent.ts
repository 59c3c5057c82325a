/** Candidates: `alldifferent` for disequations between every two of some terms, such as `q[i] + i != q[j] + j`. */

import type { Expression } from "../../minizinc/ast.js";
import type { Posted } from "../../minizinc/edit/posted.js";
import { arraysOf, countOf, definedIf, isLoop, namesOf, postedIn } from "../../minizinc/edit/posted.js";
import { isFixed } from "../../minizinc/edit/syntax.js";
import type { Term } from "../../minizinc/edit/text.js";
import { comparisonIn, mentions, negated, spelled, sumOf, termsOf } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import { groupBy } from "../../model/group.js";
import { cliqueOf } from "../clique.js";
import type { Implied } from "../implied.js";
import { impliedChange, mayHelp } from "../implied.js";
import type { Candidate, Original } from "../tune/change.js";

/** Over fewer variables, a global sees little that its parts do not. */
export const LEAST_CLIQUE = 4;
export const ANNOTATIONS: readonly string[] = [" :: domain_propagation", ""];

/** The sums that the body says are not 0. `abs(a) != abs(b)` gives two. */
function nonZeroIn(body: Expression): (readonly Term[])[] {
  const { terms = [], relation = undefined } = comparisonIn(body) ?? {};
  const [a, b] = terms.flatMap(({ node }) =>
    node?.kind === "call" && node.name === "abs" ? [termsOf(node.args[0])] : [],
  );
  if (relation !== "!=") return [];
  return terms.length === 2 && b && terms[0].weight !== terms[1].weight
    ? [
        [...a, ...b],
        [...a, ...negated(b)],
      ]
    : [terms];
}

function cliquesIn(loaded: Loaded, from: Posted, annotation: string): Implied[] {
  const { program } = loaded;
  const sums = nonZeroIn(from.body);
  const found = sums.flatMap((terms): Implied[] => {
    const [a, b, ...more] = terms.flatMap(({ node }) => (node && !isFixed(program, node) ? node : []));
    const own = namesOf(from.steps).filter((name) => b && mentions(a, [name]) && !mentions(b, [name]));
    const isFirst = ({ node }: Term): boolean => !!node && mentions(node, own);
    const sign = terms.find(({ node }) => node === a)?.weight === 1;
    const inOrder = (part: readonly Term[]): Term[] =>
      part.toSorted((x, y) => +!(x.node === a || x.node === b) - +!(y.node === a || y.node === b));
    const [first, second] = [terms.filter(isFirst), negated(terms.filter((term) => !isFirst(term)))].map((part) =>
      sumOf(inOrder(sign ? part : negated(part))),
    );
    const clique = more.length === 0 && cliqueOf(loaded, from.steps, [first], [second]);
    const defined = clique && definedIf(program, clique.groups, clique.members, [first]);
    if (!clique || !defined) return [];
    const { groups, members, tests, apartBy } = clique;
    const constraint = `alldifferent(${arraysOf(program, members, [spelled(first)])})${annotation}`;
    const helps = `${countOf(members)} >= ${LEAST_CLIQUE}`;
    // With an order between the two, no pair is posted that the global leaves out.
    return [
      {
        from: [from],
        steps: groups,
        tests: [...defined, ...tests],
        constraint,
        globals: ["alldifferent"],
        helps,
        isEquivalent: !!apartBy && groups.every(isLoop),
      },
    ];
  });
  return found.length === sums.length ? found : found.map((one) => ({ ...one, isEquivalent: false }));
}

export function alldifferent(original: Original): Candidate[] {
  const { loaded } = original;
  const what = (from: string): string => `alldifferent for the disequations of ${from}, since it sees them together`;
  return [...groupBy(postedIn(loaded).posted, ({ item }) => item).values()].flatMap((posted) =>
    ANNOTATIONS.flatMap((annotation) => {
      const parts = posted.flatMap((one) => cliquesIn(loaded, one, annotation));
      if (!parts.some((part) => mayHelp(loaded, part))) return [];
      const change = impliedChange(original, parts, what, "every two of its terms are posted to differ");
      // Beside the disequations, it prunes more only at domain strength.
      return annotation || change.items.length > 0 ? [[change]] : [];
    }),
  );
}
