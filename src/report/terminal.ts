/** Blocks as text for a terminal. */

import { styleText } from "node:util";
import { eastAsianWidth } from "get-east-asian-width";
import type { Verdict } from "../proof/format/format.js";
import type { Block, Inline, Row, Step, Text } from "./document.js";
import { clipped, code, counted, plain, printable } from "./document.js";
import { gridLines } from "./text-grid.js";

export interface TerminalOptions {
  readonly colour: boolean;
  /** Columns. Only a single word that is longer overruns them. */
  readonly width: number;
}

const GAP = 2;
const NARROWEST_COLUMN = 14;
const LONGEST_NAME = 24;
const MOST_CONDITIONS = 24;
const MOST_OBLIGATIONS = 8;
type Style = Parameters<typeof styleText>[0];
const BOLD: Style = "bold";
const FAINT: Style = "dim";
const COLOURS: Record<Verdict, Style> = {
  redundant: "green",
  "not-redundant": "blue",
  unknown: "yellow",
  channel: "magenta",
};

/** Styled text, and the columns that it takes. */
interface Line {
  readonly text: string;
  readonly width: number;
}

const EMPTY: Line = { text: "", width: 0 };
const spaces = (width: number): Line => ({ text: " ".repeat(width), width });
const join = (a: Line, b: Line): Line => ({ text: a.text + b.text, width: a.width + b.width });
const widest = (lines: readonly Line[]): number => lines.reduce((most, { width }) => Math.max(most, width), 0);

const widthOf = (text: string): number =>
  [...text.replace(/[\p{M}\p{Cf}]/gu, "")].reduce((sum, c) => sum + eastAsianWidth(c.codePointAt(0) as number), 0);

function styleOf(inline: Inline): Style | undefined {
  if (typeof inline === "string" || "code" in inline) return undefined;
  return "verdict" in inline ? COLOURS[inline.verdict] : BOLD;
}

/** A formula breaks between its atoms where it can: not round the relation of `x[1] = 2`, nor within `line 7`. */
function wordsOf(inline: Inline, room: number): string[] {
  const text = printable(plain(inline));
  const loose = (part: string): string[] => part.split(" ");
  if (typeof inline === "string") return loose(text);
  const parts = "code" in inline ? text.split(/(?<![=≠≤≥∈∉]) (?![=≠≤≥∈∉] )/) : [text];
  return parts.flatMap((part) => (part.length > room ? loose(part) : part));
}

/** A long name in the table keeps its end, which tells conjuncts apart. The removal plan gives it in full. */
function abridged(inline: Inline): Inline {
  const characters = typeof inline === "object" && "name" in inline ? [...plain(inline)] : [];
  if (characters.length <= LONGEST_NAME) return inline;
  return { name: `${characters.slice(0, LONGEST_NAME - 7).join("")}…${characters.slice(-6).join("")}` };
}

class Screen {
  constructor(private readonly options: TerminalOptions) {}

  wrap(text: Text, room: number, style?: Style): Line[] {
    const words = [EMPTY];
    for (const inline of text) {
      const own = this.options.colour ? (styleOf(inline) ?? style) : undefined;
      wordsOf(inline, room).forEach((word, i) => {
        const piece = {
          text: own && word ? styleText(own, word, { validateStream: false }) : word,
          width: widthOf(word),
        };
        words.push(i === 0 ? join(words.pop() as Line, piece) : piece);
      });
    }
    const lines = [words[0]];
    for (const word of words.slice(1)) {
      const last = lines[lines.length - 1];
      if (last.width + 1 + word.width > room && last.width > 0) lines.push(word);
      else lines[lines.length - 1] = join(join(last, spaces(1)), word);
    }
    return lines;
  }

  /** Text after a prefix, with its further lines under its start. */
  hanging(prefix: string, text: Text, style?: Style): string[] {
    const lines = this.wrap(text, this.options.width - prefix.length, style);
    return lines.map((line, i) => (i === 0 ? prefix : " ".repeat(prefix.length)) + line.text);
  }

  /** Narrows the widest column, until the table fits. */
  private fit(rows: readonly (readonly Text[])[]): number[] {
    const widths = rows[0].map((_, c) => widest(rows.flatMap((row) => this.wrap(row[c], this.options.width))));
    for (let excess = widths.reduce((a, b) => a + GAP + b) - this.options.width; excess > 0; excess--) {
      const column = widths.indexOf(Math.max(...widths));
      if (widths[column] > NARROWEST_COLUMN) widths[column]--;
    }
    return widths;
  }

