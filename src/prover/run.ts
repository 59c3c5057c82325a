/** What one run of the prover knows, and which questions its answers so far raise. */

import type { Z3 } from "../host/z3/session.js";
import { groundOf } from "../minizinc/profile/running.js";
import { subjectNamed } from "../model/asked.js";
import type { Model } from "../model/model.js";
import type { Subject } from "../model/subject.js";
import { instancesOf, isAlldifferent } from "../model/subject.js";
import { keyOf } from "../proof/checker/claims.js";
import type { ChannelFunction } from "../proof/format/format.js";
import { KEPT } from "../proof/format/kept.js";
import { type Explained, explainWithCountermodel } from "./channel/countermodel.js";
import { channelFunctions } from "./channel/restrictive.js";
import { Diagnosis } from "./findings/diagnosis.js";
import { Oracle } from "./logic/oracle.js";
import { Role } from "./logic/role.js";
import { WHOLE_MODEL } from "./others/parts.js";
import { Plan } from "./plan.js";
import type { Prover } from "./prover.js";
import type { Question } from "./scheduler.js";
import type { Reading } from "./symmetry/source/reading.js";
import { Trial } from "./trial.js";

/** An `alldifferent` of more arguments is not judged by value. */
const MOST_BY_VALUE = 300;
/** The assignments of the roles hold this many values at most, or a result would not fit in memory. */
const MOST_VALUES = 3_000_000;
/** Up to so many items, the summary is made anew for each turn. */
const FEW_ITEMS = 50;

interface Known {
  /** For the line of progress. */
  readonly summary: string;
  readonly hasAdvice: boolean;
}

export class Run {
  readonly oracle: Oracle;
  readonly roles: ReadonlyMap<number, Role>;
  readonly diagnosis: Diagnosis;
  readonly plan: Plan = new Plan();
  /** Unset if the time ran out before the model was indexed. */
  prover: Prover | undefined;
  /** The trials of the items; and of their conjuncts, and of an `alldifferent` by value. */
  readonly wholes: Trial[] = [];
  readonly parts: Trial[] = [];
  readonly channels = new Map<number, ChannelFunction[]>();
  readonly countermodels = new Map<number, Explained | undefined>();
  /** It ended because its time was up. */
  isLate = false;
  /** Why the real solver could not be observed. */
  refusal: string | undefined;
  private readonly trials = new Map<string, Trial>();
  private readonly kept: Subject[];
  private lastKnown: Known | undefined;
  private uses = 0;

  constructor(
    readonly model: Model,
    readonly items: readonly number[],
    {
      z3,
      keep = [],
      roles,
      reading,
    }: { readonly z3: Z3; readonly reading?: Reading; readonly keep?: readonly string[]; readonly roles?: number },
  ) {
    this.kept = keep.map((name) => subjectNamed(model, name));
    this.oracle = new Oracle(groundOf(model), z3);
    this.roles = new Map(roles === 0 ? [] : items.map((item) => [item, new Role(this.oracle, item)]));
    this.diagnosis = new Diagnosis(this.oracle, this.roles, reading);
  }

  begin(prover: Prover): Prover {
    this.prover = prover;
    // Exact propagation can fail where the search for a solution gave up.
    prover.fixpoints.onFailure = () => this.diagnosis.satisfiability.noteFailure();
    for (const item of this.items) this.wholes.push(this.open({ item }));
    return prover;
  }

  get hasNoSolution(): boolean {
    return this.diagnosis.satisfiability.isWholeUnsatisfiable;
  }

  private open(subject: Subject, earlier?: Trial): Trial {
    const prover = this.prover as Prover;
    const trial = new Trial(
      prover,
      subject,
      prover.parts.others(WHOLE_MODEL, prover.parts.ofSubject(subject)),
      earlier,
    );
    this.trials.set(keyOf(subject), trial);
    return trial;
  }

  conjunctsOf(item: number): Subject[] {
    const { conjuncts, unsupported } = this.model.items[item];
    return conjuncts.length > 1 && !unsupported ? conjuncts.map((_, conjunct) => ({ item, conjunct })) : [];
  }

  isRemoved(subject: Subject): boolean {
    return !this.hasNoSolution && this.plan.removed.has(this.trials.get(keyOf(subject)) as Trial);
  }

  /** The subject's trial; for one that is removed, that against what is kept. */
  trial(subject: Subject): Trial | undefined {
    const first = this.trials.get(keyOf(subject));
    return first && this.isRemoved(subject) ? this.plan.removed.get(first) : first;
  }

