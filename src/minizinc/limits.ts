/** The limits on what is read, and the ways in which reading stops. */
import type { Place, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";

export const LIMITS = {
  fileSize: 64 * 2 ** 20,
  nesting: 500,
  recursion: 1000,
  elements: 10_000_000,
  setElements: 1_000_000,
  cells: 2_000_000,
  instances: 3_000_000,
  steps: 100_000_000,
} as const;

const COUNTED: Record<keyof typeof LIMITS, string> = {
  fileSize: "bytes in one file",
  nesting: "levels of nesting",
  recursion: "calls inside one another",
  elements: "elements in one array, string or generator",
  setElements: "possible elements in one set variable",
  cells: "variables (a set variable counts once for each possible element)",
  instances: "instances",
  steps: "generator steps and calls",
};

export const beyond = (limit: keyof typeof LIMITS): string =>
  `this exceeds the limit of ${LIMITS[limit].toLocaleString("en-US")} ${COUNTED[limit]}`;

/** An error that stands whatever the official compiler makes of the input, so that it is not asked. */
export class CertainError extends InputError {}

/** A limit is exceeded. The input may well be valid MiniZinc. */
export class LimitError extends CertainError {}

/** The call stack ran out before a limit was reached. The command then starts again with a larger one. */
export class StackError extends LimitError {
  constructor(where: Span | Place) {
    super("nesting or recursion is too deep for the call stack (node --stack-size raises it)", where);
  }
}

/** V8 throws a `SyntaxError` if the stack ends while it compiles a regular expression. */
export const isStackOverflow = (error: unknown): boolean =>
  (error instanceof RangeError || error instanceof SyntaxError) && /call stack|stack overflow/i.test(error.message);

/** An error in the input that has no place yet. It gets that of the innermost expression in the user's files. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly kind: "invalid" | "assertion" | "limit" = "invalid",
  ) {
    super(message);
  }
}

export const exceeded = (limit: keyof typeof LIMITS): Mistake => new Mistake(beyond(limit), "limit");

/** Valid MiniZinc that propred cannot ground. It makes one item `unknown`. Its message is a clause: "it uses …". */
export class Unsupported extends Error {
  override readonly name: string = "Unsupported";
}