  private table(given: readonly Row[], figures = false): string[] {
    const rows = given.map(({ nested, cells: [name, ...rest] }) =>
      [nested ? ["  ", ...name] : name, ...rest].map((cell) => cell.map(abridged)),
    );
    const room = this.fit(rows);
    const wrapped = rows.map((row, r) => row.map((cell, c) => this.wrap(cell, room[c], r === 0 ? FAINT : undefined)));
    const widths = room.map((_, c) => widest(wrapped.flatMap((row) => row[c])));
    const padded = (line: Line, c: number): string => {
      const padding = " ".repeat(widths[c] - line.width);
      return figures && c > 0 ? padding + line.text : line.text + padding;
    };
    return wrapped.flatMap((row) =>
      Array.from({ length: Math.max(...row.map((cell) => cell.length)) }, (_, i) =>
        row.map((cell, c) => padded(cell[i] ?? EMPTY, c)).join(" ".repeat(GAP)),
      ),
    );
  }

  private step({ label, formula, note }: Step): string[] {
    const prefix = `  ${label.padStart(6)}  `;
    const lines = this.hanging(prefix, [code(formula)]);
    if (!note) return lines;
    const inline = this.wrap([code(formula), "   (", ...note, ")"], this.options.width - prefix.length).length === 1;
    if (inline) return [`${lines[0]}   ${this.hanging("", ["(", ...note, ")"], FAINT)[0]}`];
    return [...lines, ...this.hanging(" ".repeat(prefix.length + 2), ["(", ...note, ")"], FAINT)];
  }

  block(block: Block): string[] {
    switch (block.kind) {
      case "heading":
        return this.hanging("", block.text, BOLD);
      case "paragraph":
        return this.hanging("  ", block.text);
      case "source":
        return block.lines.map((line) => `    ${printable(line)}`);
      case "list":
        return block.entries.flatMap((entry) => this.hanging("  - ", entry));
      case "entries":
        return block.entries.flatMap(({ title, details }) => [
          ...this.hanging("  ", title),
          ...details.flatMap((text) => this.hanging("      ", text, FAINT)),
        ]);
      case "table":
        return this.table(block.rows, block.figures);
      case "steps":
        return block.steps.flatMap((step) => this.step(step));
      case "domain":
        return (
          gridLines(block.grids, this.options.width - 4)?.map((line) => `    ${printable(line)}`) ??
          clipped(block.conditions, MOST_CONDITIONS, "line").flatMap((line) => this.hanging("    ", [code(line)]))
        );
      case "fold":
        return [];
      case "obligations": {
        const files = clipped(
          block.records.map(({ file }) => file),
          MOST_OBLIGATIONS,
          "file",
        );
        const opening = this.hanging("", [`${counted(block.records.length, "obligation")} in the proof folder`], BOLD);
        return [...opening, ...files.map((file) => `  ${printable(file)}`)];
      }
    }
  }
}

const page = (paragraphs: readonly string[][]): string =>
  paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => `${line.trimEnd()}\n`).join(""))
    .join("\n");

/** With a blank line after each block. */
export function renderBlocks(blocks: readonly Block[], options: TerminalOptions): string {
  const screen = new Screen(options);
  return page(blocks.map((block) => screen.block(block)));
}

/** A blank line comes only before each heading. */
export function renderSections(blocks: readonly Block[], options: TerminalOptions): string {
  const [screen, paragraphs] = [new Screen(options), [[]] as string[][]];
  for (const block of blocks) {
    if (block.kind === "heading") paragraphs.push([]);
    paragraphs.push((paragraphs.pop() as string[]).concat(screen.block(block)));
  }
  return page(paragraphs);
}

/** Blocks as plain text for a file, where nothing is clipped. */
export function renderPlain(blocks: readonly Block[]): string {
  const screen = new Screen({ colour: false, width: 100 });
  const lines = (block: Block): string[] =>
    block.kind === "domain"
      ? block.conditions.flatMap((line) => screen.hanging("    ", [code(line)]))
      : screen.block(block);
  return page(blocks.map(lines));
}
