/** Grounds the statements of a hand proof in the model's scope: its loops, conditions and rules. */

import type { Expression } from "../../minizinc/ast.js";
import type { Scope } from "../../minizinc/scope.js";
import type { Condition } from "../../model/atom.js";
import { truthOf } from "../../model/channel.js";
import { InputError } from "../../model/errors.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Rule } from "../../model/nogood.js";
import type { Block, Loop, WrittenRule } from "./syntax.js";
import { statementsOf } from "./syntax.js";

/** `for I subset S` takes a set of at most this many elements. */
const MOST_ELEMENTS = 16;

function iterations({ over }: Loop<unknown>, scope: Scope): Scope[] {
  if ("generators" in over) return scope.generate(over.generators);
  const whole = scope.intSet(over.subsetOf);
  if (sets.size(whole) > MOST_ELEMENTS) {
    throw new InputError(`"subset" takes at most ${MOST_ELEMENTS} elements; use smaller data`, over.subsetOf.span);
  }
  const subsets = [sets.EMPTY];
  for (const member of sets.values(whole)) {
    for (const subset of [...subsets]) subsets.push(sets.union(subset, sets.single(member)));
  }
  return subsets.map((subset) => scope.bind(over.name, subset));
}

export const unfold = <T extends { kind: string }>(block: Block<T>, scope: Scope): Iterable<[T, Scope]> =>
  statementsOf(block, scope, iterations);

/** A conjunction of conditions on single cells, or `false` if D_init rules it out. Those that it entails are left out. */
export function conditionsOf(model: Model, scope: Scope, expression: Expression): Condition[] | false {
  const byCell = new Map<number, sets.IntSet>();
  for (const part of partsOf(scope.formula(expression))) {
    if (part.op === "const") return part.value === 1 && [];
    const [cell, another] = cellsOf(part);
    const truth = another === undefined && model.cells[cell] && truthOf(model, part, cell);
    if (!truth) {
      throw new InputError("expected atoms joined by /\\, such as x != 2 /\\ y <= 3 /\\ 1 in S", expression.span);
    }
    byCell.set(cell, sets.intersect(truth, byCell.get(cell) ?? truth));
  }
  const conditions = [...byCell].map(([cell, values]) => ({ cell, values }));
  if (conditions.some(({ values }) => sets.isEmpty(values))) return false;
  return conditions.filter(({ cell, values }) => !sets.equal(values, model.cells[cell].domain));
}

/** One rule for each cell that it concludes about, so none where D_init rules out the premise or entails the rest. */
export function groundRule(model: Model, scope: Scope, written: WrittenRule): Rule[] {
  const premise = conditionsOf(model, scope, written.premise);
  const conclusions = conditionsOf(model, scope, written.conclusion);
  if (!premise) return [];
  return conclusions ? conclusions.map((conclusion) => ({ premise, conclusion })) : [{ premise }];
}
