/** States tests on sums of variables as the clauses and sums of a search. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { preimage } from "../ranges.js";
import type { ConflictSearch } from "./search.js";
import { FALSE, type Literal, negated, TRUE } from "./trail.js";

/** Bounds are held in 32 bits. */
const WIDEST: IntSet = [-1e9, 1e9];
/** A variable with at most so many values has a hole or a support stated value by value. */
const FEW_VALUES = 64;

/** Each is a weight and a variable. No variable occurs twice. */
export type Terms = readonly (readonly [weight: number, variable: number])[];

export class Linear {
  /** Unset once a domain has been cut to fit, so that solutions may be lost. */
  isComplete = true;
  /** The numbers that the clauses and sums hold. */
  size = 0;
  readonly domains: IntSet[] = [sets.single(0)];
  private readonly equalities = new Map<number, Map<number, Literal>>();
  private readonly comparisons = new Map<string, Literal>();

  constructor(private readonly search: ConflictSearch) {}

  variable(values: IntSet): number {
    const fitting = sets.intersect(values, WIDEST);
    this.isComplete &&= sets.equal(fitting, values);
    const domain = sets.isEmpty(fitting) ? sets.single(0) : fitting;
    if (domain !== fitting) this.clause([]);
    const variable = this.search.addVariable(sets.min(domain), sets.max(domain));
    this.domains.push(domain);
    for (let i = 1; i + 1 < domain.length; i += 2)
      this.clause([negated(this.atLeast(variable, domain[i] + 1)), this.atLeast(variable, domain[i + 1])]);
    return variable;
  }

  flag(): Literal {
    return { view: 2 * this.variable(sets.BOOLEAN), least: 1 };
  }

  atLeast(variable: number, least: number): Literal {
    const domain = this.domains[variable];
    return least <= sets.min(domain) ? TRUE : least > sets.max(domain) ? FALSE : { view: 2 * variable, least };
  }

  /** The literal is on a variable of two neighbouring values at most, so that it can be counted. */
  equals(variable: number, value: number): Literal {
    const domain = this.domains[variable];
    const known = this.equalities.get(variable) ?? new Map<number, Literal>();
    if (known.has(value)) return known.get(value) as Literal;
    if (!sets.has(domain, value)) return FALSE;
    const [from, beyond] = [this.atLeast(variable, value), this.atLeast(variable, value + 1)];
    if (sets.max(domain) - sets.min(domain) <= 1) return beyond === FALSE ? from : negated(beyond);
    const literal = this.flag();
    this.equalities.set(variable, known.set(value, literal));
    this.clause([negated(literal), from]);
    this.clause([negated(literal), negated(beyond)]);
    this.clause([literal, negated(from), beyond]);
    return literal;
  }

  clause(literals: readonly Literal[]): void {
    const { trail, clauses, units } = this.search;
    const weakest = new Map<number, number>();
    for (const { view, least } of literals) {
      if (trail.lower[view] >= least) return;
      if (trail.lower[view ^ 1] <= -least) weakest.set(view, Math.min(least, weakest.get(view) ?? least));
    }
    const words: number[] = [];
    for (const [view, least] of weakest) words.push(view, least);
    this.size += 8 + words.length;
    if (words.length > 2) clauses.add(words);
    else units.push(words.length > 0 ? { view: words[0], least: words[1] } : FALSE);
  }

  /** `guard → Σ terms ≤ bound` */
  atMost(guard: Literal, terms: Terms, bound: number): void {
    const { lower } = this.search.trail;
    const views = terms.map(([weight, variable]) => 2 * variable + +(weight < 0));
    const weights = terms.map(([weight]) => Math.abs(weight));
    const excess = views.reduce((total, view, i) => total - weights[i] * lower[view ^ 1], -bound);
    if (excess <= 0) return;
    const isFlag = (view: number, i: number): boolean => lower[view] + lower[view ^ 1] >= -1 && weights[i] >= excess;
    if (views.length === 1 || views.every(isFlag)) {
      const lowered = views.map((view, i) => ({
        view: view ^ 1,
        least: lower[view ^ 1] + Math.ceil(excess / weights[i]),
      }));
      this.clause([negated(guard), ...lowered]);
    } else {
      this.size += 24 + 4 * views.length;
      this.search.sums.add({ guard, views, weights, bound });
    }
  }

  /** `guard →` at most one of the literals, which come from `equals`. */
  atMostOne(guard: Literal, literals: readonly Literal[]): void {
    const open = literals.filter(({ view }) => view > 1);
    const bound = literals.reduce((total, { least }) => total + least - 1, 1);
    this.atMost(
      guard,
      open.map(({ view }) => [view & 1 ? -1 : 1, view >> 1]),
      bound,
    );
  }

