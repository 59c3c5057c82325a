/** Finds a rule of a constraint that a list of rules leaves out, without enumerating the constraint's own. */

import type { Diagram } from "../../model/diagram.js";
import { Fault } from "../../model/errors.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Rule } from "../../model/nogood.js";
import { ruleOf, sparse } from "../../model/nogood.js";
import type { Shape, Shaped } from "../../model/shape.js";
import { formatRule } from "../../model/show.js";
import { buildDiagram } from "../../model/tabulate.js";
import { accepts, solutionsQuery, UnknownDomain } from "../../proof/format/queries.js";
import type { Unknown } from "../../proof/smt/script.js";
import { and, not, or, Script, unknownIn } from "../../proof/smt/script.js";
import type { Examiner } from "./examiner.js";
import { Objection } from "./ledger.js";

/** In expression nodes: a few seconds. */
const DIAGRAM_BUDGET = 20_000_000;

const diagrams = new WeakMap<Shape, Diagram>();

async function solutionsOf(examiner: Examiner, shape: Shape): Promise<Diagram> {
  const known = diagrams.get(shape);
  if (known) return known;
  const diagram = buildDiagram(shape, DIAGRAM_BUDGET);
  if (!diagram) throw new Objection("the constraint is too wide; use smaller data", "unknown");
  if (!(await examiner.isUnsatisfiable(solutionsQuery(shape, diagram)))) throw new Fault("Z3 refutes a diagram");
  diagrams.set(shape, diagram);
  return diagram;
}

/** The rules over the constraint's positions. One about another cell does nothing for it. */
function overPositions({ scope }: Shaped, rules: readonly Rule[]): Rule[] {
  const placed = rules.map(({ premise, conclusion }) => ({
    premise: premise.map(({ cell, values }) => ({ cell: scope.indexOf(cell), values })),
    conclusion: conclusion && { cell: scope.indexOf(conclusion.cell), values: conclusion.values },
  }));
  return placed.filter(({ premise, conclusion }) => conclusion?.cell !== -1 && premise.every(({ cell }) => cell >= 0));
}

interface Gap {
  readonly script: Script;
  readonly domains: readonly UnknownDomain[];
  readonly position: Unknown;
  readonly value: Unknown;
}

/** Asks for a domain that is closed under the rules, in which `position` has a `value` that is in no solution. */
function gapQuery(shape: Shape, diagram: Diagram, rules: readonly Rule[]): Gap {
  const script = new Script();
  const used: IntSet[][] = shape.domains.map(() => []);
  for (const { premise, conclusion } of rules) {
    for (const { cell, values } of conclusion ? [...premise, conclusion] : premise) used[cell].push(values);
  }
  for (const [p, edges] of diagram.nodes) for (const [values] of edges) used[p].push(values);
  const domains = shape.domains.slice(0, shape.arity).map((domain, p) => new UnknownDomain(script, domain, used[p]));
  for (const { premise, conclusion } of rules) {
    const unmet = premise.map(({ cell, values }) => domains[cell].meets(sets.complement(values)));
    script.assert(
      or(conclusion ? [...unmet, not(domains[conclusion.cell].meets(sets.complement(conclusion.values)))] : unmet),
    );
  }

  const [position, value] = [script.declare(sets.ALL), script.declare(sets.ALL)];
  const isAt = (p: number): string => unknownIn(position, sets.single(p));
  const places = domains.flatMap(({ segments }, p) =>
    segments.map(({ values, met }) => and([isAt(p), met, unknownIn(value, values)])),
  );
  // A constraint without cells has no value to prune, and can still fail.
  if (places.length > 0) script.assert(or(places));
  const open = (p: number, values: IntSet): string =>
    p < shape.arity ? `(ite ${isAt(p)} ${unknownIn(value, values)} ${domains[p].meets(values)})` : "true";
  script.assert(not(accepts(script, diagram, open)));
  return { script, domains, position, value };
}

/** Widens a box without a solution for as long as it has none, so that its rule is a minimal one. */
async function widened(
  examiner: Examiner,
  target: Shaped,
  start: IntSet[],
  domains: Gap["domains"],
): Promise<IntSet[]> {
  let box = start;
  const additions = [
    ...domains.map((_, p) => [p, target.shape.domains[p]] as const),
    ...domains.flatMap(({ segments }, p) => segments.map(({ values }) => [p, values] as const)),
  ];
  for (const [p, values] of additions) {
    const wider = box.with(p, sets.union(box[p], values));
    if (await examiner.isEmpty(target, wider)) box = wider;
  }
  return box;
}

/** The rule that prunes the domain which Z3 finds. */
async function ruleOfGap(examiner: Examiner, target: Shaped, gap: Gap): Promise<Rule | undefined> {
  const { shape, scope } = target;
  const { script, domains, position, value } = gap;
  const flags = domains.flatMap(({ segments }) => segments.map(({ met }) => met));
  const found = await examiner.z3.values(script.text("sat"), [position.text, value.text, ...flags], examiner.deadline);
  if (typeof found === "string") return undefined;
  const [pruned, unsupported, ...truths] = found;
  const holding = new Set(flags.filter((_, k) => truths[k]));
  const box = shape.domains.map((domain, p) => {
    if (p === pruned) return sets.single(unsupported);
    const absent = domains[p]?.segments.filter(({ met }) => !holding.has(met)) ?? [];
    return absent.reduce((rest, { values }) => sets.subtract(rest, values), domain);
  });
  return ruleOf(sparse(await widened(examiner, target, box, domains), shape.domains), pruned, scope);
}

/** By Lemma 8, the rules are complete if `dsb` of the constraint prunes no domain that is closed under them. */
export async function requireComplete(examiner: Examiner, target: Shaped, rules: readonly Rule[]): Promise<void> {
  const gap = gapQuery(target.shape, await solutionsOf(examiner, target.shape), overPositions(target, rules));
  if (await examiner.isUnsatisfiable(gap.script.text("unsat"))) return;
  throw new Objection("the constraint prunes more than the listed rules do", "incomplete", async () => {
    const rule = await ruleOfGap(examiner, target, gap);
    return rule ? { reason: `the listed rules do not give ${formatRule(examiner.model, rule)}` } : {};
  });
}
