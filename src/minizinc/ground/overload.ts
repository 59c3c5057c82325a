/** Picks among the overloads of a function by the values of its arguments. */

import type { Call, FunctionItem } from "../ast.js";
import { isLibrary } from "../library.js";
import type { Context } from "./context.js";
import type { Scalar, Type } from "./declared.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** What it costs to pass a value as another type. The overload with the least total is the most specific. */
const COST = { asVariable: 1, enumAsInt: 2, generic: 4, noBody: 8, asOptional: 10, coercion: 100, intAsEnum: 1000 };
export const LEAST_COERCION: number = COST.asOptional;

function baseCost(value: Value, type: Scalar): number {
  const kind = values.kindOf(value);
  if (type.set !== (values.isSet(value) || kind === "float-range") && (type.set || type.base !== "any"))
    return Infinity;
  if (type.base === "any") return kind !== "array" ? COST.generic : type.inst === "any" ? COST.coercion : Infinity;
  const [given, wanted] = [values.enumOf(value), type.domain?.type];
  const base = given === values.BOOLEANS ? "bool" : kind === "float-range" ? "float" : type.set ? "int" : kind;
  if (base === "int" && type.base === "int") {
    return given === wanted ? 0 : !wanted ? COST.enumAsInt : given ? Infinity : COST.intAsEnum;
  }
  if (base === (type.base === "ann" ? "annotation" : type.base)) return 0;
  if (base === "bool" && type.base === "int") return COST.coercion;
  return type.base === "float" && (base === "int" || base === "bool") ? 2 * COST.coercion : Infinity;
}

function cost(value: Value, type: Type): number {
  if (type.kind === "struct") {
    if (type.optional && values.isAbsent(value)) return 0;
    if (!values.is(value, "struct") || `${value.names}` !== `${type.names}`) return Infinity;
    return value.fields.reduce((total: number, field, i) => total + cost(field, type.fields[i]), 0);
  }
  if (type.kind === "array") {
    const [element] = type.elements;
    if (values.isSet(value) && (type.dims?.length ?? 1) === 1)
      return 3 * COST.coercion + cost(values.typed(1, value.type), element);
    if (!values.is(value, "array")) return Infinity;
    const fits = !type.dims || type.dims.length === value.dims.length;
    if (value.elements.length === 0) return fits ? 0 : COST.coercion;
    if (!fits) return Infinity;
    const costs = values.samples(value).map((sample) => cost(sample, element));
    return Math.max(...costs) + (type.dims ? 0 : COST.generic);
  }
  const [fixed, optional] = [values.isFixed(value), values.is(value, "optional")];
  if ((!fixed && type.inst === "par") || (optional && !type.optional && type.inst !== "any")) return Infinity;
  const lifting =
    (fixed && type.inst !== "par" ? COST.asVariable : 0) + (type.optional && !optional ? COST.asOptional : 0);
  return (
    lifting + (values.isAbsent(value) || values.is(value, "anonymous") ? 0 : baseCost(values.contentOf(value), type))
  );
}

export interface Match {
  readonly item: FunctionItem;
  /** In the order of the parameters; `undefined` where the default applies. */
  readonly args: readonly (Value | undefined)[];
  readonly cost: number;
}

function match(
  c: Context,
  item: FunctionItem,
  given: readonly Value[],
  labels?: readonly (string | undefined)[],
): Match {
  const { parameters } = item;
  const args = labels
    ? parameters.map(({ name }, i) => (i < given.length && !labels[i] ? given[i] : given[labels.indexOf(name)]))
    : parameters.map((_, i) => given[i]);
  if (args.filter((arg) => arg !== undefined).length < given.length) return { item, args, cost: Infinity };
  const types = c.declarations.signature(item).parameters;
  const costs = args.map((arg, i) => (arg !== undefined ? cost(arg, types[i]) : parameters[i].value ? 0 : Infinity));
  // A declaration without a body only announces one that has it, unless it is an annotation's.
  const { result } = c.declarations.signature(item);
  const complete = item.body || (result.kind === "scalar" && result.base === "ann");
  return { item, args, cost: costs.reduce((a, b) => a + b, complete ? 0 : COST.noBody) };
}

export function bestMatch(
  c: Context,
  candidates: readonly FunctionItem[],
  args: readonly Value[],
  labels?: readonly (string | undefined)[],
): Match | undefined {
  let best: Match | undefined;
  for (const item of candidates) {
    const next = match(c, item, args, labels);
    if (next.cost < (best?.cost ?? Infinity)) best = next;
  }
  return best;
}

/** The user's functions that the call could mean. */
export function userOverloads(c: Context, node: Call): FunctionItem[] | undefined {
  const overloads = isLibrary(node.span) ? undefined : c.program.functions.get(node.name);
  return overloads?.some(({ parameters }) => parameters.length >= node.args.length) ? overloads : undefined;
}
