/** The proof folders beside a rewritten model. */

import { ALL_DATA_FILE, allDataObligations } from "../proof/checker/implied.js";
import type { FolderFiles } from "../proof/format/write.js";
import type { Change, Solved } from "../rewrite/tune/change.js";
import type { Justifier, Proof } from "../rewrite/tune/justify.js";
import { diffFiles } from "./diff.js";
import { folderFiles, sourcesOf } from "./prove.js";

function solvedFiles({ loaded, proved: { certificate, obligations } }: Solved): FolderFiles {
  const { source, sources } = sourcesOf(loaded);
  return folderFiles(loaded, {
    model: loaded.model,
    certificate: { ...certificate, source },
    obligations,
    sources,
    weak: [],
  });
}

/** The first has the `name`. Each further set of data that the change is proved on has one more. */
function foldersOf(name: string, proof: Proof): [string, FolderFiles][] {
  if (proof.kind === "breaking")
    return [[name, "proved" in proof.broken ? solvedFiles(proof.broken) : diffFiles(proof.broken)]];
  const { claims, allData } = proof;
  const general = allData
    ? [
        [ALL_DATA_FILE, JSON.stringify(allData)] as const,
        ...allDataObligations(claims[0].sources.old, allData).map(({ file, text }) => [file, text] as const),
      ]
    : [];
  return claims.map((claim, k) =>
    k === 0 ? [name, new Map([...diffFiles(claim), ...general])] : [`${name}-data-${k + 1}`, diffFiles(claim)],
  );
}

/** `names` has the folder of each change that has a proof. `together` is the claim about all of them. */
export function proofFolders(
  justifier: Justifier,
  changes: readonly Change[],
  together: Proof | undefined,
): { folders: Map<string, FolderFiles>; names: (string | undefined)[] } {
  const proofs = changes.map((change) => justifier.proofOf(change));
  const names = changes.map(({ kind }, i) => proofs[i] && `${i + 1}-${kind}`);
  const each = proofs.flatMap((proof, i) => (proof ? foldersOf(names[i] as string, proof) : []));
  return { names, folders: new Map([...each, ...(together ? foldersOf("whole", together) : [])]) };
}
