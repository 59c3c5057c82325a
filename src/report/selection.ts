/** Whose evidence a proof folder spells out. The certificate has that of all. */

import { memoized } from "../model/memo.js";
import type { ConstraintResult, Findings } from "../proof/format/format.js";
import type { Block } from "./document.js";
import { code, counted, paragraph } from "./document.js";

/** Of items, and again of conjuncts. Nobody reads more, and a browser stalls on the thousands of a generated model. */
export const MOST_SECTIONS = 500;

const brief = new WeakSet<Findings>();

/** The same results, for reports that spell out no evidence. */
export function inBrief<T extends Findings>(certificate: T): T {
  const copy = { ...certificate };
  brief.add(copy);
  return copy;
}

export const spelledOut = memoized((certificate: Findings): ConstraintResult[] => {
  let room = brief.has(certificate) ? 0 : MOST_SECTIONS;
  return certificate.constraints.slice(0, room).map((result) => {
    const conjuncts = result.conjuncts?.slice(0, room);
    room -= conjuncts?.length ?? 0;
    return conjuncts?.length === result.conjuncts?.length ? result : { ...result, conjuncts };
  });
});

const conjunctsIn = (results: readonly ConstraintResult[]): number =>
  results.reduce((total, { conjuncts = [] }) => total + conjuncts.length, 0);

/** Where to find the evidence that is not spelled out, if there is any. */
export function omissionOf(certificate: Findings): Block[] {
  const [all, shown] = [certificate.constraints, spelledOut(certificate)];
  const omitted = Object.entries({
    constraint: all.length - shown.length,
    conjunct: conjunctsIn(all.slice(0, shown.length)) - conjunctsIn(shown),
  }).flatMap(([noun, count]) => (count > 0 ? counted(count, `more ${noun}`) : []));
  if (omitted.length === 0) return [];
  const shows = [code("propred prove --constraint NAME"), " shows that of any one."];
  return [paragraph(`The evidence for ${omitted.join(" and ")} is in `, code("certificate.json"), ". ", ...shows)];
}
