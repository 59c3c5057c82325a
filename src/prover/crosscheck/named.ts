/** A support may be cited by its name, as in `by Theorem 17 from BX3`. */

import type { ConstraintItem, Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import { subjectNamed } from "../../model/asked.js";
import { InputError } from "../../model/errors.js";
import { findSubject } from "../../model/names.js";
import type { Block, Citation, HandClaim, Selection } from "./syntax.js";

/** The text of the constraint that is named. A Boolean variable of that name is a constraint itself, and wins. */
function constraintNamed({ model, program }: Loaded, written: Expression): Expression | undefined {
  const isBare = written.kind === "identifier" && !model.arrays.has(written.name) && findSubject(model, written.name);
  if (!isBare && written.kind !== "string") return undefined;
  try {
    const { item, conjunct } = subjectNamed(model, written.kind === "string" ? written.value : written.name);
    const { expression } = program.origins[item] as ConstraintItem;
    return conjunct === undefined ? expression : conjunctsOf(expression)[conjunct];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.detail, written.span) : error;
  }
}

type Statements = Block<Selection | Citation>;

const resolved = (loaded: Loaded, block: Statements): Statements =>
  block.map((statement) => {
    if (statement.kind !== "by") return { ...statement, body: resolved(loaded, statement.body) as Block<Citation> };
    const from = statement.from && constraintNamed(loaded, statement.from);
    return from ? { ...statement, from, byName: true } : statement;
  });

export const withNamesResolved = (loaded: Loaded, claim: HandClaim): HandClaim =>
  claim.kind === "redundant" ? { ...claim, body: resolved(loaded, claim.body) } : claim;
