/**
 * Constant folding: an upper bound on the domains and Booleans that the compiler can narrow or fix without the solver.
 *
 * It propagates fixed Booleans through the connectives, and turns a comparison with one open term into a domain. It draws
 * nothing from a longer sum, from two conditions on one variable, or from a hole for the Boolean of `x = c`.
 */
import type { Interval } from "../../model/bounds.js";
import { bounds, nodeBounds } from "../../model/bounds.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold, isFormula } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import { Groups } from "../../model/groups.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { equationOf, isComparison, isHalfLine } from "./exact.js";
import type { Keys } from "./keys.js";

/** Wider constraints are not tried, since each trial evaluates the whole of one. */
export const MOST_CELLS = 16;
/** How often one cell is narrowed. The compiler does not iterate to a fixpoint, so a few times are enough. */
export const MOST_NARROWINGS = 8;

/** One constraint as the compiler gets it. */
export interface Unit {
  readonly instance: number;
  readonly expr: Expr;
  readonly cells: readonly number[];
}

export const unitsOf = (posted: readonly (readonly Expr[])[]): Unit[] =>
  posted.flatMap((exprs, instance) => exprs.map((expr) => ({ instance, expr, cells: cellsOf(expr) })));

/** A cell, or the name of a Boolean that the compiler introduces. */
type Subject = number | string;
type Demand = readonly [node: Expr, allowed: IntSet];

const isOpen = ([lo, hi]: Interval): boolean => lo < hi;
const opposite = (truth: IntSet): IntSet => sets.shift(sets.negate(truth), 1);

/** The values of a term of a sum for which the others, within their bounds, can bring that to an `allowed` one. */
function solved(weight: number, term: Interval, sum: Interval, allowed: IntSet): IntSet {
  if (weight < 0) return sets.negate(solved(-weight, [-term[1], -term[0]], sum, allowed));
  const [least, most] = [sum[0] - weight * term[0], sum[1] - weight * term[1]];
  let values = sets.EMPTY;
  for (let i = 0; i < allowed.length; i += 2) {
    const run = sets.range(Math.ceil((allowed[i] - most) / weight), Math.floor((allowed[i + 1] - least) / weight));
    values = sets.union(values, run);
  }
  return values;
}

export class Folding {
  /** The reified `x = c` that the compiler may find false, and so turn into a hole. */
  readonly decided = new Set<Expr>();
  /** The constraints contradict each other. Every cell then counts as fixed, since a subset of them might fix it. */
  fails = false;
  /** What each unit concludes, by its place. */
  private readonly conclusions = new Map<Subject, Map<number, IntSet>>();
  private readonly known = new Map<Subject, IntSet>();
  private readonly readers = new Map<Subject, number[]>();
  private readonly pending: Set<number>;

  constructor(
    private readonly model: Model,
    private readonly keys: Keys,
    readonly units: readonly Unit[],
  ) {
    // `inverse` and `alldifferent` go to the solver whole. The compiler only narrows their arguments to the index sets.
    const posted = [...units.keys()].filter((place) => {
      const { arrays, global } = model.instances[units[place].instance];
      return !arrays || (global === "inverse" && units[place].expr.op === "in");
    });
    for (const place of posted) {
      const { expr } = units[place];
      fold<void>(expr, (node) => {
        const subject = node === expr && node.op !== "cell" ? undefined : this.subjectOf(node)?.subject;
        if (subject !== undefined && !this.readers.get(subject)?.push(place)) this.readers.set(subject, [place]);
      });
    }
    const runs = units.map(() => 0);
    this.pending = new Set(posted);
    for (const place of this.pending) {
      if (this.fails) break;
      this.pending.delete(place);
      // Only a cycle of equations goes on for longer, and the compiler does not follow that.
      if (runs[place]++ <= MOST_NARROWINGS * units[place].cells.length) this.run(place);
    }
  }

  private subjectOf(node: Expr): { subject: Subject; isNegated: boolean } | undefined {
    if (node.op === "cell") return { subject: node.cell, isNegated: false };
    if (node.op === "in" && node.args[0].op === "cell") {
      const equation = node.reified !== "ne" && equationOf(this.model, node);
      return equation ? { subject: `${equation.cell}=${equation.value}`, isNegated: !equation.equal } : undefined;
    }
    const key = isFormula(node) && node.op !== "not" ? this.keys.of(node) : undefined;
    return key === undefined ? undefined : { subject: `${key >> 1}`, isNegated: (key & 1) === 1 };
  }

