/**
 * Guesses attempts for one case. Each has the shape of the paper's arguments: carry the pivot's value over the channel,
 * take a solution of one support there (imp(r)), and carry that solution back. Nothing here is trusted.
 */
import type { Case } from "../../proof/symbolic/cases.js";
import type { Attempt, Pick } from "../../proof/symbolic/format.js";
import type { Cell, Path, Term } from "../../proof/symbolic/term.js";
import * as t from "../../proof/symbolic/term.js";
import type { Pattern, Premise, Route, Site } from "./patterns.js";
import { crossings, equate, patternOf, routesOf, sitesOf } from "./patterns.js";
import type { Equation, Solution } from "./unify.js";
import { completions, resolved, simplified, unify, unknownsOf } from "./unify.js";

/** One instance of a support. */
interface Candidate {
  readonly pattern: Pattern;
  readonly args: readonly Term[];
  /** Its sites. Those inside a sum keep that sum's binders as unknowns. */
  readonly sites: readonly Site[];
  /** The cells of it that matter here, and the terms of its sums that hold them. */
  readonly cells: readonly Cell[];
  readonly points: readonly Term[][];
}

/** A solution of a candidate, as the valuation that `path` leads to. */
interface Visit {
  readonly candidate: Candidate;
  readonly path: Path;
}

/** Beyond these numbers a constraint is written out, not looped over, and matching takes long for nothing. */
const MOST_SITES = 12;
const MOST_PATTERNS = 40;
const MOST_CELLS = 24;
const MOST_CANDIDATES = 24;
const MOST_MIXES = 16;
const MOST_POINTS = 6;

const isKnown = (term: Term): boolean => unknownsOf(term).length === 0;
const readAt = (cell: Cell, path: Path): Cell => (path.length > 0 ? { ...cell, path } : cell);

export class Guesser {
  private readonly patterns: readonly Pattern[];
  private readonly routes: readonly Route[];
  private readonly sites: readonly Site[];
  /** The cells that the goal's cells are linked to at their values, with the goal's own. */
  private readonly nearby: readonly Cell[];

  constructor(
    private readonly goal: Case,
    supports: readonly Premise[],
    /** The most links in a route. */
    links: number,
  ) {
    this.patterns = supports
      .filter(({ family }) => t.cellsOf(family.formula).length <= MOST_SITES)
      .map((support) => patternOf(support, ""));
    this.routes = routesOf(supports).filter(({ steps }) => steps.length <= links);
    this.sites = sitesOf(simplified(goal.formula));
    const pivot = goal.pivot ? [{ cell: simplified(goal.pivot) as Cell, values: [] }] : [];
    this.nearby = t.distinct(
      [...this.sites, ...pivot].flatMap(({ cell, values }) => this.linked(cell, [cell, ...values])),
    );
  }

  /** The attempts that pass through `depth` supports, the likelier first. */
  *attempts(depth: number, visits: readonly Visit[] = []): Generator<Attempt> {
    if (visits.length === depth) {
      yield* this.mixes(visits);
      return;
    }
    const last = visits.at(-1);
    const from = last?.candidate.cells ?? [simplified(this.goal.pivot ?? this.nearby[0] ?? 0)].filter(t.isCell);
    const path = last?.path ?? [];
    const around = last ? from.flatMap((cell) => this.linked(cell, [readAt(cell, path)])) : [];
    for (const candidate of this.candidates(t.distinct([...this.nearby, ...around]).slice(0, MOST_CELLS))) {
      if (t.isSame(candidate, last?.candidate)) continue;
      const entries = from.flatMap((cell) => this.entries(cell, candidate));
      // An instance that has no solution at all ends the proof from any cell.
      const ways =
        entries.length > 0 || last || candidate.pattern.conclusion
          ? entries
          : candidate.cells.slice(0, 1).map((far) => ({ far, there: [] }));
      for (const { far, there } of t.distinct(ways)) {
        const hop = { family: candidate.pattern.id, args: candidate.args, at: far };
        yield* this.attempts(depth, [...visits, { candidate, path: [...path, ...there, hop] }]);
      }
    }
  }

