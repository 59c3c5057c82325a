/** Searches for general proofs: guesses many attempts for each case, and keeps the few that Z3 needs. */

import type { Deadline } from "../../host/deadline.js";
import { interruptible } from "../../host/interrupt.js";
import type { Z3 } from "../../host/z3/session.js";
import type { Case } from "../../proof/symbolic/cases.js";
import { breakDown, unitSum } from "../../proof/symbolic/cases.js";
import type { Family, SymbolicModel } from "../../proof/symbolic/family.js";
import type { Attempt, FamilyProof, LowerBound } from "../../proof/symbolic/format.js";
import { attemptSchema } from "../../proof/symbolic/format.js";
import type { Grounds, Support } from "../../proof/symbolic/obligations.js";
import { settingOf } from "../../proof/symbolic/obligations.js";
import type { Query } from "../../proof/symbolic/query.js";
import { NO_ATTEMPT, queryOf, scriptOf } from "../../proof/symbolic/query.js";
import type { Sum, Term } from "../../proof/symbolic/term.js";
import * as t from "../../proof/symbolic/term.js";
import { Guesser } from "./attempts.js";
import type { Premise } from "./patterns.js";

/** One round of guessing. */
export interface Stage {
  readonly supports: readonly Premise[];
  /** The most links in a route, and the supports in a row. */
  readonly links: number;
  readonly depth: number;
}

/** For one query, in Z3's resource units. */
const EFFORT = 3_000_000;
const MOST_ATTEMPTS = 300;
export const MOST_CHARACTERS = 200_000;
/** A core of up to this many attempts is tried without each. */
const MOST_WEEDED = 12;

type Ask = (attempts: readonly Attempt[]) => Query;

/** The likely supports alone, then all, then two in a row. */
export function stagesOf(supports: readonly Support[], isLikely: (support: Support) => boolean): Stage[] {
  const likely = supports.filter(isLikely);
  return [
    { supports: likely, links: 2, depth: 1 },
    ...(likely.length < supports.length ? [{ supports, links: 2, depth: 1 }] : []),
    { supports: likely, links: 1, depth: 2 },
  ];
}

/** Those that can be stored, the likelier first. */
function guesses(goal: Case, { supports, links, depth }: Stage): Attempt[] {
  const found = new Map([["", NO_ATTEMPT]]);
  for (const attempt of new Guesser(goal, supports, links).attempts(depth)) {
    if (attemptSchema.safeParse(attempt).success) found.set(JSON.stringify(attempt), attempt);
    if (found.size >= MOST_ATTEMPTS) break;
  }
  return [...found.values()];
}

/** As many attempts as make a query of reasonable size. */
function affordable(attempts: Attempt[], ask: Ask): Attempt[] {
  const facts = new Set<string>();
  let size = 0;
  for (const [k, own] of ask(attempts).attempts.entries()) {
    for (const fact of own) {
      if (!facts.has(fact)) size += fact.length;
      facts.add(fact);
    }
    if (size > MOST_CHARACTERS) return attempts.slice(0, Math.max(1, k));
  }
  return attempts;
}

/** The obligation with each attempt as one assertion, named by its place. Attempts share most of their facts. */
function withNames({ common, attempts }: Query): string {
  const names = new Map([...new Set(attempts.flat())].map((fact, k) => [fact, `fact${k}`]));
  const facts = [...names].map(([fact, name]) => `(define-fun ${name} () Bool ${fact})`);
  const named = attempts.map(
    (own, k) => `(assert (! (and true ${own.map((fact) => names.get(fact)).join(" ")}) :named attempt${k}))`,
  );
  return [...common, ...facts, ...named, "(check-sat)"].join("\n");
}

/**
 * A sum that multiplies its own indices, as membership in a set of squares does. Looking inside it makes each guess a
 * question of number theory, on which Z3 spends seconds, so the search takes it as a whole.
 */
function isOpaque(sum: Sum): boolean {
  const isOwn = (factor: Term): boolean => t.freeNames(factor).some((name) => sum.binders.includes(name));
  return t.subterms(sum).some((term) => t.is(term, "*") && term.args.every(isOwn));
}

/** Whether Z3 finds each script unsatisfiable. */
export async function discharges(z3: Z3, deadline: Deadline, scripts: readonly string[]): Promise<boolean> {
  const answers = await z3.check(scripts, deadline, EFFORT);
  deadline.check();
  return answers.every((answer) => answer === "unsat");
}

