/**
 * The native engine as the prover uses it: at the root fixpoint of some others, with a record of how it got there.
 *
 * A model can have thousands of subjects, each with others of its own. But instances that pruned nothing on the way to
 * a root can be left out without changing it, so most subjects share the root of the whole pool.
 */

import { Deadline } from "../../host/deadline.js";
import type { Condition } from "../../model/atom.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { visibleCells } from "../../model/model.js";
import type { Rule } from "../../model/nogood.js";
import type { Box } from "../../model/shape.js";
import type { TraceEvent } from "../../solver/engine.js";
import { Engine } from "../../solver/engine.js";
import { type Budget, budgetAt } from "../budget.js";
import type { Events } from "./history.js";
import { History, indexed } from "./history.js";
import type { Others, Part, Parts, Pool } from "./parts.js";

interface Root {
  readonly failed: boolean;
  readonly events: Events;
  /** The parts that pruned or failed on the way. */
  readonly authors: ReadonlySet<Part>;
}

/** What the engine has enabled. */
interface Setting {
  readonly pool: Pool;
  /** The parts of the pool that are off, and were on the way to the root. */
  readonly excluded: readonly Part[];
  /** Those that were switched off at the root. */
  suspended: readonly Part[];
  /** How many of the parts that the pool has lost are off. */
  lost: number;
  /** Set while the engine stands one level down, at the fixpoint. */
  root?: Root;
  /** What was last asked for. */
  others: Others;
  forProof: boolean;
}

/** A root fixpoint that takes more work than this is not worth reaching for the sake of a probe. */
const COSTLY_ROOT = 3_000_000;
/** For one run of a hard propagator in a probe: little more than its primitives take. */
const ROUGH_WORK = 300;

/** The work of one run of the propagator for a hard constraint, such as `cumulative`. */
const generalWorkAt = ({ search }: Budget): number => Math.min(search / 125, 8e6);

export class Fixpoints {
  /** Set once a root fixpoint has been costly, or could not be computed exactly. */
  costly = false;
  /** Called when a root fails, which shows that the model has no solution. */
  onFailure: () => void = () => {};
  private generalWork = generalWorkAt(budgetAt(1));
  private started: Engine | undefined;
  private setting: Setting | undefined;
  /** The authors of the latest root that was meant to be shared, or else of the first. They predict those of the next. */
  private likelyAuthors: ReadonlySet<Part> | undefined;
  private readonly visibleCells: readonly number[];

  constructor(
    private readonly model: Model,
    private readonly parts: Parts,
  ) {
    this.visibleCells = visibleCells(model);
  }

  private get engine(): Engine {
    this.started ??= new Engine(this.model);
    [this.started.generalWork, this.started.deadline] = [this.generalWork, Deadline.inForce];
    return this.started;
  }

  /** A root that was left undecided is computed again once there is more to spend on it. */
  allow(budget: Budget): void {
    if (generalWorkAt(budget) > this.generalWork && this.costly) this.setting = undefined;
    this.generalWork = generalWorkAt(budget);
  }

  /** The parts of the pool that must be off. */
  private absent({ without }: Others, forProof: boolean): Set<Part> {
    return new Set(forProof ? [...without, ...this.parts.unreliable] : without);
  }

  private switchParts(parts: readonly Part[], enabled: boolean): void {
    for (const { instances } of parts) this.engine.switchInstances(instances, enabled);
  }

  /** The present setting, changed to hold exactly these others, if that can be done without leaving its root. */
  private adapted(others: Others, forProof: boolean): Setting | undefined {
    const { setting } = this;
    const { pool } = others;
    // A time-out may have left the engine anywhere.
    if (setting?.pool !== pool || this.engine.depth !== (setting.root ? 1 : 0)) return undefined;
    const same = setting.others === others && (setting.forProof === forProof || !others.unreliable);
    if (same && setting.lost === pool.lost.length) return setting;

    const absent = this.absent(others, forProof);
    const off = [...absent, ...pool.lost.slice(setting.lost)];
    const { root, excluded, suspended } = setting;
    const isWanted = (part: Part): boolean => pool.has(part) && !absent.has(part);
    if (!root || excluded.some(isWanted) || off.some((part) => root.authors.has(part))) return undefined;
    this.switchParts(suspended.filter(isWanted), true);
    this.switchParts(off, false);
    return Object.assign(setting, { suspended: [...absent], lost: pool.lost.length, others, forProof });
  }

  /** Returns to D_init, with exactly these others enabled. */
  private enable(others: Others, forProof: boolean): Setting {
    const { engine, parts } = this;
    const { pool } = others;
    const excluded = [...this.absent(others, forProof)];
    engine.unwind();
    engine.enable((id) => pool.has(parts.of[id]));
    this.switchParts(excluded, false);
    this.setting = { pool, excluded, suspended: [], lost: pool.lost.length, others, forProof };
    return this.setting;
  }

