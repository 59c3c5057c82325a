/** The obligations of a certificate, built from the model alone. Prover and checker give Z3 the same text. */

import { Deadline } from "../../host/deadline.js";
import { seen } from "../../model/consistency.js";
import { evaluate } from "../../model/evaluate.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import type { SparseBox } from "../../model/nogood.js";
import { sparse } from "../../model/nogood.js";
import type { Box, Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import type { Subject, Target } from "../../model/subject.js";
import { nameOf, targetsOf } from "../../model/subject.js";
import { needsCounting } from "../smt/counting.js";
import { entailmentKey, entailmentQueries } from "./entailment.js";
import type { Certificate, Judgement, ObligationRecord, Proof, RuleSet, Witness } from "./format.js";
import { fileStem } from "./names.js";
import { completenessScript, emptyBoxesQuery, solutionsQuery } from "./queries.js";
import { usesOf } from "./steps.js";
import { decodeDomain } from "./witness.js";

export interface Query {
  readonly kind: ObligationRecord["kind"];
  readonly claim: string;
  /** Must be `unsat`. */
  readonly text: string;
}

export interface Obligation extends ObligationRecord {
  readonly text: string;
}

type Tables = Pick<Certificate, "ruleSets" | "boxes">;

/** Z3's time for a disjunction of boxes grows faster than their number. */
const BOXES_PER_QUERY = 400;

/** Cells. The text of a global over so many can take Z3 seconds to read. */
const WIDE = 16;
/** Nodes, such as the entries of a table that is looked up. */
const LONG = 400;

const CLAIMS = {
  entailment: "D_init, the supports and the channel entail the constraint",
  unrestrictive: "the channel is unrestrictive: every solution of the supports extends across it",
};
type Claimed = keyof typeof CLAIMS;

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function groupInto<K, V>(groups: Map<K, Set<V>>, key: K): Set<V> {
  const group = groups.get(key) ?? new Set<V>();
  groups.set(key, group);
  return group;
}

function ruleSetQueries(shape: Shape, rules: RuleSet): Query[] {
  return [
    {
      kind: "solutions",
      claim: "every valuation that the listed diagram accepts is a solution of the constraint",
      text: solutionsQuery(shape, rules.solutions),
    },
    {
      kind: "complete",
      claim: `the rules of ${plural(rules.nogoods.length, "nogood")} prune all that the constraint prunes`,
      text: completenessScript(shape, rules).script.text("unsat"),
    },
  ];
}

/** Thousands of items can have one shape. */
const knownRuleSetQueries = memoized((shape: Shape) => memoized((rules: RuleSet) => ruleSetQueries(shape, rules)));

export function stepQueries(shape: Shape, boxes: readonly SparseBox[]): Query[] {
  const chunks = boxes.filter((box) => needsCounting(shape, box)).map((box) => [box]);
  const rest = boxes.filter((box) => !needsCounting(shape, box));
  for (let i = 0; i < rest.length; i += BOXES_PER_QUERY) chunks.push(rest.slice(i, i + BOXES_PER_QUERY));
  return chunks.map((chunk) => ({
    kind: "steps",
    claim: `the support implements the rules of ${plural(chunk.length, "step")} (Lemmas 4 and 10)`,
    text: emptyBoxesQuery(shape, chunk),
  }));
}

/** The distinct queries behind the arguments for some targets. Each shape is proved once. */
export function argumentQueries(
  model: Model,
  targets: readonly Target[],
  proofs: Proof["arguments"],
  tables: Tables,
  deadline: Deadline = Deadline.never,
): Query[] {
  const shapes = Shapes.of(model);
  const queries = new Map<string, Query>();
  const add = (query: Query): unknown => queries.has(query.text) || queries.set(query.text, query);
  const entailments = new Set<string>();
  const ruleSetsOf = new Map<Shape, Set<number>>();
  const boxesOf = new Map<Shape, Set<number>>();
  const boxesOfSupport = new Map<number, Set<number>>();

  for (const [i, argument] of proofs.entries()) {
    deadline.check();
    const target = shapes.expr(targets[i].expr);
    for (const step of argument.steps ?? []) {
      for (const { support, box } of usesOf(step)) {
        const boxes = boxesOfSupport.get(support) ?? groupInto(boxesOf, shapes.instance(support).shape);
        boxesOfSupport.set(support, boxes.add(box));
      }
    }
    if (argument.kind === "rules") groupInto(ruleSetsOf, target.shape).add(argument.ruleSet);
    else if (entailments.size < entailments.add(entailmentKey(model, target, argument)).size) {
      for (const [kind, text] of Object.entries(entailmentQueries(model, target, argument)) as [Claimed, string][])
        add({ kind, claim: CLAIMS[kind], text });
    }
  }
  for (const [shape, ids] of ruleSetsOf)
    for (const id of ids) knownRuleSetQueries(shape)(tables.ruleSets[id]).forEach(add);
  for (const [shape, ids] of boxesOf) {
    const boxes = [...ids].map((id) => tables.boxes[id]);
    stepQueries(shape, boxes).forEach(add);
  }
  return [...queries.values()];
}

/**
 * The target has no solution in the witness in which the pruned cell takes the pruned value. One that propagates by
 * bounds has none even between the bounds. Where that leaves a wide target one valuation, evaluating it is the proof,
 * and there is no query.
 */
export function witnessQuery(
  model: Model,
  target: Target,
  domains: Box,
  pruned: { cell: number; value: number },
): Query | undefined {
  const { shape, scope } = Shapes.of(model).expr(target.expr);
  const { floor } = model.instances[target.instance];
  const box = scope.map((cell, position) => {
    const domain = cell === pruned.cell ? sets.single(pruned.value) : domains[cell];
    return seen(floor, domain, shape.domains[position]);
  });
  if (
    (box.length >= WIDE || nodesIn(shape) >= LONG) &&
    box.every(sets.isSingle) &&
    evaluate(shape.expr, box.map(sets.min)) === 0
  )
    return undefined;
  const text = emptyBoxesQuery(shape, [sparse(box, shape.domains)]);
  return { kind: "witness", claim: "the constraint prunes the witness", text };
}

/** Each judgement of a certificate, with what it judges. */
export function judgementsOf(
  model: Model,
  certificate: Pick<Certificate, "constraints">,
): { subject: Subject; judgement: Judgement }[] {
  return certificate.constraints.flatMap((result) => {
    const item = itemNamed(model, result.name) as number;
    return [
      { subject: { item }, judgement: result },
      ...(result.conjuncts ?? []).map((judgement, conjunct) => ({ subject: { item, conjunct }, judgement })),
      ...(result.byValue ? [{ subject: { item, byValue: true }, judgement: result.byValue }] : []),
    ];
  });
}

/** Every obligation of the given data's proofs and witnesses. The certificate's names and numbers must be in range. */
export function obligationsOf(
  model: Model,
  certificate: Tables & Pick<Certificate, "constraints" | "proofs">,
  deadline: Deadline = Deadline.never,
): Obligation[] {
  const result: Obligation[] = [];
  const counts = new Map<string, number>();
  const add = (subject: Subject, queries: readonly Query[]): void => {
    const name = nameOf(model, subject) + (subject.byValue ? " by value" : "");
    for (const { kind, claim, text } of queries) {
      const stem = `obligations/${fileStem(subject.item + 1, name)}-${kind}`;
      counts.set(stem, (counts.get(stem) ?? 0) + 1);
      result.push({ file: `${stem}-${counts.get(stem)}.smt2`, subject: name, kind, claim, text });
    }
  };
  const addWitness = (subject: Subject, witness: Witness): void => {
    deadline.check();
    const target = targetsOf(model, subject)[witness.target];
    const query = witnessQuery(model, target, decodeDomain(model, witness), witness.pruned);
    if (query) add(subject, [query]);
  };

  for (const proof of certificate.proofs) {
    add(proof, argumentQueries(model, targetsOf(model, proof), proof.arguments, certificate, deadline));
  }
  for (const { subject, judgement } of judgementsOf(model, certificate)) {
    if (judgement.witness) addWitness(subject, judgement.witness);
  }
  return result;
}
