/**
 * One model of a pair, facing the other: its own cells and instances under their own numbers, and after them the other's
 * private cells and all that the other asks for beyond what cancels. That is its instances, the links, and its declarations.
 */

import { arrayOf } from "../../model/atom.js";
import * as build from "../../model/build.js";
import type { Args, Expr } from "../../model/expr.js";
import { cellsOf, merged } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Cell, Instance, Model, Variable } from "../../model/model.js";
import { addItem, extensible, plainInstance } from "../findings/extended.js";
import type { About, Aliases } from "./cancel.js";
import { uncancelled } from "./cancel.js";
import type { Pair, Side } from "./pair.js";
import { otherThan } from "./pair.js";

export interface Facing {
  /** No cell of it is local, and none has bounds that rest on some items only. */
  readonly model: Model;
  /** The cells below this number are those of the model that faces. */
  readonly firstPrivate: number;
  /** They hold of each of its solutions. */
  readonly given: readonly number[];
  /** A solution is one of the other model too if some values of the private cells satisfy these. */
  readonly wanted: readonly number[];
  /** The instance that says the two objectives are equal, if both are understood. */
  readonly objective?: number;
  /** For each cell of the other model, its number here. */
  readonly cellOf: readonly number[];
  /** For each item, what it stands for. */
  readonly origins: readonly Origin[];
}

export interface Origin {
  readonly kind: "given" | "item" | "link" | "declaration" | "objective";
  /** As the user knows it. For a declaration, the name that is declared. */
  readonly name: string;
}

/** With other terms for its cells, also in the arguments that the lemmas read. */
export function translator(
  termOf: (cell: number) => Expr | undefined,
): <T extends Omit<Instance, "item">>(one: T) => T {
  const moved = (expr: Expr): Expr => build.substitute(expr, termOf);
  const lists = memoized((all: readonly Args[]) => all.map((list) => list.map(moved)));
  return (one) => {
    const expr = moved(one.expr);
    return {
      ...one,
      expr: expr.op === "cell" ? build.member(expr, sets.single(1)) : expr,
      arrays: one.arrays && lists(one.arrays),
      call: one.call && lists(one.call),
    };
  };
}

/** The bounds that a model infers hold of all its solutions, but say nothing of the other model's. */
function cellsOfBoth(
  own: Model,
  other: Model,
  prefix: string,
  known: (cell: number) => number | undefined,
): {
  variables: Variable[];
  cells: Cell[];
  cellOf: number[];
} {
  const variables = own.variables.map((one): Variable => (one.local ? { ...one, local: false } : one));
  const cells = own.cells.map((one): Cell => (Array.isArray(one.boundedBy) ? { ...one, boundedBy: undefined } : one));
  const [taken, cellOf] = [new Set(variables.map(({ name }) => name)), other.cells.map((_, cell) => known(cell) ?? -1)];
  for (const variable of other.variables) {
    const rest = variable.cells.filter((cell) => cellOf[cell] < 0);
    if (rest.length === 0) continue;
    for (const cell of rest) {
      const original = other.cells[cell];
      cellOf[cell] =
        cells.push({ ...original, variable: variables.length, boundedBy: original.declared && "open" }) - 1;
    }
    let { name } = variable;
    while (taken.has(name)) name = prefix + name;
    taken.add(name);
    const elements = variable.elements && rest.map((cell) => other.cells[cell].element as number);
    variables.push({ ...variable, name, local: false, elements, cells: rest.map((cell) => cellOf[cell]) });
  }
  return { variables, cells, cellOf };
}

/** The values that a cell may take in a query. */
export const rangeOf = ({ domain, boundedBy }: Cell): sets.IntSet => (boundedBy ? sets.ALL : domain);

