/**
 * Theorem 17 for a `circuit` beside that of its inverse. Modellers seldom join the two by a channel, and more often by
 * `next[previous[i]] = i` and its mirror image, so each link may take steps of its own.
 */

import { poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";
import type { Target } from "../../model/subject.js";
import { nogoodsOfLink } from "../../proof/checker/entailment.js";
import { inverseLinks } from "../../proof/format/circuit.js";
import { entailmentResults } from "../../proof/format/citation.js";
import type { VerdictMethod } from "../attempt.js";
import type { Others } from "../others/parts.js";
import type { Argued, Prover } from "../prover.js";
import { MappedNogood } from "./lemma10.js";
import { addDirect, Steps } from "./theorem12.js";

function across(prover: Prover, others: Others, { instance, expr }: Target, support: number): Argued | undefined {
  const { model, shapes, parts } = prover;
  const [target, links] = [shapes.expr(expr), inverseLinks(model, instance, support)];
  const nodes = sets.of(links?.map(([, node]) => node) ?? []);
  const cells = [...target.scope, ...shapes.instance(support).scope];
  const isPlain = cells.every((cell) => sets.equal(model.cells[cell].domain, nodes));
  if (!links || !isPlain || new Set(cells).size !== 2 * sets.size(nodes) || sets.size(nodes) < 3) return undefined;
  const steps = new Steps();
  for (const link of links) {
    poll();
    for (const nogood of nogoodsOfLink(model, link)) {
      const mapped = new MappedNogood(prover, others, nogood, nogood.box);
      if (!addDirect(steps, mapped, () => mapped.candidates())) return undefined;
    }
  }
  const entailment = { supports: [support], links, ...(steps.usesSupport && { steps: steps.list }) };
  return {
    argument: { kind: "entailment", by: entailmentResults(model, target, entailment), ...entailment },
    restsOn: steps.restsOn.add(parts.of[support]),
  };
}

export const byInverseCircuit: VerdictMethod = {
  name: "inverse circuit",
  seeks: "argument",
  run({ prover, others, target }) {
    const { instances } = prover.model;
    for (const [id, { global }] of instances[target.instance].global === "circuit" ? instances.entries() : []) {
      const argued = global === "circuit" && others.supports(id) && across(prover, others, target, id);
      if (argued) return argued;
    }
    return undefined;
  },
};
