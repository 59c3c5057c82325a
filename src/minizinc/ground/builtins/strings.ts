/** Built-in functions on strings, as far as parameters and messages need them. */
import { Unsupported } from "../../limits.js";
import { asArray, elementsOf } from "../arrays.js";
import { show, showAsCompiled } from "../show.js";
import type { Value } from "../value.js";
import * as values from "../value.js";
import type { Builtin, Builtins } from "./builtin.js";
import { taking, unary } from "./builtin.js";

/** No width is honoured beyond this, so that no call can make a huge string. */
const WIDEST = 1000;

function shown(value: Value): string {
  if (values.isFixed(value)) return showAsCompiled(value);
  throw new Unsupported("it shows a variable, whose name is the compiler's choice");
}

/** A negative width justifies to the left. */
function justified(text: string, width: Value): string {
  const columns = Math.min(WIDEST, Math.abs(values.asInt(width)));
  return values.asInt(width) < 0 ? text.padEnd(columns) : text.padStart(columns);
}

/** `format([width, [precision,]] value)` */
const format: Builtin = (args) => {
  const value = args.at(-1);
  if (value === undefined) return undefined;
  if (args.length > 1 && values.enumOf(value)) throw new Unsupported("it pads the name of an enum's member");
  const precision = args.length === 3 ? Math.max(0, values.asInt(args[1])) : undefined;
  const whole = typeof value === "string" ? value : shown(value);
  // The precision is a float's number of decimals, and cuts off any other text but an integer's.
  const text = values.is(value, "float")
    ? value.value.toFixed(Math.min(100, precision ?? 17))
    : whole.slice(0, typeof value === "number" ? undefined : precision);
  return args.length > 1 ? justified(text, args[0]) : text;
};

const joined = (parts: Value, separator: string): string => elementsOf(parts).map(values.asString).join(separator);

export const STRINGS: Builtins = {
  show: unary(shown),
  show2d: unary(shown),
  show3d: unary(shown),
  show_index_sets: unary((array) => show(values.list(asArray(array).dims))),
  format,
  show_int: format,
  show_float: format,
  concat: unary((parts) => joined(parts, "")),
  join: taking(2, ([separator, parts]) => joined(parts, values.asString(separator))),
  string_split: taking(2, ([text, separator]) => values.list(values.asString(text).split(values.asString(separator)))),
  string_length: unary((text) => [...values.asString(text)].length),
};
