/** Diagnostics in SARIF 2.1.0, with what `optimize` would write as fixes. */

import { isAbsolute, normalize, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Edit, Range } from "../minizinc/edit/edits.js";
import type { SourceFile } from "../model/errors.js";
import { groupBy } from "../model/group.js";
import type { Diagnostic } from "./diagnostics.js";
import { RULES } from "./diagnostics.js";

function artifactOf({ name }: SourceFile): object {
  return {
    uri: isAbsolute(name) ? pathToFileURL(name).href : normalize(name).split(sep).map(encodeURIComponent).join("/"),
  };
}

/** SARIF counts columns in UTF-16 units by default, as JavaScript does, and its end is exclusive. */
function regionOf({ file, start, end }: Range): object {
  const [from, to] = [start, end].map((offset) => {
    const lines = file.text.slice(0, offset).split(/\r\n|[\r\n]/);
    return { line: lines.length, column: lines[lines.length - 1].length + 1 };
  });
  return { startLine: from.line, startColumn: from.column, endLine: to.line, endColumn: to.column };
}

/** Brackets would be read as a link, and braces as a placeholder. */
const messageOf = (text: string): object => ({ text: text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") });

/** SARIF leaves open the order of two replacements at one place, so those become one. */
function fixOf(edits: readonly Edit[]): object {
  const artifactChanges = [...groupBy(edits, ({ file }) => file)].map(([file, own]) => {
    const places = groupBy(
      own.toSorted((a, b) => a.start - b.start || a.end - b.end),
      ({ start }) => start,
    );
    const replacements = [...places.values()].map((same) => ({
      deletedRegion: regionOf(same[same.length - 1]),
      insertedContent: { text: same.map(({ text }) => text).join("") },
    }));
    return { artifactLocation: artifactOf(file), replacements };
  });
  return { description: { text: "Leave the constraint out, as propred optimize does" }, artifactChanges };
}

function resultOf(
  { rule, level, span, message, related = [] }: Diagnostic,
  edits: readonly Edit[] | undefined,
): object {
  const [artifactLocation, region] = [artifactOf(span.file), regionOf(span)];
  return {
    ruleId: rule,
    level,
    message: messageOf(message),
    locations: [{ physicalLocation: { artifactLocation, region } }],
    ...(related.length > 0 && {
      relatedLocations: related.map((place, id) => ({
        id,
        physicalLocation: { artifactLocation: artifactOf(place.span.file), region: regionOf(place.span) },
        message: messageOf(place.message),
      })),
    }),
    ...(edits && { fixes: [fixOf(edits)] }),
  };
}

/** `fixes` are by the name of the constraint that they remove. */
export function sarifOf(
  diagnostics: readonly Diagnostic[],
  version: string,
  fixes: ReadonlyMap<string, readonly Edit[]>,
): object {
  const rules = Object.entries(RULES).map(([id, { short, full, help }]) => ({
    id,
    shortDescription: { text: short },
    fullDescription: { text: full },
    help: { text: help },
  }));
  return {
    $schema: "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "propred", version, rules } },
        columnKind: "utf16CodeUnits",
        results: diagnostics.map((diagnostic) => resultOf(diagnostic, fixes.get(diagnostic.removes ?? ""))),
      },
    ],
  };
}
