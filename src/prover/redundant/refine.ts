/**
 * The exact decision for a constraint with too many rules to list, by counterexample-guided refinement. Z3 proposes a
 * domain that the rules found so far do not account for. Either it holds a solution, which is recorded; or it grows
 * into a rule, which the others implement or which leads to a witness. When Z3 has no more, the rules are complete.
 */

import { Deadline } from "../../host/deadline.js";
import type { Diagram } from "../../model/diagram.js";
import { ACCEPT, REJECT } from "../../model/diagram.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { ruleOf } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import { buildDiagram } from "../../model/tabulate.js";
import type { RuleSet } from "../../proof/format/format.js";
import { completenessScript } from "../../proof/format/queries.js";
import { relationOf } from "../../solver/relation.js";
import type { Attempt, Missed, VerdictMethod } from "../attempt.js";
import { MODEL_EFFORT } from "../budget.js";
import type { Others } from "../others/parts.js";
import type { Argued, Lead, Prover } from "../prover.js";
import { RULE_BUDGET } from "../rules/rules.js";
import { maximal } from "../rules/widen.js";
import { chainFor } from "./chain.js";
import { chainsFor, Steps } from "./theorem12.js";

const MOST_ROUNDS = 400;
/** Without a diagram each solution takes a round, so a proof is out of reach and only a witness is worth a few. */
const MOST_SOLUTIONS = 40;

/** Adds a path for one solution. Every path starts at position 0, so they share the root. */
function addSolution(diagram: Diagram, solution: readonly number[]): void {
  const edges = diagram.root === REJECT ? [] : (diagram.nodes.pop() as Diagram["nodes"][number])[1];
  let node = ACCEPT;
  for (let p = solution.length - 1; p > 0; p--) node = diagram.nodes.push([p, [[sets.single(solution[p]), node]]]);
  diagram.root = diagram.nodes.push([0, [...edges, [sets.single(solution[0]), node]]]);
}

class Refinement {
  readonly steps = new Steps();
  readonly rules: RuleSet & Required<Pick<RuleSet, "unclaimed">>;

  constructor(
    private readonly prover: Prover,
    private readonly others: Others,
    private readonly target: Shaped,
  ) {
    const solutions = buildDiagram(target.shape, 2 * RULE_BUDGET) ?? { root: REJECT, nodes: [] };
    this.rules = { nogoods: [], unclaimed: [], solutions };
  }

  /** A domain that the rules miss, and the position that would be pruned in it. */
  async gap(): Promise<{ box: IntSet[]; pruned: number } | "unsat" | "unknown"> {
    const { shape } = this.target;
    const { script, domains, pruned } = completenessScript(shape, this.rules);
    const names = [pruned.text, ...domains.flatMap(({ segments }) => segments.map(({ met }) => met))];
    const values = await this.prover.z3.values(script.text("unknown"), names, Deadline.inForce, MODEL_EFFORT);
    if (typeof values === "string") return values;
    let next = 1;
    const box = shape.domains.map(
      (domain, p) =>
        domains[p]?.segments.reduce(
          (all, segment) => (values[next++] ? sets.union(all, segment.values) : all),
          sets.EMPTY,
        ) ?? domain,
    );
    return { box, pruned: values[0] };
  }

  /** Records the nogood's rule about `pruned`, from as little of its premise as the others need, or else gives a lead. */
  learn(nogood: SparseBox, pruned: number): Lead | undefined {
    const { prover, others, target, rules } = this;
    const concluded = nogood.find(([position]) => position === pruned) ?? nogood[0];
    const rule = ruleOf(nogood, concluded?.[0], target.scope);
    const chain = chainFor(prover, others, rule);
    if (!chain) return rule.premise;

    const premise = chain.premise.map(({ cell, values }): SparseBox[number] => [target.scope.indexOf(cell), values]);
    const weakest = [...premise, ...(concluded ? [concluded] : [])].sort((a, b) => a[0] - b[0]);
    // Where the others are no stronger than the target here, the nogood's other rules will be needed too.
    const chains = weakest.join(";") === nogood.join(";") ? chainsFor(prover, others, target.scope, nogood) : undefined;
    if (chains && "missed" in chains) return chains.missed;
    if (!chains) for (const [position] of premise) rules.unclaimed.push([rules.nogoods.length, position]);
    rules.nogoods.push(weakest);
    this.steps.addChains(chains ?? [chain]);
    return undefined;
  }
}

async function refine({ prover, others, shaped: target, budget }: Attempt): Promise<Argued | Missed | undefined> {
  if (budget.level < 3) return undefined;
  const refinement = new Refinement(prover, others, target);
  for (let round = 0, solutions = 0; round < MOST_ROUNDS && solutions < MOST_SOLUTIONS; round++) {
    Deadline.inForce.check();
    const gap = await refinement.gap();
    if (gap === "unknown") return undefined;
    if (gap === "unsat") return refinement.steps.argued(prover, target, prover.ruleSets.push(refinement.rules) - 1);

    const solution = relationOf(target.shape).solution(gap.box);
    if (solution === undefined) return undefined;
    if (solution) {
      addSolution(refinement.rules.solutions, solution);
      solutions++;
      continue;
    }
    const lead = refinement.learn(maximal(target.shape, gap.box), gap.pruned);
    if (lead) return { missed: lead };
  }
  return undefined;
}

export const byRefinement: VerdictMethod = { name: "refinement", seeks: "argument", run: refine };
