/** MiniZinc that says an expression has a given value, in a form that any other data leaves valid. */

import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Value } from "../ground/value.js";
import { BOOLEANS, is, isAbsent, isFixed, numberOf } from "../ground/value.js";

const STRING_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\" };

const integer = (value: number): string => String(value).replace("Infinity", "infinity");

function float(value: number): string {
  const text = integer(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

function intSet(set: IntSet): string {
  if (sets.size(set) <= set.length && set.length !== 2) return `{${sets.values(set).join(", ")}}`;
  const ranges = set.flatMap((end, i) => (i % 2 === 0 ? [`${integer(end)}..${integer(set[i + 1])}`] : []));
  return ranges.length === 1 ? ranges[0] : `(${ranges.map((range) => `(${range})`).join(" union ")})`;
}

/** A member of an enum is written as its number, since other data may not have its name. */
function scalar(value: Value): string | undefined {
  if (typeof value === "boolean") return String(value);
  if (typeof value === "string") return `"${value.replace(/[\n\t"\\]/g, (char) => STRING_ESCAPES[char])}"`;
  if (is(value, "float")) return float(value.value);
  if (is(value, "set")) {
    return value.type === BOOLEANS ? `{${sets.values(value.members).map(Boolean)}}` : intSet(value.members);
  }
  const number = numberOf(value);
  return number === undefined ? undefined : integer(number);
}

const all = (parts: readonly (string[] | undefined)[]): string[] | undefined =>
  parts.includes(undefined) ? undefined : (parts as string[][]).flat();

/**
 * Conditions that together say `expression = value`, or `undefined` if the value has no literal. They are to be tested
 * in order: comparing arrays of different lengths is an error, so the index sets come first.
 */
export function equalities(expression: string, value: Value): string[] | undefined {
  if (!isFixed(value)) return undefined;
  if (isAbsent(value)) return [`absent(${expression})`];
  if (is(value, "struct")) {
    const field = (name: string): string => (/^\w+$/.test(name) ? name : `'${name}'`);
    return all(value.fields.map((inner, i) => equalities(`(${expression}).${field(value.names[i])}`, inner)));
  }
  if (!is(value, "array")) {
    const literal = scalar(value);
    return literal === undefined ? undefined : [`${expression} = ${literal}`];
  }
  const { dims, elements } = value;
  const shape = dims.map(({ members }, d) => {
    const suffix = dims.length === 1 ? "" : `_${d + 1}of${dims.length}`;
    return `index_set${suffix}(${expression}) = ${intSet(members)}`;
  });
  const literals = elements.map(scalar);
  if (elements.length === 0) return shape;
  if (!literals.includes(undefined)) return [...shape, `array1d(${expression}) = [${literals.join(", ")}]`];
  return all([shape, ...elements.map((element, i) => equalities(`array1d(${expression})[${i + 1}]`, element))]);
}
