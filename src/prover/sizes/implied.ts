/** Proves that an item follows from some others for all data, or for all data above some bounds. */

import { Deadline } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import { written } from "../../minizinc/edit/syntax.js";
import { parsed } from "../../minizinc/edit/text.js";
import { is, numberOf } from "../../minizinc/ground/value.js";
import type { Loaded } from "../../minizinc/load.js";
import { memoized } from "../../model/memo.js";
import type { ImpliedItem, LowerBound } from "../../proof/symbolic/format.js";
import { MOST_ROUNDS } from "../../proof/symbolic/format.js";
import { impliedScripts } from "../../proof/symbolic/implied.js";
import { readSymbolic } from "../../proof/symbolic/read.js";
import { orRefusal, Refusal } from "../../proof/symbolic/term.js";
import { discharges, MOST_CHARACTERS, widest } from "./search.js";

const symbolicOf = memoized((loaded: Loaded) => readSymbolic(loaded, Deadline.inForce).model);

/** Each integer parameter at its given value, and each array of integers at its least entry. */
function givenBounds(loaded: Loaded): LowerBound[] {
  const { parameters, data } = symbolicOf(loaded);
  return parameters.flatMap(({ name, given }): LowerBound[] => {
    const isArray = data.has(name) && loaded.program.declarations.get(name)?.declaration.type.kind === "array-type";
    const value = isArray ? loaded.scope.value(parsed(written(name))) : undefined;
    const entries = value !== undefined && is(value, "array") ? value.elements.map(numberOf) : [given];
    const least = entries.reduce<number>((a, b) => Math.min(a, b ?? -Infinity), Infinity);
    return data.has(name) && Number.isFinite(least) ? [[name, least]] : [];
  });
}

/** Nothing, if no proof is found. Throws `Timeout` at the deadline in force. */
export async function impliedForAllData(
  loaded: Loaded,
  item: number,
  needs: readonly number[],
  z3: Z3,
): Promise<ImpliedItem | undefined> {
  for (let rounds = 1; rounds <= MOST_ROUNDS; rounds++) {
    const claim = { item, needs: [...needs], rounds };
    const atLeast = await widest(givenBounds(loaded), async (bounds) => {
      const scripts = orRefusal(() => impliedScripts(symbolicOf(loaded), { ...claim, atLeast: bounds }));
      const isSmall = !(scripts instanceof Refusal) && scripts.every(({ length }) => length <= MOST_CHARACTERS);
      return isSmall && discharges(z3, Deadline.inForce, scripts);
    });
    if (atLeast) return { ...claim, atLeast };
  }
  return undefined;
}
