/**
 * Theorem 17: if the channel is unrestrictive and `D_init ∧ c_X ∧ C_◇ → c_Y`, then `c_X` and the channel make `c_Y`
 * redundant. Lemma 5 is the case of no links, and Lemmas 15 and 16 that of no `c_X`.
 *
 * Only the links that `c_Y` can see need be unrestrictive. That covers a sum that sees each `x[i]` through the one atom
 * `x[i] = j`, for which the paper goes through all the rules (Corollary 11). `checker/entailment.ts` gives the proof.
 */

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
import type { Argued, Context } from "../context.js";
import { QUICK } from "../effort.js";
import type { Others } from "../others/parts.js";
import { carry, linksBetween, reach, seenCells } from "./carry.js";
import { focus } from "./focus.js";

/** What Z3 takes over a query, in the engine's units of work. */
const WORK_PER_CHARACTER = 400;
/** Z3's resource limit does not bound its time. In the first pass a guess gets this part of a turn, or so many seconds. */
const GUESS_SHARE = 0.1;
const LEAST_GUESS_SECONDS = 2.5;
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
/** In a large model, further supports are tried only within the budget of one proof. */
const SURE_CANDIDATES = 2;

/** Whether a random solution of the supports refutes the entailment. It spares Z3 most wrong guesses, and proves nothing. */
function refutedBySample(context: Context, target: Shaped, { supports, links }: Entailment, random: Random): boolean {
  const domainOf = (cell: number): sets.IntSet => context.model.cells[cell].domain;
  const values = new Map<number, number>();
  const valueOfCell = (cell: number): number =>
    values.get(cell) ?? (values.set(cell, random.memberOf(domainOf(cell))).get(cell) as number);
  for (const support of supports) {
    const { shape, scope } = context.shapes.instance(support);
    const box = scope.map((cell) => (values.has(cell) ? sets.single(valueOfCell(cell)) : domainOf(cell)));
    const relation = relationOf(shape);
    const before = relation.work;
    const solution = relation.solution(box, random, SAMPLE_WORK);
    if (context.isLarge) context.charge(relation.work - before + WORK_PER_NODE * nodesIn(shape));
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

const hasServed = ({ model, lastSupport }: Context, id: number): boolean => model.instances[id].item === lastSupport;

async function holds(context: Context, target: Shaped, entailment: Entailment): Promise<boolean> {
  const key = entailmentKey(context.model, target, entailment);
  let known = context.entailments.get(key);
  if (known !== undefined) return known;
  const random = new Random(1);
  const isLikely = entailment.parts || entailment.supports.some((id) => hasServed(context, id));
  const samples = isLikely ? 0 : Math.min(SAMPLES, Math.ceil(CELLS_TO_SAMPLE / target.scope.length));
  for (let i = 0; i < samples && known === undefined; i++) {
    if (refutedBySample(context, target, entailment, random)) known = false;
  }
  if (known === undefined) {
    const texts = Object.values(entailmentQueries(context.model, target, entailment));
    const { deadline, proofWork } = context;
    const length = texts.join("").length;
    if (!isLikely && PROOF_WORK_PER_CHARACTER * length > proofWork) return false;
    const seconds = Math.max(LEAST_GUESS_SECONDS, (GUESS_SHARE * deadline.remainingMs) / 1000);
    const answers = await context.z3.check(
      texts,
      proofWork > QUICK.proofWork ? deadline : deadline.atMost(seconds),
      proofWork,
    );
    context.charge(WORK_PER_CHARACTER * length);
    context.deadline.check();
    if (!answers.includes("sat") && answers.includes("unknown")) return false;
    known = !answers.includes("sat");
  }
  context.entailments.set(key, known);
  return known;
}

export const cellsOfSupports = (context: Context, supports: readonly number[]): number[] =>
  supports.flatMap((support) => context.shapes.instance(support).scope);

export const carriesAll = (context: Context, others: Others, target: Shaped, supports: readonly number[]): boolean =>
  carry(seenCells(target, others.channel), cellsOfSupports(context, supports)).free === 0;

/** The argument by one entailment from these supports, which form no cycle, if it holds. */
export async function byEntailment(
  context: Context,
  others: Others,
  target: Shaped,
  supports: number[],
): Promise<Argued | undefined> {
  // Denying a target with local cells takes a quantifier.
  if (target.shape.arity < target.scope.length) return undefined;
  const { links } = carry(seenCells(target, others.channel), cellsOfSupports(context, supports));
  const parts = supports.length === 1 && links.length === 0 ? focus(context, target, supports[0]) : undefined;
  const entailment = { supports, ...(parts && { parts }), links };
  if (parts === false || !(await holds(context, target, entailment))) return undefined;
  const used = links.flatMap(([cell, value, base]) =>
    linksBetween(context.model, others.channel, others.channel.literal({ cell, value, equal: true }), cell, base),
  );
  return {
    argument: { kind: "entailment", by: entailmentResults(context.model, target, entailment), ...entailment },
    restsOn: new Set([...supports, ...used].map((id) => context.parts.of[id])),
  };
}

/** Whether one of the others is the very same constraint. Generated models often say a thing twice. */
export function hasCopy({ parts, shapes }: Context, others: Others, { shape, scope }: Shaped): boolean {
  const isCopy = (id: number): boolean => {
    const other = shapes.instance(id);
    return other.shape === shape && other.scope.every((cell, p) => cell === scope[p]) && others.supports(id);
  };
  return scope.length > 1 && parts.instancesOverBoth(scope[0], scope[1]).some(isCopy);
}

/** The supports that reach most of the target's cells, and at least the fraction `coverage` of them. */
export function nearestSupports(context: Context, others: Others, target: Shaped, coverage: number): number[] {
  const seen = seenCells(target, others.channel);
  const reached = new Map<number, number>();
  let most = 0;
  for (const [i, cell] of seen.entries()) {
    if (most + seen.length - i < coverage * seen.length) return [];
    const instances = new Set(reach(cell).flatMap((near) => context.parts.instancesOver(near)));
    for (const id of instances) {
      const count = others.supports(id) ? (reached.get(id) ?? 0) + 1 : 0;
      if (count > 0) reached.set(id, count);
      most = Math.max(most, count);
    }
  }
  const sameShape = (id: number): number => +(context.shapes.instance(id).shape === target.shape);
  const served = (id: number): number => +hasServed(context, id);
  return [...reached]
    .filter(([, count]) => count >= coverage * seen.length)
    .sort(
      ([a, countA], [b, countB]) => countB - countA || sameShape(b) - sameShape(a) || served(b) - served(a) || a - b,
    )
    .map(([id]) => id);
}

/** A long support seldom entails a target of many cells, and takes long to try. It waits for a larger effort. */
function isTooLong(context: Context, target: Shaped, support: number): boolean {
  const { shape } = context.shapes.instance(support);
  const isLikely = target.scope.length <= FEW_CELLS || shape === target.shape || hasServed(context, support);
  return !isLikely && PROOF_WORK_PER_NODE * nodesIn(shape) > context.proofWork;
}

/** Tries the channel alone, then the nearest supports that carry at least the fraction `coverage` of the target's cells. */
export async function byOneEntailment(
  context: Context,
  others: Others,
  given: Shaped,
  coverage: number,
): Promise<Argued | undefined> {
  const target = projected(context.model, given);
  const seen = seenCells(target, others.channel);
  const covers = (supports: number[]): boolean =>
    carry(seen, cellsOfSupports(context, supports)).free <= (1 - coverage) * seen.length;
  const nearest = nearestSupports(context, others, target, coverage).slice(0, MOST_CANDIDATES);
  const end = context.isLarge ? context.work + context.proofWork : Infinity;
  for (const [i, supports] of [[], ...nearest.map((support) => [support])].entries()) {
    context.deadline.check();
    if (i > SURE_CANDIDATES && context.work > end) break;
    const worthTrying =
      supports.length === 0
        ? coverage < 1 || covers([]) || isEntailed(target.shape, target.shape.domains)
        : covers(supports) && !isTooLong(context, target, supports[0]);
    const argued = worthTrying && (await byEntailment(context, others, target, supports));
    // What D_init entails is entailed by any support, and should not be said to need one.
    const isPlain = argued && argued.restsOn.size === 1 && supports.length === 1 && !covers([]);
    if (argued && supports.length > 0) context.lastSupport = context.model.instances[supports[0]].item;
    if (argued) return (isPlain && (await byEntailment(context, others, target, []))) || argued;
  }
  return undefined;
}

/** Lemma 5 needs no bounds, so it also serves a target with a cell that has none. The obligation leaves that cell free. */
export async function overAllIntegers(context: Context, others: Others, target: Shaped): Promise<Argued | undefined> {
  const { model, parts, shapes } = context;
  if (target.shape.arity < target.scope.length) return undefined;
  const first = target.scope.find((cell) => model.cells[cell].boundedBy === "open") as number;
  const shared = (id: number): number => shapes.instance(id).scope.filter((c) => target.scope.includes(c)).length;
  const candidates = parts
    .instancesOver(first)
    .filter((id) => others.has(parts.of[id]) && model.instances[id].floor === "domain")
    .sort((a, b) => shared(b) - shared(a));
  for (const supports of [[], ...candidates.slice(0, MOST_CANDIDATES).map((id) => [id])]) {
    const entailment = { supports, links: [] };
    if (!(await holds(context, target, entailment))) continue;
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
export function fallsIntoGroups(others: Others, target: Shaped): boolean {
  const { links, free } = carry(seenCells(target, others.channel), []);
  return free === 0 && links.some((link) => link[2] !== links[0][2]);
}
