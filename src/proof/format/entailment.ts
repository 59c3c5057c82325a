/** The SMT-LIB queries of an argument by one entailment. Each asserts the negation of a claim, so must be `unsat`. */
import type { Atom } from "../../model/atom.js";
import { truthSet } from "../../model/atom.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import type { Script, Unknown } from "../smt/script.js";
import { and, exactlyOne, not, or, unknownIn } from "../smt/script.js";
import { CellScript, formula } from "../smt/terms.js";
import { assignmentQueries } from "./assignment.js";
import { isInverseCircuit } from "./circuit.js";
import type { EntailmentArgument } from "./format.js";
import { packingFacts } from "./packing.js";
import { permutationFacts } from "./permutation.js";

/** Terms. Z3 finds the sum of a shorter permutation by itself. */
const LONG_SUM = 7;

/** A script over D_init, with an unknown for each cell that is asked for. */
class OverCells extends CellScript {
  constructor(private readonly model: Model) {
    super((cell) => (model.cells[cell].boundedBy === "open" ? sets.ALL : model.cells[cell].domain));
  }

  atom(atom: Atom): string {
    return unknownIn(this.unknownOf(atom.cell), truthSet(atom, sets.ALL));
  }

  holds({ shape, scope }: Shaped): string {
    return formula(this, shape.expr, (position) => this.unknownOf(scope[position]));
  }

  assume(supports: readonly number[], parts?: readonly number[]): void {
    for (const support of supports) {
      const { shape, scope } = Shapes.of(this.model).instance(support);
      const expr = parts ? build.and(partsOf(shape.expr).filter((_, i) => parts.includes(i))) : shape.expr;
      this.assert(this.holds({ shape: { ...shape, expr }, scope }));
    }
  }

  /** Asserts `a ⇔ b`. A Boolean cell that is new is replaced by its partner, so a sum and its image are one term. */
  link(a: Atom, b: Atom): void {
    const isNewBoolean = ({ cell, value }: Atom): boolean =>
      !this.unknowns.has(cell) &&
      sets.equal(this.model.cells[cell].domain, sets.BOOLEAN) &&
      (value === 0 || value === 1);
    const [defined, partner] = isNewBoolean(a) ? [a, b] : [b, a];
    const meaning = this.atom(partner);
    if (isNewBoolean(defined)) {
      const text = (defined.value === 1) === defined.equal ? meaning : not(meaning);
      this.unknowns.set(defined.cell, { sort: "Bool", text, domain: sets.BOOLEAN });
    } else this.assert(`(= ${this.atom(defined)} ${meaning})`);
  }
}

export type Entailment = Pick<EntailmentArgument, "supports" | "parts" | "links">;

/** Equal only for entailments that differ in nothing but the names of their cells, and so have the same queries. */
export function entailmentKey(model: Model, target: Shaped, { supports, parts, links }: Entailment): string {
  const shapes = Shapes.of(model);
  const names = new Map<number, number>();
  const name = (cell: number): string => {
    const [known, { domain, boundedBy }] = [names.get(cell), model.cells[cell]];
    return known === undefined
      ? `new ${domain} ${boundedBy === "open"}@${names.set(cell, names.size).size}`
      : String(known);
  };
  let key = `${parts}|`;
  for (const { shape, scope } of [target, ...supports.map((support) => shapes.instance(support))]) {
    key += `${shapes.idOf(shape)}:${scope.map(name).join(";")}|`;
  }
  for (const [cell, value, base, baseValue, equal] of links)
    key += `${name(cell)};${value};${name(base)};${baseValue};${equal}|`;
  return key;
}

const baseAtom = ([, , cell, value, equal]: Entailment["links"][number]): Atom => ({ cell, value, equal: equal === 1 });

/** `D_init ∧ supports ∧ links → target`. The target has no local position. */
export function entailmentScript(
  model: Model,
  target: Shaped,
  { supports, parts, links }: Entailment,
): { script: Script; unknowns: Map<number, Unknown> } {
  const cells = new OverCells(model);
  for (const link of links) cells.link({ cell: link[0], value: link[1], equal: true }, baseAtom(link));
  cells.assume(supports, parts);
  const [term] = target.shape.expr.args;
  if (term?.op === "linear" && term.args.length >= LONG_SUM)
    for (const support of supports.filter((id) => model.instances[id].expr.op === "global"))
      for (const sum of permutationFacts(model, [support], (cell) => cells.unknownOf(cell).domain, "sums"))
        cells.state(sum);
  const isTarget = (id: number): boolean => !!model.instances[id].call && Shapes.of(model).instance(id) === target;
  if (model.instances[supports[0]]?.global === "diffn")
    for (const fact of packingFacts(model, supports, [...model.instances.keys()].filter(isTarget))) cells.state(fact);
  cells.assert(not(cells.holds(target)));
  return { script: cells, unknowns: cells.unknowns };
}

/**
 * `D_init ∧ supports → ∃ linked cells. links`: the channel is unrestrictive on the supports' solutions. A cell can take
 * a value if its atom is the only one of the cell's linked atoms that holds, and a value without a link if none holds.
 */
export function unrestrictiveScript(
  model: Model,
  { supports, links }: Entailment,
): { script: Script; unknowns: Map<number, Unknown> } {
  // With one link for each cell the supports play no part, and the claim is the paper's own.
  const single = new Set(links.map(([cell]) => cell)).size === links.length;
  const cells = new OverCells(model);
  if (!single) cells.assume(supports);
  const atomsOf = new Map<number, Map<number, string[]>>();
  for (const link of links) {
    const byValue = atomsOf.get(link[0]) ?? new Map<number, string[]>();
    atomsOf.set(link[0], byValue.set(link[1], [...(byValue.get(link[1]) ?? []), cells.atom(baseAtom(link))]));
  }
  const extensible = [...atomsOf].map(([cell, byValue]) => {
    const atoms = [...byValue.values()].map(([first]) => first);
    const agree = [...byValue.values()].flatMap(([first, ...rest]) => rest.map((other) => `(= ${first} ${other})`));
    const one = exactlyOne(cells, atoms);
    const none = byValue.size < sets.size(model.cells[cell].domain) ? [not(or(atoms))] : [];
    return and([...agree, or([one, ...none])]);
  });
  cells.assert(not(and(extensible)));
  return { script: cells, unknowns: cells.unknowns };
}

/** A target whose one local cell has two values, as the disjunction over them. Any other stays as it is. */
export function projected(model: Model, target: Shaped): Shaped {
  const { expr, arity, domains } = target.shape;
  if (domains.length !== arity + 1 || sets.size(domains[arity]) !== 2) return target;
  const at = (value: number): Expr =>
    build.substitute(expr, (p) => (p < arity ? build.cell(target.scope[p]) : build.constant(value)));
  return Shapes.of(model).expr(build.or(sets.values(domains[arity]).map(at)));
}

/** What Z3 must find `unsat` for an argument by one entailment. Without links there is nothing to be restrictive. */
export function entailmentQueries(
  model: Model,
  given: Shaped,
  argument: Entailment,
): { entailment?: string; unrestrictive?: string } {
  if (!argument.parts && isInverseCircuit(model, given, argument.supports, argument.links)) return {};
  const target = projected(model, given);
  return (
    assignmentQueries(model, target, argument) ?? {
      entailment: entailmentScript(model, target, argument).script.text("unsat"),
      ...(argument.links.length > 0 && { unrestrictive: unrestrictiveScript(model, argument).script.text("unsat") }),
    }
  );
}
