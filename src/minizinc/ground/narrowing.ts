/**
 * Finds the items that read a domain which the official compiler may have narrowed by then.
 *
 * It compiles all declarations, and then the constraints of a file in their order. Grounding answers `ub(x)` from the
 * declarations alone. Where the two may differ, the reader counts as not understood, and what narrows must stay.
 */
import type { Span } from "../../model/errors.js";
import { compile } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import type { Item as SyntaxItem } from "../ast.js";
import { textOf } from "../ast.js";
import { Unsupported } from "../limits.js";
import { declarationsReached } from "../names.js";
import { harmlessCalls, reflectingCalls } from "../reflection.js";
import { assemble } from "./assemble.js";
import type { Context, DomainRead } from "./context.js";
import { NEEDS_TIGHTER_BOUNDS } from "./failure.js";
import type { Grounded, GroundItem } from "./items.js";
import { keepsEnd } from "./monotone.js";

/** The pairs of values that are tried, to show that a definition leaves its one argument alone. */
const MOST_PAIRS = 100_000;
const MOST_QUOTED_CHARACTERS = 40;
/** The moment before any constraint is compiled. Other moments are counts of compiled instances. */
const IN_DECLARATIONS = -1;

/** From which instance on a cell may be narrowed, and by which items. */
interface Narrowed {
  readonly from: number;
  readonly by: Set<number>;
}

/** `var 0..5: t = x + y`. The compiler uses `t` for every later `x + y`, so `ub(x + y)` may be that of `t`. */
interface Defined {
  readonly item: number;
  readonly cell: number;
  readonly args: readonly number[];
  /** A number beyond all cells, which stands for the term `x + y` where it is written out. */
  readonly term: number;
}

const isCell = ({ op }: Expr): boolean => op === "cell";

class Narrowing {
  private readonly cells = new Map<number, Narrowed>();
  /** For each cell, those that are narrowed with it: `t` follows `x` and `y`, and `x` follows a `t = abs(x)` too. */
  private readonly followers = new Map<number, number[]>();
  /** By the least of their arguments. */
  private readonly definitions = new Map<number, Defined[]>();
  /** False if several files have constraints, since the order in which those are compiled is not documented. */
  private readonly isOrdered: boolean;
  /** For each item, how many instances are compiled before it. One that is not understood counts as one. */
  readonly starts: readonly number[];

  constructor(
    private readonly c: Context,
    private readonly model: Model,
    items: readonly GroundItem[],
  ) {
    const constraints = [...items.keys()].filter((item) => items[item].origin.kind === "constraint");
    this.isOrdered = new Set(constraints.map((item) => model.items[item].span.file)).size <= 1;
    let count = 0;
    this.starts = items.map(({ origin }, item) => {
      if (origin.kind !== "constraint") return origin.kind === "solve" ? Infinity : IN_DECLARATIONS;
      const start = count;
      count += Math.max(1, model.items[item].instances.length);
      return start;
    });
    const declared = items.flatMap(({ origin }, item) =>
      origin.kind === "declaration" ? this.definition(item, origin.name) : [],
    );
    for (const own of [...this.definitions.values()].flat()) {
      this.follow(own.cell, [own.term]);
      for (const inner of this.definedWithin(own.args)) if (inner !== own) this.follow(inner.term, [own.cell]);
      if (c.store.confined.has(own.cell)) declared.push([own.item, [own.term]]);
    }
    for (const [item, cells] of declared) this.narrow(cells, IN_DECLARATIONS, item);
    let known: number;
    do {
      known = this.cells.size;
      for (const item of constraints) this.constraint(item);
    } while (!this.isOrdered && known < this.cells.size);
  }

  /** The items that may have narrowed one of the cells by the time that `at` instances are compiled. */
  before(cells: readonly number[], at: number): number[] {
    const isEarlier = (from: number): boolean =>
      from === IN_DECLARATIONS || (at !== IN_DECLARATIONS && (from < at || !this.isOrdered));
    const found = cells.flatMap((cell) => this.cells.get(cell) ?? []).filter(({ from }) => isEarlier(from));
    const items = [...new Set(found.map(({ by }) => by))].flatMap((by) => [...by]);
    return items.filter((item) => isEarlier(this.starts[item]));
  }

