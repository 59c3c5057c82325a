/**
 * The plain method, for comparison: one awaited Z3 query for each rule that a proof folder's arguments go through.
 * Usage: `plain.mjs FOLDER SECONDS`. Prints the number of rules, how many were asked in that time, and the time taken.
 */
import { join } from "node:path";
import { init, Z3_lbool } from "z3-solver";
import { loadBundle } from "../dist/minizinc/bundle.js";
import { Shapes } from "../dist/model/shape.js";
import { targetsOf } from "../dist/model/subject.js";
import { emptyBoxesQuery } from "../dist/proof/format/queries.js";
import { readCertificate } from "../dist/proof/format/read.js";
import { usesOf } from "../dist/proof/format/steps.js";

const [folder, limit] = process.argv.slice(2);
const { source, proofs, ruleSets, boxes } = readCertificate(folder);
const { model } = await loadBundle(join(folder, "source"), source);
const shapes = Shapes.of(model);
const { Z3 } = await init();
const context = Z3.mk_context(Z3.mk_config());
const solver = Z3.mk_simple_solver(context);
Z3.solver_inc_ref(context, solver);

/** A rule's query is about its support, or about the constraint itself where the channel alone implements it. */
const rules = proofs.flatMap((proof) =>
  targetsOf(model, proof).flatMap(({ expr }, place) => {
    const { kind, ruleSet, steps } = proof.arguments[place];
    if (kind !== "rules") return [];
    return ruleSets[ruleSet].nogoods.flatMap((nogood, k) => {
      const { support, box } = usesOf(steps?.[k])[0] ?? {};
      const rule =
        support === undefined ? [shapes.expr(expr).shape, nogood] : [shapes.instance(support).shape, boxes[box]];
      return nogood.map(() => rule);
    });
  }),
);

const start = performance.now();
let asked = 0;
// A stride that is prime spreads the sample over all the items.
for (; asked < rules.length && performance.now() - start < 1000 * limit; asked++) {
  const [shape, box] = rules[(asked * 1_000_003) % rules.length];
  // Not `eval_smtlib2_string`: its thread reads the script from a stack frame that has already been left.
  Z3.solver_reset(context, solver);
  Z3.solver_from_string(context, solver, emptyBoxesQuery(shape, [box]).replace(/^\(set-.*$/gm, ""));
  const answer = await Z3.solver_check(context, solver);
  if (answer !== Z3_lbool.Z3_L_FALSE)
    throw new Error(`Z3 did not prove a rule: ${Z3.solver_to_string(context, solver)}`);
}
console.log(JSON.stringify({ rules: rules.length, asked, seconds: (performance.now() - start) / 1000 }));
process.exit(0);