  private initial(subject: Subject): IntSet {
    return typeof subject === "number" ? this.model.cells[subject].domain : sets.BOOLEAN;
  }

  /** Without the reader's own conclusions: `b <-> x = 3` must not fix `b` by a value of `x` that it had from `b`. */
  private valuesOf(subject: Subject, reader = -1): IntSet {
    const all = this.conclusions.get(subject);
    if (!all?.has(reader)) return this.known.get(subject) ?? this.initial(subject);
    return [...all].reduce(
      (left, [unit, own]) => (unit === reader ? left : sets.intersect(left, own)),
      this.initial(subject),
    );
  }

  /** A cell that contradictions have left no value counts as it is declared. */
  boundsOf(term: Expr): Interval {
    return bounds(term, (cell) => (sets.isEmpty(this.valuesOf(cell)) ? this.initial(cell) : this.valuesOf(cell)));
  }

  isFixed(cell: number): boolean {
    return this.fails || sets.isSingle(this.valuesOf(cell));
  }

  /** Chuffed runs `2 * x + y != c` only when a variable gets fixed. If the compiler has fixed `y`, it prunes nothing. */
  mayIdle(root: Expr): boolean {
    const isLeft = (term: Expr): boolean => !this.fails && isOpen(this.boundsOf(term));
    return fold<boolean>(root, (node, args) => {
      const [term] = node.args;
      if (node.op !== "in" || term.op !== "linear" || args.includes(true)) return args.includes(true);
      const isDisequation = node === root ? node.set.length === 4 : isComparison(node.set) && !isHalfLine(node.set);
      return (
        isDisequation && term.coefficients.some((weight) => Math.abs(weight) > 1) && term.args.filter(isLeft).length < 2
      );
    });
  }

  private conclude(unit: number, subject: Subject, allowed: IntSet): void {
    const all = this.conclusions.get(subject) ?? new Map<number, IntSet>();
    const before = all.get(unit) ?? this.initial(subject);
    if (!this.readers.has(subject) || sets.isSubset(before, allowed)) return;
    this.conclusions.set(subject, all.set(unit, sets.intersect(before, allowed)));
    const known = this.valuesOf(subject);
    this.known.set(subject, sets.intersect(known, allowed));
    this.fails ||= !sets.overlaps(known, allowed);
    // `valuesOf` hides a unit's own conclusions from it. So the units that drew this one before can now use it.
    for (const reader of sets.isSubset(known, allowed) ? all.keys() : (this.readers.get(subject) ?? []))
      if (reader !== unit) this.pending.add(reader);
  }

  private run(unit: number): void {
    const { expr } = this.units[unit];
    const domainOf = (cell: number): IntSet => this.valuesOf(cell, unit);
    const hullOf = (cell: number): IntSet => sets.range(sets.min(domainOf(cell)), sets.max(domainOf(cell)));
    const intervals = new Map<Expr, Interval>();
    const evaluate = (node: Expr, args: Interval[]): Interval => {
      const own = node !== expr && node.op !== "cell" && this.subjectOf(node);
      const truth = own && this.valuesOf(own.subject, unit);
      if (truth && sets.isSingle(truth)) return (own.isNegated ? opposite(truth) : truth) as Interval;
      return nodeBounds(node, args, node.op === "in" && node.reified ? hullOf : domainOf);
    };
    this.fails ||= fold(expr, evaluate, intervals)[1] === 0;
    const demands: Demand[] = [[expr, sets.single(1)]];
    const seen = new Set<Expr>();
    for (const [node, allowed] of demands) {
      if (this.fails) return;
      const truth = isFormula(node) ? sets.intersect(allowed, sets.BOOLEAN) : allowed;
      if (isFormula(node) && (!sets.isSingle(truth) || seen.has(node))) continue;
      seen.add(node);
      const own = this.subjectOf(node);
      if (own) this.conclude(unit, own.subject, own.isNegated ? opposite(truth) : truth);
      if (node.op === "in" && node.reified && sets.isSingle(node.set) !== (truth[0] === 1)) this.decided.add(node);
      for (const demand of this.demandsOf(unit, node, truth, (arg) => intervals.get(arg) as Interval, domainOf))
        demands.push(demand);
    }
  }