/** Drops each given bound if a claim holds without it, or else lowers it as far as it does, down to 0. Nothing, if it never holds. */
export async function widest(
  given: LowerBound[],
  holds: (atLeast: LowerBound[]) => Promise<boolean>,
): Promise<LowerBound[] | undefined> {
  if (await holds([])) return [];
  let bounds = given;
  if (!(await holds(bounds))) return undefined;
  for (const [name, value] of given) {
    const others = bounds.filter(([other]) => other !== name);
    const at = (least: number): LowerBound[] => bounds.map((bound) => (bound[0] === name ? [name, least] : bound));
    if (await holds(others)) {
      bounds = others;
      continue;
    }
    let [fails, least] = [-1, value];
    while (least - fails > 1) {
      const middle = Math.floor((fails + least) / 2);
      [fails, least] = (await holds(at(middle))) ? [fails, middle] : [middle, least];
    }
    bounds = at(least);
  }
  return bounds;
}

export class ProofSearch {
  /** The integer parameters at their given values: the narrowest range worth having. */
  private readonly given: LowerBound[];

  constructor(
    private readonly model: SymbolicModel,
    private readonly z3: Z3,
    private readonly deadline: Deadline,
  ) {
    this.given = model.parameters.flatMap(({ name, given }): LowerBound[] =>
      given === undefined ? [] : [[name, given]],
    );
  }

  /** The widest bounds under which the grounds hold, if any. */
  widest(grounds: (atLeast: LowerBound[]) => Grounds): Promise<LowerBound[] | undefined> {
    return widest(this.given, (atLeast) =>
      this.discharges(...this.timed(() => grounds(atLeast)).obligations.map(({ text }) => text)),
    );
  }

  private timed<T>(work: () => T): T {
    return interruptible(this.deadline, work);
  }

  private discharges(...scripts: string[]): Promise<boolean> {
    return discharges(this.z3, this.deadline, scripts);
  }

  /** A few attempts of which one always succeeds, if possible for all data and else from the given sizes up. */
  private async attempts(goal: Case, stage: Stage): Promise<Attempt[] | undefined> {
    const settings = [this.given, []].map((atLeast) => ({
      ...settingOf(this.model, stage.supports, atLeast),
      isOpaque,
    }));
    const [narrow, wide] = settings.map(
      (setting): Ask =>
        (some) =>
          this.timed(() => queryOf(setting, goal, some)),
    );
    const attempts = affordable(
      this.timed(() => guesses(goal, stage)),
      narrow,
    );
    const bounded = await this.core(attempts, narrow);
    if (!bounded) return undefined;
    const unbounded = (await this.discharges(scriptOf(wide(bounded)))) ? bounded : await this.core(attempts, wide);
    return unbounded ? this.fewest(unbounded, wide) : this.fewest(bounded, narrow);
  }

  private async core(attempts: Attempt[], ask: Ask): Promise<Attempt[] | undefined> {
    const { z3, deadline } = this;
    const core = await z3.core(withNames(ask(attempts)), deadline, EFFORT);
    deadline.check();
    if (typeof core === "string") return undefined;
    const needed = attempts.filter((_, k) => core.includes(`attempt${k}`));
    // An assertion of the model may have been instantiated for an attempt that the core leaves out.
    return this.model.assertions.length === 0 || (await this.discharges(scriptOf(ask(needed)))) ? needed : attempts;
  }

  private async fewest(attempts: Attempt[], ask: Ask): Promise<Attempt[]> {
    let needed = attempts;
    for (const attempt of attempts.length <= MOST_WEEDED ? attempts.toReversed() : []) {
      const fewer = needed.filter((other) => other !== attempt);
      if (fewer.length > 0 && (await this.discharges(scriptOf(ask(fewer))))) needed = fewer;
    }
    return needed;
  }

  /** Tries the stages in order, the family whole and then pair by pair, and keeps each case that is settled. */
  async family(family: Family, stages: readonly Stage[]): Promise<FamilyProof | undefined> {
    const ways = await this.ways(family);
    // Two copies of an opaque sum are two unknowns, which no further support relates.
    const isLimited = t.subterms(t.and(family.guard, family.formula)).filter(t.isSum).some(isOpaque);
    for (const stage of isLimited ? stages.slice(0, 1) : stages) {
      this.deadline.check();
      for (const { byPairs, goals, cases } of ways) {
        while (cases.length < goals.length) {
          const attempts = await this.attempts(goals[cases.length], stage);
          if (!attempts) break;
          cases.push(attempts);
        }
        if (cases.length === goals.length) return { byPairs, cases };
      }
    }
    return undefined;
  }

  private async ways(family: Family): Promise<(FamilyProof & { goals: readonly Case[] })[]> {
    const setting = settingOf(this.model, [], this.given);
    const ways = [];
    for (const byPairs of unitSum(family.formula) ? [false, true] : [false]) {
      const { sideCondition, cases } = breakDown(family, byPairs);
      const script = scriptOf(queryOf(setting, sideCondition, [NO_ATTEMPT]));
      if (sideCondition.formula === true || (await this.discharges(script)))
        ways.push({ byPairs, goals: cases, cases: [] });
    }
    return ways;
  }
}
