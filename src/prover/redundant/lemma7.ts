/**
 * Lemma 7: two constraints that share at most one integer variable propagate as their conjunction does. So do any
 * number whose shared variables form no cycle, and one entailment may then start from them all.
 */

import * as sets from "../../model/intset.js";
import type { Shaped } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import type { Target } from "../../model/subject.js";
import { entailmentScript } from "../../proof/format/entailment.js";
import type { Argued, Context, Lead } from "../context.js";
import { GUESS_EFFORT } from "../effort.js";
import { stripFor } from "../logic/strips.js";
import type { Others } from "../others/parts.js";
import { carry, seenCells } from "./carry.js";
import { chainFor } from "./chain.js";
import { byEntailment, cellsOfSupports } from "./theorem17.js";

const MOST_ROUNDS = 12;
/** Thinning takes a query for each support, so it is for a few dozen short ones. */
const MOST_NODES_IN_CYCLES = 250;

/** Whether the supports meet only at integer variables, and in no cycle. */
export function formsForest(context: Context, supports: readonly number[]): boolean {
  const { cells } = context.model;
  const treeOf = new Map<number, Set<number>>();
  for (const support of supports) {
    const joined = new Set<number>();
    const own = new Set(context.shapes.instance(support).scope.map((cell) => cells[cell].variable));
    for (const variable of own) {
      const tree = treeOf.get(variable);
      if (joined.has(variable) || (tree && context.model.variables[variable].kind === "set")) return false;
      for (const member of tree ?? [variable]) joined.add(member);
    }
    for (const variable of joined) treeOf.set(variable, joined);
  }
  return true;
}

/** Values of the target's cells that the supports allow and that violate it, if there are any. */
async function countermodel(
  context: Context,
  others: Others,
  target: Shaped,
  supports: number[],
): Promise<Lead | "unsat" | "unknown"> {
  const { links } = carry(seenCells(target, others.channel), cellsOfSupports(context, supports));
  const { script, unknowns } = entailmentScript(context.model, target, { supports, links });
  const cells = target.scope.filter((cell) => unknowns.has(cell));
  const names = cells.map((cell) => unknowns.get(cell)?.text as string);
  const values = await context.z3.values(script.text("unknown"), names, context.deadline, GUESS_EFFORT);
  return typeof values === "string" ? values : cells.map((cell, i) => ({ cell, values: sets.single(values[i]) }));
}

/** Leaves out what the entailment does not need, the oldest first, until there is no cycle. */
async function thinned(
  context: Context,
  others: Others,
  target: Shaped,
  supports: number[],
): Promise<number[] | undefined> {
  let kept = supports;
  for (const support of supports) {
    if (formsForest(context, kept)) break;
    const rest = kept.filter((other) => other !== support);
    if ((await countermodel(context, others, target, rest)) === "unsat") kept = rest;
  }
  return formsForest(context, kept) ? kept : undefined;
}

/**
 * Grows a forest that entails the target. Each countermodel violates the target, so if the target is redundant the
 * others fail on it, and the supports of that failure join the forest. A failure often uses more than it needs, so a few
 * short supports may form a cycle meanwhile.
 */
export async function byGrowingForest(context: Context, others: Others, target: Shaped): Promise<Argued | undefined> {
  if (target.shape.arity < target.scope.length) return undefined;
  let supports: number[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const premise = await countermodel(context, others, target, supports);
    if (premise === "unknown") return undefined;
    if (premise === "unsat") {
      const forest = await thinned(context, others, target, supports);
      return forest && byEntailment(context, others, target, forest);
    }
    const chain = chainFor(context, others, { premise });
    const grown = [...new Set([...supports, ...(chain?.uses ?? []).map(({ support }) => support)])];
    const nodes = grown.reduce((total, id) => total + nodesIn(context.model.instances[id]), 0);
    if (grown.length === supports.length || (nodes > MOST_NODES_IN_CYCLES && !formsForest(context, grown)))
      return undefined;
    supports = grown;
  }
  return undefined;
}

/** A `cumulative` from a `diffn`, and from the supports that keep its rectangles within a strip and close no cycle. */
export async function byPacking(
  context: Context,
  others: Others,
  { instance, expr }: Target,
): Promise<Argued | undefined> {
  const { model, shapes } = context;
  const reliable = [...model.instances.keys()].filter(others.supports);
  const [diffn, ...short] = stripFor(model, reliable, instance) ?? [];
  if (diffn === undefined) return undefined;
  const forest = [diffn];
  for (const id of short) if (formsForest(context, [...forest, id])) forest.push(id);
  return byEntailment(context, others, shapes.expr(expr), forest);
}