  private descend(setting: Setting): Root {
    const { engine } = this;
    engine.push();
    const events: TraceEvent[] = [];
    const before = engine.work;
    engine.trace = events;
    const failed = !engine.propagate();
    engine.trace = undefined;
    const authors = new Set(engine.authors().map((id) => this.parts.of[id]));
    setting.root = { failed, events: indexed(events, 0), authors };
    if (failed && [...authors].every((part) => !part.open)) this.onFailure();
    this.costly ||= engine.work - before > COSTLY_ROOT || (!failed && engine.undecided().length > 0);
    this.likelyAuthors ??= authors;
    return setting.root;
  }

  /** The root of the whole pool, if it is also that of these others. A costly one is not worth the gamble. */
  private shared(others: Others, forProof: boolean): Setting | undefined {
    const { likelyAuthors } = this;
    if (this.costly || !likelyAuthors || others.without.some((part) => likelyAuthors.has(part))) return undefined;
    this.likelyAuthors = this.descend(this.enable(this.parts.others(others.pool), forProof)).authors;
    return this.adapted(others, forProof);
  }

  private rootOf(others: Others, forProof: boolean): Root {
    const setting = this.adapted(others, forProof) ?? this.shared(others, forProof) ?? this.enable(others, forProof);
    return setting.root ?? this.descend(setting);
  }

  /** The root, if the engine already stands at one that serves. Otherwise it is left at D_init. */
  private rootIfReached(others: Others): Root | undefined {
    return (this.adapted(others, false) ?? this.enable(others, false)).root;
  }

  /** What the reliable others do from `D_init ∧ premise`. It may stop as soon as they have reached `conclusion`. */
  history(others: Others, { premise, conclusion }: Rule): History {
    const { engine } = this;
    const root = this.rootOf(others, true);
    const events: TraceEvent[] = [];
    const isReached = (): boolean => !!conclusion && sets.isSubset(engine.domain(conclusion.cell), conclusion.values);
    if (!root.failed && !isReached()) {
      engine.push();
      if (premise.every(({ cell, values }) => engine.restrict(cell, values))) {
        engine.trace = events;
        engine.propagate(isReached);
        engine.trace = undefined;
      }
      engine.pop();
    }
    return new History(this.model, root.events, premise, events);
  }

  /** Goes where the conditions are best applied, and says whether the others may have a fixpoint below that. */
  private prepare(others: Others, conditions: readonly Condition[]): boolean {
    // With most cells fixed, propagation is quick however hard it is at the root.
    const direct = 2 * conditions.length > this.visibleCells.length;
    return !(direct ? this.rootIfReached(others) : this.rootOf(others, false))?.failed;
  }

  /** Calls `visit` at the fixpoint of all the others under the conditions, unless that is false. */
  below<T>(others: Others, conditions: readonly Condition[], visit: (engine: Engine) => T): T | undefined {
    return this.prepare(others, conditions) ? this.under(this.engine, conditions, visit) : undefined;
  }

  /** The same, but where exact propagation is costly the hard constraints get little work, and may stay `undecided`. */
  roughlyBelow<T>(others: Others, conditions: readonly Condition[], visit: (engine: Engine) => T): T | undefined {
    if (!this.prepare(others, conditions)) return undefined;
    const { engine } = this;
    if (this.costly) engine.generalWork = ROUGH_WORK;
    return this.under(engine, conditions, visit);
  }

  private under<T>(engine: Engine, conditions: readonly Condition[], visit: (engine: Engine) => T): T | undefined {
    engine.push();
    const consistent = conditions.every(({ cell, values }) => engine.restrict(cell, values)) && engine.propagate();
    const result = consistent ? visit(engine) : undefined;
    engine.pop();
    return result;
  }

  /** Calls `visit` at this very domain, if the others leave it as it is. */
  exactlyAt<T>(others: Others, domains: Box, visit: (engine: Engine) => T): T | undefined {
    const { engine, visibleCells } = this;
    if (this.rootIfReached(others)?.failed) return undefined;
    const agrees = (cell: number): boolean => sets.equal(engine.domain(cell), domains[cell]);
    engine.push();
    const events: TraceEvent[] = [];
    const isBelow = visibleCells.every(
      (cell) => agrees(cell) || (engine.restrict(cell, domains[cell]) && agrees(cell)),
    );
    engine.trace = events;
    const stands = isBelow && engine.propagate() && events.length === 0;
    engine.trace = undefined;
    const result = stands ? visit(engine) : undefined;
    engine.pop();
    return result;
  }
}