  /** Holds exactly when `Σ terms ≤ bound`. */
  private comparison(terms: Terms, bound: number): Literal {
    const key = `${terms}<${bound}`;
    const known = this.comparisons.get(key);
    if (known) return known;
    const literal = this.flag();
    this.atMost(literal, terms, bound);
    this.atMost(negated(literal), opposite(terms), -bound - 1);
    this.comparisons.set(key, literal);
    return literal;
  }

  /** Literals that together say `variable ∈ set`. */
  confining(variable: number, set: IntSet): Literal[] {
    const inside = sets.intersect(this.domains[variable], set);
    if (sets.isEmpty(inside)) return [FALSE];
    const ends = [this.atLeast(variable, sets.min(inside)), negated(this.atLeast(variable, sets.max(inside) + 1))];
    const holes = sets.subtract(sets.intersect(this.domains[variable], [sets.min(inside), sets.max(inside)]), inside);
    for (let i = 0; i < holes.length; i += 2) {
      const key = `${variable} outside ${holes[i]}..${holes[i + 1]}`;
      if (!this.comparisons.has(key)) {
        this.comparisons.set(key, this.flag());
        this.member(this.comparisons.get(key) as Literal, variable, sets.complement([holes[i], holes[i + 1]]));
      }
      ends.push(this.comparisons.get(key) as Literal);
    }
    return ends;
  }

  /** `guard → variable ∈ set` */
  member(guard: Literal, variable: number, set: IntSet): void {
    const domain = this.domains[variable];
    const [inside, unless] = [sets.intersect(domain, set), negated(guard)];
    if (sets.equal(inside, domain)) return;
    if (sets.isEmpty(inside)) {
      this.clause([unless]);
      return;
    }
    this.clause([unless, this.atLeast(variable, sets.min(inside))]);
    this.clause([unless, negated(this.atLeast(variable, sets.max(inside) + 1))]);
    const holes = sets.subtract(sets.intersect(domain, [sets.min(inside), sets.max(inside)]), inside);
    const isFew = sets.size(domain) <= FEW_VALUES;
    if (sets.isSingle(inside) || (isFew && sets.size(holes) > 1))
      this.clause([unless, ...sets.values(inside).map((value) => this.equals(variable, value))]);
    if (isFew || sets.isSingle(holes))
      for (const value of sets.values(holes)) this.clause([unless, negated(this.equals(variable, value))]);
    else
      for (let i = 0; i < holes.length; i += 2)
        this.clause([unless, negated(this.atLeast(variable, holes[i])), this.atLeast(variable, holes[i + 1] + 1)]);
  }

  /** `guard → Σ terms ∈ set`. An equation or disequation of two variables with `few` values at most goes value by value. */
  within(guard: Literal, all: Terms, allowed: IntSet, few: number): void {
    const { domains } = this;
    const terms = all.filter(([, variable]) => !sets.isSingle(domains[variable]));
    const fixed = all.reduce((sum, [w, v]) => (sets.isSingle(domains[v]) ? sum + w * domains[v][0] : sum), 0);
    const set = sets.shift(allowed, -fixed);
    if (terms.length === 0 || sets.isEmpty(set)) {
      this.member(guard, 0, set);
      return;
    }
    if (terms.length === 1) {
      this.member(guard, terms[0][1], preimage(set, terms[0][0], 0));
      return;
    }
    if (sets.max(set) < Infinity) this.atMost(guard, terms, sets.max(set));
    if (sets.min(set) > -Infinity) this.atMost(guard, opposite(terms), -sets.min(set));
    const holes = sets.subtract([sets.min(set), sets.max(set)], set);
    const sizes = terms.length === 2 ? terms.map(([, variable]) => sets.size(domains[variable])) : [Infinity];
    const byValue = Math.max(...sizes) <= few;
    if (byValue && sets.isSingle(holes)) {
      this.pairs(guard, terms, holes[0], false);
      return;
    }
    if (byValue && sets.isSingle(set) && Math.min(...sizes) > 2)
      for (const order of [terms, terms.toReversed()]) this.pairs(guard, order, set[0], true);
    for (let i = 0; i < holes.length; i += 2) {
      const [below, notAbove] = [holes[i] - 1, holes[i + 1]].map((bound) => this.comparison(terms, bound));
      this.clause([negated(guard), below, negated(notAbove)]);
    }
  }

  /** For each value of the first variable, whether the second has the value that makes the total. */
  private pairs(guard: Literal, [[a, x], [b, y]]: Terms, total: number, has: boolean): void {
    for (const value of sets.values(this.domains[x])) {
      const other = (total - a * value) / b;
      const partner = Number.isInteger(other) ? this.equals(y, other + 0) : FALSE;
      this.clause([negated(guard), negated(this.equals(x, value)), has ? partner : negated(partner)]);
    }
  }
}

const opposite = (terms: Terms): Terms => terms.map(([weight, variable]) => [-weight, variable]);
