/** A proof folder's `report.md`. */

import type { Model } from "../model/model.js";
import type { Certificate } from "../proof/format/format.js";
import { nextBlock } from "./advice.js";
import type { Block, Inline, Row, Text } from "./document.js";
import { clipped, code, plain, printable } from "./document.js";
import { overviewOf, summaryBlocks, tallyOf, titleOf } from "./overview.js";
import { sectionOf } from "./section.js";
import { omissionOf, spelledOut } from "./selection.js";
import { gridLines } from "./text-grid.js";

const MOST_CONDITIONS = 40;
const WIDTH = 100;
const MOST_OBLIGATIONS = 12;

/** More backticks than any run of them in the text. */
const fenceFor = (text: string, least: number): string =>
  "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));

function inline(part: Inline): string {
  const text = printable(plain(part));
  if (typeof part !== "string" && ("code" in part || "name" in part)) {
    const [fence, padding] = [fenceFor(text, 1), /^[` ]|[` ]$|^$/.test(text) ? " " : ""];
    return fence + padding + text + padding + fence;
  }
  const escaped = text.replace(/[\\`*<&~#$@]|(?<=\])[(:]|(?<!\w)_|_(?!\w)|__+|:(?=\/\/)|(?<=www)\./g, (found) =>
    found.replace(/./g, "\\$&"),
  );
  return typeof part === "string" ? escaped : `**${escaped}**`;
}

const line = (text: Text): string => text.map(inline).join("");

function fenced(lines: readonly string[]): string {
  const body = lines.map((text) => printable(text).trimEnd()).join("\n");
  return `${fenceFor(body, 3)}text\n${body}\n${fenceFor(body, 3)}`;
}

function block(part: Block, level: number): string {
  switch (part.kind) {
    case "heading":
      return `${"#".repeat(level)} ${line(part.text)}`;
    case "paragraph":
      return line(part.text);
    case "source":
      return fenced(part.lines);
    case "list":
      return part.entries.map((entry) => `- ${line(entry)}`).join("\n");
    case "entries":
      return part.entries
        .map(({ title, details }) => [`- ${line(title)}`, ...details.map((text) => `  - ${line(text)}`)].join("\n"))
        .join("\n");
    case "table":
      return table(part.rows);
    case "steps":
      return fenced(
        part.steps.map(
          ({ label, formula, note }) =>
            `${label.padStart(6)}  ${formula}${note ? `   (${note.map(plain).join("")})` : ""}`,
        ),
      );
    case "domain":
      return part.conditions.length > 0
        ? fenced(gridLines(part.grids, WIDTH) ?? clipped(part.conditions, MOST_CONDITIONS, "line"))
        : "";
    case "fold":
      return "";
    case "obligations": {
      const entries = part.records.map(
        ({ file, claim }) => `[${line([code(file)])}](${encodeURI(file)}): ${line([claim])}`,
      );
      return `Obligations:\n\n- ${clipped(entries, MOST_OBLIGATIONS, "file").join("\n- ")}`;
    }
  }
}

function table(rows: readonly Row[]): string {
  // A table splits at `|` before it reads anything else, even within backticks.
  const [head, ...body] = rows.map(({ nested, cells }) =>
    cells.map((cell, c) => (nested && c === 0 ? "↳ " : "") + line(cell).replaceAll("|", "\\|")),
  );
  return [head, head.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The first block is the title. */
export const markdownOf = (blocks: readonly Block[]): string =>
  `${blocks.flatMap((part, i) => block(part, i === 0 ? 1 : 2) || []).join("\n\n")}\n`;

export function renderMarkdown(model: Model, certificate: Certificate): string {
  const sections = spelledOut(certificate).flatMap((result) => {
    const { title, blocks } = sectionOf(model, certificate, result);
    return [`## ${line(title)}`, ...blocks.map((part) => block(part, 3))];
  });
  const parts = [
    `# Propagation redundancy in ${line([code(titleOf(certificate))])}`,
    ...[...summaryBlocks(model, certificate), nextBlock(certificate, certificate.source)].map((part) => block(part, 2)),
    "## Every constraint",
    `${line(tallyOf(certificate))}.`,
    ...overviewOf(model, certificate).map((part) => block(part, 3)),
    ...omissionOf(certificate).map((part) => block(part, 2)),
    ...sections,
  ];
  return `${parts.filter((part) => part !== "").join("\n\n")}\n`;
}
