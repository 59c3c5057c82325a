/** What `--without` takes out of a model. */

import { subjectNamed } from "./asked.js";
import type { Model } from "./model.js";
import { instancesOf } from "./subject.js";

export interface Removal {
  readonly names: readonly string[];
  /** The items that go as a whole. */
  readonly items: ReadonlySet<number>;
  readonly instances: ReadonlySet<number>;
}

/** Each entry is the name of an item or a conjunct or, if it is none, several such names between commas. */
export function removalOf(model: Model, entries: readonly string[]): Removal {
  const isName = (entry: string): boolean =>
    model.items.some(({ name }) => name === entry.replace(/#\d+$/, "") || name === entry);
  const names = entries.flatMap((entry) => (isName(entry) ? [entry] : entry.split(",").map((name) => name.trim())));
  const subjects = names.map((name) => subjectNamed(model, name));
  return {
    names: [...new Set(names)],
    items: new Set(subjects.flatMap(({ item, conjunct }) => (conjunct === undefined ? [item] : []))),
    instances: new Set(subjects.flatMap((subject) => instancesOf(model, subject))),
  };
}
