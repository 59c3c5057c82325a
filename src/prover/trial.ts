/** The question whether one subject is redundant given some others. */

import { Deadline } from "../host/deadline.js";
import { workDone } from "../host/work.js";
import { onlyLinks } from "../model/channel.js";
import { Fault } from "../model/errors.js";
import { memoized } from "../model/memo.js";
import { Random } from "../model/random.js";
import type { Subject, Target } from "../model/subject.js";
import { entanglementOf, instancesOf, nameOf, targetsOf } from "../model/subject.js";
import type { Observation, Witness } from "../proof/format/format.js";
import type { Query } from "../proof/format/obligations.js";
import { argumentQueries, witnessQuery } from "../proof/format/obligations.js";
import { decodeDomain } from "../proof/format/witness.js";
import { type Budget, budgetAt } from "./budget.js";
import type { Found } from "./logic/reasoner.js";
import { METHODS } from "./methods.js";
import type { Others, Part } from "./others/parts.js";
import type { Argued, Lead, Prover } from "./prover.js";
import { simplified } from "./redundant/lemma7.js";
import type { Question } from "./scheduler.js";
import { grown } from "./witness/growth.js";
import { descend } from "./witness/probes.js";
import { asViolation, isWorthwhile } from "./witness/violation.js";
import type { Refuting } from "./witness/witness.js";
import { likeWitness, shrink, witnessOf } from "./witness/witness.js";

/** A turn ends after this many targets that it could not decide. */
const PATIENCE = 3;
/** In budgets of search: the work on the hints of one witness, unless the model is wide. */
const HINT_BUDGETS = 8;
const MOST_NEEDS_TO_REDUCE = 8;

const placesIn = memoized(({ targets }: Trial) => new Map(targets.map(({ instance }, place) => [instance, place])));

export class Trial implements Question {
  readonly name: string;
  readonly targets: Target[];
  /** Why no proof about the subject can stand, whatever its arguments. */
  readonly unprovable: string | undefined;
  /** For each target, its argument, if Z3 has discharged that. */
  proved: (Argued | undefined)[];
  /** The targets for which the engine has confirmed a witness. */
  readonly refuted = new Set<number>();
  /** Replayed, with its obligation discharged and its hints found. */
  witness: Witness | undefined;
  /** What the real solver has shown. It counts where there is no witness. */
  observed: Observation | undefined;
  /** An assignment that satisfies the others and violates the subject. */
  found: Found | undefined;
  /** An assignment from elsewhere, which its next turn tries as a witness. */
  offered: Found | undefined;
  /** It only links atoms, and is not redundant. */
  isChannel = false;
  /** Why it is undecided, once it has had a turn. */
  reason: string | undefined;
  private readonly onlyLinks: boolean;
  /** The level of its last whole turn. */
  private level = -1;
  /** The turns that it has begun. One that the clock cut short is taken again, with other random choices. */
  private turns = 0;
  /** The highest level at which a violating assignment has been sought. */
  private violatedAt = -1;
  private hasMissedRule = false;
  private hasHardTarget = false;
  private lead: Lead = [];
  /** The arguments that Z3 has yet to discharge. */
  private readonly pending = new Map<number, Argued>();

  constructor(
    readonly prover: Prover,
    readonly subject: Subject,
    readonly others: Others,
    earlier?: Trial,
  ) {
    const { model, parts } = prover;
    this.name = nameOf(model, subject);
    this.targets = targetsOf(model, subject);
    this.unprovable =
      model.items[subject.item].unsupported?.reason ??
      (parts.bounding.has(subject.item)
        ? "it bounds a variable that is declared without bounds, and no witness was found"
        : entanglementOf(model, subject));
    this.proved = this.targets.map(() => undefined);
    if (earlier) this.inherit(earlier);
    // The plan stores a witness for whatever it keeps, so only a first trial can end as a channel.
    this.onlyLinks = others.pool.isWhole && onlyLinks(model, instancesOf(model, subject));
    this.isChannel = this.onlyLinks && !!this.unprovable;
  }

  /** Takes the arguments of a trial of the same targets, or of more, where they rest on these others alone. */
  inherit(earlier: Trial): void {
    this.proved = this.targets.map(({ instance }) => {
      const argued = earlier.proved[placesIn(earlier).get(instance) as number];
      return argued && [...argued.restsOn].every((part) => this.others.has(part)) ? argued : undefined;
    });
  }

