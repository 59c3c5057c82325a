/** The three answers of `diff` by brute force: from every solution, and from every domain of the visible variables. */
import type { Domain } from "./oracle.js";
import { Oracle } from "./oracle.js";
import type { RandomPair, RandomSide } from "./pairs.js";
import type { Slot, Term } from "./terms.js";

export type Valuation = ReadonlyMap<Slot, number>;

const valueIn = (term: Term, valuation: Valuation): number => term.value((slot) => valuation.get(slot) as number);

/** Every way to give the slots that have no value one, so that the terms hold. */
export function extensions(start: Valuation, slots: readonly Slot[], terms: readonly Term[]): Valuation[] {
  const isViolated = (term: Term): boolean => term.slots.every((slot) => start.has(slot)) && valueIn(term, start) !== 1;
  if (terms.some(isViolated)) return [];
  const next = slots.find((slot) => !start.has(slot));
  return next ? next.values.flatMap((value) => extensions(new Map(start).set(next, value), slots, terms)) : [start];
}

export const partnersOf = (pair: RandomPair, solution: Valuation, other: RandomSide): Valuation[] =>
  extensions(solution, other.slots, [...(pair.link?.instances ?? []), ...other.terms]);

function fixpoint(oracle: Oracle, terms: readonly Term[], start: Domain): Domain | undefined {
  const domain = [...start];
  for (let before = ""; before !== String(domain); ) {
    before = String(domain);
    for (const term of terms) {
      const left = oracle.supported(term, domain);
      if (left.includes(0) || (left.length === 0 && valueIn(term, new Map()) !== 1)) return undefined;
      for (const [k, slot] of term.slots.entries()) domain[oracle.slots.indexOf(slot)] = left[k];
    }
  }
  return domain;
}

/** Whether each side prunes, on every domain of the shared and linked slots, all that the other does. */
function strengths({ old, new: next, link }: RandomPair): boolean[] {
  const [oracle, links] = [new Oracle([...new Set([...old.slots, ...next.slots])]), link?.instances ?? []];
  const visible = [...oracle.slots.keys()].filter(
    (k) => link || [old, next].every(({ slots }) => slots.includes(oracle.slots[k])),
  );
  const isAsStrong = [true, true];
  const visit = (domain: Domain, depth: number): void => {
    if (depth === visible.length) {
      const [a, b] = [old, next].map(({ terms }) => fixpoint(oracle, [...links, ...terms], domain));
      const isWithin = (inner?: Domain, outer?: Domain): boolean =>
        !inner || (!!outer && visible.every((k) => (inner[k] & ~outer[k]) === 0));
      isAsStrong[0] &&= isWithin(a, b);
      isAsStrong[1] &&= isWithin(b, a);
      return;
    }
    // Both sides propagate the links, so only their fixpoints need be tried.
    const slot = visible[depth];
    for (let subset = domain[slot]; subset > 0; subset = (subset - 1) & domain[slot]) {
      const chosen = domain.with(slot, subset);
      const reached = fixpoint(oracle, links, chosen);
      if (reached && visible.slice(0, depth + 1).every((k) => reached[k] === chosen[k])) visit(reached, depth + 1);
    }
  };
  visit(oracle.initial, 0);
  return isAsStrong;
}

export function answersByBruteForce(pair: RandomPair): { solutions: string; objective?: string; propagation: string } {
  const sides = [pair.old, pair.new];
  const paired = sides.map((side, i) =>
    extensions(new Map(), side.slots, side.terms).map((solution) => partnersOf(pair, solution, sides[1 - i])),
  );
  const [isLost, isGained] = paired.map((all) => all.some((partners) => partners.length === 0));
  const [a, b] = sides.map(({ objective }) => objective);
  const keeps = (partners: Valuation[]): boolean =>
    partners.length === 0 || partners.some((both) => valueIn(a as Term, both) === valueIn(b as Term, both));
  const [old, next] = strengths(pair);
  return {
    solutions: isLost ? (isGained ? "different" : "fewer") : isGained ? "more" : "same",
    ...((a || b) && { objective: a && b && paired.flat().every(keeps) ? "same" : "different" }),
    propagation: next ? (old ? "equivalent" : "stronger") : old ? "weaker" : "incomparable",
  };
}
