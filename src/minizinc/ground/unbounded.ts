/**
 * Bounds for the cells that are declared without them. Each follows from one instance by interval reasoning, which is
 * weaker than that instance's `dsb`, so it holds at every fixpoint of the items that are named with it.
 */
import type { Interval } from "../../model/bounds.js";
import { nodeBounds } from "../../model/bounds.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Cell, Instance } from "../../model/model.js";

/** Deeper terms bound nothing, which keeps the recursion within the call stack. */
const MOST_DEPTH = 200;
/** Far enough below 2^53 that rounding in a sum or quotient cannot have moved it. */
const SURELY_EXACT = 2 ** 50;

type Narrowed = Map<number, Interval>;

/** Passes a requirement down an expression to its cells. */
class Bounder {
  private readonly known = new Map<Expr, Interval>();
  /** Shared subterms are entered again and again, so the work is bounded. */
  private budget = 100_000;

  constructor(domains: readonly IntSet[], root: Expr) {
    fold(root, (node, args) => nodeBounds(node, args, (cell) => domains[cell]), this.known);
  }

  private boundsOf(node: Expr): Interval {
    return this.known.get(node) as Interval;
  }

  /** Adds to `into` what `lo ≤ node ≤ hi` implies. */
  narrow(node: Expr, lo: number, hi: number, into: Narrowed, depth = 0): void {
    const [least, most] = this.boundsOf(node);
    if ((lo <= least && most <= hi) || depth > MOST_DEPTH || this.budget-- < 0) return;
    const each = (args: readonly Expr[], from: number, to: number): void => {
      for (const arg of args) this.narrow(arg, from, to, into, depth + 1);
    };
    if (node.op === "cell") {
      const [from, to] = into.get(node.cell) ?? sets.ALL;
      into.set(node.cell, [Math.max(from, lo), Math.min(to, hi)]);
    } else if (node.op === "linear") this.linear(node, lo, hi, into, depth);
    else if (node.op === "in" && lo === 1) {
      const possible = sets.intersect(node.set, this.boundsOf(node.args[0]));
      if (!sets.isEmpty(possible)) each(node.args, sets.min(possible), sets.max(possible));
    } else if (node.op === "and" || node.op === "min") each(node.args, lo, Infinity);
    else if (node.op === "max") each(node.args, -Infinity, hi);
    else if (node.op === "abs") each(node.args, -hi, hi);
    else if (node.op === "times" && node.args.every((arg) => this.boundsOf(arg)[0] >= 1)) each(node.args, 1, hi);
    else if (node.op === "ite") this.either(node.args.slice(1), lo, hi, into, depth);
    else if (node.op === "or" && lo === 1) this.either(node.args, 1, 1, into, depth);
    else if (node.op === "global" && node.global.name === "table" && lo === 1 && node.global.rows.length > 0) {
      for (const [i, arg] of node.args.entries()) {
        const column = sets.of(node.global.rows.map((row) => row[i]));
        each([arg], sets.min(column), sets.max(column));
      }
    }
  }

  private linear(node: Extract<Expr, { op: "linear" }>, lo: number, hi: number, into: Narrowed, depth: number): void {
    const terms = node.args.map((arg, i) => this.boundsOf(arg).map((end) => end * node.coefficients[i]));
    const [leastOfRest, mostOfRest] = [Math.min, Math.max].map((pick) =>
      sumsOfOthers(terms.map(([a, b]) => pick(a, b))),
    );
    node.args.forEach((arg, i) => {
      const weight = node.coefficients[i];
      const from = exactOr(lo - node.constant - mostOfRest[i], -Infinity) / weight;
      const to = exactOr(hi - node.constant - leastOfRest[i], Infinity) / weight;
      this.narrow(arg, Math.ceil(weight > 0 ? from : to), Math.floor(weight > 0 ? to : from), into, depth + 1);
    });
  }

  /** One of the alternatives meets the requirement, so a cell lies within the hull of what each implies. */
  private either(alternatives: readonly Expr[], lo: number, hi: number, into: Narrowed, depth: number): void {
    const results = alternatives.map((alternative) => {
      const result: Narrowed = new Map();
      this.narrow(alternative, lo, hi, result, depth + 1);
      return result;
    });
    for (const cell of results[0].keys()) {
      const hull = results
        .map((result) => result.get(cell) ?? sets.ALL)
        .reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
      const [from, to] = into.get(cell) ?? sets.ALL;
      into.set(cell, [Math.max(from, hull[0]), Math.min(to, hull[1])]);
    }
  }
}

const exactOr = (value: number, otherwise: number): number => (Math.abs(value) < SURELY_EXACT ? value : otherwise);