  get redundant(): boolean {
    return !this.unprovable && !this.proved.includes(undefined);
  }

  /** The parts that its arguments rest on. */
  get uses(): Set<Part> {
    const parts = new Set<Part>();
    for (const argued of this.proved) for (const part of argued?.restsOn ?? []) parts.add(part);
    return parts;
  }

  /** The items that its arguments need. Of a channel, they may need only the paper's channel rules. */
  get needs(): { item: number; strength: "domain" | "channel" }[] {
    const [used, own] = [[...this.uses], this.targets.map(({ instance }) => this.prover.parts.of[instance])];
    const bounding = [...new Set([...used, ...own])].flatMap((part) => [...part.boundedBy]);
    const atDomain = new Set([...bounding, ...used.filter((part) => !part.links).map(({ item }) => item)]);
    const items = [...new Set([...atDomain, ...used.map(({ item }) => item)])].sort((a, b) => a - b);
    return items.map((item) => ({ item, strength: atDomain.has(item) ? "domain" : "channel" }));
  }

  get isOpen(): boolean {
    if (this.witness || this.observed || this.isChannel || this.redundant) return false;
    // Between a real solver's floor and ceiling there may be neither a proof nor a witness.
    const mayImprove = this.prover.isLarge && !this.unprovable && !this.hasMissedRule;
    if (this.prover.model.compiled && this.level >= (mayImprove ? 3 : 2)) return false;
    return !this.unprovable || this.undecided().length > 0;
  }

  /** Every target so far has an argument, so work is better spent on the rest than on a search for a witness. */
  get isPromising(): boolean {
    return this.pending.size > 0 && !this.hasHardTarget && this.isOpen;
  }

  private undecided(): number[] {
    return [...this.targets.keys()].filter((i) => !this.proved[i] && !this.pending.has(i) && !this.refuted.has(i));
  }

  /** At most once for each level. */
  private async seekViolation(): Promise<void> {
    const [{ prover, targets }, places] = [this, this.undecided()];
    const first = places.find((index) => !prover.model.instances[targets[index].instance].tie);
    const searches =
      first !== undefined &&
      prover.budget.level > this.violatedAt &&
      (this.level > 0 || this.hasMissedRule || isWorthwhile(prover, this.others, targets[first]));
    await this.violate(places, searches);
    if (searches) this.violatedAt = prover.budget.level;
  }

  /** Looks for a witness, or for an argument for every target. */
  async advance(budget: Budget): Promise<void> {
    const { prover } = this;
    prover.budget = budget;
    this.turns++;
    if (!this.isPromising) prover.lastSupport = -1;
    let queue = this.undecided();
    if (!this.isPromising) await this.seekViolation();
    if (budget.level === 0) return;
    this.reason ??= "time-out";
    prover.fixpoints.allow(prover.isLarge ? budget : budgetAt(budget.level + 2));
    // Neighbouring instances tend to be alike, so after a hard one the next comes from elsewhere.
    const jump = (from: number): number[] => {
      const middle = from + Math.floor((queue.length - from) * 0.618);
      return [...queue.slice(middle), ...queue.slice(from, middle)];
    };
    for (let level = 1; level < budget.level; level++) queue = jump(0);
    for (let [hard, next] = [0, 0]; next < queue.length && hard < PATIENCE && !this.witness && !this.isChannel; ) {
      if (!(await this.examine(queue[next++]))) [queue, next, hard] = [jump(next), 0, hard + 1];
    }
    this.level = budget.level;
    this.isChannel ||= this.onlyLinks && !!prover.model.compiled && !this.isOpen && !this.redundant;
  }

  /** Has Z3 discharge the arguments, once every target has one. */
  async finish(): Promise<void> {
    if (this.pending.size > 0 && this.undecided().length === 0 && !this.witness) await this.discharge();
  }

  private async holds(queries: readonly Query[], level: number): Promise<boolean> {
    const texts = queries.map(({ text }) => text);
    const answers = await this.prover.z3.check(texts, Deadline.inForce, budgetAt(Math.max(1, level)).obligation);
    const refuted = queries[answers.indexOf("sat")];
    if (refuted) throw new Fault(`Z3 refutes what the solver found for ${this.name}: ${refuted.claim}`);
    if (!answers.includes("unknown")) return true;
    this.reason = Deadline.inForce.expired ? "time-out" : "Z3 could not decide an obligation";
    return false;
  }

