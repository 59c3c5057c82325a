/**
 * A store with propagators: the event-driven queue that computes `solv(F, D)`, and the levels to backtrack to.
 *
 * The trail doubles as the list of events. Each propagator and rule has an **owner**, a number by which it is switched
 * on and off, and which the trail records as the author of its changes.
 */

import type { Deadline } from "../host/deadline.js";
import { spend } from "../host/work.js";
import * as sets from "../model/intset.js";
import { highestBit, roomy, smallArray } from "./arrays.js";
import { ClauseWatches } from "./clause-watches.js";
import { Implications } from "./implications.js";
import type { Outcome, Propagator } from "./propagator.js";
import { ENTAILED, FAILED, FIXPOINT, ON_BOUNDS, ON_DOMAIN, ON_FIX, SEARCHING, UNDECIDED } from "./propagator.js";
import { DECISION, ENTRY, Store } from "./store.js";

/** A propagator's record in `slots`. `NEXT` links the queue, and is `IDLE` outside it. */
const SLOT = 4;
const NEXT = 0;
const OWNER = 1;
const PRIORITY = 2;
/** The address of the trailed word that holds its last outcome. */
const STATE = 3;
const IDLE = -1;
const END = -2;

/** A level is the trail's top, the first event not yet handled, the number of wide domains, and `started`. */
const LEVEL = 4;
/** The events of a cell are numbered from `EVENTS * cell`. */
const EVENTS = 5;
/** The cell is fixed to its least initial value; the next event is for the value after that. */
const ON_ZERO = 3;

/** The clock is read by work and not by runs, since one run can take as long as a million others. */
const WORK_PER_READING = 10_000;

export class Space {
  readonly store: Store = new Store();
  readonly implications: Implications = new Implications(this.store);
  readonly propagators: Propagator[] = [];
  /** For each owner, whether it is switched on. An owner that comes on is not told what it has missed. */
  enabled = smallArray();
  depth = 0;
  runs = 0;
  /** The propagators that have been left `UNDECIDED` at some time. */
  readonly everUndecided = new Set<number>();
  /** After a failure, the owner that failed. */
  culprit = DECISION;
  /**
   * How many changes to wide cells one `propagate` may make. Bounds can creep for a thousand million steps
   * (`x < y`, `y < x`), so beyond this, propagators are left `UNDECIDED`.
   */
  patience = 300_000;

  private slots = smallArray();
  private readonly clauses = new ClauseWatches(this.store);
  private readonly subscribers: (number[] | undefined)[] = [];
  /** For each event, the `epoch` in which it was last announced. No propagator runs within an epoch. */
  private announced = smallArray();
  private epoch = 1;
  private readonly first = new Int32Array(SEARCHING + 1).fill(END);
  private readonly last = new Int32Array(SEARCHING + 1);
  private handled = 0;
  private levels = smallArray();
  /** The propagators that have to run even if no domain changes, and whether they have. */
  private readonly restless: number[] = [];
  private started = false;
  private tried = 0;

  /** The work at which the clock is next read. */
  private nextReading = 0;

  /** The part of the store's work that is on the meter already. */
  metered = 0;

  constructor(public deadline: Deadline) {}

  addCell(domain: sets.IntSet): number {
    const cell = this.store.addCell(domain);
    this.announced = roomy(this.announced, EVENTS * (cell + 1));
    for (let event = 0; event < EVENTS; event++) this.subscribers.push(undefined);
    return cell;
  }

  setEnabled(owner: number, enabled: boolean): void {
    this.enabled = roomy(this.enabled, owner + 1);
    this.enabled[owner] = +enabled;
  }

  /** Only while the trail is empty. Returns the propagator's number. */
  add(propagator: Propagator, owner: number): number {
    const id = this.propagators.push(propagator) - 1;
    this.slots = roomy(this.slots, SLOT * (id + 1));
    this.slots.set([IDLE, owner, propagator.priority, this.store.allocate(1)], SLOT * id);
    this.store.words[this.slots[SLOT * id + STATE]] = FIXPOINT;
    const { cells, wakingValues } = propagator;
    if (wakingValues && propagator.isClause) {
      this.clauses.add(SLOT * id, cells, wakingValues);
      return id;
    }
    for (const [i, cell] of cells.entries()) {
      if (this.store.isFixed(cell)) continue;
      const event = EVENTS * cell + (wakingValues ? ON_ZERO + wakingValues[i] : propagator.event);
      const subscribers = this.subscribers[event];
      if (subscribers) subscribers.push(SLOT * id);
      else this.subscribers[event] = [SLOT * id];
    }
    return id;
  }

