/** Reads from symmetry breaking what it compares, and guesses the order of assignments that it has in mind. */

import { arrayOf } from "../../model/atom.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, label, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import type { Key } from "../../proof/symmetry/format.js";
import { nodesOf, precedenceOf, termOf } from "../../proof/symmetry/leaders.js";
import { declaredDomain } from "../../proof/symmetry/moves.js";
import { NormalForms } from "../../proof/symmetry/normal.js";

export interface Term {
  readonly key: Key;
  readonly cells: readonly number[];
}

/** `low` is lexicographically at most `high`. */
export interface Comparison {
  readonly low: readonly Term[];
  readonly high: readonly Term[];
  /** `low` is at its least, or `high` at its greatest. */
  readonly isExtreme?: boolean;
}

/** What one instance says. */
export interface Stated {
  readonly comparisons: readonly Comparison[];
  /** Each pair of values of which the first is to come first among `terms`. */
  readonly precedence?: { readonly pairs: readonly number[][]; readonly terms: readonly Term[] };
  /** Its cells, in order of appearance. */
  readonly cells: readonly number[];
  /** It is nothing but an order of variables or of values. */
  readonly isOrder: boolean;
}

const placesIn = memoized((root: Expr) => new Map(nodesOf(root).map((node, place) => [node, place])));

/** `x <= 3` is a cap and `x > 0` is none. `x <= 3 \/ y > 3` follows from `x <= y`. */
function boundOf(model: Model, node: Expr): { term: Expr; isCap: boolean; isExtreme: boolean } | undefined {
  const term = node.op === "cell" ? node : node.args[0];
  if (term?.op !== "cell" || !["cell", "not", "in"].includes(node.op)) return undefined;
  const domain = declaredDomain(model, term.cell);
  const allowed = sets.intersect(domain, node.op === "in" ? node.set : sets.single(Number(node.op === "cell")));
  const [isCap, isFloor] = [sets.min, sets.max].map((end) => end(allowed) === end(domain));
  return isCap === isFloor ? undefined : { term, isCap, isExtreme: sets.isSingle(allowed) };
}

export function statedBy(model: Model, instance: number): Stated {
  const { expr } = model.instances[instance];
  const cells = cellsOf(expr).filter((cell) => !isLocal(model, cell));
  const term = (operands: readonly Expr[], weights: readonly number[] = [1]): Term => ({
    key: operands.map((node, k) =>
      node.op === "cell" ? [weights[k], node.cell] : [weights[k], instance, placesIn(expr).get(node) as number],
    ),
    cells: operands.flatMap(cellsOf),
  });
  const precedence = precedenceOf(model, model.instances[instance]);
  if (precedence) {
    const terms = precedence.terms.flatMap((node) => (node.op === "cell" ? term([node]) : []));
    return { comparisons: [], precedence: { pairs: precedence.pairs, terms }, cells, isOrder: true };
  }
  if (localsOf(model, instance).length > 0) return { comparisons: [], cells, isOrder: false };
  const terms = (args: readonly Expr[]): Term[] => args.map((arg) => term([arg]));
  const read = (node: Expr): Comparison[] => {
    const { args } = node;
    if (node.op === "global" && node.global.name === "lex")
      return [{ low: terms(args.slice(0, args.length / 2)), high: terms(args.slice(args.length / 2)) }];
    if (node.op === "global" && node.global.name === "increasing")
      return args.slice(1).map((next, k) => ({ low: terms([args[k]]), high: terms([next]) }));
    if (node.op === "or" && args.length === 2) {
      const bounds = args.map((arg) => boundOf(model, arg));
      const [low, high] = [true, false].map((isCap) => bounds.find((bound) => bound?.isCap === isCap));
      if (low && high)
        return [{ low: terms([low.term]), high: terms([high.term]), isExtreme: low.isExtreme && high.isExtreme }];
    }
    if (node.op === "or" || node.op === "and") return args.flatMap(read);
    const [sum] = args;
    if (node.op !== "in" || sum.op !== "linear" || node.set.length !== 2) return [];
    const [own, all] = ["cell", "min max"].map((ops) => sum.args.find(({ op }) => ops.split(" ").includes(op)));
    if (own && all && sum.args.length === 2 && all.args.some((arg) => label(arg) === label(own))) {
      const others = all.args.filter((arg) => label(arg) !== label(own));
      return others
        .map((other) => (all.op === "min" ? [own, other] : [other, own]))
        .map(([low, high]) => ({ low: terms([low]), high: terms([high]) }));
    }
    const [positive, negative] = [1, -1].map((sign) => {
      const side = [...sum.args.keys()].filter((k) => sign * sum.coefficients[k] > 0);
      return term(
        side.map((k) => sum.args[k]),
        side.map((k) => Math.abs(sum.coefficients[k])),
      );
    });
    const [low, high] = node.set[0] === -Infinity ? [positive, negative] : [negative, positive];
    const [end, other] = node.set.filter(Number.isFinite);
    return low.key.length === high.key.length && other === undefined && Math.abs(end) <= 1
      ? [{ low: [low], high: [high] }]
      : [];
  };
  const isOrder = (node: Expr): boolean => {
    const found = read(node);
    const isAlike = ({ low, high }: Comparison): boolean => low[0].cells.length === high[0].cells.length;
    const isWhole = node.op !== "or" || (found[0]?.isExtreme && node.args.length === 2);
    return found.length > 0 && found.every(isAlike) && !!isWhole;
  };
  return { comparisons: read(expr), cells, isOrder: partsOf(expr).every(isOrder) };
}

