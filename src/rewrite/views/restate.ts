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
import { differenceOf, endsOf, isSameSet, isWithin } from "../../minizinc/edit/indices.js";
import type { Loop, Posted, Steps } from "../../minizinc/edit/posted.js";
import { boundBy, conditionsOf, definedIf, isLoop, listOf, loopsOf, over } from "../../minizinc/edit/posted.js";
import { isFixed, nodesOf, written } from "../../minizinc/edit/syntax.js";
import { mentions, negated, operand, parsed, spelled, sumOf, termsOf } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import { subexpressionsOf } from "../../minizinc/walk.js";
import type { Tally } from "../tally.js";
import { summed } from "../tally.js";
import type { Functional } from "./functions.js";
import { countedTuple, tupleOf } from "./relation.js";
import type { View } from "./view.js";

/** These mean the same of a variable as of a parameter. */
const PLAIN_KINDS = new Set(["int", "bool", "identifier", "access", "unary", "binary"]);
const PLAIN_CALLS = new Set(["abs", "min", "max", "bool2int"]);
const PLAIN_OPERATORS = new Set("<-> -> <- \\/ /\\ xor < > <= >= = != in + - * div mod".split(" "));

function isPlain(root: Expression, names: readonly string[]): boolean {
  return nodesOf(root).every((node) => {
    if (!mentions(node, names)) return true;
    if (node.kind === "call") return PLAIN_CALLS.has(node.name);
    return PLAIN_KINDS.has(node.kind) && (node.kind !== "binary" || PLAIN_OPERATORS.has(node.operator));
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
    private readonly loaded: Loaded,
    private readonly view: View & { readonly function: Functional },
  ) {
    this.axis = view.function.axis;
  }

  private rest<T>(tuple: readonly T[]): T[] {
    return tuple.toSpliced(this.axis, 1);
  }

  /** Whether the fixed terms have values on any data. */
  private areTotal(terms: readonly Expression[], steps: Steps): boolean {
    const { program } = this.loaded;
    return terms.every((term) => isFixed(program, term)) && definedIf(program, steps, [], terms)?.length === 0;
  }

  private liesIn(indices: readonly Expression[], places: readonly Expression[], steps: Steps): boolean {
    return (
      indices.every((index, k) => isWithin(this.loaded.program, index, places[k], boundBy(steps))) &&
      this.areTotal(indices, steps)
    );
  }

  /** Whether the view's entry for the tuple is always there, and is never the dummy. */
  private isDefined(tuple: readonly Expression[], steps: Steps): boolean {
    return !this.view.dummy && this.liesIn(this.rest(tuple), this.rest(this.view.of.places), steps);
  }

  private entryFor(tuple: readonly Expression[]): string {
    return `${this.view.name}[${this.rest(tuple).map(spelled)}]`;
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
    const [{ program }, { view }] = [this.loaded, this];
    const set = view.of.places[this.axis];
    if (isOwn && isSameSet(program, source, set)) return [];
    if (source.kind !== "binary" || source.operator !== "..")
      return mentions(source, [...terms.keys()]) ? undefined : [`${term} in ${spelled(source)}`];
    const [ends, whole] = [[source.left, source.right], endsOf(program, set)];
    const bounds = [`${term} >= ${this.text(source.left, terms)}`, `${term} <= ${this.text(source.right, terms)}`];
    return bounds.filter((_, i) => !(isOwn && whole && differenceOf(program, ends[i], whole[i]) === 0));
  }

  /** Takes out each loop whose one turn an atom among the conditions picks. `inner` are the steps that may go. */
  private eliminated(
    outer: Steps,
    inner: Steps,
    conditions: readonly Expression[],
    others: readonly Expression[],
  ): { steps: Steps; conditions: string[]; others: string[] } | undefined {
    const { view, loaded } = this;
    const terms = new Map<string, string>();
    const picked: { loop: Loop; atom: Expression; tuple: readonly Expression[] }[] = [];
    for (const atom of conditions) {
      const tuple = tupleOf(view.of, atom);
      if (tuple?.length !== view.of.places.length || !tuple.every((index) => isFixed(loaded.program, index))) continue;
      const [rest, position] = [this.rest(tuple), termsOf(tuple[this.axis])];
      const needed = [...rest, ...picked.flatMap((earlier) => earlier.tuple)];
      const placeOf = ({ name }: Loop): number =>
        position.findIndex(({ weight, node }) => weight === 1 && node && spelled(node) === written(name));
      const loop = loopsOf(inner).findLast(
        (one) => placeOf(one) >= 0 && !needed.some((index) => mentions(index, [one.name])),
      );
      const shift = loop && position.toSpliced(placeOf(loop), 1);
      if (!loop || !shift || [...rest, sumOf(shift)].some((index) => mentions(index, [loop.name, ...terms.keys()])))
        continue;
      terms.set(loop.name, spelled(sumOf([...termsOf(parsed(this.entryFor(tuple))), ...negated(shift)])));
      picked.push({ loop, atom, tuple });
    }
    const gone = [...terms.keys()];
    const steps = inner.filter((step) => (isLoop(step) ? !terms.has(step.name) : !mentions(step, gone)));
    const stated = [
      ...conditionsOf(inner).filter((condition) => !steps.includes(condition)),
      ...conditions.filter((atom) => !picked.some((one) => one.atom === atom)),
    ];
    const bounds = picked.map(({ loop, tuple }) => {
      const [term, entry] = [terms.get(loop.name) as string, this.entryFor(tuple)];
      const range = this.range(loop, term, term === entry && this.isDefined(tuple, [...outer, ...steps]), terms);
      return range && (view.dummy ? [`${entry} != ${view.dummy}`, ...range] : range);
    });
    const sources = loopsOf(inner).map(({ source }) => source);
    const isSafe =
      this.areTotal(sources, [...outer, ...inner]) &&
      loopsOf(steps).every(({ source }) => !mentions(source, gone)) &&
      [...stated, ...others].every((node) => isPlain(node, gone));
    if (gone.length === 0 || !isSafe || bounds.includes(undefined)) return undefined;
    return {
      steps,
      conditions: [...(bounds as string[][]).flat(), ...stated.map((node) => this.text(node, terms))],
      others: others.map((node) => this.text(node, terms)),
    };
  }

  private clause(steps: Steps, { premises, conclusions }: Clause): string | undefined {
    const found = this.eliminated([], steps, premises, conclusions);
    if (!found) return undefined;
    const { conditions, others } = found;
    const then = others.length > 1 ? others.map(enclosed).join(" \\/ ") : others[0];
    const body = !then
      ? `not (${all(conditions)})`
      : conditions.length > 0
        ? `${all(conditions)} -> ${all([then])}`
        : then;
    return over("forall", found.steps, body);
  }

  /** `sum(j in Job)(cost[i,j] * z[i,j])` is `cost[i, choice[i]]`. */
  private sum(node: Expression, outer: Steps): string | undefined {
    const { loaded, view } = this;
    const { inner = [], factors = [] } = summed(loaded, node, outer) ?? {};
    const chosen = factors.find((factor) => countedTuple(view.of, factor));
    const tuple = chosen && countedTuple(view.of, chosen);
    if (tuple?.length !== view.of.places.length || !inner.every(isLoop)) return undefined;
    const loop = inner.find(({ name }) => written(name) === spelled(tuple[this.axis]));
    const [weights, others] = [factors.filter((factor) => factor !== chosen), inner.filter((other) => other !== loop)];
    const isLookup =
      loop &&
      weights.length > 0 &&
      isSameSet(loaded.program, loop.source, view.of.places[this.axis]) &&
      this.isDefined(tuple, [...outer, ...inner]) &&
      this.areTotal(weights, [...outer, ...inner]) &&
      weights.every((weight) => isPlain(weight, [loop.name])) &&
      ![...this.rest(tuple), ...others.map(({ source }) => source)].some((part) => mentions(part, [loop.name]));
    if (!isLookup) return undefined;
    const terms = new Map([[loop.name, this.entryFor(tuple)]]);
    return enclosed(over("sum", others, weights.map((weight) => enclosed(this.text(weight, terms))).join(" * ")));
  }

  /** The edits that turn each sum over a line of the old array into a lookup. */
  lookups(node: Expression, steps: Steps): Edit[] {
    const text = this.sum(node, steps);
    if (text) return [replacement(unbracketed(node.span), text)];
    const list = node.kind === "comprehension" && listOf(this.loaded, node, steps);
    // Only the text as it stands can be edited, and not a copy with other names.
    if (list) return list.entry === node.body ? this.lookups(node.body, [...steps, ...list.steps]) : [];
    return ["binary", "unary", "call"].includes(node.kind)
      ? subexpressionsOf(node).flatMap((child) => this.lookups(child, steps))
      : [];
  }

  /** The same sum over the view's entries: `sum(i in S[j])(w[i])` counts `holder[i] = j`. */
  tally(tally: Tally): Tally | undefined {
    const { places } = this.view.of;
    const tuple = countedTuple(this.view.of, tally.term);
    if (tuple?.length !== places.length || !this.liesIn(tuple, places, [...tally.outer, ...tally.inner]))
      return undefined;
    const term = parsed(`${this.entryFor(tuple)} = ${operand(tuple[this.axis])}`);
    return { ...tally, term, entry: subexpressionsOf(term)[0] };
  }

  /** A formula over the view that holds exactly when the posted one does. */
  formula({ steps, body }: Posted): string | undefined {
    const some = body.kind === "call" && body.name === "exists" && listOf(this.loaded, body.args[0], steps);
    const found = some && this.eliminated(steps, some.steps, [...some.tests, ...conjunctsOf(some.entry)], []);
    if (found) return over("forall", steps, over("exists", found.steps, all(found.conditions)));
    const clauses = clausesOf(body).map((clause) => this.clause(steps, clause));
    if (!clauses.includes(undefined)) return all(clauses as string[]);
    const edits = this.lookups(body, steps);
    return edits.length > 0 ? over("forall", steps, edited(body, edits)) : undefined;
  }
}
