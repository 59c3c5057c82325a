/**
 * What a report says, apart from how it looks. The terminal, Markdown and HTML each render these blocks, and escape
 * every string in them: nothing here is markup.
 */
import type { ObligationRecord, Verdict } from "../proof/format/format.js";

export type Inline =
  | string
  /** MiniZinc, or a formula in the paper's notation. */
  | { readonly code: string }
  /** The name of an item or conjunct. With a `label`, that is shown in its place. */
  | { readonly name: string; readonly label?: string }
  | { readonly verdict: Verdict }
  | { readonly strong: string };

export type Text = readonly Inline[];

export type Block =
  | { readonly kind: "heading"; readonly text: Text }
  | { readonly kind: "paragraph"; readonly text: Text }
  | { readonly kind: "source"; readonly lines: readonly string[] }
  | { readonly kind: "list"; readonly entries: readonly Text[] }
  /** Each has a line of its own, and under it what is said of that. */
  | {
      readonly kind: "entries";
      readonly entries: readonly { readonly title: Text; readonly details: readonly Text[] }[];
    }
  /** The first row is the head. With `figures`, all but the first column are aligned right. */
  | { readonly kind: "table"; readonly rows: readonly Row[]; readonly figures?: true }
  /** Labelled formulas, one under the other. */
  | { readonly kind: "steps"; readonly steps: readonly Step[] }
  /** One domain in two forms: as conditions for plain text, and as grids where they can be drawn. */
  | { readonly kind: "domain"; readonly conditions: readonly string[]; readonly grids: readonly Grid[] }
  /** Detail that only a page can hide until it is wanted. Plain text leaves it out. */
  | { readonly kind: "fold"; readonly summary: Text; readonly blocks: readonly Block[] }
  | { readonly kind: "obligations"; readonly records: readonly ObligationRecord[] };

export interface Row {
  /** It belongs to the row above. */
  readonly nested?: boolean;
  readonly cells: readonly Text[];
}

export interface Step {
  readonly label: string;
  readonly formula: string;
  readonly note?: Text;
}

/**
 * `fixed`: the one value left, or an element of the lower bound. `absent`: not in the declared domain.
 * The witness's constraint removes the value or element that is `pruned`, or adds the element that is `required`.
 */
export type Mark = "possible" | "fixed" | "removed" | "pruned" | "required" | "absent";

export interface Grid {
  readonly caption: string;
  /** Rows that are left out. An array that is too wide to draw has no others. */
  readonly omitted: number;
  readonly columns: readonly string[];
  readonly rows: readonly { readonly label: string; readonly marks: readonly Mark[] }[];
}

export const heading = (...text: Inline[]): Block => ({ kind: "heading", text });
export const paragraph = (...text: Inline[]): Block => ({ kind: "paragraph", text });
export const code = (text: string): Inline => ({ code: text });

export const rowOf = (cells: readonly string[]): Row => ({ cells: cells.map((cell) => [cell]) });

/** A list under its heading, or nothing if it is empty. */
export const headedList = (title: string, entries: readonly Text[]): Block[] =>
  entries.length > 0 ? [heading(title), { kind: "list", entries }] : [];

/** What follows a list from which so many were left out. */
export const leftOut = (count: number, noun: string, remark = ""): Block[] =>
  count > 0 ? [paragraph(`… and ${counted(count, `more ${noun}`)}${remark}`)] : [];

export function plain(inline: Inline): string {
  if (typeof inline === "string") return inline;
  if ("code" in inline) return inline.code;
  if ("name" in inline) return inline.label ?? inline.name;
  return "verdict" in inline ? inline.verdict : inline.strong;
}

/** `4,356`. Not by `Intl`, whose first use costs more than a whole report. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** `1 rule`, `4,356 rules`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** The parts with commas between them; beyond `most`, only their number. */
export function listed(parts: readonly Inline[], most = Infinity): Inline[] {
  const shown = parts.slice(0, most).flatMap((part, i) => (i > 0 ? [", ", part] : [part]));
  return parts.length > most ? [...shown, ` and ${parts.length - most} more`] : shown;
}

export const named = (names: readonly string[], most?: number): Inline[] =>
  listed(
    names.map((name) => ({ name })),
    most,
  );

/** The first `most` lines, and a last that counts the rest. */
export function clipped(lines: readonly string[], most: number, noun: string): readonly string[] {
  if (lines.length <= most + 1) return lines;
  return [...lines.slice(0, most), `… and ${counted(lines.length - most, `more ${noun}`)}`];
}

/** The text, cut to `most` characters. */
export function shortened(text: string, most: number): string {
  const characters = [...text.slice(0, 2 * most + 1)];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

/** Lines of at most `most` parts each. */
export const inLines = (parts: readonly string[], most: number): string[] =>
  Array.from({ length: Math.ceil(parts.length / most) }, (_, i) => parts.slice(i * most, (i + 1) * most).join(", "));

/** Writes out, as `\u{1b}`, each character that could move a cursor, end a line or reorder the text round it. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (c) => `\\u{${c.charCodeAt(0).toString(16)}}`);
