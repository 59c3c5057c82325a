import type { Z3 } from "../host/z3/session.js";
import { subjectNamed } from "../model/asked.js";
import { onlyLinks } from "../model/channel.js";
import { Deadline, inTime } from "../model/deadline.js";
import type { Model } from "../model/model.js";
import type { Subject } from "../model/subject.js";
import { instancesOf, isAlldifferent, nameOf } from "../model/subject.js";
import { keyOf } from "../proof/checker/claims.js";
import type { ChannelFunction, Witness } from "../proof/format/format.js";
import type { Hinting } from "../proof/format/hinting.js";
import { KEPT } from "../proof/format/kept.js";
import type { Explained } from "./channel/countermodel.js";
import { explainWithCountermodel } from "./channel/countermodel.js";
import { channelFunctions } from "./channel/restrictive.js";
import { Context } from "./context.js";
import type { Effort } from "./effort.js";
import { deeper, EFFORTS, FIRST_PASS, SHARES } from "./effort.js";
import { budgetAt } from "./logic/effort.js";
import type { LogicOptions } from "./logic/finder.js";
import { RoleFinder } from "./logic/finder.js";
import { sizeOf } from "./logic/oracle.js";
import { isLinked, WHOLE_MODEL } from "./others/parts.js";
import { Plan } from "./plan.js";
import { hasCopy } from "./redundant/theorem17.js";
import type { Judged, Proved } from "./results.js";
import { provedBy } from "./results.js";
import { Trial } from "./trial.js";
import type { Observing } from "./witness/observed.js";
import { observe } from "./witness/observed.js";
import { Voucher } from "./witness/vouch.js";

export type { Proved };

export interface ProveOptions extends LogicOptions {
  readonly z3: Z3;
  /** The names of the items to judge. All, if absent or empty. */
  readonly constraints?: readonly string[];
  /** The names of items and conjuncts that the plan must keep. */
  readonly keep?: readonly string[];
  readonly deadline?: Deadline;
  /** Go on until the deadline while an item is unknown. Otherwise each search ends with its budget of work. */
  readonly persist?: boolean;
  /** Asked for each witness that a search finds: how much of the time limit the caller will need to report it. */
  readonly reportingMs?: (witness: Witness, subject: Subject) => number;
  /** With this, a witness stands only once it has its hints. */
  readonly hinting?: Hinting;
  /** With this, the real solver settles items that its profile leaves open. */
  readonly observing?: Observing;
  /** Told what is about to be done. */
  readonly progress?: (activity: string) => void;
}

/** The engine's work, over all items, on the details of those whose verdict is already known. */
const COUNTING_WORK = 40_000_000;
const SHORTENING_WORK = 40_000_000;
/** A round of less time than this settles nothing. */
const LEAST_ROUND_MS = 100;
/** Budgets double with each level, so an item that is open beyond this one is not held up by any budget. */
const DEEPEST_LEVEL = 40;
/**
 * What the verdicts on conjuncts may take, and again the polish of witnesses. Most small models need a fraction of theirs,
 * so that their results do not depend on the clock.
 */
const DETAIL_SECONDS = { large: 1, small: 5 };
/** What each conjunct adds to that, so that an item of hundreds has them all judged. */
const CONJUNCT_SECONDS = 0.05;
/** For one round on the real solver, unless the user has given a limit to be used. */
const OBSERVING_SECONDS = 6;
/** The rounds on the real solver once the prover has done what it can. */
const LAST_OBSERVATIONS = 2;
/** The length of a large model as a query. */
const LARGE = 30_000;
/** An `alldifferent` of more arguments is not judged by value. */
const MOST_BY_VALUE = 300;

class Run implements Judged {
  readonly context: Context;
  readonly plan: Plan;
  readonly logic: RoleFinder;
  private readonly deadline: Deadline;
  private readonly kept: Subject[];
  private readonly voucher: Voucher | undefined;
  /** By `keyOf`. A subject that only links atoms has `undefined`, and one that the time did not reach has no entry. */
  readonly trials = new Map<string, Trial | undefined>();
  readonly channels = new Map<number, ChannelFunction[]>();
  readonly countermodels = new Map<number, Explained | undefined>();

