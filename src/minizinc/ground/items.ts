/** Grounds a program's items one by one. `assemble.ts` makes a model of them. */
import * as build from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Goal, Item } from "../../model/model.js";
import type { ConstraintItem, Declaration, Expression, SolveItem } from "../ast.js";
import { conjunctsOf } from "../ast.js";
import { LIMITS, Unsupported } from "../limits.js";
import type { Program } from "../program.js";
import { requirementsOf } from "./annotations.js";
import { inverseCall } from "./channels.js";
import type { Context } from "./context.js";
import { evaluate } from "./evaluate.js";
import { attempt } from "./failure.js";
import { searchOf } from "./goal.js";
import { settle } from "./locals.js";
import type { Draft } from "./split.js";
import { Splitter } from "./split.js";
import { ANY } from "./types.js";
import type { Note } from "./undefined.js";
import * as values from "./value.js";
import { define } from "./variables.js";

/** What an item of the model comes from. The solve item gives one where its objective is partial. */
export type Origin = ConstraintItem | Declaration | SolveItem;

export interface GroundItem extends Pick<Item, "name" | "kind" | "conjuncts" | "ignoredBy" | "ordersSets"> {
  readonly origin: Origin;
  readonly drafts: readonly Draft[] | Unsupported;
}

/** The string on the item, or else one on its whole expression. */
function labelOf(c: Context, { label, expression }: ConstraintItem): string | undefined {
  const written =
    label ??
    (expression.kind === "annotated" ? expression.annotations.find(({ kind }) => kind === "string") : undefined);
  const value = written && attempt(c, written.span, () => evaluate(c, written, undefined));
  return typeof value === "string" && value !== "" ? value : undefined;
}

function constraint(c: Context, origin: ConstraintItem, room: number): GroundItem {
  c.ignoredBy = undefined;
  c.ordersSets = false;
  const drafts = attempt(c, origin.span, () => {
    const splitter = new Splitter(c, room);
    splitter.add(origin.expression, undefined);
    return splitter.drafts;
  });
  const name = labelOf(c, origin) ?? `line ${origin.span.line}`;
  return {
    name,
    kind: "constraint",
    conjuncts: conjunctsOf(origin.expression).map(({ span }) => span),
    origin,
    drafts,
    ordersSets: c.ordersSets,
    ignoredBy: Array.isArray(drafts) && drafts.length === 0 ? c.ignoredBy : undefined,
  };
}

/** No item, if the formulas say nothing. */
function definition(
  name: string,
  origin: Origin,
  span: Span,
  formulas: readonly Expr[] | Unsupported,
  global?: string,
): GroundItem[] {
  const draft = (formula: Expr): Draft[] => {
    if (formula.op === "const" && formula.value) return [];
    const expr = formula.op === "cell" ? build.member(formula, sets.single(1)) : formula;
    return [{ conjunct: 0, expr, span, bindings: [], floor: "domain", ceiling: "domain", droppable: false, global }];
  };
  const drafts = formulas instanceof Unsupported ? formulas : formulas.flatMap(draft);
  if (Array.isArray(drafts) && drafts.length === 0) return [];
  return [{ name: `definition of ${name}`, kind: "definition", conjuncts: [span], origin, drafts }];
}

/** An objective that is partial constrains the variables, and one with local variables needs a variable of its own. */
function objectiveOf(
  c: Context,
  { objective, span }: SolveItem,
): { objective?: Expr; constraints: Expr[] } | Unsupported {
  if (!objective) return { constraints: [] };
  return attempt(c, span, () => {
    const mark = c.mark();
    const value = evaluate(c, objective, undefined);
    if (values.is(value, "optional")) throw new Unsupported("the objective is optional");
    if (!c.hasLocalsSince(mark)) return { objective: values.asExpr(value), constraints: c.take(mark) };
    const variable = define(c, "_objective", value, ANY);
    return { objective: values.asExpr(variable), constraints: [settle(c, mark, build.TRUE)] };
  });
}

export const SEARCH = "the search";

