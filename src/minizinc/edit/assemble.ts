/** Makes one file of an edited model. An included file that changes is copied in, so that it is never written to. */
import { realpathSync } from "node:fs";
import * as path from "node:path";
import type { SourceFile } from "../../model/errors.js";
import type { Inclusion } from "../files.js";
import { isStandardFile } from "../library.js";
import type { Loaded, LoadedFile } from "../load.js";
import type { Edit } from "./edits.js";
import { applied, comment, insertion, lineEndOf, replacement, tokensIn } from "./edits.js";
import { deletedItem } from "./removal.js";

export interface Changes {
  readonly edits: readonly Edit[];
  /** Lines to add at the end. */
  readonly appendix: readonly string[];
}

export const NO_CHANGES: Changes = { edits: [], appendix: [] };

class Assembler {
  private readonly main: LoadedFile;
  private readonly lineEnd: string;
  private readonly copied = new Set<SourceFile>();
  private readonly done = new Set<SourceFile>();

  constructor(
    private readonly loaded: Loaded,
    private readonly changes: Changes,
    private readonly folder: string | undefined,
  ) {
    [this.main] = loaded.files;
    this.lineEnd = lineEndOf(this.main.file);
    const changed = folder === undefined ? loaded.files.filter(({ role }) => role !== "data") : changes.edits;
    for (const { file } of [this.main, ...changed]) this.copied.add(file);
    // A file that includes a copied one would bring its items in a second time.
    for (const file of this.copied) {
      for (const inclusion of loaded.inclusions) {
        if (this.target(inclusion).file === file) this.copied.add(inclusion.span.file);
      }
    }
  }

  private target(inclusion: Inclusion): LoadedFile {
    return this.loaded.files.find((file) => file.path === inclusion.path) as LoadedFile;
  }

  /** An `include` that was found from its own file's folder must find the same file from the new one. */
  private redirected({ span, written, viaIncludePath, base, path: found }: Inclusion, folder: string): Edit[] {
    if (viaIncludePath || path.isAbsolute(written) || realpathSync(base) === realpathSync(folder)) return [];
    const real = path.join(realpathSync(path.dirname(found)), path.basename(found));
    const relative = path.relative(realpathSync(folder), real);
    const name = (isStandardFile(relative) ? real : relative).split(path.sep).join("/");
    return [replacement(tokensIn(span)[1], JSON.stringify(name))];
  }

  private included(inclusion: Inclusion): Edit[] {
    const { span, written } = inclusion;
    const { file } = this.target(inclusion);
    if (!this.copied.has(file)) return this.folder === undefined ? [] : this.redirected(inclusion, this.folder);
    if (this.done.has(file)) return [deletedItem(span, comment(`"${written}" is already part of this file`))];
    const copy = this.textOf(file, true).replace(/\r?\n/g, this.lineEnd);
    const [opening, closing] = [`a copy of "${written}" starts here`, `the copy of "${written}" ends here`].map(
      comment,
    );
    return [deletedItem(span, opening + this.lineEnd + copy + closing)];
  }

  /** If `continued`, it ends so that further items can follow. */
  private textOf(file: SourceFile, continued: boolean): string {
    this.done.add(file);
    const { inclusions, program } = this.loaded;
    const edits = [
      ...this.changes.edits.filter((edit) => edit.file === file),
      ...inclusions.filter(({ span }) => span.file === file).flatMap((inclusion) => this.included(inclusion)),
    ];
    const last = program.items.findLast(({ span }) => span.file === file)?.span;
    const isGone = edits.some(({ start, end }) => start === last?.start && end === last.end);
    if (continued && last && !isGone && file.text[last.end - 1] !== ";") edits.push(insertion(file, last.end, ";"));
    const text = applied({ file, start: 0, end: file.text.length }, edits);
    return continued && !text.endsWith("\n") ? text + this.lineEnd : text;
  }

  text(): string {
    const { appendix } = this.changes;
    return (
      this.textOf(this.main.file, appendix.length > 0) +
      appendix.map((lines) => `${lines}\n`.replaceAll("\n", this.lineEnd)).join("")
    );
  }
}

/** Moves the appendix's includes up to the model's first include of a library file, where a reader looks for them. */
function withIncludesFirst({ files: [{ file }], program, inclusions }: Loaded, { edits, appendix }: Changes): Changes {
  const isOwn = (start: number): boolean => inclusions.some(({ span }) => span.file === file && span.start === start);
  const first = program.items.find(({ kind, span }) => kind === "include" && span.file === file && !isOwn(span.start));
  const includes = appendix.filter((line) => /^include "[^"]*";$/.test(line));
  if (!first || includes.length === 0) return { edits, appendix };
  const rest = appendix.filter((line) => !includes.includes(line));
  return {
    edits: [...edits, insertion(file, first.span.start, includes.map((line) => line + lineEndOf(file)).join(""))],
    appendix: rest[0] === "" && rest[1]?.startsWith("\n") ? rest.slice(1) : rest,
  };
}

/** The model's text as a file in `folder`. Without a folder every included file is copied in, so it can be anywhere. */
export const assemble = (loaded: Loaded, changes: Changes, folder?: string): string =>
  new Assembler(loaded, folder === undefined ? changes : withIncludesFirst(loaded, changes), folder).text();
