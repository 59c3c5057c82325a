/** Some instances of a model, and what it takes for the image of one of their solutions to be another. */

import type { DomainOf } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import type { Move } from "./format.js";
import type { Images } from "./moves.js";
import { declaredDomain, imagesOf } from "./moves.js";
import { NormalForms } from "./normal.js";

/** A formula that the image of a solution must satisfy, and that is not known to hold. */
export interface Condition {
  readonly formula: Expr;
  /** It is the image of this, or a conjunct of that image. There is none for a declared domain. */
  readonly part?: Part;
}

/** A conjunct of an instance. Local cells are shared by all of those, so an instance with any is one part. */
interface Part {
  readonly instance: number;
  readonly expr: Expr;
  readonly size: number;
  readonly hasLocals: boolean;
}

const partsByCell = memoized((model: Model): Part[][] => {
  const over = model.cells.map((): Part[] => []);
  for (const [instance, { expr: whole }] of model.instances.entries()) {
    const hasLocals = localsOf(model, instance).length > 0;
    for (const expr of hasLocals ? [whole] : partsOf(whole)) {
      const cells = cellsOf(expr);
      const part = { instance, expr, size: cells.length, hasLocals };
      for (const cell of cells) over[cell].push(part);
    }
  }
  return over;
});

const givens = memoized((_: Model) => new Map<string, Given>());

export class Given {
  readonly forms: NormalForms;
  private readonly statements = new Set<Expr>();
  private readonly read = new Set<Part>();
  private readonly kept = new Map<string, boolean>();

  private constructor(
    readonly model: Model,
    readonly instances: IntSet,
  ) {
    this.forms = NormalForms.of(model);
  }

  /** It is shared, so that what the search has worked out is not worked out again for the obligations. */
  static of(model: Model, instances: IntSet): Given {
    const [known, key] = [givens(model), `${instances}`];
    if (!known.has(key)) known.set(key, new Given(model, instances));
    return known.get(key) as Given;
  }

  private statementsOf({ expr, hasLocals }: Part, images?: Images): readonly Expr[] {
    const form = this.forms.form(expr, images);
    return hasLocals ? [form] : partsOf(form);
  }

  private over(cell: number): Part[] {
    return partsByCell(this.model)[cell].filter(({ instance }) => sets.has(this.instances, instance));
  }

  /** Whether an instance states the form. Only the instances over one of its cells are read for that. */
  states(form: Expr): boolean {
    if (form.op === "const" || this.statements.has(form)) return form.op !== "const" || form.value === 1;
    const over = partsByCell(this.model);
    const cells = cellsOf(form).filter((cell) => !isLocal(this.model, cell));
    if (cells.length === 0) return false;
    const rarest = cells.reduce((a, b) => (over[b].length < over[a].length ? b : a));
    for (const part of this.over(rarest).filter((other) => !this.read.has(other))) {
      for (const statement of this.statementsOf(part)) this.statements.add(statement);
      this.read.add(part);
      if (this.statements.has(form)) return true;
    }
    return false;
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
    const touched = new Set<Part>();
    for (const cell of images.keys()) for (const part of this.over(cell)) touched.add(part);
    forms.work += touched.size;
    for (const part of [...touched].sort((a, b) => a.size - b.size)) {
      for (const formula of this.statementsOf(part, images)) {
        if (this.states(formula)) continue;
        if (part.hasLocals) return yield { formula: build.FALSE };
        yield { formula, part };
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

  /** Whether the move maps instances to instances, and keeps the objective. */
  keeps(move: Move): boolean {
    const key = JSON.stringify(move);
    if (!this.kept.has(key)) {
      const images = imagesOf(this.model, move);
      this.kept.set(key, !!images?.size && !!this.conditionsOfSymmetry(images).next().done);
    }
    return this.kept.get(key) as boolean;
  }

  /** Whether the image of some instance is none of the instances. */
  isChangedBy(images: Images): boolean {
    return !this.conditions(images, () => sets.ALL).next().done;
  }
}
