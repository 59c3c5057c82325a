/** Links, and the channel that they make: the classes of atoms that are equivalent. */
import type { Atom } from "./atom.js";
import { asAtom, negated } from "./atom.js";
import { compile } from "./evaluate.js";
import type { Expr } from "./expr.js";
import { cellsOf } from "./expr.js";
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";
import type { Instance, Item, Model } from "./model.js";
import { isLocal } from "./model.js";

/** Two equivalent atoms. `dsb` of their equivalence is exactly the paper's channel rules F_◇ for them. */
export type Link = readonly [Atom, Atom];

/** The largest domain over which a side of an equivalence is evaluated to see whether it is an atom. */
const MOST_VALUES = 1024;

/** The values of its one cell that make a formula true. */
export function truthOf(model: Model, side: Expr, cell: number): IntSet | undefined {
  const { domain } = model.cells[cell];
  if (side.op === "in" && side.args[0].op === "cell") return sets.intersect(domain, side.set);
  if (side.op === "cell") return sets.without(domain, 0);
  if (sets.size(domain) > MOST_VALUES) return undefined;
  const holds = compile(side);
  return sets.of(sets.values(domain).filter((value) => holds({ length: 0, [cell]: value })));
}

/** A side of an equivalence as an atom, or `fixed` if D_init decides it. */
function sideOf(model: Model, side: Expr): Atom | "fixed" | undefined {
  const cells = cellsOf(side);
  if (cells.length === 0) return "fixed";
  const [cell] = cells;
  const { domain, boundedBy } = model.cells[cell];
  if (cells.length > 1 || isLocal(model, cell) || boundedBy === "open") return undefined;
  const truth = truthOf(model, side, cell);
  if (!truth) return undefined;
  return sets.isEmpty(truth) || sets.equal(truth, domain) ? "fixed" : asAtom(cell, truth, domain);
}

const classified = new WeakMap<Instance, Link | "edge" | undefined>();

/** An `edge` equates an atom with one that D_init decides, as where a channel's two ranges differ. */
function classify(model: Model, instance: Instance): Link | "edge" | undefined {
  if (instance.expr.op !== "iff" || instance.floor !== "domain") return undefined;
  if (!classified.has(instance)) {
    const [a, b] = instance.expr.args.map((side) => sideOf(model, side));
    const link = a === "fixed" || b === "fixed" ? "edge" : a && b && a.cell !== b.cell ? ([a, b] as const) : undefined;
    classified.set(instance, a && b && link);
  }
  return classified.get(instance);
}

/** The atoms that an instance links, if it is written as an equivalence of two atoms on different cells. */
export function linkOf(model: Model, id: number): Link | undefined {
  const link = classify(model, model.instances[id]);
  return link === "edge" ? undefined : link;
}

const CHANNEL_GLOBALS = new Set(["inverse", "int_set_channel", "link_set_to_booleans", "inverse_set"]);

/** Whether the instances only link atoms: the `channel` verdict. */
export function onlyLinks(model: Model, ids: Item["instances"]): boolean {
  const fromGlobal = (id: number): boolean => CHANNEL_GLOBALS.has(model.instances[id].global ?? "");
  return (
    ids.every((id) => fromGlobal(id) || classify(model, model.instances[id])) &&
    ids.some((id) => fromGlobal(id) || linkOf(model, id))
  );
}

/** The links among some instances, merged. A **literal** numbers a class of atoms, and `literal ^ 1` is its negation. */
export class Channel {
  /** For each cell, the literal of `cell = value`. */
  private readonly literals = new Map<number, Map<number, number>>();
  /** For each pair of literals, the atoms of the even one. */
  private readonly classes: Atom[][] = [];
  private readonly linksOfClass: number[][] = [];
  private readonly linkedValues = new Map<number, number[]>();

  constructor(
    private readonly model: Model,
    instances: Iterable<number>,
  ) {
    for (const id of instances) {
      const link = linkOf(model, id);
      if (link) this.merge(link, id);
    }
    for (const [cell, byValue] of this.literals) this.linkedValues.set(cell, [...byValue.keys()]);
  }

  private merge(link: Link, id: number): void {
    const [kept, gone] = link
      .map((atom) => this.literal(atom))
      .sort((a, b) => this.classes[b >> 1].length - this.classes[a >> 1].length);
    // A link between an atom and its own negation merges nothing. Leaving it out only weakens the channel.
    if (kept >> 1 === gone >> 1) return;
    for (const atom of this.classes[gone >> 1]) {
      const moved = (kept ^ gone) & 1 ? negated(atom) : atom;
      this.classes[kept >> 1].push(moved);
      this.record(moved, kept & ~1);
    }
    this.linksOfClass[kept >> 1].push(id, ...this.linksOfClass[gone >> 1]);
    this.classes[gone >> 1] = [];
  }

  private record({ cell, value, equal }: Atom, even: number): void {
    const byValue = this.literals.get(cell) ?? new Map<number, number>();
    this.literals.set(cell, byValue);
    const literal = equal ? even : even ^ 1;
    byValue.set(value, literal);
    // Of two values, one is taken exactly when the other is not.
    const { domain } = this.model.cells[cell];
    if (sets.size(domain) === 2) byValue.set(sets.min(domain) + sets.max(domain) - value, literal ^ 1);
  }

  /** The class of an atom whose value is in D_init. An atom without a link is a class of its own. */
  literal(atom: Atom): number {
    const known = this.literals.get(atom.cell)?.get(atom.value);
    if (known !== undefined) return atom.equal ? known : known ^ 1;
    const even = 2 * this.classes.length;
    this.classes.push([atom]);
    this.linksOfClass.push([]);
    this.record(atom, even);
    return even;
  }

  /** The atoms of a class: ◇, for any number of channels. */
  atoms(literal: number): readonly Atom[] {
    const atoms = this.classes[literal >> 1];
    return literal & 1 ? atoms.map(negated) : atoms;
  }

  /** The link instances that make the class. They form a tree. */
  links(literal: number): readonly number[] {
    return this.linksOfClass[literal >> 1];
  }

  /** The values `v` for which `cell = v` is linked. */
  linked(cell: number): readonly number[] {
    return this.linkedValues.get(cell) ?? [];
  }
}
