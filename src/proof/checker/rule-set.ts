/** What the completeness obligation takes for granted about a rule set, and the fit of a box to its constraint. */

import type { Atom } from "../../model/atom.js";
import { asAtom } from "../../model/atom.js";
import type { Diagram } from "../../model/diagram.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { SparseBox } from "../../model/nogood.js";
import { directions } from "../../model/nogood.js";
import type { Shape } from "../../model/shape.js";
import type { RuleSet } from "../format/format.js";
import { reject } from "./rejection.js";

/** Computes once for each shape and key, since thousands of instances share them. */
function perShape<K extends object, V>(compute: (shape: Shape, key: K) => V): (shape: Shape, key: K) => V {
  const known = memoized((shape: Shape) => memoized((key: K) => compute(shape, key)));
  return (shape, key) => known(shape)(key);
}

/** Rejects a box that does not fit the shape. Returns those of its entries that are atoms, over positions. */
export const atomsOf = perShape((shape, box: SparseBox): Atom[] =>
  box.flatMap(([position, values]) => {
    const domain = shape.domains[position];
    if (position >= shape.arity || !sets.isSubset(values, domain) || sets.equal(values, domain)) {
      reject(`the box ${JSON.stringify(box)} does not fit its constraint`);
    }
    return asAtom(position, values, domain) ?? [];
  }),
);

/** Were a position tested twice, a domain could open a path that no one valuation follows. */
function checkDiagram(shape: Shape, { root, nodes }: Diagram): void {
  const tested = [0n];
  for (const [position, edges] of nodes) {
    const name = `node ${tested.length} of the diagram of solutions`;
    if (position >= shape.domains.length) reject(`${name} tests no position of the constraint`);
    const below = edges.reduce((all, [, node]) => all | (tested[node] ?? reject(`${name} has an edge upwards`)), 0n);
    if ((below >> BigInt(position)) & 1n) reject(`${name} tests a position that is tested again below it`);
    tested.push(below | (1n << BigInt(position)));
  }
  if (root >= tested.length) reject("the diagram of solutions has no root");
}

/** For each nogood, the positions that its claimed rules conclude about. */
export const claimedRules = perShape((shape, { nogoods, unclaimed = [], solutions }: RuleSet) => {
  checkDiagram(shape, solutions);
  const skipped = new Set(unclaimed.map(String));
  return nogoods.map((nogood, n) => {
    const claimed = directions(nogood).filter((position) => !skipped.has(`${n},${position}`));
    return claimed.length > 0 ? claimed : reject(`no rule of nogood ${n} is claimed`);
  });
});
