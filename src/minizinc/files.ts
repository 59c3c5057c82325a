/** Gathers and parses a model's files: the model, what it includes, its data and its definitions. */
import * as path from "node:path";
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { ParsedFile } from "./ast.js";
import { isSolverFile, isStandardFile } from "./library.js";
import { parseFile } from "./parser.js";
import type { FileSystem, LoadedFile } from "./source.js";
import { decode } from "./source.js";

/** As for `minizinc`: paths of the model and of `.dzn`, `.json` or further `.mzn` files, the `-D`s and the `-I`s. */
export interface Input {
  readonly model: string;
  readonly data?: readonly string[];
  readonly definitions?: readonly string[];
  readonly includePaths?: readonly string[];
  /** The items that are not to be understood, by name, with the reason: the official compiler disagreed on them. */
  readonly disputed?: Readonly<Record<string, string>>;
  /** The contents of those of the files that are not on disk, such as standard input. */
  readonly contents?: ReadonlyMap<string, Uint8Array>;
}

/** An `include` of one of the user's files. */
export interface Inclusion {
  /** The `include` item, and the absolute path of the file that it found. */
  readonly span: Span;
  readonly path: string;
  /** As it is written. */
  readonly written: string;
  /** The absolute folder that it was found from, and whether that is one of the `-I`s. */
  readonly base: string;
  readonly viaIncludePath: boolean;
}

export interface Sources {
  readonly input: Input;
  /** The model comes first. */
  readonly files: readonly LoadedFile[];
  readonly inclusions: readonly Inclusion[];
}

export const isJson = ({ name }: { name: string }): boolean => /\.json$/i.test(name);

/** Gathers step by step, so that `sources` says what was read even after a failure. */
export class Gatherer {
  readonly parsed: ParsedFile[] = [];
  readonly libraryFiles: string[] = [];
  readonly sources: Sources;
  private readonly files: LoadedFile[] = [];
  private readonly inclusions: Inclusion[] = [];

  /** `root`, if given, stands for the root of the file system in an absolute `include`. */
  constructor(
    private readonly input: Input,
    private readonly system: FileSystem,
    private readonly root?: string,
  ) {
    this.sources = { input, files: this.files, inclusions: this.inclusions };
  }

  /** `pulse` is told now and then which file is being parsed. */
  gather(pulse?: (file: string) => void): void {
    const { model, data = [], definitions = [] } = this.input;
    for (const [i, name] of [model, ...data].entries()) {
      if (!this.read(name, i === 0 ? "model" : "data", { file: name }))
        throw new InputError("no such file", { file: name });
    }
    // The list grows as includes are found.
    for (const { file } of this.files) {
      if (isJson(file)) continue;
      const parsed = parseFile(file, () => pulse?.(file.name));
      this.parsed.push(parsed);
      for (const item of parsed.items) if (item.kind === "include") this.include(item.path, file.name, item.span);
    }
    for (const text of definitions) this.parsed.push(parseFile({ name: "-D", text }));
  }

  /** Whether there is such a file. One that is named twice is read once. */
  private read(name: string, role: LoadedFile["role"], where: Span | { file: string }): boolean {
    const absolute = path.resolve(name);
    if (this.files.some((file) => file.path === absolute)) return true;
    const bytes = this.input.contents?.get(name) ?? this.system.read(absolute, where);
    if (!bytes) return false;
    this.files.push({ file: { name, text: decode(bytes) }, role, path: absolute, bytes });
    return true;
  }

  /** The official order: the `-I`s, the standard library, then the folder of the including file. */
  private include(written: string, includer: string, span: Span): void {
    const foundIn = (folder: string, viaIncludePath: boolean): boolean => {
      const found = this.read(path.join(folder, written), "include", span);
      const file = path.resolve(path.join(folder, written));
      if (found) this.inclusions.push({ span, path: file, written, base: path.resolve(folder), viaIncludePath });
      return found;
    };
    if (path.isAbsolute(written)) {
      if (foundIn(this.root ?? "", false)) return;
    } else {
      if (this.input.includePaths?.some((folder) => foundIn(folder, true))) return;
      if (!isStandardFile(written) && foundIn(path.dirname(includer), false)) return;
    }
    if (!isSolverFile(written)) throw new InputError(`cannot find the included file "${written}"`, span);
    this.libraryFiles.push(written);
  }
}
