/** The grammar of expressions: operators by precedence climbing, and the atoms between them. */
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { BinaryOperator, Call, Expression, Generator, RangeOperator, UnaryOperator } from "./ast.js";
import { levelOf } from "./ast.js";
import type { Token } from "./lexer.js";
import { parseArray, parseMatrix, parseSet } from "./parse-collection.js";
import type { Tokens } from "./tokens.js";

const BACKQUOTED = levelOf("default") + 1;
const RANGE = levelOf("..");
const NON_ASSOCIATIVE = new Set([levelOf("="), levelOf("in"), RANGE]);
const OPENERS = new Set("( [ [| { _ <> + - not true false infinity if let".split(" "));
const CLOSING_KINDS = new Set(["end", "string-middle", "string-end", "backquoted"]);

export const parseExpression = (tokens: Tokens): Expression => parseOperators(tokens, 0, false);

/** The domain of a type-inst, where `++` joins types and comparisons have no place. */
export const parseDomain = (tokens: Tokens): Expression => parseOperators(tokens, levelOf("union"), true);

const startsExpression = ({ kind, text }: Token): boolean =>
  kind === "symbol" ? OPENERS.has(text) : !CLOSING_KINDS.has(kind);

function parseOperators(tokens: Tokens, lowest: number, inType: boolean): Expression {
  const start = tokens.current.span;
  let left = tokens.nested(() => parsePrefixed(tokens, inType));
  for (let previous = -1; ; ) {
    const { kind, text } = tokens.current;
    const level = kind === "backquoted" ? BACKQUOTED : kind === "symbol" ? levelOf(text) : -1;
    if (level < lowest || (inType && text === "++")) return left;
    if (level === previous && NON_ASSOCIATIVE.has(level)) {
      throw new InputError(`syntax error: '${text}' cannot be chained; use parentheses`, tokens.current.span);
    }
    previous = level;
    tokens.take();
    if (level === RANGE && !startsExpression(tokens.current)) {
      left = { kind: "open-range", operator: text as RangeOperator, from: left, span: tokens.since(start) };
      continue;
    }
    const right = parseOperators(tokens, level + 1, inType);
    left = call(text, [left, right], tokens.since(start));
  }
}

function parsePrefixed(tokens: Tokens, inType: boolean): Expression {
  const { kind, text, span } = tokens.current;
  if (kind === "symbol" && (text === "not" || text === "-" || text === "+")) {
    tokens.take();
    const operand = parseOperators(tokens, levelOf(text === "not" ? "++" : "^"), inType);
    return call(text, [operand], tokens.since(span));
  }
  if (kind === "symbol" && levelOf(text) === RANGE) {
    tokens.take();
    const to = startsExpression(tokens.current) ? parseOperators(tokens, RANGE + 1, inType) : undefined;
    return { kind: "open-range", operator: text as RangeOperator, to, span: tokens.since(span) };
  }
  const expression = parseAtom(tokens);
  if (!tokens.at("::")) return expression;
  return { kind: "annotated", expression, annotations: parseAnnotations(tokens), span: tokens.since(span) };
}

export function parseAnnotations(tokens: Tokens): Expression[] {
  const annotations: Expression[] = [];
  while (tokens.accept("::")) {
    if (tokens.at("output")) annotations.push({ kind: "identifier", name: "output", span: tokens.take().span });
    else annotations.push(tokens.nested(() => parseAtom(tokens)));
  }
  return annotations;
}

/** A call, or the operator that it quotes. */
function call(name: string, args: Expression[], span: Span): Expression {
  const [left, right] = args;
  if (args.length === 2 && levelOf(name) >= 0) {
    return { kind: "binary", operator: name as BinaryOperator, left, right, span };
  }
  if (args.length === 1 && (name === "not" || name === "-" || name === "+")) {
    if (name === "-" && (left.kind === "int" || left.kind === "float")) return { ...left, value: 0 - left.value, span };
    return { kind: "unary", operator: name as UnaryOperator, operand: left, span };
  }
  return { kind: "call", name, args, span };
}

function parseAtom(tokens: Tokens): Expression {
  const start = tokens.current.span;
  let atom = parseHead(tokens);
  for (;;) {
    if (tokens.accept("[")) {
      const indices = tokens.list("]", () => parseExpression(tokens));
      atom = { kind: "access", array: atom, indices, span: tokens.since(start) };
    } else if (tokens.current.kind === "field") {
      atom = { kind: "field", owner: atom, name: tokens.take().text, span: tokens.since(start) };
    } else if (tokens.accept("^-1")) {
      const span = tokens.since(start);
      atom = call("^", [atom, { kind: "int", value: -1, span }], span);
    } else return atom;
  }
}

function floatValue(text: string): number {
  const hexadecimal = /^0[xX](\w*?)(?:\.(\w*?))?[pP](.+)$/.exec(text);
  if (!hexadecimal) return Number(text);
  const [, whole, fraction = "", exponent] = hexadecimal;
  return Number.parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
}

