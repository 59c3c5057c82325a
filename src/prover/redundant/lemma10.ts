/**
 * Finding `imp(r)` without propagating (Lemmas 10 and 14): map a nogood across the channel, and look for one support
 * that has no solution in its image. Then every rule of the nogood is the image of a rule of that support.
 */
import type { Atom } from "../../model/atom.js";
import { asAtom, truthSet } from "../../model/atom.js";
import type { IntSet } from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import type { Others, Part } from "../others/parts.js";
import { placeIn } from "../others/parts.js";
import type { Prover } from "../prover.js";
import { linksBetween } from "./carry.js";

/** Supports are sought over pairs of this many of a nogood's conditions. */
const LEADING_CONDITIONS = 3;
const MOST_CANDIDATES = 64;

/** One condition of a nogood, and, where it is an atom, the atoms equivalent to it. */
interface Image {
  readonly cell: number;
  readonly values: IntSet;
  readonly literal: number;
  readonly atoms: readonly Atom[];
}

export class MappedNogood {
  private readonly images: Image[];

  constructor(
    private readonly prover: Prover,
    private readonly others: Others,
    { shape, scope }: Shaped,
    nogood: SparseBox,
  ) {
    this.images = nogood.map(([position, values]) => {
      const cell = scope[position];
      const atom = asAtom(cell, values, shape.domains[position]);
      const literal = atom ? others.channel.literal(atom) : -1;
      return { cell, values, literal, atoms: atom ? others.channel.atoms(literal) : [] };
    });
  }

  private cross({ literal, cell }: Image, to: number, restsOn: Set<Part>): void {
    const { model, parts } = this.prover;
    for (const link of linksBetween(model, this.others.channel, literal, cell, to)) restsOn.add(parts.of[link]);
  }

  /** Its two atoms map to two values of one cell, or to an atom and its negation, so F_◇ implements its rules. */
  byChannel(restsOn: Set<Part>): boolean {
    if (this.images.length !== 2) return false;
    const [a, b] = this.images;
    const clashes = (x: Atom): boolean =>
      x.equal && b.atoms.some((y) => y.cell === x.cell && y.equal && y.value !== x.value);
    const meeting = (a.literal ^ b.literal) === 1 ? b.cell : a.atoms.find(clashes)?.cell;
    if (meeting === undefined) return false;
    this.cross(a, meeting, restsOn);
    this.cross(b, meeting, restsOn);
    return true;
  }

  /** The instances that may be `imp(r)`: those over the images of two conditions, or of the only one; narrowest first. */
  candidates(): number[] {
    const { parts } = this.prover;
    const cells = this.images
      .slice(0, LEADING_CONDITIONS)
      .map(({ cell, atoms }) => (atoms.length > 0 ? atoms.map((atom) => atom.cell) : [cell]));
    const found: number[] = [];
    const include = (instances: readonly number[]): void => {
      for (let i = 0; i < instances.length && found.length < MOST_CANDIDATES; i++) {
        if (this.others.supports(instances[i]) && !found.includes(instances[i])) found.push(instances[i]);
      }
    };
    if (cells.length === 1) for (const cell of cells[0]) include(parts.instancesOver(cell));
    for (let i = 0; i < cells.length; i++) {
      for (let j = i + 1; j < cells.length; j++) {
        for (const a of cells[i]) for (const b of cells[j]) if (a !== b) include(parts.instancesOverBoth(a, b));
      }
    }
    return found.sort((a, b) => parts.arity[a] - parts.arity[b]);
  }

  /** The box of the step by which `support` implements the nogood's rules, or -1. */
  stepBy(support: number, restsOn: Set<Part>): number {
    const { shape, scope } = this.prover.shapes.instance(support);
    const box: SparseBox = [];
    const crossing: [Image, number][] = [];
    for (const image of this.images) {
      let position = placeIn(scope, image.cell);
      let { values } = image;
      for (let i = 0; position < 0 && i < image.atoms.length; i++) {
        position = placeIn(scope, image.atoms[i].cell);
        if (position < 0) continue;
        values = truthSet(image.atoms[i], shape.domains[position]);
        crossing.push([image, scope[position]]);
      }
      if (position < 0) continue;
      // Two conditions on one cell make one condition of the step, whose rule no longer concludes either alone.
      if (box.some(([taken]) => taken === position)) return -1;
      box.push([position, values]);
    }
    box.sort((a, b) => a[0] - b[0]);
    const id = this.prover.emptyBox(shape, box);
    if (id < 0) return id;
    restsOn.add(this.prover.parts.of[support]);
    for (const [image, to] of crossing) this.cross(image, to, restsOn);
    return id;
  }
}
