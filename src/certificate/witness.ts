/** Witnesses as stored, by variable name, and as domains of cells. */
import { InputError } from "../model/errors.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Item, Model, Variable } from "../model/model.js";
import { variableNamed } from "../model/names.js";
import type { Subject } from "../model/subject.js";
import type { Countermodel, VariableDomain, Witness } from "./format.js";

const MOST_LISTED_VALUES = 10_000;

function encode(variable: Variable, domainOf: (cell: number) => IntSet): VariableDomain {
  const { elements, cells } = variable;
  if (elements) {
    return {
      lower: elements.filter((_, i) => sets.min(domainOf(cells[i])) === 1),
      upper: elements.filter((_, i) => sets.max(domainOf(cells[i])) === 1),
    };
  }
  const domain = domainOf(cells[0]);
  if (sets.size(domain) <= MOST_LISTED_VALUES) return sets.values(domain);
  return { ranges: domain.flatMap((lo, i): [number, number][] => (i % 2 === 0 ? [[lo, domain[i + 1]]] : [])) };
}

/** Every variable that differs from its declaration. One declared without bounds always does. */
export function encodeDomain(model: Model, domainOf: (cell: number) => IntSet): Witness["domain"] {
  const differs = (cell: number): boolean =>
    model.cells[cell].boundedBy !== undefined || !sets.equal(domainOf(cell), model.cells[cell].domain);
  const listed = model.variables.filter((variable) => !variable.local && variable.cells.some(differs));
  return Object.fromEntries(listed.map((variable) => [variable.name, encode(variable, domainOf)]));
}

function decode({ name, elements }: Variable, stored: VariableDomain): IntSet[] {
  if ("lower" in stored !== (elements !== undefined))
    throw new InputError(`the witness gives ${name} the wrong kind of domain`);
  if (Array.isArray(stored)) return [sets.of(stored)];
  if ("ranges" in stored)
    return [stored.ranges.reduce((all, [lo, hi]) => sets.union(all, sets.range(lo, hi)), sets.EMPTY)];
  const [lower, upper, possible] = [new Set(stored.lower), new Set(stored.upper), new Set(elements)];
  if ([...lower, ...upper].some((element) => !possible.has(element))) {
    throw new InputError(`the witness gives ${name} an element outside its declaration`);
  }
  return [...possible].map((element) => sets.range(+lower.has(element), +upper.has(element)));
}

/** The domain of every cell. Throws `InputError` unless it is below D_init and not false. */
export function decodeDomain(model: Model, domain: Witness["domain"]): IntSet[] {
  const result = model.cells.map((cell) => cell.domain);
  for (const [name, stored] of Object.entries(domain)) {
    const variable = model.variables[variableNamed(model, name) ?? -1];
    if (!variable || variable.local)
      throw new InputError(`the witness names ${name}, which the model does not declare`);
    for (const [i, values] of decode(variable, stored).entries()) {
      const cell = variable.cells[i];
      if (sets.isEmpty(values)) throw new InputError(`the witness leaves ${name} no value`);
      if (!sets.isSubset(values, result[cell]))
        throw new InputError(`the witness gives ${name} a value outside its declaration`);
      result[cell] = values;
    }
  }
  return result;
}

/** The values of some cells, by variable. Of a set, it lists the elements that these cells put in it. */
export function encodeValuation(model: Model, valuation: ReadonlyMap<number, number>): Countermodel["values"] {
  const variables = new Set([...valuation.keys()].sort((a, b) => a - b).map((cell) => model.cells[cell].variable));
  return Object.fromEntries(
    [...variables].map((id) => {
      const { name, cells, elements } = model.variables[id];
      return [name, elements?.filter((_, i) => valuation.get(cells[i]) === 1) ?? (valuation.get(cells[0]) as number)];
    }),
  );
}

const disturbers = memoized((model: Model): Item[] =>
  model.items.filter(({ unsupported }) => unsupported && unsupported.cells?.length !== 0),
);

/**
 * An item that is not understood and may disturb a witness against the subject. Nothing is known of its relation, not
 * even that it has a solution, so only one that is known to constrain no cell cannot.
 */
export function disturbingItem(model: Model, subject: Subject): Item | undefined {
  return disturbers(model).find((item) => item !== model.items[subject.item]);
}
