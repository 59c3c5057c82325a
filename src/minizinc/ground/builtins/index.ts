/** The functions that propred implements itself. Every other one takes its meaning from the library. */
import { ARRAYS } from "./arrays.js";
import type { Builtin } from "./builtin.js";
import { GLOBALS } from "./globals.js";
import { NUMBERS } from "./numbers.js";
import { REFLECTION } from "./reflection.js";
import { STRINGS } from "./strings.js";

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({ ...ARRAYS, ...NUMBERS, ...REFLECTION, ...STRINGS, ...GLOBALS }),
);

/** Those that give a Boolean for one argument. For more, the library's declarations tell. */
export const BOOLEAN_BUILTINS: ReadonlySet<string> = new Set([
  "forall",
  "exists",
  "occurs",
  "absent",
  "is_fixed",
  "has_bounds",
  "alldifferent",
  "all_different",
]);
