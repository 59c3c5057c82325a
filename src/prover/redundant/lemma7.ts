/**
 * Lemma 7: two constraints that share at most one integer variable propagate as their conjunction does. So do any
 * number whose shared variables form no cycle, and one entailment may then start from them all.
 */

import { entailmentScript } from "../../certificate/entailment.js";
import * as sets from "../../model/intset.js";
import type { Shaped } from "../../model/shape.js";
import type { Argued, Context } from "../context.js";
import { GUESS_EFFORT } from "../effort.js";
import type { Others } from "../others/parts.js";
import { carry, seenCells } from "./carry.js";
import { chainFor } from "./chain.js";
import { byEntailment, cellsOfSupports } from "./theorem17.js";

const MOST_ROUNDS = 12;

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

/**
 * Grows a forest that entails the target. Each countermodel violates the target, so if the target is redundant the
 * others fail on it, and the supports of that failure join the forest.
 */
export async function byGrowingForest(context: Context, others: Others, target: Shaped): Promise<Argued | undefined> {
  if (target.shape.arity < target.scope.length) return undefined;
  const seen = seenCells(target, others.channel);
  let supports: number[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { links } = carry(seen, cellsOfSupports(context, supports));
    const { script, unknowns } = entailmentScript(context.model, target, { supports, links });
    const cells = target.scope.filter((cell) => unknowns.has(cell));
    const names = cells.map((cell) => unknowns.get(cell)?.text as string);
    const values = await context.z3.values(script.text("unknown"), names, context.deadline, GUESS_EFFORT);
    if (values === "unsat") return byEntailment(context, others, target, supports);
    if (values === "unknown") return undefined;

    const premise = cells.map((cell, i) => ({ cell, values: sets.single(values[i]) }));
    const chain = chainFor(context, others, { premise });
    const grown = [...new Set([...supports, ...(chain?.uses ?? []).map(({ support }) => support)])];
    if (grown.length === supports.length || !formsForest(context, grown)) return undefined;
    supports = grown;
  }
  return undefined;
}
