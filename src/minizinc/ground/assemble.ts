/** Makes a model of the ground items: numbers local cells, bounds unbounded ones, and checks that all is exact. */

import { checkExact } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Cell, Instance, Item, Model, UndefinedTerm, Variable } from "../../model/model.js";
import type { Declaration } from "../ast.js";
import { Unsupported } from "../limits.js";
import { declarationsReached } from "../names.js";
import { referencesReached } from "../reflection.js";
import type { Context } from "./context.js";
import { variablesIn } from "./goal.js";
import type { Grounded, GroundItem } from "./items.js";
import { mixedParts } from "./parts.js";
import type { Draft } from "./split.js";
import type { Store } from "./store.js";
import { bounded, inferBounds } from "./unbounded.js";
import type { FixedSet } from "./value.js";
import { is } from "./value.js";

/** How far an open cell's domain reaches: the first of these at which no instance overflows. */
const WINDOWS = [2 ** 24, 2 ** 16, 2 ** 10];
const TOO_LARGE = "its terms can lie beyond ±(2^53 − 1)";

/** Gives names that are taken a number: `line 3 (2)`. */
function uniqueNames(taken: Iterable<string> = []): (name: string) => string {
  const counts = new Map([...taken].map((name) => [name, 1]));
  return (name) => {
    let unique = name;
    while (counts.has(unique)) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      unique = `${name} (${counts.get(name)})`;
    }
    counts.set(unique, 1);
    return unique;
  };
}

/** The variables and cells of the store, followed by those of the instances' locals. */
class Numbering {
  readonly variables: Variable[];
  readonly cells: Cell[];
  private unique: ((name: string) => string) | undefined;

  constructor(private readonly store: Store) {
    this.variables = [...store.variables];
    this.cells = [...store.cells];
  }

  instance(draft: Draft, item: number): Instance {
    const expr = this.store.localCells.length > 0 ? this.numbered(draft.expr) : draft.expr;
    return { ...draft, item, expr };
  }

  private numbered(expr: Expr): Expr {
    const locals = cellsOf(expr).filter((cell) => cell < 0);
    if (locals.length === 0) return expr;
    this.unique ??= uniqueNames(this.variables.map(({ name }) => name));
    const numbers = new Map<number, number>();
    for (const variable of new Set(locals.sort((a, b) => b - a).map((cell) => this.store.variableOf(cell)))) {
      const cells = variable.cells.map((cell) => {
        numbers.set(cell, this.cells.length);
        return this.cells.push({ ...this.store.cell(cell), variable: this.variables.length }) - 1;
      });
      this.variables.push({ ...variable, name: this.unique(variable.name), cells });
    }
    return build.renamed(expr, (cell) => numbers.get(cell) ?? cell);
  }
}

/** Beyond these, an expression gets the full check. They affect only the speed. */
const QUICK_DEPTH = 6;
const MOST_INNER_ARGS = 8;

/** A bound on the magnitude of every subterm of a small, linear expression. It spares most instances the full check. */
function magnitude(node: Expr, cells: readonly Cell[], depth: number): number {
  if (node.op === "const") return Math.abs(node.value);
  if (node.op === "cell") return Math.max(-sets.min(cells[node.cell].domain), sets.max(cells[node.cell].domain));
  if (depth === 0 || node.op === "times" || (depth < QUICK_DEPTH - 2 && node.args.length > MOST_INNER_ARGS))
    return Infinity;
  let total = node.op === "linear" ? Math.abs(node.constant) : 1;
  for (let i = 0; i < node.args.length && total < Infinity; i++) {
    total += (node.op === "linear" ? Math.abs(node.coefficients[i]) : 1) * magnitude(node.args[i], cells, depth - 1);
  }
  return total;
}

function isExact(expr: Expr, cells: readonly Cell[]): boolean {
  try {
    if (magnitude(expr, cells, QUICK_DEPTH) > Number.MAX_SAFE_INTEGER)
      checkExact(expr, (cell): IntSet => cells[cell].domain);
    return true;
  } catch (error) {
    if (error instanceof build.Overflow) return false;
    throw error;
  }
}

/** Finite cells, and the items that can overflow over them. */
function finiteCells(
  c: Context,
  numbering: Numbering,
  instances: readonly Instance[],
  items: readonly GroundItem[],
): [Cell[], Set<number>] {
  const firstLocal = c.store.cells.length;
  const inferred = inferBounds(numbering.cells, firstLocal, instances, (item) => items[item].kind === "definition");
  const cells = [...numbering.cells];
  let inexact = instances;
  for (const window of inferred.size > 0 ? WINDOWS : [0]) {
    for (const [id, known] of inferred) cells[id] = bounded(numbering.cells[id], known, id >= firstLocal, window);
    inexact = inexact.filter(({ expr }) => {
      c.allocate(1);
      return !isExact(expr, cells);
    });
    if (inexact.length === 0) break;
  }
  return [cells, new Set(inexact.map(({ item }) => item))];
}

