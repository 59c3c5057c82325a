/**
 * The two trusted lemmas on sums of symbolic length, as SMT-LIB facts. Each "there is a term" is a fresh point.
 *
 * - **Terms of a sum.** Take some terms away from a sum. If what is left is positive, so is another term; and likewise
 *   for negative.
 * - **Same sum.** If one sum is less than another, so is one of its terms than the matching term of the other.
 */
import { and, not } from "../smt/script.js";
import type { Script, Summation } from "./script.js";
import { sameArgs } from "./script.js";

type Point = readonly string[];

/** How deep within sums the lemmas are applied to further sums. */
const MOST_DEPTH = 2;

const freshPoint = (script: Script, rank: number, key: unknown): Point =>
  Array.from({ length: rank }, (_, k) => script.symbol("point", "w", [key, k]));

function termsOfSum(script: Script, sum: Summation, points: readonly Point[]): string[] {
  script.lemmas.add("terms of a sum");
  const isNew = (point: Point, others: readonly Point[]): string[] =>
    others.map((other) => not(sameArgs(point, other)));
  const taken = points.map((point, k) => `(ite ${and(isNew(point, points.slice(0, k)))} ${sum.term(point)} 0)`);
  const total = taken.length > 1 ? `(+ ${taken.join(" ")})` : (taken[0] ?? "0");
  return ["<", ">"].map((sign) => {
    const other = freshPoint(script, sum.rank, [sum.value, points, sign]);
    const found = and([...isNew(other, points), `(${sign} ${sum.term(other)} 0)`]);
    return `(=> (${sign} ${sum.value} ${total}) ${found})`;
  });
}

function sameSum(script: Script, a: Summation, b: Summation, shift: Point): string[] {
  script.lemmas.add("same sum");
  return ["<", ">"].map((sign) => {
    const point = freshPoint(script, a.rank, [a.value, b.value, shift, sign]);
    const shifted = point.map((index, k) => (shift[k] === "0" ? index : `(+ ${index} ${shift[k]})`));
    return `(=> (${sign} ${a.value} ${b.value}) (${sign} ${a.term(shifted)} ${b.term(point)}))`;
  });
}

/** What the lemmas say of the sums that the script has met since this was last called. */
export function sumFacts(script: Script, points: readonly Point[], shifts: readonly Point[]): string[] {
  const facts: string[] = [];
  for (let depth = 0; depth < MOST_DEPTH; depth++) {
    const sums = script.takeSums();
    for (const [k, sum] of sums.entries()) {
      const fits = (point: Point): boolean => point.length === sum.rank;
      facts.push(...termsOfSum(script, sum, points.filter(fits)));
      for (const earlier of sums.slice(0, k).filter(({ rank }) => rank === sum.rank)) {
        facts.push(...shifts.filter(fits).flatMap((shift) => sameSum(script, earlier, sum, shift)));
      }
    }
  }
  script.takeSums();
  return facts;
}
