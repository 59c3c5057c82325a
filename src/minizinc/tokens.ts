/** A cursor over tokens, with what every part of the parser needs: look-ahead, lists, spans and errors. */

import { isMemoryShort, OUT_OF_MEMORY } from "../host/memory.js";
import type { SourceFile, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { Expression, Let } from "./ast.js";
import { textOf } from "./ast.js";
import type { Token } from "./lexer.js";
import { Lexer } from "./lexer.js";
import { beyond, LIMITS, LimitError } from "./limits.js";

const TOKENS_PER_CHECK = 65_536;

/** The rules by which the grammar refers back to itself. */
export interface Grammar {
  expression(tokens: Tokens): Expression;
  letItem(tokens: Tokens): Let["items"][number];
}

export class Tokens {
  current: Token;
  /** Called now and then in a long file. */
  pulse: (() => void) | undefined;
  private readonly lexer: Lexer;
  private ahead: Token | undefined;
  private consumedEnd: number;
  private depth = 0;
  private taken = 0;

  /** Over `file.text` from `start` up to `end`. */
  constructor(
    readonly grammar: Grammar,
    file: SourceFile,
    start = 0,
    end = file.text.length,
  ) {
    this.lexer = new Lexer(file, start, end);
    this.current = this.lexer.next();
    this.consumedEnd = start;
  }

  expression(): Expression {
    return this.grammar.expression(this);
  }

  /** The token after the current one. */
  peek(): Token {
    this.ahead ??= this.lexer.next();
    return this.ahead;
  }

  take(): Token {
    const token = this.current;
    if (++this.taken % TOKENS_PER_CHECK === 0) {
      if (isMemoryShort()) throw new LimitError(OUT_OF_MEMORY, token.span);
      this.pulse?.();
    }
    this.consumedEnd = token.span.end;
    this.current = this.ahead ?? this.lexer.next();
    this.ahead = undefined;
    return token;
  }

  at(symbol: string, token: Token = this.current): boolean {
    return token.text === symbol && token.kind === "symbol";
  }

  /** Whether a name comes next, and then the symbol. */
  atNameBefore(symbol: string): boolean {
    return this.current.kind === "identifier" && this.at(symbol, this.peek());
  }

  accept(symbol: string): boolean {
    if (!this.at(symbol)) return false;
    this.take();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.expected(`'${symbol}'`);
  }

  name(): string {
    if (this.current.kind !== "identifier") throw this.expected("a name");
    return this.take().text;
  }

  /** Elements between commas, up to and including `close`. A comma may trail. */
  list<T>(close: string, element: () => T): T[] {
    const elements: T[] = [];
    while (!this.accept(close)) {
      elements.push(element());
      if (!this.accept(",") && !this.at(close)) throw this.expected(`',' or '${close}'`);
    }
    return elements;
  }

  /** From the start of `first` to the end of the last token taken. */
  since({ file, start, line, column }: Span): Span {
    return { file, start, end: this.consumedEnd, line, column };
  }

  /** Bounds the parser's recursion. */
  nested<T>(parse: () => T): T {
    if (++this.depth > LIMITS.nesting) {
      throw new LimitError(beyond("nesting"), this.current.span);
    }
    const result = parse();
    this.depth--;
    return result;
  }

  expected(what: string): InputError {
    const { kind, span } = this.current;
    const found =
      kind === "end" ? "the end of the input" : kind.startsWith("string") ? "a string" : `'${textOf(span)}'`;
    return new InputError(`syntax error: expected ${what}, found ${found}`, span);
  }
}