/** Every cell of every declaration that the item's text can reach. */
function cellsReached(c: Context, { origin }: GroundItem): number[] {
  const variables = declarationsReached(c.program, origin).flatMap((declaration) =>
    variablesIn(c, c.declarations.known(declaration) ?? 0),
  );
  return [...new Set(variables)].flatMap((id) => c.store.variables[id].cells).sort((a, b) => a - b);
}

const checksData = ({ program }: Context, origin: GroundItem["origin"]): boolean =>
  referencesReached(program, origin).some(({ name }) => name === "assert" || name === "abort");

function finishedItems(c: Context, items: readonly GroundItem[]): Item[] {
  const unique = uniqueNames();
  let next = 0;
  return items.map((item) => {
    const { name, kind, conjuncts, origin, drafts, ignoredBy, ordersSets } = item;
    const common = {
      name: unique(name),
      kind,
      span: origin.span,
      conjuncts,
      checksData: checksData(c, origin),
      ...(ordersSets && { ordersSets }),
    };
    if (!(drafts instanceof Unsupported)) return { ...common, instances: drafts.map(() => next++), ignoredBy };
    return { ...common, instances: [], unsupported: { reason: drafts.message, cells: cellsReached(c, item) } };
  });
}

function arraysOf(c: Context, mixed: ReadonlyMap<string, unknown>): Map<string, number[]> {
  const entries = [...c.program.declarations].map(
    ([name, { declaration }]) => [name, variablesIn(c, c.declarations.known(declaration) ?? 0)] as const,
  );
  return new Map(entries.filter(([name, variables]) => variables.length > 0 || mixed.has(name)));
}

function indexSetsOf(c: Context, names: Iterable<string>): Model["indexSets"] {
  const of = (name: string): readonly FixedSet[] => {
    const value = c.declarations.known(c.program.declarations.get(name)?.declaration as Declaration) ?? 0;
    return is(value, "array") ? value.dims : [];
  };
  return new Map(
    [...names].map((name) => [name, of(name).map(({ members, type }) => ({ members, labels: type?.labels }))]),
  );
}

function undefinedTermsOf({ items, notes }: Grounded, finished: readonly Item[]): UndefinedTerm[] {
  const numbers = new Map(notes.size > 0 ? items.map(({ origin }, item) => [origin, item]) : []);
  return [...notes].flatMap(([origin, list]) => {
    const item = numbers.get(origin);
    const instances = item === undefined ? [] : finished[item].instances;
    return list.map(({ span, cause, bindings = [], ...note }) => {
      const instance = instances[note.instance ?? -1];
      return { span, cause, item, instance, bindings, falsifies: note.falsifies && instance !== undefined };
    });
  });
}

export function assemble(c: Context, grounded: Grounded): Model {
  const { items, goal } = grounded;
  const numbering = new Numbering(c.store);
  const instances = items.flatMap(({ drafts }, item) =>
    drafts instanceof Unsupported ? [] : drafts.map((draft) => numbering.instance(draft, item)),
  );
  const [cells, inexact] = finiteCells(c, numbering, instances, items);
  if (inexact.size > 0) {
    // Bounds may have come from those items, so all starts again without them.
    const rest = items.map((item, i) => (inexact.has(i) ? { ...item, drafts: new Unsupported(TOO_LARGE) } : item));
    return assemble(c, { ...grounded, items: rest });
  }
  const exact = !goal.objective || isExact(goal.objective, cells);
  const [finished, mixed] = [finishedItems(c, items), mixedParts(c)];
  const arrays = arraysOf(c, mixed);
  return {
    variables: numbering.variables,
    cells,
    items: finished,
    instances,
    arrays,
    indexSets: indexSetsOf(c, arrays.keys()),
    mixed,
    opaque: [...grounded.opaque].map(([{ name, span }, { message }]) => ({
      name: `the declaration of ${name}`,
      kind: "definition",
      span,
      conjuncts: [],
      instances: [],
      unsupported: { reason: message, cells: [] },
    })),
    undefinedTerms: undefinedTermsOf(grounded, finished),
    goal: exact ? goal : { kind: goal.kind, search: goal.search, unsupported: TOO_LARGE },
  };
}
