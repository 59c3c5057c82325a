/** The propagators that stand for one instance on a FlatZinc solver, before any sharing with other instances. */

import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Annotation, Consistency } from "../../model/consistency.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import * as sets from "../../model/intset.js";
import type { Instance, Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Atoms } from "./atoms.js";
import type { Exactness } from "./exact.js";
import { isTree } from "./exact.js";

export type Propagator = Pick<Instance, "expr" | "floor" | "ceiling" | "auxiliary" | "tie" | "entangled">;

export interface Bracket {
  readonly propagators: readonly Propagator[];
  /** The constraints that the compiler flattens one by one. */
  readonly posted: readonly Expr[];
  /** Its strength may change when the compiler fixes or merges one of its cells. */
  readonly sensitive: boolean;
}

/** An `alldifferent` of more terms has too many disequations to list, and gets those between neighbours. */
const MOST_PAIRED = 32;
/** An `inverse` of more variables is bracketed, since its links are slow to propagate by value. */
const MOST_INVERTED_BY_VALUE = 24;
/** The library passes these on to the solver's own propagator. */
const NATIVE = /^(all_?different|table|regular|lex_|(strictly_)?(in|de)creasing|global_cardinality)/;

const at = (consistency: Consistency, expr: Expr): Propagator => ({ expr, floor: consistency, ceiling: consistency });
const exact = (expr: Expr): Propagator => at("domain", expr);
const above = (floor: Consistency, expr: Expr): Propagator => ({ expr, floor, ceiling: "domain" });
const distinct = (terms: readonly Expr[]): Expr => build.global({ name: "alldifferent", except: sets.EMPTY }, terms);
const isPlain = ({ op }: Expr): boolean => op === "cell" || op === "const";

function disequations(terms: readonly Expr[], most: number): Propagator[] {
  const reach = terms.length > most ? 1 : terms.length;
  const pairs = terms.flatMap((a, i) => terms.slice(i + 1, i + 1 + reach).map((b) => build.ne(a, b)));
  return pairs.filter(({ op }) => op !== "const").map(exact);
}

export class Bracketer {
  /** The calls of globals whose first instance has been seen. That one gets the propagators of the whole call. */
  private readonly begun = new Set<Instance["arrays"]>();
  private readonly ordinary = new Map<readonly Expr[], boolean>();
  /** Whether any cell is local or optional, which spares most models a look at each instance's cells. */
  private readonly hasHiddenCells: boolean;

  constructor(
    private readonly model: Model,
    private readonly exactness: Exactness,
    private readonly atoms: Atoms,
  ) {
    this.hasHiddenCells = model.variables.some(({ local, absent }) => local || absent !== undefined);
  }

  /** A local or optional variable, which the compiler represents in its own way. */
  private isHidden(cell: number): boolean {
    const { model } = this;
    return isLocal(model, cell) || model.variables[model.cells[cell].variable].absent !== undefined;
  }

  /** `annotation` is the one that is sure to reach the solver. */
  of(instance: Instance, annotation: Annotation | undefined): Bracket {
    const { expr, global = "", indirect, arrays } = instance;
    const unknown = { propagators: [above("check", expr)], posted: [expr], sensitive: true };
    if (this.hasHiddenCells && cellsOf(expr).some((cell) => this.isHidden(cell))) return unknown;
    const isFirst = !this.begun.has(arrays);
    this.begun.add(arrays);
    if (global === "inverse") return arrays ? this.inverse(instance, annotation, isFirst) : unknown;
    const isNative = NATIVE.test(global) && partsOf(expr).some(({ op }) => op === "global");
    if (!arrays) return indirect && !isNative ? unknown : this.conjunction(instance, annotation);
    // It is a disequation of an `alldifferent :: value_propagation`, an annotation that only Gecode 6.4 honours.
    const isSure = this.isOrdinary(arrays[0], []) && this.exactness.holds(expr);
    const own = isSure ? exact(expr) : above("check", expr);
    if (!isFirst) return { propagators: [own], posted: [], sensitive: false };
    const whole = distinct(arrays[0]);
    const isOnBounds = !this.exactness.facts.byValue && annotation === "value" && this.reachesBounds(whole, undefined);
    return { propagators: [own, above(isOnBounds ? "bounds" : "none", whole)], posted: [], sensitive: false };
  }