  /** The defined variables all of whose arguments are among these cells. */
  definedWithin(cells: readonly number[]): Defined[] {
    const all = new Set(cells);
    return cells
      .flatMap((cell) => this.definitions.get(cell) ?? [])
      .filter(({ args }) => args.every((arg) => all.has(arg)));
  }

  private follow(cell: number, followers: readonly number[]): void {
    if (!this.followers.get(cell)?.push(...followers)) this.followers.set(cell, [...followers]);
  }

  /** After `x = y`, whatever narrowed `x` has narrowed `y`. So the cells of one instance share their narrowing items. */
  private narrow(cells: readonly number[], from: number, item: number): void {
    const reached = new Set(cells);
    for (const cell of reached) for (const follower of this.followers.get(cell) ?? []) reached.add(follower);
    const earlier = new Set([...reached].flatMap((cell) => this.cells.get(cell)?.by ?? []));
    const [by = new Set<number>(), ...smaller] = [...earlier].sort((a, b) => b.size - a.size);
    for (const other of [item, ...smaller.flatMap((items) => [...items])]) by.add(other);
    for (const cell of reached) this.cells.set(cell, { from: this.cells.get(cell)?.from ?? from, by });
  }

  /** Records what follows what, and gives the cells that the definition itself may narrow. */
  private definition(item: number, name: string): [item: number, cells: readonly number[]][] {
    const { model } = this;
    const { instances, unsupported } = model.items[item];
    if (unsupported) return [[item, unsupported.cells]];
    const defined = new Set(model.arrays.get(name)?.flatMap((variable) => model.variables[variable].cells));
    return instances.flatMap((id) => {
      const { expr } = model.instances[id];
      const cells = cellsOf(expr);
      const [own, others] = [true, false].map((is) => cells.filter((cell) => defined.has(cell) === is));
      const isPair = own.length === 1 && others.length === 1;
      for (const cell of isPair ? cells : others) this.follow(cell, isPair ? cells : own);
      if (own.length === 1 && others.length > 0) {
        const [least, term] = [others.reduce((a, b) => Math.min(a, b)), model.cells.length + own[0]];
        const defined = { item, cell: own[0], args: others, term };
        if (!this.definitions.get(least)?.push(defined)) this.definitions.set(least, [defined]);
      }
      const mayAlias = isPair && !this.isMoved(expr, others[0]) && !this.isTotal(expr, own[0], others[0]);
      const narrows = own.length === 0 || expr.op === "and" || mayAlias;
      return narrows ? [[item, others]] : [];
    });
  }

  /** Whether it says `own = k · other + c`, of a variable without a definition, and not just `own = other`. */
  private isMoved({ args: [sum], ...equation }: Expr, other: number): boolean {
    if (equation.op !== "in" || sum.op !== "linear" || !sum.args.every(isCell)) return false;
    const isSame = sum.coefficients[0] === -sum.coefficients[1] && sets.has(equation.set, 0);
    return sets.isSingle(equation.set) && !isSame && !this.c.store.defined.has(other);
  }

  /** Whether the declared domain of `own` has a value for each one of `other`. */
  private isTotal(expr: Expr, own: number, other: number): boolean {
    if (sets.equal(this.c.store.cell(own).domain, sets.ALL)) return true;
    const [results, given] = [own, other].map((cell) => this.model.cells[cell].domain);
    if (sets.size(results) * sets.size(given) > MOST_PAIRS) return false;
    const [holds, tried] = [compile(expr), sets.values(results)];
    const pair = (a: number, b: number): ArrayLike<number> => ({ length: 0, [own]: a, [other]: b });
    return sets.values(given).every((value) => tried.some((result) => holds(pair(result, value))));
  }

  private constraint(item: number): void {
    const { instances, unsupported } = this.model.items[item];
    if (unsupported) this.narrow(unsupported.cells, this.starts[item], item);
    for (const [i, id] of instances.entries()) {
      this.c.deadline.tick();
      const { expr } = this.model.instances[id];
      if (!this.isPassedOn(expr)) this.narrow(this.reifier(expr) ?? cellsOf(expr), this.starts[item] + i, item);
    }
  }

