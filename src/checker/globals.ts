/** Suggests solutions of the globals that a plain search is bad at. Nothing here is trusted. */
import type { Expr, Global } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Box } from "../model/shape.js";
import { candidateRows } from "../model/table.js";

/** An accepted word with a value from each domain, by depth-first search that never enters a dead state twice. */
function word(automaton: Global & { name: "regular" }, domains: Box, wanted: Box): number[] | undefined {
  const dead = domains.map(() => new Set<number>());
  const chosen: number[] = [];
  const alphabet = sets.range(automaton.first, automaton.first + (automaton.next[0]?.length ?? 0) - 1);
  const choices = domains.map((domain, i) => {
    const symbols = sets.intersect(domain, alphabet);
    return [sets.intersect(symbols, wanted[i]), sets.subtract(symbols, wanted[i])].flatMap(sets.values);
  });
  const accepts = (i: number, state: number): boolean => {
    if (state === 0 || dead[i]?.has(state)) return false;
    if (i === domains.length) return sets.has(automaton.accepting, state);
    dead[i].add(state);
    return choices[i].some((value) => {
      chosen[i] = value;
      return accepts(i + 1, automaton.next[state - 1][value - automaton.first]);
    });
  };
  return accepts(0, automaton.start) ? chosen : undefined;
}

/** For a `regular` or a `table` over cells and constants. */
export function suggestForGlobal(expr: Expr, box: Box, wanted: Box): number[] | undefined {
  if (expr.op !== "global" || expr.args.some(({ op }) => op !== "cell" && op !== "const")) return undefined;
  const ofArgs = (source: Box): IntSet[] =>
    expr.args.map((arg) => (arg.op === "cell" ? source[arg.cell] : sets.single(arg.op === "const" ? arg.value : 0)));
  const { global } = expr;
  const domains = ofArgs(box);
  const fixed = domains.map((values) => (sets.isSingle(values) ? sets.min(values) : undefined));
  const fits = (row: readonly number[]): boolean => row.every((value, i) => sets.has(domains[i], value));
  const row =
    global.name === "table"
      ? candidateRows(global.rows, fixed).find(fits)
      : global.name === "regular" && word(global, domains, ofArgs(wanted));
  if (!row) return undefined;
  const valuation = box.map(sets.min);
  for (const [i, arg] of expr.args.entries()) if (arg.op === "cell") valuation[arg.cell] = row[i];
  return valuation;
}
