/** The prover's removal plan, cut down to what costs a real solver nothing and can be guarded. */

import { Deadline } from "../../host/deadline.js";
import { whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { profiled } from "../../minizinc/profile/profile.js";
import { solutionFinder } from "../../minizinc/run/first-solution.js";
import { subjectNamed } from "../../model/asked.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import type { Subject } from "../../model/subject.js";
import { entanglementOf, instancesOf, nameOf } from "../../model/subject.js";
import type { ConjunctResult, ConstraintResult } from "../../proof/format/format.js";
import type { Proved, ProveOptions } from "../../prover/prove.js";
import { prove } from "../../prover/prove.js";
import { quickValidation } from "../../prover/validate/quick.js";
import { guardOf } from "../guard.js";
import type { RealSolver } from "./strength.js";
import { remedyFor } from "./strength.js";
import type { Strengthening } from "./strengthen.js";
import { mentionsDomainAnnotation, strengthen } from "./strengthen.js";
import type { Planned } from "./supports.js";
import { plannedRemovals, subjectsOf, supportsOf } from "./supports.js";

export interface PlanOptions extends Omit<ProveOptions, "constraints"> {
  /** If false, what is proved for this data is removed for all data. */
  readonly guards?: boolean;
  /** Plan for this solver's profile. By default the supports are strengthened for Gecode, and nothing more is known. */
  readonly solver?: RealSolver;
  /** A run of the prover on this very model, which has been checked. */
  readonly proved?: Proved;
}

export interface Plan {
  readonly proved: Proved;
  readonly removals: readonly Planned[];
  /** With the removals that need each. */
  readonly strengthenings: ReadonlyMap<Strengthening, readonly Planned[]>;
  /** For each redundant item or conjunct that stays, by name: why. */
  readonly kept: ReadonlyMap<string, string>;
  /** For each item that the prover did not decide: why. */
  readonly unknown: ReadonlyMap<string, string>;
}

/** The outcome of one call of the prover. */
type Round = Omit<Plan, "unknown">;

/** Of the time that is left, for each call of the prover. Verdicts come first: all else can be cut short safely. */
const PROVING_SHARE = 0.95;
/** Likewise for the proofs on the solver's own propagators, and for validating. Compiling the result comes after both. */
const AS_WRITTEN_SHARE = 0.5;
const VALIDATING_SHARE = 0.2;

type Outcomes = ReadonlyMap<number, Strengthening | string>;

class Planner {
  /** Why each of these must stay, although the prover would remove it. An item of several conjuncts is not named. */
  private readonly refused = new Map<string, string>();
  private readonly deadline: Deadline;

  constructor(
    private readonly loaded: Loaded,
    /** The model under the solver's profile, if a solver was named. */
    private readonly compiled: Model | undefined,
    private readonly options: PlanOptions,
    private readonly prefix: string,
  ) {
    this.deadline = options.deadline ?? Deadline.never;
  }

  private weakness(supports: readonly number[], outcomes: Outcomes): string | undefined {
    const { items, instances } = this.loaded.model;
    const weak = supports.find((id) => typeof outcomes.get(id) === "string");
    if (weak === undefined) return undefined;
    const { name } = items[instances[weak].item];
    return `solvers propagate its support ${name} more weakly than the proof needs, and ${outcomes.get(weak)}`;
  }

  /** Why a proof for ideal propagators is not enough on the solver, whatever is strengthened. */
  private tieOf(subject: Subject): string | undefined {
    const { compiled } = this;
    if (!compiled) return undefined;
    const ties = instancesOf(compiled, subject).flatMap((id) => compiled.instances[id].tie?.reason ?? []);
    return entanglementOf(compiled, subject) ?? ties[0];
  }

  private unguardable({ subject, needs, asWritten }: Planned): string | undefined {
    const { loaded, options } = this;
    const { readBy } = loaded.model.items[subject.item];
    if (readBy) return `${readBy} reads a domain that MiniZinc may narrow while it compiles this`;
    const tie = !asWritten && this.tieOf(subject);
    if (tie) return tie;
    const frozen = whyFrozen(loaded, loaded.model.items[subject.item].span);
    if (frozen) return frozen;
    const guard = options.guards === false ? undefined : guardOf(loaded, [subject.item, ...needs]);
    return typeof guard === "string" ? guard : undefined;
  }

  /** Records the conjuncts of a removal that must stay, and says whether there is none. */
  private admits(removal: Planned, outcomes: Outcomes): boolean {
    const { model } = this.loaded;
    const { item, conjunct } = removal.subject;
    const { conjuncts } = model.items[item];
    const parts = conjunct === undefined && conjuncts.length > 1 ? [...conjuncts.keys()] : [conjunct];
    const general = this.unguardable(removal);
    const obstacles = parts.map((part) => general ?? this.weakness(supportsOf(removal, part), outcomes));
    for (const [i, obstacle] of obstacles.entries()) {
      if (obstacle) this.refused.set(nameOf(model, { item, conjunct: parts[i] }), obstacle);
    }
    return !obstacles.some(Boolean);
  }

  /** Those removals that the solver's own propagators allow are given their proofs, and so need no strengthening. */
  private async asWritten(planned: readonly Planned[], proved: Proved): Promise<Planned[]> {
    const { compiled, options } = this;
    if (!compiled) return [...planned];
    const { model } = this.loaded;
    const weak = planned.filter(
      (removal) =>
        this.tieOf(removal.subject) ||
        supportsOf(removal).some((id) => remedyFor(model, id, options.solver) !== "none"),
    );
    if (weak.length === 0) return [...planned];
    const constraints = weak.map(({ name }) => name);
    const items = new Set(weak.map(({ subject }) => subject.item));
    const keep = subjectsOf(proved).flatMap(({ name, remove, ...rest }) =>
      remove || "conjuncts" in rest || !items.has(subjectNamed(model, name).item) ? [] : name,
    );
    const again = await prove(compiled, {
      ...options,
      roles: 0,
      persist: false,
      constraints,
      keep,
      deadline: this.deadline.share(AS_WRITTEN_SHARE),
    });
    const free = new Map(subjectsOf(again).flatMap((result) => (result.remove ? [[result.name, result]] : [])));
    return planned.map((removal) => {
      const judgement = weak.includes(removal) && free.get(removal.name);
      if (!judgement) return removal;
      const needs = (judgement.needs ?? []).flatMap((name) => itemNamed(model, name) ?? []);
      return { ...removal, judgement, needs, links: [], cited: [], asWritten: true };
    });
  }

  /** Part of a plan is a plan: its removals still rest on kept items alone. */
  private async admitted(proved: Proved): Promise<Round> {
    const { loaded, prefix } = this;
    const { model } = loaded;
    const hasNoTwins = (item: number): boolean => !!this.compiled || mentionsDomainAnnotation(model.items[item].span);
    // An item without instances, such as an assertion, costs the solver nothing.
    const all = plannedRemovals(model, proved, hasNoTwins).filter(
      ({ subject }) => instancesOf(model, subject).length > 0,
    );
    const planned = await this.asWritten(all, proved);
    const outcomes = strengthen(
      loaded,
      new Set(planned.flatMap((removal) => supportsOf(removal))),
      prefix,
      this.options.solver,
    );
    const removals = planned.filter((removal) => this.admits(removal, outcomes));
    const strengthenings = new Map<Strengthening, Planned[]>();
    for (const removal of removals) {
      for (const outcome of new Set(supportsOf(removal).map((id) => outcomes.get(id)))) {
        if (typeof outcome === "object") strengthenings.set(outcome, [...(strengthenings.get(outcome) ?? []), removal]);
      }
    }
    return {
      proved,
      removals,
      strengthenings,
      kept: new Map(proved.certificate.constraints.flatMap((result) => this.reasons(result))),
    };
  }

  /** One reason for the item where that says it all, and otherwise one for each conjunct that stays. */
  private reasons(result: ConstraintResult): [name: string, reason: string][] {
    const reasonOf = ({ name, keptBecause }: ConjunctResult): string | undefined =>
      this.refused.get(name) ?? keptBecause;
    const parts = result.conjuncts ?? [result];
    const reasons = parts.map(reasonOf);
    const isAlike = reasons.every((reason) => reason === reasons[0]);
    if (isAlike && reasons[0] && result.verdict === "redundant") return [[result.name, reasons[0]]];
    return parts.flatMap(({ name }, i) => (reasons[i] ? [[name, reasons[i]]] : []));
  }

  /** Keeping a refused item may free others, so the prover is asked again until it proposes none that is refused. */
  async plan(): Promise<Plan> {
    const { loaded, options, refused } = this;
    const first =
      options.proved ??
      (await prove(loaded.model, {
        ...options,
        roles: 0,
        firstSolution: solutionFinder(loaded),
        deadline: this.deadline.share(PROVING_SHARE),
      }));
    const constraints = subjectsOf(first).flatMap(({ name, verdict }) => (verdict === "redundant" ? [name] : []));
    let plan = await this.admitted(first);
    for (let known = 0; known < refused.size && this.mayGrow(plan); ) {
      known = refused.size;
      const deadline = this.deadline.share(PROVING_SHARE);
      const keep = [...(options.keep ?? []), ...refused.keys()];
      const next = await this.admitted(
        await prove(loaded.model, { ...options, roles: 0, constraints, keep, deadline }),
      );
      // Keeping more makes nothing less redundant, unless the prover ran out of time.
      if (subjectsOf(next.proved).some(({ name, verdict }) => verdict === "unknown" && constraints.includes(name)))
        break;
      plan = next;
    }
    const undecided = first.certificate.constraints.filter(({ verdict }) => verdict === "unknown");
    return { ...plan, unknown: new Map(undecided.map(({ name, reason = "" }) => [name, reason])) };
  }

  /** Whether something redundant is neither removed nor refused. */
  private mayGrow({ proved, removals }: Round): boolean {
    const settled = new Set([
      ...removals.map(({ name }) => name),
      ...this.refused.keys(),
      ...(this.options.keep ?? []),
    ]);
    const isOpen = ({ name, verdict }: ConjunctResult): boolean => verdict === "redundant" && !settled.has(name);
    return proved.certificate.constraints.some(
      (result) => !settled.has(result.name) && (result.conjuncts ?? [result]).some(isOpen),
    );
  }
}

/** `prefix` starts no name of the model. Throws `Fault` if the native solver finds that the removals change propagation. */
export async function planFor(loaded: Loaded, options: PlanOptions, prefix: string): Promise<Plan> {
  const compiled = options.solver && (await profiled(loaded, options.solver)).model;
  const plan = await new Planner(loaded, compiled, options, prefix).plan();
  options.progress?.("validating the plan on the native solver");
  const removed = new Set(plan.removals.flatMap(({ subject }) => instancesOf(loaded.model, subject)));
  quickValidation(loaded.model, removed, (options.deadline ?? Deadline.never).share(VALIDATING_SHARE));
  return plan;
}
