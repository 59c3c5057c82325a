/** Searches for general proofs: guesses many attempts for each case, and keeps the few that Z3 needs. */
import type { Deadline } from "../model/deadline.js";
import type { Z3 } from "../smt/session.js";
import type { Case } from "../symbolic/cases.js";
import { breakDown, unitSum } from "../symbolic/cases.js";
import type { Family, SymbolicModel } from "../symbolic/family.js";
import type { Attempt, FamilyProof, LowerBound } from "../symbolic/format.js";
import { attemptSchema } from "../symbolic/format.js";
import type { Support } from "../symbolic/obligations.js";
import { settingOf } from "../symbolic/obligations.js";
import type { Query } from "../symbolic/query.js";
import { NO_ATTEMPT, queryOf, scriptOf } from "../symbolic/query.js";
import { Guesser } from "./attempts.js";
import type { Premise } from "./patterns.js";

export interface Searching {
  readonly model: SymbolicModel;
  readonly z3: Z3;
  readonly deadline: Deadline;
  /** The integer parameters at their given values: the narrowest range worth having. */
  readonly given: readonly LowerBound[];
}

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
const MOST_CHARACTERS = 200_000;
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

/** As many guesses as make a query of reasonable size. */
function guesses(goal: Case, { supports, links, depth }: Stage, ask: Ask, deadline: Deadline): Attempt[] {
  const found = new Map([["", NO_ATTEMPT]]);
  for (const attempt of new Guesser(goal, supports, links).attempts(depth)) {
    deadline.check();
    if (attemptSchema.safeParse(attempt).success) found.set(JSON.stringify(attempt), attempt);
    if (found.size >= MOST_ATTEMPTS) break;
  }
  const attempts = [...found.values()];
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

export class Search {
  constructor(private readonly run: Searching) {}

  /** Whether Z3 finds each script unsatisfiable. */
  async discharges(scripts: readonly string[]): Promise<boolean> {
    const answers = await this.run.z3.check(scripts, this.run.deadline, EFFORT);
    this.run.deadline.check();
    return answers.every((answer) => answer === "unsat");
  }

  /** A few attempts of which one always succeeds, if possible for all data and else from the given sizes up. */
  private async attempts(goal: Case, stage: Stage): Promise<Attempt[] | undefined> {
    const { model, given } = this.run;
    const [narrow, wide] = [given, []].map(
      (atLeast): Ask =>
        (some) =>
          queryOf(settingOf(model, stage.supports, atLeast), goal, some),
    );
    const attempts = guesses(goal, stage, narrow, this.run.deadline);
    const bounded = await this.core(attempts, narrow);
    if (!bounded) return undefined;
    const unbounded = (await this.discharges([scriptOf(wide(bounded))])) ? bounded : await this.core(attempts, wide);
    return unbounded ? this.fewest(unbounded, wide) : this.fewest(bounded, narrow);
  }

  private async core(attempts: Attempt[], ask: Ask): Promise<Attempt[] | undefined> {
    const { z3, deadline } = this.run;
    const core = await z3.core(withNames(ask(attempts)), deadline, EFFORT);
    deadline.check();
    if (typeof core === "string") return undefined;
    const needed = attempts.filter((_, k) => core.includes(`attempt${k}`));
    // An assertion of the model may have been instantiated for an attempt that the core leaves out.
    return this.run.model.assertions.length === 0 || (await this.discharges([scriptOf(ask(needed))]))
      ? needed
      : attempts;
  }

  private async fewest(attempts: Attempt[], ask: Ask): Promise<Attempt[]> {
    let needed = attempts;
    for (const attempt of attempts.length <= MOST_WEEDED ? attempts.toReversed() : []) {
      const fewer = needed.filter((other) => other !== attempt);
      if (fewer.length > 0 && (await this.discharges([scriptOf(ask(fewer))]))) needed = fewer;
    }
    return needed;
  }

  /** Tries the stages in order, the family whole and then pair by pair, and keeps each case that is settled. */
  async family(family: Family, stages: readonly Stage[]): Promise<FamilyProof | undefined> {
    const ways = await this.ways(family);
    for (const stage of stages) {
      this.run.deadline.check();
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
    const setting = settingOf(this.run.model, [], this.run.given);
    const ways = [];
    for (const byPairs of unitSum(family.formula) ? [false, true] : [false]) {
      const { sideCondition, cases } = breakDown(family, byPairs);
      const script = scriptOf(queryOf(setting, sideCondition, [NO_ATTEMPT]));
      if (sideCondition.formula === true || (await this.discharges([script])))
        ways.push({ byPairs, goals: cases, cases: [] });
    }
    return ways;
  }
}