  /** Why the plan must not touch the subject, if it must not. */
  exemption({ item, conjunct }: Subject): string | undefined {
    if (this.hasNoSolution) return "the model has no solution";
    const { ignoredBy, checksData } = this.model.items[item];
    if (ignoredBy) return `${ignoredBy} drops it already`;
    const overlaps = (kept: Subject): boolean =>
      kept.item === item && (kept.conjunct ?? conjunct) === (conjunct ?? kept.conjunct);
    if (this.kept.some(overlaps)) return KEPT.asked;
    return checksData && instancesOf(this.model, { item, conjunct }).length === 0 ? KEPT.checksData : undefined;
  }

  /** Those that the plan may remove, in the order in which it takes them. */
  candidatesAmong(trials: readonly Trial[]): Trial[] {
    const isFree = ({ subject }: Trial): boolean =>
      !subject.byValue && !this.exemption(subject) && !this.isRemoved({ item: subject.item });
    return this.plan.dearestFirst(trials.filter((trial) => trial.redundant && isFree(trial)));
  }

  /** Opens the trials of conjuncts, and by value, that are due. Those of an item whose proof is under way wait for it. */
  openParts(): Trial[] {
    for (const { subject, witness, targets, isPromising } of this.wholes) {
      const globals = witness ? targets.filter(({ expr }) => isAlldifferent(expr)) : [];
      const byValue = globals.length > 0 && globals.every(({ expr }) => expr.args.length <= MOST_BY_VALUE);
      const parts = [
        ...(byValue ? [{ ...subject, byValue }] : []),
        ...(isPromising ? [] : this.conjunctsOf(subject.item)),
      ];
      for (const part of parts.filter((one) => !this.trials.has(keyOf(one))))
        this.parts.push(this.open(part, part.byValue ? undefined : this.trial(subject)));
    }
    return this.parts.filter(({ subject: { item } }) => !this.trial({ item })?.redundant);
  }

  /** A witness that is an assignment shows that its item is essential, and a proof of redundancy that it is implied. */
  private rolesFromVerdicts(): Role[] {
    const { model } = this;
    const isPlain = (item: number): boolean =>
      model.items[item].instances.every((id) => !model.instances[id].droppable);
    const room = MOST_VALUES / Math.max(1, model.variables.length);
    return [...this.roles.values()].filter((role, place) => {
      const trial = this.trial(role);
      const needs = trial?.redundant ? trial.needs.map(({ item }) => item) : undefined;
      role.noteRedundancy(needs?.every(isPlain) ? needs : undefined);
      if (trial?.found && place < room) role.noteViolation(trial.found);
      return place < room;
    });
  }

  /** The roles that no verdict is about to give. In turn, the assignment of an essential item may be its witness. */
  openRoles(): Question[] {
    return this.rolesFromVerdicts().filter((role) => {
      const trial = this.trial(role);
      if (trial) trial.offered ??= role.essential;
      return !trial?.isPromising;
    });
  }

  openNeeds(): Question[] {
    return this.rolesFromVerdicts().map(({ needs }) => needs);
  }

  /** Says of a channel whether it is restrictive, and of another item why Theorem 17 is not its argument. */
  async describe({ prover, subject: { item }, isChannel }: Trial): Promise<void> {
    if (isChannel) this.channels.set(item, await channelFunctions(prover, this.model.items[item].instances));
    else this.countermodels.set(item, await explainWithCountermodel(prover, this.trial({ item }) as Trial));
  }

  /** Brings up to date what rests on a proof, which the plan may have changed: roles, and the item's conjuncts. */
  close(): void {
    this.rolesFromVerdicts();
    for (const item of this.items) {
      const whole = this.trial({ item });
      for (const part of whole?.redundant ? this.conjunctsOf(item) : [])
        (this.trials.get(keyOf(part)) ?? this.open(part)).inherit(whole as Trial);
    }
  }

  /** With many items, it is made anew only now and then. */
  get known(): Known {
    if (this.lastKnown && this.uses-- > 0) return this.lastKnown;
    const { wholes, diagnosis } = this;
    const [roles, redundant] = [[...this.roles.values()], wholes.filter((trial) => trial.redundant).length];
    const decided = (all: Question[], what: string): string[] =>
      all.length > 0 ? [`${all.filter(({ isOpen }) => !isOpen).length} of ${all.length} ${what}`] : [];
    const solutions = this.hasNoSolution ? ["no solution"] : diagnosis.satisfiability.isOpen ? [] : ["has a solution"];
    this.uses = Math.floor(wholes.length / FEW_ITEMS);
    this.lastKnown = {
      summary: [...solutions, ...decided(wholes, `verdicts (${redundant} redundant)`), ...decided(roles, "roles")].join(
        ", ",
      ),
      hasAdvice: redundant > 0 || this.hasNoSolution || roles.some(({ isImplied }) => isImplied),
    };
    return this.lastKnown;
  }
}
