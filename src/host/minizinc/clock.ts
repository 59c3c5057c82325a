/** Processor time, which other work on the machine hardly moves. Only Linux tells it; elsewhere these give `undefined`. */
import { readFileSync, realpathSync } from "node:fs";

/** Linux's USER_HZ, the unit of the times in /proc/PID/stat. */
const TICKS_A_SECOND = 100;

function ifThere<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The calling thread's folder in /proc, by which another thread can time it. */
export const ownThread = (): string | undefined => ifThere(() => realpathSync("/proc/thread-self"));

export const threadSeconds = (thread: string | undefined): number | undefined =>
  ifThere(() => Number.parseInt(readFileSync(`${thread}/schedstat`, "latin1"), 10) / 1e9) || undefined;

const childrenOf = (pid: number): number[] =>
  ifThere(() => readFileSync(`/proc/${pid}/task/${pid}/children`, "latin1").match(/\d+/g)?.map(Number)) ?? [];

/** Signals the descendants of a process that is still there. */
export function signalDescendants(pid: number, signal: NodeJS.Signals): void {
  for (const child of childrenOf(pid)) {
    signalDescendants(child, signal);
    ifThere(() => process.kill(child, signal));
  }
}

interface Usage {
  readonly ticks: number;
  readonly isRunnable: boolean;
}

/** Of a process and all its descendants, living or ended. */
function usageOf(pid: number): Usage | undefined {
  const stat = ifThere(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (stat === undefined) return undefined;
  const [state, ...fields] = stat.replace(/^.*\) /s, "").split(" ");
  const children = childrenOf(pid).flatMap((child) => usageOf(child) ?? []);
  const ticks = [...fields.slice(10, 14).map(Number), ...children.map((child) => child.ticks)];
  return {
    ticks: ticks.reduce((a, b) => a + b),
    isRunnable: state === "R" || children.some(({ isRunnable }) => isRunnable),
  };
}

/**
 * The seconds that a process and its descendants have taken, as on an idle machine. Time in which they all wait counts
 * too, since the solver may be in a container or behind a server. It must be read often, as it sees only the present state.
 */
export function processClock(pid: number): () => number | undefined {
  let [ticks, waited, last] = [0, 0, performance.now()];
  let [seconds, wasWaiting]: [number | undefined, boolean] = [undefined, false];
  return () => {
    const now = performance.now();
    const usage = seconds !== undefined && now - last < 1000 / TICKS_A_SECOND / 2 ? undefined : usageOf(pid);
    if (!usage) return seconds;
    const isWaiting = !usage.isRunnable && usage.ticks <= ticks;
    if (isWaiting && wasWaiting) waited += (now - last) / 1000;
    [ticks, last, wasWaiting] = [Math.max(ticks, usage.ticks), now, isWaiting];
    seconds = ticks / TICKS_A_SECOND + waited;
    return seconds;
  };
}