  constructor(
    readonly model: Model,
    readonly items: readonly number[],
    private readonly options: ProveOptions,
  ) {
    this.kept = (options.keep ?? []).map((name) => subjectNamed(model, name));
    this.logic = new RoleFinder(model, items, options);
    this.context = new Context(model, options.z3, this.logic.inquiry.oracle);
    this.context.isImplied = (item) => this.logic.inquiry.roles.get(item)?.isImplied === true;
    this.context.hinting = options.hinting;
    this.plan = new Plan(this.context);
    this.voucher = options.hinting && new Voucher(this.context, options.hinting);
    this.deadline = options.deadline ?? Deadline.never;
    this.context.end = this.deadline;
  }

  private get prefersValuations(): boolean {
    return this.context.isLarge || this.context.isWide;
  }

  /** The subject's trial; for one that is removed, that against what is kept. */
  trial(subject: Subject): Trial | undefined {
    const first = this.trials.get(keyOf(subject));
    return first && (this.plan.removed.get(first) ?? first);
  }

  isRemoved(subject: Subject): boolean {
    return this.plan.removed.has(this.trials.get(keyOf(subject)) as Trial);
  }

  /** Why the plan must not touch the subject, if it must not. */
  exemption({ item, conjunct }: Subject): string | undefined {
    if (this.logic.objection) return this.logic.objection;
    const { ignoredBy } = this.model.items[item];
    if (ignoredBy) return `${ignoredBy} drops it already`;
    const overlaps = (kept: Subject): boolean =>
      kept.item === item && (kept.conjunct ?? conjunct) === (conjunct ?? kept.conjunct);
    if (this.kept.some(overlaps)) return KEPT.asked;
    const onlyAsserts = this.model.items[item].checksData && instancesOf(this.model, { item, conjunct }).length === 0;
    return onlyAsserts ? KEPT.checksData : undefined;
  }

  private open(subject: Subject, earlier?: Trial): Trial[] {
    if (!earlier?.redundant && onlyLinks(this.model, instancesOf(this.model, subject))) {
      this.trials.set(keyOf(subject), undefined);
      return [];
    }
    const { parts } = this.context;
    const others = parts.others(WHOLE_MODEL, parts.ofSubject(subject));
    const trial = new Trial(this.context, subject, others, earlier);
    this.trials.set(keyOf(subject), trial);
    return [trial];
  }

  conjunctsOf(item: number): Subject[] {
    const { conjuncts, unsupported } = this.model.items[item];
    return conjuncts.length > 1 && !unsupported ? conjuncts.map((_, conjunct) => ({ item, conjunct })) : [];
  }

  /** Gives each trial that is still open this effort. One that runs out of time goes on where it stopped, next round. */
  private async round(trials: readonly Trial[], effort: Effort, deadline: Deadline): Promise<void> {
    const { context } = this;
    const open = trials.filter((trial) => trial.hopeful);
    const reserved = context.reservedMs;
    const concluding: Promise<unknown>[] = [];
    for (const [i, trial] of open.entries()) {
      const left = deadline.earlierBy(context.reservedMs - reserved);
      if (left.expired) break;
      if (this.logic.lacksSolution) {
        await this.logic.collect(Deadline.after(0));
        // A solution that has come meanwhile settles most items, at far less cost.
        if (!this.logic.lacksSolution) await this.violate(open, effort, left.share(SHARES.violating));
      }
      if (!trial.hopeful) continue;
      const activity = `${effort.level === 0 ? "judging" : "searching further on"} ${nameOf(this.model, trial.subject)} (${i + 1} of ${open.length})`;
      context.progress = (detail) => this.options.progress?.(`${activity}: ${detail}`);
      await trial.search(effort, left.turn(open.length - i, effort.leastShare));
      if (trial.witness) context.reservedMs += this.options.reportingMs?.(trial.witness, trial.subject) ?? 0;
      concluding.push(inTime(left, () => trial.conclude(left)));
      // A fault is thrown below, where they are all awaited.
      concluding.at(-1)?.catch(() => {});
    }
    this.options.progress?.("waiting for Z3");
    await Promise.all(concluding);
  }

