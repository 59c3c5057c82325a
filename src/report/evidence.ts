/** Witnesses and countermodels in words. Only a witness shows that a constraint is not redundant. */

import { showCondition, showValue } from "../model/atom.js";
import { groupBy } from "../model/group.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import { variableNamed } from "../model/names.js";
import type { Countermodel, Observation, Witness } from "../proof/format/format.js";
import { decodeDomain } from "../proof/format/witness.js";
import type { Block } from "./document.js";
import { clipped, code, counted, inLines, paragraph } from "./document.js";
import { domainBlock } from "./domain.js";

const ASSIGNMENTS_A_LINE = 8;
const MOST_ASSUMED = 40;
const FEW_ASSUMED = 6;

/** What a witness is a fixpoint of. A candidate settles nothing. */
const ROLES = {
  witness: { title: "Witness.", others: "all the other constraints" },
  candidate: { title: "Candidate witness.", others: "the other constraints that are understood" },
  removal: { title: "Witness.", others: "the kept constraints" },
};

/** With the cells of the constraint that prunes, a long witness shows those, and folds the rest away. */
export function witnessBlocks(
  model: Model,
  witness: Witness,
  role: keyof typeof ROLES,
  scope?: readonly number[],
): Block[] {
  const { assume, constraint, pruned } = witness;
  const { title, others } = ROLES[role];
  const domain = domainBlock(model, witness);
  const concludes = [code(constraint), " still concludes ", code(pruned.atom), "."];
  if (scope && assume.length > FEW_ASSUMED) {
    const domains = decodeDomain(model, witness);
    const narrowed = [...new Set([pruned.cell, ...scope])].filter(
      (cell) => !isLocal(model, cell) && !sets.equal(domains[cell], model.cells[cell].domain),
    );
    const shown = clipped(
      narrowed.map((cell) => showCondition(model, { cell, values: domains[cell] })),
      FEW_ASSUMED,
      "condition",
    );
    const within = shown.length > 0 ? [" in which ", code(shown.join(" ∧ "))] : [];
    return [
      paragraph(
        { strong: title },
        " There is a domain",
        ...within,
        ` that ${others} leave alone. There `,
        ...concludes,
      ),
      { kind: "fold", summary: [`The whole domain, from ${counted(assume.length, "condition")}`], blocks: [domain] },
    ];
  }
  const start =
    assume.length > 0
      ? ["Assume ", code(clipped(assume, MOST_ASSUMED, "condition").join(" ∧ ")), "."]
      : ["Start from the declared domains."];
  const reached = domain.conditions.length > 0 ? "prune nothing from the domain below" : "prune nothing";
  return [paragraph({ strong: title }, " ", ...start, ` Then ${others} ${reached}. There `, ...concludes), domain];
}

export function observedBlocks(model: Model, observed: Observation): Block[] {
  const domain = domainBlock(model, observed);
  const start = domain.conditions.length > 0 ? "the domain below" : "the declared domains";
  const concludes = [` From ${start}, ${model.compiled?.solver} itself concludes `, code(observed.pruned.atom)];
  return [
    paragraph({ strong: "Observed witness." }, ...concludes, " with this constraint, and does not without it."),
    domain,
  ];
}

/** Each array starts a line. */
export function valuationLines(model: Model, values: Countermodel["values"]): string[] {
  const assignments = Object.entries(values).map(([name, value]) => {
    const variable = variableNamed(model, name);
    const show = (member: number): string =>
      variable === undefined ? `${member}` : showValue(model, variable, member);
    return `${name} = ${Array.isArray(value) ? `{${value.map(show).join(", ")}}` : show(value)}`;
  });
  const arrays = groupBy(assignments, (text) => text.split(/[[ ]/)[0]);
  return [...arrays.values()].flatMap((array) => inLines(array, ASSIGNMENTS_A_LINE));
}

export function countermodelBlocks(model: Model, { refutes, values }: Countermodel): Block[] {
  const conditions = valuationLines(model, values);
  return [
    paragraph({ strong: "Countermodel, not a witness." }, ` These values refute only the claim that ${refutes}.`),
    { kind: "domain", conditions, grids: [] },
  ];
}
