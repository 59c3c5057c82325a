/**
 * Theorem 17: if the channel is unrestrictive and `D_init ∧ c_X ∧ C_◇ → c_Y`, then `c_X` and the channel make `c_Y`
 * redundant. Lemma 5 is the case of no links, and Lemmas 15 and 16 that of no `c_X`.
 *
 * Only the links that `c_Y` can see need be unrestrictive. That covers a sum that sees each `x[i]` through the one atom
 * `x[i] = j`, for which the paper goes through all the rules (Corollary 11). `checker/entailment.ts` gives the proof.
 */

import { Deadline } from "../../host/deadline.js";
import { spend, workDone } from "../../host/work.js";
import { evaluate } from "../../model/evaluate.js";
import * as sets from "../../model/intset.js";
import { Random } from "../../model/random.js";
import type { Shaped } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import { isEntailed } from "../../proof/checker/hints.js";
import { entailmentResults } from "../../proof/format/citation.js";
import type { Entailment } from "../../proof/format/entailment.js";
import { entailmentKey, entailmentQueries, projected } from "../../proof/format/entailment.js";
import { relationOf } from "../../solver/relation.js";
import type { Attempt, VerdictMethod } from "../attempt.js";
import type { Others } from "../others/parts.js";
import { isLinked } from "../others/parts.js";
import type { Argued, Prover } from "../prover.js";
import { carry, linksBetween, reach, seenCells } from "./carry.js";
import { focus } from "./focus.js";

/** With more cells, listing the rules is likely to fail, unless the channel sorts the cells into groups. */
const NARROW = 3;
const SAMPLES = 12;
/** Sampling a wide support costs more than asking Z3, so it gets fewer. */
const CELLS_TO_SAMPLE = 120;
const SAMPLE_WORK = 200_000;
/** To prepare a support for sampling. */
const WORK_PER_NODE = 1000;
const MOST_CANDIDATES = 64;
/** For a target of more cells, a support is tried once Z3 has so much of its resource limit for each node. */
const FEW_CELLS = 8;
const PROOF_WORK_PER_NODE = 3000;
/** The same for the text of any guess, since the resource limit does not count the time that Z3 takes to read it. */
const PROOF_WORK_PER_CHARACTER = 20;
/** Characters. A shorter guess gets less of the limit, since one that holds needs little, and a hard one uses it all. */
const FULL_LENGTH = 8000;
/** In a large model, further supports are tried only within the budget of one proof. */
const SURE_CANDIDATES = 2;

/** Whether a random solution of the supports refutes the entailment. It spares Z3 most wrong guesses, and proves nothing. */
function refutedBySample(prover: Prover, target: Shaped, { supports, links }: Entailment, random: Random): boolean {
  const domainOf = (cell: number): sets.IntSet => prover.model.cells[cell].domain;
  const values = new Map<number, number>();
  const valueOfCell = (cell: number): number =>
    values.get(cell) ?? (values.set(cell, random.memberOf(domainOf(cell))).get(cell) as number);
  for (const support of supports) {
    const { shape, scope } = prover.shapes.instance(support);
    const box = scope.map((cell) => (values.has(cell) ? sets.single(valueOfCell(cell)) : domainOf(cell)));
    const solution = relationOf(shape).solution(box, random, SAMPLE_WORK);
    if (prover.isLarge) spend(WORK_PER_NODE * nodesIn(shape));
    if (!solution) return false;
    for (const [position, cell] of scope.entries()) values.set(cell, solution[position]);
  }
  const allowed = new Map<number, sets.IntSet>();
  for (const [cell, value, base, baseValue, equal] of links) {
    const holds = (valueOfCell(base) === baseValue) === (equal === 1);
    allowed.set(
      cell,
      (holds ? sets.intersect : sets.subtract)(allowed.get(cell) ?? domainOf(cell), sets.single(value)),
    );
  }
  for (const [cell, domain] of allowed) {
    if (sets.isEmpty(domain)) return true;
    values.set(cell, random.memberOf(domain));
  }
  return evaluate(target.shape.expr, target.scope.map(valueOfCell)) === 0;
}

const hasServed = ({ model, lastSupport }: Prover, id: number): boolean => model.instances[id].item === lastSupport;

