/**
 * The rules of a lookup such as `b[i]`, index by index. It has a minimal rule for every set of indices, which are too many to
 * list. But those for single indices often prune as much when applied in turn, and Z3 says whether they do.
 */

import { fold } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Shape } from "../../model/shape.js";
import { completenessScript } from "../../proof/format/queries.js";
import type { Context } from "../context.js";
import { LISTING, QUICK } from "../effort.js";
import { rulesOf } from "../rules/rules.js";

/** In the engine's units, for the listing and the query. */
const WORK = 2e6;

export const looksUp = memoized(({ expr }: Shape): boolean =>
  fold<boolean>(expr, (node, args) => args.includes(true) || node.op === "element"),
);

const known = memoized((_: Context) => new Map<Shape, number | undefined>());

/** Their place in `ruleSets`, if they are complete. */
export async function caseRulesOf(context: Context, shape: Shape): Promise<number | undefined> {
  if (known(context).has(shape)) return known(context).get(shape);
  context.charge(WORK);
  const rules = rulesOf(shape, LISTING.small * 4, "by cases");
  const queries = rules ? [completenessScript(shape, rules).script.text("unsat")] : [];
  const [answer] = await context.z3.check(queries, context.deadline, QUICK.proofWork);
  context.deadline.check();
  const id = rules && answer === "unsat" ? context.ruleSets.push(rules) - 1 : undefined;
  known(context).set(shape, id);
  return id;
}
