/** What the proof of one `redundant` verdict may rest on. */
import { Channel, linkOf } from "../../model/channel.js";
import type { Model } from "../../model/model.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { showInstance } from "../../model/show.js";
import { reject } from "./rejection.js";

export interface Allowance {
  /** The items that the verdict says it needs. */
  readonly needs: ReadonlySet<number>;
  /** Those of which it says that it uses the channel rules alone. */
  readonly asChannel: ReadonlySet<number>;
  /** The instances being judged. */
  readonly own: ReadonlySet<number>;
  /** For a subject in the removal plan: the plan's instances. Otherwise empty. */
  readonly removed: ReadonlySet<number>;
  /** False where a plain constraint is removed, since a solver may drop the droppable instances too. */
  readonly droppable: boolean;
}

export class Premises {
  /** The links that may be used. */
  readonly channel: Channel;
  private readonly supports = new Map<number, Shaped>();

  constructor(
    readonly model: Model,
    private readonly allowance: Allowance,
  ) {
    const usable = (id: number): boolean =>
      linkOf(model, id)?.every(({ cell }) => !this.cellObjection(cell)) === true && !this.objection(id);
    const needed = [...allowance.needs].flatMap((item) => model.items[item].instances);
    this.channel = new Channel(model, needed.filter(usable));
  }

  private objection(id: number): string | undefined {
    const { item, floor, droppable } = this.model.instances[id];
    if (this.allowance.own.has(id)) return "is itself being judged";
    if (!this.allowance.needs.has(item)) return `belongs to ${this.model.items[item].name}, which is not in "needs"`;
    if (this.allowance.removed.has(id)) return "is removed by the plan";
    if (droppable && !this.allowance.droppable) return "may be dropped by a solver, so no removal can rest on it";
    return floor === "domain" ? undefined : `is propagated on ${floor} only`;
  }

  /** D_init of a variable declared without bounds holds only at the fixpoints of the items that bound it. */
  private cellObjection(cell: number): string | undefined {
    const { boundedBy = [], variable } = this.model.cells[cell];
    const { name } = this.model.variables[variable];
    if (boundedBy === "open") return `${name} has no bounds`;
    const missing = boundedBy.find((item) => !this.allowance.needs.has(item));
    if (missing === undefined) return undefined;
    return `the bounds of ${name} come from ${this.model.items[missing].name}, which is not in "needs"`;
  }

  /** Rejects unless a proof may take D_init of these cells for granted. One that is `free` assumes no window. */
  useCells(cells: readonly number[], free = false): void {
    for (const cell of cells) {
      if (free && this.model.cells[cell].boundedBy === "open") continue;
      const objection = this.cellObjection(cell);
      if (objection) reject(objection);
    }
  }

  /** Rejects unless a proof may rely on `dsb` of this instance. */
  support(id: number, free = false): Shaped {
    const known = this.supports.get(id);
    if (known) return known;
    const { item, expr } = this.model.instances[id] ?? reject(`the model has no instance ${id}`);
    const stronger = this.allowance.asChannel.has(item) && expr.op !== "iff";
    const objection = this.objection(id) ?? (stronger && 'is used at domain strength, though "strengths" says channel');
    if (objection) reject(`the support ${showInstance(this.model, id)} ${objection}`);
    const shaped = Shapes.of(this.model).instance(id);
    this.useCells(shaped.scope, free);
    if (!free) this.supports.set(id, shaped);
    return shaped;
  }
}