interface Style {
  /** For the variables that nothing compares: 1 if less is to come first. */
  readonly sign: number;
  readonly by: "appearance" | "declaration";
  readonly isReversed?: true;
}

const STYLES: readonly Style[] = [
  { sign: 1, by: "appearance" },
  { sign: 1, by: "declaration" },
  { sign: -1, by: "appearance" },
  { sign: 1, by: "appearance", isReversed: true },
];

/** Each term before those that it is compared with, as far as that can be. */
function orderIn(model: Model, given: readonly Stated[], style: Style): Key[] {
  const stated = style.isReversed ? given.toReversed() : given;
  const forms = NormalForms.of(model);
  const groupOf = ({ key, cells }: Term): string => `${key.length > 1} ${arrayOf(model, cells[0])}`;
  const firstOf = (terms: readonly Term[]): Term | undefined => terms.find(({ cells }) => cells.length > 0);
  // An array is in ascending order if its earlier elements are mostly the lower.
  const votes = new Map<string, number>();
  const vote = (term: Term | undefined, sign: number): unknown =>
    term && votes.set(groupOf(term), (votes.get(groupOf(term)) ?? 0) + sign);
  for (const { comparisons, precedence } of stated) {
    for (const [low, high] of comparisons.map((sides) => [firstOf(sides.low), firstOf(sides.high)]))
      for (const side of low && high ? [low, high] : [])
        vote(side, Math.sign((high as Term).cells[0] - (low as Term).cells[0]));
    for (const [a, b] of precedence?.pairs ?? []) vote(precedence?.terms[0], Math.sign(b - a));
  }
  const signOf = (term: Term | undefined): number => Math.sign((term && votes.get(groupOf(term))) || style.sign);
  const nodes = new Map<Expr, { term: Term; waits: number; next: Expr[] }>();
  const chain = (terms: readonly Term[]): void => {
    const own = terms.flatMap((term) => {
      const form = term.cells.length > 0 ? forms.form(termOf(model, term.key) as Expr) : undefined;
      if (form && !nodes.has(form)) nodes.set(form, { term, waits: 0, next: [] });
      return form ?? [];
    });
    for (const [k, form] of own.slice(1).entries()) {
      if (form === own[k]) continue;
      nodes.get(own[k])?.next.push(form);
      (nodes.get(form) as { waits: number }).waits++;
    }
  };
  for (const { comparisons, precedence, cells } of stated) {
    for (const { low, high } of comparisons) {
      const [first, second] = signOf(firstOf(low)) > 0 ? [low, high] : [high, low];
      for (const terms of [first, second, ...first.map((term, k) => [term, second[k]])]) chain(terms);
    }
    chain(precedence?.terms ?? []);
    if (comparisons.length === 0) for (const cell of cells) chain([{ key: [[1, cell]], cells: [cell] }]);
  }
  const waiting = [...nodes.values()];
  if (style.by === "declaration") waiting.sort((a, b) => a.term.cells[0] - b.term.cells[0]);
  const order: Key[] = [];
  while (waiting.length > 0) {
    const ready = waiting.findIndex(({ waits }) => waits === 0);
    const [{ term, next }] = waiting.splice(Math.max(0, ready), 1);
    for (const form of next) (nodes.get(form) as { waits: number }).waits--;
    order.push(term.key.map(([weight, ...rest]) => [signOf(term) * weight, ...rest]) as Key);
  }
  return order;
}

/** Orders to try, the likeliest first. */
export const ordersFor = (model: Model, stated: readonly Stated[]): Key[][] =>
  STYLES.map((style) => orderIn(model, stated, style));

/** The order in which an assignment is the lower for satisfying more of the first instances. It suits those that fix values. */
export const orderByInstances = (model: Model, breakers: readonly number[]): Key[] =>
  breakers.flatMap((id): Key[] =>
    localsOf(model, id).length > 0 ? [] : [[[-1, id, nodesOf(model.instances[id].expr).length - 1]]],
  );
