/**
 * The rules of a lookup such as `b[i]`, index by index. It has a minimal rule for every set of indices, which are too many to
 * list. But those for single indices often prune as much when applied in turn, and Z3 says whether they do.
 */

import { Deadline } from "../../host/deadline.js";
import { spend } from "../../host/work.js";
import { fold } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Shape } from "../../model/shape.js";
import { completenessScript } from "../../proof/format/queries.js";
import type { VerdictMethod } from "../attempt.js";
import { budgetAt } from "../budget.js";
import type { Prover } from "../prover.js";
import { RULE_BUDGET, rulesOf } from "../rules/rules.js";
import { ruleByRule } from "./theorem12.js";

/** In the engine's units, for the listing and the query. */
const WORK = 2e6;

const looksUp = memoized(({ expr }: Shape): boolean =>
  fold<boolean>(expr, (node, args) => args.includes(true) || node.op === "element"),
);

const known = memoized((_: Prover) => new Map<Shape, number | undefined>());

/** Their place in `ruleSets`, if they are complete. */
async function caseRulesOf(prover: Prover, shape: Shape): Promise<number | undefined> {
  if (known(prover).has(shape)) return known(prover).get(shape);
  spend(WORK);
  const rules = rulesOf(shape, RULE_BUDGET / 4, "by cases");
  const queries = rules ? [completenessScript(shape, rules).script.text("unsat")] : [];
  const [answer] = await prover.z3.check(queries, Deadline.inForce, budgetAt(1).obligation);
  Deadline.inForce.check();
  const id = rules && answer === "unsat" ? prover.ruleSets.push(rules) - 1 : undefined;
  known(prover).set(shape, id);
  return id;
}

export const byIndex: VerdictMethod = {
  name: "rules index by index",
  seeks: "argument",
  async run(attempt) {
    const { prover, shaped } = attempt;
    const applies = !prover.hasRuleSet(shaped.shape) && looksUp(shaped.shape);
    return applies ? ruleByRule(attempt, await caseRulesOf(prover, shaped.shape)) : undefined;
  },
};
