/** Variables of one declaration that are in no instance, and not in the objective. */

import type { Declared } from "../../minizinc/inspect/declared.js";
import { declarationsOf } from "../../minizinc/inspect/declared.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { instancesByCell } from "../../model/violations.js";
import { reject } from "../checker/rejection.js";
import type { Kind } from "./kind.js";
import type { Evidence } from "./schema.js";
import { inWords } from "./words.js";

export type Unconstrained = Evidence<"unconstrained">;

export const declarationNamed = (model: Model, name: string): Declared =>
  declarationsOf(model).find(({ declaration }) => declaration.name === name) ?? reject(`there is no variable ${name}`);

const usedElsewhere = memoized(({ goal, items }: Model): Set<number> => {
  const unread = items.flatMap(({ unsupported }) => unsupported?.cells ?? []);
  return new Set([...unread, ...(goal.objective ? cellsOf(goal.objective) : [])]);
});

/** An instance that folded to `false` has lost its variables, which would then seem to be in no constraint. */
const hasFalseInstance = memoized(({ instances }: Model) => instances.some(({ expr }) => expr.op === "const"));

/** A variable that its declaration fixes needs no constraint. */
export function unconstrainedIn(model: Model, { variables }: Declared): number[] {
  const isFree = (cell: number): boolean =>
    instancesByCell(model)[cell].length === 0 && !usedElsewhere(model).has(cell);
  const isOpen = (cell: number): boolean => !sets.isSingle(model.cells[cell].domain);
  if (model.goal.unsupported || hasFalseInstance(model)) return [];
  return variables.filter((id) => model.variables[id].cells.every(isFree) && model.variables[id].cells.some(isOpen));
}

export const unconstrained: Kind<Unconstrained> = {
  name: "unconstrained",
  rule: {
    short: "A variable is in no constraint, and not in the objective.",
    full: "On this data nothing restricts the variable, so it can take any value of its domain in every solution.",
    help: "Add the constraint that was meant for it, see that the generators reach it, or delete it.",
  },
  isNote: () => true,

  tell(model, { name }) {
    const declared = declarationNamed(model, name);
    const free = unconstrainedIn(model, declared);
    const isWhole = free.length === model.arrays.get(name)?.length;
    const variables = isWhole ? [name] : free.map((id) => model.variables[id].name);
    const objective = model.goal.objective ? " and not in the objective" : "";
    const message = `${inWords(variables)} ${variables.length > 1 ? "are" : "is"} in no constraint${objective}.`;
    return { constraints: [], variables, message, span: declared.declaration.span };
  },

  audit: (model, { name }) =>
    unconstrainedIn(model, declarationNamed(model, name)).length > 0 ? [] : reject(`${name} is constrained`),
};
