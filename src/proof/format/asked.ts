/** What `prove --claim` and `prove --expect` add to a result and to its certificate. */

import type { Assignment } from "./logic.js";

/** A variable, or a constant part of an array of variables, with its value. `null` is `<>`. */
export type Pin = [name: string, value: number | number[] | null];

export interface ClaimResult {
  text: string;
  /** Whether every solution satisfies it, or `null` if that is not known. */
  holds: boolean | null;
  /** A solution that violates it, and the instances of it that it violates. */
  solution?: Assignment;
  instances?: string[];
  /** Why it is not known. */
  reason?: string;
}

export interface Expectation {
  file: string;
  /** Whether its values extend to a solution, or `null` if that is not known. If they do not, the findings say why. */
  holds: boolean | null;
  solution?: Assignment;
  reason?: string;
}
