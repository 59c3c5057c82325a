/** Puts primitives into a space, each with the propagator of its kind. */
import type { Atom } from "../model/atom.js";
import { asAtom, negated } from "../model/atom.js";
import type { Expr, Global } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Primitive } from "./primitive.js";
import type { Effort, Propagator } from "./propagator.js";
import { Abs, Arithmetic } from "./propagators/arithmetic.js";
import { asCount } from "./propagators/count.js";
import { Element } from "./propagators/element.js";
import { Extremum } from "./propagators/extremum.js";
import { Flow } from "./propagators/flow.js";
import { Lex } from "./propagators/lex.js";
import { Linear, ReifiedLinear } from "./propagators/linear.js";
import { Opaque } from "./propagators/opaque.js";
import { Regular } from "./propagators/regular.js";
import { CompactTable, Table } from "./propagators/table.js";
import { WideTable } from "./propagators/wide-table.js";
import type { Space } from "./space.js";
import type { Store } from "./store.js";

type Rows = readonly (readonly number[])[];

const tables = new WeakMap<Rows, Map<string, Table>>();

export function tablePropagator(store: Store, cells: readonly number[], rows: Rows): Propagator {
  if (cells.some((cell) => store.width[cell] === 0)) return new WideTable(store, cells, rows);
  const domains = cells.map((cell) => store.initial[cell]);
  const byDomains = tables.get(rows) ?? new Map<string, Table>();
  const table = byDomains.get(domains.join(";")) ?? new Table(rows, domains);
  tables.set(rows, byDomains.set(domains.join(";"), table));
  return new CompactTable(store, cells, table);
}

function globalPropagator(
  store: Store,
  cells: readonly number[],
  global: Exclude<Global, { name: "increasing" }>,
): Propagator {
  switch (global.name) {
    case "table":
      return tablePropagator(store, cells, global.rows);
    case "regular":
      return new Regular(store, cells, global);
    case "lex":
      return new Lex(store, cells, global.strict);
    default:
      return new Flow(store, cells, global);
  }
}

/** The propagator of a primitive, over `cells` in place of the primitive's own. */
export function propagatorOf(store: Store, primitive: Primitive, cells: readonly number[], effort: Effort): Propagator {
  switch (primitive.kind) {
    case "linear":
      return (
        asCount(store, cells, primitive.weights, primitive.set) ??
        new Linear(store, cells, primitive.weights, primitive.set, effort)
      );
    case "reified":
      return new ReifiedLinear(store, cells, primitive.weights, primitive.set, effort);
    case "min":
    case "max":
      return new Extremum(store, cells, primitive.kind === "max");
    case "abs":
      return new Abs(store, cells);
    case "element":
      return new Element(store, cells, primitive.first);
    case "global":
      return globalPropagator(store, cells, primitive.global);
    case "opaque":
      return new Opaque(store, cells, primitive.expr);
    default:
      return new Arithmetic(store, cells, primitive.kind, effort);
  }
}

/** The atom that says `cell ∈ values`, if the cell is narrow and its initial domain does not decide that. */
function atomFor(store: Store, cell: number, values: IntSet): Atom | undefined {
  const domain = store.initial[cell];
  if (store.width[cell] === 0 || sets.isSubset(domain, values) || !sets.overlaps(domain, values)) return undefined;
  return asAtom(cell, sets.intersect(domain, values), domain);
}

function atomOf(store: Store, formula: Expr): Atom | undefined {
  if (formula.op === "cell") return atomFor(store, formula.cell, [1, 1]);
  const operand = formula.args[0];
  if (operand?.op !== "cell") return undefined;
  if (formula.op === "not") return atomFor(store, operand.cell, [0, 0]);
  return formula.op === "in" ? atomFor(store, operand.cell, formula.set) : undefined;
}

function link(space: Space, a: Atom, b: Atom, owner: number): void {
  space.implications.imply(a, b, owner);
  space.implications.imply(b, a, owner);
}

/** Posts `weights · cells ∈ set` as rules if it says `x ≠ y + c`. */
function postDisequation(
  space: Space,
  cells: readonly number[],
  weights: readonly number[],
  set: IntSet,
  owner: number,
): boolean {
  const { store } = space;
  if (cells.length !== 2 || weights[0] !== 1 || weights[1] !== -1) return false;
  if (cells.some((cell) => store.width[cell] === 0 || sets.isSingle(store.initial[cell]))) return false;
  const [x, y] = cells.map((cell) => store.initial[cell]);
  const excluded = sets.subtract([sets.min(x) - sets.max(y), sets.max(x) - sets.min(y)], set);
  if (!sets.isSingle(excluded)) return false;
  space.implications.differ(cells[0], cells[1], excluded[0], owner);
  return true;
}

/** Posts a formula over the space's cells if it is a link, a clause of two atoms, or a disequation. Says if it was. */
export function postAsRules(space: Space, formula: Expr, owner: number): boolean {
  if (formula.op === "in") {
    const [sum] = formula.args;
    if (sum.op !== "linear" || sum.constant !== 0) return false;
    const cells = sum.args.flatMap((arg) => (arg.op === "cell" ? [arg.cell] : []));
    const plain = cells.length === sum.args.length && cells[0] !== cells[1];
    return plain && postDisequation(space, cells, sum.coefficients, formula.set, owner);
  }
  if (formula.op === "not" && formula.args[0].op === "and") {
    const [a, b] = twoAtoms(space.store, formula.args[0]) ?? [];
    if (a && b) space.implications.imply(a, negated(b), owner);
    return a !== undefined;
  }
  const atoms = formula.op === "iff" || formula.op === "or" ? twoAtoms(space.store, formula) : undefined;
  if (atoms && formula.op === "iff") link(space, atoms[0], atoms[1], owner);
  else if (atoms) space.implications.imply(negated(atoms[0]), atoms[1], owner);
  return atoms !== undefined;
}

function twoAtoms(store: Store, { args }: Expr): [Atom, Atom] | undefined {
  const [a, b] = args.length === 2 ? args.map((arg) => atomOf(store, arg)) : [];
  return a && b && a.cell !== b.cell ? [a, b] : undefined;
}

/** Posts a primitive over `cells`, as rules where it can be. */
export function post(
  space: Space,
  primitive: Primitive,
  cells: readonly number[],
  owner: number,
  effort: Effort,
): void {
  const { store } = space;
  if (primitive.kind === "linear" && postDisequation(space, cells, primitive.weights, primitive.set, owner)) return;
  const atom = primitive.kind === "reified" && cells.length === 2 && atomFor(store, cells[1], primitive.set);
  if (atom) link(space, { cell: cells[0], value: 1, equal: true }, atom, owner);
  else space.add(propagatorOf(store, primitive, cells, effort), owner);
}
