/** The files of a proof folder are those that its certificate lists. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import { InputError } from "../../model/errors.js";
import { reject } from "../checker/rejection.js";
import type { ObligationRecord, Source } from "../format/format.js";
import type { Obligation } from "../format/obligations.js";
import { readPlainFile } from "../format/read.js";
import type { Unverified } from "./open.js";

export function checkHashes(folder: string, { files }: Source, under = "source"): void {
  for (const { path, sha256 } of files) {
    if (path.split(/[/\\]/).includes("..")) {
      const file = join(folder, "certificate.json");
      throw new InputError(`the certificate is damaged: ${path} lies outside source/`, { file });
    }
    const actual = createHash("sha256").update(readPlainFile(join(folder, under, path), "the proof folder is damaged"));
    if (actual.digest("hex") !== sha256) reject(`${under}/${path} is not the file that the certificate was made from`);
  }
}

function isSaved(folder: string, { file, text }: Obligation): boolean {
  try {
    return readPlainFile(join(folder, file), "").toString() === text;
  } catch {
    return false;
  }
}

/** How the obligations that were rebuilt compare with the saved files, and with the certificate's list of them. */
export function compareSaved(
  folder: string,
  rebuilt: readonly Obligation[],
  records: readonly ObligationRecord[],
): { obligations: number; differing: string[]; unverified: Unverified[] } {
  const listed = (all: readonly ObligationRecord[]): string =>
    JSON.stringify(all.map(({ file, subject, kind, claim }) => [file, subject, kind, claim]));
  return {
    obligations: rebuilt.length,
    differing: rebuilt.filter((obligation) => !isSaved(folder, obligation)).map(({ file }) => file),
    unverified: listed(rebuilt) === listed(records) ? [] : [{ field: "obligations", of: [] }],
  };
}
