/**
 * Restates a constraint through a view's channel function, as Law and Lee's model induction (AAAI 2002) does.
 *
 * With `at` the inverse of `g`, the atom `g[s] = a` says `at[a] = s`. So a loop over `s` has one turn that matters:
 * `exists(s, t in Seat)(g[s] = a /\ g[t] = b /\ P(s, t))` is `P(at[a], at[b])`. Each step is an identity on any data,
 * undefined terms included.
 */

import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf, operandsOf } from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { oneLine, replacement, unbracketed } from "../../minizinc/edit/edits.js";
import { isParameter, nodesOf } from "../../minizinc/edit/syntax.js";
import { mentions, operand, parsed, spelled } from "../../minizinc/edit/text.js";
import { subexpressionsOf } from "../../minizinc/walk.js";
import type { Functional, Statement } from "./functions.js";
import type { Loop } from "./loops.js";
import { bare, looped, quantified } from "./loops.js";
import type { Ranges } from "./ranges.js";
import { isSameSum, plus, sumOf, sumText } from "./ranges.js";
import { countedTuple, tupleOf } from "./relation.js";
import type { View } from "./view.js";

/** These mean the same of a variable as of a parameter. */
const PLAIN_KINDS = new Set(["int", "bool", "identifier", "access", "unary", "binary", "set"]);
const PLAIN_CALLS = new Set(["abs", "min", "max", "bool2int"]);
const PLAIN_OPERATORS = new Set("<-> -> <- \\/ /\\ xor < > <= >= = != in + - * div mod".split(" "));

function isPlain(root: Expression, names: readonly string[]): boolean {
  return nodesOf(root).every((node) => {
    if (!mentions(node, names)) return true;
    if (node.kind === "call") return PLAIN_CALLS.has(node.name);
    return (
      PLAIN_KINDS.has(node.kind) &&
      node.kind !== "set" &&
      (node.kind !== "binary" || PLAIN_OPERATORS.has(node.operator))
    );
  });
}

const edited = ({ span }: Expression, edits: readonly Edit[]): string => oneLine(unbracketed(span), edits);
const enclosed = (text: string): string => operand(parsed(text));

const all = (texts: readonly string[]): string =>
  texts.map((text) => (/->|<-|\\\/|xor/.test(text) ? enclosed(text) : text)).join(" /\\ ") || "true";

/** A formula as "if all the premises hold, then one of the conclusions does". */
interface Clause {
  readonly premises: readonly Expression[];
  readonly conclusions: readonly Expression[];
}

function clausesOf(formula: Expression): Clause[] {
  const implies = (premise: Expression, conclusion: Expression): Clause[] =>
    clausesOf(conclusion).map(({ premises, conclusions }) => ({
      premises: [...conjunctsOf(premise), ...premises],
      conclusions,
    }));
  if (formula.kind === "binary") {
    const { operator, left, right } = formula;
    if (operator === "->") return implies(left, right);
    if (operator === "<-") return implies(right, left);
    if (operator === "<->") return [...implies(left, right), ...implies(right, left)];
  }
  const parts = operandsOf(formula, "\\/");
  const denied = parts.map((part) => part.kind === "unary" && part.operator === "not" && part.operand);
  return [
    {
      premises: denied.flatMap((part) => (part ? conjunctsOf(part) : [])),
      conclusions: parts.filter((_, i) => !denied[i]),
    },
  ];
}

export class Restater {
  private readonly axis: number;

  constructor(
    private readonly ranges: Ranges,
    private readonly view: View & { readonly function: Functional },
  ) {
    this.axis = view.function.axis;
  }

  private rest<T>(tuple: readonly T[]): T[] {
    return tuple.toSpliced(this.axis, 1);
  }

  private isFixed(node: Expression): boolean {
    const { program } = this.ranges;
    const variables = [...program.declarations].filter(
      ([, { declaration }]) => !isParameter(program, declaration.type),
    );
    return !mentions(
      node,
      variables.map(([name]) => name),
    );
  }

  /** Whether the view's entry for the tuple is always there, and is never the dummy. */
  private isDefined(tuple: readonly Expression[], loops: readonly Loop[]): boolean {
    const places = this.rest(this.view.of.places);
    return !this.view.dummy && this.rest(tuple).every((index, i) => this.ranges.isWithin(index, places[i], loops));
  }