function parseHead(tokens: Tokens): Expression {
  const { kind, text, span } = tokens.current;
  if (kind === "string" || kind === "string-start") return parseString(tokens);
  if (kind !== "int" && kind !== "float" && kind !== "identifier" && !(kind === "symbol" && OPENERS.has(text))) {
    throw tokens.expected("an expression");
  }
  tokens.take();
  if (kind === "int") return { kind, value: Number(text), span };
  if (kind === "float") return { kind, value: floatValue(text), span };
  if (kind === "identifier") {
    const inverted = tokens.at("^-1") && tokens.at("(", tokens.peek()) && tokens.accept("^-1");
    return tokens.accept("(") ? parseCall(tokens, inverted ? `${text}⁻¹` : text, span) : { kind, name: text, span };
  }
  switch (text) {
    case "(":
      return parseParenthesized(tokens, span);
    case "[":
      return parseArray(tokens, span);
    case "[|":
      return parseMatrix(tokens, span);
    case "{":
      return parseSet(tokens, span);
    case "if":
      return parseConditional(tokens, span);
    case "let":
      return parseLet(tokens, span);
    case "_":
      return tokens.accept("(") ? parseCall(tokens, "_", span) : { kind: "anonymous", span };
    case "<>":
      return { kind: "absent", span };
    case "infinity":
      return { kind: "int", value: Infinity, span };
    case "true":
    case "false":
      return { kind: "bool", value: text === "true", span };
    default:
      throw new InputError(`syntax error: expected an annotation, found '${text}'`, span);
  }
}

export function parseString(tokens: Tokens): Expression {
  const start = tokens.current.span;
  if (!tokens.current.kind.startsWith("string")) throw tokens.expected("a string");
  const elements: Expression[] = [];
  for (;;) {
    const { kind, text, span } = tokens.take();
    if (kind === "string") return { kind, value: text, span };
    elements.push({ kind: "string", value: text, span });
    if (kind === "string-end") break;
    const inner = parseExpression(tokens);
    elements.push(call("format", [inner], inner.span));
    if (tokens.current.kind !== "string-middle" && tokens.current.kind !== "string-end") throw tokens.expected("')'");
  }
  const span = tokens.since(start);
  return call("concat", [{ kind: "array", elements, lengths: [elements.length], indices: [[]], span }], span);
}

function parseParenthesized(tokens: Tokens, start: Span): Expression {
  if (tokens.atNameBefore(":")) {
    const names: string[] = [];
    const elements = tokens.list(")", () => {
      names.push(tokens.name());
      tokens.expect(":");
      return parseExpression(tokens);
    });
    return { kind: "record", names, elements, span: tokens.since(start) };
  }
  const first = parseExpression(tokens);
  if (tokens.accept(",")) {
    const elements = [first, ...tokens.list(")", () => parseExpression(tokens))];
    return { kind: "tuple", elements, span: tokens.since(start) };
  }
  tokens.expect(")");
  return { ...first, span: tokens.since(start) };
}

interface Argument {
  readonly label?: string;
  readonly value: Expression;
  readonly where?: Expression;
}

/** Arguments and generators look alike until the parenthesis that follows them. */
function parseCall(tokens: Tokens, name: string, start: Span): Expression {
  const args = tokens.list(")", (): Argument => {
    const label = tokens.atNameBefore(":") ? tokens.name() : undefined;
    if (label) tokens.expect(":");
    return {
      label,
      value: parseExpression(tokens),
      where: tokens.accept("where") ? parseExpression(tokens) : undefined,
    };
  });
  const generators = tokens.at("(") ? asGenerators(args) : undefined;
  if (generators) {
    const body = parseHead(tokens);
    const span = tokens.since(start);
    return { kind: "call", name, args: [{ kind: "comprehension", set: false, body, generators, span }], span };
  }
  if (args.some(({ where }) => where)) throw tokens.expected("the body of the generator call");
  const values = args.map(({ value }) => value);
  if (args.every(({ label }) => !label)) return call(name, values, tokens.since(start));
  const labels = args.map(({ label }) => label);
  return { kind: "call", name, args: values, labels, span: tokens.since(start) } satisfies Call;
}

function asGenerators(args: readonly Argument[]): Generator[] | undefined {
  const generators: Generator[] = [];
  let names: string[] = [];
  for (const { value, where } of args) {
    const complete = value.kind === "binary" && (value.operator === "in" || value.operator === "=");
    const named = complete ? value.left : value;
    if (named.kind !== "identifier" && named.kind !== "anonymous") return undefined;
    names.push(named.kind === "identifier" ? named.name : "_");
    if (!complete) continue;
    generators.push({ names, assigns: value.operator === "=", source: value.right, where });
    names = [];
  }
  return names.length === 0 && generators.length > 0 ? generators : undefined;
}

function parseConditional(tokens: Tokens, start: Span): Expression {
  const branches = [];
  do {
    const condition = parseExpression(tokens);
    tokens.expect("then");
    branches.push({ condition, result: parseExpression(tokens) });
  } while (tokens.accept("elseif"));
  const otherwise = tokens.accept("else") ? parseExpression(tokens) : undefined;
  tokens.expect("endif");
  return { kind: "if", branches, otherwise, span: tokens.since(start) };
}

function parseLet(tokens: Tokens, start: Span): Expression {
  tokens.expect("{");
  const items = [];
  while (!tokens.accept("}")) {
    items.push(tokens.grammar.letItem(tokens));
    if (!tokens.accept(",") && !tokens.accept(";") && !tokens.at("}")) throw tokens.expected("';' or '}'");
  }
  tokens.expect("in");
  return { kind: "let", items, body: parseExpression(tokens), span: tokens.since(start) };
}
