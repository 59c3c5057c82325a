/** Whether a domain is a fixpoint of every instance outside a subject. */

import type { Atom } from "../model/atom.js";
import { showAtom, truthSet } from "../model/atom.js";
import { linkOf } from "../model/channel.js";
import type { Consistency } from "../model/consistency.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import type { Box, Shape } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import { showInstance } from "../model/show.js";
import type { Subject } from "../model/subject.js";
import { instancesOf } from "../model/subject.js";
import type { Supports } from "./supports.js";

/** A link is at its fixpoint when its atoms are both true, both false or both undecided. */
function isSettledLink(model: Model, id: number, domains: Box): boolean {
  const status = (atom: Atom): number => {
    const truth = truthSet(atom, domains[atom.cell]);
    return sets.isEmpty(truth) ? 0 : sets.equal(truth, domains[atom.cell]) ? 1 : 2;
  };
  const link = linkOf(model, id);
  return link !== undefined && status(link[0]) === status(link[1]);
}

interface Tested {
  readonly scope: readonly number[];
  /** The keys of the boxes that have passed, for all instances of its shape and strength. A link has none. */
  readonly passed: Set<number> | undefined;
  /** The last test that had it in doubt. */
  doubted: number;
}

/** The bits of an integer that a `number` holds exactly. */
const KEY_BITS = 52;

/** The witnesses of a model can be thousands, and each is much like the last, so nothing is tested twice. */
export class FixpointTest {
  private readonly instances: Tested[];
  /** For each cell, the instances over it. */
  private readonly over: number[][];
  /** The sets of values met so far, numbered, and the number of each cell's present domain. */
  private readonly numbering = new Map<string, number>();
  private readonly numbers: Int32Array;
  private domains: Box = [];
  /** The instances that are not known to be at their fixpoint on `domains`. */
  private open: readonly number[];
  private tests = 0;

  constructor(
    private readonly model: Model,
    private readonly supports: Supports,
  ) {
    const passedBy = memoized((_: Shape): { [ceiling in Consistency]?: Set<number> } => ({}));
    this.instances = model.instances.map(({ ceiling }, id): Tested => {
      const link = linkOf(model, id);
      if (link) return { scope: link.map(({ cell }) => cell), passed: undefined, doubted: 0 };
      const { shape, scope } = Shapes.of(model).instance(id);
      passedBy(shape)[ceiling] ??= new Set();
      return { scope, passed: passedBy(shape)[ceiling], doubted: 0 };
    });
    this.over = model.cells.map(() => []);
    for (const [id, { scope }] of this.instances.entries()) for (const cell of scope) this.over[cell].push(id);
    this.numbers = new Int32Array(model.cells.length);
    this.open = [...model.instances.keys()];
  }

  /** One number for the present box of a scope, or NaN if it does not fit in one. */
  private keyOf(scope: readonly number[]): number {
    const radix = 2 ** Math.floor(KEY_BITS / scope.length);
    let key = 0;
    for (const cell of scope) key = this.numbers[cell] < radix ? key * radix + this.numbers[cell] : Number.NaN;
    return key;
  }

  /** Makes these the present domains, and opens the instances over each cell that changes. */
  private moveTo(domains: Box): void {
    const open = [...this.open];
    const test = ++this.tests;
    for (const id of open) this.instances[id].doubted = test;
    for (let cell = 0; cell < domains.length; cell++) {
      if (cell < this.domains.length && sets.equal(domains[cell], this.domains[cell])) continue;
      const text = domains[cell].join();
      if (!this.numbering.has(text)) this.numbering.set(text, this.numbering.size);
      this.numbers[cell] = this.numbering.get(text) as number;
      for (const id of this.over[cell]) {
        if (this.instances[id].doubted !== test) open.push(id);
        this.instances[id].doubted = test;
      }
    }
    [this.domains, this.open] = [domains, open];
  }

  /** Why the domain is no fixpoint, if it is not. */
  async objection(subject: Subject, domains: Box): Promise<string | undefined> {
    const { model } = this;
    const own = new Set(instancesOf(model, subject));
    this.moveTo(domains);
    for (const id of this.open) {
      const { scope, passed } = this.instances[id];
      const key = this.keyOf(scope);
      if ((passed ? passed.has(key) : isSettledLink(model, id, domains)) || own.has(id)) continue;
      const shaped = Shapes.of(model).instance(id);
      const box = shaped.scope.map((cell) => domains[cell]);
      const lacking = await this.supports.lacking(shaped.shape, box, model.instances[id].ceiling);
      if (lacking) {
        const atom = lacking !== "all" && { cell: shaped.scope[lacking.position], value: lacking.value, equal: false };
        return `${showInstance(model, id)} ${atom ? `concludes ${showAtom(model, atom)}` : "fails"}`;
      }
      if (!Number.isNaN(key)) passed?.add(key);
    }
    this.open = [...own];
    return undefined;
  }
}
