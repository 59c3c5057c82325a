/** Gives each instance a propagator that is exactly its ceiling, chosen by the structure of its shape. */

import * as build from "../model/build.js";
import type { Diagram } from "../model/diagram.js";
import type { Expr } from "../model/expr.js";
import { cellsOf, fold } from "../model/expr.js";
import { groupBy } from "../model/group.js";
import { Groups } from "../model/groups.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import type { Shape, Shaped } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import { buildDiagram } from "../model/tabulate.js";
import { post, postAsRules, tablePropagator } from "./post.js";
import type { Network } from "./primitive.js";
import { isAcyclic } from "./primitive.js";
import type { Effort } from "./propagator.js";
import { DiagramPropagator, PackedDiagram } from "./propagators/diagram.js";
import { General } from "./propagators/general.js";
import { networkOf, relationOf } from "./relation.js";
import type { Space } from "./space.js";
import { isNarrow } from "./store.js";

type Method =
  | { readonly kind: "network"; readonly network: Network }
  | { readonly kind: "table"; readonly rows: readonly (readonly number[])[] }
  | { readonly kind: "diagram"; readonly diagram: PackedDiagram }
  | { readonly kind: "general" };

/** How much work goes into exactness and into speed. */
export interface Budgets {
  /** For one run of a sum or a product. */
  readonly primitive: Effort;
  /** For one run of the general propagator. */
  readonly general: Effort;
  /** In `buildDiagram`'s units: for one shape, and for all together. Each instance brings a little more of its own. */
  readonly diagram: number;
  readonly diagrams: number;
}

const DIAGRAM_PER_INSTANCE = 100;
/** An acyclic shape with more positions is left to its primitives. */
const MOST_TABULATED = 4;
/** A table is preferred to a diagram with fewer edges, up to this many rows for each edge. */
const ROWS_PER_EDGE = 4;

/** The operands of a conjunction, grouped so that no two groups share a cell. */
function independentParts(expr: Expr): Expr[] {
  if (expr.op !== "and") return [expr];
  const groups = new Groups(expr.args.length);
  const firstUser = new Map<Expr | number, number>();
  const seen = new Map<Expr, boolean>();
  for (const [i, operand] of expr.args.entries()) {
    const claim = (node: Expr): void => {
      const key = node.op === "cell" ? node.cell : node;
      if (!firstUser.has(key)) firstUser.set(key, i);
      groups.join(firstUser.get(key) as number, i);
    };
    // A subterm that an earlier operand has is not visited again: it joins the two if it has cells.
    const hasCells = fold<boolean>(
      operand,
      (node, args) => {
        for (const [k, arg] of node.args.entries()) if (args[k]) claim(arg);
        return node.op === "cell" || args.includes(true);
      },
      seen,
    );
    if (hasCells) claim(operand);
  }
  const parts = [...groupBy(expr.args.keys(), (i) => groups.leader(i)).values()];
  return parts.length === 1 ? [expr] : parts.map((own) => build.and(own.map((i) => expr.args[i])));
}

/** The solutions of a diagram, if there are at most `limit`. */
function rowsOf({ root, nodes }: Diagram, { domains }: Shape, limit: number): number[][] | undefined {
  const rows: number[][] = [];
  const box = [...domains];
  const expand = (row: number[]): boolean =>
    row.length === box.length
      ? rows.push(row) <= limit
      : sets.values(box[row.length]).every((value) => expand([...row, value]));
  const walk = (node: number): boolean => {
    if (node <= 0) return node < 0 || expand([]);
    const [position, edges] = nodes[node - 1];
    const fits = edges.every(([values, target]) => {
      box[position] = values;
      return walk(target);
    });
    box[position] = domains[position];
    return fits;
  };
  return walk(root) ? rows : undefined;
}

function fromDiagram(diagram: Diagram, shape: Shape): Method {
  const edges = diagram.nodes.reduce((total, [, outgoing]) => total + outgoing.length, 0);
  const rows = shape.domains.length <= MOST_TABULATED ? rowsOf(diagram, shape, ROWS_PER_EDGE * edges) : undefined;
  return rows ? { kind: "table", rows } : { kind: "diagram", diagram: new PackedDiagram(diagram, shape.domains) };
}

/** Shared by all engines on a model: each shape's table or diagram, or the budget that did not suffice for one. */
const tabulated = new WeakMap<Shape, { budget: number; method: Method | undefined }>();

