/**
 * The meter of work. Every budget of the prover is a number on it, so that answers do not depend on the machine or its load.
 * The native solvers count their steps, and Z3 is charged by its resource limit and the length of its queries.
 */
import { AsyncLocalStorage } from "node:async_hooks";

/** Roughly, on a laptop. */
export const WORK_PER_SECOND = 40e6;

const meters = new AsyncLocalStorage<{ done: number }>();
const outermost = { done: 0 };

/** Only differences between two readings mean anything. */
export const workDone = (): number => (meters.getStore() ?? outermost).done;

export function spend(work: number): void {
  (meters.getStore() ?? outermost).done += work;
}

/** Gives a task its own meter, so that what runs beside it cannot use up its budgets. */
export const metered = <T>(task: () => T): T => meters.run({ done: 0 }, task);
