/**
 * A target that the others' root fixpoint satisfies can never prune, however many rules it has. Its argument is a rule
 * without a premise for each cell that the root narrows, and the one box that is left.
 */

import { bounds } from "../../model/bounds.js";
import type { Diagram } from "../../model/diagram.js";
import { ACCEPT, REJECT } from "../../model/diagram.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { sparse } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import { relationOf } from "../../solver/relation.js";
import type { Attempt, VerdictMethod } from "../attempt.js";
import type { Argued } from "../prover.js";
import { chainsFor, Steps } from "./theorem12.js";

/** The root's box, with values for the local positions, if every valuation in it is a solution. */
function satisfiedBox({ shape }: Shaped, domains: readonly sets.IntSet[]): SparseBox | undefined {
  const local = shape.arity < domains.length && relationOf(shape).solution(domains);
  const box = domains.map((domain, p) => (p >= shape.arity && local ? sets.single(local[p]) : domain));
  return bounds(shape.expr, (p) => box[p])[0] === 1 ? sparse(box, shape.domains) : undefined;
}

function fromRoot({ prover, others, shaped: target }: Attempt): Argued | undefined {
  if (prover.hasRuleSet(target.shape)) return undefined;
  const { shape, scope } = target;
  const history = prover.fixpoints.history(others, { premise: [] });
  const solutions: Diagram = { root: REJECT, nodes: [] };
  let nogoods: SparseBox[] = [[]];
  if (!history.failed) {
    const box = satisfiedBox(
      target,
      scope.map((cell) => history.domainAt(cell, history.length)),
    );
    if (!box) return undefined;
    solutions.root = box.reduceRight(
      (node, [position, values]) => solutions.nodes.push([position, [[values, node]]]),
      ACCEPT,
    );
    nogoods = box.filter(([p]) => p < shape.arity).map(([p, values]) => [[p, sets.subtract(shape.domains[p], values)]]);
  }
  const steps = new Steps();
  for (const nogood of nogoods) {
    const chains = chainsFor(prover, others, scope, nogood);
    if ("missed" in chains) return undefined;
    steps.addChains(chains);
  }
  return steps.argued(prover, target, prover.ruleSets.push({ nogoods, solutions }) - 1);
}

export const byRoot: VerdictMethod = { name: "root fixpoint", seeks: "argument", run: fromRoot };