  /** The cheapest method, for every trial, before any gets exact propagation. */
  private async violate(trials: readonly Trial[], effort: Effort, deadline: Deadline): Promise<void> {
    const { context } = this;
    // Across a channel, or beside a copy, an item is more likely to be redundant than not.
    const isDual = ({ targets, others }: Trial): boolean => {
      const first = context.shapes.instance(targets[0].instance);
      return isLinked(others, first) || hasCopy(context, others, first);
    };
    const open = trials.filter((trial) => trial.hopeful && !trial.isPromising && (effort.level > 0 || !isDual(trial)));
    for (const [i, trial] of open.entries()) {
      if (deadline.expired) break;
      this.options.progress?.(`looking for a solution that ${nameOf(this.model, trial.subject)} removes`);
      await trial.violate(effort, deadline.turn(open.length - i, effort.leastShare));
      if (trial.witness) this.context.reservedMs += this.options.reportingMs?.(trial.witness, trial.subject) ?? 0;
    }
  }

  private async observe(trials: readonly Trial[], deadline: Deadline): Promise<void> {
    const { observing, persist } = this.options;
    const limit = deadline.share(SHARES.observing).atMost(persist ? Infinity : OBSERVING_SECONDS);
    if (observing && !this.logic.objection)
      await observe(observing, this.model, this.logic.inquiry.oracle, trials, limit);
  }

  get refusal(): string | undefined {
    return this.options.observing?.refusal;
  }

  private async settle(trials: readonly Trial[], efforts: readonly Effort[], deadline: Deadline): Promise<void> {
    const reserved = this.context.reservedMs;
    const left = (): Deadline => deadline.earlierBy(this.context.reservedMs - reserved);
    for (const effort of efforts) {
      if (!trials.some((trial) => trial.hopeful)) return;
      const waits = effort.level > 0 || this.context.isLarge;
      await this.logic.collect(waits ? left().share(SHARES.waiting) : Deadline.after(0));
      // A witness is the better evidence, so the solver is asked only before the dear efforts.
      if (effort.level === (this.context.isLarge ? 1 : 2)) await this.observe(trials, left());
      if (this.prefersValuations && (effort.level > 0 || !this.context.hasManyItems))
        await this.violate(trials, effort.level > 0 ? effort : FIRST_PASS, left().share(SHARES.violating));
      if (effort.level > 0) await this.logic.assist(trials, budgetAt(effort.level), left().share(SHARES.assisting));
      await this.round(trials, effort, effort.level < 2 ? left().share(SHARES.earlyRound) : left());
      // The first trials have paid for what all share, so they get this effort again before any gets more.
      const unfinished = trials.filter((trial) => trial.hopeful && trial.wasCutShort);
      if (effort.level === 0) await this.round(unfinished, effort, left().share(SHARES.earlyRound));
      await this.secure(trials, left());
    }
  }

  private async remove(trials: readonly Trial[], deadline: Deadline): Promise<void> {
    this.context.progress = (detail) => this.options.progress?.(`planning the removal: ${detail}`);
    await this.plan.extend(
      trials.filter((trial) => trial.redundant && !this.exemption(trial.subject)),
      deadline,
    );
  }

  private async economize(wholes: readonly Trial[], deadline: Deadline): Promise<void> {
    for (const first of wholes.filter((trial) => trial.redundant)) {
      const removed = this.plan.removed.get(first);
      await (removed ?? first).economize(deadline);
      if (removed) this.plan.record(first, removed);
    }
  }

