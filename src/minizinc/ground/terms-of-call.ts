/** `Instance.call`: the arguments of the globals that a lemma is about. */
import * as build from "../../model/build.js";
import type { Args } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

const ARITIES = new Map([
  ["diffn", 4],
  ["cumulative", 4],
  ["circuit", 1],
  ["value_precede", 3],
  ["value_precede_chain", 2],
  ["seq_precede_chain", 1],
]);

export function termsOfCall(name: string, args: readonly Value[]): Args[] | undefined {
  if (ARITIES.get(name) !== args.length) return undefined;
  const lists = args.map((arg) => (values.is(arg, "array") ? arg.elements : [arg]));
  if (!lists.every((list) => list.every(values.isIntegral))) return undefined;
  const [terms, [array]] = [lists.map((list) => list.map(values.asExpr)), args];
  if (name !== "circuit") return terms;
  return values.is(array, "array") && array.dims.length === 1
    ? [...terms, sets.values(array.dims[0].members).map(build.constant)]
    : undefined;
}
