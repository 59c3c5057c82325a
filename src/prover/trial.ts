/** The trial of one subject against some others. It can be resumed with more effort, and keeps what it has found. */

import type { Deadline } from "../model/deadline.js";
import { Fault } from "../model/errors.js";
import { memoized } from "../model/memo.js";
import { Random } from "../model/random.js";
import type { Subject, Target } from "../model/subject.js";
import { entanglementOf, nameOf, targetsOf } from "../model/subject.js";
import type { Observation, Witness } from "../proof/format/format.js";
import type { Query } from "../proof/format/obligations.js";
import { argumentQueries, witnessQuery } from "../proof/format/obligations.js";
import { decodeDomain } from "../proof/format/witness.js";
import type { Decision } from "./attempt.js";
import type { Argued, Context, Lead } from "./context.js";
import { hasManyValues } from "./context.js";
import { decide } from "./decide.js";
import type { Effort } from "./effort.js";
import { EFFORTS, QUICK } from "./effort.js";
import type { Found } from "./logic/oracle.js";
import type { Others, Part } from "./others/parts.js";
import { grown } from "./witness/growth.js";
import { asViolation, probeNearSolution, violation } from "./witness/violation.js";
import type { Refuting } from "./witness/witness.js";
import { likeWitness, shrink, witnessOf } from "./witness/witness.js";

const WORK_PER_TARGET = 10_000;
const MOST_NEEDS_TO_REDUCE = 8;
/** A witness with more values can be far harder for Z3, whose resource limit does not bound its time. */
const SHORTENING_SECONDS = 2.5;

const itemsOf = (argued: Argued | undefined): number[] => [...(argued?.restsOn ?? [])].map(({ item }) => item);

const placesIn = memoized(({ targets }: Trial) => new Map(targets.map(({ instance }, place) => [instance, place])));

export class Trial {
  readonly targets: Target[];
  /** For each target, its argument, if Z3 has discharged that. */
  proved: (Argued | undefined)[];
  /** The targets for which the engine has confirmed a witness. */
  readonly refuted = new Set<number>();
  /** Replayed, with its obligation discharged. */
  witness: Witness | undefined;
  /** What the real solver has shown. It counts where there is no witness. */
  observed: Observation | undefined;
  /** The valuation that the witness was made from, if it was. */
  found: Found | undefined;
  /** The witness fixes every cell. */
  isValuation = false;
  reason = "time-out";
  /** Its latest search ran out of time. */
  wasCutShort = false;
  private readonly entangled: string | undefined;
  /** How many searches it has had, and whether one showed that no argument can hold. */
  private searched = 0;
  private isObstructed = false;
  private hasHardTarget = false;
  private lead: Lead = [];
  /** The latest witness that is known to have its hints. */
  private vouched: (Pick<Trial, "witness" | "found" | "isValuation"> & { lead: Lead }) | undefined;
  /** That of the latest search. */
  private effort = QUICK;
  private readonly pending = new Map<number, Argued>();

  constructor(
    private readonly context: Context,
    readonly subject: Subject,
    readonly others: Others,
    /** A trial of the same targets, or of more, whose arguments are kept where they rest on these others alone. */
    earlier?: Trial,
  ) {
    this.targets = targetsOf(context.model, subject);
    this.entangled = entanglementOf(context.model, subject);
    this.proved = this.targets.map(({ instance }) => {
      const argued = earlier?.proved[placesIn(earlier).get(instance) as number];
      return argued && [...argued.restsOn].every((part) => others.has(part)) ? argued : undefined;
    });
  }

  /** Why no proof about the subject can stand, whatever its arguments. */
  get barred(): string | undefined {
    const { model, parts } = this.context;
    const { item } = this.subject;
    if (model.items[item].unsupported) return model.items[item].unsupported.reason;
    if (parts.bounding.has(item))
      return "it bounds a variable that is declared without bounds, and no witness was found";
    return this.entangled;
  }

