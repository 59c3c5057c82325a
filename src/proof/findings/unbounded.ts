/** Integers that are declared without bounds, or with far wider ones than any solution needs. */

import type { Declared } from "../../minizinc/inspect/declared.js";
import { integersOf } from "../../minizinc/inspect/declared.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { reject } from "../checker/rejection.js";
import { checkConsequences } from "./extended.js";
import type { Kind } from "./kind.js";
import type { Evidence } from "./schema.js";
import { declarationNamed } from "./unconstrained.js";

export type Unbounded = Evidence<"unbounded">;

/** A domain is far too wide if it has at least so many values, and so many times as many as are needed. */
const WIDE = { values: 1000, times: 100 };

/** The least range that holds the declared domain of each of its integers. */
export function declaredRange(model: Model, declared: Declared): IntSet {
  const domains = integersOf(model, declared).map((cell) => model.cells[cell].declared ?? model.cells[cell].domain);
  const all = domains.reduce(sets.union, sets.EMPTY);
  return sets.isEmpty(all) ? all : sets.range(sets.min(all), sets.max(all));
}

export const isFarWider = (declared: IntSet, needed: number): boolean =>
  sets.size(declared) >= Math.max(WIDE.values, WIDE.times * needed);

export const withinBounds = (model: Model, declared: Declared, range: IntSet): Expr[] =>
  integersOf(model, declared).map((cell) => build.member(build.cell(cell), range));

export const unbounded: Kind<Unbounded> = {
  name: "unbounded",
  rule: {
    short: "A variable has no bounds, or far wider ones than any solution needs.",
    full: "A solver may search a huge domain value by value, and some solvers refuse or overflow on it.",
    help: "Declare bounds, as expressions over the parameters. Those that are given here are proved for this data.",
  },
  isNote: () => true,

  tell(model, { name, bounds }) {
    const declared = declarationNamed(model, name);
    const [least, most] = declaredRange(model, declared);
    const lacks = least > -Infinity ? "an upper bound" : most < Infinity ? "a lower bound" : "bounds";
    const how = Number.isFinite(most - least) ? `in ${least}..${most}` : `without ${lacks}`;
    const { lo, hi } = bounds ?? {};
    const range =
      lo === undefined ? `is at most ${hi}` : hi === undefined ? `is at least ${lo}` : `lies in ${lo}..${hi}`;
    const message = `${name} is declared ${how}${bounds ? `; in every solution for this data it ${range}` : ""}.`;
    return { constraints: [], variables: [name], message, span: declared.declaration.span };
  },

  audit(model, { name, bounds }) {
    const declared = declarationNamed(model, name);
    const range = sets.range(bounds?.lo ?? -Infinity, bounds?.hi ?? Infinity);
    if (bounds && sets.equal(range, sets.ALL)) reject("its bounds have no end");
    if (!isFarWider(declaredRange(model, declared), sets.size(range)))
      reject(`the bounds of ${name} are not that wide`);
    return bounds ? checkConsequences(model, withinBounds(model, declared, range), bounds.proof) : [];
  },
};
