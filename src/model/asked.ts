/** The constraint that a user asks about, or an error that lists those there are. */
import { InputError } from "./errors.js";
import type { Model } from "./model.js";
import { findSubject } from "./names.js";
import type { Subject } from "./subject.js";

const MOST_LISTED = 30;

/** The constraint item, or its conjunct, of that name. */
export function subjectNamed(model: Model, name: string): Subject {
  const subject = findSubject(model, name);
  if (subject && model.items[subject.item].kind === "constraint") return subject;
  const items = [...model.items.keys()].filter((item) => model.items[item].kind === "constraint");
  const known = items.slice(0, MOST_LISTED).map((item) => JSON.stringify(model.items[item].name));
  const listed = known.length === 0 ? "none" : known.join(", ") + (items.length > MOST_LISTED ? ", …" : "");
  throw new InputError(`no constraint is named ${JSON.stringify(name)}; the model has ${listed}`);
}
