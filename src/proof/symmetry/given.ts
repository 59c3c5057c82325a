/** Some instances of a model, and what it takes for the image of one of their solutions to be another. */

import type { DomainOf } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import { instancesByCell, localsOf } from "../../model/violations.js";
import type { Images } from "./moves.js";
import { declaredDomain } from "./moves.js";
import { NormalForms } from "./normal.js";

/** A formula that the image of a solution must satisfy, and that is not known to hold. */
export interface Condition {
  readonly formula: Expr;
  /** The instance whose image it is, or a part of that. There is none for a declared domain. */
  readonly instance?: number;
}

export class Given {
  readonly forms: NormalForms;
  private readonly statements = new Set<Expr>();
  private readonly read = new Set<number>();

  constructor(
    readonly model: Model,
    readonly instances: IntSet,
  ) {
    this.forms = NormalForms.of(model);
  }

  /** Local cells are shared by all the parts of their instance, so such an instance stays whole. */
  private statementsOf(instance: number, images?: Images): readonly Expr[] {
    const form = this.forms.form(this.model.instances[instance].expr, images);
    return localsOf(this.model, instance).length > 0 ? [form] : partsOf(form);
  }

  private over(cell: number): number[] {
    return instancesByCell(this.model)[cell].filter((id) => sets.has(this.instances, id));
  }

  /** Whether an instance states the form. Only the instances over one of its cells are read for that. */
  states(form: Expr): boolean {
    if (form.op === "const" || this.statements.has(form)) return form.op !== "const" || form.value === 1;
    const over = instancesByCell(this.model);
    const cells = cellsOf(form).filter((cell) => !isLocal(this.model, cell));
    if (cells.length === 0) return false;
    const rarest = cells.reduce((a, b) => (over[b].length < over[a].length ? b : a));
    for (const id of this.over(rarest).filter((other) => !this.read.has(other))) {
      for (const statement of this.statementsOf(id)) this.statements.add(statement);
      this.read.add(id);
    }
    return this.statements.has(form);
  }

  /**
   * All that the image of a solution must satisfy, but for what the instances state. It ends with `false` where the images
   * touch what is not understood, or an instance with local cells becomes none of the instances.
   */
  *conditions(images: Images, allowed: DomainOf = (cell) => declaredDomain(this.model, cell)): Generator<Condition> {
    const { model, forms } = this;
    if (
      model.goal.unsupported ||
      model.items.some(({ unsupported }) => unsupported?.cells.some((cell) => images.has(cell)))
    )
      return yield { formula: build.FALSE };
    for (const [cell, { expr, permutation }] of images) {
      if (expr.op === "cell" && !permutation && sets.isSubset(declaredDomain(model, expr.cell), allowed(cell)))
        continue;
      const formula = forms.form(build.member(build.cell(cell), allowed(cell)), images);
      if (!this.states(formula)) yield { formula };
    }
    // Most candidates fail, and the small instances show that at the least cost.
    const touched = [...new Set([...images.keys()].flatMap((cell) => this.over(cell)))].map((id) => [
      nodesIn(model.instances[id]),
      id,
    ]);
    forms.work += touched.length;
    for (const [, instance] of touched.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
      for (const formula of this.statementsOf(instance, images)) {
        if (this.states(formula)) continue;
        if (localsOf(model, instance).length > 0) return yield { formula: build.FALSE };
        yield { formula, instance };
      }
    }
  }

  /** For a symmetry: `conditions`, and that the objective stays. */
  *conditionsOfSymmetry(images: Images): Generator<Condition> {
    const { objective = build.FALSE } = this.model.goal;
    const [before, after] = [this.forms.form(objective), this.forms.form(objective, images)];
    if (before !== after) yield { formula: this.forms.form(build.eq(before, after)) };
    yield* this.conditions(images);
  }

  /** Whether the images map instances to instances, and keep the objective. */
  keeps(images: Images | undefined): boolean {
    return !!images && !!this.conditionsOfSymmetry(images).next().done;
  }
}
