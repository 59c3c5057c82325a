/**
 * One entailment covers every rule of a target (Lemmas 5, 7, 15, 16, Theorem 17).
 *
 * Each cell of the target is either **linked**, if `links` has it, or else **shared**. The **base** is the cells of
 * the supports, the shared cells and the cells that `links` maps to; no linked cell is in it. At a fixpoint, each value
 * of a base cell extends to a valuation of the base that satisfies the supports, provided these form no cycle through
 * their cells (Lemma 7). The links carry that valuation to values of the linked cells that are still in their domains,
 * provided each linked cell has one link, or has one for every value of which exactly one holds (unrestrictiveness).
 * The entailment shows that those values satisfy the target. It and unrestrictiveness are obligations.
 * A link is in the channel, or steps implement its four rules.
 * Without links, a cell that nothing bounds may take part: the obligation lets it be any integer.
 */

import { showAtom, truthSet } from "../../model/atom.js";
import * as build from "../../model/build.js";
import type { Channel } from "../../model/channel.js";
import { partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { showInstance } from "../../model/show.js";
import type { Certificate, EntailmentArgument } from "../format/format.js";
import type { Premises } from "./premises.js";
import { reject } from "./rejection.js";
import type { Placed } from "./rules.js";
import { checkStep } from "./rules.js";

const nameOf = (model: Model, cell: number): string => model.variables[model.cells[cell].variable].name;

/** Lemma 7, repeated: each support meets each tree of the earlier ones in one cell at most. Returns their cells. */
export function checkForest(premises: Premises, supports: readonly number[], free = false): Set<number> {
  const { model } = premises;
  const treeOf = new Map<number, number[]>();
  for (const id of supports) {
    // A cell with one value is a constant, and joins nothing.
    const cells = premises.support(id, free).scope.filter((cell) => !sets.isSingle(model.cells[cell].domain));
    const trees = new Set(cells.map((cell) => treeOf.get(cell) ?? [cell]));
    if (trees.size < cells.length) reject(`Lemma 7 does not apply: ${showInstance(model, id)} closes a cycle`);
    const joined = [...trees].flat();
    for (const cell of joined) treeOf.set(cell, joined);
  }
  return new Set(treeOf.keys());
}

/** One atom without the other, each way round. Their rules are the link's F_◇. */
export function nogoodsOfLink(
  model: Model,
  [cell, value, base, baseValue, equal]: EntailmentArgument["links"][0],
): Placed[] {
  const { shape, scope } = Shapes.of(model).expr(build.eq(build.cell(cell), build.cell(base)));
  return [true, false].map((holds) => {
    const atoms = [
      { cell, value, equal: holds },
      { cell: base, value: baseValue, equal: holds !== (equal === 1) },
    ];
    const box = scope.map((own, p): SparseBox[0] => [p, truthSet(atoms[+(own === base)], shape.domains[p])]);
    return { shape, scope, box };
  });
}

/** Returns the linked values of each linked cell. Without a channel, the caller shows that they are linked. */
export function checkLinks(
  model: Model,
  channel: Channel | undefined,
  links: EntailmentArgument["links"],
): Map<number, Set<number>> {
  const linked = new Map<number, Set<number>>();
  for (const [cell, value, baseCell, baseValue, equal] of links) {
    const atom = { cell, value, equal: true };
    const image = { cell: baseCell, value: baseValue, equal: equal === 1 };
    if (![atom, image].every((side) => sets.has(model.cells[side.cell]?.domain ?? sets.EMPTY, side.value))) {
      reject(`the link [${[cell, value, baseCell, baseValue, equal]}] names a value outside D_init`);
    }
    if (channel && channel.literal(atom) !== channel.literal(image)) {
      reject(`no channel that it may use links ${showAtom(model, atom)} to ${showAtom(model, image)}`);
    }
    const values = linked.get(cell) ?? new Set<number>();
    if (values.has(value)) reject(`${showAtom(model, atom)} is linked twice`);
    linked.set(cell, values.add(value));
  }
  return linked;
}

export function checkEntailment(
  premises: Premises,
  target: Shaped,
  { supports, parts, links, steps }: Omit<EntailmentArgument, "kind" | "by">,
  boxes: Certificate["boxes"] = [],
): void {
  const { model } = premises;
  const base = checkForest(premises, supports, links.length === 0);
  const operands = supports.length === 1 ? partsOf(model.instances[supports[0]].expr).length : 0;
  if (parts && (operands < 2 || parts.some((part) => part >= operands)))
    reject("it assumes a part that its support lacks");
  const linked = checkLinks(model, steps ? undefined : premises.channel, links);
  for (const [, , baseCell] of links) base.add(baseCell);
  for (const [cell, values] of linked) {
    const name = nameOf(model, cell);
    if (!target.scope.includes(cell)) reject(`${name} is linked, but is not in the constraint`);
    if (base.has(cell)) reject(`${name} is on both sides of the channel`);
    if (values.size > 1 && values.size < sets.size(model.cells[cell].domain)) {
      reject(`${name} must have one link, or one for every value`);
    }
  }
  if (!steps) return;
  if (steps.length !== 2 * links.length) reject(`${links.length} links have ${steps.length} steps`);
  premises.useCells([...base]);
  for (const [k, nogood] of links.flatMap((link) => nogoodsOfLink(model, link)).entries())
    checkStep(premises, nogood, steps[k], boxes);
}
