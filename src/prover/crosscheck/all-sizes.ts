/**
 * `--all-sizes`: checks the steps of a hand proof with the parameters symbolic. The names of its `for` lines are
 * binders, so each statement is a family, and each step says that some families follow from some others.
 */

import type { Deadline } from "../../host/deadline.js";
import { Timeout } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import type { Expression } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import { onlyLinks } from "../../model/channel.js";
import type { Span } from "../../model/errors.js";
import type { Subject } from "../../model/subject.js";
import { instancesOf } from "../../model/subject.js";
import { rangeOf } from "../../proof/format/general.js";
import type { Family } from "../../proof/symbolic/family.js";
import type { LowerBound } from "../../proof/symbolic/format.js";
import type { Grounds } from "../../proof/symbolic/obligations.js";
import { familyGrounds, joined, settingOf, supportsOf, targetFamilies } from "../../proof/symbolic/obligations.js";
import type { Reading } from "../../proof/symbolic/read.js";
import { familiesOf } from "../../proof/symbolic/read.js";
import type { Frame } from "../../proof/symbolic/split.js";
import { ROOT, Splitter } from "../../proof/symbolic/split.js";
import * as t from "../../proof/symbolic/term.js";
import { refuse } from "../../proof/symbolic/value.js";
import type { Premise } from "../sizes/patterns.js";
import { ProofSearch } from "../sizes/search.js";
import type { StepResult } from "./ledger.js";
import type { Block, Citation, HandClaim, RuleLine, Selection, WrittenRule } from "./syntax.js";
import { statementsOf } from "./syntax.js";

export interface GeneralCheck {
  /** Each is `valid` or `unknown`: that no proof is found refutes nothing. */
  readonly steps: StepResult[];
  /** Present if every step is valid. */
  readonly range?: string;
}

/** The most links between two atoms: enough for three viewpoints. */
const LINKS = 2;

const arraysOf = ({ formula }: Family): string =>
  String([...new Set(t.cellsOf(formula).map(({ name }) => name))].sort());

class Check {
  readonly steps: StepResult[] = [];
  private readonly search: ProofSearch;
  /** For each family proved so far, its grounds within a range. */
  private readonly proved: ((atLeast: readonly LowerBound[]) => Grounds)[] = [];
  private readonly others: readonly Premise[];
  private readonly channel: readonly Premise[];
  /** The families that the proof writes are numbered after the model's items. */
  private written: number;

  constructor(
    loaded: Loaded,
    private readonly reading: Reading,
    private readonly subject: Subject,
    run: { z3: Z3; deadline: Deadline },
  ) {
    const { model } = reading;
    this.search = new ProofSearch(model, run.z3, run.deadline);
    this.others = supportsOf(model, subject, []);
    this.channel = this.others.filter(({ id: [item], family: { conjunct } }) =>
      onlyLinks(loaded.model, instancesOf(loaded.model, { item, conjunct })),
    );
    this.written = model.items.length;
  }

  async claim({ span, body }: HandClaim & { kind: "redundant" }): Promise<void> {
    const targets = targetFamilies(this.reading.model, this.subject);
    const covered: Family[] = [];
    for (const [statement, frame] of this.unfold<Selection | Citation>(body, ROOT)) {
      const goals = statement.kind === "by" ? targets : this.families(statement.expression, frame);
      if (statement.kind === "constraint") {
        await this.step(statement, "the constraint is one of the item's", goals, this.premises(targets), 0);
      }
      for (const [citation, inner] of this.unfold(statement.kind === "by" ? [statement] : statement.body, frame)) {
        await this.citation(citation, inner, goals);
        covered.push(...goals);
      }
    }
    const rest = targets.filter((target) => !covered.includes(target));
    await this.step({ span }, "every instance is covered", rest, this.premises(covered), 0);
  }

  /** The range within which Z3 discharges all the steps. */
  range(): Promise<LowerBound[] | undefined> {
    return this.search.widest((atLeast) => joined(this.proved.map((grounds) => grounds(atLeast))));
  }

  private async citation(citation: Citation, frame: Frame, goals: readonly Family[]): Promise<void> {
    const { theorem } = citation;
    const from = citation.from ? this.families(citation.from, frame) : [];
    if (citation.from) await this.isInModel(citation, from);
    const rules = [...this.unfold(citation.body, frame)];
    if (rules.length === 0) {
      const supports = theorem === "Theorem 12" ? this.others : [...this.premises(from), ...this.channel];
      const links = theorem === "Lemma 5" ? 0 : LINKS;
      return this.step(citation, `the constraint follows by ${theorem}`, goals, supports, links);
    }
    const listed: Premise[] = [];
    for (const [rule, inner] of rules) listed.push(await this.rule(rule, inner, goals, from));
    await this.step(citation, "the rules are complete", goals, listed, 0);
  }

