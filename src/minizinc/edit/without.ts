/** The changes that take named constraints out of a model, whatever that does to its solutions. */

import { subjectNamed } from "../../model/asked.js";
import { InputError } from "../../model/errors.js";
import { removalOf } from "../../model/removal.js";
import type { Loaded } from "../load.js";
import type { Changes } from "./assemble.js";
import { replacement } from "./edits.js";
import { isModelText } from "./syntax.js";

/**
 * The entries are those of `--without`. Each conjunct that goes becomes `0 = 0`. With `constraint :: "name" true`, MiniZinc 2.6
 * would put the name on every `true` of the FlatZinc, which Gecode cannot read.
 */
export function changesWithout(
  loaded: Loaded,
  entries: readonly string[],
): { changes: Changes; names: readonly string[] } {
  const { model } = loaded;
  const { names } = removalOf(model, entries);
  const spans = names.flatMap((name) => {
    const { item, conjunct } = subjectNamed(model, name);
    const { span, conjuncts } = model.items[item];
    if (!isModelText(loaded, span))
      throw new InputError(`${JSON.stringify(name)} is not in the model's own files, so it cannot be left out`, span);
    return conjunct === undefined ? conjuncts : [conjuncts[conjunct]];
  });
  return { changes: { edits: [...new Set(spans)].map((span) => replacement(span, " 0 = 0 ")), appendix: [] }, names };
}
