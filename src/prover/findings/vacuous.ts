/** Items without an instance, and premises and disjuncts that hold in no solution. */

import type { Branch } from "../../minizinc/inspect/branches.js";
import { branchesOf } from "../../minizinc/inspect/branches.js";
import type { Source } from "../../minizinc/inspect/source.js";
import { offsetsOf, SOURCES } from "../../minizinc/inspect/source.js";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Vacuous } from "../../proof/findings/vacuous.js";
import { hasNoInstance } from "../../proof/findings/vacuous.js";
import type { Found } from "../logic/oracle.js";
import { isFound } from "../logic/oracle.js";
import { decideConsequences } from "./consequences.js";
import type { Finder, Inquiry } from "./finder.js";
import { attempts, evident } from "./finder.js";

const LAST_LEVEL = 1;

function finderFor({ oracle, satisfiability }: Inquiry, source: Source, item: number): Finder {
  const { model } = oracle;
  let open: Branch[] | undefined;
  // Without a solution, every branch is vacuous.
  const when = { isReady: () => satisfiability.solution, lastLevel: LAST_LEVEL };
  return attempts<Vacuous>(`the branches of ${model.items[item].name}`, when, async (budget, evidence) => {
    const { valuation } = satisfiability.solution as Found;
    open ??= branchesOf(source, item, (formula) => evaluate(formula, valuation) === 1);
    for (const branch of open) {
      const found = oracle.solve([...model.instances.keys()], build.or(branch.formulas), budget.search);
      const answer = found === false ? await decideConsequences(oracle, branch.formulas.map(build.not), budget) : found;
      if (answer && !isFound(answer))
        evidence.push({ kind: "vacuous", item, branch: { at: offsetsOf(branch.span), proof: answer.implication } });
      if (answer) open = open.filter((other) => other !== branch);
    }
    return open.length === 0;
  });
}

export function vacuousItems(inquiry: Inquiry): Finder[] {
  const { model } = inquiry.oracle;
  const [source, items] = [SOURCES.get(model), [...model.items.keys()]];
  const empty = items.filter((item) => hasNoInstance(model.items[item]));
  const constraints = items.filter(
    (item) => model.items[item].kind === "constraint" && model.items[item].instances.length > 0,
  );
  return [
    evident(
      "items without an instance",
      empty.map((item): Vacuous => ({ kind: "vacuous", item })),
    ),
    ...(source ? constraints.map((item) => finderFor(inquiry, source, item)) : []),
  ];
}
