/** `check`: verifies a proof folder, believing nothing in it but the model under `source/`. */
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Certificate, Source, Verdict } from "../certificate/format.js";
import { readCertificate } from "../certificate/read.js";
import { loadBundle } from "../minizinc/bundle.js";
import { Deadline } from "../model/deadline.js";
import { InputError, systemReason } from "../model/errors.js";
import type { Z3 } from "../smt/session.js";
import { checkCertificate } from "./certificate.js";
import { checkGeneralProofs } from "./general.js";
import { Rejection, reject } from "./rejection.js";

export interface CheckOptions {
  readonly z3: Z3;
  readonly deadline?: Deadline;
}

export interface Accepted {
  readonly accepted: true;
  /** The number of items with each verdict. Nothing is claimed of those that are `unknown`. */
  readonly verdicts: Readonly<Record<Verdict, number>>;
  readonly plan: readonly string[];
  readonly rules: number;
  readonly witnesses: number;
  readonly obligations: number;
  /** The saved obligations that are missing or are not the rebuilt text. Z3 was given the rebuilt text in any case. */
  readonly differing: readonly string[];
}

export interface Rejected {
  readonly accepted: false;
  /** The step that does not hold, and why. */
  readonly failure: string;
}

export type Checked = Accepted | Rejected;

/** A folder may come from anyone, so a device or a pipe in it is not read. */
function readPlainFile(file: string): Buffer {
  try {
    if (!statSync(file).isFile()) throw new Error("it is not a file");
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`the proof folder is damaged: ${systemReason(error)}`, { file });
  }
}

function checkHashes(folder: string, { files }: Source): void {
  for (const { path, sha256 } of files) {
    if (path.split(/[/\\]/).includes("..")) {
      const file = join(folder, "certificate.json");
      throw new InputError(`the certificate is damaged: ${path} lies outside source/`, { file });
    }
    const actual = createHash("sha256").update(readPlainFile(join(folder, "source", path)));
    if (actual.digest("hex") !== sha256) reject(`source/${path} is not the file that the certificate was made from`);
  }
}

function isSaved(file: string, text: string): boolean {
  try {
    return readPlainFile(file).toString() === text;
  } catch {
    return false;
  }
}

function tally({ constraints }: Certificate): Accepted["verdicts"] {
  const verdicts = { redundant: 0, "not-redundant": 0, channel: 0, unknown: 0 };
  for (const { verdict } of constraints) verdicts[verdict]++;
  return verdicts;
}

/** Throws `InputError` for a folder that is damaged or of a newer format. */
export async function checkFolder(folder: string, { z3, deadline = Deadline.never }: CheckOptions): Promise<Checked> {
  const certificate = readCertificate(folder);
  try {
    checkHashes(folder, certificate.source);
    const loaded = await loadBundle(join(folder, "source"), certificate.source, deadline);
    const { rules, witnesses, ...given } = await checkCertificate(loaded.model, certificate, z3, deadline);
    const obligations = [...given.obligations, ...(await checkGeneralProofs(loaded, certificate, z3, deadline))];
    return {
      accepted: true,
      verdicts: tally(certificate),
      plan: certificate.plan,
      rules,
      witnesses,
      obligations: obligations.length,
      differing: obligations.filter(({ file, text }) => !isSaved(join(folder, file), text)).map(({ file }) => file),
    };
  } catch (error) {
    if (error instanceof Rejection) return { accepted: false, failure: error.message };
    throw error;
  }
}
