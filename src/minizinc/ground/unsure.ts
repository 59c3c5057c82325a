/** Calls of the library in the user's text whose value the arguments' values do not settle. */
import { cellsOf } from "../../model/expr.js";
import type { Call } from "../ast.js";
import { textOf } from "../ast.js";
import { Unsupported } from "../limits.js";
import { isReflecting } from "../reflection.js";
import type { Context } from "./context.js";
import { dependsOnBound, dependsOnPlaces } from "./sets.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** The functions that release 0.1.0 got wrong for some arguments. */
const REVISED = /^(?:(?:arg_)?sort(?:_by)?|(?:int|bool)_lin_\w+|array_intersect|\w*element|enum_(?:next|prev)|deopt)$/;
/** On an empty array, their overloads differ. It has no element to tell its type by. */
const BY_ELEMENT_TYPE = /^(?:element|arg_m(?:in|ax))$/;

/** The content of an absent Boolean is a free variable, which matters unless the model asks whether it occurs. */
function hasNoContent({ args, span }: Call, value: Value): boolean {
  if (values.is(value, "array")) return value.elements.some((one) => values.isAbsent(one) || isOptionalBoolean(one));
  const isTested = (test: string): boolean => span.file.text.includes(`${test}(${textOf(args[0].span)})`);
  return values.isAbsent(value) || (isOptionalBoolean(value) && !["occurs", "absent"].some(isTested));
}

const isOptionalBoolean = (value: Value): boolean => values.is(value, "optional") && values.isBoolean(value.value);

/** Notes the domains that the call reads. Throws `Unsupported` if its value is the compiler's choice. */
export function examineCall(c: Context, call: Call, args: readonly Value[]): void {
  const { name, span } = call;
  if (REVISED.test(name)) c.revise(span, `it gave ${name} another value than MiniZinc does`);
  if (name === "deopt" && args.some((arg) => hasNoContent(call, arg)))
    throw new Unsupported("it applies deopt to what may be absent, and MiniZinc leaves the result open");
  for (const arg of args) {
    if (values.is(arg, "var-set") && arg.widest && isReflecting(call)) dependsOnBound(c, arg, span);
    if (!values.is(arg, "array")) continue;
    if (name === "length") dependsOnPlaces(c, arg, span);
    if (arg.elements.length === 0 && BY_ELEMENT_TYPE.test(name))
      throw new Unsupported(`it applies ${name} to an empty array`);
  }
  if (!isReflecting(call)) return;
  const exprs = args.flatMap(values.exprsIn);
  c.noteRead({
    span,
    call,
    cells: exprs.flatMap(cellsOf),
    terms: exprs.filter(({ op }) => op !== "cell").map(cellsOf),
  });
}
