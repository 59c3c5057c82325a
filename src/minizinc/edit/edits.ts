/** Changes to source text that leave every other character alone. */
import MagicString from "magic-string";
import type { SourceFile, Span } from "../../model/errors.js";
import { Lexer } from "../lexer.js";

/** Replaces `file.text.slice(start, end)`. */
export interface Edit {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export type Range = Pick<Span, "file" | "start" | "end">;

export const insertion = (file: SourceFile, at: number, text: string): Edit => ({ file, start: at, end: at, text });
export const replacement = ({ file, start, end }: Range, text: string): Edit => ({ file, start, end, text });
export const wrapping = ({ file, start, end }: Range, before: string, after: string): Edit[] => [
  insertion(file, start, before),
  insertion(file, end, after),
];

export const lineEndOf = ({ text }: SourceFile): string => /\r?\n/.exec(text)?.[0] ?? "\n";

const lineStartOf = ({ file, start }: Range): number => (start === 0 ? 0 : file.text.lastIndexOf("\n", start - 1) + 1);

/** A line end, and the blanks that start the range's first line. */
export const newLineAt = (range: Range): string =>
  lineEndOf(range.file) + /^[ \t]*/.exec(range.file.text.slice(lineStartOf(range), range.start))?.[0];

/** One line whatever the text holds, without its line end. */
export const comment = (text: string): string => `% propred: ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}`;

/** A comment on a line of its own before the range. */
export const note = (before: Range, text: string): Edit =>
  insertion(before.file, before.start, comment(text) + newLineAt(before));

const isWordy = (char: string | undefined): boolean => char !== undefined && /[\p{L}\p{N}_]/u.test(char);

/** The edit's text, with a blank wherever it would join two words. In `constraint(a)`, a bracket keeps them apart. */
export function separated({ file, start, end, text }: Edit): string {
  const [before, after] = [file.text[start - 1], file.text[end]];
  const blank = (left: string | undefined, right: string | undefined): string =>
    isWordy(left) && isWordy(right) ? " " : "";
  return text === "" ? blank(before, after) : blank(before, text[0]) + text + blank(text.at(-1), after);
}

/** The edits must not overlap. Insertions at one place keep their order, and precede a replacement that starts there. */
export function applied({ file, start, end }: Range, edits: readonly Edit[]): string {
  const result = new MagicString(file.text.slice(start, end));
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start === edit.end) result.appendLeft(edit.start - start, separated(edit));
    else result.update(edit.start - start, edit.end - start, separated(edit));
  }
  return result.toString();
}

export function tokensIn({ file, start, end }: Range): Span[] {
  const lexer = new Lexer(file, start, end);
  const spans: Span[] = [];
  for (let token = lexer.next(); token.kind !== "end"; token = lexer.next()) spans.push(token.span);
  return spans;
}

/** An expression without the brackets round it. Those of `forall(i in S)(e)` are in the span of `e`, and must stay. */
export function unbracketed(range: Range): Range {
  const { file } = range;
  const tokens = tokensIn(range);
  const marks = tokens.map(({ start, end }) => file.text.slice(start, end));
  const closes = new Map<number, number>();
  const open: number[] = [];
  for (const [i, mark] of marks.entries()) {
    if (mark === "(") open.push(i);
    if (mark === ")") closes.set(open.pop() as number, i);
  }
  let depth = 0;
  while (closes.get(depth) === marks.length - 1 - depth) depth++;
  return { file, start: tokens[depth].start, end: tokens[marks.length - 1 - depth].end };
}

/** The blanks and comments between the tokens of a range. */
export function gapsIn(range: Range): Range[] {
  const tokens = tokensIn(range);
  return tokens
    .slice(1)
    .map(({ file, start }, i) => ({ file, start: tokens[i].end, end: start }))
    .filter(({ start, end }) => start < end);
}

/** The range's text on one line and without comments, after the edits. */
export function oneLine(range: Range, edits: readonly Edit[] = []): string {
  const isFree = (gap: Range): boolean => edits.every(({ start, end }) => gap.end <= start || end <= gap.start);
  const blanks = gapsIn(range)
    .filter(isFree)
    .map((gap) => replacement(gap, " "));
  return applied(range, [...edits, ...blanks]);
}
