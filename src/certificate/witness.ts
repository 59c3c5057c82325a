/** Witnesses as stored, by variable name, and as domains of cells. */
import { InputError } from "../model/errors.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Item, Model, Variable } from "../model/model.js";
import { visibleCells } from "../model/model.js";
import { variableNamed } from "../model/names.js";
import type { Subject } from "../model/subject.js";
import type { Countermodel, VariableDomain, Witness } from "./format.js";
import type { Entry, Listing } from "./listing.js";
import { Entries, listingOf } from "./listing.js";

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

interface Narrowed {
  readonly cells: readonly number[];
  readonly domains: readonly IntSet[];
}

function narrowedBy(model: Model, [name, stored]: Entry): Narrowed {
  const variable = model.variables[variableNamed(model, name) ?? -1];
  if (!variable || variable.local) throw new InputError(`the witness names ${name}, which the model does not declare`);
  const { cells } = variable;
  const domains = decode(variable, stored);
  for (const [i, values] of domains.entries()) {
    if (sets.isEmpty(values)) throw new InputError(`the witness leaves ${name} no value`);
    if (!sets.isSubset(values, model.cells[cells[i]].domain))
      throw new InputError(`the witness gives ${name} a value outside its declaration`);
  }
  return { cells, domains: domains.map((values) => sets.FLAGS.find((flag) => sets.equal(flag, values)) ?? values) };
}

const declaredDomains = memoized((model: Model): IntSet[] => model.cells.map(({ domain }) => domain));
const decoderOf = memoized((model: Model) => memoized((entry: Entry): Narrowed => narrowedBy(model, entry)));

/** The domain of every cell. Throws `InputError` unless it is below D_init and not false. */
export function decodeDomain(model: Model, witness: Witness): IntSet[] {
  const result = declaredDomains(model).slice();
  const decoder = decoderOf(model);
  for (const entry of listingOf(witness)) {
    const { cells, domains } = decoder(entry);
    for (let i = 0; i < cells.length; i++) result[cells[i]] = domains[i];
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
