/** The proof folders of `tune`'s changes. */

import type { FolderFiles } from "../proof/format/write.js";
import type { Proof } from "../rewrite/tune/justify.js";
import { diffFiles } from "./diff.js";

export function folderOf(proof: Proof, ..._: unknown[]): FolderFiles {
  return proof.kind === "folder" ? proof.files : diffFiles(proof.claims[0]);
}
