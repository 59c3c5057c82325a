/** What the model asks of the platform that it runs on. It gives the same results without one. `host/` fills in Node's. */
export const host = {
  /** Throws to end long work. */
  check(): void {},
  /** A text that tells this one from every other, and may be shorter. */
  digest: (text: string): string => text,
};

const STEPS_PER_CHECK = 1024;
let steps = 0;

/** Counts small steps of work, and now and then throws `Timeout` if the deadline in force has passed. */
export function poll(count = 1): void {
  steps += count;
  if (steps < STEPS_PER_CHECK) return;
  steps = 0;
  host.check();
}
