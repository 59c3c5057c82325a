/**
 * Keeps witnesses on Chuffed within what a search can reach.
 *
 * A search branches on the model's variables, so it cannot set the Boolean of `x = 3` to false while 3 lies between the
 * bounds of `x`. A propagator over that Boolean is therefore split in two. Proofs use and cover the original. Witnesses use
 * a copy with an **anchor** in its place: a Boolean of the model that a channel merges with it, or else `x >= 3 /\ x <= 3`.
 */
import * as build from "../../model/build.js";
import { Channel, linkOf, onlyLinks } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Atoms } from "./atoms.js";
import type { Bracket, Propagator } from "./bracket.js";
import { isTree } from "./exact.js";

const isAtom = ({ op, args }: Expr): boolean =>
  args.length === 0 || ((op === "in" || op === "not") && args[0].op === "cell");

export class Visible {
  /** The instances of each item that only links atoms. No proof deletes one. */
  private readonly channels: (readonly number[])[] = [];
  /** The anchors that channels give, by the cell of the equation's Boolean. */
  private readonly anchors = new Map<number, Expr>();

  constructor(
    private readonly ground: Model,
    brackets: readonly Bracket[],
    private readonly atoms: Atoms,
  ) {
    if (!atoms.hasEquations) return;
    const isExact = (id: number): boolean => {
      const [{ floor }, ...others] = brackets[id].propagators;
      return floor === "domain" && others.length === 0 && ground.instances[id].expr.args.every(isAtom);
    };
    this.channels = ground.items
      .map(({ instances }) => instances)
      .filter((ids) => onlyLinks(ground, ids) && ids.every((id) => ground.instances[id].global || isExact(id)));
    const isSure = (id: number): boolean => {
      const { global, droppable } = ground.instances[id];
      return global !== "inverse" && !droppable && !!linkOf(ground, id) && isExact(id);
    };
    const channel = new Channel(ground, this.channels.flat().filter(isSure));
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
    // An anchor holds only while its channel stays. The floor `bounds` keeps it out of proofs, and on Booleans prunes as much.
    const shown: Propagator =
      floor !== "domain" || ![anchored, onBounds].some((one) => one && isTree(one))
        ? { ...own, expr: onBounds, floor: "check", ceiling: "check" }
        : anchored && isTree(anchored)
          ? { ...own, expr: anchored, floor: "bounds", ceiling: "none" }
          : { ...own, expr: onBounds, ceiling: "none" };
    if (floor !== "domain") return [shown, { ...own, floor: "none" }];
    return [shown, { ...own, floor: "none", ceiling: "none" }, { ...own, auxiliary: true }];
  }

  /** The propagators of each ground instance. The links of a channel are not split, unless one has further propagators. */
  of(all: readonly (readonly Propagator[])[]): readonly (readonly Propagator[])[] {
    if (!this.atoms.hasEquations) return all;
    const isLink = (id: number): boolean => !!this.ground.instances[id].global || all[id].length === 1;
    const kept = new Set(this.channels.filter((ids) => ids.every(isLink)).flat());
    return all.map((own, id) => (kept.has(id) ? own : own.flatMap((one) => this.split(one))));
  }
}