  private linked(cell: Cell, values: readonly Term[]): Cell[] {
    return [cell, ...this.routes.flatMap((route) => crossings(route, cell, values, []).map(({ far }) => far))];
  }

  /** The instances of the supports that read some of `cells`. */
  private candidates(cells: readonly Cell[]): Candidate[] {
    return this.patterns
      .filter(({ sites }) => sites.some(({ cell }) => cells.some(({ name }) => name === cell.name)))
      .slice(0, MOST_PATTERNS)
      .flatMap((pattern) => {
        const solutions = this.instances(pattern, cells).filter((found) => resolved(pattern.guard, found) !== false);
        return t
          .distinct(solutions.map((solution) => pattern.args.map((arg) => resolved<Term>(arg, solution))))
          .slice(0, MOST_CANDIDATES)
          .map((args) => candidateOf(pattern, args, cells));
      });
  }

  private instances({ sites, args }: Pattern, cells: readonly Cell[]): Solution[] {
    // Each use of a site inside a sum has binders of its own.
    const apart = ({ cell, binders }: Site, use: number): Cell =>
      resolved(cell, new Map(binders.map((binder) => [binder, `${binder}~${use}`])));
    const atCells = sites.flatMap((site) => cells.map((other, k) => equate(apart(site, k), other)));
    const atValues = sites.flatMap(({ cell, values }) =>
      this.sites
        .filter((own) => own.cell.name === cell.name)
        .flatMap((own) => values.map((value): Equation[] => [...equate(cell, own.cell), [value, own.cell]])),
    );
    const options = [...atCells, ...atValues].filter((equations) => equations.length > 0);
    const determined = completions(args, options, new Map(), 2);
    // A binder that no cell determines is taken to be one of the goal's, by name if possible, or a first index.
    const names = t.freeNames(t.and(this.goal.guard, this.goal.formula));
    const namesakes = args.map((arg) => arg.slice(1));
    const byName = namesakes.every((name) => names.includes(name)) ? [t.binding(args, namesakes)] : [];
    if (determined.length + byName.length > 0) return [...determined, ...byName];
    const guesses = args.flatMap((arg) => [...names, 0, 1].map((value): Equation[] => [[arg, value]]));
    return [[], ...options].flatMap((start) => completions(args, guesses, unify(start), 2));
  }

  /** The ways in which a value of `cell` reaches a cell of the candidate. */
  private entries(cell: Cell, candidate: Candidate): { far: Cell; there: Path }[] {
    const { pattern, args } = candidate;
    const pruned = pattern.conclusion && resolved(pattern.conclusion, t.binding(pattern.args, args));
    if (pruned && !t.isSame(pruned, cell)) return [];
    if (reads(candidate, cell.name)) return [{ far: cell, there: [] }];
    return this.routesTo(cell.name, candidate).flatMap((route) => crossings(route, cell, [], candidate.cells));
  }

  /** The shortest routes from an array to one that the candidate reads. */
  private routesTo(array: string, candidate: Candidate): Route[] {
    const routes = this.routes.filter(({ near, far }) => near.cell.name === array && reads(candidate, far.cell.name));
    return routes.filter(({ steps }) => steps.length === routes[0].steps.length);
  }

  /** The ways to give the cell of a site, or all cells of its array, a value from a visit. */
  private picks({ cell, binders }: Site, { candidate, path }: Visit): Pick[] {
    const array = cell.name;
    const each = binders.length > 0 || !cell.args.every(t.isFixed);
    const only = each ? {} : { only: cell.args };
    // A link says nothing of the other cells of its arrays, so their values come back over other links.
    const isRead = candidate.cells.some((other) => t.isSame(other, cell));
    if (reads(candidate, array) && (!candidate.pattern.isLink || (isRead && !each))) return [{ array, ...only, path }];
    const near = each ? t.cell(array, t.placeholders(cell.args.length)) : cell;
    const towards = candidate.sites.map((site) => site.cell);
    return this.routesTo(array, candidate)
      .flatMap((route) => crossings(route, near, [], towards))
      .map(({ back }) => ({ array, ...only, path: [...path, ...back] }));
  }