  /** What follows for the arguments of a node whose value must be `allowed`. */
  private demandsOf(
    unit: number,
    node: Expr,
    allowed: IntSet,
    intervalOf: (node: Expr) => Interval,
    domainOf: (cell: number) => IntSet,
  ): Demand[] {
    const { args } = node;
    const [truth] = allowed;
    switch (node.op) {
      case "const":
      case "cell":
        return [];
      case "not":
        return [[args[0], opposite(allowed)]];
      case "in":
        return [[args[0], truth ? node.set : sets.complement(node.set)]];
      case "and":
      case "or": {
        if (truth === Number(node.op === "and")) return args.map((arg) => [arg, allowed]);
        const able = args.filter((arg) => intervalOf(arg).includes(truth));
        // The compiler drops a second copy of a literal.
        const isUnit = able.every((arg) => this.keys.of(arg) === this.keys.of(able[0]));
        return isUnit ? able.map((arg) => [arg, allowed]) : [];
      }
      case "iff":
        return args.flatMap((arg, i): Demand[] => {
          const other = intervalOf(args[1 - i]);
          return isOpen(other) ? [] : [[arg, truth ? other : opposite(other)]];
        });
      case "linear": {
        const { items, instances } = this.model;
        const isDefinition = items[instances[this.units[unit].instance].item].kind === "definition";
        // The sides of a definition, or of an equation of two terms, get each other's bounds.
        const most = isDefinition ? Infinity : Number(sets.isSingle(allowed));
        const open = args.filter((arg) => isOpen(intervalOf(arg))).length;
        return args.flatMap((arg, i): Demand[] =>
          open - Number(isOpen(intervalOf(arg))) > most
            ? []
            : [[arg, solved(node.coefficients[i], intervalOf(arg), intervalOf(node), allowed)]],
        );
      }
      default: {
        if (node.op === "global" && /^(alldifferent|table)$/.test(node.global.name)) return [];
        // The compiler may simplify a function to one of its arguments.
        const leaves = new Map<number, Expr>();
        fold<void>(node, (leaf) => void (leaf.op === "cell" && leaves.set(leaf.cell, leaf)));
        if (leaves.size > MOST_CELLS) return [];
        return [...leaves].map(([cell, leaf]) => {
          const ends = [sets.min, sets.max].map((end) => end(domainOf(cell)));
          const refuted = ends.filter(
            (value) =>
              !sets.overlaps(
                allowed,
                bounds(node, (other) => (other === cell ? sets.single(value) : domainOf(other))),
              ),
          );
          return [leaf, sets.complement(sets.of(refuted))];
        });
      }
    }
  }

  /** The units that narrow the subject: unary ones such as `x < 3`, and others that narrow it further than those do. */
  private beyondStated(subject: Subject, all: ReadonlyMap<number, IntSet>): number[] {
    const states = (unit: number): boolean => {
      const { expr } = this.units[unit];
      return expr.op === "in" && expr.args[0].op === "cell";
    };
    const stated = [...all].reduce(
      (left, [unit, own]) => (states(unit) ? sets.intersect(left, own) : left),
      this.initial(subject),
    );
    return [...all].flatMap(([unit, own]) => (states(unit) || !sets.isSubset(stated, own) ? [unit] : []));
  }

  /** Each instance that narrows something, with the cells that it, or a chain of conclusions from it, may narrow. */
  actors(): [instance: number, cells: readonly number[]][] {
    const { units, conclusions } = this;
    const everything = [...this.model.cells.keys()];
    if (this.fails) return units.map(({ instance }) => [instance, everything]);
    const acting = new Set([...conclusions.values()].flatMap((all) => [...all.keys()]));
    const groups = new Groups(units.length);
    for (const [subject, all] of conclusions) {
      const [first] = all.keys();
      for (const unit of [...all.keys(), ...(this.readers.get(subject) ?? [])])
        if (acting.has(unit)) groups.join(first, unit);
    }
    const narrowed = groupBy(
      [...conclusions.keys()].filter((subject) => typeof subject === "number"),
      (cell) => groups.leader([...(conclusions.get(cell) as Map<number, IntSet>).keys()][0]),
    );
    const needed = new Set([...conclusions].flatMap(([subject, all]) => this.beyondStated(subject, all)));
    return [...needed].map((unit) => [units[unit].instance, narrowed.get(groups.leader(unit)) ?? []]);
  }
}
