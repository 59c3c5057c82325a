/** The limits on what is read, and the two ways in which reading stops short of a user's mistake. */
import { InputError } from "../model/errors.js";

export const LIMITS = {
  /** Bytes in one file. */
  fileSize: 64 * 2 ** 20,
  /** Brackets, conditionals, `let`s and prefix operators inside one another. */
  nesting: 500,
  /** Calls of predicates and functions inside one another. */
  recursion: 500,
  /** Elements of one array or comprehension. */
  elements: 10_000_000,
  /** Possible elements of one set variable. */
  setElements: 1_000_000,
  cells: 2_000_000,
  instances: 3_000_000,
  /** Generator steps and calls in one load. */
  steps: 200_000_000,
} as const;

/** One of `LIMITS` is exceeded. The input may well be valid MiniZinc. */
export class LimitError extends InputError {}

/** Valid MiniZinc that propred cannot ground. It makes one item `unknown`, and never ends a run. */
export class Unsupported extends Error {
  override readonly name: string = "Unsupported";
}