  private wantsByValue({ witness, targets }: Trial): boolean {
    const globals = targets.filter(({ expr }) => isAlldifferent(expr));
    return (
      witness !== undefined && globals.length > 0 && globals.every(({ expr }) => expr.args.length <= MOST_BY_VALUE)
    );
  }

  private async describe(items: readonly number[], deadline: Deadline): Promise<void> {
    const { context, model } = this;
    this.options.progress?.("describing the channels");
    await context.within(deadline, async () => {
      for (const item of items) {
        const trial = this.trial({ item });
        if (!trial) this.channels.set(item, await channelFunctions(context, model.items[item].instances));
        else if (trial.settled) this.countermodels.set(item, await explainWithCountermodel(context, trial));
      }
    });
  }

  /** Shortens the witnesses, and counts the instances of their subjects, for a fixed amount of work each. */
  private async polish(trials: readonly Trial[], deadline: Deadline): Promise<void> {
    const { context } = this;
    // A valuation needs no hints, and shortening it would take exact propagation.
    const refuted = trials.filter((trial) => trial.witness && !(this.prefersValuations && trial.found));
    const end = context.work + SHORTENING_WORK;
    for (const trial of refuted) {
      context.progress = (detail) => this.options.progress?.(`${nameOf(this.model, trial.subject)}: ${detail}`);
      if (context.work < end && !context.isWide) await trial.shorten(deadline);
    }
    const last = context.work + (context.isLarge ? COUNTING_WORK / 8 : COUNTING_WORK);
    for (const [i, trial] of refuted.entries()) {
      context.progress = (detail) =>
        this.options.progress?.(`counting ${nameOf(this.model, trial.subject)}: ${detail}`);
      await trial.count((last - context.work) / Math.ceil((refuted.length - i) / 2), deadline);
    }
  }

  /** Of the time that handing in the results will leave. */
  private share(fraction: number): Deadline {
    return this.deadline.earlierBy(this.context.reservedMs).share(fraction);
  }

  /** All that follows from the verdicts on these items: their removal, their conjuncts, and the details. */
  private async followUp(items: readonly number[]): Promise<void> {
    const wholes = items.flatMap((item) => this.trial({ item }) ?? []);
    this.logic.noteFailures(this.context.fixpoints.failures);
    await this.remove(wholes, this.share(SHARES.plan));
    await this.economize(wholes, this.share(SHARES.economizing));

    if (this.context.isLarge)
      for (const trial of wholes)
        if (trial.witness && !trial.found && this.conjunctsOf(trial.subject.item).length > 0)
          await this.logic.count(trial, this.share(SHARES.counting));
    const conjuncts = items.flatMap((item) =>
      this.conjunctsOf(item).flatMap((subject) => this.open(subject, this.trial({ item }))),
    );
    const byValue = wholes
      .filter((trial) => this.wantsByValue(trial))
      .flatMap(({ subject }) => this.open({ ...subject, byValue: true }));
    const seconds = DETAIL_SECONDS[this.context.isLarge ? "large" : "small"];
    const details = this.share(SHARES.conjuncts).atMost(seconds + CONJUNCT_SECONDS * conjuncts.length);
    await this.settle([...byValue, ...conjuncts], EFFORTS, details);
    await this.remove(
      conjuncts.filter(({ subject: { item } }) => this.trial({ item }) && !this.isRemoved({ item })),
      this.share(SHARES.plan),
    );
    const trials = [...wholes, ...byValue, ...conjuncts];
    await this.describe(items, this.share(SHARES.channels));
    await this.polish(trials, this.share(SHARES.polishing).atMost(seconds));
    await this.vouch(this.share(SHARES.hints));
  }

  /** The trials whose witnesses a certificate shows, those on whole items first. */
  private get refuted(): Trial[] {
    return [...this.trials.values(), ...this.plan.refutations.values()].flatMap((trial) =>
      trial?.witness ? trial : [],
    );
  }

  /** Where hints are dear, a verdict that lacks only them is worth more than a further search, or any detail. */
  private async secure(trials: readonly Trial[], deadline: Deadline): Promise<void> {
    if (this.prefersValuations) await this.vouch(deadline.share(SHARES.hints), trials);
  }

