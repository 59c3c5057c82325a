/** The SMT-LIB queries about the rules of one shape. Each asserts the negation of a claim, so each must be `unsat`. */
import * as build from "../../model/build.js";
import type { Diagram } from "../../model/diagram.js";
import { ACCEPT, REJECT } from "../../model/diagram.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Shape } from "../../model/shape.js";
import { assertCounts, needsCounting } from "../smt/counting.js";
import type { Unknown } from "../smt/script.js";
import { and, not, or, Script, unknownIn } from "../smt/script.js";
import { formula } from "../smt/terms.js";
import type { RuleSet } from "./format.js";

/** A script in which `v0`, `v1`, … are the positions of a shape, with the formula that says the shape holds. */
function overShape(shape: Shape): { script: Script; unknowns: Unknown[]; holds: string } {
  const script = new Script();
  const unknowns = shape.domains.map((domain) => script.declare(domain));
  return { script, unknowns, holds: formula(script, shape.expr, (position) => unknowns[position]) };
}

/** Z3 takes seconds over a table of more rows. */
const MOST_ROWS = 1000;

/** What a long table of different cells says of some of them. The shape implies that, so it may stand in as a premise. */
function cutToColumns(shape: Shape, positions: ReadonlySet<number>): Shape {
  const { expr, domains } = shape;
  if (expr.op !== "global" || expr.global.name !== "table" || expr.global.rows.length <= MOST_ROWS) return shape;
  const cells = expr.args.flatMap((arg) => (arg.op === "cell" ? arg.cell : []));
  if (new Set(cells).size < expr.args.length) return shape;
  const cut = <T>(row: readonly T[]): T[] => row.filter((_, i) => positions.has(cells[i]));
  const possible = expr.global.rows.filter((row) => row.every((value, i) => sets.has(domains[cells[i]], value)));
  const rows = [...new Map(possible.map(cut).map((row) => [row.join(), row])).values()];
  return { ...shape, expr: build.global({ name: "table", rows }, cut(expr.args)) };
}

/** No box holds a solution of the shape: Lemma 4 for each of the box's rules, and Lemma 10 across a channel. */
export function emptyBoxesScript(shape: Shape, boxes: readonly SparseBox[]): { script: Script; unknowns: Unknown[] } {
  const { script, unknowns, holds } = overShape(cutToColumns(shape, new Set(boxes.flat().map(([p]) => p))));
  script.assert(holds);
  const cases = boxes.map((box) => and(box.map(([position, values]) => unknownIn(unknowns[position], values))));
  script.assert(or(cases.map((text) => `\n  ${text}`)));
  if (boxes.length === 1 && needsCounting(shape, boxes[0])) assertCounts(script, shape, boxes[0], unknowns);
  return { script, unknowns };
}

export const emptyBoxesQuery = (shape: Shape, boxes: readonly SparseBox[]): string =>
  emptyBoxesScript(shape, boxes).script.text("unsat");

/** The formula that says a diagram has an accepting path, given when an edge can be taken. */
export function accepts(script: Script, diagram: Diagram, open: (position: number, values: IntSet) => string): string {
  const reaches = ["true"];
  for (const [position, edges] of diagram.nodes) {
    const ways = edges.map(([values, node]) =>
      and(node === ACCEPT ? [open(position, values)] : [open(position, values), reaches[node]]),
    );
    reaches.push(script.define({ sort: "Bool", text: or(ways) }).text);
  }
  return diagram.root === REJECT ? "false" : reaches[diagram.root];
}

/** Every valuation that the diagram accepts is a solution of the shape. */
export function solutionsQuery(shape: Shape, diagram: Diagram): string {
  const { script, unknowns, holds } = overShape(shape);
  script.assert(accepts(script, diagram, (position, values) => unknownIn(unknowns[position], values)));
  script.assert(not(holds));
  return script.text("unsat");
}

/**
 * An unknown subset of one position's D_init. The values are cut into segments that no set of the query tells apart,
 * and each segment has a Boolean that says whether the subset meets it.
 */
export class UnknownDomain {
  readonly segments: { readonly values: IntSet; readonly met: string }[] = [];
  /** Whether it meets one of the first `k` segments, or one from the `k`th on: they keep `meets` short. */
  private readonly before: string[] = ["false"];
  private readonly from: string[] = [];
  private readonly starts: number[];

