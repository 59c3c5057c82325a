/** The SMT-LIB queries behind roles and findings. Each asserts the negation of a claim, so each must be `unsat`. */

import type { DomainOf } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Item, Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import { reject } from "../checker/rejection.js";
import { countingFacts } from "../counting/released.js";
import { countingScript } from "../counting/sum.js";
import { ByValue } from "../smt/by-value.js";
import type { Script } from "../smt/script.js";
import { CellScript } from "../smt/terms.js";
import type { Implication, LogicLemma } from "./logic.js";
import { localDenial } from "./neighbours.js";
import type { Query } from "./obligations.js";
import { packingFacts } from "./packing.js";
import { permutationFacts } from "./permutation.js";

/** Where an instance is false for each of these choices of its local cells. For one without any, where it is false. */
export function denial(model: Model, instance: number, choices: Implication["choices"] = []): Expr {
  const [{ expr }, locals] = [model.instances[instance], localsOf(model, instance)];
  if (locals.length === 0) return build.not(expr);
  const chosen = (values: readonly number[]): Expr =>
    build.substitute(expr, (cell) => (isLocal(model, cell) ? build.constant(values[locals.indexOf(cell)]) : undefined));
  return build.and(choices.flatMap(([id, values]) => (id === instance ? [build.not(chosen(values))] : [])));
}

export const isAsGoodAs = ({ goal }: Model, value: number): Expr =>
  build.member(goal.objective as Expr, goal.kind === "minimize" ? [-Infinity, value] : [value, Infinity]);

/** D_init, as far as these instances make it hold: inferred bounds do only given the items that they come from. */
export function domainsGiven(model: Model, premises: IntSet): DomainOf {
  const isGiven = memoized(({ instances }: Item) =>
    instances.every((id) => sets.has(premises, id) || model.instances[id].droppable),
  );
  return (cell) => {
    const { domain, boundedBy = [] } = model.cells[cell];
    return boundedBy !== "open" && boundedBy.every((item) => isGiven(model.items[item])) ? domain : sets.ALL;
  };
}

/** The most pairs of values that a query by value combines. */
export const MOST_CASES = 1_000_000;

/** `terms` gives the value of each cell in a model, and `used` are the lemmas that add anything. Throws `TooManyCases`. */
export function implicationScript(
  model: Model,
  implication: Implication,
  room = MOST_CASES,
): { script: Script; terms: () => Map<number, string>; used: LogicLemma[] } {
  if (implication.totals) return { ...countingScript(model, implication), terms: () => new Map() };

  const { conclusion, asGoodAs, lemmas, choices, byLemmasAlone, byValue, local } = implication;
  const [premises, domainOf] = [sets.values(implication.premises), domainsGiven(model, implication.premises)];
  const denied = (ids: number[]): Expr =>
    local
      ? localDenial(model, implication.premises, ids, domainOf)
      : build.or(ids.map((id) => denial(model, id, choices)));
  const sections = {
    premises: byLemmasAlone || local ? [] : premises.map((id) => model.instances[id].expr),
    objective: asGoodAs === undefined ? [] : [isAsGoodAs(model, asGoodAs)],
    permutation: lemmas.includes("permutation")
      ? permutationFacts(model, premises, domainOf, byValue ? "values" : byLemmasAlone && "sums")
      : [],
    counting: lemmas.includes("counting") ? countingFacts(model, implication, domainOf) : [],
    packing: lemmas.includes("packing") ? packingFacts(model, premises, sets.values(conclusion ?? sets.EMPTY)) : [],
    "the conclusion, denied": conclusion ? [denied(sets.values(conclusion))] : [],
  };
  const script = new CellScript(domainOf);
  const cases = byValue && new ByValue(script, domainOf, room);
  for (const [title, section] of Object.entries(sections).filter(([, { length }]) => length > 0)) {
    script.note(title);
    for (const expr of section) cases ? script.assert(cases.formula(expr)) : script.state(expr);
  }
  const terms = (): Map<number, string> =>
    cases?.unknowns ?? new Map([...script.unknowns].map(([cell, { text }]) => [cell, text]));
  return { script, terms, used: lemmas.filter((lemma) => sections[lemma].length > 0) };
}

export function implicationQuery(model: Model, implication: Implication): Query {
  const given = implication.conclusion ? "imply it" : "have no solution";
  const claim = `the instances ${given}${implication.asGoodAs === undefined ? "" : " that is as good"}`;
  const { script, used } = implicationScript(model, implication);
  if (implication.totals && String(used) !== String(implication.lemmas)) reject("its sums rest on other lemmas");
  return { kind: "implication", claim, text: script.text("unsat") };
}

/** Evaluation shows that an instance is violated, unless it has local cells. Then this does. */
export function violationQuery(model: Model, instance: number, valuation: readonly number[]): Query | undefined {
  if (localsOf(model, instance).length === 0) return undefined;
  const script = new CellScript((cell) => (model.cells[cell].boundedBy ? sets.ALL : model.cells[cell].domain));
  const fixed = (cell: number): Expr | undefined =>
    isLocal(model, cell) ? undefined : build.constant(valuation[cell]);
  script.state(build.substitute(model.instances[instance].expr, fixed));
  return { kind: "violation", claim: "no values of its local variables satisfy it", text: script.text("unsat") };
}