/** The annotations of the solve item and of each declaration, in the form of a constraint on their terms. */
function annotationsOf({ declarations, solve }: Program): [name: string, origin: ConstraintItem][] {
  const owners = [...(solve ? [solve] : []), ...[...declarations.values()].map(({ declaration }) => declaration)];
  return owners.flatMap((owner) => {
    const { annotations: elements } = owner;
    // No item has this span, so a domain that an annotation reads, as many search orders do, counts against none.
    const span = { ...owner.span };
    const expression: Expression = { kind: "array", elements, lengths: [elements.length], indices: [[]], span };
    const name = owner.kind === "solve" ? SEARCH : `the annotations of ${owner.name}`;
    return elements.length === 0 || isOutputOnly(owner) ? [] : [[name, { kind: "constraint", expression, span }]];
  });
}

function requirements(c: Context, name: string, origin: ConstraintItem): GroundItem[] {
  const { expression, span } = origin;
  const items = definition(
    name,
    origin,
    span,
    attempt(c, span, () => requirementsOf(c, expression, undefined)),
  );
  if (items.length > 0) c.revise(span, "the terms in an annotation must be defined");
  return items;
}

function goalOf(c: Context, solve: SolveItem): { goal: Goal; items: GroundItem[] } {
  const noted = c.notes.count;
  const search = searchOf(c, solve.annotations);
  c.notes.dropFrom(noted);
  const result = objectiveOf(c, solve);
  const failed = result instanceof Unsupported;
  return {
    goal: { kind: solve.goal, search, ...(failed ? { unsupported: result.message } : { objective: result.objective }) },
    items: definition("the objective", solve, (solve.objective ?? solve).span, failed ? result : result.constraints),
  };
}

const isOutputOnly = ({ annotations }: Declaration | SolveItem): boolean =>
  annotations.some((node) => node.kind === "identifier" && node.name === "output_only");

export interface Grounded {
  readonly items: readonly GroundItem[];
  readonly goal: Goal;
  readonly notes: ReadonlyMap<Origin, readonly Note[]>;
  /** The declarations that are not understood, and have no item that says so. */
  readonly opaque: ReadonlyMap<Declaration, Unsupported>;
}

/** Declarations are grounded first, so that cells follow them. The items are in source order, then the objective's and the annotations'. */
export function groundItems(c: Context, begin: (origin: Origin) => void): Grounded {
  const { program, declarations } = c;
  const notes = new Map<Origin, Note[]>();
  const noting = <T>(origin: Origin, ground: () => T): T => {
    begin(origin);
    const result = ground();
    if (c.notes.count > 0) notes.set(origin, c.notes.take());
    return result;
  };
  for (const name of program.enums.keys()) declarations.enum(name);
  const opaque = new Map<Declaration, Unsupported>();
  const definitions = new Map<Declaration, GroundItem[]>();
  for (const { declaration, value } of program.declarations.values()) {
    if (isOutputOnly(declaration)) continue;
    c.ordersSets = false;
    const { constraints, value: held } = noting(declaration, () => declarations.ground(declaration, value));
    if (held instanceof Unsupported && constraints !== held) opaque.set(declaration, held);
    const global = value && inverseCall(c, value) && "inverse";
    definitions.set(
      declaration,
      definition(declaration.name, declaration, (value ?? declaration).span, constraints, global).map((item) => ({
        ...item,
        ordersSets: c.ordersSets,
      })),
    );
  }
  let room: number = LIMITS.instances;
  const items = program.items.flatMap((origin) => {
    if (origin.kind !== "constraint") return origin.kind === "declaration" ? (definitions.get(origin) ?? []) : [];
    const item = noting(origin, () => constraint(c, origin, room));
    if (Array.isArray(item.drafts)) room -= item.drafts.length;
    return [item];
  });
  const { solve } = program;
  const { goal, items: implied } = solve
    ? noting(solve, () => goalOf(c, solve))
    : ({ goal: { kind: "satisfy", search: [] }, items: [] } as const);
  const annotated = annotationsOf(program).flatMap(([name, origin]) =>
    noting(origin, () => requirements(c, name, origin)),
  );
  return { items: [...items, ...implied, ...annotated], goal, notes, opaque };
}
