/**
 * A domain is a fixpoint of an instance if each value that its ceiling may remove has a support there. A link is at
 * its fixpoint when its atoms are both true, both false or both undecided.
 *
 * The witnesses of a model can be thousands, and each is much like the last, so nothing is tested twice.
 */

import type { Clock } from "../../host/deadline.js";
import type { Atom } from "../../model/atom.js";
import { truthSet } from "../../model/atom.js";
import { linkOf } from "../../model/channel.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Box, Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { instancesByCell } from "../../model/violations.js";
import { Hints } from "./hints.js";

/** An instance that may prune, with the values for which there is no hint, by position. */
export interface Doubt {
  readonly instance: number;
  readonly unsupported: IntSet[];
}

/** The bits of an integer that a `number` holds exactly. */
const KEY_BITS = 52;

export class FixpointTest {
  readonly hints: Hints;
  /** For each cell, the instances over it. */
  private readonly over: number[][];
  /** The sets of values met so far, numbered, and the number of each cell's present domain. */
  private readonly numbering = new Map<string, number>();
  private readonly numbers: number[] = [];
  /** For each shape and ceiling, the keys of the boxes that have passed. */
  private readonly passed = memoized((_: Shape): Record<string, Set<number>> => ({}));
  private domains: Box = [];
  /** The instances that are not known to be at their fixpoint on `domains`. */
  private readonly open: Set<number>;

  constructor(
    readonly model: Model,
    private readonly deadline: Clock,
  ) {
    this.hints = new Hints(deadline);
    this.open = new Set(model.instances.keys());
    this.over = instancesByCell(model);
  }

  private moveTo(domains: Box): void {
    for (let cell = 0; cell < domains.length; cell++) {
      if (cell < this.domains.length && sets.equal(domains[cell], this.domains[cell])) continue;
      const text = domains[cell].join();
      if (!this.numbering.has(text)) this.numbering.set(text, this.numbering.size);
      this.numbers[cell] = this.numbering.get(text) as number;
      for (const id of this.over[cell]) this.open.add(id);
    }
    this.domains = domains;
  }

  private unsupported(id: number): IntSet[] | undefined {
    const { model, domains } = this;
    const status = (atom: Atom): number => {
      const truth = truthSet(atom, domains[atom.cell]);
      return sets.isEmpty(truth) ? 0 : sets.equal(truth, domains[atom.cell]) ? 1 : 2;
    };
    const link = linkOf(model, id);
    if (link && status(link[0]) === status(link[1])) return undefined;

    const { shape, scope } = Shapes.of(model).instance(id);
    const { ceiling } = model.instances[id];
    const passed = this.passed(shape);
    // One number for the present box, or NaN if it does not fit in one.
    const radix = 2 ** Math.floor(KEY_BITS / scope.length);
    const key = scope.reduce((k, cell) => (this.numbers[cell] < radix ? k * radix + this.numbers[cell] : NaN), 0);
    if (passed[ceiling]?.has(key)) return undefined;
    const box = scope.map((cell) => domains[cell]);
    const unsupported = this.hints.unsupported(shape, box, ceiling);
    if (!unsupported && !Number.isNaN(key)) passed[ceiling] = (passed[ceiling] ?? new Set()).add(key);
    return unsupported;
  }

  /** The domain is a fixpoint of all instances but the absent ones if there is no doubt. */
  *doubts(domains: Box, isAbsent: (instance: number) => boolean): Generator<Doubt, undefined> {
    this.deadline.check();
    this.moveTo(domains);
    // However a constraint is compiled, it leaves its solutions alone. So what only raises a ceiling does not count there.
    const isPoint = domains.every((values, cell) => sets.isSingle(values) || isLocal(this.model, cell));
    for (const instance of this.open) {
      this.deadline.tick();
      if (isAbsent(instance) || (isPoint && this.model.instances[instance].floor === "none")) continue;
      const unsupported = this.unsupported(instance);
      if (unsupported) yield { instance, unsupported };
      else this.open.delete(instance);
    }
  }
}