async function holds(prover: Prover, target: Shaped, entailment: Entailment): Promise<boolean> {
  const key = entailmentKey(prover.model, target, entailment);
  let known = prover.entailments.get(key);
  if (known !== undefined) return known;
  const random = new Random(1);
  const isLikely = entailment.parts || entailment.supports.some((id) => hasServed(prover, id));
  const samples = isLikely ? 0 : Math.min(SAMPLES, Math.ceil(CELLS_TO_SAMPLE / target.scope.length));
  for (let i = 0; i < samples && known === undefined; i++) {
    if (refutedBySample(prover, target, entailment, random)) known = false;
  }
  if (known === undefined) {
    const texts = Object.values(entailmentQueries(prover.model, target, entailment));
    const [{ obligation }, { length }] = [prover.budget, texts.join("")];
    if (!isLikely && PROOF_WORK_PER_CHARACTER * length > obligation) return false;
    const effort = isLikely ? obligation : Math.ceil(obligation * Math.min(1, length / FULL_LENGTH));
    const answers = await prover.z3.check(texts, Deadline.inForce, effort);
    Deadline.inForce.check();
    if (!answers.includes("sat") && answers.includes("unknown")) return false;
    known = !answers.includes("sat");
  }
  prover.entailments.set(key, known);
  return known;
}

export const cellsOfSupports = (prover: Prover, supports: readonly number[]): number[] =>
  supports.flatMap((support) => prover.shapes.instance(support).scope);

/** The argument by one entailment from these supports, which form no cycle, if it holds. */
export async function byEntailment(
  prover: Prover,
  others: Others,
  target: Shaped,
  supports: number[],
): Promise<Argued | undefined> {
  // Denying a target with local cells takes a quantifier.
  if (target.shape.arity < target.scope.length) return undefined;
  const { links } = carry(seenCells(target, others.channel), cellsOfSupports(prover, supports));
  const parts = supports.length === 1 && links.length === 0 ? focus(prover, target, supports[0]) : undefined;
  const entailment = { supports, ...(parts && { parts }), links };
  if (parts === false || !(await holds(prover, target, entailment))) return undefined;
  const used = links.flatMap(([cell, value, base]) =>
    linksBetween(prover.model, others.channel, others.channel.literal({ cell, value, equal: true }), cell, base),
  );
  return {
    argument: { kind: "entailment", by: entailmentResults(prover.model, target, entailment), ...entailment },
    restsOn: new Set([...supports, ...used].map((id) => prover.parts.of[id])),
  };
}

/** Whether one of the others is the very same constraint. Generated models often say a thing twice. */
export function hasCopy({ parts, shapes }: Prover, others: Others, { shape, scope }: Shaped): boolean {
  const isCopy = (id: number): boolean => {
    const other = shapes.instance(id);
    return other.shape === shape && other.scope.every((cell, p) => cell === scope[p]) && others.supports(id);
  };
  return scope.length > 1 && parts.instancesOverBoth(scope[0], scope[1]).some(isCopy);
}

/** The supports that reach most of the target's cells, and at least the fraction `coverage` of them. */
export function nearestSupports(prover: Prover, others: Others, target: Shaped, coverage: number): number[] {
  const seen = seenCells(target, others.channel);
  const reached = new Map<number, number>();
  let most = 0;
  for (const [i, cell] of seen.entries()) {
    if (most + seen.length - i < coverage * seen.length) return [];
    const instances = new Set(reach(cell).flatMap((near) => prover.parts.instancesOver(near)));
    for (const id of instances) {
      const count = others.supports(id) ? (reached.get(id) ?? 0) + 1 : 0;
      if (count > 0) reached.set(id, count);
      most = Math.max(most, count);
    }
  }
  const sameShape = (id: number): number => +(prover.shapes.instance(id).shape === target.shape);
  const served = (id: number): number => +hasServed(prover, id);
  return [...reached]
    .filter(([, count]) => count >= coverage * seen.length)
    .sort(
      ([a, countA], [b, countB]) => countB - countA || sameShape(b) - sameShape(a) || served(b) - served(a) || a - b,
    )
    .map(([id]) => id);
}