  /** The text with a term for each of some names, and in the view's words wherever an atom has such a name. */
  private text(root: Expression, terms: ReadonlyMap<string, string>): string {
    const { name, of, dummy } = this.view;
    const editsIn = (node: Expression, isAlone: boolean): Edit[] => {
      const tuple = tupleOf(of, node);
      const at = unbracketed(node.span);
      if (tuple?.length === of.places.length && mentions(tuple[this.axis], [...terms.keys()])) {
        const entry = `${name}[${this.rest(tuple).map((index) => this.text(index, terms))}]`;
        const atom = `${entry} = ${this.text(tuple[this.axis], terms)}${dummy ? ` /\\ ${entry} != ${dummy}` : ""}`;
        return [replacement(at, isAlone && !dummy ? atom : `(${atom})`)];
      }
      const term = node.kind === "identifier" && terms.get(node.name);
      if (term) return [replacement(at, isAlone ? term : enclosed(term))];
      return subexpressionsOf(node).flatMap((child) => editsIn(child, node.kind === "access" || node.kind === "call"));
    };
    return edited(root, editsIn(root, true));
  }

  /** That the term, which stands for the loop's name, is one of its values. `isOwn`: it is one of the view's values. */
  private range(
    { source }: Loop,
    term: string,
    isOwn: boolean,
    terms: ReadonlyMap<string, string>,
  ): string[] | undefined {
    const { ranges, view } = this;
    const set = view.of.places[this.axis];
    if (isOwn && ranges.isSame(source, set)) return [];
    if (source.kind !== "binary" || source.operator !== "..")
      return mentions(source, [...terms.keys()]) ? undefined : [`${term} in ${spelled(source)}`];
    const [ends, whole] = [ranges.ends(source), ranges.ends(set)];
    const bounds = [`${term} >= ${this.text(source.left, terms)}`, `${term} <= ${this.text(source.right, terms)}`];
    return bounds.filter((_, i) => !(isOwn && ends && whole && isSameSum(ends[i], whole[i])));
  }

  /** Takes out each loop whose one turn an atom among the conditions picks. `inner` are the loops that may go. */
  private eliminated(
    outer: readonly Loop[],
    inner: readonly Loop[],
    conditions: readonly Expression[],
    others: readonly Expression[],
  ): { loops: Loop[]; conditions: string[]; others: string[] } | undefined {
    const { ranges, view } = this;
    const scope = [...outer, ...inner];
    const terms = new Map<string, string>();
    const picked: { loop: Loop; atom: Expression; entry: string; tuple: readonly Expression[] }[] = [];
    for (const atom of conditions) {
      const tuple = tupleOf(view.of, atom);
      if (tuple?.length !== view.of.places.length || !tuple.every((index) => this.isFixed(index))) continue;
      const [rest, position] = [this.rest(tuple), sumOf(tuple[this.axis])];
      const needed = [...rest, ...picked.flatMap((earlier) => earlier.tuple)];
      const loop = inner.findLast(
        ({ name }) => position.get(name) === 1 && !needed.some((index) => mentions(index, [name])),
      );
      const shift = loop && plus(position, new Map([[loop.name, 1]]), -1);
      if (
        !loop ||
        !shift ||
        [...rest, parsed(sumText(shift))].some((index) => mentions(index, [loop.name, ...terms.keys()]))
      )
        continue;
      const entry = `${view.name}[${rest.map((index) => spelled(index))}]`;
      terms.set(loop.name, sumText(plus(new Map([[entry, 1]]), shift, -1)));
      picked.push({ loop, atom, entry, tuple });
    }
    const gone = [...terms.keys()];
    const moves = ({ name, where }: Loop): boolean => terms.has(name) || (!!where && mentions(where, gone));
    const stated = [
      ...inner.flatMap((loop) => (moves(loop) && loop.where) || []),
      ...conditions.filter((atom) => !picked.some((one) => one.atom === atom)),
    ];
    const loops = inner
      .filter(({ name }) => !terms.has(name))
      .map((loop) => (moves(loop) ? { ...loop, where: undefined } : loop));
    const bounds = picked.map(({ loop, entry, tuple }) => {
      const term = terms.get(loop.name) as string;
      const range = this.range(loop, term, term === entry && this.isDefined(tuple, [...outer, ...loops]), terms);
      return range && (view.dummy ? [`${entry} != ${view.dummy}`, ...range] : range);
    });
    const isSafe =
      inner.every(({ source }) => ranges.isTotal(source, scope) && this.isFixed(source)) &&
      loops.every(({ source }) => !mentions(source, gone)) &&
      [...stated, ...others].every((node) => isPlain(node, gone));
    if (gone.length === 0 || !isSafe || bounds.includes(undefined)) return undefined;
    return {
      loops,
      conditions: [...(bounds as string[][]).flat(), ...stated.map((node) => this.text(node, terms))],
      others: others.map((node) => this.text(node, terms)),
    };
  }

