/** One model on several sets of data. */

import type { Certificate, ConjunctResult } from "../proof/format/format.js";

/**
 * What every run's plan removes, as a whole item or conjunct by conjunct. A part of a plan is safe, since what it removes
 * rests only on what the whole plan keeps.
 */
export function commonPlan(runs: readonly Pick<Certificate, "constraints">[]): string[] {
  const isGone = (
    pick: (result: Certificate["constraints"][number]) => ConjunctResult | undefined,
    name: string,
  ): boolean =>
    runs.every(({ constraints }) => {
      const result = constraints.find((other) => other.name === name);
      return result && (result.remove || pick(result)?.remove);
    });
  return runs[0].constraints.flatMap(({ name, conjuncts = [] }) =>
    isGone((whole) => whole, name)
      ? name
      : conjuncts.flatMap((part, k) => (isGone((whole) => whole.conjuncts?.[k], name) ? part.name : [])),
  );
}
