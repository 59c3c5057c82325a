/** The files of a proof folder are those that its certificate lists. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import { InputError } from "../../model/errors.js";
import { reject } from "../checker/rejection.js";
import type { Source } from "../format/format.js";
import type { Obligation } from "../format/obligations.js";
import { readPlainFile } from "../format/read.js";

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

export function isSaved(folder: string, { file, text }: Obligation): boolean {
  try {
    return readPlainFile(join(folder, file), "").toString() === text;
  } catch {
    return false;
  }
}
