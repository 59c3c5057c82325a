/**
 * MiniZinc's search annotations as a `Brancher`.
 *
 * Every choice depends on the domains and on the tree so far, and none on which instances are enabled or on which of
 * them failed. Two models with the same fixpoints therefore have the same tree under every annotation.
 */
import { cellsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Model, SearchPhase } from "../model/model.js";
import type { Random } from "../model/random.js";
import type { Store } from "./store.js";
import type { Brancher, Decision } from "./tree.js";

const VARIABLE_CHOICES = [
  "first_fail",
  "input_order",
  "anti_first_fail",
  "smallest",
  "largest",
  "occurrence",
  "most_constrained",
  "max_regret",
  "dom_w_deg",
  "random_order",
] as const;

/** `least` is not MiniZinc's. It tries the least value of a cell, which for a set leaves the least element out. */
const VALUE_CHOICES = [
  "least",
  "indomain_min",
  "indomain",
  "indomain_max",
  "indomain_middle",
  "indomain_median",
  "indomain_random",
  "indomain_split",
  "indomain_reverse_split",
  "indomain_split_random",
  "indomain_interval",
  "outdomain_min",
  "outdomain_max",
] as const;

interface Phase {
  readonly variables: readonly number[];
  /** For each variable, its one cell, or -1 for a set. */
  readonly cells: Int32Array;
  readonly variableChoice: (typeof VARIABLE_CHOICES)[number];
  readonly valueChoice: (typeof VALUE_CHOICES)[number];
  /** The address of the trailed number of leading variables that are fixed. */
  readonly done: number;
}

/** The choices in some phases that are not known here. The first of each list above stands in for them. */
export function unknownChoices(phases: readonly SearchPhase[]): string[] {
  const known = new Set<string>([...VARIABLE_CHOICES, ...VALUE_CHOICES]);
  const named = phases.flatMap(({ variableChoice, valueChoice }) => [variableChoice, valueChoice]);
  return [...new Set(named)].filter((choice) => !known.has(choice));
}

export const firstFail = (variables: readonly number[]): SearchPhase => ({
  variables,
  variableChoice: "first_fail",
  valueChoice: "least",
});

/** For each variable, how many of the model's instances have it. */
const degreesOf = memoized((model: Model): Float64Array => {
  const counts = new Float64Array(model.variables.length);
  for (const { expr } of model.instances) {
    for (const variable of new Set(cellsOf(expr).map((cell) => model.cells[cell].variable))) counts[variable]++;
  }
  return counts;
});

export class Phases implements Brancher {
  private readonly phases: Phase[];
  /** For each variable, how often a node has failed while it was the last to be chosen. */
  private readonly failures: Float64Array;
  private lastChosen = 0;

  constructor(
    private readonly model: Model,
    private readonly store: Store,
    phases: readonly SearchPhase[],
    private readonly random: Random,
  ) {
    this.failures = new Float64Array(model.variables.length);
    this.phases = phases.map(({ variables, variableChoice, valueChoice }) => ({
      variables,
      cells: Int32Array.from(variables, (id) =>
        model.variables[id].kind === "set" ? -1 : model.variables[id].cells[0],
      ),
      variableChoice: VARIABLE_CHOICES.find((choice) => choice === variableChoice) ?? VARIABLE_CHOICES[0],
      valueChoice: VALUE_CHOICES.find((choice) => choice === valueChoice) ?? VALUE_CHOICES[0],
      done: store.allocate(1),
    }));
  }

  noteFailure(): void {
    this.failures[this.lastChosen]++;
  }

  choose(decision: Decision): boolean {
    for (let k = 0; k < this.phases.length; k++) {
      const phase = this.phases[k];
      const place = this.select(phase);
      if (place < 0) continue;
      this.lastChosen = phase.variables[place];
      const cell = phase.cells[place];
      return cell < 0 ? this.decideSet(phase, this.lastChosen, decision) : this.decideInteger(phase, cell, decision);
    }
    return false;
  }

  /** The place of the open variable with the least score, ties to the first, or -1. */
  private select(phase: Phase): number {
    const { store } = this;
    const { cells, variableChoice } = phase;
    let first = store.words[phase.done];
    while (first < cells.length && this.size(phase, first) === 1) first++;
    if (first !== store.words[phase.done]) store.write(phase.done, first);
    if (first === cells.length) return -1;
    if (variableChoice === "input_order") return first;
    let best = first;
    let bestScore = Infinity;
    for (let place = first; place < cells.length; place++) {
      const size = this.size(phase, place);
      if (size === 1) continue;
      store.work++;
      if (variableChoice === "first_fail" && size === 2) return place;
      const score = variableChoice === "first_fail" ? size : this.score(phase, place, size);
      if (score >= bestScore) continue;
      best = place;
      bestScore = score;
    }
    return best;
  }