  get redundant(): boolean {
    return !this.barred && !this.proved.includes(undefined);
  }

  /** The parts that its arguments rest on. */
  get uses(): Set<Part> {
    const parts = new Set<Part>();
    for (const argued of this.proved) for (const part of argued?.restsOn ?? []) parts.add(part);
    return parts;
  }

  get settled(): boolean {
    return this.redundant || this.witness !== undefined || this.targets.length === 0;
  }

  /** Whether more effort could settle it. */
  get hopeful(): boolean {
    // Between a real solver's floor and ceiling there may be neither a proof nor a witness.
    const isBracketed = this.barred || this.isObstructed;
    if (this.context.model.compiled && this.searched > (isBracketed || !this.context.isLarge ? 1 : 2)) return false;
    return !this.settled && !this.observed && (!this.barred || this.open().length > 0);
  }

  /** Every target so far has an argument, so the time is better spent on the rest than on a search for a witness. */
  get isPromising(): boolean {
    return this.pending.size > 0 && !this.hasHardTarget;
  }

  private async discharged(queries: readonly Query[], deadline: Deadline): Promise<boolean> {
    const { z3, model } = this.context;
    const texts = queries.map(({ text }) => text);
    const answers = await z3.check(texts, deadline, this.effort.proofWork);
    const refuted = queries[answers.indexOf("sat")];
    if (refuted) {
      throw new Fault(`Z3 refutes what the solver found for ${nameOf(model, this.subject)}: ${refuted.claim}`);
    }
    if (answers.includes("unknown")) this.reason = deadline.expired ? "time-out" : "Z3 could not decide an obligation";
    return !answers.includes("unknown");
  }

  private async dischargePending(deadline: Deadline): Promise<void> {
    if (this.barred || deadline.expired) return;
    const pending = [...this.pending].sort(([a], [b]) => a - b);
    const targets = pending.map(([i]) => this.targets[i]);
    const proofs = pending.map(([, { argument }]) => argument);
    const start = performance.now();
    const queries = argumentQueries(this.context.model, targets, proofs, this.context);
    const buildingMs = performance.now() - start;
    if (!(await this.discharged(queries, deadline))) return;
    // The certificate builds them again.
    this.context.reservedMs += buildingMs;
    for (const [i, argued] of pending) this.proved[i] = argued;
    this.pending.clear();
  }

  /** Makes a confirmed lead the subject's witness, and says whether that worked. */
  private async adopt(index: number, refuting: Refuting): Promise<boolean> {
    const { context } = this;
    const target = this.targets[index];
    const witness = witnessOf(context, this.others, target, index, refuting);
    if (!witness) return false;
    const query = witnessQuery(context.model, target, decodeDomain(context.model, witness), witness.pruned);
    if (query && !(await this.discharged([query], context.deadline))) return false;
    const { solutions } = refuting;
    const { isAbsent } = this;
    if (solutions && (await context.hinting?.lack({ witness, isAbsent, solutions }, context.deadline))) return false;
    [this.witness, this.lead, this.isValuation] = [witness, refuting.lead, !!refuting.found];
    if (solutions) this.vouch();
    return true;
  }

  /** Whether an instance is left out of the others. */
  readonly isAbsent = (id: number): boolean => !this.others.has(this.context.parts.of[id]);

  private async refute(index: number, refuting: Refuting): Promise<boolean> {
    this.found ??= refuting.found;
    if (!this.witness && !(await this.context.finishing(() => this.adopt(index, refuting)))) return false;
    this.refuted.add(index);
    return true;
  }

  /** Makes the witness easier to read. That can wait until the verdicts are in. */
  async shorten(deadline: Deadline): Promise<void> {
    const { context, witness, lead } = this;
    if (!witness || lead.length === 0) return;
    await context.within(deadline.atMost(SHORTENING_SECONDS), async () => {
      await context.breathe("shortening the witness");
      const shorter = shrink(context, this.others, this.targets[witness.target], lead);
      if (shorter.length < witness.assume.length) await this.adopt(witness.target, { lead: shorter });
    });
  }

