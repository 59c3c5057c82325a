/** A witness is a fixpoint of every other instance. That its target prunes it is an obligation. */

import type { Witness } from "../certificate/format.js";
import { decodeDomain, disturbingItem } from "../certificate/witness.js";
import { examined } from "../model/consistency.js";
import { InputError } from "../model/errors.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import type { Box } from "../model/shape.js";
import type { Claim } from "./claims.js";
import type { FixpointTest } from "./fixpoint.js";
import { reject } from "./rejection.js";

function domainsOf(model: Model, witness: Witness): Box {
  try {
    return decodeDomain(model, witness);
  } catch (error) {
    throw error instanceof InputError ? reject(error.detail) : error;
  }
}

/** Such a cell is searched within a window only, so that a value which seems to have no support may have one. */
export const hasOpenLocal = (model: Model, expr: Expr): boolean =>
  cellsOf(expr).some((cell) => isLocal(model, cell) && model.cells[cell].boundedBy === "open");

function checkPruned(model: Model, { targets }: Claim, { target, pruned }: Witness, domains: Box): void {
  const { instance, expr } = targets[target] ?? reject(`the witness names target ${target}, which does not exist`);
  const values = domains[pruned.cell] ?? sets.EMPTY;
  if (!sets.has(values, pruned.value) || isLocal(model, pruned.cell)) reject("the pruned value is not in the witness");
  const { floor } = model.instances[instance];
  const scope = [pruned.cell, ...cellsOf(expr).filter((cell) => cell !== pruned.cell && !isLocal(model, cell))];
  const [removable] = examined(
    floor,
    scope.map((cell) => domains[cell]),
  );
  if (!sets.has(removable, pruned.value)) reject(`${floor} propagation cannot prune that value`);
  if (hasOpenLocal(model, expr)) reject("a local variable without bounds might support the pruned value");
}

export async function checkWitness(model: Model, claim: Claim, witness: Witness, test: FixpointTest): Promise<void> {
  const disturbing = disturbingItem(model, claim.subject);
  if (disturbing) reject(`${disturbing.name} is not understood, and may prune the witness`);
  const domains = domainsOf(model, witness);
  checkPruned(model, claim, witness, domains);
  const objection = await test.objection(claim.subject, domains);
  if (objection) reject(`the witness is no fixpoint of the other constraints: ${objection}`);
}