  /** The number of values, or for a set one more than the number of its undecided elements. */
  private size({ cells, variables }: Phase, place: number): number {
    if (cells[place] >= 0) return this.store.size(cells[place]);
    const elements = this.model.variables[variables[place]].cells;
    let size = 1;
    for (let i = 0; i < elements.length; i++) if (!this.store.isFixed(elements[i])) size++;
    return size;
  }

  private score({ cells, variables, variableChoice }: Phase, place: number, size: number): number {
    const { store, model } = this;
    const variable = variables[place];
    const cell = cells[place];
    switch (variableChoice) {
      case "smallest":
        return cell < 0 ? this.openElements(variable)[0] : store.min(cell);
      case "largest":
        return -(cell < 0 ? this.openElements(variable)[size - 2] : store.max(cell));
      case "max_regret":
        return cell < 0 ? 0 : store.min(cell) - store.next(cell, store.min(cell));
      case "occurrence":
        return -degreesOf(model)[variable];
      case "most_constrained":
        return size + 1 / (2 + degreesOf(model)[variable]);
      case "dom_w_deg":
        return size / (1 + degreesOf(model)[variable] + this.failures[variable]);
      case "random_order":
        return this.random.below(2 ** 30);
      default:
        return -size;
    }
  }

  private openElements(variable: number): number[] {
    const { cells, elements = [] } = this.model.variables[variable];
    return elements.filter((_, i) => !this.store.isFixed(cells[i]));
  }

  private decideInteger({ valueChoice }: Phase, cell: number, decision: Decision): true {
    const { store } = this;
    const lo = store.min(cell);
    if (valueChoice === "least" || valueChoice === "indomain_min" || valueChoice === "indomain")
      return decision.set(cell, lo, lo);
    const hi = store.max(cell);
    const middle = lo + Math.floor((hi - lo) / 2);
    switch (valueChoice) {
      case "indomain_max":
        return decision.set(cell, hi, hi);
      case "outdomain_min":
        return decision.set(cell, lo + 1, hi);
      case "outdomain_max":
        return decision.set(cell, lo, hi - 1);
      case "indomain_split":
        return decision.set(cell, lo, middle);
      case "indomain_reverse_split":
        return decision.set(cell, middle + 1, hi);
      case "indomain_split_random":
        return this.random.below(2) === 0 ? decision.set(cell, lo, middle) : decision.set(cell, middle + 1, hi);
      case "indomain_interval":
        return decision.set(cell, lo, store.size(cell) > hi - lo ? middle : store.domain(cell)[1]);
      default: {
        const value = this.innerValue(valueChoice, store.domain(cell));
        return decision.set(cell, value, value);
      }
    }
  }

  private innerValue(choice: Phase["valueChoice"], domain: sets.IntSet): number {
    const size = sets.size(domain);
    if (choice === "indomain_middle") return nearest(domain, (sets.min(domain) + sets.max(domain)) / 2);
    return sets.nth(domain, choice === "indomain_random" ? this.random.below(size) : Math.floor((size - 1) / 2));
  }

  /** An `indomain` choice first puts an undecided element into the set, and an `outdomain` choice leaves it out. */
  private decideSet({ valueChoice }: Phase, variable: number, decision: Decision): true {
    const { cells } = this.model.variables[variable];
    const greatest = valueChoice === "indomain_max" || valueChoice === "outdomain_max";
    const inner =
      valueChoice === "indomain_median" || valueChoice === "indomain_middle" || valueChoice === "indomain_random";
    let i = greatest ? cells.length - 1 : 0;
    while (this.store.isFixed(cells[i])) i += greatest ? -1 : 1;
    const cell = inner ? this.innerValue(valueChoice, sets.of(cells.filter((c) => !this.store.isFixed(c)))) : cells[i];
    const value = valueChoice === "least" || valueChoice === "outdomain_min" || valueChoice === "outdomain_max" ? 0 : 1;
    return decision.set(cell, value, value);
  }
}

/** The member that is closest to `target`, ties to the lesser. */
export function nearest(domain: sets.IntSet, target: number): number {
  let best = domain[0];
  for (let i = 0; i < domain.length; i += 2) {
    const value = Math.min(Math.max(Math.ceil(target - 0.5), domain[i]), domain[i + 1]);
    if (Math.abs(value - target) < Math.abs(best - target)) best = value;
  }
  return best + 0;
}
