/**
 * Compares propred's reading of some items with the official compiler's.
 *
 * Most items are reified, so that one run evaluates them all. Calls of globals, which may have no reified form, are
 * posted together in a second. An item is disputed only if it differs when it is posted alone, as the user has it.
 */

import { Timeout } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import { type DomainOf, nodeBounds } from "../../model/bounds.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { isLocal, visibleCells } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import { assignmentOf, showAssignment } from "../../proof/format/encode.js";
import type { Row } from "./assignments.js";
import { Assignments } from "./assignments.js";
import type { Answer, Query } from "./compiler.js";
import { Refusal } from "./compiler.js";
import type { Sample } from "./sample.js";
import { sampleOf, sizeOf } from "./sample.js";

export interface Comparison {
  /** By item, what shows that the compiler reads it otherwise. */
  readonly disputed: Map<number, string>;
  /** By item, why the compiler has not said. */
  readonly open: Map<number, string>;
}

/** Nodes, of one sample or of all definitions. The embedded compiler needs several seconds for more. */
const MOST_NODES = 150_000;
/** With more cells, the rows fix only those that the samples have. */
const MOST_FIXED = 1500;
/** Rows times cells: about a tenth of a second of compiling. */
const VALUES = 40_000;
/** Rows times nodes: about a quarter of a second of finding and evaluating them. */
const EVALUATIONS = 600_000;
const [LEAST_ROWS, MOST_ROWS] = [12, 240];
/** Of each three rows that an edge gives, for one item at most. */
const MOST_EDGES = 8;
const GECODE_LIMIT = 2 ** 31 - 2;
const MOST_SHOWN = 4;

const isReifiable = (model: Model, { instances }: Sample): boolean =>
  instances.every((id) => {
    const { global, arrays, expr } = model.instances[id];
    const isSmall = !arrays && expr.args.length <= 20 && /^all_?different$/.test(`${global}`);
    return (!global || global === "exists" || isSmall) && localsOf(model, id).length === 0;
  });

/** Gecode has no solution in which a term is beyond its integers. */
function overflows(expr: Expr, domainOf: DomainOf): boolean {
  let beyond = false;
  fold<readonly [number, number]>(expr, (node, args) => {
    const range = nodeBounds(node, args, domainOf);
    beyond ||= range.some((end) => Math.abs(end) > GECODE_LIMIT);
    return range;
  });
  return beyond;
}

class Comparer {
  readonly result: Comparison = { disputed: new Map(), open: new Map() };
  private readonly model: Model;
  private readonly assignments: Assignments;
  private readonly cells: readonly number[];
  private readonly rows: readonly Row[];
  /** For each row, whether it satisfies the declarations. */
  private readonly declared: readonly (boolean | undefined)[];

  constructor(
    { model }: Loaded,
    private readonly samples: readonly Sample[],
    definitions: readonly number[],
    stated: readonly Row[],
    private readonly ask: (query: Query) => Promise<Answer>,
  ) {
    this.model = model;
    const asked = samples.flatMap(({ instances }) => instances);
    const exprs = [...asked, ...definitions].map((id) => model.instances[id].expr).concat(model.goal.objective ?? []);
    const cells = model.cells.length <= MOST_FIXED ? visibleCells(model) : [...new Set(exprs.flatMap(cellsOf))];
    const isNamed = (cell: number): boolean => model.variables[model.cells[cell].variable].name !== "_objective";
    this.cells = cells.filter((cell) => !isLocal(model, cell) && isNamed(cell));

    const nodes = sizeOf(model, [...asked, ...definitions]);
    const wanted = Math.max(LEAST_ROWS, Math.min(MOST_ROWS, VALUES / (cells.length + 1), EVALUATIONS / nodes));
    const edges = Math.max(1, Math.min(MOST_EDGES, Math.floor(wanted / 4 / (samples.length + 1))));
    const assignments = new Assignments(model, definitions, asked, stated[0]);
    const posted = samples.filter((sample) => !isReifiable(model, sample));
    assignments.addRandom(Math.min(24, wanted / 4));
    for (const sample of samples) {
      const beside = posted.includes(sample) ? posted.filter((other) => other !== sample) : [];
      assignments.addEdges(
        sample.instances,
        edges,
        definitions,
        beside.flatMap(({ instances }) => instances),
      );
    }
    assignments.addEdges(definitions, Math.min(edges, definitions.length), []);
    assignments.addBeyondDomains();
    this.assignments = assignments;
    const distinct = new Map(
      [...stated, ...assignments.rows].map((row) => [`${this.cells.map((cell) => row[cell])}`, row]),
    );
    const rows = [...distinct.values()];
    const seen = model.cells.map((_, cell) => sets.of(rows.map((row) => row[cell])));
    const large = rows.length > 0 ? exprs.filter((expr) => overflows(expr, (cell) => seen[cell])) : [];
    this.rows = rows.filter((row) => !large.some((expr) => overflows(expr, (cell) => sets.single(row[cell]))));

    // A definition that is not understood may reject any row.
    const isWhole = !model.items.some(({ kind, unsupported }) => kind === "definition" && unsupported);
    this.declared = this.rows.map((row) => {
      const holds =
        this.cells.every((cell) => sets.has(model.cells[cell].domain, row[cell])) &&
        assignments.holds(definitions, row);
      return holds && !isWhole ? undefined : holds;
    });
  }

