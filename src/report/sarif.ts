/** Diagnostics in SARIF 2.1.0, with each deletion as a fix. */

import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { SourceFile, Span } from "../model/errors.js";
import type { Diagnostic } from "./diagnostics.js";
import { RULES } from "./diagnostics.js";

function artifactOf({ name }: SourceFile): object {
  return { uri: isAbsolute(name) ? pathToFileURL(name).href : name.split(sep).map(encodeURIComponent).join("/") };
}

/** SARIF counts columns in UTF-16 units by default, as JavaScript does, and its end is exclusive. */
function regionOf({ file, start, end }: Span): object {
  const [from, to] = [start, end].map((offset) => {
    const lines = file.text.slice(0, offset).split(/\r\n|[\r\n]/);
    return { line: lines.length, column: lines[lines.length - 1].length + 1 };
  });
  return { startLine: from.line, startColumn: from.column, endLine: to.line, endColumn: to.column };
}

/** Brackets would be read as a link, and braces as a placeholder. */
const messageOf = (text: string): object => ({ text: text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") });

function resultOf({ rule, level, span, message, replacement }: Diagnostic): object {
  const [artifactLocation, region] = [artifactOf(span.file), regionOf(span)];
  const replacements = [{ deletedRegion: region, ...(replacement && { insertedContent: { text: replacement } }) }];
  const fix = { description: { text: "Delete the constraint" }, artifactChanges: [{ artifactLocation, replacements }] };
  return {
    ruleId: rule,
    level,
    message: messageOf(message),
    locations: [{ physicalLocation: { artifactLocation, region } }],
    ...(replacement !== undefined && { fixes: [fix] }),
  };
}

export function sarifOf(diagnostics: readonly Diagnostic[], version: string): object {
  const rules = Object.entries(RULES).map(([id, text]) => ({ id, shortDescription: { text } }));
  return {
    $schema: "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "propred", version, rules } },
        columnKind: "utf16CodeUnits",
        results: diagnostics.map(resultOf),
      },
    ],
  };
}
