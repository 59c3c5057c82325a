/**
 * The queries of an entailment between `alldifferent` constraints across a channel, in 0/1 integers.
 *
 * That the channel is unrestrictive on the solutions of an `alldifferent` is a pigeonhole argument. Z3 takes exponential
 * time over it in the usual terms, and little time when each atom `cell = value` is a 0/1 integer and all is linear.
 */
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { and, not, Script } from "../smt/script.js";
import type { EntailmentArgument } from "./format.js";

const MOST_ATOMS = 100_000;

const isPlainAlldifferent = (expr: Expr): boolean =>
  expr.op === "global" &&
  expr.global.name === "alldifferent" &&
  sets.isEmpty(expr.global.except) &&
  expr.args.every((arg) => arg.op === "cell");

const sum = (terms: readonly string[]): string => `(+ 0 ${terms.join(" ")})`;

/** Undefined unless all the constraints are `alldifferent` over cells, and each linked cell has a link for every value. */
export function assignmentQueries(
  model: Model,
  target: Shaped,
  { supports, links }: Pick<EntailmentArgument, "supports" | "links">,
): { entailment: string; unrestrictive: string } | undefined {
  const constraints = supports.map((support) => Shapes.of(model).instance(support));
  if (links.length === 0 || ![target, ...constraints].every(({ shape }) => isPlainAlldifferent(shape.expr)))
    return undefined;
  const sizeOf = (cells: Iterable<number>): number =>
    [...new Set(cells)].reduce((total, cell) => total + sets.size(model.cells[cell].domain), 0);
  const cells = [...[target, ...constraints].flatMap(({ scope }) => scope), ...links.map((link) => link[2])];
  if (sizeOf(links.map(([cell]) => cell)) !== links.length || sizeOf(cells) > MOST_ATOMS) return undefined;

  const script = new Script();
  const indicators = new Map<number, Map<number, string>>();
  const indicatorsOf = (cell: number): Map<number, string> => {
    const known = indicators.get(cell);
    if (known) return known;
    const own = new Map(
      sets.values(model.cells[cell].domain).map((value) => [value, script.declare([0, Infinity]).text]),
    );
    script.assert(`(= 1 ${sum([...own.values()])})`);
    indicators.set(cell, own);
    return own;
  };
  const linked = new Map<number, Map<number, string>>();
  for (const [cell, value, base, baseValue, equal] of links) {
    const atom = indicatorsOf(base).get(baseValue) as string;
    linked.set(cell, (linked.get(cell) ?? new Map<number, string>()).set(value, equal ? atom : `(- 1 ${atom})`));
  }
  const holds = ({ shape, scope }: Shaped): string => {
    const takers = new Map<number, string[]>();
    for (const arg of shape.expr.args) {
      const cell = scope[arg.op === "cell" ? arg.cell : -1];
      for (const [value, atom] of linked.get(cell) ?? indicatorsOf(cell))
        takers.set(value, [...(takers.get(value) ?? []), atom]);
    }
    return and([...takers.values()].map((atoms) => `(<= ${sum(atoms)} 1)`));
  };

  for (const support of constraints) script.assert(holds(support));
  const extensible = and(
    [...linked.values()].flatMap((atoms) => ["<=", ">="].map((order) => `(${order} ${sum([...atoms.values()])} 1)`)),
  );
  const entailed = holds(target);
  return { entailment: script.text("unsat", not(entailed)), unrestrictive: script.text("unsat", not(extensible)) };
}
