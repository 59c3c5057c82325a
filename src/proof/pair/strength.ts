/**
 * One model propagates at least as much as the other (the paper's ≫) if all that the other propagates is redundant beside
 * it and the links. So that is one item, and its verdict is checked like any other.
 *
 * The two are compared on the variables that are shared or linked. Instances of the other model that hang together by any
 * further cells are one target, in which those cells are local. It prunes at least what they do, and by Lemma 7 no more
 * if they form a tree. Otherwise it has no floor, so that it can be redundant and have no witness.
 */

import * as build from "../../model/build.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import { Groups } from "../../model/groups.js";
import type { Cell, Instance, Model, Variable } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { findSubject } from "../../model/names.js";
import { reject } from "../checker/rejection.js";
import { addItem, extensible, plainInstance } from "../findings/extended.js";
import type { Aliases } from "./cancel.js";
import { facing, translator } from "./facing.js";
import type { Pair, Side } from "./pair.js";
import { otherThan } from "./pair.js";

/** Whether no cycle runs through the instances and those of their cells that `count`. Propagation is then exact. */
export function isTree(instances: readonly Instance[], counts: (cell: number) => boolean = () => true): boolean {
  const [groups, first] = [new Groups(instances.length), new Map<number, number>()];
  const isNew = (cell: number, i: number): boolean =>
    first.has(cell) ? groups.join(first.get(cell) as number, i) : !!first.set(cell, i);
  return instances.every(
    ({ expr, floor }, i) => floor === "domain" && cellsOf(expr).every((cell) => !counts(cell) || isNew(cell, i)),
  );
}

/** The instances in groups that have none of the cells that `count` in common. */
export function connected(model: Model, ids: readonly number[], counts: (cell: number) => boolean): number[][] {
  const groups = new Groups(model.cells.length);
  const scopes = ids.map((id) => cellsOf(model.instances[id].expr).filter(counts));
  for (const scope of scopes) for (const cell of scope) groups.join(scope[0], cell);
  const keyOf = (i: number): number => (scopes[i].length > 0 ? groups.leader(scopes[i][0]) : -1 - i);
  return [...groupBy(ids.keys(), keyOf).values()].map((places) => places.map((i) => ids[i]));
}

/** A model has its local cells last. A variable that has both kinds becomes two. */
function withLocals(model: Model, isHidden: (cell: number) => boolean): Model {
  const [variables, cells, numbers]: [Variable[], Cell[], number[]] = [[], [], []];
  for (const local of [false, true]) {
    for (const variable of model.variables) {
      const own = variable.cells.filter((cell) => isHidden(cell) === local);
      if (own.length === 0) continue;
      for (const cell of own) numbers[cell] = cells.push({ ...model.cells[cell], variable: variables.length }) - 1;
      const elements = variable.elements && own.map((cell) => model.cells[cell].element as number);
      const name = local ? `${variable.name} (local)` : variable.name;
      variables.push({ ...variable, name, local, elements, cells: own.map((cell) => numbers[cell]) });
    }
  }
  const isSame = numbers.every((number, cell) => number === cell);
  const instances = isSame ? model.instances : model.instances.map(translator((cell) => build.cell(numbers[cell])));
  const items = model.items.map(({ unsupported, ...item }) => ({
    ...item,
    ...(unsupported && { unsupported: { ...unsupported, cells: unsupported.cells.map((cell) => numbers[cell]) } }),
  }));
  return { variables, cells, items, instances, arrays: new Map(), goal: { kind: "satisfy", search: [] } };
}

/** The model's last item is what the other model propagates. `sources` has, for each of its instances, their items' names. */
export function strengthModel(pair: Pair, from: Side, aliases: Aliases): { model: Model; sources: string[][] } {
  const { model, firstPrivate, given, wanted, cellOf, origins } = facing(pair, from, "propagation", aliases);
  const [own, other] = [pair.models[from], pair.models[otherThan(from)]];
  const originOf = (id: number): (typeof origins)[number] => origins[model.instances[id].item];
  const links = wanted.filter((id) => originOf(id).kind === "link");
  const linked = new Set(links.flatMap((id) => cellsOf(model.instances[id].expr)));
  if (aliases.size > 0 && pair.links.length > 0) reject("beside links, it may not use aliases");
  const isPrivate = (cell: number): boolean => cell >= firstPrivate && !linked.has(cell);
  // What bounds a private cell does so at each fixpoint of the other model.
  const cells = [...model.cells];
  for (const [cell, { boundedBy }] of other.cells.entries())
    if (isPrivate(cellOf[cell]) && boundedBy !== "open")
      cells[cellOf[cell]] = { ...cells[cellOf[cell]], boundedBy: undefined };
  const isDeclared = (id: number): boolean => {
    const [cell] = cellsOf(model.instances[id].expr);
    return originOf(id).kind === "declaration" && cell >= firstPrivate && !cells[cell].boundedBy;
  };

  const aliased = new Set(aliases.values());
  const groups = connected(
    model,
    wanted.filter((id) => originOf(id).kind !== "link" && !isDeclared(id)),
    isPrivate,
  );
  const targets = groups.map((ids): Instance => {
    const members = ids.map((id) => model.instances[id]);
    const expr = build.and(members.map((member) => member.expr));
    const isExact = (members.length === 1 || isTree(members)) && !cellsOf(expr).some((cell) => aliased.has(cell));
    const whole =
      members.length === 1
        ? members[0]
        : { ...members[0], expr, global: undefined, arrays: undefined, call: undefined };
    return isExact ? whole : { ...whole, floor: "none", ceiling: "domain" };
  });
  const made = extensible(own);
  const unused = (name: string): string => (findSubject(own, name) ? unused(`${name}'`) : name);
  addItem(
    made,
    unused("the links"),
    [...given.slice(own.instances.length), ...links].map((id) => model.instances[id]),
  );
  // An item that only links atoms would get no verdict.
  const isChannel = targets.length > 0 && targets.every(({ expr, global }) => expr.op === "iff" || global);
  addItem(made, unused(`the ${otherThan(from)} model`), isChannel ? [...targets, plainInstance(build.TRUE)] : targets);
  const isHidden = (cell: number): boolean => (cell < firstPrivate ? isLocal(own, cell) : isPrivate(cell));
  const named = (id: number): string =>
    (originOf(id).kind === "declaration" ? "declaration of " : "") + originOf(id).name;
  return {
    model: withLocals({ ...made, variables: model.variables, cells }, isHidden),
    sources: groups.map((ids) => [...new Set(ids.map(named))]),
  };
}