  /** In `b <-> F` with `b` still open, the compiler can fix `b`, and narrows nothing in `F`. */
  private reifier(expr: Expr): number[] | undefined {
    const cell =
      expr.op === "iff" && expr.args.filter(isCell).length === 1 ? cellsOf(expr.args.find(isCell) as Expr)[0] : -1;
    return cell >= 0 && !this.cells.has(cell) && !sets.isSingle(this.model.cells[cell].domain) ? [cell] : undefined;
  }

  /** Whether the compiler only hands it to the solver: an `alldifferent`, or a linear `≤` or `≠` of two unknowns. */
  private isPassedOn(expr: Expr): boolean {
    const isFree = (term: Expr): boolean =>
      term.op === "cell" && !this.cells.has(term.cell) && sets.size(this.model.cells[term.cell].domain) > 2;
    if (expr.op === "global") return expr.global.name === "alldifferent" && expr.args.every(isFree);
    if (expr.op !== "in" || expr.args[0].op !== "linear" || !expr.args[0].args.every(isCell)) return false;
    const isHalfLine = expr.set.length === 2 && !Number.isFinite(sets.size(expr.set));
    return (isHalfLine || sets.isSingle(sets.complement(expr.set))) && expr.args[0].args.filter(isFree).length >= 2;
  }
}

/** The cells that the compiler may fix: each is the last open one in some part of a constraint. */
const fixableCells = memoized(({ instances, items, cells }: Model): Set<number> => {
  const fixed = new Set(items.flatMap(({ unsupported }) => unsupported?.cells ?? []));
  for (const [cell, { domain }] of cells.entries()) if (sets.isSingle(domain)) fixed.add(cell);
  const scopes = instances.flatMap(({ expr }) => partsOf(expr).map((part) => ({ part, scope: cellsOf(part) })));
  for (let known = -1; known < fixed.size; ) {
    known = fixed.size;
    for (const { part, scope } of scopes) {
      const open = scope.filter((cell) => !fixed.has(cell));
      // `c -> A = {1}` may fix all of `A`, once `c` is fixed.
      const isFreed = part.op !== "in" && open.length < scope.length;
      if (open.length === 1 || isFreed) for (const cell of open) fixed.add(cell);
    }
  }
  return fixed;
});

function quoted(span: Span): string {
  const text = textOf(span).replace(/\s+/g, " ");
  return text.length > MOST_QUOTED_CHARACTERS ? `${text.slice(0, MOST_QUOTED_CHARACTERS)}...` : text;
}

/** One pass over the reads. It finds the items that are not understood, and those that must stay. */
class Readers {
  /** For each item that must stay: the name of one that reads what it narrows. */
  readonly pinned = new Map<number, string>();
  private readonly narrowing: Narrowing;
  private readonly numbers: ReadonlyMap<SyntaxItem, number>;

  /** `unsure` gains the items that are not understood, each with the reason. */
  constructor(
    private readonly c: Context,
    private readonly model: Model,
    private readonly items: readonly GroundItem[],
    private readonly unsure: Map<SyntaxItem, string>,
  ) {
    this.narrowing = new Narrowing(c, model, items);
    this.numbers = new Map(items.map(({ origin }, item) => [origin, item]));
  }

  private pin(narrowers: readonly number[], reader: number | undefined): void {
    const name = reader === undefined ? "the objective" : this.model.items[reader].name;
    for (const item of narrowers) if (!this.pinned.has(item)) this.pinned.set(item, name);
  }

  /** An item that is not understood may read any domain that it mentions. */
  opaque(item: number): void {
    const cells = this.model.items[item].unsupported?.cells ?? [];
    this.pin(this.narrowing.before(cells, this.narrowing.starts[item]), item);
  }

