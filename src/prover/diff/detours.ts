/** Lemmas on the way to the instances that Z3 is slow to conclude at once: a restated sum, a channel, and a global. */

import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, merged, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import { Groups } from "../../model/groups.js";
import * as sets from "../../model/intset.js";
import { localsOf } from "../../model/violations.js";
import type { Facing } from "../../proof/pair/facing.js";
import type { Budget } from "../budget.js";
import type { Oracle } from "../logic/oracle.js";

export interface Plan {
  /** In turn. Those of one list are concluded together. */
  readonly lemmas: readonly (readonly Expr[])[];
  /** The known instances that the lemmas and the conclusion are likely to need. */
  readonly focus: readonly number[];
  /** Instances of the conclusion that follow from a few premises of their own. */
  readonly parts?: readonly { readonly open: number[]; readonly premises: readonly number[] }[];
}

/** The values of a cell. */
const MOST_COUNTED = 500;

const sumIn = ({ op, args: [term] }: Expr): Expr | undefined =>
  op === "in" && term.op === "linear" ? term : undefined;

/**
 * `sum(w, j)(cost[w,j] * does[w,j])` and `sum(w)(cost[w,job[w]])` differ by a constant in each group of cells that the
 * channel joins, here each `w`. The lemmas say so. The other sum is a known instance's, or is in the same equation.
 */
export function bySummands(
  { model }: Facing,
  open: readonly number[],
  known: readonly number[],
  oracle: Oracle,
  budget: Budget,
): Plan | undefined {
  const exprOf = (id: number): Expr => model.instances[id].expr;
  const [groups, links] = [
    new Groups(model.cells.length),
    known.filter((id) => exprOf(id).op === "iff" && cellsOf(exprOf(id)).length === 2),
  ];
  for (const [a, b] of links.map((id) => cellsOf(exprOf(id)))) groups.join(a, b);
  const groupOf = (term: Expr): number => groups.leader(cellsOf(term)[0]);
  const isSplit = (sum: Expr): boolean =>
    sum.args.every((term) => cellsOf(term).every((cell) => groups.leader(cell) === groupOf(term))) &&
    new Set(sum.args.map(groupOf)).size > 1;
  const keyOf = (sum: Expr): string => `${sets.of(sum.args.map(groupOf))}`;
  if (links.length === 0 || !open.every((id) => sumIn(exprOf(id)) && isSplit(sumIn(exprOf(id)) as Expr)))
    return undefined;
  const others = groupBy(
    known.filter((id) => sumIn(exprOf(id))),
    (id) => keyOf(sumIn(exprOf(id)) as Expr),
  );
  const sample = oracle.solve(links, undefined, budget.search);
  if (!sample) return undefined;

  /** One for each group, unless some move within a group changes its share. */
  const lemmasFor = (gap: Expr): Expr[] | undefined => {
    if (gap.op !== "linear") return undefined;
    const shares = [...groupBy(gap.args.keys(), (i) => groupOf(gap.args[i])).values()].map((places) =>
      build.linear(
        places.map((i) => gap.coefficients[i]),
        places.map((i) => gap.args[i]),
      ),
    );
    const lemmas = shares.map((share) => build.member(share, sets.single(evaluate(share, sample.valuation))));
    return oracle.solve(links, build.not(lemmas[0]), budget.search) ? undefined : lemmas;
  };
  const [lemmas, focus]: [Expr[], number[]] = [[], [...links]];
  for (const id of open) {
    const sum = sumIn(exprOf(id)) as Expr;
    const against = (others.get(keyOf(sum)) ?? []).flatMap((other) => [1, -1].map((sign) => ({ other, sign })));
    let found = lemmasFor(sum);
    for (const { other, sign } of found ? [] : against) {
      found = lemmasFor(
        build.linear([1, -sign], merged({ op: "max", args: [sum, sumIn(exprOf(other)) as Expr] }).args),
      );
      if (found && focus.push(other)) break;
    }
    if (!found) return undefined;
    lemmas.push(...found);
  }
  return { lemmas: [lemmas], focus };
}

/**
 * A channel `x = v <-> F(v)` gives a private `x` a value if at most one `F(v)` holds, and at least one where each value has
 * its own. The latter often follows by counting, for all such variables together.
 */
export function byTotality(
  { model, firstPrivate }: Facing,
  open: readonly number[],
  known: readonly number[],
): Plan | undefined {
  const atoms = open.flatMap((id) => {
    const { op, args } = model.instances[id].expr;
    const isAtom = ({ op: kind, args: [term], ...rest }: Expr): boolean =>
      kind === "in" && term.op === "cell" && term.cell >= firstPrivate && "set" in rest && sets.isSingle(rest.set);
    const place = op === "iff" ? args.findIndex(isAtom) : -1;
    return place < 0 ? [] : { id, cell: cellsOf(args[place])[0], holds: args[1 - place] };
  });
  const counts = [...groupBy(atoms, ({ cell }) => cell)]
    .filter(([, own]) => own.length > 1)
    .map(([cell, own]) => ({ cell, own, count: build.sum(own.map(({ holds }) => holds)) }));
  if (counts.length === 0) return undefined;
  const total = counts.filter(({ cell, own }) => own.length >= sets.size(model.cells[cell].domain));
  const atMost = counts.map(({ count }) => build.le(count, build.TRUE));
  const atLeast = total.map(({ count }) => build.le(build.TRUE, count));
  const together = build.le(build.constant(total.length), build.sum(total.map(({ count }) => count)));
  const focus = known.filter((id) => cellsOf(model.instances[id].expr).some((cell) => cell >= firstPrivate));
  const definitions = groupBy(focus, (id) => cellsOf(model.instances[id].expr)[0]);
  // The lemmas are numbered after the model's instances.
  const first = model.instances.length;
  const firstAtLeast = first + atMost.length + 1;
  const links = counts.map((one, i) => ({
    open: one.own.map(({ id }) => id),
    premises: [
      ...(definitions.get(one.cell) ?? []),
      first + i,
      ...(total.includes(one) ? [firstAtLeast + total.indexOf(one)] : []),
    ],
  }));
  if (total.length === 0) return { lemmas: [atMost], focus, parts: links };
  const premises = [...atMost, together].map((_, i) => first + i);
  const eachAtLeast = atLeast.map((_, i) => ({ open: [firstAtLeast + i], premises }));
  return { lemmas: [atMost, [together], atLeast], focus, parts: [...eachAtLeast, ...links] };
}

/** An `alldifferent` of cells says of each value that it is taken at most once, and a conjunction says each conjunct. */
export function byParts({ model }: Facing, open: readonly number[]): Plan | undefined {
  const counts = (terms: readonly Expr[]): Expr[] =>
    sets
      .values(
        terms
          .flatMap(cellsOf)
          .map((cell) => model.cells[cell].domain)
          .reduce(sets.union),
      )
      .map((value) => build.le(build.sum(terms.map((term) => build.member(term, sets.single(value)))), build.TRUE));
  const isNarrow = (term: Expr): boolean =>
    term.op === "cell" && sets.size(model.cells[term.cell].domain) <= MOST_COUNTED;
  const lemmas = open.flatMap((id) => {
    const { expr, global } = model.instances[id];
    if (expr.op === "global" && expr.global.name === "alldifferent" && expr.args.every(isNarrow))
      return counts(expr.args);
    return expr.op === "and" && (global || localsOf(model, id).length === 0) ? partsOf(expr) : [];
  });
  return lemmas.length > 0 ? { lemmas: [lemmas], focus: [] } : undefined;
}