  private clause(loops: readonly Loop[], { premises, conclusions }: Clause): string | undefined {
    const found = this.eliminated([], loops, premises, conclusions);
    if (!found) return undefined;
    const { conditions, others } = found;
    const then = others.length > 1 ? others.map(enclosed).join(" \\/ ") : others[0];
    const body = !then
      ? `not (${all(conditions)})`
      : conditions.length > 0
        ? `${all(conditions)} -> ${all([then])}`
        : then;
    return quantified("forall", found.loops, body);
  }

  /** `sum(j in Job)(cost[i,j] * z[i,j])` is `cost[i, choice[i]]`. */
  private sum(node: Expression, outer: readonly Loop[]): string | undefined {
    const { ranges, view } = this;
    const { loops, body } = looped(node, "sum") ?? {};
    if (!loops || !body || loops.some(({ name, where }) => where || ranges.hides(name, outer))) return undefined;
    const [factors, scope] = [operandsOf(body, "*"), [...outer, ...loops]];
    const chosen = factors.find((factor) => countedTuple(view.of, factor));
    const tuple = chosen && countedTuple(view.of, chosen);
    const loop =
      tuple?.length === view.of.places.length && loops.find(({ name }) => name === spelled(tuple[this.axis]));
    const [weights, others] = [factors.filter((factor) => factor !== chosen), loops.filter((other) => other !== loop)];
    if (
      !loop ||
      weights.length === 0 ||
      !ranges.isSame(loop.source, view.of.places[this.axis]) ||
      !this.isDefined(tuple, scope)
    )
      return undefined;
    if ([...this.rest(tuple), ...others.map(({ source }) => source)].some((part) => mentions(part, [loop.name])))
      return undefined;
    if (!weights.every((weight) => ranges.isTotal(weight, scope))) return undefined;
    const terms = new Map([[loop.name, `${view.name}[${this.rest(tuple).map((index) => spelled(index))}]`]]);
    const product = weights.map((weight) => enclosed(this.text(weight, terms))).join(" * ");
    return enclosed(quantified("sum", others, product));
  }

  /** The edits that turn each sum over a line of the old array into a lookup. */
  lookups(node: Expression, loops: readonly Loop[]): Edit[] {
    const text = this.sum(node, loops);
    if (text) return [replacement(unbracketed(node.span), text)];
    const inner = looped(node, "sum", "max", "min");
    if (inner?.loops.every(({ name }) => !this.ranges.hides(name, loops)))
      return this.lookups(inner.body, [...loops, ...inner.loops]);
    return ["binary", "unary", "call"].includes(node.kind)
      ? subexpressionsOf(node).flatMap((child) => this.lookups(child, loops))
      : [];
  }

  /** A formula over the view that holds exactly when the statement does. */
  statement({ loops, body }: Statement): string | undefined {
    const some = looped(body, "exists");
    const isFresh = ({ name }: Loop): boolean => !this.ranges.hides(name, loops);
    const found = some?.loops.every(isFresh) && this.eliminated(loops, some.loops, conjunctsOf(bare(some.body)), []);
    if (found) return quantified("forall", loops, quantified("exists", found.loops, all(found.conditions)));
    const clauses = clausesOf(body).map((clause) => this.clause(loops, clause));
    if (!clauses.includes(undefined)) return all(clauses as string[]);
    const edits = this.lookups(body, loops);
    return edits.length > 0 ? quantified("forall", loops, edited(body, edits)) : undefined;
  }
}