  /** Tries each new propagator on the initial domains. Most leave them alone, and need never run until an event. */
  sortOutRestless(): void {
    const { store } = this;
    for (const versions = store.versionCount; this.tried < this.propagators.length; this.tried++) {
      this.deadline.tick();
      try {
        const outcome = this.propagators[this.tried].propagate();
        let restless = outcome === FAILED || outcome === UNDECIDED;
        for (let at = 0; at < store.top; at += ENTRY) restless ||= store.cellAt[store.trail[at]] >= 0;
        if (restless) this.restless.push(SLOT * this.tried);
      } finally {
        store.undo(0, versions);
      }
    }
  }

  ownerOf(id: number): number {
    return this.slots[SLOT * id + OWNER];
  }

  /** The outcome of the propagator's last run that backtracking has not undone. */
  stateOf(id: number): number {
    return this.store.words[this.slots[SLOT * id + STATE]];
  }

  push(): void {
    const at = LEVEL * this.depth++;
    if (at === this.levels.length) this.levels = roomy(this.levels, at + LEVEL);
    this.levels[at] = this.store.top;
    this.levels[at + 1] = this.handled;
    this.levels[at + 2] = this.store.versionCount;
    this.levels[at + 3] = +this.started;
  }

  pop(): void {
    const at = LEVEL * --this.depth;
    this.store.undo(this.levels[at], this.levels[at + 2]);
    this.handled = this.levels[at + 1];
    this.started = this.levels[at + 3] === 1;
  }

  popTo(depth: number): void {
    while (this.depth > depth) this.pop();
  }

  /** Back to the initial domains, with nothing propagated. */
  reset(): void {
    this.popTo(0);
    this.store.undo(0, this.store.versionCount);
    this.handled = 0;
    this.started = false;
  }

  /**
   * Runs to the fixpoint, or until `isEnough` before a propagator that is not of the cheapest kind. After that, after
   * `false`, or after a `Timeout`, a `pop` must come next.
   */
  propagate(isEnough?: () => boolean): boolean {
    const { store } = this;
    if (!this.started) this.start();
    const stall = store.versionCount + this.patience;
    try {
      let consistent = this.handleEvents(store.top, -1);
      for (let slot = this.dequeue(), isOver = false; slot !== END; slot = this.dequeue()) {
        isOver ||= !consistent || (isEnough !== undefined && this.slots[slot + PRIORITY] > 0 && isEnough());
        if (isOver) this.slots[slot + NEXT] = IDLE;
        else consistent = store.versionCount > stall ? this.runIfNearlyFixed(slot) : this.run(slot);
      }
      if (!consistent) this.culprit = store.author;
      store.author = DECISION;
      spend(store.work - this.metered);
      this.metered = store.work;
      return consistent;
    } catch (error) {
      this.first.fill(END);
      for (let id = 0; id < this.propagators.length; id++) this.slots[SLOT * id + NEXT] = IDLE;
      store.author = DECISION;
      throw error;
    }
  }

  private start(): void {
    this.started = true;
    this.schedule(this.restless);
    for (let id = this.tried; id < this.propagators.length; id++) this.schedule([SLOT * id]);
  }

  private run(slot: number): boolean {
    const { store, slots } = this;
    const propagator = this.propagators[slot / SLOT];
    this.runs++;
    if (store.work >= this.nextReading) {
      this.nextReading = store.work + WORK_PER_READING;
      this.deadline.check();
    }
    store.author = slots[slot + OWNER];
    store.work += 4;
    const outcome = propagator.propagate();
    if (outcome === FAILED) {
      slots[slot + NEXT] = IDLE;
      return false;
    }
    if (store.words[slots[slot + STATE]] !== outcome) this.setState(slot, outcome);
    return this.handleEvents(store.top, slot);
  }

  private setState(slot: number, outcome: Outcome): void {
    this.store.write(this.slots[slot + STATE], outcome);
    if (outcome === UNDECIDED) this.everUndecided.add(slot / SLOT);
  }

