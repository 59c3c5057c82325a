/** The model cut into parts, and the set F of the parts that a subject is judged against. */

import { Channel, linkOf } from "../../model/channel.js";
import { cellsOf } from "../../model/expr.js";
import { poll } from "../../model/host.js";
import type { Model } from "../../model/model.js";
import { boundersOf, isLocal } from "../../model/model.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import type { Subject } from "../../model/subject.js";
import { instancesOf } from "../../model/subject.js";

/** Instances of one conjunct that are present or absent together, and alike in what they can support. */
export interface Part {
  readonly item: number;
  readonly conjunct: number;
  readonly droppable: boolean;
  /** It propagates at domain strength, over cells whose D_init is known, so a proof may rest on it. */
  readonly reliable: boolean;
  /** It constrains a cell that nothing bounds. */
  readonly open: boolean;
  readonly links: boolean;
  readonly instances: number[];
  /** The items from which the D_init of its cells was inferred. */
  readonly boundedBy: Set<number>;
}

/** The place of a number in an ascending list, or -1. */
export function placeIn(list: readonly number[], wanted: number): number {
  let [lo, hi] = [0, list.length - 1];
  while (lo <= hi) {
    const middle = (lo + hi) >> 1;
    if (list[middle] === wanted) return middle;
    if (list[middle] < wanted) lo = middle + 1;
    else hi = middle - 1;
  }
  return -1;
}

/** Intersecting a list this short costs less than remembering the result. */
const FEW_INSTANCES = 8;

export class Parts {
  readonly all: Part[] = [];
  /** The part of each instance. */
  readonly of: Part[];
  /** The items from which some cell's D_init was inferred. */
  readonly bounding: Set<number>;
  /** The instances that have local cells. */
  readonly withLocals: number[] = [];
  /** The number of cells of each instance. */
  readonly arity: number[] = [];
  /** Those on which no proof may rest. */
  readonly unreliable: Part[];
  /** For each cell, the instances over it that are not links, ascending. */
  private readonly over: number[][];
  private readonly overPair = new Map<number, number[]>();
  private readonly linking: Part[];
  private readonly channels = new Map<string, Channel>();

  constructor(private readonly model: Model) {
    const shapes = Shapes.of(model);
    const byKey = new Map<string, Part>();
    this.bounding = new Set(model.cells.flatMap(boundersOf));
    this.over = model.cells.map(() => []);
    this.of = model.instances.map(({ item, conjunct, droppable, floor, tie }, id) => {
      poll();
      const link = linkOf(model, id);
      const scope = link ? link.map((atom) => atom.cell) : shapes.instance(id).scope;
      const bounds = (tie ? cellsOf(tie.expr) : scope).map((cell) => model.cells[cell].boundedBy);
      const open = bounds.includes("open");
      const reliable = floor === "domain" && !open;
      const key = `${item} ${conjunct} ${droppable} ${reliable} ${open} ${!link}`;
      let part = byKey.get(key);
      if (!part) {
        part = { item, conjunct, droppable, reliable, open, links: !!link, instances: [], boundedBy: new Set() };
        byKey.set(key, part);
        this.all.push(part);
      }
      part.instances.push(id);
      this.arity.push(scope.length);
      if (scope.some((cell) => isLocal(model, cell))) this.withLocals.push(id);
      for (const items of bounds)
        if (items && items !== "open") for (const bounding of items) part.boundedBy.add(bounding);
      if (!link) for (const cell of scope) this.over[cell].push(id);
      return part;
    });
    this.linking = this.all.filter((part) => part.links);
    this.unreliable = this.all.filter(
      (part) => !part.reliable && !part.instances.every((id) => model.instances[id].tie),
    );
  }

  instancesOver(cell: number): readonly number[] {
    return this.over[cell];
  }

  instancesOverBoth(a: number, b: number): readonly number[] {
    const [few, many] =
      this.over[a].length < this.over[b].length ? [this.over[a], this.over[b]] : [this.over[b], this.over[a]];
    const common = (): number[] => few.filter((id) => placeIn(many, id) >= 0);
    if (few.length <= FEW_INSTANCES) return common();
    const key = Math.min(a, b) * this.over.length + Math.max(a, b);
    if (!this.overPair.has(key)) this.overPair.set(key, common());
    return this.overPair.get(key) as number[];
  }

  ofSubject(subject: Subject): Part[] {
    return [...new Set(instancesOf(this.model, subject).map((id) => this.of[id]))];
  }

  /** It holds no list of its own, since a model can have as many subjects as parts. */
  others(pool: Pool, without: readonly Part[] = []): Others {
    const leftOut = new Set(without);
    const has = (part: Part): boolean => pool.has(part) && !leftOut.has(part);
    const channelOf = (): Channel => {
      const key = this.linking.flatMap((part, i) => (has(part) ? [] : [i])).join();
      const known =
        this.channels.get(key) ??
        new Channel(
          this.model,
          this.linking.filter(has).flatMap((part) => part.instances),
        );
      this.channels.set(key, known);
      return known;
    };
    let channel: Channel | undefined;
    return {
      pool,
      without,
      has,
      unreliable: this.unreliable.find(has),
      supports: (instance) => this.of[instance].reliable && has(this.of[instance]),
      get channel(): Channel {
        channel ??= channelOf();
        return channel;
      },
    };
  }
}

/** Parts from which many subjects draw their others. It can lose parts, and never gains one. */
export interface Pool {
  has(part: Part): boolean;
  /** In the order of their loss. */
  readonly lost: readonly Part[];
  readonly isWhole: boolean;
}

export const WHOLE_MODEL: Pool = { has: () => true, lost: [], isWhole: true };

/** A pool, less a few parts. */
export interface Others {
  readonly pool: Pool;
  readonly without: readonly Part[];
  has(part: Part): boolean;
  readonly channel: Channel;
  /** One of them on which no proof may rest, if there is any. */
  readonly unreliable: Part | undefined;
  /** Whether a proof may rest on the instance. */
  supports(instance: number): boolean;
}

export const isLinked = ({ channel }: Others, { scope }: Shaped): boolean =>
  scope.some((cell) => channel.linked(cell).length > 0);
