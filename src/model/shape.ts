/** Shapes: constraints up to the names of their cells. Whatever is computed for one holds for all its instances. */

import { renamed } from "./build.js";
import type { Expr } from "./expr.js";
import { cellsOf, fold, label } from "./expr.js";
import { host } from "./host.js";
import type { IntSet } from "./intset.js";
import { memoized } from "./memo.js";
import type { Model } from "./model.js";
import { isLocal } from "./model.js";

export interface Shape {
  /** Over the **positions** 0, 1, …, which stand where cells did. */
  readonly expr: Expr;
  /** D_init of each position. */
  readonly domains: readonly IntSet[];
  /** The positions from here on are local: the shape means `∃ those. expr`. */
  readonly arity: number;
}

/** A constraint as a shape. Position `p` is the cell `scope[p]`, and the scope ascends. */
export interface Shaped {
  readonly shape: Shape;
  readonly scope: readonly number[];
}

/** A set of values for each position of a shape. */
export type Box = readonly IntSet[];

/** Characters. The text of a constraint can take gigabytes, so a digest stands for its beginning. */
const LONGEST_KEY = 50_000;

/** The shapes of one model. Equal shapes are one object, so a `Map` can be keyed by them. */
export class Shapes {
  static readonly of: (model: Model) => Shapes = memoized((model) => new Shapes(model));
  private readonly byKey = new Map<string, Shape>();
  private readonly ids = new Map<Shape, number>();
  private readonly byExpr = new WeakMap<Expr, Shaped>();

  private constructor(private readonly model: Model) {}

  /** A number that tells the shape from the model's others. */
  idOf(shape: Shape): number {
    return this.ids.get(shape) as number;
  }

  instance(id: number): Shaped {
    return this.expr(this.model.instances[id].expr);
  }

  expr(expr: Expr): Shaped {
    const known = this.byExpr.get(expr);
    if (known) return known;

    const scope = cellsOf(expr).sort((a, b) => a - b);
    const position = new Map(scope.map((cell, p) => [cell, p]));
    const domains = scope.map((cell) => this.model.cells[cell].domain);
    const arity = scope.filter((cell) => !isLocal(this.model, cell)).length;
    let [key, count] = [`${arity}|${domains.join(";")}|`, 0];
    fold<number>(expr, (node, args) => {
      key += `${node.op === "cell" ? position.get(node.cell) : `${label(node)}(${args})`};`;
      if (key.length > LONGEST_KEY) key = `${host.digest(key)}|`;
      return count++;
    });
    const shape = this.byKey.get(key) ?? {
      expr: renamed(expr, (cell) => position.get(cell) as number),
      domains,
      arity,
    };
    if (!this.ids.has(shape)) this.ids.set(shape, this.byKey.set(key, shape).size);
    this.byExpr.set(expr, { shape, scope });
    return { shape, scope };
  }
}
