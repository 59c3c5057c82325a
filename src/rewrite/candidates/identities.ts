/** Candidates: what the lemmas `counting` and `permutation` derive, which no propagator sees for itself. */

import { spellTerm } from "../../minizinc/edit/spell.js";
import * as build from "../../model/build.js";
import { linkOf } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, label, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Instance } from "../../model/model.js";
import { countingFacts, domainsGiven } from "../../proof/format/implication.js";
import { permutationFacts } from "../../proof/format/permutation.js";
import { plainOf } from "../../prover/findings/minimal.js";
import { sumsFor } from "../../prover/logic/sums.js";
import type { Candidate, Original } from "../tune/change.js";
import { addition, togetherThenEach } from "../tune/change.js";

const MOST_IDENTITIES = 6;

type Equation = { readonly sum: Expr; readonly value: number };

function equationIn(fact: Expr): Equation[] {
  const [sum] = fact.args;
  const isPlain =
    fact.op === "in" &&
    sets.isSingle(fact.set) &&
    (sum.op === "cell" || (sum.op === "linear" && sum.args.every(({ op }) => op === "cell")));
  return isPlain ? [{ sum, value: fact.set[0] }] : [];
}

const hasCount = (formula: Expr): boolean =>
  partsOf(formula).some(({ args }) => args[0]?.args.some(({ op }: Expr) => op !== "cell"));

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

export function identities(original: Original): Candidate[] {
  const { model } = original.loaded;
  const premises = plainOf(model, model.items.keys());
  const domainOf = domainsGiven(model, sets.of(premises));
  const permuted = permutationFacts(model, premises, domainOf, "sums").flatMap(equationIn);
  const sums = sumsFor(model, premises) ?? [];
  const derived = countingFacts(model, { premises: sets.of(premises), sums }, domainOf).flatMap((fact, k) => {
    const own = sums[k].map(([id]) => model.instances[id].item);
    const counts =
      sums[k].some(([id]) => hasCount(model.instances[id].expr)) || premises.some((id) => linkOf(model, id));
    return equationIn(fact).flatMap((equation) => {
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
          ? equationIn(expr).map(spelled)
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
      return addition(original, states, `${shortly(states)} follows by counting, and no propagator sees that`, [
        ...new Set([...own, ...aids]),
      ]);
    })
    .slice(0, MOST_IDENTITIES);
  return togetherThenEach(changes);
}

const shortly = (text: string): string =>
  text.length > 70 ? `${text.slice(0, 60)}… ${text.slice(text.lastIndexOf("="))}` : text;
