/** The grammar of set and array literals and comprehensions. Each function starts after the opening bracket. */
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { Expression, Generator } from "./ast.js";
import type { Tokens } from "./tokens.js";

/** `i, j in S where i < j` or `k = i + j`. */
export function parseGenerator(tokens: Tokens): Generator {
  const names: string[] = [];
  do names.push(tokens.accept("_") ? "_" : tokens.name());
  while (tokens.accept(",") && !tokens.at("in"));
  const assigns = names.length === 1 && tokens.accept("=");
  if (!assigns) tokens.expect("in");
  const source = tokens.expression();
  return { names, assigns, source, where: tokens.accept("where") ? tokens.expression() : undefined };
}

function parseGenerators(tokens: Tokens, close: string): Generator[] {
  if (tokens.at(close)) throw tokens.expected("a generator");
  return tokens.list(close, () => parseGenerator(tokens));
}

export function parseSet(tokens: Tokens, start: Span): Expression {
  if (tokens.accept("}")) return { kind: "set", elements: [], span: tokens.since(start) };
  const body = tokens.expression();
  if (tokens.accept("|")) {
    const generators = parseGenerators(tokens, "}");
    return { kind: "comprehension", set: true, body, generators, span: tokens.since(start) };
  }
  if (!tokens.accept(",") && !tokens.at("}")) throw tokens.expected("',' or '}'");
  return {
    kind: "set",
    elements: [body, ...tokens.list("}", () => tokens.expression())],
    span: tokens.since(start),
  };
}

export function parseArray(tokens: Tokens, start: Span): Expression {
  const indices: Expression[] = [];
  const elements: Expression[] = [];
  while (!tokens.accept("]")) {
    const first = tokens.expression();
    const indexed = tokens.accept(":");
    if (indexed) indices.push(first);
    elements.push(indexed ? tokens.expression() : first);
    if (elements.length === 1 && tokens.accept("|")) {
      const generators = parseGenerators(tokens, "]");
      const span = tokens.since(start);
      return { kind: "comprehension", set: false, index: indices[0], body: elements[0], generators, span };
    }
    if (!tokens.accept(",") && !tokens.at("]")) throw tokens.expected("',' or ']'");
  }
  if (indices.length > 1 && indices.length < elements.length) {
    throw new InputError("syntax error: give an index for the first element only, or for all", start);
  }
  return { kind: "array", elements, lengths: [elements.length], indices: [indices], span: tokens.since(start) };
}

/** One row of a matrix: `labels` are the expressions that a colon follows. */
function parseRow(tokens: Tokens): { labels: Expression[]; elements: Expression[] } {
  const labels: Expression[] = [];
  const elements: Expression[] = [];
  do {
    const expression = tokens.expression();
    if (elements.length === 0 && tokens.accept(":")) labels.push(expression);
    else {
      elements.push(expression);
      if (!tokens.accept(",")) break;
    }
  } while (!tokens.at("|") && !tokens.at("|]"));
  return { labels, elements };
}

function sameLength(parts: readonly (readonly unknown[])[], start: Span): number {
  const length = parts[0]?.length ?? 0;
  if (parts.every((part) => part.length === length)) return length;
  throw new InputError("syntax error: the rows of this array differ in length", start);
}

export function parseMatrix(tokens: Tokens, start: Span): Expression {
  if (tokens.at("|")) return parseCube(tokens, start);
  const rows: Expression[][] = [];
  const indices: Expression[][] = [[], []];
  while (!tokens.accept("|]")) {
    const { labels, elements } = parseRow(tokens);
    if (elements.length === 0) indices[1] = labels;
    else {
      indices[0].push(...labels.slice(0, 1));
      rows.push(elements);
    }
    if (!tokens.accept("|") && !tokens.at("|]")) throw tokens.expected("'|' or '|]'");
  }
  const lengths = [rows.length, rows.length === 0 ? indices[1].length : sameLength(rows, start)];
  return { kind: "array", elements: rows.flat(), lengths, indices, span: tokens.since(start) };
}

/** `[| |1, 2 | 3, 4|, |5, 6 | 7, 8| |]` */
function parseCube(tokens: Tokens, start: Span): Expression {
  const planes = tokens.list("|]", () => {
    const rows: Expression[][] = [];
    tokens.expect("|");
    if (tokens.accept("|")) return rows;
    do {
      rows.push(parseRow(tokens).elements);
      tokens.expect("|");
    } while (!tokens.at(",") && !tokens.at("|]"));
    return rows;
  });
  const lengths = [planes.length, sameLength(planes, start), sameLength(planes.flat(), start)];
  return { kind: "array", elements: planes.flat(2), lengths, indices: [[], [], []], span: tokens.since(start) };
}
