/** The search of a model on an engine: depth-first, with branch and bound where it has an objective. */
import { cellsOf } from "../model/expr.js";
import type { Model, SearchPhase } from "../model/model.js";
import { Random } from "../model/random.js";
import { Shapes } from "../model/shape.js";
import { firstFail, Phases } from "./branching.js";
import type { Engine } from "./engine.js";
import { Flattener } from "./flatten.js";
import { post } from "./post.js";
import { relationOf } from "./relation.js";
import type { Space } from "./space.js";
import type { Brancher, Decision, NodeKind } from "./tree.js";
import { Tree } from "./tree.js";

/** A cell for the objective. It is no constraint of the model, so cheap propagation will do. */
function postObjective(model: Model, space: Space): number | undefined {
  const { objective, kind } = model.goal;
  if (kind === "satisfy" || !objective) return undefined;
  if (objective.op === "cell") return objective.cell;
  const flattener = new Flattener(model.cells.map(({ domain }) => domain));
  const result = flattener.define(objective);
  const cells = flattener.domains.map((domain, cell) => (cell < model.cells.length ? cell : space.addCell(domain)));
  const owner = model.instances.length;
  space.setEnabled(owner, true);
  for (const primitive of flattener.primitives) {
    const own = primitive.cells.map((cell) => cells[cell]);
    post(space, primitive, own, owner, { perRun: 0 });
  }
  return cells[result];
}

export class Search implements Brancher {
  nodes = 0;
  failures = 0;
  solutions = 0;
  /** The objective of the last solution. Each is better than the one before. */
  objective: number | undefined;
  private readonly space: Space;
  private readonly phases: Phases;
  private readonly tree: Tree;
  private readonly objectiveCell: number | undefined;
  private readonly hasLocals: boolean;

  /** The engine is at D_init, and is of no other use until `close`. Variables that `phases` leaves open come last. */
  constructor(
    private readonly engine: Engine,
    phases: readonly SearchPhase[],
  ) {
    const { model, space } = engine;
    this.space = space;
    this.objectiveCell = postObjective(model, space);
    const inObjective = new Set(model.goal.objective ? cellsOf(model.goal.objective) : []);
    const isDecided = (id: number): boolean =>
      !model.variables[id].local || model.variables[id].cells.some((cell) => inObjective.has(cell));
    const rest = firstFail([...model.variables.keys()].filter(isDecided));
    this.phases = new Phases(model, space.store, [...phases, rest], new Random(1));
    this.hasLocals = model.variables.some(({ local }) => local);
    this.tree = new Tree(space, this);
  }

  /** Visits the next node. At a leaf the engine's domains are a solution. */
  step(): NodeKind {
    const kind = this.tree.step();
    if (kind === "exhausted") return kind;
    this.nodes++;
    if (kind === "failure") {
      this.failures++;
      this.phases.noteFailure();
    } else if (kind === "leaf") {
      this.solutions++;
      if (this.objectiveCell !== undefined) this.objective = this.space.store.min(this.objectiveCell);
    }
    return kind;
  }

  close(): void {
    this.tree.close();
  }

  enter(): boolean {
    const { objective, objectiveCell } = this;
    if (objective === undefined || objectiveCell === undefined) return true;
    const { store } = this.space;
    const minimizing = this.engine.model.goal.kind === "minimize";
    return minimizing
      ? store.clamp(objectiveCell, -Infinity, objective - 1)
      : store.clamp(objectiveCell, objective + 1, Infinity);
  }

  choose(decision: Decision): boolean {
    return this.phases.choose(decision);
  }

  isSolution(): boolean {
    const { engine } = this;
    if (!this.hasLocals) return true;
    // With all other cells fixed, an instance is undecided only if the search for its local cells ran out of budget.
    return engine.undecided().every((instance) => {
      const { shape, scope } = Shapes.of(engine.model).instance(instance);
      const box = scope.map((cell) => engine.domain(cell));
      return relationOf(shape).solution(box, undefined, Infinity, engine.deadline) !== false;
    });
  }
}
