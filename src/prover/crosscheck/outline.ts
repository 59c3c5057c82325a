/** The statements of a hand proof, nested by their indentation. */
import type { SourceFile, Span } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";

export interface Statement {
  readonly keyword: string;
  /** From the keyword to the end of the last continuation line. */
  span: Span;
  /** The text of the span, with comments blanked out so that offsets stay the same. */
  text: string;
  readonly children: Statement[];
}

const KEYWORD = /^(?:hand-proof|claim|for|constraint|by|rule|maps to|imp|at)(?![\w[])/;
const MOST_DEPTH = 100;

const withoutComments = (line: string): string =>
  line.replace(/("(?:[^"\\]|\\.)*"|'[^']*')|%.*/gs, (found, quoted?: string) => quoted ?? " ".repeat(found.length));

/** A line that starts with no keyword continues the statement above it, and is indented further. */
export function outline(file: SourceFile): Statement[] {
  const lines = file.text.split(/\n|\r(?!\n)/).map(withoutComments);
  const blanked = lines.join("\n");
  const top: Statement[] = [];
  const open: { indent: string; statement: Statement }[] = [];
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    const text = line.trim();
    const indent = line.slice(0, line.length - line.trimStart().length);
    const start = offset + indent.length;
    offset += line.length + 1;
    if (text === "") continue;

    const span = { file, start, end: start + text.length, line: index + 1, column: indent.length + 1 };
    const keyword = KEYWORD.exec(text)?.[0];
    const last = open.at(-1);
    if (!keyword) {
      if (!last || indent.length <= last.indent.length) {
        const expected = last ? "claim, for, constraint, by, rule, maps to, imp or at" : '"hand-proof 1"';
        throw new InputError(`syntax error: expected ${expected}`, span);
      }
      last.statement.span = { ...last.statement.span, end: span.end };
      last.statement.text = blanked.slice(last.statement.span.start, span.end);
      continue;
    }
    const closed = open.splice(open.findLastIndex((outer) => outer.indent.length < indent.length) + 1);
    const parent = open.at(-1);
    if ((closed.length > 0 && closed[0].indent !== indent) || !indent.startsWith(parent?.indent ?? "")) {
      throw new InputError("syntax error: this indentation matches no line above it", span);
    }
    if (open.length >= MOST_DEPTH) throw new InputError(`statements nest more than ${MOST_DEPTH} deep`, span);
    const statement = { keyword, span, text, children: [] };
    (parent?.statement.children ?? top).push(statement);
    open.push({ indent, statement });
  }
  return top;
}
