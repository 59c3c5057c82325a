/** The grammar of type-insts, and of the two items that a `let` may hold: declarations and constraints. */
import type { Span } from "../model/errors.js";
import type { ArrayType, BaseType, ConstraintItem, Declaration, ScalarType, TypeInst } from "./ast.js";
import { parseAnnotations, parseDomain, parseExpression, parseString } from "./parse-expression.js";
import type { Tokens } from "./tokens.js";

const PRIMITIVES = ["int", "bool", "float", "string", "ann"] as const;

export function primitive(kind: (typeof PRIMITIVES)[number], inst: ScalarType["inst"], span: Span): ScalarType {
  return { kind: "scalar-type", inst, optional: false, set: false, base: { kind }, span };
}

export function parseType(tokens: Tokens): TypeInst {
  const start = tokens.current.span;
  const parts: TypeInst[] = [];
  do
    parts.push(
      tokens.nested(() => (tokens.at("array") || tokens.at("list") ? parseArrayType : parseScalarType)(tokens)),
    );
  while (tokens.accept("++"));
  return parts.length === 1 ? parts[0] : { kind: "concat-type", parts, span: tokens.since(start) };
}

function parseArrayType(tokens: Tokens): ArrayType {
  const { text, span } = tokens.take();
  let indices: ArrayType["indices"] = [{ type: primitive("int", "par", span) }];
  if (text === "array") {
    tokens.expect("[");
    if (tokens.at("]")) throw tokens.expected("an index set");
    indices = tokens.list("]", () => {
      const name = tokens.atNameBefore("in") ? tokens.name() : undefined;
      if (name) tokens.expect("in");
      return { name, type: parseType(tokens) };
    });
  }
  tokens.expect("of");
  return { kind: "array-type", indices, element: parseType(tokens), span: tokens.since(span) };
}

function parseScalarType(tokens: Tokens): ScalarType {
  const start = tokens.current.span;
  const inst = (["var", "par", "any"] as const).find((keyword) => tokens.accept(keyword)) ?? "par";
  const optional = tokens.accept("opt");
  const set = tokens.accept("set");
  const cardinality = set && tokens.accept("(") ? parseExpression(tokens) : undefined;
  if (cardinality) tokens.expect(")");
  if (set) tokens.expect("of");
  const inferred = inst === "any" && tokens.current.kind !== "type-variable";
  const base: BaseType = inferred ? { kind: "inferred" } : parseBase(tokens);
  return { kind: "scalar-type", inst, optional, set, cardinality, base, span: tokens.since(start) };
}

function parseBase(tokens: Tokens): BaseType {
  const kind = PRIMITIVES.find((keyword) => tokens.accept(keyword));
  if (kind) return { kind };
  if (tokens.current.kind === "type-variable") return { kind: "variable", name: tokens.take().text };
  if (tokens.accept("tuple")) {
    tokens.expect("(");
    return { kind: "tuple", fields: tokens.list(")", () => parseType(tokens)) };
  }
  if (tokens.accept("record")) {
    tokens.expect("(");
    const fields = tokens.list(")", () => parseDeclaration(tokens));
    return { kind: "record", names: fields.map(({ name }) => name), fields: fields.map(({ type }) => type) };
  }
  return { kind: "domain", domain: parseDomain(tokens) };
}

/** What follows the name in a declaration. */
export function finishDeclaration(tokens: Tokens, type: TypeInst, name: string): Declaration {
  const annotations = parseAnnotations(tokens);
  const value = tokens.accept("=") ? parseExpression(tokens) : undefined;
  return { kind: "declaration", name, type, annotations, value, span: tokens.since(type.span) };
}

export function parseDeclaration(tokens: Tokens): Declaration {
  const type = parseType(tokens);
  tokens.expect(":");
  return finishDeclaration(tokens, type, tokens.name());
}

export function parseConstraint(tokens: Tokens): ConstraintItem {
  const start = tokens.take().span;
  const label = tokens.accept("::") ? parseString(tokens) : undefined;
  return { kind: "constraint", label, expression: parseExpression(tokens), span: tokens.since(start) };
}
