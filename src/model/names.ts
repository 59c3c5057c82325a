/** Finding what a user names. */
import { InputError } from "./errors.js";
import type { Model } from "./model.js";
import type { Subject } from "./subject.js";
import { nameOf } from "./subject.js";

const MOST_LISTED = 30;

const itemsByName = new WeakMap<Model, ReadonlyMap<string, number>>();

/** The number of the item with that name. */
export function itemNamed(model: Model, name: string): number | undefined {
  const byName = itemsByName.get(model) ?? new Map(model.items.map((item, id) => [item.name, id]));
  itemsByName.set(model, byName);
  return byName.get(name);
}

/** The item, or the conjunct such as `IX1#2`, of that name. */
export function subjectNamed(model: Model, name: string): Subject {
  const items = [...model.items.keys()].filter((item) => model.items[item].kind === "constraint");
  const conjuncts = items.flatMap((item) => {
    const spans = model.items[item].conjuncts;
    return spans.length > 1 ? spans.map((_, conjunct) => ({ item, conjunct })) : [];
  });
  const subject = [...items.map((item) => ({ item })), ...conjuncts].find((known) => nameOf(model, known) === name);
  if (subject) return subject;
  const known = items.slice(0, MOST_LISTED).map((item) => JSON.stringify(model.items[item].name));
  const listed = known.length === 0 ? "none" : known.join(", ") + (items.length > MOST_LISTED ? ", …" : "");
  throw new InputError(`no constraint is named ${JSON.stringify(name)}; the model has ${listed}`);
}