  /** With at most one cell left to fix a propagator cannot creep, and it must not let a non-solution through. */
  private runIfNearlyFixed(slot: number): boolean {
    if (this.propagators[slot / SLOT].cells.filter((cell) => !this.store.isFixed(cell)).length < 2)
      return this.run(slot);
    this.setState(slot, UNDECIDED);
    this.slots[slot + NEXT] = IDLE;
    return true;
  }

  /** Fires rules and schedules propagators for all new changes. Those before `own` do not wake the propagator `slot`. */
  private handleEvents(own: number, slot: number): boolean {
    let consistent = this.handleUpTo(own);
    if (slot >= 0) this.slots[slot + NEXT] = IDLE;
    if (consistent && this.handled < this.store.top) {
      this.nextEpoch();
      while (consistent && this.handled < this.store.top) consistent = this.handleUpTo(this.store.top);
    }
    this.nextEpoch();
    return consistent;
  }

  private nextEpoch(): void {
    if (++this.epoch < 2 ** 30) return;
    this.epoch = 1;
    this.announced.fill(0);
  }

  private handleUpTo(end: number): boolean {
    const { store } = this;
    store.work += (end - this.handled) >> 1;
    for (let at = this.handled; at < end; at += ENTRY) {
      const cell = store.cellAt[store.trail[at]];
      if (cell < 0) continue;
      if (store.width[cell] === 0) this.handleWide(cell, at);
      else if (!this.handleNarrow(cell, at)) return false;
    }
    this.handled = end;
    return true;
  }

  private handleNarrow(cell: number, at: number): boolean {
    const { store, implications } = this;
    const before = store.trail[at + 1];
    const removed = before & ~store.trail[at + 2];
    const watched = implications.watches(cell);
    this.announce(EVENTS * cell + ON_DOMAIN);
    if ((removed & ((before & -before) | (1 << highestBit(before)))) !== 0) this.announce(EVENTS * cell + ON_BOUNDS);
    if (watched && !implications.onRemoved(cell, (store.trail[at] - store.address[cell]) << 5, removed, this.enabled)) {
      return false;
    }
    if (!store.isFixed(cell) || !this.announce(EVENTS * cell + ON_FIX)) return true;
    const bit = store.min(cell) - store.base[cell];
    if (bit < 2) {
      this.announce(EVENTS * cell + ON_ZERO + bit);
      const clauses = this.clauses.woken(cell, bit);
      if (clauses) this.schedule(clauses);
    }
    return !watched || implications.onFixed(cell, bit, this.enabled);
  }

  private handleWide(cell: number, at: number): void {
    const before = this.store.versions[this.store.trail[at + 1]];
    const after = this.store.versions[this.store.trail[at + 2]];
    this.announce(EVENTS * cell + ON_DOMAIN);
    if (before[0] !== after[0] || sets.max(before) !== sets.max(after)) this.announce(EVENTS * cell + ON_BOUNDS);
    if (sets.isSingle(after)) this.announce(EVENTS * cell + ON_FIX);
  }

  /** Schedules an event's subscribers, and says whether the event is new in this epoch. */
  private announce(event: number): boolean {
    if (this.announced[event] === this.epoch) return false;
    this.announced[event] = this.epoch;
    const subscribers = this.subscribers[event];
    if (subscribers !== undefined) this.schedule(subscribers);
    return true;
  }

  private schedule(subscribers: readonly number[]): void {
    const { slots, first, last, enabled } = this;
    const { words } = this.store;
    this.store.work += subscribers.length >> 1;
    for (let i = 0; i < subscribers.length; i++) {
      const slot = subscribers[i];
      if (slots[slot + NEXT] !== IDLE || words[slots[slot + STATE]] === ENTAILED) continue;
      if (enabled[slots[slot + OWNER]] === 0) continue;
      const priority = slots[slot + PRIORITY];
      if (first[priority] === END) first[priority] = slot;
      else slots[last[priority] + NEXT] = slot;
      last[priority] = slot;
      slots[slot + NEXT] = END;
    }
  }

  /** The next propagator to run, which counts as queued until its own changes have been handled. */
  private dequeue(): number {
    for (let priority = 0; priority <= SEARCHING; priority++) {
      const slot = this.first[priority];
      if (slot === END) continue;
      this.first[priority] = this.slots[slot + NEXT];
      return slot;
    }
    return END;
  }
}