  private async discharge(): Promise<void> {
    const { model, ruleSets, boxes } = this.prover;
    if (this.unprovable) return;
    const pending = [...this.pending].sort(([a], [b]) => a - b);
    const [targets, proofs] = [pending.map(([i]) => this.targets[i]), pending.map(([, { argument }]) => argument)];
    const start = performance.now();
    const queries = argumentQueries(model, targets, proofs, { ruleSets, boxes: boxes.list });
    // The certificate builds them again.
    const buildingMs = performance.now() - start;
    if (!(await this.holds(queries, this.level))) {
      this.hasHardTarget ||= !Deadline.inForce.expired;
      return;
    }
    this.prover.reservedMs += buildingMs;
    for (const [i, argued] of pending) this.proved[i] = argued;
    this.pending.clear();
  }

  /** Makes a confirmed lead the subject's witness, unless `check` could not replay it within the budget. */
  private async adopt(index: number, refuting: Refuting): Promise<boolean> {
    const { prover, others } = this;
    const [{ model, hinter, budget }, target, { lead, solutions }] = [prover, this.targets[index], refuting];
    const witness = witnessOf(prover, others, target, index, refuting);
    if (!witness) return false;
    const query = witnessQuery(model, target, decodeDomain(model, witness), witness.pruned);
    if (query && !(await this.holds([query], budget.level))) return false;
    const isAbsent = (id: number): boolean => !others.has(prover.parts.of[id]);
    const work = (prover.isWide && !refuting.point ? 1 : HINT_BUDGETS) * budget.search;
    if (hinter && !(await hinter.covers({ witness, isAbsent, solutions }, work))) {
      this.reason = "a witness was found, but not, within the limits, the solutions by which it can be checked";
      // A grown fixpoint has few values, and comes with a solution for each.
      const smaller =
        !refuting.point &&
        !this.witness &&
        prover.fixpoints.roughlyBelow(others, lead, (engine) =>
          grown(prover, others, target, lead, engine, { limit: workDone() + budget.search }),
        );
      return !!smaller && this.adopt(index, smaller);
    }
    if (!this.witness) prover.reservedMs += prover.reportingMs?.(witness, this.subject) ?? 0;
    [this.witness, this.lead] = [witness, lead];
    return true;
  }

  private async refute(index: number, refuting: Refuting): Promise<boolean> {
    this.found ??= refuting.found;
    this.isChannel = this.onlyLinks;
    if (!this.isChannel && !this.witness && !(await this.adopt(index, refuting))) return false;
    this.refuted.add(index);
    return true;
  }

  /** It is often far easier to violate some instance than a given one. Unless it `searches`, it tries only what is offered. */
  private async violate(places: readonly number[], searches: boolean): Promise<boolean> {
    const targets = places.map((index) => this.targets[index]);
    let violated = this.offered && asViolation(this.prover, this.others, targets, this.offered);
    for (const method of searches ? METHODS.subject : []) violated ??= method.run(this.prover, this.others, targets);
    return !!violated && this.refute(places[violated.place], violated);
  }

  /** Why a rule that the reliable others do not implement is still no witness. */
  private whyNoWitness({ instance }: Target, undecided: number | undefined): string {
    const [{ model }, { unreliable }] = [this.prover, this.others];
    if (undecided !== undefined)
      return `the propagation of ${model.items[model.instances[undecided].item].name} is too hard to compute exactly`;
    return unreliable && model.instances[instance].floor === "domain"
      ? `it may rest on ${model.items[unreliable.item].name}, which is not known to reach domain strength`
      : "it is not redundant at domain strength, and no witness was found for its own strength";
  }

