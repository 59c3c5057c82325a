/**
 * Why symmetry breaking is sound. Compare assignments by their objective, and then by a list of keys. From any solution,
 * go on to an image under one of the mappings as long as that is a solution too and compares lower. That ends, since only
 * finitely many assignments can be reached, and it ends at a solution that satisfies each mapping's **leader**:
 *
 *     the image is no solution  ∨  the assignment compares at most as high as its image
 *
 * So whatever the given instances and the leaders imply keeps an image of every solution, and one that is as good.
 * This holds for any maps and any keys. For a symmetry the first disjunct is false, which leaves the lex-leader constraint
 * of Crawford and others; for any other map it is a dominance rule.
 */

import * as build from "../../model/build.js";
import type { Args, Expr } from "../../model/expr.js";
import { cellsOf, fold, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import { domainsGiven } from "../format/implication.js";
import type { Family, Key, Mapping } from "./format.js";
import type { Condition, Given } from "./given.js";
import type { Image, Images } from "./moves.js";
import { declaredDomain, imagesOf, isAmong } from "./moves.js";
import { NormalForms } from "./normal.js";

export const nodesOf = memoized((root: Expr): Expr[] => {
  const nodes: Expr[] = [];
  fold<void>(root, (node) => void nodes.push(node));
  return nodes;
});

/** Nothing, if it cites what the model lacks, or a local cell. */
export function termOf(model: Model, key: Key): Expr | undefined {
  const terms = key.map(([, id, node]) =>
    node === undefined
      ? model.cells[id] && build.cell(id)
      : model.instances[id] && nodesOf(model.instances[id].expr)[node],
  );
  if (terms.some((term) => !term || cellsOf(term).some((cell) => isLocal(model, cell)))) return undefined;
  return build.linear(
    key.map(([weight]) => weight),
    terms,
  );
}

/** For an equation with the cell as an operand of weight ±1: what it would have to gain for the equation to hold. */
export function shortfall(equation: Expr | undefined, cell: number): Expr | undefined {
  const [term, other] = equation?.args ?? [];
  const isCell = (arg: Expr): boolean => arg.op === "cell" && arg.cell === cell;
  if (equation?.op === "iff") return isCell(term) ? build.minus(other, term) : undefined;
  if (equation?.op !== "in" || !sets.isSingle(equation.set) || term.op !== "linear") return undefined;
  const weight = term.coefficients[term.args.findIndex(isCell)];
  return Math.abs(weight) === 1 ? build.linear([-weight], [term], weight * equation.set[0]) : undefined;
}

/** An image under the moves, with what a solved cell's declaration is then known to allow. */
interface Applied {
  readonly images: Images;
  /** For each solved cell, the values that its equation can give it. */
  readonly ranges: ReadonlyMap<number, sets.IntSet>;
}

/** Nothing, if it is no map on finitely many assignments. */
export function applied({ model, instances, forms }: Given, { moves, solved = [] }: Mapping): Applied | undefined {
  let images = new Map<number, Image>();
  for (const move of moves) {
    const [before, next] = [images, imagesOf(model, move)];
    if (!next) return undefined;
    images = new Map(before);
    for (const [cell, image] of next)
      images.set(cell, before.size > 0 ? { ...image, expr: forms.form(image.expr, before) } : image);
  }
  const ranges = new Map<number, sets.IntSet>();
  for (const [cell, instance, part] of solved) {
    const isUsable = sets.has(instances, instance) && localsOf(model, instance).length === 0 && !ranges.has(cell);
    const gain = isUsable && shortfall(partsOf(model.instances[instance].expr)[part], cell);
    if (!gain) return undefined;
    // On a solution the gain is 0, so taking it off changes nothing, and cancels the terms that did not move.
    const value = forms.form(build.plus(build.cell(cell), gain), images);
    ranges.set(cell, forms.range(value));
    images.set(cell, { expr: forms.form(build.minus(value, gain)) });
  }
  const domainOf = domainsGiven(model, instances);
  const staysFinite = ([cell, { expr }]: [number, Image]): boolean =>
    expr.op === "cell" || Number.isFinite(sets.size(domainOf(cell)));
  return [...images].every(staysFinite) ? { images, ranges } : undefined;
}

type Pair = readonly [Expr, Expr];

/** The first forms are lexicographically at most the second. A pair that is equal once it is reached is left out. */
function atMost(forms: NormalForms, pairs: readonly Pair[]): Expr {
  const met = new Map<Expr, Expr>();
  const open = pairs.filter(([a, b]) => a !== b && met.get(b) !== a && met.get(a) !== b && met.set(a, b));
  if (open.length <= 1) return forms.form(open.length === 0 ? build.TRUE : build.le(...open[0]));
  return forms.form(build.global({ name: "lex", strict: false }, [...open.map(([a]) => a), ...open.map(([, b]) => b)]));
}

/** Two terms that compare as the key does with its image. */
function pairOf(forms: NormalForms, key: Expr, images: Images): Pair {
  const isNegated = key.op === "linear" && key.args.length === 1 && key.coefficients[0] < 0;
  const term = isNegated ? key.args[0] : key;
  const image = term.op === "cell" ? images.get(term.cell) : undefined;
  let pair = [forms.form(term), forms.form(term, images)];
  if (image?.permutation && forms.form(image.expr) === pair[0]) {
    const changes = [...image.permutation];
    const where = (sign: number): Expr =>
      forms.form(build.member(term, sets.of(changes.flatMap(([a, b]) => (sign * (b - a) > 0 ? [a] : [])))));
    pair = [where(-1), where(1)];
  }
  return isNegated ? [pair[1], pair[0]] : [pair[0], pair[1]];
}

/**
 * A formula that implies the condition on every solution. Where a long sum is bounded on one side, that is that it does not
 * move to that side, which few of its terms decide. For `x <= t` it is that `t` is above all the values that change.
 */
function sufficient({ forms }: Given, { formula, part }: Condition, images: Images): Expr {
  const stated = part?.expr;
  if (stated?.op !== "in" || formula.op !== "in" || forms.form(stated, images) !== formula) return formula;
  const [{ set }, [sum]] = [stated, stated.args];
  const [cell, ...others] = cellsOf(sum).filter((one) => images.has(one));
  const { expr: source, permutation } = images.get(cell) ?? {};
  if (
    permutation &&
    source?.op === "cell" &&
    source.cell === cell &&
    others.length === 0 &&
    sum.op === "linear" &&
    sum.args.every(({ op }) => op === "cell")
  ) {
    const isCapped =
      sum.coefficients[sum.args.findIndex((arg) => cellsOf(arg)[0] === cell)] > 0
        ? set[0] === -Infinity
        : set[1] === Infinity;
    const highest = build.constant(Math.max(...permutation.keys()));
    if (isCapped && set.length === 2)
      return forms.form(build.substitute(stated, (one) => (one === cell ? highest : undefined)));
  }
  const change = forms.form(build.minus(forms.form(sum, images), forms.form(sum)));
  const isBetween = set.every(Number.isFinite) && !sets.isSingle(set);
  if (set.length !== 2 || isBetween || change.op !== "linear" || change.args.length >= formula.args[0].args.length)
    return formula;
  return forms.form(build.member(change, [set[0] > -Infinity ? 0 : -Infinity, set[1] < Infinity ? 0 : Infinity]));
}

/** What a mapping does to a solution. */
interface Effect {
  readonly images: Images;
  /** Where this holds, the image is a solution. */
  readonly isSolution: Expr;
  /** By how much its objective is worse. */
  readonly loss: Expr;
  /** The instances whose images are in question. */
  readonly instances: readonly number[];
}

function effectOf(given: Given, mapping: Mapping, isSymmetry: boolean): Effect | undefined {
  const { model, forms } = given;
  const { images, ranges } = applied(given, mapping) ?? {};
  if (!images || !ranges) return undefined;
  if (isSymmetry) return { images, isSolution: build.TRUE, loss: forms.form(build.FALSE), instances: [] };
  // A solved cell can only leave its declared domain on a side that its equation reaches.
  const allowed = (cell: number): sets.IntSet =>
    sets.union(declaredDomain(model, cell), sets.complement(ranges.get(cell) ?? sets.ALL));
  const conditions = [...given.conditions(images, allowed)];
  const { objective = build.FALSE, kind } = model.goal;
  const [before, after] = [forms.form(objective), forms.form(objective, images)];
  return {
    images,
    isSolution: build.and(conditions.map((condition) => sufficient(given, condition, images))),
    loss: forms.form(kind === "maximize" ? build.minus(before, after) : build.minus(after, before)),
    instances: conditions.flatMap(({ part }) => part?.instance ?? []),
  };
}

/** One mapping is tried under several orders. */
const effects = memoized((_: Given) => new Map<string, Effect | undefined>());

export interface Leader extends Effect {
  readonly formula: Expr;
  /** For the search of a proof: the comparison by the keys alone. */
  readonly byKeys: Expr;
}

/** The `families` are symmetries of the given instances. */
export function leaderOf(given: Given, families: readonly Family[], keys: Args, mapping: Mapping): Leader | undefined {
  const isSymmetry =
    !mapping.solved && mapping.moves.every((move) => families.some((family) => isAmong(given.model, family, move)));
  const [{ forms }, known, name] = [given, effects(given), JSON.stringify([mapping, isSymmetry])];
  if (!known.has(name)) known.set(name, effectOf(given, mapping, isSymmetry));
  const effect = known.get(name);
  if (!effect) return undefined;
  const { images, isSolution, loss } = effect;
  const pairs = keys
    .filter((key) => cellsOf(key).some((cell) => images.has(cell)))
    .map((key) => pairOf(forms, key, images));
  const formula = forms.form(build.implies(isSolution, atMost(forms, [[forms.form(build.FALSE), loss], ...pairs])));
  return { ...effect, formula, byKeys: atMost(forms, pairs) };
}

/** The comparison of the first pair, if it is a `lex`; otherwise itself. It implies that. */
export function headOf(forms: NormalForms, form: Expr): Expr {
  const isLex = form.op === "global" && form.global.name === "lex";
  return isLex ? forms.form(build.le(form.args[0], form.args[form.args.length / 2])) : form;
}

/** Whether the goal is the comparison, or that of its first pairs. */
export function isPrefix(forms: NormalForms, goal: Expr, whole: Expr): boolean {
  const isLoose = (form: Expr): boolean => form.op === "global" && form.global.name === "lex" && !form.global.strict;
  if (!isLoose(goal) || !isLoose(whole)) return goal === whole || goal === headOf(forms, whole);
  const [own, other] = [goal.args.length / 2, whole.args.length / 2];
  return own <= other && goal.args.every((arg, k) => arg === whole.args[k < own ? k : k - own + other]);
}

/** For a value precedence: each two values of which the first must come first, and the terms. */
export function precedenceOf(
  model: Model,
  { global, call = [] }: Instance,
): { pairs: number[][]; terms: Args } | undefined {
  if (call.length === 0 || !global?.includes("_precede")) return undefined;
  const terms = call[call.length - 1];
  const forms = NormalForms.of(model);
  if (terms.flatMap(cellsOf).some((cell) => cell < 0)) return undefined;
  const greatest = terms.reduce((most, term) => Math.max(most, sets.max(forms.range(forms.form(term)))), 1);
  if (call.length === 1 && greatest > MOST_IN_A_CHAIN) return undefined;
  const stated = call
    .slice(0, -1)
    .flat()
    .map((term) => (term.op === "const" ? term.value : Number.NaN));
  const chain = call.length === 1 ? sets.values([1, greatest]) : stated;
  if (chain.some(Number.isNaN) || new Set(chain).size < chain.length) return undefined;
  return { pairs: chain.slice(1).map((value, i) => [chain[i], value]), terms };
}

const MOST_IN_A_CHAIN = 1000;

/** Formulas that together say what the instance does. The library's value precedence is hard on Z3, and a `lex` is not. */
export function goalsOf(model: Model, instance: number): Args {
  const forms = NormalForms.of(model);
  const { expr } = model.instances[instance];
  const precedence = precedenceOf(model, model.instances[instance]);
  if (!precedence) return localsOf(model, instance).length > 0 ? [expr] : partsOf(forms.form(expr));
  const is = (term: Expr, value: number): Expr => forms.form(build.member(term, sets.single(value)));
  return precedence.pairs.map(([a, b]) =>
    atMost(
      forms,
      precedence.terms.map((term) => [is(term, b), is(term, a)]),
    ),
  );
}
