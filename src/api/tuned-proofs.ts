/** The proof folders of `tune`'s changes. */

import type { Loaded } from "../minizinc/load.js";
import type { FolderFiles } from "../proof/format/write.js";
import type { Proof } from "../rewrite/tune/justify.js";
import type { Certified } from "./prove.js";
import { folderFiles, sourcesOf } from "./prove.js";

/** `certified` has the roles of the `original`. */
export function folderOf(proof: Proof, original: Loaded, certified: Certified | undefined): FolderFiles {
  if (proof.kind === "folder") return proof.files;
  if (proof.kind === "roles") return folderFiles(original, certified as Certified);
  const { loaded, findings, obligations } = proof.evidence;
  const { source, sources } = sourcesOf(loaded);
  return folderFiles(loaded, {
    model: loaded.model,
    certificate: { ...findings, source },
    obligations,
    sources,
    weak: [],
  });
}
