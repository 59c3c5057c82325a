/** Reads the user's files, in the encodings in which people save them. */
import { readFileSync, statSync } from "node:fs";
import type { Place, SourceFile, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import { memoized } from "../model/memo.js";
import { beyond, CertainError, LIMITS, LimitError } from "./limits.js";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "latin1";

/** One of the user's files. */
export interface LoadedFile {
  readonly file: SourceFile;
  readonly role: "model" | "data" | "include";
  /** Absolute. */
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly encoding: Encoding;
  /** Whether `bytes` start with a byte-order mark. */
  readonly bom: boolean;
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

/** Without a mark, UTF-16 shows in the zero byte of its first character, which is ASCII in any model. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : "utf-8";
}

/** What is not valid UTF-8 or UTF-16 is read as Latin-1, which gives every byte back when it is written. */
function decoded(bytes: Uint8Array): { text: string; encoding: Encoding; bom: boolean } {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
    const bom = text.startsWith("\ufeff");
    return { text: bom ? text.slice(1) : text, encoding, bom };
  } catch {
    const text = Buffer.from(bytes).toString("latin1");
    const bom = text.startsWith("\xef\xbb\xbf");
    return { text: bom ? text.slice(3) : text, encoding: "latin1", bom };
  }
}

/** A zero in the text shows UTF-32, damaged UTF-16, or a file that is no text. A comment may hold one. */
export function decode(bytes: Uint8Array, name: string): { text: string; encoding: Encoding; bom: boolean } {
  const result = decoded(bytes);
  const file = { name, text: result.text };
  const zero = firstOutsideComments(file, /\0/);
  if (zero) throw new CertainError("cannot tell this file's encoding, or it is not text: save it as UTF-8", zero);
  return result;
}

const COMMENT_OR_REST = /%[^\n\r]*|\/\*[\s\S]*?(?:\*\/|$)|("(?:[^"\\\n]|\\.){0,1000}"|'[^'\n]*'|[^%/"']+)/g;

function firstOutsideComments(file: SourceFile, pattern: RegExp): Span | undefined {
  if (!pattern.test(file.text)) return undefined;
  for (const { 1: code, index } of file.text.matchAll(COMMENT_OR_REST)) {
    const offset = code?.search(pattern) ?? -1;
    if (offset >= 0) return spanAt(file, index + offset);
  }
  return undefined;
}

/** For each file in some 8-bit encoding, the first place at which it matters which. */
export const guessesIn = (files: readonly LoadedFile[]): Span[] =>
  files.flatMap(({ file, encoding }) => (encoding === "latin1" && firstOutsideComments(file, /[\x80-\xff]/)) || []);

/** The inverse of `decode`. Text that Latin-1 cannot hold is written as UTF-8. */
export function encode(text: string, { encoding, bom }: Pick<LoadedFile, "encoding" | "bom">): Uint8Array {
  if (encoding === "latin1" && !/[\u0100-\uffff]/.test(text))
    return Buffer.from((bom ? "\xef\xbb\xbf" : "") + text, "latin1");
  const bytes = Buffer.from((bom ? "\ufeff" : "") + text, encoding.startsWith("utf-16") ? "utf16le" : "utf8");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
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