  private shown(row: Row, instances: readonly number[]): string {
    const { model } = this;
    const about = instances
      .flatMap((id) => cellsOf(model.instances[id].expr))
      .map((cell) => model.cells[cell].variable);
    const values = showAssignment(model, assignmentOf(model, row), about.length > 0 ? new Set(about) : undefined);
    return values.length > 0
      ? `${values.slice(0, MOST_SHOWN).join(", ")}${values.length > MOST_SHOWN ? ", …" : ""}`
      : "it";
  }

  private async run(
    posted: readonly Sample[],
    reified: readonly Sample[],
    decomposed = false,
  ): Promise<Answer | Refusal> {
    try {
      return await this.ask({ posted, reified, rows: this.rows, cells: this.cells, decomposed });
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  }

  /** The first row that one of the two takes to satisfy the declarations and the instances, and the other does not. */
  private difference(answer: Answer, instances: readonly number[]): string | undefined {
    for (const [i, row] of this.rows.entries()) {
      const holds = this.declared[i] !== false && this.assignments.holds(instances, row);
      const expected = holds && this.declared[i];
      if (expected === undefined || expected === answer.has(i)) continue;
      return `${expected ? "rejects" : "accepts"} ${this.shown(row, instances)}, and propred does not`;
    }
    return undefined;
  }

  private async post(samples: readonly Sample[]): Promise<void> {
    if (samples.length === 0) return;
    const answer = await this.run(samples, []);
    const instances = samples.flatMap((sample) => sample.instances);
    const difference = answer instanceof Refusal ? answer : this.difference(answer, instances);
    if (!difference) return;
    if (samples.length > 1) for (const sample of samples) await this.post([sample]);
    else if (difference instanceof Refusal) this.result.open.set(samples[0].item, difference.message);
    else if (!(await this.isSolversFault(samples[0])))
      this.result.disputed.set(samples[0].item, `MiniZinc reads it otherwise: it ${difference}`);
  }

  /** Gecode's `cumulative`, for one, counts a task of duration 0 against the capacity, and the library's does not. */
  private async isSolversFault(sample: Sample): Promise<boolean> {
    if (isReifiable(this.model, sample)) return false;
    const answer = await this.run([sample], [], true);
    return !(answer instanceof Refusal) && !this.difference(answer, sample.instances);
  }

  /** Without the constraints, any difference lies in a domain, a definition, an annotation or the objective. */
  private declarationsDiffer(answer: Answer): string | undefined {
    const { objective } = this.model.goal;
    const isKnown = objective && cellsOf(objective).every((cell) => this.cells.includes(cell));
    const other = [...answer].find(
      ([i, [value]]) => isKnown && this.declared[i] && value !== evaluate(objective, this.rows[i]),
    );
    const difference = this.difference(answer, []);
    if (difference) return `MiniZinc reads the declarations or annotations otherwise: it ${difference}`;
    return (
      other &&
      `MiniZinc reads the objective otherwise: it gives ${other[1][0]} for ${this.shown(this.rows[other[0]], [])}`
    );
  }

  async compare(): Promise<Comparison> {
    const { model, samples, result } = this;
    let reified = samples.filter((sample) => isReifiable(model, sample));
    let answer =
      this.rows.length > 0 ? await this.run([], reified) : new Refusal("no assignment satisfies the definitions");
    if (answer instanceof Refusal && reified.length > 0 && this.rows.length > 0)
      [reified, answer] = [[], await this.run([], [])];
    if (answer instanceof Refusal) {
      for (const { item } of samples) result.open.set(item, answer.message);
      return result;
    }
    const [rows, difference] = [[...answer], this.declarationsDiffer(answer)];
    if (difference) {
      for (const item of model.items.keys()) result.disputed.set(item, difference);
      return result;
    }
    await this.post(samples.filter((sample) => !reified.includes(sample)));
    for (const [k, sample] of reified.entries()) {
      const isSame = rows.every(
        ([i, values]) => this.assignments.holds(sample.instances, this.rows[i]) === (values[k + 1] === 1),
      );
      if (!isSame) await this.post([sample]);
    }
    return result;
  }
}

/** `items` are constraints that are understood. `stated` are assignments that a result shows. Throws `Timeout`. */
export async function compareReadings(
  loaded: Loaded,
  items: readonly number[],
  stated: readonly Row[],
  ask: (query: Query) => Promise<Answer>,
): Promise<Comparison> {
  const { model } = loaded;
  const definitions = model.items.flatMap(({ kind, instances }) => (kind === "definition" ? instances : []));
  const room = MOST_NODES - sizeOf(model, definitions);
  const samples = items
    .map((item) => sampleOf(loaded, item))
    .filter(({ instances }) => sizeOf(model, instances) <= room);
  const comparer = samples.length > 0 ? new Comparer(loaded, samples, definitions, stated, ask) : undefined;
  const result: Comparison = comparer?.result ?? { disputed: new Map(), open: new Map() };
  await comparer?.compare().catch((error: unknown) => {
    // What is disputed by then stands.
    if (!(error instanceof Timeout) || result.disputed.size === 0) throw error;
  });
  for (const item of items)
    if (!samples.some((sample) => sample.item === item)) result.open.set(item, "it is too large");
  return result;
}
