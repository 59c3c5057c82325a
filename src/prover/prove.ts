/**
 * Judges the items of a ground model and plans their removal.
 *
 * The work is ordered by what matters most, so that a time limit costs the least: verdicts on items, the plan, verdicts
 * on conjuncts, and then the details.
 */
import type {
  Certificate,
  ChannelFunction,
  ConjunctResult,
  ConstraintResult,
  Countermodel,
  Judgement,
  Witness,
} from "../certificate/format.js";
import { FORMAT_VERSION } from "../certificate/format.js";
import type { Obligation } from "../certificate/obligations.js";
import { obligationsOf } from "../certificate/obligations.js";
import { onlyLinks } from "../model/channel.js";
import { Deadline } from "../model/deadline.js";
import type { Model } from "../model/model.js";
import { subjectNamed } from "../model/names.js";
import type { Subject } from "../model/subject.js";
import { instancesOf, isAlldifferent, nameOf } from "../model/subject.js";
import type { Z3 } from "../smt/session.js";
import { explainWithCountermodel } from "./channel/countermodel.js";
import { channelFunctions } from "./channel/restrictive.js";
import { Context } from "./context.js";
import type { Effort } from "./effort.js";
import { EFFORTS } from "./effort.js";
import { WHOLE_MODEL } from "./others/parts.js";
import { Plan } from "./plan.js";
import { judgementOf, proofsOf } from "./record.js";
import { Satisfiability } from "./satisfiable.js";
import { Trial } from "./trial.js";
import { Hints } from "./witness/hints.js";

export interface ProveOptions {
  readonly z3: Z3;
  /** The names of the items to judge. All, if absent or empty. */
  readonly constraints?: readonly string[];
  /** The names of items and conjuncts that the plan must keep. */
  readonly keep?: readonly string[];
  readonly deadline?: Deadline;
  /** Asked once for each witness: how much of the time limit the caller will need to report it. */
  readonly reportingMs?: (witness: Witness, subject: Subject) => number;
  /** Told what is about to be done. */
  readonly progress?: (activity: string) => void;
}

export interface Proved {
  readonly certificate: Omit<Certificate, "source">;
  /** Z3 discharged each. */
  readonly obligations: readonly Obligation[];
  /** The instances that the plan removes. */
  readonly removed: ReadonlySet<number>;
}

/** The engine's work, over all items, on the details of those whose verdict is already known. */
const COUNTING_WORK = 40_000_000;
const SHORTENING_WORK = 40_000_000;
/** Of the time that is left, a trial gets this many even shares, as most need far less than one. */
const SHARES = 2;
/** An `alldifferent` of more arguments is not judged by value. */
const MOST_BY_VALUE = 300;

class Run {
  private readonly context: Context;
  private readonly plan: Plan;
  private readonly satisfiability: Satisfiability;
  private readonly hints: Hints;
  private readonly deadline: Deadline;
  private readonly kept: Subject[];
  /** By `key`. A subject that only links atoms has none. */
  private readonly trials = new Map<string, Trial>();
  private readonly channels = new Map<number, ChannelFunction[]>();
  private readonly countermodels = new Map<number, Countermodel | undefined>();
  /** An estimate of the time that the witnesses so far will take to report. */
  private reportingMs = 0;

  constructor(
    private readonly model: Model,
    private readonly items: readonly number[],
    private readonly options: ProveOptions,
  ) {
    this.kept = (options.keep ?? []).map((name) => subjectNamed(model, name));
    this.context = new Context(model, options.z3);
    this.plan = new Plan(this.context);
    this.satisfiability = new Satisfiability(this.context);
    this.hints = new Hints(this.context);
    this.deadline = options.deadline ?? Deadline.never;
  }

  private static key({ item, conjunct, byValue }: Subject): string {
    return `${item} ${conjunct} ${byValue}`;
  }

  /** The subject's trial; for one that is removed, that against what is kept. */
  private trial(subject: Subject): Trial | undefined {
    const first = this.trials.get(Run.key(subject));
    return first && (this.plan.removed.get(first) ?? first);
  }

  private isRemoved(subject: Subject): boolean {
    return this.plan.removed.has(this.trials.get(Run.key(subject)) as Trial);
  }

