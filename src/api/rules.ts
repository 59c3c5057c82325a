/** `rules` from end to end: `prop(dsb(c))` for each instance of a constraint. */

import { subjectNamed } from "../model/asked.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { listRules } from "../prover/rules/listing.js";

export function rules(model: Model, name: string): ReturnType<typeof listRules> {
  const subject = subjectNamed(model, name);
  const { unsupported, span } = model.items[subject.item];
  if (unsupported) throw new InputError(`this constraint is not understood: ${unsupported.reason}`, span);
  return listRules(model, subject);
}
