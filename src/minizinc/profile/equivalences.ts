/**
 * The compiler makes one Boolean of the two sides of an equivalence. Another constraint that has both is then stronger than
 * its `dsb`: beside `p <-> x < y`, the clause `not p \/ x >= y` falsifies `p`. `Keys` knows this only of links.
 */
import * as build from "../../model/build.js";
import { linkOf } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import type { Keys } from "./keys.js";

export interface Merged {
  readonly equations: readonly Expr[];
  /** The equivalences from which they come. */
  readonly authors: readonly number[];
}

export class Equivalences {
  /** For an even key, one that it is merged with, and by which instance. */
  private readonly parents = new Map<number, { key: number; instance: number }>();

  constructor(
    model: Model,
    private readonly keys: Keys,
  ) {
    for (const [instance, { expr, global }] of model.instances.entries()) {
      if (expr.op !== "iff" || global === "inverse" || linkOf(model, instance)) continue;
      // The shallower side goes under the other, which keeps the paths short.
      const roots = expr.args.map((side) => this.rootOf(keys.of(side))).sort((x, y) => y.path.length - x.path.length);
      const [a, b] = roots.map(({ key }) => key);
      if (a >> 1 !== b >> 1) this.parents.set(b & ~1, { key: a ^ (b & 1), instance });
    }
  }

  private rootOf(start: number): { key: number; path: number[] } {
    const root = { key: start, path: [] as number[] };
    for (let up = this.parents.get(start & ~1); up; up = this.parents.get(root.key & ~1)) {
      root.key = up.key ^ (root.key & 1);
      root.path.push(up.instance);
    }
    return root;
  }

  /** What other instances than `own` merge within these formulas. */
  within(formulas: readonly Expr[], own: number): Merged {
    const [equations, authors] = [[] as Expr[], new Set<number>()];
    const first = new Map<number, { node: Expr; key: number; path: number[] }>();
    const visit = (node: Expr): void => {
      const met = { node, ...this.rootOf(this.keys.of(node)) };
      const earlier = first.get(met.key & ~1) ?? met;
      first.set(met.key & ~1, earlier);
      if (earlier === met) return;
      const between = [
        ...met.path.filter((id) => !earlier.path.includes(id)),
        ...earlier.path.filter((id) => !met.path.includes(id)),
      ].filter((id) => id !== own);
      if (between.length > 0) equations.push(build.iff(earlier.node, met.key === earlier.key ? node : build.not(node)));
      for (const id of between) authors.add(id);
    };
    for (const formula of this.parents.size > 0 ? formulas : []) fold<void>(formula, visit);
    return { equations, authors: [...authors] };
  }
}