export class Compiler {
  private readonly methods = new Map<Shape, Method>();
  private diagramsLeft: number;

  constructor(
    private readonly model: Model,
    private readonly space: Space,
    private readonly budgets: Budgets,
  ) {
    this.diagramsLeft = budgets.diagrams;
  }

  /** Posts the instances, each as its own owner. After a time-out those not marked are posted again, which is harmless. */
  post(instances: readonly number[], markPosted: (instance: number) => void): void {
    const { model, space } = this;
    const shapes = Shapes.of(model);
    const pending: [instance: number, parts: Shaped[]][] = [];
    const uses = new Map<Shape, number>();
    for (const instance of instances) {
      space.deadline.tick();
      const { expr, ceiling } = model.instances[instance];
      const direct = ceiling === "domain" && !this.hasLocals(expr);
      const parts = direct ? independentParts(expr).filter((part) => !postAsRules(space, part, instance)) : [expr];
      const shaped = parts.map((part) => shapes.expr(part));
      for (const { shape } of shaped) uses.set(shape, (uses.get(shape) ?? 0) + 1);
      pending.push([instance, shaped]);
    }
    for (const [instance, parts] of pending) {
      space.deadline.tick();
      for (const part of parts) this.postPart(part, instance, uses.get(part.shape) as number);
      markPosted(instance);
    }
  }

  private hasLocals(expr: Expr): boolean {
    const { model } = this;
    // Local cells come last, so most models need no look at the expression.
    if (model.cells.length === 0 || !isLocal(model, model.cells.length - 1)) return false;
    return cellsOf(expr).some((cell) => isLocal(model, cell));
  }

  private postPart({ shape, scope }: Shaped, instance: number, uses: number): void {
    const { space, budgets } = this;
    const { store } = space;
    const { ceiling } = this.model.instances[instance];
    const method: Method =
      ceiling !== "domain" ? { kind: "general" } : (this.methods.get(shape) ?? this.choose(shape, uses));
    if (ceiling === "domain") this.methods.set(shape, method);
    if (method.kind === "network") {
      const cells = [...scope, ...method.network.domains.slice(scope.length).map((domain) => space.addCell(domain))];
      for (const primitive of method.network.primitives) {
        const own = primitive.cells.map((position) => cells[position]);
        post(space, primitive, own, instance, budgets.primitive);
      }
    } else if (method.kind === "table") space.add(tablePropagator(store, scope, method.rows), instance);
    else if (method.kind === "diagram") space.add(new DiagramPropagator(store, scope, method.diagram), instance);
    else
      space.add(new General(space, scope.slice(0, shape.arity), relationOf(shape), ceiling, budgets.general), instance);
  }

  private choose(shape: Shape, uses: number): Method {
    const network = networkOf(shape);
    const { primitives } = network;
    // Only the general propagator decides whether local cells have values when the others are fixed.
    const decomposes = shape.arity === shape.domains.length && primitives.every(({ kind }) => kind !== "opaque");
    const acyclic = decomposes && isAcyclic(network);
    const single = primitives.length <= 1 || primitives.some(({ kind }) => kind === "global");
    const compiled = acyclic && (single || shape.arity > MOST_TABULATED) ? undefined : this.tabulate(shape, uses);
    return compiled ?? (acyclic ? { kind: "network", network } : { kind: "general" });
  }

  private tabulate(shape: Shape, uses: number): Method | undefined {
    if (shape.domains.length === 0 || !shape.domains.every(isNarrow)) return undefined;
    const grant = Math.min(this.budgets.diagram, this.diagramsLeft);
    const budget = grant + DIAGRAM_PER_INSTANCE * uses;
    // What a diagram costs is not known, but it cannot be much more than evaluating every valuation.
    const valuations = shape.domains.reduce((product, domain) => product * sets.size(domain), 1);
    this.diagramsLeft -= Math.min(grant, 4 * valuations * networkOf(shape).primitives.length);
    const known = tabulated.get(shape);
    if (known && (known.method || known.budget >= budget)) return known.method;
    const diagram = buildDiagram(shape, budget);
    const method = diagram && fromDiagram(diagram, shape);
    tabulated.set(shape, { budget, method });
    this.space.deadline.check();
    return method;
  }
}