  private inverse(instance: Instance, annotation: Annotation | undefined, isFirst: boolean): Bracket {
    const { expr, arrays: [f, g] = [] } = instance;
    const { exactness } = this;
    const cells = (terms: readonly Expr[]): Expr[] => terms.filter(({ op }) => op !== "const");
    const known = this.isOrdinary(f, g);
    const byValue = exactness.facts.inverseByValue && annotation !== "domain";
    const whole = [
      ...(known && byValue ? [f, g].flatMap((terms) => disequations(cells(terms), Infinity)) : []),
      // Chuffed adds an `alldifferent` on bounds, and a repeated or computed argument may act like one.
      ...(!known || instance.annotation === "bounds" ? [above("none", distinct(f))] : []),
    ];
    let own = exact(expr);
    if (!known) own = above("check", expr);
    else if (expr.op === "global") own = annotation === "domain" ? own : above("check", expr);
    else if (byValue && expr.op === "iff" && expr.args.every(({ op }) => op !== "const")) {
      const isTight = annotation === instance.annotation && f.length <= MOST_INVERTED_BY_VALUE;
      own = isTight ? at("value", expr) : above("value", expr);
    }
    return { propagators: isFirst ? [own, ...whole] : [own], posted: [], sensitive: false };
  }

  /** Whether the arrays of a call hold different variables, or constants. */
  private isOrdinary(f: readonly Expr[], g: readonly Expr[]): boolean {
    const terms = (): Expr[] => [...f, ...g];
    const known =
      this.ordinary.get(f) ??
      (terms().every((term) => isPlain(term) && this.exactness.suitsGlobals(term)) && isTree(distinct(terms())));
    this.ordinary.set(f, known);
    return known;
  }

  private conjunction(instance: Instance, annotation: Annotation | undefined): Bracket {
    const [expr, posted] = [this.atoms.lifted(instance.expr), partsOf(instance.expr)];
    if (this.isExact(expr, annotation)) return { propagators: [exact(expr)], posted, sensitive: false };
    const parts = partsOf(expr).map((part) => this.part(part, instance, annotation));
    const floors = parts.flatMap((part) => part.floors);
    const sensitive = posted.some(({ op, args }) => op !== "global" || !args.every(isPlain));
    if (parts.every(({ tight }) => tight)) {
      // With some cells fixed before it is posted, an equation can be stronger, and a witness should survive that.
      const whole = floors.length > parts.length ? [above("none", expr)] : [];
      return { propagators: [...floors, ...whole], posted, sensitive: false };
    }
    const floor = this.reachesBounds(expr, annotation) ? "bounds" : "check";
    const most = (!this.exactness.facts.seesHoles && this.atoms.skeleton(expr, "ceiling")) || expr;
    return { propagators: [...floors, above(floor, most)], posted, sensitive };
  }

  private isExact(expr: Expr, annotation: Annotation | undefined): boolean {
    const { exactness } = this;
    if (exactness.holds(expr)) return true;
    if (annotation !== "domain" || !isTree(expr)) return false;
    if (expr.op === "global") {
      const { global } = expr;
      return (
        global.name === "alldifferent" &&
        sets.isEmpty(global.except) &&
        expr.args.every((term) => exactness.suitsGlobals(term))
      );
    }
    const [term] = expr.args;
    if (expr.op !== "in" || !sets.isSingle(expr.set) || term.op !== "linear") return false;
    // Over Booleans and one integer, Gecode has a propagator that takes no notice of the annotation.
    const integers = term.args.filter((arg) => !exactness.isZeroOne(arg)).length;
    return (
      exactness.facts.linearByDomain &&
      integers > 1 &&
      term.args.every((arg) => isPlain(arg) && exactness.passesValues(arg))
    );
  }

