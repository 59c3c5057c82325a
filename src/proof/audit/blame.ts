/** Traces an obligation that Z3 refutes back to its step. One obligation serves many targets and steps. */

import type { Deadline } from "../../host/deadline.js";
import type { Model } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { showInstance, showRule } from "../../model/show.js";
import { targetsOf } from "../../model/subject.js";
import { describeTarget } from "../checker/claims.js";
import type { Decider } from "../checker/discharge.js";
import { Refuted } from "../checker/discharge.js";
import type { Certificate } from "../format/format.js";
import type { Obligation } from "../format/obligations.js";
import { argumentQueries } from "../format/obligations.js";
import { emptyBoxesQuery } from "../format/queries.js";
import { usesOf } from "../format/steps.js";

export async function blame(
  model: Model,
  certificate: Certificate,
  obligation: Obligation,
  z3: Decider,
  deadline: Deadline,
): Promise<Refuted> {
  const shapes = Shapes.of(model);
  const firstRefuted = async (texts: string[]): Promise<number> => (await z3.check(texts, deadline)).indexOf("sat");
  for (const proof of certificate.proofs) {
    const targets = targetsOf(model, proof);
    const isRefuted = async (from: number, to: number): Promise<boolean> => {
      const queries = argumentQueries(model, targets.slice(from, to), proof.arguments.slice(from, to), certificate);
      return (await firstRefuted(queries.flatMap(({ kind, text }) => (kind === obligation.kind ? text : [])))) >= 0;
    };
    let [from, to] = [0, targets.length];
    if (deadline.expired || !(await isRefuted(from, to))) continue;
    while (to - from > 1) {
      const middle = (from + to) >> 1;
      [from, to] = (await isRefuted(from, middle)) ? [from, middle] : [middle, to];
    }
    const argument = proof.arguments[from];
    const steps = obligation.kind === "steps" && argument.kind === "rules" ? (argument.steps ?? []) : [];
    const uses = steps.flatMap((step, n) =>
      usesOf(step).map(({ support, box }) => ({
        n,
        support,
        box: certificate.boxes[box],
        ...shapes.instance(support),
      })),
    );
    const use = uses[await firstRefuted(uses.map(({ shape, box }) => emptyBoxesQuery(shape, [box])))];
    const rule = use && showRule(model, use.scope, use.box, use.box.at(-1)?.[0]);
    const step = use ? `nogood ${use.n}: ${showInstance(model, use.support)} does not implement ${rule}: ` : "";
    return new Refuted(obligation, `${describeTarget(model, targets, from)}: ${step}`);
  }
  return new Refuted(obligation);
}
