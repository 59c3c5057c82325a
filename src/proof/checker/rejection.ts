/** How the checker says no. */

/** A step of a certificate does not hold. The message leads from the verdict down to that step. */
export class Rejection extends Error {
  override readonly name: string = "Rejection";
}

export function reject(problem: string): never {
  throw new Rejection(problem);
}

/** Runs one step. Its description may be worked out only if it fails, as there can be millions of steps. */
export function within<T>(describe: string | (() => string), step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return reject(`${typeof describe === "string" ? describe : describe()}: ${error.message}`);
  }
}