  /** Replaces the witness by one of fewer values, if it can. Each round goes further afield. */
  async narrow(round: number): Promise<void> {
    const { context, others, witness, lead } = this;
    if (!witness) return;
    const [target, effort] = [this.targets[witness.target], EFFORTS[1]];
    const violated = round === 1 && violation(context, others, this.targets, QUICK);
    if (violated) {
      this.found = violated.found;
      this.refuted.add(violated.place);
      await this.adopt(violated.place, violated);
      return;
    }
    const probing = { limit: context.work + round * effort.probeWork, base: this.found?.valuation };
    const near = round > 0 && probeNearSolution(context, others, target, effort, new Random(round));
    const smaller = (below: Lead): Refuting | undefined =>
      context.fixpoints.roughlyBelow(others, below, (engine) => grown(context, others, target, below, engine, probing));
    const refuting = !near ? smaller(lead) : near.solutions ? near : (smaller(near.lead) ?? near);
    if (refuting) await this.adopt(witness.target, refuting);
  }

  /** Notes that the witness has its hints. */
  vouch(): void {
    const { witness, found, isValuation, lead } = this;
    this.vouched = { witness, found, isValuation, lead };
  }

  get lacksHints(): boolean {
    return !!this.witness && this.witness !== this.vouched?.witness;
  }

  /** Gives up the witness, for an earlier one that has its hints if there is any. */
  withdraw(): void {
    if (this.vouched) return void Object.assign(this, this.vouched);
    [this.witness, this.found] = [undefined, undefined];
    this.refuted.clear();
    this.reason = "a witness was found, but not, within the limits, the solutions by which it can be checked";
  }

  /** Decides one target, and says whether it could. */
  private async examine(index: number, effort: Effort, alikeOnly = false): Promise<boolean> {
    const { context, others } = this;
    await context.breathe(`instance ${index + 1} of ${this.targets.length}`);
    const target = this.targets[index];
    // A tie gives no witness, and its argument is of use only beside those for all else.
    if (context.model.instances[target.instance].tie && (this.witness || this.isObstructed || this.barred))
      return false;
    const lead = this.witness && likeWitness(context, others, target, this.targets[this.witness.target], this.lead);
    if (!lead && alikeOnly) return false;
    const decision: Decision = lead
      ? { lead }
      : await decide(context, others, target, effort, this.pending.size > 0 && !this.witness);
    if ("lead" in decision) return this.refute(index, decision);
    if ("reason" in decision) {
      this.reason = context.model.instances[target.instance].tie?.reason ?? decision.reason;
      this.hasHardTarget = true;
      this.isObstructed ||= !!decision.final;
    } else this.pending.set(index, decision);
    return "argument" in decision;
  }

  /** It is often far easier to violate some instance than a given one. */
  private async violateAny(open: readonly number[], effort: Effort): Promise<void> {
    const targets = open.map((index) => this.targets[index]);
    const violated = violation(this.context, this.others, targets, effort);
    if (violated) await this.refute(open[violated.place], violated);
  }

  /** Most items remove solutions, and one that they remove is a witness. It takes no exact propagation to find one. */
  async violate(effort: Effort, deadline: Deadline): Promise<void> {
    await this.context.within(deadline, () => this.violateAny(this.open(), effort));
  }

  /** Tries a valuation that violates the subject as its witness, in place of any that it has. */
  async consider(found: Found, deadline: Deadline): Promise<void> {
    await this.context.within(deadline, async () => {
      const violated = asViolation(this.context, this.others, this.targets, found);
      if (!violated) return;
      if (!this.witness) await this.refute(violated.place, violated);
      else if (await this.adopt(violated.place, violated)) {
        this.found = found;
        this.refuted.add(violated.place);
      }
    });
  }