  private async vouch(deadline: Deadline, trials: readonly Trial[] = this.refuted): Promise<void> {
    this.options.progress?.("finding supports for the witnesses' values");
    await this.voucher?.vouch(trials, deadline);
  }

  /** What the last searches for verdicts leave to the roles. */
  private get msForRoles(): number {
    return this.options.roles === 0 ? 0 : this.share(SHARES.keptForRoles).atMost(this.options.roles ?? 1).remainingMs;
  }

  /** Spends the time that is left on the items that are still open, with ever more effort. */
  private async persist(wholes: readonly Trial[]): Promise<void> {
    const kept = this.msForRoles;
    let open = wholes.filter((trial) => trial.hopeful);
    for (
      let effort = EFFORTS[1];
      open.length > 0 && this.share(1).remainingMs > LEAST_ROUND_MS + kept;
      effort = deeper(effort)
    ) {
      await this.logic.collect(Deadline.after(0));
      if (this.prefersValuations) await this.violate(open, effort, this.share(SHARES.laterMethod));
      await this.logic.assist(open, budgetAt(effort.level), this.share(SHARES.laterMethod));
      await this.round(open, effort, this.share(SHARES.laterRound).earlierBy(kept));
      await this.secure(open, this.share(1));
      const settled = open.filter((trial) => trial.settled).map(({ subject }) => subject.item);
      // The plan has the last word on an item of which it has removed a conjunct.
      const isWhole = (item: number): boolean => !this.conjunctsOf(item).some((subject) => this.isRemoved(subject));
      if (settled.length > 0) await this.followUp(settled.filter(isWhole));
      open = effort.level < DEEPEST_LEVEL ? open.filter((trial) => trial.hopeful) : [];
    }
  }

  async judge(): Promise<void> {
    await inTime(this.deadline, async () => {
      this.options.progress?.("indexing the model");
      const wholes = this.items.flatMap((item) => this.open({ item }));
      this.options.progress?.("looking for a solution");
      this.context.isLarge = sizeOf(this.model, [...this.model.instances.keys()]) > LARGE;
      await this.logic.begin(this.share(SHARES.verdicts));
      await this.settle(wholes, EFFORTS, this.share(SHARES.verdicts));
      await this.followUp(this.items);
      const observing = this.share(1).earlierBy(this.msForRoles);
      for (let round = 0; round < LAST_OBSERVATIONS; round++) await this.observe(wholes, observing);
      if (this.options.persist && this.deadline !== Deadline.never) await this.persist(wholes);
    });
    const trials = (): Trial[] => this.items.flatMap((item) => this.trial({ item }) ?? []);
    await inTime(this.deadline, () =>
      this.logic.conclude(this.context, trials, () => this.plan.withdraw(), this.share(SHARES.roles)),
    );
    for (const trial of trials()) await this.logic.offer(trial, this.share(SHARES.offering));
    await this.logic.close();
    await this.vouch(this.share(SHARES.hints));
    this.voucher?.withdrawRest(this.refuted);
    // The conjuncts of a redundant item share its proof, which the plan may have changed.
    for (const item of this.items.filter((item) => this.trial({ item })?.redundant)) {
      const stale = this.conjunctsOf(item).filter((part) => this.isRemoved({ item }) || !this.trial(part)?.redundant);
      for (const subject of stale) this.open(subject, this.trial({ item }));
    }
  }
}

export async function prove(model: Model, options: ProveOptions): Promise<Proved> {
  const named = new Set(options.constraints?.map((name) => subjectNamed(model, name).item));
  const items = [...model.items.keys()].filter(
    (item) => model.items[item].kind === "constraint" && (named.size === 0 || named.has(item)),
  );
  const run = new Run(model, items, options);
  // What was decided in time is handed in whatever the clock says.
  return Deadline.never.enforce(async () => {
    await run.judge();
    return provedBy(run);
  });
}
