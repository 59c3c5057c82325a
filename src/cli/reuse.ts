/** The proofs of an earlier `prove` on the same input, for the commands that can start from them. */

import type { Certified } from "../api/prove.js";
import type { Loaded } from "../minizinc/load.js";
import type { ProveOptions } from "../prover/prove.js";
import { defaultFolder } from "./input.js";
import { warn } from "./output.js";

export async function earlierProofs(loaded: Loaded, options: ProveOptions): Promise<Certified | undefined> {
  const [{ reusable }, folder] = [await import("../api/reuse.js"), defaultFolder(loaded.input)];
  const reused = await reusable(folder, loaded, options);
  if (reused) warn(`Reusing the proofs in ${folder}, which were checked.`);
  return reused;
}
