/** Conjectures as queries for Z3: with a Boolean for each value where the domains are small, and else over the integers. */

import { Deadline } from "../../host/deadline.js";
import { Fault } from "../../model/errors.js";
import { partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { implicationScript, MOST_CASES } from "../../proof/format/implication.js";
import type { Implication, LogicLemma } from "../../proof/format/logic.js";
import { TooManyCases } from "../../proof/smt/by-value.js";
import { meaningSize } from "../../solver/flatten.js";
import type { Budget } from "../budget.js";
import type { Answer, Conjecture, ImplicationMethod, Reasoner } from "./reasoner.js";
import { MOST_CHOICES, sizeOf } from "./reasoner.js";

const CHARACTERS_PER_CASE = 4;
/** Z3 gets through its resource units so many times as fast on Booleans, and on products, as on sums of integers. */
const BY_VALUE_SPEED = 8;
const NONLINEAR_SPEED = 1 / 8;
/** Characters. Z3 needs no lemma for a query this short. */
const SMALL_QUERY = 600;

/** The implication with the lemmas that it uses, if it holds. If not, the query and the term for each of its cells. */
type Asked = { readonly implication: Implication } | { readonly text: string; readonly terms: Map<number, string> };

async function ask(
  { model, z3 }: Reasoner,
  implication: Implication,
  effort: number,
  size: number,
): Promise<Asked | undefined> {
  try {
    const room = Math.min(MOST_CASES, size / CHARACTERS_PER_CASE);
    const { script, terms, used } = implicationScript(model, implication, room);
    const text = script.text("unsat");
    const speed = implication.byValue ? BY_VALUE_SPEED : script.nonlinear ? NONLINEAR_SPEED : 1;
    const [answer] = await z3.check([text], Deadline.inForce, Math.ceil(speed * effort));
    Deadline.inForce.check();
    if (answer === "unsat") return { implication: { ...implication, lemmas: used } };
    return answer === "sat" ? { text, terms: terms() } : undefined;
  } catch (error) {
    if (error instanceof TooManyCases) return undefined;
    throw error;
  }
}

/** For a method that has chosen few premises or lemmas, so that a model of its query is no counterexample. */
export async function discharge(reasoner: Reasoner, implication: Implication, budget: Budget): Promise<Answer> {
  const asked = await ask(reasoner, implication, budget.obligation, budget.size);
  return asked && "implication" in asked ? asked : undefined;
}

/** `rounds` bounds the models that are read, each of which is a counterexample or teaches a choice of local cells. */
export async function askZ3(
  reasoner: Reasoner,
  conjecture: Conjecture,
  budget: Budget,
  rounds = MOST_CHOICES,
): Promise<Answer> {
  const [{ model, z3, best }, { premises, conclusion }, { proof, size }] = [reasoner, conjecture, budget];
  const instances = [...premises, ...(conclusion ?? [])];
  const length = sizeOf(model, instances);
  const spelledOut = instances
    .flatMap((id) => partsOf(model.instances[id].expr))
    .reduce((total, part) => total + (part.op === "global" ? meaningSize(part.global, part.args.length) : 0), 0);
  if (length + spelledOut > size) return undefined;
  const lemmas: LogicLemma[] = length > SMALL_QUERY || budget.level > 0 ? ["permutation"] : [];
  const stated = reasoner.stated(conjecture);
  const asked =
    (await ask(reasoner, { ...stated, lemmas, byValue: true }, proof, size)) ??
    (await ask(reasoner, { ...stated, lemmas }, proof, size));
  if (!asked || "implication" in asked) return asked;
  const { text, terms } = asked;
  const values =
    rounds > 0 && (await z3.values(text, [...terms.values()], Deadline.inForce, 2 * BY_VALUE_SPEED * proof));
  if (!Array.isArray(values)) return undefined;
  const valuation = model.cells.map(({ domain }, cell) => best?.valuation[cell] ?? sets.min(domain));
  for (const [i, cell] of [...terms.keys()].entries()) valuation[cell] = values[i];
  if (!valuation.every((value, cell) => sets.has(model.cells[cell].domain, value))) return undefined;
  const found = reasoner.remember(valuation);
  if (premises.some((id) => found.falsified.has(id))) throw new Fault("Z3 found a valuation that violates a premise");
  return reasoner.confirmed(found, conclusion) ?? askZ3(reasoner, conjecture, budget, rounds - 1);
}

export const byZ3: ImplicationMethod = { name: "Z3 on all premises", run: askZ3 };