function faced(pair: Pair, from: Side, about: About, aliases: Aliases): Facing {
  const to = otherThan(from);
  const [own, other] = [pair.models[from], pair.models[to]];
  const known = (cell: number): number | undefined => pair.shared[to].get(cell) ?? aliases.get(cell);
  const { variables, cells, cellOf } = cellsOfBoth(own, other, `${to}_`, known);
  const declared = (cell: number): sets.IntSet => other.cells[cell].declared ?? other.cells[cell].domain;
  /** Where the other model has a Boolean and this one an integer, a connective must still get 0 or 1. */
  const termOf = (cell: number): Expr => {
    const isWider =
      sets.isSubset(declared(cell), sets.BOOLEAN) && !sets.isSubset(rangeOf(cells[cellOf[cell]]), sets.BOOLEAN);
    return isWider ? build.member(build.cell(cellOf[cell]), sets.single(1)) : build.cell(cellOf[cell]);
  };
  const linked = (cell: number): Expr => {
    const isNew = cell >= pair.models.old.cells.length;
    const place = isNew ? cell - pair.models.old.cells.length : cell;
    return isNew === (from === "new") ? build.cell(place) : termOf(place);
  };

  const made = extensible(own);
  const origins = own.items.map(({ name }): Origin => ({ kind: "given", name }));
  const add = (kind: Origin["kind"], name: string, added: readonly Omit<Instance, "item">[]): number[] => {
    origins.push({ kind, name });
    return addItem(made, `${kind} ${origins.length}`, added);
  };
  const within = (cell: number, values: sets.IntSet): Omit<Instance, "item"> =>
    plainInstance(build.member(build.cell(cell), values));
  const halfOpen = own.cells.flatMap(({ boundedBy, declared: values = sets.ALL }, cell) =>
    boundedBy === "open" && !sets.equal(values, sets.ALL) ? within(cell, values) : [],
  );
  const given = [...own.instances.keys(), ...add("given", "the declarations", halfOpen)];

  const [translated, changed] = [
    translator(termOf),
    uncancelled(pair, to, about, aliases).map((id) => other.instances[id]),
  ];
  const asked = [
    ...[...groupBy(changed, ({ item }) => item)].flatMap(([item, some]) =>
      add("item", other.items[item].name, some.map(translated)),
    ),
    ...pair.links.flatMap(({ name, instances }) => add("link", name, instances.map(translator(linked)))),
  ];
  const [ours, theirs] = [own.goal.objective, other.goal.objective && build.substitute(other.goal.objective, termOf)];
  // To maximize a term is to minimize its negation. Merging lets the terms that both have cancel.
  const both = ours && theirs && merged({ op: "max", args: [ours, theirs] }).args;
  const gap = both && build.linear([1, own.goal.kind === other.goal.kind ? -1 : 1], both);
  const [objective] = gap ? add("objective", "the objective", [plainInstance(build.member(gap, sets.single(0)))]) : [];

  const used = new Set(made.instances.slice(given.length).flatMap(({ expr }) => cellsOf(expr)));
  const confined = [...other.cells.keys()].filter((cell) =>
    cellOf[cell] < own.cells.length
      ? !sets.isSubset(rangeOf(cells[cellOf[cell]]), declared(cell))
      : used.has(cellOf[cell]) && !sets.equal(declared(cell), sets.ALL),
  );
  const declarations = [...groupBy(confined, (cell) => arrayOf(other, cell))].flatMap(([name, some]) =>
    add(
      "declaration",
      name,
      some.map((cell) => within(cellOf[cell], declared(cell))),
    ),
  );
  const model = { variables, cells, items: made.items, instances: made.instances, arrays: own.arrays, goal: own.goal };
  return {
    model,
    firstPrivate: own.cells.length,
    given,
    wanted: [...declarations, ...asked],
    objective,
    cellOf,
    origins,
  };
}

const plainFacings = memoized((_: Pair): Partial<Record<Side, Facing>> => ({}));

/** An alias makes a private cell of the other model one with a cell of this one. */
export function facing(pair: Pair, from: Side, about: About = "solutions", aliases: Aliases = new Map()): Facing {
  const known = about === "solutions" && aliases.size === 0 ? plainFacings(pair) : {};
  known[from] ??= faced(pair, from, about, aliases);
  return known[from];
}
