/** Two models get the same data, though an edit may add or remove a parameter. */

import type { Item } from "../../minizinc/ast.js";
import type { Input } from "../../minizinc/files.js";
import { Gatherer } from "../../minizinc/files.js";
import { DISK } from "../../minizinc/source.js";
import type { SourceFile } from "../../model/errors.js";

function gathered(input: Input): { gatherer: Gatherer; items: Item[]; declared: Set<string> } {
  const gatherer = new Gatherer(input, DISK);
  gatherer.gather();
  const items = gatherer.parsed.flatMap((file) => file.items);
  const declared = new Set(
    items.flatMap((item) => (item.kind === "declaration" || item.kind === "enum" ? item.name : [])),
  );
  return { gatherer, items, declared };
}

/** The input with blanks for the data's assignments to names that only the other model declares. Throws `InputError`. */
export function withOwnData(input: Input, other: Input): Input {
  const [{ gatherer, items, declared }, theirs] = [gathered(input), gathered(other).declared];
  const foreign = items.filter(
    (item) => item.kind === "assignment" && !declared.has(item.name) && theirs.has(item.name),
  );
  const blanked = (file: SourceFile): string =>
    foreign
      .filter(({ span }) => span.file === file)
      .reduce(
        (text, { span: { start, end } }) =>
          text.slice(0, start) + text.slice(start, end).replace(/[^\r\n]/g, " ") + text.slice(end),
        file.text,
      );
  const data = gatherer.sources.files.filter(
    ({ role, file }) => role === "data" && foreign.some(({ span }) => span.file === file),
  );
  const contents = data.map(({ file }): [string, Uint8Array] => [file.name, Buffer.from(blanked(file))]);
  const definitions = gatherer.parsed.filter(({ file }) => file.name === "-D").map(({ file }) => blanked(file));
  return { ...input, definitions, contents: new Map([...(input.contents ?? []), ...contents]) };
}
