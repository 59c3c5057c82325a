/**
 * Makes a pair of two sources. A name that both declare is one variable: its cells are shared where they correspond one
 * to one, and linked where they do not, as for an alias, a constant, or an enum whose members have changed places.
 */

import type { Declaration } from "../../minizinc/ast.js";
import { membersOf } from "../../minizinc/ground/arrays.js";
import { memberOf, upperBound } from "../../minizinc/ground/sets.js";
import type { ArrayValue, Value } from "../../minizinc/ground/value.js";
import * as values from "../../minizinc/ground/value.js";
import * as build from "../../model/build.js";
import { InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { isFormula, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { plainInstance } from "../findings/extended.js";
import type { Sources } from "./links.js";
import { groundLink, namesApart, parsedLink, relabelled, valueOn } from "./links.js";
import type { Link, Pair, Side, Unread } from "./pair.js";
import { otherThan, SIDES } from "./pair.js";
import { keyOf, keyOfItem } from "./unread.js";

/** A term of the old model and one of the new that are equal. */
type Match = readonly [Expr, Expr];

/** The places, row by row, of the elements that have the same indices in both arrays. */
export function commonPlaces(a: ArrayValue, b: ArrayValue): [number, number][] {
  return a.dims.reduce<[number, number][]>(
    (places, dim, d) => {
      const [left, right] = [dim.members, b.dims[d].members];
      const indices = relabelled(dim.type, b.dims[d].type) ?? membersOf(dim).map((i) => [0, 0].fill(values.asInt(i)));
      const common = indices.filter(([i, j]) => sets.has(left, i) && sets.has(right, j));
      return places.flatMap(([p, q]) =>
        common.map(([i, j]): [number, number] => [
          p * sets.size(left) + i - left[0],
          q * sets.size(right) + j - right[0],
        ]),
      );
    },
    [[0, 0]],
  );
}

/** Nothing, if the two have different shapes. */
function matches(a: Value, b: Value): Match[] | undefined {
  const each = (parts: (Match[] | undefined)[]): Match[] | undefined =>
    parts.includes(undefined) ? undefined : (parts as Match[][]).flat();
  if (values.is(a, "array") && values.is(b, "array") && a.dims.length === b.dims.length) {
    const places = commonPlaces(a, b);
    const isDisjoint = places.length === 0 && a.elements.length > 0 && b.elements.length > 0;
    return isDisjoint ? undefined : each(places.map(([p, q]) => matches(a.elements[p], b.elements[q])));
  }
  if (values.is(a, "struct") && values.is(b, "struct") && a.names.join() === b.names.join())
    return each(a.fields.map((field, i) => matches(field, b.fields[i])));
  const labels = relabelled(values.enumOf(a), values.enumOf(b));
  if (values.isSet(a) && values.isSet(b)) {
    const elements =
      labels ?? sets.values(sets.union(upperBound(a), upperBound(b))).map((element) => [element, element]);
    return elements.map(([i, j]) => [memberOf(a, i), memberOf(b, j)]);
  }
  if (![a, b].map(values.contentOf).every(values.isIntegral)) return undefined;
  const [[x, y], [p, q]] = [[a, b].map((value) => values.asExpr(values.contentOf(value))), [a, b].map(values.occursOf)];
  const takes = (occurs: Expr, term: Expr, value: number): Expr =>
    value === 0 ? build.FALSE : build.and([occurs, build.member(term, sets.single(value))]);
  if (labels) return labels.map(([i, j]) => [takes(p, x, i), takes(q, y, j)]);
  // An optional variable is one cell, in which one value stands for absence.
  if (p.op === "in" && q.op === "in" && sets.equal(p.set, q.set)) return [[p.args[0], q.args[0]]];
  return [
    [p, q],
    [build.ite(p, x, build.FALSE), build.ite(q, y, build.FALSE)],
  ];
}

class Joiner {
  readonly shared = { old: new Map<number, number>(), new: new Map<number, number>() };
  readonly links: Link[] = [];

  constructor(private readonly sources: Sources) {}

  /** Whether the two are now one cell. */
  private merge([a, b]: Match): boolean {
    const count = this.sources.old.model.cells.length;
    if (a.op !== "cell" || b.op !== "cell" || a.cell >= count || b.cell < count) return false;
    const own = b.cell - count;
    if (!this.shared.old.has(a.cell) && !this.shared.new.has(own)) {
      this.shared.old.set(a.cell, own);
      this.shared.new.set(own, a.cell);
    }
    return this.shared.old.get(a.cell) === own;
  }

  /** Where a link only equates two cells, as `x = y` does for a renamed variable, they are shared. */
  add(link: Link): void {
    const isMerged = (part: Expr): boolean => {
      const [sum] = part.args;
      const isZero = part.op === "in" && sets.equal(part.set, sets.single(0));
      const isEquation = isZero && sum.op === "linear" && sum.constant === 0 && `${sum.coefficients}` === "1,-1";
      const [a, b] = isEquation ? sum.args : part.op === "iff" ? part.args : [];
      return !!a && (this.merge([a, b]) || this.merge([b, a]));
    };
    const instances = link.instances.flatMap((one) => {
      const rest = partsOf(one.expr).filter((part) => !isMerged(part));
      return rest.length > 0 ? { ...one, expr: build.and(rest) } : [];
    });
    if (instances.length > 0) this.links.push({ ...link, instances });
  }

  identify({ name, span }: Declaration, [a, b]: readonly Value[]): void {
    const found = matches(a, b);
    if (!found) {
      const relate = `relate the two with --link, which calls them old_${name} and new_${name}`;
      throw new InputError(`'${name}' has another shape, or other indices, in each model: ${relate}`, span);
    }
    const equations = found.flatMap(([x, y]) => {
      if (this.merge([x, y])) return [];
      const expr = isFormula(x) && isFormula(y) ? build.iff(x, y) : build.eq(x, y);
      return expr.op === "const" && expr.value ? [] : expr;
    });
    const instances = equations.map((expr) => plainInstance(expr, span));
    if (instances.length > 0) this.links.push({ name: `declaration of ${name}`, span, instances });
  }
}

export const isOutputOnly = ({ annotations }: Declaration): boolean =>
  annotations.some((node) => node.kind === "identifier" && node.name === "output_only");

/** `common` are the names that both declare as variables. Throws `InputError`. */
export function joined(sources: Sources, texts: readonly string[]): Pair & { readonly common: readonly string[] } {
  const written = texts.map(parsedLink);
  const [apart, joiner, common] = [namesApart(sources, written), new Joiner(sources), [] as string[]];
  const keyed = (side: Side): { name: string; reason: string; key?: string }[] => {
    const { model, program } = sources[side];
    const key = (item: number): string | undefined =>
      item < model.items.length
        ? keyOfItem(sources[side], item, apart)
        : keyOf(sources[side], program.items.find(({ span }) => span === all[item].span) as Declaration, apart);
    const all = [...model.items, ...(model.opaque ?? [])];
    return all.flatMap(({ name, unsupported }, item) =>
      unsupported ? { name, reason: unsupported.reason, key: key(item) } : [],
    );
  };
  const unread = { old: keyed("old"), new: keyed("new") };
  // An alias comes after the variables that it stands for, so that those are the ones to be shared.
  const entries = [...sources.new.program.declarations].sort(([, a], [, b]) => +!!a.value - +!!b.value);
  for (const [name, { declaration }] of entries) {
    const earlier = sources.old.program.declarations.get(name)?.declaration;
    if (!earlier || apart.has(name) || isOutputOnly(declaration) || isOutputOnly(earlier)) continue;
    let both: Value[] | undefined;
    const isVariable = SIDES.some((side) => sources[side].model.arrays.has(name));
    try {
      both = SIDES.map((side) => sources[side].scope.value({ kind: "identifier", name, span: declaration.span }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [a, b] = [keyOf(sources.old, earlier, apart), keyOf(sources.new, declaration, apart)];
      const entry = { name: `declaration of ${name}`, reason: error.detail.replace(/^this is not understood: /, "") };
      if (!a || a !== b) for (const side of SIDES) unread[side].push(entry);
    }
    if (isVariable || !both) common.push(name);
    if (isVariable && both) joiner.identify(declaration, [both[0], valueOn(sources, "new", name, declaration.span)]);
  }
  const settled = (side: Side): Unread[] => {
    const others = new Set(unread[otherThan(side)].map(({ key }) => key));
    return unread[side].map(({ key, ...entry }) => ({ ...entry, cancels: key !== undefined && others.has(key) }));
  };
  const [oldGoal, newGoal] = SIDES.map((side) => {
    const { program, model } = sources[side];
    const isUnread = model.goal.unsupported !== undefined && program.solve;
    return isUnread ? keyOf(sources[side], { ...isUnread, annotations: [] }, apart) : undefined;
  });
  for (const [i, link] of written.entries())
    joiner.add(groundLink(sources, link, written.length > 1 ? `link ${i + 1}` : "link", apart));
  return {
    models: { old: sources.old.model, new: sources.new.model },
    shared: joiner.shared,
    links: joiner.links,
    unread: { old: settled("old"), new: settled("new") },
    objectivesCancel: oldGoal !== undefined && oldGoal === newGoal,
    common,
  };
}
