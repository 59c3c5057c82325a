/** Assignments on which a wrong reading would show: those at the edge of an item, on both sides, and some at random. */

import * as build from "../../model/build.js";
import { evaluateAgain } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { Random } from "../../model/random.js";
import { localsOf } from "../../model/violations.js";
import { nearest } from "../../solver/branching.js";
import { findValuation } from "../../solver/valuation.js";
import { sizeOf } from "./sample.js";

/** A value for each cell. */
export type Row = readonly number[];

/** The native solver's work on one search, and for each node of the definitions. A row that takes more is done without. */
const [BUDGET, BUDGET_PER_NODE] = [150_000, 200];
/** Random values lie this close to the one nearest 0, so that their products stay within Gecode's integers. */
const REACH = 60;
const MOST_BEYOND_DOMAIN = 6;

export class Assignments {
  readonly rows: Row[] = [];
  private readonly random = new Random(1);
  /** Only what is asked about, so that no search compiles or evaluates the rest. */
  private readonly part: Model;
  private readonly places: ReadonlyMap<number, number>;
  private readonly budget: number;
  /** A solution, if one is found at once. */
  private readonly base: Row | undefined;

  /** `given` are the instances of the definitions, and `others` all that will be asked about. */
  constructor(
    private readonly model: Model,
    private readonly given: readonly number[],
    others: readonly number[],
    solution?: Row,
  ) {
    const ids = [...given, ...others];
    this.part = { ...model, instances: ids.map((id) => model.instances[id]) };
    this.places = new Map(ids.map((id, place) => [id, place]));
    this.budget = BUDGET + BUDGET_PER_NODE * sizeOf(model, given);
    this.base = this.find(ids, solution) ?? this.find(given, solution);
  }

  private search(instances: readonly number[], near?: Row, also?: Expr, part = this.part): Row | false | undefined {
    const places = instances.map((id) => this.places.get(id) as number);
    const options = { near, also, budget: this.budget, seed: this.random.below(1000) };
    return findValuation(part, places, options);
  }

  private find(instances: readonly number[], near?: Row, also?: Expr): Row | undefined {
    const row = this.search(instances, near, also) || undefined;
    if (row) this.rows.push(row);
    return row;
  }

  /** The row with these cells at their least values, their greatest, or any. */
  private moved(row: Row, cells: readonly number[], turn: number): Row {
    const result = [...row];
    for (const cell of cells) {
      const { domain } = this.model.cells[cell];
      const [centre, isWide] = [nearest(domain, 0), sets.size(domain) > 2 ** 15];
      const values = isWide ? sets.intersect(domain, sets.range(centre - REACH, centre + REACH)) : domain;
      result[cell] = [sets.min(values), sets.max(values)][turn] ?? this.random.memberOf(values);
    }
    return result;
  }

  /** Rows that satisfy the definitions. They are all that tests an item which propred takes to be always true. */
  addRandom(count: number): void {
    const { base, model } = this;
    for (let turn = 0; base && turn < count; turn++)
      this.find(this.given, this.moved(base, [...model.cells.keys()], turn));
  }

  /** Rows that satisfy `given` and violate one of the instances, if it can be that alone, and their neighbours that satisfy all. */
  addEdges(
    instances: readonly number[],
    count: number,
    given: readonly number[],
    beside: readonly number[] = [],
  ): void {
    const all = [...given, ...beside, ...instances];
    const chosen = this.random.shuffled(instances);
    for (let turn = 0; this.base && instances.length > 0 && turn < count; turn++) {
      const id = chosen[turn % chosen.length];
      const { expr } = this.model.instances[id];
      const [near, denial] = [this.moved(this.base, cellsOf(expr), turn), build.not(expr)];
      const others = all.filter((other) => other !== id);
      const inside = this.find(all, near) ?? near;
      const outside = this.find(others, inside, denial) ?? this.find(given, inside, denial);
      if (outside) this.find(all, outside);
    }
  }

  /** Rows in which a variable lies just outside its declared domain. */
  addBeyondDomains(): void {
    const { base, model } = this;
    const firsts = [...model.arrays.values()].flatMap(([first]) => model.variables[first] ?? []);
    const bounded = firsts.filter(
      ({ kind, absent, cells }) => kind === "int" && absent === undefined && !model.cells[cells[0]].boundedBy,
    );
    for (const { cells } of base ? bounded.slice(0, MOST_BEYOND_DOMAIN) : []) {
      const [cell] = cells;
      for (const value of [sets.min(model.cells[cell].domain) - 1, sets.max(model.cells[cell].domain) + 1]) {
        // Only the domain is to reject the row, so the definitions follow the value where they can.
        const moved = {
          ...this.part,
          cells: model.cells.with(cell, { ...model.cells[cell], domain: sets.single(value) }),
        };
        const row = (base as Row).with(cell, value);
        this.rows.push((this.holds(this.given, row) ? row : this.search(this.given, row, undefined, moved)) || row);
      }
    }
  }

  /** Whether the row satisfies all the instances, for some values of their local cells. */
  holds(instances: readonly number[], row: Row): boolean | undefined {
    const { model } = this;
    let known = true;
    for (const id of instances) {
      const { expr } = model.instances[id];
      if (evaluateAgain(expr, row) === 1) continue;
      if (localsOf(model, id).length === 0) return false;
      const visible = cellsOf(expr).filter((cell) => !isLocal(model, cell));
      const pins = visible.map((cell) => build.member(build.cell(cell), sets.single(row[cell])));
      const found = this.search([id], row, build.and(pins));
      if (found === false) return false;
      known &&= !!found;
    }
    return known || undefined;
  }
}
