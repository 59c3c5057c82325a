/** The form of a built-in function. */
import type { Context } from "../context.js";
import type { Value } from "../value.js";

/** It gives `undefined` for arguments that it leaves to the library's overloads. */
export type Builtin = (args: readonly Value[], c: Context) => Value | undefined;
export type Builtins = Readonly<Record<string, Builtin>>;

/** A built-in function that takes exactly so many arguments. */
export const taking =
  (count: number, builtin: Builtin): Builtin =>
  (args, c) =>
    args.length === count ? builtin(args, c) : undefined;

export const unary = (apply: (value: Value, c: Context) => Value | undefined): Builtin =>
  taking(1, ([value], c) => apply(value, c));
