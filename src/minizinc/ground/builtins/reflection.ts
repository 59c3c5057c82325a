/** Built-in functions that look at domains, and those on optional values. */
import * as build from "../../../model/build.js";
import type { IntSet } from "../../../model/intset.js";
import * as sets from "../../../model/intset.js";
import { Mistake, Unsupported } from "../../limits.js";
import { elementsOf } from "../arrays.js";
import { choose } from "../choice.js";
import type { Context } from "../context.js";
import { Undefined } from "../context.js";
import { upperBound } from "../sets.js";
import type { Value } from "../value.js";
import * as values from "../value.js";
import type { Builtin, Builtins } from "./builtin.js";
import { taking, unary } from "./builtin.js";

function domainOf(c: Context, value: Value): IntSet {
  if (values.isAbsent(value)) return sets.EMPTY;
  if (values.is(value, "optional")) return value.domain ?? domainOf(c, value.value);
  if (typeof value === "number") return sets.single(value);
  if (!values.isFixed(value)) c.reflected = true;
  return c.store.reflected.of(values.asExpr(value));
}

const typeOf = (value: Value): values.EnumType | undefined =>
  values.isBoolean(values.contentOf(value)) ? values.BOOLEANS : values.enumOf(value);

const lowerBound = (set: values.FixedSet | values.VarSet): IntSet =>
  set.kind === "set"
    ? set.members
    : sets.of([...set.members].flatMap(([element, inside]) => (inside.op === "const" ? [element] : [])));

/** The bound of all the values together. */
function boundOf(c: Context, end: "min" | "max", all: readonly Value[]): Value {
  const operands = all.filter((value) => !values.isAbsent(value));
  if (operands.length === 0) throw new Undefined("there is no bound of nothing");
  const type = operands.map(typeOf).find(Boolean);
  if (operands.every(values.isSet)) {
    const members =
      end === "max" ? operands.map(upperBound).reduce(sets.union) : operands.map(lowerBound).reduce(sets.intersect);
    return values.fixedSet(members, type);
  }
  const endOf = end === "min" ? sets.min : sets.max;
  const ends = operands.map((value) => (values.is(value, "float") ? value.value : endOf(domainOf(c, value))));
  const bound = ends.reduce((a, b) => Math[end](a, b));
  return operands.some((value) => values.is(value, "float")) ? values.float(bound) : values.typed(bound, type);
}

const bound = (end: "min" | "max"): Builtin =>
  unary((value, c) => (values.is(value, "array") ? undefined : boundOf(c, end, [value])));

function domainOfAll(array: Value, c: Context): values.FixedSet {
  const members = elementsOf(array).reduce((all: IntSet, value) => sets.union(all, domainOf(c, value)), sets.EMPTY);
  return values.fixedSet(members, values.enumOf(array));
}

/** The value, if declared domains fix it. */
function fixedValue(c: Context, value: Value): Value {
  return values.mapExprs(value, (expr) => {
    const range = c.store.declared.of(expr);
    return sets.isSingle(range) ? build.constant(range[0]) : expr;
  });
}

/** As in the official compiler, the content of an absent variable is 0 or false. That of `<>` is undefined. */
function contentOf(value: Value): Value {
  if (values.is(value, "array")) return values.array(value.dims, value.elements.map(contentOf));
  if (!values.is(value, "optional")) return value;
  if (values.isAbsent(value)) return 0;
  if (values.isBoolean(value.value)) return choose(value.occurs, value.value, false);
  if (!values.isIntegral(value.value) || (value.domain && !sets.has(value.domain, 0))) return value.value;
  return choose(value.occurs, value.value, 0);
}

export const REFLECTION: Builtins = {
  lb: bound("min"),
  ub: bound("max"),
  lb_array: unary((array, c) => boundOf(c, "min", elementsOf(array))),
  ub_array: unary((array, c) => boundOf(c, "max", elementsOf(array))),
  dom: unary((value, c) => values.fixedSet(domainOf(c, value), typeOf(value))),
  dom_array: unary(domainOfAll),
  dom_array_occurring: unary(domainOfAll),
  dom_bounds_array: unary((array, c) => {
    const { members, type } = domainOfAll(array, c);
    return values.fixedSet(sets.isEmpty(members) ? members : sets.range(sets.min(members), sets.max(members)), type);
  }),
  has_bounds: unary((value, c) => values.is(value, "float") || Number.isFinite(sets.size(domainOf(c, value)))),
  has_ub_set: unary(() => true),
  had_zero: unary((value, c) =>
    sets.has(values.is(value, "array") ? domainOfAll(value, c).members : domainOf(c, value), 0),
  ),
  is_fixed: unary((value, c) => values.isFixed(fixedValue(c, value))),
  fix: unary((value, c) => {
    const fixed = fixedValue(c, value);
    if (!values.isFixed(fixed)) throw new Unsupported("it applies fix to a variable that its declaration does not fix");
    return fixed;
  }),
  occurs: unary((value) => values.formula(values.occursOf(value))),
  absent: unary((value) => values.formula(build.not(values.occursOf(value)))),
  deopt: unary(contentOf),
  annotate: taking(2, () => true),
  has_ann: taking(2, () => false),
  analyse_all_different: unary(() => true),
  mzn_deprecate: taking(4, (args) => args[3]),
  mzn_in_root_context: () => false,
  mzn_in_redundant_constraint: () => false,
  mzn_in_symmetry_breaking_constraint: () => false,
  mzn_internal_check_debug_mode: () => false,
  mzn_compiler_version: () => 21_000,
  abort: unary((message) => {
    throw new Mistake(`abort: ${values.asString(message)}`);
  }),
};
