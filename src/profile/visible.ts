/**
 * Floors for witnesses. That the Boolean for `x = c` is false shows in no domain, and no decision can make it so. A
 * propagator over it therefore supports proofs and must be covered by them, but its witnesses come from another, over
 * what does show: a Boolean that a channel makes one with it, or else the two bounds.
 */
import * as build from "../model/build.js";
import { Channel, linkOf, onlyLinks } from "../model/channel.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Atoms } from "./atoms.js";
import type { Bracket, Propagator } from "./bracket.js";
import { isTree } from "./exact.js";

export class Visible {
  /** The instances of the items that are channels, which are neither judged nor deleted. */
  private readonly lasting = new Set<number>();
  /** By the cell of an equation's Boolean. */
  private readonly anchors = new Map<number, Expr>();

  constructor(
    ground: Model,
    brackets: readonly Bracket[],
    private readonly atoms: Atoms,
  ) {
    if (!atoms.conditions.some(({ linkedTo }) => linkedTo)) return;
    const isExact = (id: number): boolean =>
      brackets[id].propagators.every(({ floor }) => floor === "domain") && brackets[id].propagators.length === 1;
    for (const { instances } of ground.items) {
      if (!onlyLinks(ground, instances) || !instances.every((id) => ground.instances[id].global || isExact(id)))
        continue;
      for (const id of instances) this.lasting.add(id);
    }
    const isSure = (id: number): boolean => {
      const { global, droppable } = ground.instances[id];
      return global !== "inverse" && !droppable && isExact(id) && !!linkOf(ground, id);
    };
    const channel = new Channel(ground, [...this.lasting].filter(isSure));
    for (const [i, { cell, values, linkedTo }] of [...atoms.conditions].entries()) {
      const shown =
        linkedTo &&
        sets.has(ground.cells[cell].domain, values[0]) &&
        channel.atoms(channel.literal({ cell, value: values[0], equal: true })).find((atom) => {
          const { domain } = ground.cells[atom.cell];
          return atom.value === sets.min(domain) || atom.value === sets.max(domain);
        });
      if (!shown) continue;
      const holds = atoms.asBoolean(shown.cell, sets.single(shown.value));
      this.anchors.set(ground.cells.length + i, shown.equal ? holds : build.not(holds));
    }
  }

  private split(own: Propagator): Propagator[] {
    const { atoms, anchors } = this;
    const { expr, floor } = own;
    const hidden = floor === "none" ? [] : cellsOf(expr).filter((cell) => atoms.linkedTo(cell));
    if (hidden.length === 0) return [own];
    const anchored =
      hidden.some((cell) => anchors.has(cell)) &&
      build.substitute(expr, (cell) => anchors.get(cell) ?? atoms.linkedTo(cell));
    const onBounds = build.substitute(expr, (cell) => atoms.linkedTo(cell));
    // On Booleans `bounds` is as strong as `domain`, but supports no proof, which would have to name the channel.
    const shown: Propagator =
      floor !== "domain" || ![anchored, onBounds].some((one) => one && isTree(one))
        ? { ...own, expr: onBounds, floor: "check", ceiling: "check" }
        : anchored && isTree(anchored)
          ? { ...own, expr: anchored, floor: "bounds", ceiling: "none" }
          : { ...own, expr: onBounds, ceiling: "none" };
    if (floor !== "domain") return [shown, { ...own, floor: "none" }];
    return [shown, { ...own, floor: "none", ceiling: "none" }, { ...own, auxiliary: true }];
  }

  /** The propagators of a ground instance. */
  of(id: number, propagators: readonly Propagator[]): readonly Propagator[] {
    return this.lasting.has(id) || this.atoms.conditions.length === 0
      ? propagators
      : propagators.flatMap((one) => this.split(one));
  }
}
