/**
 * Each solution of one model is a solution of the other if some values of the other's private cells satisfy all that it
 * asks for. An inclusion gives those values as terms, and concludes each instance from the model and the terms. A private
 * cell with a term takes whatever value that has, so the terms hide no solution, and its declaration is concluded too.
 *
 * An example refutes that. It is a solution, beside which no values of the private cells satisfy some of those instances.
 */

import { bounds, isExact } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import { cellsOf, isFormula } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { checkSolution } from "../checker/assignment.js";
import { entailsByEnumeration } from "../checker/enumeration.js";
import { reject, within } from "../checker/rejection.js";
import { checkImplication } from "../checker/roles.js";
import { addItem, extensible, plainInstance } from "../findings/extended.js";
import { Numbering } from "../format/numbering.js";
import type { Obligation, Query } from "../format/obligations.js";
import type { Aliases } from "./cancel.js";
import type { Facing } from "./facing.js";
import { facing, rangeOf } from "./facing.js";
import type { Alias, Detour, Example, Inclusion, Step } from "./format.js";
import type { Pair, Side } from "./pair.js";
import { otherThan } from "./pair.js";
import { termsOf } from "./terms.js";

export function aliasesOf(pair: Pair, from: Side, aliases: readonly Alias[]): Aliases {
  const to = otherThan(from);
  const isVisible = (model: Model, cell: number): boolean => cell < model.cells.length && !isLocal(model, cell);
  const fits = ([theirs, ours]: Alias): boolean =>
    isVisible(pair.models[to], theirs) && !pair.shared[to].has(theirs) && isVisible(pair.models[from], ours);
  return aliases.every(fits) ? new Map(aliases) : reject("an alias is not that of a private cell");
}

/** The equations of the terms are given. What they state already, or what a cell's domain does, is no longer wanted. */
export function defined(faced: Facing, { nodes, definitions }: Pick<Inclusion, "nodes" | "definitions">): Facing {
  const [terms, cells, done] = [termsOf(nodes), [...faced.model.cells], new Set<number>()];
  const equations = definitions.map(([cell, node]) => {
    const written = terms[node] ?? reject("a definition has no term");
    const isKnown = (other: number): boolean => (other >= 0 && other < faced.firstPrivate) || done.has(other);
    if (!cells[cell] || isKnown(cell) || !cellsOf(written).every(isKnown))
      reject("a definition is not that of a private cell, by the cells before it");
    done.add(cell);
    const isBit = sets.isSubset(rangeOf(cells[cell]), sets.BOOLEAN);
    const term = isBit ? build.member(written, sets.single(1)) : written;
    const domainOf = (other: number): sets.IntSet => cells[other].domain;
    cells[cell] = {
      ...cells[cell],
      ...(isExact(term, domainOf) && { domain: sets.range(...bounds(term, domainOf)) }),
      boundedBy: isExact(term, (other) => rangeOf(cells[other])) ? undefined : "open",
      // Its declaration is to be concluded, so no lemma may read it.
      declared: undefined,
    };
    return plainInstance(
      isFormula(term) ? build.equivalence(build.cell(cell), term) : build.eq(build.cell(cell), term),
    );
  });
  const model = { ...extensible(faced.model), cells };
  const [ids, numbering] = [addItem(model, "the definitions", equations), new Numbering()];
  const numberOf = (id: number): number => numbering.of(model.instances[id].expr);
  const stated = new Set(ids.map(numberOf));
  const isEvident = (id: number): boolean => {
    const { expr } = model.instances[id];
    if (expr.op === "in" && expr.args[0].op === "cell")
      return sets.isSubset(rangeOf(cells[expr.args[0].cell]), expr.set);
    return expr.op === "const" ? expr.value === 1 : stated.size > 0 && stated.has(numberOf(id));
  };
  const evident = new Set(faced.wanted.filter(isEvident));
  const given = [...faced.given, ...ids, ...evident];
  return { ...faced, model, given, wanted: faced.wanted.filter((id) => !evident.has(id)) };
}

/** One model's terms may overflow on the other's domains, and are then not evaluated. */
export const isEnumerated = (model: Model, [conclusion, ...premises]: readonly number[]): boolean =>
  entailsByEnumeration(model, premises, conclusion) &&
  [conclusion, ...premises].every((id) => isExact(model.instances[id].expr, (cell) => model.cells[cell].domain));

/** The lemmas are wanted too, so nothing is assumed of them. */
export function withLemmas(
  faced: Facing,
  given: readonly number[],
  { concludes, nodes, lemmas }: Omit<Detour, "steps">,
): Facing {
  const [terms, model] = [termsOf(nodes), extensible(faced.model)];
  const lemma = (node: number): ReturnType<typeof plainInstance> => {
    const isWritten = terms[node] && cellsOf(terms[node]).every((cell) => model.cells[cell]);
    return isWritten
      ? plainInstance(build.member(terms[node], sets.single(1)))
      : reject("a lemma is no formula over the cells");
  };
  return {
    ...faced,
    model,
    given,
    wanted: [...lemmas.flatMap((list) => addItem(model, "lemmas", list.map(lemma))), ...concludes],
  };
}

