/** Items, conjuncts and variables by their names. */
import { memoized } from "./memo.js";
import type { Model } from "./model.js";
import type { Subject } from "./subject.js";
import { nameOf } from "./subject.js";

const subjectsByName = memoized((model: Model): ReadonlyMap<string, Subject> => {
  const items = model.items.map((_, item): Subject => ({ item }));
  const conjuncts = model.items.flatMap(({ conjuncts }, item) =>
    conjuncts.length > 1 ? conjuncts.map((_, conjunct) => ({ item, conjunct })) : [],
  );
  // An item's own name wins over a conjunct's.
  return new Map([...conjuncts, ...items].map((subject) => [nameOf(model, subject), subject]));
});

/** The item of any kind, or the conjunct such as `IX1#2`, of that name. */
export const findSubject = (model: Model, name: string): Subject | undefined => subjectsByName(model).get(name);

/** The number of the item with that name. */
export function itemNamed(model: Model, name: string): number | undefined {
  const subject = findSubject(model, name);
  return subject?.conjunct === undefined ? subject?.item : undefined;
}

const variablesByName = memoized(
  (model: Model): ReadonlyMap<string, number> => new Map(model.variables.map(({ name }, variable) => [name, variable])),
);

/** The number of the variable with that name. */
export const variableNamed = (model: Model, name: string): number | undefined => variablesByName(model).get(name);