  /** `alldifferent` finds Hall intervals. It does not see a hole, so the floor is sure only where D_init has none. */
  private reachesBounds(expr: Expr, annotation: Annotation | undefined): boolean {
    if (expr.op !== "global" || expr.global.name !== "alldifferent" || annotation !== undefined) return false;
    const isRange = (term: Expr): boolean =>
      term.op === "const" || (term.op === "cell" && this.model.cells[term.cell]?.domain.length === 2);
    return sets.isEmpty(expr.global.except) && expr.args.every(isRange) && isTree(expr);
  }

  /** An `alldifferent` with as many values as variables may get a clause for each value. */
  private valuesTaken(terms: readonly Expr[]): Propagator[] {
    const { exactness, model } = this;
    if (!exactness.facts.permutations || terms.length > MOST_PAIRED || !this.isOrdinary(terms, [])) return [];
    const all = terms.flatMap((term) => bounds(term, (cell) => model.cells[cell]?.domain ?? sets.BOOLEAN));
    const values = sets.range(Math.min(...all), Math.max(...all));
    if (sets.size(values) !== terms.length) return [];
    const clauses = sets
      .values(values)
      .map((value) => build.or(terms.map((term) => build.member(term, sets.single(value)))));
    return clauses.filter(({ op }) => op !== "const").map(exact);
  }

  /** What the solver surely propagates of one posted constraint. `tight`: it propagates no more than that. */
  private part(
    expr: Expr,
    instance: Instance,
    annotation: Annotation | undefined,
  ): { floors: readonly Propagator[]; tight: boolean } {
    const { exactness } = this;
    const known = this.isExact(expr, annotation) ? expr : this.atoms.skeleton(expr, "floor");
    if (known) return { floors: [exact(known)], tight: true };
    const onBounds = exactness.facts.seesHoles ? undefined : this.atoms.onBounds(expr);
    if (onBounds) return { floors: [exact(onBounds)], tight: false };
    const sure = (formulas: readonly Expr[]): Propagator[] =>
      formulas.filter((formula) => formula.op !== "const" && exactness.holds(formula)).map(exact);
    if (expr.op === "global") {
      const { global, args } = expr;
      if (global.name === "alldifferent" && sets.isEmpty(global.except)) {
        const terms = args.filter((term) => isTree(term) && exactness.passesValues(term));
        const pairs = sure(disequations(terms, MOST_PAIRED).map((pair) => pair.expr));
        return { floors: [...pairs, ...this.valuesTaken(args)], tight: false };
      }
      const isCounted = global.name === "cardinality" && !exactness.facts.countsTogether;
      return { floors: isCounted ? sure(partsOf(meaning(global, args))) : [], tight: false };
    }
    if (expr.op === "iff") {
      const [a, b] = expr.args;
      return { floors: sure([build.implies(a, b), build.implies(b, a)]), tight: false };
    }
    if (expr.op !== "in" || expr.set.length !== 2) return { floors: [], tight: false };
    const [term] = expr.args;
    const ends = [sets.range(expr.set[0], Infinity), sets.range(-Infinity, expr.set[1])];
    const floors = sure(ends.map((set) => build.member(term, set)));
    const integers = term.args.filter((arg) => !exactness.isZeroOne(arg));
    const staysOnBounds = integers.length <= (exactness.facts.equations || term.args.length > 2 ? 1 : 2);
    const isEquation = term.op === "linear" && sets.isSingle(expr.set) && instance.annotation !== "domain";
    return { floors, tight: floors.length === 2 && isEquation && staysOnBounds && integers.every(isPlain) };
  }
}
