/**
 * A subject is not redundant if there is a domain below D_init that is a fixpoint of the other instances, and from
 * which the floor of one of its targets removes a value. That the value has no support is an obligation.
 */

import type { Clock } from "../../host/deadline.js";
import { showAtom } from "../../model/atom.js";
import { examined } from "../../model/consistency.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { showInstance } from "../../model/show.js";
import type { Target } from "../../model/subject.js";
import type { Witness } from "../format/format.js";
import type { ShapeHints } from "../format/steps.js";
import { decodeDomain } from "../format/witness.js";
import type { Doubt } from "./fixpoint.js";
import { FixpointTest } from "./fixpoint.js";
import { reject } from "./rejection.js";

export function hintedTest(model: Model, shapes: readonly ShapeHints[], deadline: Clock): FixpointTest {
  const test = new FixpointTest(model, deadline);
  for (const { instance, hints } of shapes.filter(({ instance }) => instance < model.instances.length)) {
    for (const hint of hints) test.hints.add(Shapes.of(model).instance(instance).shape, hint);
  }
  return test;
}

/** Such a cell is searched within a window only, so that a value which seems to have no support may have one. */
export const hasOpenLocal = (model: Model, expr: Expr): boolean =>
  cellsOf(expr).some((cell) => isLocal(model, cell) && model.cells[cell].boundedBy === "open");

/** What the instance does if the first unsupported value has indeed no support. */
export function showDoubt(model: Model, { instance, unsupported }: Doubt): string {
  const position = unsupported.findIndex((values) => !sets.isEmpty(values));
  const cell = Shapes.of(model).instance(instance).scope[position];
  const atom = position >= 0 && showAtom(model, { cell, value: unsupported[position][0], equal: false });
  return `${showInstance(model, instance)} ${atom ? `concludes ${atom}` : "fails"}`;
}

export function checkWitness(
  test: FixpointTest,
  witness: Witness,
  targets: readonly Target[],
  isAbsent: (instance: number) => boolean,
): void {
  const { model } = test;
  const domains = decodeDomain(model, witness, reject);
  const { target, pruned } = witness;
  const { instance, expr } = targets[target] ?? reject(`the witness names target ${target}, which does not exist`);
  if (!sets.has(domains[pruned.cell] ?? sets.EMPTY, pruned.value) || isLocal(model, pruned.cell))
    reject("the pruned value is not in the witness");
  const { floor } = model.instances[instance];
  const others = cellsOf(expr).filter((cell) => cell !== pruned.cell && !isLocal(model, cell));
  const [removable] = examined(floor, [domains[pruned.cell], ...others.map((cell) => domains[cell])]);
  if (!sets.has(removable, pruned.value)) reject(`${floor} propagation cannot prune that value`);
  if (hasOpenLocal(model, expr)) reject("a local variable without bounds might support the pruned value");
  const [doubt] = test.doubts(domains, isAbsent);
  if (doubt) reject(`the witness is no fixpoint of the other constraints: by the hints, ${showDoubt(model, doubt)}`);
}
