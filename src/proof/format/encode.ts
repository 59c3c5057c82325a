/** Domains and valuations of cells as results list them: by variable name. */

import { showValue } from "../../model/atom.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model, Variable } from "../../model/model.js";
import { visibleCells } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import type { VariableDomain } from "./format.js";
import type { Entry, Listing } from "./listing.js";
import type { Assignment } from "./logic.js";

const sameList = (a: VariableDomain, b: VariableDomain): boolean =>
  Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((value, i) => value === b[i]);

/** Makes equal entries one object. */
class Entries {
  private readonly byName = new Map<string, { last: Entry; readonly all: Map<string, Entry> }>();

  of(name: string, values: VariableDomain): Entry {
    const known = this.byName.get(name);
    if (known && sameList(known.last[1], values)) return known.last;
    const key = JSON.stringify(values);
    const all = known?.all ?? new Map<string, Entry>();
    const last = all.get(key) ?? [name, values];
    this.byName.set(name, { last, all: all.set(key, last) });
    return last;
  }
}

const MOST_LISTED_VALUES = 10_000;

function encode(variable: Variable, domains: readonly IntSet[]): VariableDomain {
  const { elements, cells } = variable;
  if (elements) {
    return {
      lower: elements.filter((_, i) => sets.min(domains[cells[i]]) === 1),
      upper: elements.filter((_, i) => sets.max(domains[cells[i]]) === 1),
    };
  }
  const domain = domains[cells[0]];
  if (sets.size(domain) <= MOST_LISTED_VALUES) return sets.values(domain);
  return { ranges: domain.flatMap((lo, i): [number, number][] => (i % 2 === 0 ? [[lo, domain[i + 1]]] : [])) };
}

/** One witness mostly repeats the last, so only the variables that differ from it are encoded anew. */
class Encoder {
  private readonly shared = new Entries();
  private readonly visible: readonly number[];
  /** The last domain of each cell, and the entry of each variable that had one. */
  private readonly domains: IntSet[];
  private readonly entries: (Entry | undefined)[];

  constructor(private readonly model: Model) {
    this.visible = visibleCells(model);
    this.domains = model.cells.map(() => sets.EMPTY);
    this.entries = model.variables.map(() => undefined);
  }

  private entryOf(variable: Variable): Entry | undefined {
    const { cells } = this.model;
    const differs = (cell: number): boolean =>
      cells[cell].boundedBy !== undefined || !sets.equal(this.domains[cell], cells[cell].domain);
    return variable.cells.some(differs) ? this.shared.of(variable.name, encode(variable, this.domains)) : undefined;
  }

  listing(domainOf: (cell: number) => IntSet): Listing {
    const { domains, entries, model } = this;
    const changed = new Set<number>();
    for (const cell of this.visible) {
      const domain = domainOf(cell);
      if (sets.equal(domain, domains[cell])) continue;
      domains[cell] = domain;
      changed.add(model.cells[cell].variable);
    }
    for (const id of changed) entries[id] = this.entryOf(model.variables[id]);
    return entries.filter((entry) => entry !== undefined);
  }
}

const encoderOf = memoized((model: Model): Encoder => new Encoder(model));

/** Every variable that differs from its declaration. One declared without bounds always does. */
export const encodeDomain = (model: Model, domainOf: (cell: number) => IntSet): Listing =>
  encoderOf(model).listing(domainOf);

/** The values of the chosen variables. */
export const assignmentOf = (
  { variables }: Model,
  valuation: readonly number[],
  isChosen: (variable: Variable) => unknown = () => true,
): Assignment =>
  Object.fromEntries(
    variables
      .filter(isChosen)
      .map(({ name, cells, elements }) => [
        name,
        elements?.filter((_, i) => valuation[cells[i]] === 1) ?? valuation[cells[0]],
      ]),
  );

/** The values of the variables that these instances mention. */
export function assignmentFor(model: Model, valuation: readonly number[], instances: readonly number[]): Assignment {
  const scope = new Set(instances.flatMap((id) => Shapes.of(model).instance(id).scope));
  return assignmentOf(model, valuation, ({ cells }) => cells.some((cell) => scope.has(cell)));
}

/** The values of some cells, by variable. Of a set, it lists the elements that these cells put in it. */
export const encodeValuation = (model: Model, values: ReadonlyMap<number, number>): Assignment =>
  assignmentOf(model, Object.assign([], Object.fromEntries(values)), ({ cells }) => cells.some((c) => values.has(c)));

const MOST_SHOWN = 12;

/** `x = [4, 3, 2, 1]`, for each declared name that has one of these variables, or for all. Long arrays are cut. */
export function showAssignment(model: Model, assignment: Assignment, about?: ReadonlySet<number>): string[] {
  const show = (id: number): string => {
    const value = assignment[model.variables[id].name];
    return Array.isArray(value)
      ? `{${value.map((element) => showValue(model, id, element)).join(", ")}}`
      : showValue(model, id, value);
  };
  return [...groupBy(model.variables.keys(), (id) => model.variables[id].name.replace(/\[.*\]$/s, ""))].flatMap(
    ([name, all]) => {
      const ids = all.filter((id) => !model.variables[id].local && Object.hasOwn(assignment, model.variables[id].name));
      const wanted = ids.filter((id) => !about || about.has(id));
      const each = (some: number[]): string[] => some.map((id) => `${model.variables[id].name} = ${show(id)}`);
      if (wanted.length === 0 || model.variables[ids[0]].name === name) return each(wanted);
      const isWhole = model.arrays.get(name)?.length === ids.length && !model.mixed?.has(name);
      if (!isWhole || (about && ids.length > MOST_SHOWN)) return each(wanted.slice(0, MOST_SHOWN));
      const shown = ids.slice(0, about ? MOST_SHOWN : 8 * MOST_SHOWN).map(show);
      return [`${name} = [${shown.join(", ")}${shown.length < ids.length ? ", …" : ""}]`];
    },
  );
}
