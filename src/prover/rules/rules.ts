/**
 * `prop(dsb(c))`, generated from the constraint.
 *
 * By Lemma 4, `dsb(c)` implements `C ↣ x ≠ d` exactly when the box `C ∧ x = d` holds no solution. One rule subsumes
 * another when its box contains the other's. So the minimal rules are those of the maximal boxes without a solution,
 * which are the prime implicates of `c`. They are computed bottom-up over its decision diagram.
 */

import type { Diagram } from "../../model/diagram.js";
import { ACCEPT, REJECT } from "../../model/diagram.js";
import { poll } from "../../model/host.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Shape } from "../../model/shape.js";
import { buildDiagram } from "../../model/tabulate.js";
import type { RuleSet } from "../../proof/format/format.js";

/** A box with a bit for each position that it restricts, modulo 32, by which most comparisons end at once. */
interface Prime {
  readonly box: SparseBox;
  readonly mask: number;
}

/** A prime of a node while its edges are being taken in: `values` of the node's position, and `rest` below it. */
interface Growing {
  values: IntSet;
  readonly rest: Prime;
}

class OutOfBudget extends Error {}

const EVERYTHING: Prime = { box: [], mask: 0 };

/** Whether every valuation in `inner` is in `outer`. */
function boxContains(outer: SparseBox, inner: SparseBox): boolean {
  let i = 0;
  for (const [position, values] of outer) {
    while (i < inner.length && inner[i][0] < position) i++;
    if (i === inner.length || inner[i][0] !== position || !sets.isSubset(inner[i][1], values)) return false;
  }
  return true;
}

function intersect(a: Prime, b: Prime): Prime | undefined {
  const box: SparseBox = [];
  let [i, j] = [0, 0];
  while (i < a.box.length && j < b.box.length) {
    if (a.box[i][0] < b.box[j][0]) box.push(a.box[i++]);
    else if (b.box[j][0] < a.box[i][0]) box.push(b.box[j++]);
    else if (!sets.overlaps(a.box[i][1], b.box[j][1])) return undefined;
    else box.push([a.box[i][0], sets.intersect(a.box[i++][1], b.box[j++][1])]);
  }
  return { box: [...box, ...a.box.slice(i), ...b.box.slice(j)], mask: a.mask | b.mask };
}

class Primes {
  private readonly ofNode = new Map<number, Prime[]>([
    [ACCEPT, []],
    [REJECT, [EVERYTHING]],
  ]);

  constructor(
    private readonly shape: Shape,
    private budget: number,
  ) {}

  private spend(work: number): void {
    poll(work);
    this.budget -= work;
    if (this.budget < 0) throw new OutOfBudget();
  }

  private contains(outer: Prime, inner: Prime): boolean {
    if ((outer.mask & ~inner.mask) !== 0) return false;
    this.spend(1);
    return boxContains(outer.box, inner.box);
  }

  /** The maximal boxes over the edges taken so far and one more, whose child has the primes `below`. */
  private widen(grown: Growing[], values: IntSet, below: readonly Prime[]): Growing[] {
    this.spend((grown.length * below.length) / 32);
    const widened: Growing[] = [];
    const narrowed: Growing[] = [];
    for (const box of grown) {
      const wider = sets.union(box.values, values);
      if (below.some((prime) => this.contains(prime, box.rest))) {
        box.values = wider;
        widened.push(box);
        continue;
      }
      this.spend(below.length);
      for (const prime of below) {
        const rest = intersect(prime, box.rest);
        if (rest) narrowed.push({ values: wider, rest });
      }
    }
    // Only a box that has the new values can contain a new box.
    const covers = (a: Growing, b: Growing): boolean =>
      this.contains(a.rest, b.rest) && sets.isSubset(b.values, a.values);
    let fresh: Growing[] = [];
    const isMaximal = (box: Growing): boolean => {
      this.spend((widened.length + fresh.length) / 32);
      return !widened.some((other) => covers(other, box)) && !fresh.some((other) => covers(other, box));
    };
    for (const box of narrowed) if (isMaximal(box)) fresh = fresh.filter((other) => !covers(box, other)).concat(box);
    return [...grown, ...fresh, ...below.map((rest): Growing => ({ values, rest })).filter(isMaximal)];
  }

  private ofBranch([position, edges]: Diagram["nodes"][number]): Prime[] {
    // Local positions come last, and a node has a path to acceptance: some value of the local cells will do.
    if (position >= this.shape.arity) return [];
    const domain = this.shape.domains[position];
    const rejected = edges.reduce((rest, [values]) => sets.subtract(rest, values), domain);
    let grown: Growing[] = sets.isEmpty(rejected) ? [] : [{ values: rejected, rest: EVERYTHING }];
    for (const [values, child] of edges) grown = this.widen(grown, values, this.ofNode.get(child) as Prime[]);
    return grown.map(({ values, rest }) =>
      sets.equal(values, domain)
        ? rest
        : (intersect({ box: [[position, values]], mask: 1 << position }, rest) as Prime),
    );
  }

  /** Only the boxes that lie within one edge, which are not all maximal. */
  private ofCases([position, edges]: Diagram["nodes"][number]): Prime[] {
    const rejected = edges.reduce((rest, [values]) => sets.subtract(rest, values), this.shape.domains[position]);
    const cases = sets.isEmpty(rejected) ? edges : [[rejected, REJECT] as const, ...edges];
    return cases.flatMap(([values, child]) =>
      (this.ofNode.get(child) as Prime[]).map(
        (rest) => intersect({ box: [[position, values]], mask: 1 << position }, rest) as Prime,
      ),
    );
  }

  of(diagram: Diagram, byCases: boolean): SparseBox[] {
    for (const [k, node] of diagram.nodes.entries()) {
      const splits = byCases && k + 1 === diagram.root && node[0] < this.shape.arity;
      this.ofNode.set(k + 1, splits ? this.ofCases(node) : this.ofBranch(node));
    }
    return (this.ofNode.get(diagram.root) as Prime[]).map(({ box }) => box).sort(compareBoxes);
  }
}

function compareBoxes(a: SparseBox, b: SparseBox): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i][0] !== b[i][0]) return a[i][0] - b[i][0];
  if (a.length !== b.length) return a.length - b.length;
  for (const [i, [, values]] of a.entries()) {
    const other = b[i][1];
    const order = sets.min(values) - sets.min(other) || sets.max(values) - sets.max(other);
    if (order !== 0) return order;
  }
  return 0;
}

/** The work allowed for one shape unless a caller asks for more: about a quarter of a second. */
export const RULE_BUDGET = 1_000_000;

/**
 * All minimal rules of a shape, or `undefined` if finding them takes more than `budget`. `by cases` gives those for each
 * value of the cell that comes first, which may not be complete.
 */
export function rulesOf(shape: Shape, budget: number = RULE_BUDGET, how?: "by cases"): RuleSet | undefined {
  const solutions = buildDiagram(shape, budget / 2);
  if (!solutions) return undefined;
  try {
    return { nogoods: new Primes(shape, budget).of(solutions, !!how), ...(how && { inTurn: true }), solutions };
  } catch (error) {
    if (error instanceof OutOfBudget) return undefined;
    throw error;
  }
}
