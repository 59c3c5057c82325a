/**
 * The globals that have a node of their own. Most are met under the `fzn_` names to which the library's overloads
 * reduce them, after the library has checked their arguments.
 */
import * as build from "../../../model/build.js";
import { globalHolds } from "../../../model/evaluate.js";
import type { Expr, Global } from "../../../model/expr.js";
import type { IntSet } from "../../../model/intset.js";
import * as sets from "../../../model/intset.js";
import { Mistake } from "../../limits.js";
import { asArray, elementsOf } from "../arrays.js";
import { CHANNELS } from "../channels.js";
import { lexicographic } from "../compare.js";
import { automatonOf } from "../regex.js";
import { setOrderOf } from "../sets.js";
import type { Value } from "../value.js";
import * as values from "../value.js";
import type { Builtin, Builtins } from "./builtin.js";
import { taking, unary } from "./builtin.js";

const termsOf = (array: Value): Expr[] => elementsOf(array).map(values.asExpr);
const integersOf = (array: Value): number[] => elementsOf(array).map(values.asInt);

function constraint(global: Global, args: readonly Expr[]): Value {
  const fixed = args.flatMap((arg) => (arg.op === "const" ? [arg.value] : []));
  return fixed.length === args.length ? globalHolds(global, fixed) : values.formula(build.global(global, args));
}

/** The rows of a matrix, made once so that the instances on one table share them. */
const matrices = new WeakMap<readonly Value[], number[][]>();

function rowsOf(matrix: Value): number[][] {
  const { dims, elements } = asArray(matrix);
  const width = sets.size(dims[1]?.members ?? sets.EMPTY);
  const known = matrices.get(elements);
  if (known?.[0]?.length === width) return known;
  const flat = integersOf(matrix);
  const rows = Array.from({ length: sets.size(dims[0].members) }, (_, i) => flat.slice(i * width, (i + 1) * width));
  matrices.set(elements, rows);
  return rows;
}

const different: Builtin = ([array, except = values.fixedSet(sets.EMPTY), ...rest]) => {
  const plain = array !== undefined && values.is(array, "array") && values.samples(array).every(values.isIntegral);
  if (!plain || rest.length > 0 || !values.is(except, "set")) return undefined;
  return array.elements.length < 2 || constraint({ name: "alldifferent", except: except.members }, termsOf(array));
};

const table = taking(2, ([array, tuples]) => constraint({ name: "table", rows: rowsOf(tuples) }, termsOf(array)));

const regular = taking(6, ([array, , alphabet, transitions, start, accepting]) => {
  const first = values.is(alphabet, "set") ? sets.min(alphabet.members) : 1;
  const automaton = {
    next: rowsOf(transitions),
    first,
    start: values.asInt(start),
    accepting: values.asFixedSet(accepting).members,
  };
  return constraint({ name: "regular", ...automaton }, termsOf(array));
});

/** The symbols are the values that the array can take. */
const matching = taking(2, ([array, text], c) => {
  const terms = termsOf(array);
  const symbols = terms.map((term) => c.store.reflected.of(term)).reduce(sets.union, sets.single(1));
  const memberValue = (name: string): number => {
    const owner = c.program.members.get(name);
    const value = owner === undefined ? undefined : c.declarations.enum(owner).members.get(name);
    if (value === undefined) throw new Mistake(`unknown name '${name}' in a regular expression`);
    return value;
  };
  return constraint(automatonOf(values.asString(text), sets.min(symbols), sets.max(symbols), memberValue), terms);
});

const lex = (orEqual: boolean): Builtin =>
  taking(2, ([a, b], c) => values.formula(lexicographic(elementsOf(a), elementsOf(b), orEqual, setOrderOf(c))));

const ordered = (strict: boolean, reversed: boolean): Builtin =>
  unary((array) => {
    if (!values.is(array, "array") || !values.samples(array).every(values.isIntegral)) return undefined;
    const terms = reversed ? termsOf(array).reverse() : termsOf(array);
    return terms.length < 2 || constraint({ name: "increasing", strict }, terms);
  });

/** A value that the cover lists twice must meet both of its ranges. */
function counted(array: Value, covered: Value, least: Value, most: Value): Value {
  const ranges = new Map<number, IntSet>();
  const [lows, highs] = [integersOf(least), integersOf(most)];
  for (const [i, value] of integersOf(covered).entries()) {
    const possible = ranges.get(value) ?? sets.range(0, elementsOf(array).length);
    ranges.set(value, sets.intersect(possible, sets.range(lows[i], highs[i])));
  }
  const counts = [...ranges.values()];
  if (counts.some(sets.isEmpty)) return false;
  return constraint(
    { name: "cardinality", cover: [...ranges.keys()], low: counts.map(sets.min), high: counts.map(sets.max) },
    termsOf(array),
  );
}

const channel =
  (name: string): Builtin =>
  (args, c) => {
    const parts = args.length === 2 ? CHANNELS.get(name)?.(args, c) : undefined;
    return parts && values.formula(build.and(parts.map((part) => build.rebuilt(part, part.args))));
  };

export const GLOBALS: Builtins = {
  alldifferent: different,
  all_different: different,
  fzn_all_different_int: different,
  fzn_alldifferent_except: different,
  fzn_table_int: table,
  fzn_table_bool: table,
  fzn_regular: regular,
  fzn_regular_set: regular,
  regular: matching,
  lex_less: lex(false),
  lex_lesseq: lex(true),
  increasing: ordered(false, false),
  decreasing: ordered(false, true),
  strictly_increasing: ordered(true, false),
  strictly_decreasing: ordered(true, true),
  fzn_global_cardinality_low_up: taking(4, ([array, cover, low, high]) => counted(array, cover, low, high)),
  fzn_global_cardinality: taking(3, ([array, cover, counts]) =>
    values.isFixed(counts) ? counted(array, cover, counts, counts) : undefined,
  ),
  inverse: channel("inverse"),
  inverse_set: channel("inverse_set"),
  int_set_channel: channel("int_set_channel"),
  link_set_to_booleans: channel("link_set_to_booleans"),
};
