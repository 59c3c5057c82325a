/** What a witness's `domain` means: a domain for each cell. */
import { InputError } from "../../model/errors.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Item, Model } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";
import type { Subject } from "../../model/subject.js";
import type { Entry, Listed } from "./listing.js";
import { listingOf } from "./listing.js";

/** The variable's cells with their domains, or what is wrong with the entry. */
function narrowedBy(model: Model, [name, stored]: Entry): [cell: number, values: IntSet][] | string {
  const variable = model.variables[variableNamed(model, name) ?? -1];
  if (!variable || variable.local) return `names ${name}, which the model does not declare`;
  const { cells, elements = [] } = variable;
  if ("lower" in stored !== (variable.kind === "set")) return `gives ${name} the wrong kind of domain`;
  let domains: IntSet[];
  if ("lower" in stored) {
    const [lower, upper, possible] = [new Set(stored.lower), new Set(stored.upper), new Set(elements)];
    if (![...lower, ...upper].every((e) => possible.has(e))) return `gives ${name} an element outside its declaration`;
    domains = elements.map((element) => sets.range(+lower.has(element), +upper.has(element)));
  } else if (Array.isArray(stored)) domains = [sets.of(stored)];
  else domains = [stored.ranges.reduce((all, [lo, hi]) => sets.union(all, sets.range(lo, hi)), sets.EMPTY)];
  if (domains.some(sets.isEmpty)) return `leaves ${name} no value`;
  if (!domains.every((values, i) => sets.isSubset(values, model.cells[cells[i]].domain)))
    return `gives ${name} a value outside its declaration`;
  return domains.map((values, i) => [cells[i], sets.FLAGS.find((flag) => sets.equal(flag, values)) ?? values]);
}

const declaredDomains = memoized((model: Model): IntSet[] => model.cells.map(({ domain }) => domain));
const decoderOf = memoized((model: Model) => memoized((entry: Entry) => narrowedBy(model, entry)));

function refuse(problem: string): never {
  throw new InputError(problem);
}

/** The domain of every cell. It fails unless that is below D_init and not false. */
export function decodeDomain(model: Model, witness: Listed, fail: (problem: string) => never = refuse): IntSet[] {
  const [result, decoder] = [declaredDomains(model).slice(), decoderOf(model)];
  for (const entry of listingOf(witness)) {
    const narrowed = decoder(entry);
    if (typeof narrowed === "string") return fail(`the witness ${narrowed}`);
    for (const pair of narrowed) result[pair[0]] = pair[1];
  }
  return result;
}

const disturbers = memoized((model: Model): Item[] => model.items.filter(({ unsupported }) => unsupported));

/**
 * An item that is not understood and may disturb a witness against the subject: nothing is known of its relation, not
 * even that it has a solution. With the item -1, it is about a solution of the model, which also needs every declaration.
 */
export function disturbingItem(model: Model, { item }: Subject): Item | undefined {
  return disturbers(model).find((other) => other !== model.items[item]) ?? (item < 0 ? model.opaque?.[0] : undefined);
}