  /** Why the plan must not touch the subject, if it must not. */
  private exemption({ item, conjunct }: Subject): string | undefined {
    if (this.satisfiability.objection) return this.satisfiability.objection;
    const { ignoredBy } = this.model.items[item];
    if (ignoredBy) return `${ignoredBy} drops it already`;
    const overlaps = (kept: Subject): boolean =>
      kept.item === item && (kept.conjunct ?? conjunct) === (conjunct ?? kept.conjunct);
    if (this.kept.some(overlaps)) return "it was asked to be kept";
    const onlyAsserts = this.model.items[item].checksData && instancesOf(this.model, { item, conjunct }).length === 0;
    return onlyAsserts ? "it checks the data, and costs nothing in search" : undefined;
  }

  private open(subject: Subject, earlier?: Trial): Trial[] {
    if (!earlier?.redundant && onlyLinks(this.model, instancesOf(this.model, subject))) return [];
    const { parts } = this.context;
    const others = parts.others(WHOLE_MODEL, parts.ofSubject(subject));
    const trial = new Trial(this.context, subject, others, earlier);
    this.trials.set(Run.key(subject), trial);
    return [trial];
  }

  private conjunctsOf(item: number): Subject[] {
    const { conjuncts, unsupported } = this.model.items[item];
    return conjuncts.length > 1 && !unsupported ? conjuncts.map((_, conjunct) => ({ item, conjunct })) : [];
  }

