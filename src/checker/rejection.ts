/** How the checker says no. */

/** A step of a certificate does not hold. The message leads from the verdict down to that step. */
export class Rejection extends Error {
  override readonly name: string = "Rejection";
}

export function reject(problem: string): never {
  throw new Rejection(problem);
}

/** An error with the step that it arose in put before its message, if it is a rejection. */
export function inStep(step: string, error: unknown): unknown {
  return error instanceof Rejection ? new Rejection(`${step}: ${error.message}`) : error;
}

/** Runs one step. Its description is only worked out if it fails, as there may be millions of steps. */
export function within<T>(describe: () => string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw inStep(describe(), error);
  }
}
