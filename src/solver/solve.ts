/** Solves a model: what `propred solve` and the benchmarks run. */
import { Deadline, Timeout } from "../host/deadline.js";
import { InputError } from "../model/errors.js";
import type { Model, SearchPhase, Variable } from "../model/model.js";
import type { Removal } from "../model/removal.js";
import { removalOf } from "../model/removal.js";
import { firstFail, unknownChoices } from "./branching.js";
import { Engine } from "./engine.js";
import { Search } from "./search.js";

export interface SolveOptions {
  /** Count all solutions of a satisfaction problem, and do not stop at the first. */
  readonly all?: boolean;
  /** The names of items and conjuncts to leave out. */
  readonly without?: readonly string[];
  /** The names of arrays to search by first-fail, in place of the model's annotations. */
  readonly search?: readonly string[];
  readonly deadline?: Deadline;
  /** Told when the search begins, and now and then how far it has got. */
  readonly progress?: (activity: string) => void;
}

export interface Solved {
  /** For an optimization problem, each better than the one before. */
  solutions: number;
  /** The nodes at which propagation failed. */
  failures: number;
  objective: number | null;
  /** The whole tree was searched: these are all the solutions, or the objective is optimal. */
  complete: boolean;
  nodes: number;
  /** Runs of propagators, and prunings by links and disequations. */
  propagations: number;
  /** Of search alone, without reading the model and compiling its propagators. */
  seconds: number;
  /** The first solution, or the best. A Boolean is 0 or 1, a set is its elements, and `<>` is `null`. */
  solution: Record<string, number | number[] | null> | null;
  /** What qualifies these figures. */
  notes: string[];
}

const WORK_PER_REPORT = 5_000_000;

function phasesOf(model: Model, names: readonly string[] | undefined): readonly SearchPhase[] {
  if (!names?.length) return model.goal.search;
  const variables = names.flatMap((name) => {
    const known = [...model.arrays.keys()].join(", ") || "none";
    const array = model.arrays.get(name);
    if (!array) throw new InputError(`no variable or array is named ${JSON.stringify(name)}; the model has ${known}`);
    return array;
  });
  return [firstFail(variables)];
}

/** Throws `InputError` where a count would be wrong, and returns the variables whose domain is only a window. */
function admit(model: Model, removal: Removal, all: boolean): string[] {
  const unknown = model.items.find((item, id) => item.unsupported && !removal.items.has(id));
  if (unknown) {
    const advice = unknown.kind === "constraint" ? `; --without ${JSON.stringify(unknown.name)} leaves it out` : "";
    throw new InputError(
      `cannot solve: this is not understood (${unknown.unsupported?.reason})${advice}`,
      unknown.span,
    );
  }
  if (model.goal.unsupported)
    throw new InputError(`cannot solve: the objective is not understood (${model.goal.unsupported})`);
  const weakened = new Set([...removal.instances].map((instance) => model.instances[instance].item));
  const open = model.cells.filter(
    ({ boundedBy }) => boundedBy === "open" || boundedBy?.some((item) => weakened.has(item)),
  );
  const names = [...new Set(open.map(({ variable }) => model.variables[variable].name))];
  if (all && model.goal.kind === "satisfy" && names.length > 0) {
    throw new InputError(`cannot count all solutions: nothing bounds ${names[0]}; declare it with a range`);
  }
  return names;
}

function solutionOf(model: Model, values: ArrayLike<number>): Solved["solution"] {
  const shown = ({ cells, elements, absent }: Variable): number | number[] | null =>
    elements?.filter((_, i) => values[cells[i]] === 1) ?? (values[cells[0]] === absent ? null : values[cells[0]]);
  const entries = model.variables.filter(({ local }) => !local).map((variable) => [variable.name, shown(variable)]);
  const parts = [...(model.mixed?.values() ?? [])].flat();
  const mixed = parts.map((part) => [part.name, "value" in part ? part.value : shown(model.variables[part.variable])]);
  // Each name keeps the place where it first occurs, so that an array's elements stay in order.
  return Object.fromEntries([...mixed, ...entries]);
}

/** Searches until the tree or the time ends, or `all` is false and there is a solution. Says if the tree ended. */
function run(search: Search, engine: Engine, all: boolean, best: Float64Array, options: SolveOptions): boolean {
  const { store } = engine.space;
  for (let nextReport = WORK_PER_REPORT; ; ) {
    const kind = search.step();
    if (kind === "exhausted") return true;
    if (kind === "leaf" && (search.solutions === 1 || search.objective !== undefined)) {
      for (let cell = 0; cell < best.length; cell++) best[cell] = store.min(cell);
    }
    if (kind === "leaf" && !all) return false;
    if (store.work < nextReport) continue;
    nextReport = store.work + WORK_PER_REPORT;
    const bound = search.objective === undefined ? "" : `, objective ${search.objective}`;
    options.progress?.(`searching: ${search.solutions} solutions, ${search.failures} failures${bound}`);
  }
}

export function solve(model: Model, options: SolveOptions = {}): Solved {
  const removal = removalOf(model, options.without ?? []);
  const open = admit(model, removal, options.all === true);
  const phases = phasesOf(model, options.search);
  const engine = new Engine(model, { deadline: options.deadline ?? Deadline.never, thorough: true });
  engine.enable((instance) => !removal.instances.has(instance));
  const search = new Search(engine, phases);
  const { space } = engine;

  const notes = unknownChoices(phases).map(
    (choice) => `${choice} is not known here; first-fail and least value first stood in`,
  );
  const best = new Float64Array(model.cells.length);
  options.progress?.("searching");
  const start = performance.now();
  let exhausted = false;
  try {
    exhausted = run(search, engine, options.all === true || model.goal.kind !== "satisfy", best, options);
  } catch (error) {
    if (!(error instanceof Timeout)) throw error;
    notes.push("the time limit ended the search");
  }
  const seconds = Math.round(performance.now() - start) / 1000;

  const owners = [...space.everUndecided].map((id) => space.ownerOf(id));
  const weak = new Set(owners.flatMap((id) => (id < model.instances.length ? [model.instances[id].item] : [])));
  for (const item of [...weak].sort((a, b) => a - b)) {
    notes.push(`${model.items[item].name} was at times too costly to propagate as dsb, so there may be more failures`);
  }
  if (open.length > 0) notes.push(`nothing bounds ${open[0]}, so only a window of its values was searched`);
  return {
    solutions: search.solutions,
    failures: search.failures,
    objective: search.objective ?? null,
    complete: exhausted && open.length === 0,
    nodes: search.nodes,
    propagations: space.runs + space.implications.fired,
    seconds,
    solution: search.solutions > 0 ? solutionOf(model, best) : null,
    notes,
  };
}
