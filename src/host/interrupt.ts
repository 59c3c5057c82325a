/** Holds synchronous work to a deadline, whether or not its loops poll one. */
import { createContext, Script } from "node:vm";
import type { Deadline } from "./deadline.js";
import { Timeout } from "./deadline.js";

/** In milliseconds: work that polls the deadline gets this long to stop by itself. */
const GRACE_MS = 250;
/** The longest time-out that `node:vm` takes, in milliseconds. */
const LONGEST_MS = 2 ** 32 - 1;

const CALL = new Script("work()");
let caller: { work?: () => unknown } | undefined;

/**
 * Throws `Timeout` if the work outlasts the deadline. The engine then stops it at any point, without running its
 * `finally` blocks, so it must not leave anything half changed that outlives it. A call starts a thread.
 */
export function interruptible<T>(deadline: Deadline, work: () => T): T {
  const timeout = Math.ceil(deadline.remainingMs) + GRACE_MS;
  if (timeout > LONGEST_MS) return work();
  caller ??= createContext({});
  caller.work = work;
  try {
    return CALL.runInContext(caller, { timeout, displayErrors: false });
  } catch (error) {
    throw (error as NodeJS.ErrnoException)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new Timeout("time-out") : error;
  } finally {
    caller.work = undefined;
  }
}