  private mixes(visits: readonly Visit[]): Attempt[] {
    const pivot = this.goal.pivot && simplified(this.goal.pivot);
    const others = this.sites.filter(({ cell, binders }) => binders.length > 0 || !t.isSame(cell, pivot));
    const choices = t.distinct(others.map((site) => visits.toReversed().flatMap((visit) => this.picks(site, visit))));
    // A rule changes one cell, and the others may have to stay as they are.
    const mayStay = choices.length > 1 && choices.every((picks) => picks.every(({ only }) => only));
    const mixes = choices
      .filter((picks) => picks.length > 0)
      .reduce<Pick[][]>(
        (partial, picks) => {
          const extended = partial.flatMap((mix) => picks.map((pick) => [...mix, pick]));
          return [...extended, ...(mayStay ? partial : [])].slice(0, MOST_MIXES);
        },
        [[]],
      );
    const points = t.distinct(visits.flatMap((visit) => [...visit.candidate.points, ...this.goalPoints(visit)]));
    const shifts = t.distinct(visits.flatMap(({ candidate }) => this.shifts(candidate)));
    return mixes.map((picks) => ({
      path: visits.at(-1)?.path ?? [],
      picks: picks.toSorted((a, b) => Number(!a.only) - Number(!b.only)),
      points: points.slice(0, MOST_POINTS),
      shifts,
    }));
  }

  /** The terms of the goal's sums whose cells are linked to the values of a visit. */
  private goalPoints({ candidate, path }: Visit): Term[][] {
    if (candidate.sites.some(({ binders }) => binders.length > 0)) return [];
    const cells = candidate.cells.flatMap((cell) => this.linked(cell, [readAt(cell, path)]));
    return this.sites.flatMap(({ cell, binders }) => {
      const unknowns = binders.map((binder) => `?${binder}`);
      return pointsAt({ cell: resolved(cell, t.binding(binders, unknowns)), binders: unknowns, values: [] }, cells);
    });
  }

  /** The offsets at which a sum of the goal and a sum of the candidate read the same or linked cells. */
  private shifts(candidate: Candidate): Term[][] {
    return this.sites.flatMap(({ cell, binders }) => {
      const linked = this.entries(cell, candidate).map(({ far }) => far);
      const points = candidate.sites.flatMap((site) => pointsAt(site, linked));
      const offsets = points
        .filter((point) => point.length === binders.length)
        .map((point) => point.map((index, k) => simplified(t.minus(index, binders[k]))))
        .filter((shift) => !shift.flatMap(t.freeNames).some((name) => binders.includes(name)));
      const alike = binders.length > 0 && candidate.sites.some((site) => site.binders.length === binders.length);
      return offsets.length === 0 && alike ? [binders.map(() => 0)] : offsets;
    });
  }
}

const reads = ({ sites }: Candidate, array: string): boolean => sites.some(({ cell }) => cell.name === array);

/** The values of the binders of a site's sum at which it reads one of `cells`. */
function pointsAt({ cell, binders }: Site, cells: readonly Cell[]): Term[][] {
  if (binders.length === 0) return [];
  const points = cells.map((other) => binders.map((binder) => resolved<Term>(binder, unify(equate(cell, other)))));
  return points.filter((point) => point.every(isKnown));
}

function candidateOf(pattern: Pattern, args: readonly Term[], nearby: readonly Cell[]): Candidate {
  const solution = t.binding(pattern.args, args);
  const sites = pattern.sites.map((site) => ({ ...site, cell: resolved(site.cell, solution) }));
  const cells = sites.flatMap(({ cell }) => [
    cell,
    ...nearby.map((other) => resolved(cell, unify(equate(cell, other)))),
  ]);
  const points = sites.flatMap((site) => pointsAt(site, nearby));
  return { pattern, args, sites, cells: t.distinct(cells.filter(isKnown)), points: t.distinct(points) };
}