/** For each term, the sum of the others. It is not a number if they are too large to add exactly. */
function sumsOfOthers(terms: readonly number[]): number[] {
  const finite = terms.filter(Number.isFinite);
  const exact = finite.reduce((total, term) => total + Math.abs(term), 0) < SURELY_EXACT;
  const total = exact ? finite.reduce((a, b) => a + b, 0) : Number.NaN;
  const infinite = terms.length - finite.length;
  return terms.map((term) =>
    infinite > +!Number.isFinite(term) ? Number.NaN : Number.isFinite(term) ? total - term : total,
  );
}

const isBounded = (domain: IntSet): boolean => Number.isFinite(sets.min(domain) - sets.max(domain));

interface Inferred {
  /** Each end is declared, inferred or infinite. */
  readonly domain: IntSet;
  readonly items: ReadonlySet<number>;
}

/**
 * For each cell with an infinite declared domain, what is inferred. An end is set once: by a definition if one can,
 * else by an item with several instances, so that few items are needed.
 * Cells from `firstLocal` on are local, and their own instance may bound them.
 */
export function inferBounds(
  cells: readonly Cell[],
  firstLocal: number,
  instances: readonly Instance[],
  isDefinition: (item: number) => boolean,
): Map<number, Inferred> {
  const domains = cells.map(({ domain }) => domain);
  const reasons = new Map(
    domains.flatMap((domain, cell) => (isBounded(domain) ? [] : [[cell, new Set<number>()] as const])),
  );
  if (reasons.size === 0) return new Map();
  const scopes = new Map(
    instances.map((instance) => [instance, cellsOf(instance.expr).filter((cell) => reasons.has(cell))]),
  );
  const watchers = new Map([...reasons.keys()].map((cell) => [cell, [] as Instance[]]));
  for (const [instance, scope] of scopes) for (const cell of scope) watchers.get(cell)?.push(instance);

  const revise = (instance: Instance): number[] => {
    const scope = scopes.get(instance) ?? [];
    if (scope.every((cell) => isBounded(domains[cell]))) return [];
    const narrowed: Narrowed = new Map();
    new Bounder(domains, instance.expr).narrow(instance.expr, 1, 1, narrowed);
    const used = new Set(scope.flatMap((cell) => [...(reasons.get(cell) ?? [])]));
    const reliable = instance.floor === "domain" && !instance.droppable;
    return scope.filter((cell) => {
      const tighter = (reliable || cell >= firstLocal) && withEnds(domains[cell], narrowed.get(cell));
      if (!tighter) return false;
      domains[cell] = tighter;
      for (const item of cell < firstLocal ? [instance.item, ...used] : used) reasons.get(cell)?.add(item);
      return true;
    });
  };
  const sizes = new Map<number, number>();
  for (const { item } of instances) sizes.set(item, (sizes.get(item) ?? 0) + 1);
  const tiers: ((instance: Instance) => boolean)[] = [
    ({ item }) => isDefinition(item),
    ({ item }) => isDefinition(item) || sizes.get(item) !== 1,
    () => true,
  ];
  for (const admits of tiers) {
    const queue = new Set(instances.filter((instance) => scopes.get(instance)?.length && admits(instance)));
    for (const instance of queue) {
      queue.delete(instance);
      for (const cell of revise(instance))
        for (const other of watchers.get(cell) ?? []) if (admits(other)) queue.add(other);
    }
  }
  return new Map([...reasons].map(([cell, items]) => [cell, { domain: domains[cell], items }]));
}

/** The domain with an infinite end replaced by a bound, if it gains one. Contradictory bounds leave one value. */
function withEnds(domain: IntSet, [lo, hi]: Interval = [-Infinity, Infinity]): IntSet | undefined {
  const from = Number.isFinite(sets.min(domain)) ? -Infinity : Math.min(lo, sets.max(domain));
  const to = Number.isFinite(sets.max(domain)) ? Infinity : Math.max(hi, sets.min(domain), from);
  const result = sets.intersect(domain, sets.range(from, to));
  return sets.isEmpty(result) || sets.equal(result, domain) ? undefined : result;
}

/** The cell with a finite domain: see `Cell.boundedBy`. An end that nothing bounds lies `window` further out. */
export function bounded(cell: Cell, { domain, items }: Inferred, local: boolean, window: number): Cell {
  const margin = local ? 0 : 1;
  const [lo, hi] = [sets.min(domain) - margin, sets.max(domain) + margin];
  const from = Number.isFinite(lo) ? lo : Math.min(hi, 0) - window;
  const to = Number.isFinite(hi) ? hi : Math.max(lo, 0) + window;
  const finite = { ...cell, domain: sets.intersect(cell.domain, sets.range(from, to)), declared: cell.domain };
  if (!isBounded(domain)) return { ...finite, boundedBy: "open" };
  return items.size === 0 ? finite : { ...finite, boundedBy: [...items].sort((a, b) => a - b) };
}