/** A long support seldom entails a target of many cells, and takes long to try. It waits for a larger effort. */
function isTooLong(prover: Prover, target: Shaped, support: number): boolean {
  const { shape } = prover.shapes.instance(support);
  const isLikely = target.scope.length <= FEW_CELLS || shape === target.shape || hasServed(prover, support);
  return !isLikely && PROOF_WORK_PER_NODE * nodesIn(shape) > prover.budget.obligation;
}

/** Tries the channel alone, then the nearest supports that carry at least the fraction `coverage` of the target's cells. */
async function byOneEntailment({ prover, others, shaped }: Attempt, coverage: number): Promise<Argued | undefined> {
  const target = projected(prover.model, shaped);
  const seen = seenCells(target, others.channel);
  const covers = (supports: number[]): boolean =>
    carry(seen, cellsOfSupports(prover, supports)).free <= (1 - coverage) * seen.length;
  const nearest = nearestSupports(prover, others, target, coverage).slice(0, MOST_CANDIDATES);
  const end = prover.isLarge ? workDone() + prover.budget.search : Infinity;
  for (const [i, supports] of [[], ...nearest.map((support) => [support])].entries()) {
    Deadline.inForce.check();
    if (i > SURE_CANDIDATES && workDone() > end) break;
    const worthTrying =
      supports.length === 0
        ? coverage < 1 || covers([]) || isEntailed(target.shape, target.shape.domains)
        : covers(supports) && !isTooLong(prover, target, supports[0]);
    const argued = worthTrying && (await byEntailment(prover, others, target, supports));
    // What D_init entails is entailed by any support, and should not be said to need one.
    const isPlain = argued && argued.restsOn.size === 1 && supports.length === 1 && !covers([]);
    if (argued && supports.length > 0) prover.lastSupport = prover.model.instances[supports[0]].item;
    if (argued) return (isPlain && (await byEntailment(prover, others, target, []))) || argued;
  }
  return undefined;
}

/** Lemma 5 needs no bounds, so it also serves a target with a cell that has none. The obligation leaves that cell free. */
async function withoutBounds({ prover, others, shaped: target }: Attempt): Promise<Argued | undefined> {
  const { model, parts, shapes } = prover;
  if (target.shape.arity < target.scope.length) return undefined;
  const first = target.scope.find((cell) => model.cells[cell].boundedBy === "open") as number;
  const shared = (id: number): number => shapes.instance(id).scope.filter((c) => target.scope.includes(c)).length;
  const candidates = parts
    .instancesOver(first)
    .filter((id) => others.has(parts.of[id]) && model.instances[id].floor === "domain")
    .sort((a, b) => shared(b) - shared(a));
  for (const supports of [[], ...candidates.slice(0, MOST_CANDIDATES).map((id) => [id])]) {
    const entailment = { supports, links: [] };
    if (!(await holds(prover, target, entailment))) continue;
    return {
      argument: { kind: "entailment", by: entailmentResults(model, target, entailment), ...entailment },
      restsOn: new Set(supports.map((id) => parts.of[id])),
    };
  }
  return undefined;
}

/**
 * Whether the channel alone relates the target's cells in several separate groups, as in Lemma 16. Such a target tends
 * to have few rules, which one obligation covers for all its instances, where each would need its own entailment.
 */
function fallsIntoGroups(others: Others, target: Shaped): boolean {
  const { links, free } = carry(seenCells(target, others.channel), []);
  return free === 0 && links.some((link) => link[2] !== links[0][2]);
}

export const overAllIntegers: VerdictMethod = {
  name: "Lemma 5 without bounds",
  seeks: "unbounded argument",
  run: withoutBounds,
};

/** It goes before the rules where those are many, or need a root fixpoint that is dear. */
export const byCoveringSupport: VerdictMethod = {
  name: "a support with all its cells",
  seeks: "argument",
  run(attempt) {
    const { prover, others, shaped } = attempt;
    if (prover.hasManyItems && !prover.fixpoints.costly) return undefined;
    const hasManyRules = shaped.shape.arity > NARROW && !fallsIntoGroups(others, shaped);
    const isDear = prover.isLarge && (!isLinked(others, shaped) || hasCopy(prover, others, shaped));
    return hasManyRules || isDear ? byOneEntailment(attempt, 1) : undefined;
  },
};

export const byNearSupport: VerdictMethod = {
  name: "a support with half its cells",
  seeks: "argument",
  run: (attempt) => byOneEntailment(attempt, 0.5),
};
