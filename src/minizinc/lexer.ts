/** MiniZinc's tokens, read on demand. */
import type { SourceFile, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import { CertainError } from "./limits.js";
import { spanAt } from "./source.js";

/**
 * A `symbol` is a keyword, operator or punctuation mark, in its ASCII form. A string with interpolations is
 * `string-start`, tokens, any number of `string-middle` and tokens, then `string-end`. A `field` is `.name` or `.1`.
 */
export type TokenKind =
  | "symbol"
  | "identifier"
  | "type-variable"
  | "backquoted"
  | "field"
  | "int"
  | "float"
  | "string"
  | "string-start"
  | "string-middle"
  | "string-end"
  | "end";

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly span: Span;
}

const KEYWORDS = new Set(
  `ann annotation any array bool case constraint default diff div else elseif endif enum false float function if in
  include infinity int intersect let list maximize minimize mod not of opt output par predicate record satisfy set solve
  string subset superset symdiff test then true tuple type union var variant_record where xor _`.split(/\s+/),
);

const ASCII_FORMS = new Map(
  Object.entries({
    "==": "=",
    "∀": "forall",
    "∃": "exists",
    "∈": "in",
    "⊆": "subset",
    "⊇": "superset",
    "∞": "infinity",
    "¬": "not",
    "←": "<-",
    "→": "->",
    "↔": "<->",
    "∧": "/\\",
    "∨": "\\/",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "∪": "union",
    "∩": "intersect",
    "⁻¹": "^-1",
  }),
);

const SYMBOL =
  /<\.\.<|<->|<\.\.|\.\.<|~!=|~div|\^-1(?![\d.])|\.\.|\[\||\|\]|::|\+\+|<>|->|<-|\\\/|\/\\|[<>=!]=|~[-+*/=]|⁻¹|[-+*/^<>=:;|{},[\]()∀∃∈⊆⊇∞¬←→↔∧∨≠≤≥∪∩]/y;
const WORD = /_?[A-Za-z][A-Za-z0-9_]*|_/y;
const FLOAT =
  /\d+(?:\.\d+(?:[Ee][-+]?\d+)?|[Ee][-+]?\d+)|0[xX](?:[\da-fA-F]*\.[\da-fA-F]+|[\da-fA-F]+\.?)[pP][-+]?\d+/y;
const INT = /0[xX][\da-fA-F]+|0o[0-7]+|\d+/y;
const QUOTED = /'[^'\n\r\0]+'/y;
const BACKQUOTED = /`[A-Za-z][A-Za-z0-9_]*`/y;
const TYPE_VARIABLE = /\$\$?[A-Za-z][A-Za-z0-9_]*/y;
const FIELD = /\.[ \t]*(?:\d+|_?[A-Za-z][A-Za-z0-9_]*|'[^'\n\r\0]+')/y;
const COMMENT = /%[^\n\r]*/y;
const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|[nt"'\\])/y;

const UNCLOSED_COMMENT = "syntax error: this comment is not closed, so MiniZinc would ignore the rest of the file";

function unescaped(sequence: string): string {
  if (sequence[1] === "x") return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
  if (/\d/.test(sequence[1])) return String.fromCharCode(Number.parseInt(sequence.slice(1), 8));
  return sequence === "\\n" ? "\n" : sequence === "\\t" ? "\t" : sequence[1];
}

export class Lexer {
  private readonly text: string;
  private position: number;
  /** For each open parenthesis, whether it began an interpolation. */
  private readonly open: boolean[] = [];

  /** Reads `file.text` from `start` up to `end`. */
  constructor(
    private readonly file: SourceFile,
    start = 0,
    end = file.text.length,
  ) {
    this.text = file.text.slice(0, end);
    this.position = start;
  }

  next(): Token {
    this.skipBlanks();
    const start = this.position;
    const char = this.text[start];
    if (char === undefined) return this.token("end", "", start);
    if (char >= "0" && char <= "9") {
      const float = this.match(FLOAT);
      return float ? this.token("float", float, start) : this.token("int", this.match(INT) ?? "", start);
    }
    if (char === '"') return this.string("string", "string-start");
    if (char === "(") this.open.push(false);
    if (char === ")" && this.open.pop()) return this.string("string-end", "string-middle");
    const word = this.match(WORD);
    if (word) return this.token(KEYWORDS.has(word) ? "symbol" : "identifier", word, start);
    const symbol = this.match(SYMBOL);
    if (!symbol) return this.rarer(start);
    return this.token(
      symbol === "∀" || symbol === "∃" ? "identifier" : "symbol",
      ASCII_FORMS.get(symbol) ?? symbol,
      start,
    );
  }

  private rarer(start: number): Token {
    const quoted = this.match(QUOTED)?.slice(1, -1);
    if (quoted) return this.token("identifier", quoted === "==" ? "=" : quoted, start);
    const backquoted = this.match(BACKQUOTED);
    if (backquoted) return this.token("backquoted", backquoted.slice(1, -1), start);
    const variable = this.match(TYPE_VARIABLE);
    if (variable) return this.token("type-variable", variable, start);
    const field = this.match(FIELD);
    if (field) return this.token("field", field.replace(/^\.[ \t]*'?|'$/g, ""), start);
    const code = this.text.codePointAt(start) ?? 0;
    const name =
      code > 32 && code < 127 ? `'${this.text[start]}'` : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    const advice = /U\+(?:0000|FFFD)/.test(name) ? "; if this file is text, save it as UTF-8" : "";
    throw this.error(`unexpected character ${name}${advice}`, start);
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.position = pattern.lastIndex;
    return this.text.slice(start, this.position);
  }

  /** From an opening quote, or the parenthesis that ends an interpolation, to the next quote or interpolation. */
  private string(closed: TokenKind, interrupted: TokenKind): Token {
    const start = this.position++;
    let value = "";
    for (;;) {
      const char = this.text[this.position];
      if (char === undefined || char === "\n") throw this.error("this string is not closed", start);
      if (char === "\\" && this.text[this.position + 1] === "(") {
        this.position += 2;
        this.open.push(true);
        return this.token(interrupted, value, start);
      }
      const sequence = char === "\\" ? this.match(ESCAPE) : undefined;
      if (!sequence) this.position++;
      if (char === '"') return this.token(closed, value, start);
      value += sequence ? unescaped(sequence) : char;
    }
  }

  private skipBlanks(): void {
    for (;;) {
      const char = this.text[this.position];
      if (char === " " || char === "\t" || char === "\f" || char === "\n" || char === "\r") this.position++;
      else if (char === "%") this.match(COMMENT);
      else if (char === "/" && this.text[this.position + 1] === "*") {
        const end = this.text.indexOf("*/", this.position + 2);
        if (end < 0) throw new CertainError(UNCLOSED_COMMENT, spanAt(this.file, this.position));
        this.position = end + 2;
      } else return;
    }
  }

  private token(kind: TokenKind, text: string, start: number): Token {
    return { kind, text, span: spanAt(this.file, start, this.position) };
  }

  private error(message: string, start: number): InputError {
    return new InputError(`syntax error: ${message}`, spanAt(this.file, start));
  }
}