  /** Whether its witness has so many values that a support for each would be long in coming, and in checking. */
  get hasWideWitness(): boolean {
    const { context, witness } = this;
    return (
      context.hasManyValues && !!witness && !this.isValuation && hasManyValues(decodeDomain(context.model, witness))
    );
  }

  private open(): number[] {
    return [...this.targets.keys()].filter((i) => !this.proved[i] && !this.pending.has(i) && !this.refuted.has(i));
  }

  /** Looks for a witness, or for an argument for every target. `conclude` then discharges the arguments. */
  async search(effort: Effort, deadline: Deadline): Promise<void> {
    this.effort = effort;
    this.context.proofWork = effort.proofWork;
    if (!this.isPromising) this.context.lastSupport = -1;
    const finished = await this.context.within(deadline, async () => {
      this.context.fixpoints.spend(
        this.context.isLarge ? effort.generalWork : Math.max(effort.generalWork, EFFORTS[2].generalWork),
      );
      let queue = this.open();
      // Neighbouring instances tend to be alike, so after a hard one the next comes from elsewhere.
      const jump = (from: number): number[] => {
        const middle = from + Math.floor((queue.length - from) * 0.618);
        return [...queue.slice(middle), ...queue.slice(from, middle)];
      };
      if (effort.level > 0 && queue.length > 1 && !this.context.isLarge) await this.violateAny(queue, effort);
      for (let level = 0; level < effort.level; level++) queue = jump(0);
      for (let undecided = 0, next = 0; next < queue.length && undecided < effort.patience && !this.witness; ) {
        if (await this.examine(queue[next++], effort)) continue;
        undecided++;
        [queue, next] = [jump(next), 0];
      }
    });
    this.wasCutShort = !finished;
    if (finished) this.searched++;
    else this.reason = "time-out";
  }

  /** It waits for Z3 alone, so other trials can search meanwhile. */
  async conclude(deadline: Deadline): Promise<void> {
    if (this.open().length === 0 && !this.witness) await this.dischargePending(deadline);
  }

  /**
   * Lets a redundant subject need fewer items. One instance often has a shortcut through an item that the others do
   * without, and each need is a constraint that must stay, at the strength that the proof assumes.
   */
  async economize(deadline: Deadline): Promise<void> {
    const { context } = this;
    const usersOf = (item: number): number => this.proved.filter((argued) => itemsOf(argued).includes(item)).length;
    const needs = new Set(this.proved.flatMap(itemsOf));
    if (needs.size < 2 || needs.size > MOST_NEEDS_TO_REDUCE) return;
    for (const item of [...needs].filter((need) => 2 * usersOf(need) < this.targets.length)) {
      const has = (part: Part): boolean => this.others.has(part) && part.item !== item && needs.has(part.item);
      const others = context.parts.others({ has, lost: [] });
      const without = new Trial(context, this.subject, others, this);
      await context.within(deadline, async () => {
        for (const index of without.open()) {
          const decision = await decide(context, others, this.targets[index], QUICK, true);
          if (!("argument" in decision)) return;
          without.pending.set(index, decision);
        }
        await without.dischargePending(deadline);
      });
      if (!without.redundant) continue;
      this.proved = without.proved;
      needs.delete(item);
    }
  }

  /** Once there is a witness, examines the other targets too, for their counts, until the engine has done `work`. */
  async count(work: number, deadline: Deadline): Promise<void> {
    const { context } = this;
    await context.within(deadline, async () => {
      const end = context.work + work;
      context.proofWork = QUICK.proofWork;
      let undecided = 0;
      for (const index of this.open()) {
        context.charge(WORK_PER_TARGET);
        if (context.work > end || undecided >= QUICK.patience) break;
        if (!(await this.examine(index, QUICK, context.isLarge))) undecided++;
      }
      await this.dischargePending(deadline);
    });
  }
}
