/** Places in source files, and the two errors that end a run. */

/** One file as read: `text` is decoded, without a byte-order mark, with its line ends kept. */
export interface SourceFile {
  /** The name shown in messages: the path as the user gave it, or `-D` for a definition. */
  readonly name: string;
  readonly text: string;
}

/** `file.text.slice(start, end)`; `line` and `column` are those of `start`, from 1. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
}

export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** Bad input or an exceeded limit (exit 2). `message` starts with `file:line:column: ` as far as it is known. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly place: Place | undefined;
  /** The message without its place. */
  readonly detail: string;

  constructor(detail: string, where?: Span | Place) {
    const place = where && {
      file: typeof where.file === "string" ? where.file : where.file.name,
      line: where.line,
      column: where.column,
    };
    const prefix = place ? `${[place.file, place.line, place.column].filter((p) => p !== undefined).join(":")}: ` : "";
    super(prefix + detail);
    this.place = place;
    this.detail = detail;
  }
}

/** Two parts of propred disagree (exit 3). Never a verdict. */
export class Fault extends Error {
  override readonly name: string = "Fault";
}

/** Why a file operation failed, without Node's error code and repeated path: `no such file or directory`. */
export function systemReason(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
