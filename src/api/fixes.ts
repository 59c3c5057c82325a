/** What `optimize` would write, as fixes that an editor can apply one at a time. */

import type { Edit } from "../minizinc/edit/edits.js";
import { insertion, lineEndOf, separated } from "../minizinc/edit/edits.js";
import type { Loaded } from "../minizinc/load.js";
import type { OptimizeOptions } from "../rewrite/optimize/optimize.js";
import { optimize } from "../rewrite/optimize/optimize.js";
import type { Certified } from "./prove.js";
import { provedIn } from "./reuse.js";

/** By the name of the first constraint that each removes. Definitions go at the top of the model, where no item is open. */
export async function fixesFor(
  loaded: Loaded,
  certified: Certified,
  options: OptimizeOptions,
): Promise<Map<string, Edit[]>> {
  const { solver, plan } = certified.certificate;
  if (plan.length === 0) return new Map();
  const basis = solver === "gecode" || solver === "chuffed" ? { solver } : { proved: provedIn(certified) };
  const { parts } = await optimize(loaded, { ...options, ...basis });
  const { file } = loaded.files[0];
  return new Map(
    (parts?.() ?? []).map(({ names, edits, appendix }) => {
      const definitions = `${appendix.join("\n").trim()}\n`.replaceAll("\n", lineEndOf(file));
      const spaced = edits.map((edit) => ({ ...edit, text: separated(edit) }));
      return [names[0], [...(appendix.length > 0 ? [insertion(file, 0, definitions)] : []), ...spaced]];
    }),
  );
}