/** The steps conclude all that is wanted. Throws `Rejection`, or gives their obligations. */
export function checkSteps(faced: Facing, steps: readonly Step[]): Query[] {
  const { model, given, wanted } = faced;
  const [known, open] = [new Set(given), new Set(wanted)];
  const conclude = (ids: readonly number[]): void => {
    for (const id of ids) if (open.delete(id)) known.add(id);
  };
  const queries = steps.flatMap((step) => {
    if ("enumerated" in step) {
      for (const list of step.enumerated) {
        const isAllowed = open.has(list[0]) && list.slice(1).every((id) => known.has(id));
        if (!isAllowed || !isEnumerated(model, list)) reject(`its premises do not entail instance ${list[0]}`);
        conclude([list[0]]);
      }
      return [];
    }
    if ("concludes" in step) {
      if (!step.concludes.every((id) => open.has(id))) reject("a step concludes what is not asked for");
      const inner = checkSteps(withLemmas(faced, [...known], step), step.steps);
      conclude(step.concludes);
      return inner;
    }
    const range = step.conclusion ?? sets.EMPTY;
    const conclusion = sets.size(range) <= open.size ? sets.values(range) : [];
    if (conclusion.length === 0 || !conclusion.every((id) => open.has(id)))
      reject("a step concludes what is not asked for");
    const own = checkImplication(model, step, (id) => known.has(id), conclusion);
    conclude(conclusion);
    return own;
  });
  return open.size === 0 ? queries : reject(`no step concludes instance ${[...open][0]}`);
}

/** The objectives are to be equal too. */
export const withObjective = (faced: Facing): Facing => ({
  ...faced,
  wanted: [...faced.wanted, faced.objective ?? reject("the two objectives cannot be compared")],
});

/** Both models hold, and only the equality of the objectives is wanted. */
export const assumingBoth = (faced: Facing): Facing =>
  defined(withObjective({ ...faced, given: [...faced.given, ...faced.wanted], wanted: [] }), {
    nodes: [],
    definitions: [],
  });

/** Throws `Rejection`, or gives the obligations. */
export function checkInclusion(pair: Pair, from: Side, inclusion: Inclusion, objective = false): Query[] {
  const unread = pair.unread[otherThan(from)].find(({ cancels }) => !cancels);
  if (unread) reject(`${unread.name} is not understood, and may reject a solution`);
  const faced = facing(pair, from, "solutions", aliasesOf(pair, from, inclusion.aliases));
  return checkSteps(defined(objective ? withObjective(faced) : faced, inclusion), inclusion.steps);
}

/** The model in which only the private cells are left to choose. */
export const fixedAt = ({ model, firstPrivate }: Facing, valuation: readonly number[]): Model => ({
  ...model,
  cells: model.cells.map((cell, id) =>
    id < firstPrivate ? { ...cell, boundedBy: undefined, domain: sets.single(valuation[id]) } : cell,
  ),
});

/** Whether evaluation shows that the instance is violated: `fixed` leaves none of its cells to choose. */
export function isViolated({ firstPrivate }: Facing, fixed: Model, id: number, valuation: readonly number[]): boolean {
  const { expr } = fixed.instances[id];
  return (
    cellsOf(expr).every((cell) => cell < firstPrivate) &&
    evaluate(expr, valuation) === 0 &&
    isExact(expr, (cell) => fixed.cells[cell].domain)
  );
}

/** `faced` has no aliases. Throws `Rejection`, or gives the obligations. */
export function checkExample(pair: Pair, from: Side, faced: Facing, example: Example): Query[] {
  const [{ solution, rejecting, implication }, [unread]] = [example, pair.unread[from]];
  if (unread) reject(`${unread.name} is not understood, and may reject the solution`);
  const missing = pair.models[from].variables.find(({ name }) => !Object.hasOwn(solution, name));
  if (missing) reject(`the solution leaves out ${missing.name}`);
  const valuation = checkSolution(pair.models[from], solution, () => true);
  const [fixed, wanted, cited] = [fixedAt(faced, valuation), new Set(faced.wanted), new Set(rejecting)];
  if (cited.size === 0 || !rejecting.every((id) => wanted.has(id)))
    reject("the other model does not ask for what rejects it");
  if (implication) return checkImplication(fixed, implication, (id) => cited.has(id));
  return rejecting.every((id) => isViolated(faced, fixed, id, valuation))
    ? []
    : reject("it satisfies what is said to reject it");
}

/** Runs a check, and names the files of its queries. */
export const obligationsFrom = (stem: string, subject: string, check: () => Query[]): Obligation[] =>
  within(subject, check).map((query, i) => ({ ...query, subject, file: `obligations/${stem}-${i + 1}.smt2` }));