  judge(origin: SyntaxItem, { span, call, allFixed, cells, terms, conditions, after }: DomainRead): void {
    if (allFixed && !cells.every((cell) => fixableCells(this.model).has(cell))) return;
    const { c, model, items, narrowing, unsure } = this;
    const item = this.numbers.get(origin);
    const isConstraint = origin.kind === "constraint" && item !== undefined;
    const at = isConstraint ? narrowing.starts[item] + after : origin.kind === "solve" ? Infinity : IN_DECLARATIONS;
    // A definition that uses the reading declaration is compiled after it, and so has narrowed nothing yet.
    const isLater = (other: Defined): boolean =>
      origin.kind === "declaration" &&
      (other.item === item || declarationsReached(c.program, items[other.item].origin).includes(origin));
    const shared = terms.flatMap((term) => narrowing.definedWithin(term)).filter((other) => !isLater(other));
    const narrowers = narrowing.before([...cells, ...shared.map(({ term }) => term)], at);
    // An instance can narrow what it reads itself: in `a[i] <= ub(i)`, the access narrows `i`.
    const current = isConstraint ? model.instances[model.items[item].instances[after]]?.expr : undefined;
    const own = [...conditions, ...(current?.op === "and" ? current.args : [])].map(cellsOf);
    const isOwn = cells.some((cell) => cell < 0 || own.some((part) => part.length === 1 && part[0] === cell));
    if (narrowers.length === 0 && !isOwn) return;
    const end = call && /^[lu]b(_array)?$/.test(call.name) && (call.name[0] === "l" ? "min" : "max");
    if (end && terms.length === 0 && cells.every((cell) => keepsEnd(model, cell, end))) return;
    if (origin.kind !== "declaration") this.pin(narrowers, item);
    if (unsure.has(origin)) return;

    const cause = (narrowers[0] ?? item) === item ? "it" : model.items[narrowers[0]].name;
    const reason = allFixed
      ? `its meaning changes if MiniZinc fixes its variables, as it may while it compiles ${cause}`
      : `it depends on ${quoted(span)}, which MiniZinc may narrow while it compiles ${cause}`;
    unsure.set(origin, reason);
    if (origin.kind !== "declaration") return;
    // The declaration may give a domain to variables that no item mentions, so the cause too is not understood.
    const users = c.program.items.filter((other) => declarationsReached(c.program, other).includes(origin));
    for (const other of [...users, ...narrowers.map((narrower) => items[narrower].origin)]) unsure.set(other, reason);
  }
}

/** `declared` is the model of the items with every domain read as it is declared. It is returned if that is exact. */
export function heedingNarrowing(c: Context, grounded: Grounded, declared: Model): Model {
  const [{ program }, { items, goal }] = [c, grounded];
  const origins = new Map(program.items.map((origin) => [origin.span, origin]));
  // `sum(v in dom(x))(a[v] * (x = v))` is undefined if any `a[v]` is, and narrowing may have removed that `v`.
  const partial = new Set([...grounded.notes.keys()].map(({ span }) => span));
  const reads = c.reads.filter(
    ({ call, owner }) =>
      owner && origins.has(owner) && (partial.has(owner) || !call || !harmlessCalls(program).has(call)),
  );
  const mayRead = ({ drafts, origin }: GroundItem): boolean =>
    drafts instanceof Unsupported &&
    (drafts.message.includes(NEEDS_TIGHTER_BOUNDS) || reflectingCalls(program, origin).length > 0);
  if (reads.length === 0 && !items.some(mayRead)) return declared;

  // An item that turns out not to be understood may narrow what the next one reads.
  const unsure = new Map<SyntaxItem, string>();
  for (let [model, current] = [declared, items]; ; ) {
    const known = unsure.size;
    const readers = new Readers(c, model, current, unsure);
    for (const read of reads) {
      c.deadline.tick();
      readers.judge(origins.get(read.owner as Span) as SyntaxItem, read);
    }
    if (unsure.size === known) {
      for (const [i, item] of current.entries()) if (mayRead(item)) readers.opaque(i);
      const { pinned } = readers;
      return {
        ...model,
        items: model.items.map((one, i) => (pinned.has(i) ? { ...one, readBy: pinned.get(i) } : one)),
      };
    }
    current = items.map((item) => {
      const reason = item.drafts instanceof Unsupported ? undefined : unsure.get(item.origin);
      return reason === undefined ? item : { ...item, drafts: new Unsupported(reason) };
    });
    const unsupported = program.solve?.objective && unsure.get(program.solve);
    const ownGoal = unsupported ? { kind: goal.kind, search: goal.search, unsupported } : goal;
    model = assemble(c, { ...grounded, items: current, goal: ownGoal });
  }
}
