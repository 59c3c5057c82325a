/** What a propagator is to the queue. */

export const FAILED = 0;
/** Every value that is left has a support. */
export const FIXPOINT = 1;
/** The pruning was sound, but values without a support may remain. Never the outcome once all cells are fixed. */
export const UNDECIDED = 2;
/** Every valuation that is left is a solution, so the propagator need not run again. */
export const ENTAILED = 3;
export type Outcome = typeof FAILED | typeof FIXPOINT | typeof UNDECIDED | typeof ENTAILED;

/** The least change that wakes a propagator. Fixing a cell is a change of bounds, and that is one of the domain. */
export const ON_DOMAIN = 0;
export const ON_BOUNDS = 1;
export const ON_FIX = 2;
export type Event = typeof ON_DOMAIN | typeof ON_BOUNDS | typeof ON_FIX;

/** Cheaper propagators run first. */
export const CHEAP = 0;
export const LINEAR = 1;
export const COSTLY = 2;
export const SEARCHING = 3;
export type Priority = typeof CHEAP | typeof LINEAR | typeof COSTLY | typeof SEARCHING;

/** Its own changes never wake it, so one run has to reach its fixpoint or say `UNDECIDED`. */
export interface Propagator {
  readonly cells: readonly number[];
  readonly event: Event;
  /** In place of `event`, where all its cells are 0/1: the one value of each that can give it something to prune. */
  readonly wakingValues?: readonly number[];
  /** It only forbids that all its cells, three or more, have their waking values. */
  readonly isClause?: boolean;
  readonly priority: Priority;
  propagate(): Outcome;
}

/** The most work that one run may spend on exact reasoning beyond bounds. */
export interface Effort {
  readonly perRun: number;
}