  /** Tries each method on one target, and says whether one decided it. `expected` limits them to arguments. */
  private async examine(index: number, expected?: "argument"): Promise<boolean> {
    const { prover, others } = this;
    const [{ budget, model }, target] = [prover, this.targets[index]];
    await prover.pause(`instance ${index + 1} of ${this.targets.length}`);
    const [{ tie }, { open }] = [model.instances[target.instance], prover.parts.of[target.instance]];
    // A tie gives no witness, and its argument is of use only beside those for all else.
    if (tie && (this.witness || this.hasMissedRule || this.unprovable)) return false;
    const [shaped, random] = [prover.shapes.expr(target.expr), new Random(target.instance + (this.turns << 24))];
    let isMissed = false;
    let reason = open
      ? "it constrains a variable that nothing bounds, no one constraint entails it, and no witness was found"
      : "it has too many rules to list, and neither a proof nor a witness was found within the limits";
    for (const { seeks, run } of METHODS.target) {
      const isPromising = !!expected || (this.isPromising && !isMissed);
      if (seeks === "witness" ? isPromising : isMissed || open !== (seeks === "unbounded argument")) continue;
      let outcome = await run({ prover, others, target, shaped, budget, random, isPromising });
      if (outcome && "argument" in outcome) {
        this.pending.set(index, await simplified(prover, others, shaped, outcome));
        return true;
      }
      if (outcome && "missed" in outcome) {
        if (expected) return false;
        const [undecided] = prover.fixpoints.below(others, outcome.missed, (engine) => engine.undecided()) ?? [];
        this.isChannel = this.onlyLinks && undecided === undefined;
        if (this.isChannel) return true;
        [isMissed, this.hasMissedRule, reason] = [true, true, this.whyNoWitness(target, undecided)];
        // In a large model, an assignment is far cheaper to check than a wide fixpoint is.
        if (prover.isLarge && !prover.hasManyItems && !this.witness) {
          await this.seekViolation();
          if (this.witness || this.isChannel) return true;
        }
        outcome = descend(prover, others, target, outcome.missed, { random, limit: workDone() + budget.search });
      }
      if (outcome && (await this.refute(index, outcome))) return true;
      if (outcome) reason = this.reason ?? reason;
    }
    [this.reason, this.hasHardTarget] = [tie?.reason ?? reason, true];
    return false;
  }

  /** Makes the witness easier to read. */
  async shorten(): Promise<void> {
    const { prover, witness, lead } = this;
    if (!witness || lead.length === 0) return;
    prover.budget = budgetAt(1);
    const shorter = shrink(prover, this.others, this.targets[witness.target], lead);
    if (shorter.length < witness.assume.length) await this.adopt(witness.target, { lead: shorter });
  }

  /** Once there is a witness, examines the other targets too, for their counts. In a large model it only moves the witness. */
  async count(work: number): Promise<void> {
    const { prover, others, targets, witness } = this;
    const end = workDone() + work;
    prover.budget = budgetAt(1);
    let hard = 0;
    for (const index of this.undecided()) {
      if (!witness || workDone() > end || hard >= PATIENCE) break;
      await prover.pause(`instance ${index + 1} of ${targets.length}`);
      const isTie = !!prover.model.instances[targets[index].instance].tie;
      if (!isTie && likeWitness(prover, others, targets[index], targets[witness.target], this.lead))
        this.refuted.add(index);
      else if (
        prover.isLarge ||
        !((await this.violate([index], isWorthwhile(prover, others, targets[index]))) || (await this.examine(index)))
      )
        hard++;
    }
    await this.discharge();
  }

  /**
   * Lets a redundant subject need fewer items. One instance often has a shortcut through an item that the others do
   * without, and each need is a constraint that must stay, at the strength that the proof assumes.
   */
  async economize(onChange: () => void): Promise<void> {
    const { prover } = this;
    const itemsOf = (argued: Argued | undefined): number[] => [...(argued?.restsOn ?? [])].map(({ item }) => item);
    const usersOf = (item: number): number => this.proved.filter((argued) => itemsOf(argued).includes(item)).length;
    const needs = new Set(this.proved.flatMap(itemsOf));
    if (needs.size < 2 || needs.size > MOST_NEEDS_TO_REDUCE) return;
    prover.budget = budgetAt(1);
    for (const item of [...needs].filter((need) => 2 * usersOf(need) < this.targets.length)) {
      const has = (part: Part): boolean => this.others.has(part) && part.item !== item && needs.has(part.item);
      const without = new Trial(prover, this.subject, prover.parts.others({ has, lost: [], isWhole: false }), this);
      for (const index of without.undecided()) if (!(await without.examine(index, "argument"))) break;
      await without.finish();
      if (!without.redundant) continue;
      this.proved = without.proved;
      needs.delete(item);
      onChange();
    }
  }
}
