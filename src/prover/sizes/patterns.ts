/** Families with their binders as unknowns, and the routes by which links carry a value from one array to another. */
import type { Family } from "../../proof/symbolic/family.js";
import type { Support } from "../../proof/symbolic/obligations.js";
import type { Cell, Hop, Path, Term } from "../../proof/symbolic/term.js";
import * as t from "../../proof/symbolic/term.js";
import type { Equation, Solution } from "./unify.js";
import { completions, pairUp, resolved, unify, unknownsOf } from "./unify.js";

export interface Premise extends Support {
  /** For a rule: the one cell that it prunes. */
  readonly conclusion?: Cell;
}

/** A place at which a formula reads a cell. */
export interface Site {
  readonly cell: Cell;
  /** The binders of the innermost sum around it. */
  readonly binders: readonly string[];
  /** The values that the formula compares it with. */
  readonly values: readonly Term[];
}

export interface Pattern {
  readonly id: Hop["family"];
  readonly args: readonly string[];
  readonly guard: Term;
  readonly sites: readonly Site[];
  readonly isLink: boolean;
  readonly conclusion?: Cell;
}

/** One or two links in a row: each of `steps` leads from its `near` site to its `far` one. */
export interface Route {
  readonly steps: readonly { readonly link: Pattern; readonly near: Site; readonly far: Site }[];
  /** Joins the steps. */
  readonly joints: readonly Equation[];
  readonly near: Site;
  readonly far: Site;
}

/** A route with its links chosen. */
interface Crossing {
  readonly far: Cell;
  /** Carries a value from the near cell to the far one, and `back` the other way. */
  readonly there: Path;
  readonly back: Path;
}

/** Routes grow with the square of this, and a model has few channels. */
const MOST_LINKS = 12;

/** The values `v` for which an equation of the formula reads `cell = v`. */
function comparedValues(formula: Term, cell: Cell): Term[] {
  const marked = (term: Term): Term => {
    if (typeof term !== "object" || t.isSum(term)) return term;
    return t.isCell(term) && t.isSame(term, cell) ? "?value" : t.mapped(term, marked);
  };
  const equations = t.subterms(formula).filter((term) => t.is(term, "="));
  const values = equations.flatMap(({ args }) => {
    const difference = marked(t.minus(args[0], args[1]));
    if (!unknownsOf(difference).includes("?value")) return [];
    const others = unknownsOf(difference).filter((name) => name !== "?value");
    const hidden = others.map((name) => `!${name}`);
    const value = unify([[t.substitute(difference, t.binding(others, hidden)), 0]]).get("?value");
    return value === undefined ? [] : [t.substitute(value, t.binding(hidden, others))];
  });
  return t.distinct(values);
}

export function sitesOf(formula: Term): Site[] {
  const visit = (term: Term, binders: readonly string[]): Omit<Site, "values">[] => {
    if (typeof term !== "object") return [];
    const below = term.args.flatMap((arg) => visit(arg, t.isSum(term) ? term.binders : binders));
    return t.isCell(term) ? [{ cell: term, binders }, ...below] : below;
  };
  return t.distinct(visit(formula, [])).map((site) => ({ ...site, values: comparedValues(formula, site.cell) }));
}

/** `tag` keeps the unknowns of two patterns apart. An index that is a variable is one more unknown. */
export function patternOf({ id, family, conclusion }: Premise, tag: string): Pattern {
  const sums = t.subterms(family.formula).filter(t.isSum);
  const names = [...family.binders, ...sums.flatMap((sum) => sum.binders)];
  const unknown = (name: string): string => `?${tag}${name}`;
  const open = <T extends Term>(term: T): T => t.substitute(term, t.binding(names, names.map(unknown))) as T;
  const sites = sitesOf(family.formula).map(({ cell, binders, values }, place) => {
    const opened = t.mapped(cell, (arg, k) => (t.isFixed(arg) ? open(arg) : unknown(`${place}.${k}`)));
    return { cell: opened, binders: binders.map(unknown), values: values.filter(t.isFixed).map(open) };
  });
  return {
    id,
    args: family.binders.map(unknown),
    guard: open(family.guard),
    sites,
    isLink: isLink(family),
    conclusion: conclusion && open(conclusion),
  };
}

/** Whether a family may be part of a channel: it relates one cell of an array to one cell of another. */
function isLink({ formula, role }: Family): boolean {
  const cells = t.cellsOf(formula);
  const narrow = !t.subterms(formula).some(t.isSum) && cells.every((cell) => cell.args.every(t.isFixed));
  return role !== "support" && narrow && cells.length === 2 && cells[0].name !== cells[1].name;
}

export function routesOf(supports: readonly Support[]): Route[] {
  const single = (tag: string): Route[] =>
    supports
      .filter(({ family }) => isLink(family))
      .slice(0, MOST_LINKS)
      .flatMap((support) => {
        const link = patternOf(support, tag);
        const route = ([near, far]: readonly Site[]): Route => ({
          steps: [{ link, near, far }],
          joints: [],
          near,
          far,
        });
        return [route(link.sites), route(link.sites.toReversed())];
      });
  const [first, second] = [single("a."), single("b.")];
  const double = first.flatMap((a) =>
    second
      .filter((b) => b.near.cell.name === a.far.cell.name && b.far.cell.name !== a.near.cell.name)
      .map((b) => ({
        steps: [...a.steps, ...b.steps],
        joints: [...pairUp(a.far.cell.args, b.near.cell.args), ...pairUp(a.far.values, b.near.values)],
        near: a.near,
        far: b.far,
      })),
  );
  return [...first, ...double];
}

export const equate = (a: Cell, b: Cell): Equation[] => (a.name === b.name ? pairUp(a.args, b.args) : []);

/** The ways to take `route` from `cell`: at one of its `values`, or so as to reach one of the cells `towards`. */
export function crossings(route: Route, cell: Cell, values: readonly Term[], towards: readonly Cell[]): Crossing[] {
  if (route.near.cell.name !== cell.name) return [];
  const options = [
    ...towards.map((other) => equate(route.far.cell, other)),
    ...values.map((value) => pairUp(route.near.values, [value])),
  ];
  const wanted = route.steps.flatMap(({ link }) => link.args);
  const start = unify([...equate(route.near.cell, cell), ...route.joints]);
  const hops = (solution: Solution, end: "near" | "far"): Hop[] =>
    route.steps.map((step) => ({
      family: step.link.id,
      args: step.link.args.map((arg) => resolved<Term>(arg, solution)),
      at: resolved(step[end].cell, solution),
    }));
  const found = completions(wanted, options, start, 1)
    .filter((solution) => route.steps.every(({ link }) => resolved(link.guard, solution) !== false))
    .map((solution) => ({
      far: resolved(route.far.cell, solution),
      there: hops(solution, "near"),
      back: hops(solution, "far").reverse(),
    }));
  return t.distinct(found);
}
