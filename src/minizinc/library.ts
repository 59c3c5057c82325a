/**
 * The standard library of the `minizinc` package, under propred's prelude. Nothing is read until a name is asked for,
 * and then only the files that declare that name are parsed. A global can be used without its `include`.
 */
import type { SourceFile, Span } from "../model/errors.js";
import type { Declaration, FunctionItem, Item } from "./ast.js";
import { readStdlib } from "./official/stdlib.js";
import { parseFile } from "./parser.js";
import { PRELUDE } from "./prelude.js";

interface LibraryFile extends SourceFile {
  readonly library: true;
}

export const isLibrary = ({ file }: Span): boolean => "library" in file;

/** The standard library, then the files that the package's solvers offer to models. */
const FOLDERS = ["std", "gecode_presolver", "chuffed_internal"];
const ROOTS = ["stdlib.mzn", "globals.mzn", "gecode.mzn", "chuffed.mzn"];

const readLibrary = (path: string): string | undefined =>
  FOLDERS.reduce<string | undefined>((text, folder) => text ?? readStdlib(`${folder}/${path}`), undefined);

export const isStandardFile = (path: string): boolean => readStdlib(`std/${path}`) !== undefined;
export const isSolverFile = (path: string): boolean => readLibrary(path) !== undefined;

const INCLUDE = /^include "([^"]+)"/gm;
/** The name in a line that starts an item. It may find more than there is, since the parser has the last word. */
const DECLARED =
  /^(?:(?:predicate|test|annotation)\s+|(?:function\s[^;=]*?|[a-z][^:;=\n(]*):\s*)(\w+|'[^']+')\s*[(;=:]/gm;

class Library {
  private readonly filesByName = new Map<string, Set<LibraryFile>>();
  private readonly parsed = new Map<LibraryFile, readonly Item[]>();
  private readonly itemsByName = new Map<string, readonly Item[]>();
  private readonly prelude: LibraryFile = { name: "prelude", text: PRELUDE, library: true };
  private readonly paths = new Set<string>();

  constructor() {
    this.index(this.prelude);
    for (const root of ROOTS) this.add(root);
  }

  add(path: string): void {
    const text = this.paths.has(path) ? undefined : readLibrary(path);
    this.paths.add(path);
    if (text === undefined) return;
    this.index({ name: path, text, library: true });
    // What a global means when it is reified follows from what it means.
    for (const [, included] of text.matchAll(INCLUDE)) if (!included.endsWith("_reif.mzn")) this.add(included);
  }

  private index(file: LibraryFile): void {
    for (const [, written] of file.text.matchAll(DECLARED)) {
      const name = written.replaceAll("'", "");
      this.filesByName.set(name, (this.filesByName.get(name) ?? new Set()).add(file));
      this.itemsByName.delete(name);
    }
  }

  /** Those of the prelude come first, so that they win a tie between overloads. */
  named(name: string): readonly Item[] {
    if (!this.filesByName.has(name)) this.add(`${name}.mzn`);
    let items = this.itemsByName.get(name);
    if (!items) {
      const files = [...(this.filesByName.get(name) ?? [])];
      items = files.flatMap((file) => this.itemsOf(file).filter((item) => "name" in item && item.name === name));
      this.itemsByName.set(name, items);
    }
    return items;
  }

  private itemsOf(file: LibraryFile): readonly Item[] {
    const items = this.parsed.get(file) ?? parseFile(file).items;
    this.parsed.set(file, items);
    return items;
  }
}

let library: Library | undefined;
const included = new Set<string>();

/** Makes the names of a library file known, which matters for one that `globals.mzn` does not include. */
export function includeLibraryFile(path: string): void {
  // That one only changes how sets are compiled.
  if (path !== "nosets.mzn") included.add(path);
}

function named(name: string): readonly Item[] {
  library ??= new Library();
  for (const path of included) library.add(path);
  included.clear();
  return library.named(name);
}

export const libraryFunctions = (name: string): FunctionItem[] =>
  named(name).filter((item) => item.kind === "function");
export const libraryDeclaration = (name: string): Declaration | undefined =>
  named(name).find((item) => item.kind === "declaration");
