/** Reads the user's files, in the encodings in which people save them. */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import type { Place, SourceFile, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import { memoized } from "../model/memo.js";
import { beyond, LIMITS, LimitError } from "./limits.js";

/** One of the user's files. */
export interface LoadedFile {
  readonly file: SourceFile;
  readonly role: "model" | "data" | "include";
  /** Absolute. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

const lineStartsOf = memoized(({ text }: SourceFile): number[] => [
  0,
  ...Array.from(text.matchAll(/\r\n|[\r\n]/g), (end) => end.index + end[0].length),
]);

export function spanAt(file: SourceFile, start: number, end: number = start): Span {
  const starts = lineStartsOf(file);
  let [lo, hi] = [0, starts.length];
  while (hi - lo > 1) {
    const middle = (lo + hi) >> 1;
    if (starts[middle] <= start) lo = middle;
    else hi = middle;
  }
  return { file, start, end, line: lo + 1, column: start - starts[lo] + 1 };
}

/** A model starts with a byte-order mark or an ASCII character. Latin-1 gives any byte back when it is written. */
function encodingOf(bytes: Uint8Array): "utf-16le" | "utf-16be" | "utf-8" | "latin1" {
  const start = Buffer.from(bytes.subarray(0, 2)).toString("hex");
  return /fffe|00$/.test(start) ? "utf-16le" : /feff|^00/.test(start) ? "utf-16be" : isUtf8(bytes) ? "utf-8" : "latin1";
}

const MARK = /^(?:\ufeff|\xef\xbb\xbf)?/;

function withMark(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  return encoding === "latin1"
    ? Buffer.from(bytes).toString(encoding)
    : new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
}

export const decode = (bytes: Uint8Array): string => withMark(bytes).replace(MARK, "");

/** The text, saved as the `original` is. */
export function encode(text: string, original: Uint8Array): Uint8Array {
  const [encoding, marked] = [encodingOf(original), MARK.exec(withMark(original)) + text];
  if (encoding === "utf-16be") return Buffer.from(marked, "utf-16le").swap16();
  return Buffer.from(marked, encoding === "latin1" && /[\u0100-\uffff]/.test(text) ? "utf-8" : encoding);
}

/** Where files come from. Paths are absolute. */
export interface FileSystem {
  /** `undefined` if there is no such file. `where` is the place to blame for any other failure. */
  read(path: string, where: Span | Place): Uint8Array | undefined;
}

const CAUSES: Readonly<Record<string, string>> = { EACCES: "permission denied", ELOOP: "too many symbolic links" };

export const DISK: FileSystem = {
  read(path, where) {
    try {
      const status = statSync(path);
      if (status.isDirectory()) throw new InputError("this is a folder, not a file", where);
      if (!status.isFile() && !status.isFIFO()) throw new InputError("this is not a regular file", where);
      if (status.size > LIMITS.fileSize) throw new LimitError(beyond("fileSize"), where);
      return readFileSync(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ENOTDIR" || code === "ERR_INVALID_ARG_VALUE") return undefined;
      throw code ? new InputError(`cannot read the file: ${CAUSES[code] ?? code}`, where) : error;
    }
  },
};
