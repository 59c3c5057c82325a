/** A witness is a fixpoint of every other instance. That its target prunes it is an obligation. */
import type { Witness } from "../certificate/format.js";
import { decodeDomain, disturbingItem } from "../certificate/witness.js";
import type { Atom } from "../model/atom.js";
import { showAtom, truthSet } from "../model/atom.js";
import { linkOf } from "../model/channel.js";
import { InputError } from "../model/errors.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import type { Box } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import { showInstance } from "../model/show.js";
import type { Subject } from "../model/subject.js";
import { instancesOf } from "../model/subject.js";
import type { Claim } from "./claims.js";
import { reject } from "./rejection.js";
import type { Supports } from "./supports.js";

function domainsOf(model: Model, witness: Witness): Box {
  try {
    return decodeDomain(model, witness.domain);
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
  const isEnd = pruned.value === sets.min(values) || pruned.value === sets.max(values);
  if (model.instances[instance].strength === "bounds" && !isEnd) reject("bounds propagation cannot prune that value");
  if (hasOpenLocal(model, expr)) reject("a local variable without bounds might support the pruned value");
}

/** A link is at its fixpoint when its atoms are both true, both false or both undecided. */
function isSettledLink(model: Model, id: number, domains: Box): boolean {
  const status = (atom: Atom): number => {
    const truth = truthSet(atom, domains[atom.cell]);
    return sets.isEmpty(truth) ? 0 : sets.equal(truth, domains[atom.cell]) ? 1 : 2;
  };
  const link = linkOf(model, id);
  return link !== undefined && status(link[0]) === status(link[1]);
}

/** Why a domain is no fixpoint of the instances outside the subject, if it is not. */
export async function objectionToFixpoint(
  model: Model,
  subject: Subject,
  domains: Box,
  supports: Supports,
): Promise<string | undefined> {
  const own = new Set(instancesOf(model, subject));
  for (const [id, { strength }] of model.instances.entries()) {
    if (own.has(id) || isSettledLink(model, id, domains)) continue;
    const { shape, scope } = Shapes.of(model).instance(id);
    const box = scope.map((cell) => domains[cell]);
    const lacking = await supports.lacking(shape, box, strength);
    if (!lacking) continue;
    const atom = lacking !== "all" && { cell: scope[lacking.position], value: lacking.value, equal: false };
    return `${showInstance(model, id)} ${atom ? `concludes ${showAtom(model, atom)}` : "fails"}`;
  }
  return undefined;
}

export async function checkWitness(model: Model, claim: Claim, witness: Witness, supports: Supports): Promise<void> {
  const disturbing = disturbingItem(model, claim.subject);
  if (disturbing) reject(`${disturbing.name} is not understood, and may prune the witness`);
  const domains = domainsOf(model, witness);
  checkPruned(model, claim, witness, domains);
  const objection = await objectionToFixpoint(model, claim.subject, domains, supports);
  if (objection) reject(`the witness is no fixpoint of the other constraints: ${objection}`);
}
