/**
 * Substitutes away the local variables that an equation defines: `∃ t ∈ D. t = e ∧ F` is `e ∈ D ∧ F[e/t]`.
 * An instance without local cells is far easier to find and check a witness for.
 */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Context, Mark } from "./context.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** Each round passes over the whole formula, and a long chain of definitions is resolved in one. */
const MOST_ROUNDS = 8;

/** The ways to read a formula as `cell = expression`. */
function* readings(c: Context, formula: Expr): Generator<[cell: number, value: Expr]> {
  const [a, b] = formula.args;
  if (formula.op === "cell") yield [formula.cell, build.TRUE];
  if (formula.op === "not" && a.op === "cell") yield [a.cell, build.FALSE];
  if (formula.op === "iff") {
    if (a.op === "cell") yield [a.cell, b];
    if (b.op === "cell") yield [b.cell, a];
  }
  if (formula.op !== "in" || !sets.isSingle(formula.set)) return;
  const [total] = formula.set;
  if (a.op === "cell") yield [a.cell, build.constant(total)];
  if (a.op !== "linear") return;
  for (const [i, term] of a.args.entries()) {
    const sign = a.coefficients[i];
    if (term.op !== "cell" || term.cell >= 0 || Math.abs(sign) !== 1) continue;
    c.step();
    yield [term.cell, build.linear([-sign, 1], [a, term], sign * total)];
  }
}

/** Definitions of some of the `free` cells. Each mentions only cells that are defined earlier, or not at all. */
function findDefinitions(c: Context, conjuncts: readonly Expr[], free: Set<number>): Map<Expr, [number, Expr]> {
  const found = new Map<Expr, [number, Expr]>();
  const used = new Set<number>();
  const visited = new Map<Expr, void>();
  for (const conjunct of conjuncts) {
    for (const [cell, value] of found.has(conjunct) ? [] : readings(c, conjunct)) {
      if (!free.has(cell) || used.has(cell)) continue;
      fold<void>(value, (node) => void (node.op === "cell" && used.add(node.cell)), visited);
      if (used.has(cell)) continue;
      free.delete(cell);
      found.set(conjunct, [cell, value]);
      break;
    }
  }
  return found;
}

/** A function that applies the definitions. */
function substitution(c: Context, definitions: Map<Expr, [number, Expr]>): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  const resolved = new Map<number, Expr>();
  const visit = (node: Expr, args: Expr[]): Expr => {
    if (node.op === "cell") return resolved.get(node.cell) ?? node;
    return build.withArgs(node, args);
  };
  for (const [cell, definition] of definitions.values()) {
    const value = fold(definition, visit, done);
    // A 0/1 cell may stand where a formula does, so what replaces it must be 0 or 1 everywhere.
    const narrowed = c.isBit(build.cell(cell)) && !c.isBit(value);
    resolved.set(cell, narrowed ? build.member(value, sets.single(1)) : value);
  }
  return (expr) => fold(expr, visit, done);
}

/**
 * The value, with the conditions since the mark rewritten and the substituted cells taken off the stacks. If `claimed`,
 * a Boolean value is conjoined with those conditions, so its own equations define locals too.
 */
export function eliminateLocals(c: Context, mark: Mark, initial: Value, claimed = true): Value {
  const free = new Set(c.locals.slice(mark.locals));
  let value = initial;
  for (let round = 0; round < MOST_ROUNDS && free.size > 0; round++) {
    const conditions = c.conditions.slice(mark.conditions).flatMap(partsOf);
    const claims = claimed && values.is(value, "bool") ? partsOf(value.expr) : [];
    const definitions = findDefinitions(c, [...conditions, ...claims], free);
    if (definitions.size === 0) break;
    const apply = substitution(c, definitions);
    const rewrite = (conjunct: Expr): Expr => {
      const [cell, definition] = definitions.get(conjunct) ?? [];
      if (cell === undefined || !definition) return values.truth(apply(conjunct));
      return c.within(apply(definition), c.store.cell(cell).domain);
    };
    c.conditions.length = mark.conditions;
    for (const kept of conditions.map(rewrite)) if (kept.op !== "const" || !kept.value) c.conditions.push(kept);
    for (const [i, root] of c.rootConditions.entries()) c.rootConditions[i] = values.truth(apply(root));
    value = claims.length > 0 ? values.formula(build.and(claims.map(rewrite))) : values.mapExprs(value, apply);
  }
  c.locals.length = mark.locals;
  for (const cell of free) c.locals.push(cell);
  return value;
}

/** The formula of one instance: `claim` and all conditions since the mark, which are taken off the stacks. */
export function settle(c: Context, mark: Mark, claim: Expr): Expr {
  let rest = claim;
  if (c.hasLocalsSince(mark)) {
    for (const condition of c.rootConditions.splice(mark.rootConditions)) c.conditions.push(condition);
    for (const local of c.rootLocals.splice(mark.rootLocals)) c.locals.push(local);
    rest = values.asFormula(eliminateLocals(c, mark, values.formula(claim)));
  }
  const conditions = c.take(mark);
  return conditions.length === 0 ? rest : build.and([...conditions, rest]);
}
