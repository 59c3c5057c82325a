/** Gives the errors of evaluation their places, and sorts them into the user's mistakes and propred's gaps. */

import { OUT_OF_MEMORY } from "../../host/memory.js";
import { Overflow } from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";
import { isLibrary } from "../library.js";
import { isStackOverflow, LimitError, Mistake, StackError, Unsupported } from "../limits.js";
import type { Context } from "./context.js";
import { Undefined } from "./context.js";

export const NEEDS_TIGHTER_BOUNDS = "it needs tighter bounds than are declared";

/** The error with a place, if it lacks one and the span is the user's. */
export function placed(error: unknown, span: Span): unknown {
  if (isLibrary(span)) return error;
  // On a small heap, a deadline's look at it can come before the reader's own.
  if (error instanceof InputError && error.message === OUT_OF_MEMORY) return new LimitError(error.message, span);
  if (!(error instanceof Mistake)) return error;
  return error.kind === "limit" ? new LimitError(error.message, span) : new InputError(error.message, span);
}

/** What an error that reaches a whole item means to the user. Being undefined is then an error too. */
export function asInputError(error: unknown, span: Span): unknown {
  if (error instanceof Undefined) return placed(new Mistake(`the value is undefined: ${error.cause}`), span);
  if (error instanceof Overflow) return placed(new Mistake(`${error.message}, which is the limit`, "limit"), span);
  return isStackOverflow(error) ? new StackError(span) : placed(error, span);
}

/** Runs the grounding of one item. It returns why that is not understood, or throws for a mistake or a limit. */
export function attempt<T>(c: Context, span: Span, ground: () => T): T | Unsupported {
  const [mark, { depth, reflected, owner }] = [c.mark(), c];
  c.owner = span;
  c.reflected = false;
  try {
    return ground();
  } catch (thrown) {
    c.reset(mark);
    c.depth = depth;
    if (thrown instanceof Unsupported) return thrown;
    if (thrown instanceof Overflow) return new Unsupported(`in it, ${thrown.message}`);
    const error = asInputError(thrown, span);
    if (error instanceof InputError && c.reflected && error.detail.startsWith("assertion failed")) {
      return new Unsupported(`${NEEDS_TIGHTER_BOUNDS} (${error.detail})`);
    }
    throw error;
  } finally {
    c.reflected = reflected;
    c.owner = owner;
    c.store.declared.forget();
    c.store.reflected.forget();
  }
}