  private async rule(
    rule: RuleLine,
    frame: Frame,
    goals: readonly Family[],
    from: readonly Family[],
  ): Promise<Premise> {
    const name = rule.name ? `rule ${rule.name}` : "the rule";
    const clause = this.clause(rule, frame);
    await this.step(rule, `the constraint has ${name}`, clause, this.premises(goals), 0);
    if (rule.image) {
      const image = this.premises(this.clause(rule.image, frame));
      await this.step(rule, `${name} follows from its image`, clause, [...image, ...this.channel], LINKS);
    }
    const supports = rule.imp ? this.families(rule.imp, frame) : from;
    if (rule.imp) await this.isInModel(rule.imp, supports);
    await this.step(rule, `${name} follows`, clause, [...this.premises(supports), ...this.channel], LINKS);
    const [conclusion] = this.families(rule.conclusion, frame).flatMap(({ formula }) => t.cellsOf(formula));
    return { ...this.premises(clause)[0], conclusion };
  }

  private isInModel(at: { span: Span }, goals: readonly Family[]): Promise<void> {
    const alike = this.others.filter(({ family }) => goals.some((goal) => arraysOf(goal) === arraysOf(family)));
    return this.step(at, "the support is in the model", goals, alike, 0);
  }

  /** That each fixpoint of one support at a time, reached over at most `links` links, is one of the goals. */
  private async step(
    { span }: { span: Span },
    step: string,
    goals: readonly Family[],
    supports: readonly Premise[],
    links: number,
  ): Promise<void> {
    for (const goal of goals) {
      const proof = await this.search.family(goal, [{ supports, links, depth: 1 }]);
      if (!proof) return void this.steps.push(outcome(span, step, "no general proof of this step was found"));
      this.proved.push((atLeast) => familyGrounds(settingOf(this.reading.model, supports, atLeast), goal, proof, ""));
    }
    this.steps.push(outcome(span, step));
  }

  private premises(families: readonly Family[]): Premise[] {
    const item = this.written++;
    return families.map((family, place) => ({ id: [item, place], family }));
  }

  private families(expression: Expression, frame: Frame): Family[] {
    const { context } = this.reading;
    const [families] = familiesOf(context, 0, (splitter) => splitter.constrain(expression, frame));
    return context.inexact ? refuse(context.inexact) : families.filter(({ role }) => role !== "support");
  }

  /** A rule as the constraint `premise -> conclusion`. */
  private clause({ span, premise, conclusion }: WrittenRule, frame: Frame): Family[] {
    return this.families({ kind: "binary", operator: "->", left: premise, right: conclusion, span }, frame);
  }

  private unfold<T extends { kind: string }>(block: Block<T>, frame: Frame): Iterable<[T, Frame]> {
    return statementsOf(block, frame, ({ over }, outer) => {
      if (!("generators" in over)) return refuse("a loop over subsets");
      return new Splitter(this.reading.context).frames(over.generators, outer).map(([inner]) => inner);
    });
  }
}

function outcome({ line }: Span, step: string, reason?: string): StepResult {
  const result = { line, step: `for all data, ${step}`, cases: 1 };
  return reason ? { ...result, status: "unknown", failures: 1, reason } : { ...result, status: "valid", failures: 0 };
}

/** For a claim whose argument is valid for the given data. */
export async function checkForAllData(
  loaded: Loaded,
  reading: Reading,
  claim: HandClaim & { kind: "redundant" },
  subject: Subject,
  run: { z3: Z3; deadline: Deadline },
): Promise<GeneralCheck> {
  const check = new Check(loaded, reading, subject, run);
  const { steps } = check;
  const undecided = (reason: string): GeneralCheck => ({
    steps: [...steps, outcome(claim.span, "the argument holds", reason)],
  });
  if (reading.model.parameters.length === 0) return undecided("the model has no parameters");
  try {
    await check.claim(claim);
    if (steps.some(({ status }) => status !== "valid")) return { steps };
    const atLeast = await check.range();
    return atLeast ? { steps, range: rangeOf(reading.model, atLeast).range } : undecided("Z3 reached its limit");
  } catch (error) {
    if (error instanceof t.Refusal) return undecided(`general proofs do not cover ${error.message}`);
    if (error instanceof Timeout) return undecided("time-out");
    throw error;
  }
}
