/**
 * Lemma 7: two constraints that share at most one integer variable propagate as their conjunction does. So do any
 * number whose shared variables form no cycle, and one entailment may then start from them all.
 */

import { Deadline } from "../../host/deadline.js";
import * as sets from "../../model/intset.js";
import type { Shaped } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import { supportsOf } from "../../proof/format/citation.js";
import { entailmentScript } from "../../proof/format/entailment.js";
import type { Attempt, VerdictMethod } from "../attempt.js";
import { MODEL_EFFORT } from "../budget.js";
import { stripFor } from "../logic/strips.js";
import type { Others } from "../others/parts.js";
import type { Argued, Lead, Prover } from "../prover.js";
import { carry, seenCells } from "./carry.js";
import { chainFor } from "./chain.js";
import { byEntailment, cellsOfSupports } from "./theorem17.js";

const MOST_ROUNDS = 12;
/** Supports that are joined into one entailment. With more, the rules are easier to read, and for Z3 too. */
const MOST_JOINED = 6;
/** Thinning takes a query for each support, so it is for a few dozen short ones. */
const MOST_NODES_IN_CYCLES = 250;

/** Whether the supports meet only at integer variables, and in no cycle. */
function formsForest(prover: Prover, supports: readonly number[]): boolean {
  const { cells } = prover.model;
  const treeOf = new Map<number, Set<number>>();
  for (const support of supports) {
    const joined = new Set<number>();
    const own = new Set(prover.shapes.instance(support).scope.map((cell) => cells[cell].variable));
    for (const variable of own) {
      const tree = treeOf.get(variable);
      if (joined.has(variable) || (tree && prover.model.variables[variable].kind === "set")) return false;
      for (const member of tree ?? [variable]) joined.add(member);
    }
    for (const variable of joined) treeOf.set(variable, joined);
  }
  return true;
}

/** Values of the target's cells that the supports allow and that violate it, if there are any. */
async function countermodel(
  prover: Prover,
  others: Others,
  target: Shaped,
  supports: number[],
): Promise<Lead | "unsat" | "unknown"> {
  const { links } = carry(seenCells(target, others.channel), cellsOfSupports(prover, supports));
  const { script, unknowns } = entailmentScript(prover.model, target, { supports, links });
  const cells = target.scope.filter((cell) => unknowns.has(cell));
  const names = cells.map((cell) => unknowns.get(cell)?.text as string);
  const values = await prover.z3.values(script.text("unknown"), names, Deadline.inForce, MODEL_EFFORT);
  return typeof values === "string" ? values : cells.map((cell, i) => ({ cell, values: sets.single(values[i]) }));
}

/** Leaves out what the entailment does not need, the oldest first, until there is no cycle. */
async function thinned(
  prover: Prover,
  others: Others,
  target: Shaped,
  supports: number[],
): Promise<number[] | undefined> {
  let kept = supports;
  for (const support of supports) {
    if (formsForest(prover, kept)) break;
    const rest = kept.filter((other) => other !== support);
    if ((await countermodel(prover, others, target, rest)) === "unsat") kept = rest;
  }
  return formsForest(prover, kept) ? kept : undefined;
}

/**
 * Grows a forest that entails the target. Each countermodel violates the target, so if the target is redundant the
 * others fail on it, and the supports of that failure join the forest. A failure often uses more than it needs, so a few
 * short supports may form a cycle meanwhile.
 */
async function growForest({ prover, others, shaped: target, budget }: Attempt): Promise<Argued | undefined> {
  if (budget.level < 2 || target.shape.arity < target.scope.length) return undefined;
  let supports: number[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const premise = await countermodel(prover, others, target, supports);
    if (premise === "unknown") return undefined;
    if (premise === "unsat") {
      const forest = await thinned(prover, others, target, supports);
      return forest && byEntailment(prover, others, target, forest);
    }
    const chain = chainFor(prover, others, { premise });
    const grown = [...new Set([...supports, ...(chain?.uses ?? []).map(({ support }) => support)])];
    const nodes = grown.reduce((total, id) => total + nodesIn(prover.model.instances[id]), 0);
    if (grown.length === supports.length || (nodes > MOST_NODES_IN_CYCLES && !formsForest(prover, grown)))
      return undefined;
    supports = grown;
  }
  return undefined;
}

/** A `cumulative` from a `diffn`, and from the supports that keep its rectangles within a strip and close no cycle. */
async function pack({ prover, others, shaped, target: { instance } }: Attempt): Promise<Argued | undefined> {
  const { model } = prover;
  if (model.instances[instance].global !== "cumulative") return undefined;
  const reliable = [...model.instances.keys()].filter(others.supports);
  const [diffn, ...short] = stripFor(model, reliable, instance) ?? [];
  if (diffn === undefined) return undefined;
  const forest = [diffn];
  for (const id of short) if (formsForest(prover, [...forest, id])) forest.push(id);
  return byEntailment(prover, others, shaped, forest);
}

export const byGrowingForest: VerdictMethod = { name: "growing forest", seeks: "argument", run: growForest };
export const byPacking: VerdictMethod = { name: "packing", seeks: "argument", run: pack };

/** An argument by rules whose supports are few and form no cycle may be one entailment. */
export async function simplified(prover: Prover, others: Others, target: Shaped, argued: Argued): Promise<Argued> {
  const { argument } = argued;
  if (argument.kind !== "rules" || argument.by[0] === "Lemma 14" || argument.by[0] === "Lemma 16") return argued;
  const supports = supportsOf(argument);
  if (supports.length > MOST_JOINED || !formsForest(prover, supports)) return argued;
  // A cell that the rules reach across the channel, but that the entailment cannot, leaves it no chance.
  const crosses = [...argued.restsOn].some((part) => part.links);
  if (crosses && carry(seenCells(target, others.channel), cellsOfSupports(prover, supports)).free > 0) return argued;
  return (await byEntailment(prover, others, target, supports)) ?? argued;
}