  constructor(script: Script, domain: IntSet, used: readonly IntSet[]) {
    const cuts = new Set([domain, ...used].flatMap((set) => set.map((end, i) => end + (i % 2))));
    const sorted = [...cuts].sort((a, b) => a - b);
    this.starts = sorted.filter((start) => sets.has(domain, start));
    for (const [i, start] of sorted.entries()) {
      if (!sets.has(domain, start)) continue;
      this.segments.push({ values: sets.range(start, sorted[i + 1] - 1), met: script.declare(sets.BOOLEAN).text });
    }
    const either = (rest: string, met: string): string => {
      if (rest === "false") return met;
      const { text } = script.declare(sets.BOOLEAN);
      script.assert(`(= ${text} (or ${rest} ${met}))`);
      return text;
    };
    const count = this.segments.length;
    this.from[count] = "false";
    for (let k = 1; k < count; k++) this.before[k] = either(this.before[k - 1], this.segments[k - 1].met);
    for (let k = count - 1; k > 0; k--) this.from[k] = either(this.from[k + 1], this.segments[k].met);
    script.assert(or(this.segments.map(({ met }) => met)));
  }

  /** The number of segments that start below `value`. */
  private rank(value: number): number {
    let [lo, hi] = [0, this.starts.length];
    while (lo < hi) {
      const middle = (lo + hi) >> 1;
      if (this.starts[middle] < value) lo = middle + 1;
      else hi = middle;
    }
    return lo;
  }

  /** The subset has a value in `set`, which is one of `used` or the complement of one. */
  meets(set: IntSet): string {
    const parts: string[] = [];
    for (let i = 0; i < set.length; i += 2) {
      const [first, end] = [this.rank(set[i]), this.rank(set[i + 1] + 1)];
      if (first === end) continue;
      if (first === 0) parts.push(this.before[end] ?? "true");
      else if (end === this.segments.length) parts.push(this.from[first]);
      else for (let k = first; k < end; k++) parts.push(this.segments[k].met);
    }
    return or(parts);
  }
}

/**
 * The rules leave nothing for `dsb` of the shape to prune.
 *
 * Suppose it prunes `x = d` from a domain closed under the rules. Fixing `x` to `d` gives a domain without a solution,
 * so the diagram accepts nothing in it. That domain lies within no nogood either, since the nogood's rule about `x`, or
 * any of its rules if it leaves `x` free, would have applied; unless the rule about `x` is not claimed. The script asks
 * for such a domain, with `pruned` the position of `x`. It is also still closed under each rule whose premise leaves `x`
 * free, which the script assumes for rules that are `inTurn`.
 */
export function completenessScript(
  shape: Shape,
  rules: RuleSet,
): { script: Script; domains: UnknownDomain[]; pruned: Unknown } {
  const script = new Script();
  const used: IntSet[][] = shape.domains.map(() => []);
  for (const nogood of rules.nogoods) for (const [position, values] of nogood) used[position].push(values);
  for (const [position, edges] of rules.solutions.nodes) for (const [values] of edges) used[position].push(values);
  const domains = shape.domains.slice(0, shape.arity).map((domain, p) => new UnknownDomain(script, domain, used[p]));
  const pruned = script.declare(sets.range(0, Math.max(0, shape.arity - 1)));

  const excuses = new Map<number, string[]>();
  for (const [nogood, position] of rules.unclaimed ?? []) {
    excuses.set(nogood, [...(excuses.get(nogood) ?? []), unknownIn(pruned, sets.single(position))]);
  }
  for (const [k, nogood] of rules.nogoods.entries()) {
    const outside = nogood.map(([position, values]) => domains[position].meets(sets.complement(values)));
    script.assert(or([...outside, ...(excuses.get(k) ?? [])]));
    for (const [i, [position, values]] of rules.inTurn && !excuses.has(k) ? nogood.entries() : []) {
      const isNarrowed = unknownIn(pruned, sets.of(nogood.toSpliced(i, 1).map(([other]) => other)));
      script.assert(or([...outside.toSpliced(i, 1), isNarrowed, not(domains[position].meets(values))]));
    }
  }
  // A local position is never narrowed, so any of its values will do.
  const open = (position: number, values: IntSet): string =>
    domains[position]?.meets(values) ?? String(sets.overlaps(values, shape.domains[position]));
  script.assert(not(accepts(script, rules.solutions, open)));
  return { script, domains, pruned };
}