  /** A trial that runs out of time goes on where it stopped, in the next round. */
  private async settle(trials: readonly Trial[], deadline: Deadline): Promise<void> {
    const reserved = this.reportingMs;
    const round = async (open: readonly Trial[], effort: Effort): Promise<void> => {
      const concluding: Promise<void>[] = [];
      for (const [i, trial] of open.entries()) {
        const activity = `${effort.level === 0 ? "judging" : "searching further on"} ${nameOf(this.model, trial.subject)} (${i + 1} of ${open.length})`;
        this.context.progress = (detail) => this.options.progress?.(`${activity}: ${detail}`);
        const left = deadline.earlierBy(this.reportingMs - reserved);
        await trial.search(effort, left.share(Math.min(1, Math.max(effort.leastShare, SHARES / (open.length - i)))));
        if (trial.witness) this.reportingMs += this.options.reportingMs?.(trial.witness, trial.subject) ?? 0;
        concluding.push(trial.conclude(deadline));
        // A fault is thrown below, where they are all awaited.
        concluding[i].catch(() => {});
      }
      this.options.progress?.("waiting for Z3");
      await Promise.all(concluding);
    };
    for (const effort of EFFORTS)
      await round(
        trials.filter((trial) => !trial.settled),
        effort,
      );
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

  private async describe(deadline: Deadline): Promise<void> {
    const { context, model } = this;
    this.options.progress?.("describing the channels");
    await context.within(deadline, async () => {
      for (const item of this.items) {
        const trial = this.trial({ item });
        if (!trial) this.channels.set(item, await channelFunctions(context, model.items[item].instances));
        else if (trial.settled) this.countermodels.set(item, await explainWithCountermodel(context, trial));
      }
    });
  }

  /** Shortens the witnesses, and counts the instances of their subjects, for a fixed amount of work each. */
  private async polish(deadline: Deadline): Promise<void> {
    const { context } = this;
    const refuted = [...this.trials.values()].filter((trial) => trial.witness);
    const end = context.work + SHORTENING_WORK;
    for (const trial of refuted) {
      context.progress = (detail) => this.options.progress?.(`${nameOf(this.model, trial.subject)}: ${detail}`);
      if (context.work < end) await trial.shorten(deadline);
    }
    const last = context.work + COUNTING_WORK;
    for (const [i, trial] of refuted.entries()) {
      context.progress = (detail) =>
        this.options.progress?.(`counting ${nameOf(this.model, trial.subject)}: ${detail}`);
      await trial.count((last - context.work) / Math.ceil((refuted.length - i) / 2), deadline);
    }
  }

  private async hint(deadline: Deadline): Promise<void> {
    const { context } = this;
    await context.within(deadline, async () => {
      for (const { witness, others } of this.trials.values()) {
        if (witness) this.hints.add(witness, (instance) => others.has(context.parts.of[instance]));
      }
    });
  }

  /** Of the time that reporting the witnesses will leave. */
  private share(fraction: number): Deadline {
    return this.deadline.earlierBy(this.reportingMs).share(fraction);
  }

  async judge(): Promise<void> {
    this.options.progress?.("looking for a solution");
    await this.satisfiability.examine(this.share(0.25));
    const wholes = this.items.flatMap((item) => this.open({ item }));
    await this.settle(wholes, this.share(0.85));
    this.satisfiability.noteFailedRoots();
    await this.remove(wholes, this.share(0.6));

    await this.economize(wholes, this.share(0.2));

    const conjuncts = this.items.flatMap((item) =>
      this.conjunctsOf(item).flatMap((subject) => this.open(subject, this.trial({ item }))),
    );
    const byValue = wholes
      .filter((trial) => this.wantsByValue(trial))
      .flatMap(({ subject }) => this.open({ ...subject, byValue: true }));
    await this.settle([...byValue, ...conjuncts], this.share(0.6));
    await this.remove(
      conjuncts.filter(({ subject: { item } }) => this.trial({ item }) && !this.isRemoved({ item })),
      this.share(0.6),
    );
    // Removing a conjunct can give a removed item a new proof, which that item's conjuncts share.
    for (const item of this.items.filter((item) => this.isRemoved({ item }))) {
      for (const subject of this.conjunctsOf(item)) this.open(subject, this.trial({ item }));
    }
    await this.describe(this.share(0.5));
    await this.polish(this.share(0.4));
    await this.hint(this.share(0.7));
  }

  private judgement(subject: Subject): Judgement {
    const trial = this.trial(subject);
    if (trial) return judgementOf(this.context, trial);
    return {
      verdict: "channel",
      instances: { total: instancesOf(this.model, subject).length, redundant: 0, notRedundant: 0, unknown: 0 },
    };
  }

  private result(subject: Subject): ConjunctResult {
    const { item, conjunct } = subject;
    const { span, conjuncts } = this.model.items[item];
    const { verdict, ...judgement } = this.judgement(subject);
    const remove = this.isRemoved(subject) || this.isRemoved({ item });
    const planned = this.plan.keptBecause.get(this.trial(subject) as Trial);
    const keptBecause = this.exemption(subject) ?? planned ?? "its item is a channel";
    const line = (conjunct === undefined ? span : conjuncts[conjunct]).line;
    return {
      name: nameOf(this.model, subject),
      line,
      verdict,
      remove,
      ...judgement,
      ...(verdict === "redundant" && !remove && { keptBecause }),
    };
  }

  private constraint(item: number): ConstraintResult {
    const conjuncts = this.conjunctsOf(item).map((subject) => this.result(subject));
    const [channel, countermodel] = [this.channels.get(item), this.countermodels.get(item)];
    return {
      ...this.result({ item }),
      ...(countermodel && { countermodel }),
      ...(channel && { channel }),
      ...(conjuncts.length > 0 && { conjuncts }),
      ...(this.trial({ item, byValue: true }) && { byValue: this.judgement({ item, byValue: true }) }),
    };
  }

  /** A conjunct of a redundant item shares the item's proof, unless the plan removes it alone. */
  private hasOwnProof({ subject, redundant }: Trial): boolean {
    const shares =
      subject.conjunct !== undefined && this.trial({ item: subject.item })?.redundant && !this.isRemoved(subject);
    return redundant && !shares;
  }

  proved(): Proved {
    const { model } = this;
    const subjects = this.items.flatMap((item): Subject[] => [
      { item },
      ...this.conjunctsOf(item),
      { item, byValue: true },
    ]);
    const removed = subjects.filter((subject) => this.isRemoved(subject));
    const constraints = this.items.map((item) => this.constraint(item));
    const trials = subjects.flatMap((subject) => this.trial(subject) ?? []);
    const tables = proofsOf(
      this.context,
      trials.filter((trial) => this.hasOwnProof(trial)),
    );
    const obligations = obligationsOf(model, { constraints, ...tables });
    const certificate = {
      formatVersion: FORMAT_VERSION,
      ...this.satisfiability.summary,
      constraints,
      plan: removed.map((subject) => nameOf(model, subject)),
      grounding: { cells: model.cells.length, instances: model.items.map(({ instances }) => instances.length) },
      ...tables,
      obligations: obligations.map(({ text: _, ...record }) => record),
      ...(this.hints.all.length > 0 && { hints: this.hints.all }),
    };
    return {
      certificate,
      obligations,
      removed: new Set(removed.flatMap((subject) => instancesOf(model, subject))),
    };
  }
}

export async function prove(model: Model, options: ProveOptions): Promise<Proved> {
  const named = new Set(options.constraints?.map((name) => subjectNamed(model, name).item));
  const items = [...model.items.keys()].filter(
    (item) => model.items[item].kind === "constraint" && (named.size === 0 || named.has(item)),
  );
  const run = new Run(model, items, options);
  await run.judge();
  return run.proved();
}
