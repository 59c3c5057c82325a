/**
 * The standard library of the `minizinc` package, under propred's prelude. Nothing is read until a name is asked for,
 * and then only the files that declare that name are parsed. A global can be used without its `include`.
 */

import { readStdlib } from "../host/minizinc/stdlib.js";
import type { SourceFile, Span } from "../model/errors.js";
import { memoized } from "../model/memo.js";
import type { Declaration, FunctionItem, Item } from "./ast.js";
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

const itemsOf = memoized((file: LibraryFile): readonly Item[] => parseFile(file).items);

/** Files of the library, by the names that they declare. */
class Index {
  private readonly filesByName = new Map<string, Set<LibraryFile>>();
  private readonly paths = new Set<string>();

  /** It leaves out the files of the `base`. */
  constructor(private readonly base?: Index) {}

  /** With the files that it includes. */
  add(path: string): void {
    if (this.paths.has(path) || this.base?.paths.has(path)) return;
    this.paths.add(path);
    const text = readLibrary(path);
    if (text === undefined) return;
    this.index({ name: path, text, library: true });
    // What a global means when it is reified follows from what it means.
    for (const [, included] of text.matchAll(INCLUDE)) if (!included.endsWith("_reif.mzn")) this.add(included);
  }

  index(file: LibraryFile): void {
    for (const [, written] of file.text.matchAll(DECLARED)) {
      const name = written.replaceAll("'", "");
      this.filesByName.set(name, (this.filesByName.get(name) ?? new Set()).add(file));
    }
  }

  files(name: string): LibraryFile[] {
    return [...(this.base?.files(name) ?? []), ...(this.filesByName.get(name) ?? [])];
  }
}

/** What every model can use. All loads share it, so it is finished before any sees it, and never changes. */
let common: Index | undefined;

function commonIndex(): Index {
  const index = new Index();
  index.index({ name: "prelude", text: PRELUDE, library: true });
  for (const root of ROOTS) index.add(root);
  return index;
}

/** The library as one model sees it: the common part, and the files that the model includes. */
export class Library {
  private readonly known = new Map<string, { functions: FunctionItem[]; declaration?: Declaration }>();
  private index: Index | undefined;

  constructor(private readonly included: readonly string[]) {}

  /** Those of the prelude come first, so that they win a tie between overloads. */
  functions(name: string): readonly FunctionItem[] {
    return (this.known.get(name) ?? this.lookUp(name)).functions;
  }

  declaration(name: string): Declaration | undefined {
    return (this.known.get(name) ?? this.lookUp(name)).declaration;
  }

  private open(): Index {
    common ??= commonIndex();
    const index = new Index(common);
    // That one only changes how sets are compiled.
    for (const path of this.included) if (path !== "nosets.mzn") index.add(path);
    return index;
  }

  private lookUp(name: string): { functions: FunctionItem[]; declaration?: Declaration } {
    this.index ??= this.open();
    if (this.index.files(name).length === 0) {
      this.index.add(`${name}.mzn`);
      if (this.index.files(name).length > 0) this.known.clear();
    }
    const items = this.index.files(name).flatMap((file) => itemsOf(file).filter((i) => "name" in i && i.name === name));
    const found = {
      functions: items.filter((item) => item.kind === "function"),
      declaration: items.find((item) => item.kind === "declaration"),
    };
    this.known.set(name, found);
    return found;
  }
}
