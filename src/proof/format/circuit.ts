/** The lemma on circuits: the successors of a circuit have exactly one inverse, and that is a circuit too. */

import { isDeepStrictEqual } from "node:util";
import type { Model } from "../../model/model.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import type { EntailmentArgument } from "./steps.js";

type Links = EntailmentArgument["links"];

/** `f[i] = j ⇔ g[j] = i`, if both instances are `circuit` over cells with the same indices. A profile may have cut them up. */
export function inverseLinks({ instances, compiled }: Model, f: number, g: number): Links | undefined {
  const numbersOf = (id: number): number[][] =>
    (instances[id].global === "circuit" && !compiled ? (instances[id].call ?? []) : []).map((list, k) =>
      list.map((term) => (term.op === "cell" ? term.cell : term.op === "const" && k === 1 ? term.value : -Infinity)),
    );
  const [[own, nodes], [other, same]] = [numbersOf(f), numbersOf(g)];
  if (!own || !other || String(nodes) !== String(same) || [...own, ...other].includes(-Infinity)) return undefined;
  return own.flatMap((cell, i) => nodes.map((node, j): Links[number] => [cell, node, other[j], nodes[i], 1]));
}

export const isInverseCircuit = (model: Model, target: Shaped, [support]: readonly number[], links: Links): boolean =>
  model.instances[support]?.global === "circuit" &&
  model.instances.some(
    ({ call }, id) =>
      call && Shapes.of(model).instance(id) === target && isDeepStrictEqual(links, inverseLinks(model, id, support)),
  );
