/** `z = |x|`, `z = x · y`, `z = x div y` and `z = x mod y`, exact by ranges of x for each value of y. */
import type { Interval } from "../../model/bounds.js";
import { nodeBounds } from "../../model/bounds.js";
import { quotient } from "../../model/build.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Effort, Event, Outcome, Priority, Propagator } from "../propagator.js";
import { CHEAP, FAILED, FIXPOINT, LINEAR, ON_DOMAIN, UNDECIDED } from "../propagator.js";
import type { Allowance } from "../ranges.js";
import { addScaled, ceilDiv, floorDiv, mapRanges, merged, preimage } from "../ranges.js";
import type { Store } from "../store.js";

const NATURAL: IntSet = [0, Infinity];
const ZERO: IntSet = [0, 0];
/** The work of trying one value of y. */
const VALUE_COST = 60;
/** Small operands are worth this much work at any effort, and fixed ones must be decided. */
const LEAST_EFFORT = 1000;

export class Abs implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = CHEAP;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
  ) {}

  propagate(): Outcome {
    const { store } = this;
    const [z, x] = this.cells;
    const mirrored = (set: IntSet): IntSet => sets.union(set, sets.negate(set));
    store.work += 40;
    const consistent =
      store.restrict(z, sets.intersect(mirrored(store.domain(x)), NATURAL)) &&
      store.restrict(x, mirrored(store.domain(z)));
    return consistent ? FIXPOINT : FAILED;
  }
}

/** The values of x and of z in the solutions for one value of y, other than zero. */
type Supports = [x: IntSet, z: IntSet] | undefined;
type Operation = (xs: IntSet, y: number, zs: IntSet, allowance: Allowance) => Supports;

const product: Operation = (xs, y, zs, allowance) => {
  const supported = sets.intersect(xs, preimage(zs, y));
  const image = addScaled(ZERO, y, supported, allowance);
  return image && [supported, image];
};

const division: Operation = (xs, y, zs) => {
  const size = Math.abs(y);
  const signed = (set: IntSet): IntSet => (y > 0 ? set : sets.negate(set));
  const dividends = mapRanges(signed(zs), (lo, hi) => [
    lo > 0 ? lo * size : (lo - 1) * size + 1,
    hi < 0 ? hi * size : (hi + 1) * size - 1,
  ]);
  const supported = sets.intersect(xs, dividends);
  return [supported, signed(mapRanges(supported, (lo, hi) => [quotient(lo, size), quotient(hi, size)]))];
};

/** `x mod size` for x ≥ 0. */
function naturalRemainder(xs: IntSet, size: number, zs: IntSet, allowance: Allowance): Supports {
  const remainders: [number, number][] = [];
  for (let i = 0; i < xs.length; i += 2) {
    const [lo, hi] = xs[i + 1] - xs[i] + 1 >= size ? [0, size - 1] : [xs[i] % size, xs[i + 1] % size];
    if (lo <= hi) remainders.push([lo, hi]);
    else remainders.push([0, hi], [lo, size - 1]);
  }
  const image = merged(remainders);
  if (sets.isSubset(image, zs)) return [xs, image];
  const wanted = sets.intersect(image, zs);
  const blocks = mapRanges(xs, (lo, hi) => [floorDiv(lo, size), floorDiv(hi, size)]);
  const dividends = addScaled(wanted, size, blocks, allowance);
  return dividends && [sets.intersect(xs, dividends), wanted];
}

const modulo: Operation = (xs, y, zs, allowance) => {
  const up = naturalRemainder(sets.intersect(xs, NATURAL), Math.abs(y), zs, allowance);
  const down = naturalRemainder(sets.intersect(sets.negate(xs), NATURAL), Math.abs(y), sets.negate(zs), allowance);
  return up && down && [sets.union(up[0], sets.negate(down[0])), sets.union(up[1], sets.negate(down[1]))];
};

const OPERATIONS = { times: product, div: division, mod: modulo };

export class Arithmetic implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = LINEAR;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly op: keyof typeof OPERATIONS,
    private readonly effort: Effort,
  ) {}

  propagate(): Outcome {
    const { store, op } = this;
    const [z, a, b] = this.cells;
    const range = (cell: number): Interval => [store.min(cell), store.max(cell)];
    const boundResult = (): boolean =>
      store.clamp(z, ...nodeBounds({ op, args: [] }, [range(a), range(b)], () => sets.ALL));
    store.work += 60;
    if (!boundResult()) return FAILED;
    if (op === "times" && !(this.boundFactor(a, b) && this.boundFactor(b, a) && boundResult())) return FAILED;
    if (op === "div" && !(this.boundDividend() && boundResult())) return FAILED;
    return op === "times" && store.size(a) < store.size(b) ? this.enumerate(b, a) : this.enumerate(a, b);
  }

  private boundFactor(x: number, y: number): boolean {
    const { store } = this;
    const z = this.cells[0];
    if (!store.has(z, 0) && !store.remove(y, 0)) return false;
    if (store.min(y) <= 0 && store.max(y) >= 0) return true;
    const corners = (round: typeof floorDiv): number[] =>
      [store.min(z), store.max(z)].flatMap((end) => [round(end, store.min(y)), round(end, store.max(y))]);
    return store.clamp(x, Math.min(...corners(ceilDiv)), Math.max(...corners(floorDiv)));
  }

  private boundDividend(): boolean {
    const { store } = this;
    const [z, x, y] = this.cells;
    if (store.min(y) <= 0 || store.min(x) < 0) return true;
    return store.clamp(x, store.min(z) * store.min(y), (store.max(z) + 1) * store.max(y) - 1);
  }

  private enumerate(x: number, y: number): Outcome {
    const { store } = this;
    const z = this.cells[0];
    const [xs, zs] = [store.domain(x), store.domain(z)];
    const budget = Math.max(LEAST_EFFORT, this.effort.perRun);
    const allowance = { left: budget - (store.size(y) - 1) * (VALUE_COST + xs.length + zs.length) };
    if (allowance.left < 0) return UNDECIDED;
    const kept: [number, number][][] = [[], [], []];
    const complete = sets.values(store.domain(y)).every((value) => {
      const whenZero: Supports = sets.has(zs, 0) ? [xs, ZERO] : [sets.EMPTY, sets.EMPTY];
      const supports = value === 0 ? whenZero : OPERATIONS[this.op](xs, value, zs, allowance);
      if (!supports || sets.isEmpty(supports[0])) return supports !== undefined;
      for (const [k, set] of [...supports, sets.single(value)].entries()) {
        for (let i = 0; i < set.length; i += 2) kept[k].push([set[i], set[i + 1]]);
      }
      return true;
    });
    store.work += budget - Math.max(0, allowance.left);
    if (!complete) return UNDECIDED;
    store.work += VALUE_COST * (kept[0].length + kept[1].length);
    return [x, z, y].every((cell, k) => store.restrict(cell, merged(kept[k]))) ? FIXPOINT : FAILED;
  }
}
