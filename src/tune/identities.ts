import type { Sum } from "../certificate/counting.js";
import { Sums } from "../certificate/counting.js";
import { domainsGiven } from "../certificate/implication.js";
import { permutationFacts } from "../certificate/permutation.js";
import { sumsFor } from "../logic/sums.js";
import * as build from "../model/build.js";
import type { Expr } from "../model/expr.js";
import { cellsOf, label, partsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Instance } from "../model/model.js";
import { plainOf } from "../model/violations.js";
import type { Candidate, Scene } from "./change.js";
import { addition } from "./change.js";
import { spellTerm } from "./spell.js";

/** Candidates: what the lemmas `counting` and `permutation` derive, which no propagator sees for itself. */

const MOST_IDENTITIES = 6;

type Equation = { readonly sum: Expr; readonly value: number };

/** Its plain cells alone. What is left out counts values that may never be taken, which the proof has to show. */
function guessed(fact: Expr): Equation[] {
  const [term] = fact.args;
  if (fact.op !== "in" || !sets.isSingle(fact.set) || term.op !== "linear") return [];
  const others = term.args.filter(({ op }) => op !== "cell");
  if (!others.every((arg) => arg.op === "in" && sets.isSingle(arg.set)) || 2 * others.length > term.args.length + 1)
    return [];
  const sum = build.linear(
    term.coefficients.map((weight, i) => (term.args[i].op === "cell" ? weight : 0)),
    term.args,
  );
  return sum.op === "const" ? [] : [{ sum, value: fact.set[0] }];
}

/** Less a multiple of the other, if that leaves fewer terms. */
function reduced(equation: Equation, other: Equation): Equation {
  const [{ sum }, by] = [equation, other.sum];
  if (sum.op !== "linear" || by.op !== "linear") return equation;
  const place = sum.args.findIndex((arg) => label(arg) === label(by.args[0]));
  const factor = sum.coefficients[place] / by.coefficients[0];
  const rest = Number.isInteger(factor) ? build.linear([1, -factor], [sum, by]) : sum;
  return rest.op !== "const" && 2 * cellsOf(rest).length < sum.args.length
    ? { sum: rest, value: equation.value - factor * other.value }
    : equation;
}

export function identities(scene: Scene): Candidate[] {
  const { model } = scene.loaded;
  const premises = plainOf(model, model.items.keys());
  const domainOf = domainsGiven(model, sets.of(premises));
  const permuted = permutationFacts(model, premises, domainOf, "sums").flatMap(guessed);
  const sums = new Sums(model, premises, domainOf);
  const derived = (sumsFor(model, premises) ?? []).flatMap((combination) => {
    const fact = sums.combined(
      combination.map(([id, part, multiplier]) => [
        multiplier,
        sums.of(partsOf(model.instances[id].expr)[part]) as Sum,
      ]),
    );
    const counts = combination.some(
      ([id, part]) => (sums.of(partsOf(model.instances[id].expr)[part]) as Sum).tables.size > 1,
    );
    const own = combination.map(([id]) => model.instances[id].item);
    return guessed(fact).flatMap((equation) => {
      const simpler = permuted.reduce(reduced, equation);
      // The plain total of some equations is no news to a solver that has each of them.
      return counts || simpler !== equation ? { equation: simpler, own } : [];
    });
  });
  const isAid = ({ global, expr }: Instance): boolean =>
    !!global ||
    expr.op === "iff" ||
    partsOf(expr).length > 1 ||
    (expr.op === "in" && sets.isSingle(sets.complement(expr.set)));
  const aids = premises.flatMap((id) => (isAid(model.instances[id]) ? model.instances[id].item : []));
  const texts = new Set(
    premises
      .map((id) => model.instances[id].expr)
      .flatMap((expr) =>
        expr.op === "in" && expr.args[0].op === "linear" && expr.args[0].args.length > 2
          ? guessed(expr).map(spelled)
          : [],
      ),
  );
  function spelled({ sum, value }: Equation): string | undefined {
    const weights = sum.op === "linear" ? sum.coefficients : [1];
    const sign = Math.sign(weights.reduce((a, b) => a + b) || 1);
    const text = spellTerm(model, build.linear([sign], [sum]));
    return text && `${text} = ${sign * value + 0}`;
  }
  const changes = [...derived, ...permuted.map((equation) => ({ equation, own: [] }))]
    .flatMap(({ equation, own }) => {
      const states = spelled(equation);
      if (!states || texts.size === texts.add(states).size) return [];
      return addition(scene, states, `${shortly(states)} follows by counting, and no propagator sees that`, [
        ...new Set([...own, ...aids]),
      ]);
    })
    .slice(0, MOST_IDENTITIES);
  return [...(changes.length > 1 ? [changes] : []), ...changes.map((change) => [change])];
}

const shortly = (text: string): string =>
  text.length > 70 ? `${text.slice(0, 60)}… ${text.slice(text.lastIndexOf("="))}` : text;
