/** The file that `optimize` and `tune` write, and the folder of proofs beside it. */
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { assertOutput, writeAtomically } from "../host/files.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import { assemble } from "../minizinc/edit/assemble.js";
import { comment } from "../minizinc/edit/edits.js";
import type { Loaded, LoadedFile } from "../minizinc/load.js";
import { decode, encode } from "../minizinc/source.js";
import { InputError } from "../model/errors.js";
import type { FolderFiles } from "../proof/format/write.js";
import { assertWritable, removeFolder, writeFolder } from "../proof/format/write.js";

/** `fast.mzn` has its proofs in `fast-proofs`. */
export const proofsBeside = (output: string): string => `${output.replace(/\.mzn$/i, "")}-proofs`;

/** Throws `InputError` unless the model and its proofs can be written with no harm to these files. Changes nothing. */
export function assertHarmless(output: string, inputs: readonly LoadedFile[]): void {
  const paths = inputs.map(({ file }) => file.name).filter((path) => existsSync(path));
  assertOutput(output, paths);
  const proofs = proofsBeside(output);
  if (!existsSync(proofs)) return;
  assertWritable(proofs);
  const inside = paths.find((path) => realpathSync(path).startsWith(realpathSync(proofs) + sep));
  if (inside) throw new InputError(`its proofs would replace the input ${inside}`, { file: output });
}

export interface Rewritten {
  readonly changes: Changes;
  /** By name within the folder of proofs. */
  readonly folders?: ReadonlyMap<string, FolderFiles>;
  /** The name of the one of them that is no proof of a change, and so is written in any case. */
  readonly study?: string;
  /** The run found nothing or was cut short, so what an earlier run wrote is worth more. */
  readonly yields?: boolean;
}

/** `kept` and `outdated`: the output of an earlier run stays. An `outdated` one is older than the model. */
export type Written = "written" | "kept" | "outdated";

function earlierOutput({ files }: Loaded, output: string): Written | undefined {
  if (!existsSync(output) || !decode(readFileSync(output)).includes(comment(""))) return undefined;
  const savedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return files.some(({ path, role }) => role !== "data" && savedAt(path) > savedAt(output)) ? "outdated" : "kept";
}

/** The bytes of the changed model as a file in `folder`, encoded as the original is. */
export const changedFile = (loaded: Loaded, changes: Changes, folder: string): Uint8Array =>
  encode(assemble(loaded, changes, folder), loaded.files[0].bytes);

/** The proofs come first, so that there is never a model without them. Those of the model that it replaces go last. */
export function writeModel(loaded: Loaded, { changes, folders, study, yields }: Rewritten, output: string): Written {
  const earlier = yields && earlierOutput(loaded, output);
  const [proofs, bytes] = [proofsBeside(output), changedFile(loaded, changes, dirname(resolve(output)))];
  for (const [name, files] of folders ?? []) if (!earlier || name === study) writeFolder(join(proofs, name), files);
  if (earlier) return earlier;
  writeAtomically(output, bytes);
  if (!existsSync(proofs)) return "written";
  for (const name of readdirSync(proofs)) if (!folders?.has(name)) removeFolder(join(proofs, name));
  removeFolder(proofs);
  return "written";
}
