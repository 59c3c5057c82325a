import * as build from "../model/build.js";
import type { Expr } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Item, Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import { localsOf } from "../model/violations.js";
import type { Unknown } from "../smt/script.js";
import { Script } from "../smt/script.js";
import { formula } from "../smt/terms.js";
import { Counting } from "./counting.js";
import type { Implication, LogicLemma } from "./logic.js";
import type { Query } from "./obligations.js";
import { permutationFacts } from "./permutation.js";
/** The SMT-LIB queries behind roles and findings. Each asserts the negation of a claim, so each must be `unsat`. */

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

/** `used` are the lemmas that add anything. */
export function implicationScript(
  model: Model,
  { premises: given, conclusion, asGoodAs, lemmas, choices }: Implication,
): { script: Script; unknowns: Map<number, Unknown>; used: LogicLemma[] } {
  const premises = sets.values(given);
  const isGiven = memoized(({ instances }: Item) =>
    instances.every((id) => sets.has(given, id) || model.instances[id].droppable),
  );
  // Inferred bounds hold only given the items that they come from.
  const domainOf = (cell: number): IntSet => {
    const { domain, boundedBy = [] } = model.cells[cell] ?? { domain: sets.BOOLEAN };
    return boundedBy !== "open" && boundedBy.every((item) => isGiven(model.items[item])) ? domain : sets.ALL;
  };
  const stated = premises.map((id) => model.instances[id].expr);
  if (asGoodAs !== undefined) stated.push(isAsGoodAs(model, asGoodAs));
  if (conclusion) stated.push(build.or(sets.values(conclusion).map((id) => denial(model, id, choices))));

  const facts = lemmas.includes("permutation") ? permutationFacts(model, premises, domainOf) : [];
  const counting = lemmas.includes("counting") ? new Counting(model, domainOf) : undefined;
  const formulas = counting ? stated.map((expr) => counting.rewritten(expr)) : stated;
  const counts = counting ? [...stated.flatMap((expr) => counting.capacities(expr)), ...counting.definitions] : [];

  const [script, unknowns] = [new Script(), new Map<number, Unknown>()];
  const unknownOf = (cell: number): Unknown => {
    if (!unknowns.has(cell)) unknowns.set(cell, script.declare(domainOf(cell), counting && "Int"));
    return unknowns.get(cell) as Unknown;
  };
  const sections = { "the premises, and the denial of the conclusion": formulas, permutation: facts, counting: counts };
  for (const [title, section] of Object.entries(sections).filter(([, { length }]) => length > 0)) {
    script.note(title);
    for (const expr of section) script.assert(formula(script, expr, unknownOf));
  }
  const isCounted = counting && formulas.some((expr, i) => expr !== stated[i]);
  return { script, unknowns, used: lemmas.filter((lemma) => (lemma === "counting" ? isCounted : facts.length > 0)) };
}

export function implicationQuery(model: Model, implication: Implication): Query {
  const given = implication.conclusion ? "imply it" : "have no solution";
  const claim = `the instances ${given}${implication.asGoodAs === undefined ? "" : " that is as good"}`;
  return { kind: "implication", claim, text: implicationScript(model, implication).script.text("unsat") };
}

/** Evaluation shows that an instance is violated, unless it has local cells. Then this does. */
export function violationQuery(model: Model, instance: number, valuation: readonly number[]): Query | undefined {
  if (localsOf(model, instance).length === 0) return undefined;
  const [script, unknowns] = [new Script(), new Map<number, Unknown>()];
  const unknownOf = (cell: number): Unknown => {
    const { domain, boundedBy } = model.cells[cell];
    if (!unknowns.has(cell)) unknowns.set(cell, script.declare(boundedBy ? sets.ALL : domain));
    return unknowns.get(cell) as Unknown;
  };
  const fixed = (cell: number): Expr | undefined =>
    isLocal(model, cell) ? undefined : build.constant(valuation[cell]);
  script.assert(formula(script, build.substitute(model.instances[instance].expr, fixed), unknownOf));
  return { kind: "violation", claim: "no values of its local variables satisfy it", text: script.text("unsat") };
}
