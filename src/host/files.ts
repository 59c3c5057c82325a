/** Writes a model: whole or not at all, and never over an input. */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, systemReason } from "../model/errors.js";

function attempt<T>(file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw new InputError(`cannot write the changed model: ${systemReason(error)}`, { file });
  }
}

/** Throws `InputError` unless `file` can be written. A link to an input counts as that input. Changes nothing. */
export function assertOutput(file: string, inputs: readonly string[]): void {
  attempt(file, () => {
    const statusOf = (path: string): fs.BigIntStats | undefined =>
      fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    const existing = statusOf(file);
    if (file === "" || /[/\\]$/.test(file) || (existing && !existing.isFile())) throw new Error("this is not a file");
    const input = inputs.find((path) => {
      const status = statusOf(path);
      return existing && status?.ino === existing.ino && status.dev === existing.dev;
    });
    if (input) throw new Error(`it would overwrite the input ${input}`);
    if (existing) fs.accessSync(file, fs.constants.W_OK);
    fs.accessSync(dirname(resolve(file)), fs.constants.W_OK | fs.constants.X_OK);
  });
}

/**
 * An earlier file keeps its permissions, and a symbolic link to it stays a link. `write-file-atomic` 6 and `atomically` 2
 * will not do: under a limit on file size, both report success and leave a file that is cut short.
 */
export function writeAtomically(file: string, bytes: Uint8Array): void {
  attempt(file, () => {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    const target = existing ? fs.realpathSync(file) : file;
    const staged = join(dirname(target), `.propred-${randomUUID()}`);
    try {
      fs.writeFileSync(staged, bytes, { flag: "wx", flush: true });
      if (existing) fs.chmodSync(staged, existing.mode);
      fs.renameSync(staged, target);
    } finally {
      fs.rmSync(staged, { force: true });
    }
  });
}
