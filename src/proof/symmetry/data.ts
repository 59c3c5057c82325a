/** Whether the data tell two elements apart. */

import type { Expression } from "../../minizinc/ast.js";
import { expressionIn } from "../../minizinc/parser.js";
import type { Scope } from "../../minizinc/scope.js";
import { InputError } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Datum } from "./format.js";
import { ELEMENT, OTHER } from "./format.js";

const parsed = memoized(({ text }: Datum): Expression => expressionIn({ name: "a datum", text }));
const bind = (scope: Scope, name: string, element: number): Scope => scope.bind(name.slice(1, -1), element);

function orElse<T>(compute: () => T, otherwise: T): T {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError) return otherwise;
    throw error;
  }
}

/** As MiniZinc shows it. */
export const shownValue = (scope: Scope, text: string): string =>
  orElse(() => scope.show(expressionIn({ name: "a datum", text })), "undefined");

const namedIn = memoized((scope: Scope) =>
  memoized((datum: Datum) => orElse(() => scope.intSet(parsed(datum)), sets.EMPTY)),
);

const profilesIn = memoized((_: Scope) => memoized((_datum: Datum) => new Map<number, string>()));

/** Elements that are alike have the same. Of a datum that only compares two, so have all. */
export function profileOf(scope: Scope, datum: Datum, element: number): string {
  if (datum.kind === "named") return sets.has(namedIn(scope)(datum), element) ? `${element}` : "";
  const known = profilesIn(scope)(datum);
  if (datum.kind === "profile" && !known.has(element))
    known.set(
      element,
      orElse(() => bind(scope, ELEMENT, element).show(parsed(datum)), "undefined"),
    );
  return known.get(element) ?? "";
}

export function differ(scope: Scope, datum: Datum, a: number, b: number): boolean {
  if (datum.kind !== "alike") return profileOf(scope, datum, a) !== profileOf(scope, datum, b);
  return orElse(() => bind(bind(scope, ELEMENT, a), OTHER, b).show(parsed(datum)), "true") === "false";
}
