/** Parses MiniZinc 2.10: whole files, and single expressions. A syntax error is an `InputError` with its place. */
import type { SourceFile, Span } from "../model/errors.js";
import type { Declaration, Expression, FunctionItem, Generator, Item, ParsedFile, TypeInst } from "./ast.js";
import { parseGenerator } from "./parse-collection.js";
import { finishDeclaration, parseConstraint, parseDeclaration, parseType, primitive } from "./parse-declaration.js";
import { parseAnnotations, parseExpression, parseString } from "./parse-expression.js";
import type { Grammar } from "./tokens.js";
import { Tokens } from "./tokens.js";

const GRAMMAR: Grammar = {
  expression: parseExpression,
  letItem: (tokens) => (tokens.at("constraint") ? parseConstraint(tokens) : parseDeclaration(tokens)),
};

export function parseFile(file: SourceFile, pulse?: () => void): ParsedFile {
  const tokens = new Tokens(GRAMMAR, file);
  tokens.pulse = pulse;
  const items: Item[] = [];
  while (tokens.current.kind !== "end") {
    const item = parseItem(tokens);
    if (!atEnd(tokens)) tokens.expect(";");
    items.push({ ...item, span: tokens.since(item.span) });
  }
  return { file, items };
}

const atEnd = (tokens: Tokens): boolean => tokens.current.kind === "end";

function parseWhole<T>(tokens: Tokens, parse: (tokens: Tokens) => T): T {
  const result = parse(tokens);
  if (!atEnd(tokens)) throw tokens.expected("nothing more");
  return result;
}

/** The one expression in `file.text` from `start` up to `end`. */
export const expressionIn = (file: SourceFile, start?: number, end?: number): Expression =>
  parseWhole(new Tokens(GRAMMAR, file, start, end), parseExpression);

/** The generators, such as `i, j in 1..n where i < j, k in S`, in `file.text` from `start` up to `end`. */
export function generatorsIn(file: SourceFile, start?: number, end?: number): Generator[] {
  return parseWhole(new Tokens(GRAMMAR, file, start, end), (tokens) => {
    const generators = [parseGenerator(tokens)];
    while (tokens.accept(",")) generators.push(parseGenerator(tokens));
    return generators;
  });
}

function parseItem(tokens: Tokens): Item {
  const { span } = tokens.current;
  if (tokens.at("constraint")) return parseConstraint(tokens);
  if (tokens.accept("include")) {
    if (tokens.current.kind !== "string") throw tokens.expected("a file name in quotes");
    return { kind: "include", path: tokens.take().text, span };
  }
  if (tokens.accept("enum")) {
    const name = tokens.name();
    parseAnnotations(tokens);
    return { kind: "enum", name, value: tokens.accept("=") ? parseExpression(tokens) : undefined, span };
  }
  if (tokens.accept("type")) {
    const name = tokens.name();
    parseAnnotations(tokens);
    tokens.expect("=");
    return { kind: "type", name, type: parseType(tokens), span };
  }
  if (tokens.accept("solve")) return parseSolve(tokens, span);
  if (tokens.accept("output")) return parseOutput(tokens, span);
  if (tokens.accept("predicate")) return parseFunction(tokens, primitive("bool", "var", span), tokens.name(), span);
  if (tokens.accept("test")) return parseFunction(tokens, primitive("bool", "par", span), tokens.name(), span);
  if (tokens.accept("annotation")) {
    // One without parameters is a declaration, which can be assigned.
    const [type, name] = [primitive("ann", "par", span), tokens.name()];
    return tokens.at("(") ? parseFunction(tokens, type, name, span) : finishDeclaration(tokens, type, name);
  }
  if (tokens.atNameBefore("=")) {
    const name = tokens.name();
    tokens.take();
    return { kind: "assignment", name, value: parseExpression(tokens), span };
  }
  const isFunction = tokens.accept("function");
  const type = parseType(tokens);
  tokens.expect(":");
  const name = tokens.name();
  return isFunction || tokens.at("(") ? parseFunction(tokens, type, name, span) : finishDeclaration(tokens, type, name);
}

function parseSolve(tokens: Tokens, span: Span): Item {
  const annotations = parseAnnotations(tokens);
  const goal = (["satisfy", "minimize", "maximize"] as const).find((keyword) => tokens.accept(keyword));
  if (!goal) throw tokens.expected("'satisfy', 'minimize' or 'maximize'");
  return {
    kind: "solve",
    goal,
    objective: goal === "satisfy" ? undefined : parseExpression(tokens),
    annotations,
    span,
  };
}

/** The section of an output item is read on its own, since the `[` that follows is no array access. */
function parseOutput(tokens: Tokens, span: Span): Item {
  if (tokens.accept("::")) {
    if (tokens.current.kind.startsWith("string")) parseString(tokens);
    else {
      if (!tokens.at("(")) tokens.name();
      tokens.expect("(");
      tokens.list(")", () => parseExpression(tokens));
    }
  }
  return { kind: "output", expression: parseExpression(tokens), span };
}

function parseParameter(tokens: Tokens): Declaration {
  const type = parseType(tokens);
  return finishDeclaration(tokens, type, tokens.accept(":") ? tokens.name() : "_");
}

function parseFunction(tokens: Tokens, result: TypeInst, stem: string, span: Span): FunctionItem {
  const name = tokens.accept("^-1") ? `${stem}⁻¹` : stem;
  const parameters = tokens.accept("(") ? tokens.list(")", () => parseParameter(tokens)) : [];
  if (tokens.accept("ann")) {
    tokens.expect(":");
    tokens.name();
  }
  const annotations = parseAnnotations(tokens);
  const body = tokens.accept("=") ? parseExpression(tokens) : undefined;
  return { kind: "function", name, result, parameters, annotations, body, span };
}
