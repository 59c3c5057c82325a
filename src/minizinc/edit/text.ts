/** Makes new expressions out of the modeller's own, as text that is parsed again. */

import type { Expression } from "../ast.js";
import { expressionIn } from "../parser.js";
import { subexpressionsOf } from "../walk.js";
import { oneLine, replacement, unbracketed } from "./edits.js";
import { namesIn, nodesOf, referencesIn } from "./syntax.js";

export const parsed = (text: string): Expression => expressionIn({ name: "rewritten", text });

/** On one line, without the brackets round it. */
export const spelled = ({ span }: Expression): string => oneLine(unbracketed(span));

const ATOMIC = new Set(["int", "bool", "identifier", "access", "call", "array", "set", "comprehension"]);

/** Its text, in brackets unless it can stand beside any operator. */
export const operand = (node: Expression): string => (ATOMIC.has(node.kind) ? spelled(node) : `(${spelled(node)})`);

/** Two expressions in one scope that agree in this have one value. Blanks and needless brackets make no difference. */
export function spelling(node: Expression): string {
  const head = "operator" in node && node.kind !== "open-range" ? node.operator : node.kind === "access" && "[]";
  const name = node.kind === "call" && !node.labels ? node.name : head;
  return name ? `${name}(${subexpressionsOf(node).map(spelling)})` : spelled(node);
}

export const mentions = (node: Expression, names: readonly string[]): boolean =>
  namesIn(node).some((name) => names.includes(name));

/** The names that a generator or a `let` within the expression binds. */
export const boundIn = (root: Expression): string[] =>
  nodesOf(root).flatMap((node) => {
    if (node.kind === "comprehension") return node.generators.flatMap(({ names }) => names);
    return node.kind === "let" ? node.items.flatMap((item) => (item.kind === "declaration" ? item.name : [])) : [];
  });

/** With expressions in place of free names. None of them may mention a name that is `boundIn` the node. */
export function substituted(node: Expression, values: ReadonlyMap<string, Expression>): Expression {
  const edits = referencesIn(node).flatMap(({ kind, name, span }) => {
    const value = kind === "identifier" && values.get(name);
    if (!value) return [];
    const at = unbracketed(span);
    const isAlone =
      /[[(,]\s*$/.test(at.file.text.slice(node.span.start, at.start)) &&
      /^\s*[\]),]/.test(at.file.text.slice(at.end, node.span.end));
    return replacement(at, isAlone ? spelled(value) : operand(value));
  });
  return edits.length === 0 ? node : parsed(oneLine(unbracketed(node.span), edits));
}

/** `weight * node`, or the number `weight`. */
export interface Term {
  readonly weight: number;
  readonly node?: Expression;
}

/** The terms of a sum, each times `weight`. */
export function termsOf(node: Expression, weight = 1): Term[] {
  if (node.kind === "int") return [{ weight: weight * node.value }];
  if (node.kind === "unary" && node.operator === "-") return termsOf(node.operand, -weight);
  if (node.kind !== "binary" || !["+", "-"].includes(node.operator)) return [{ weight, node }];
  return [...termsOf(node.left, weight), ...termsOf(node.right, node.operator === "+" ? weight : -weight)];
}

export const negated = (terms: readonly Term[]): Term[] => terms.map(({ weight, node }) => ({ weight: -weight, node }));

/** The terms are those of `termsOf`, so one with a node has the weight 1 or -1. */
export function sumOf(terms: readonly Term[]): Expression {
  const constant = terms.reduce((total, { weight, node }) => total + (node ? 0 : weight), 0);
  const isTight = (node: Expression): boolean => node.kind === "binary" && ["*", "div", "mod"].includes(node.operator);
  const parts = terms
    .flatMap(({ weight, node }) => (node ? { weight, text: isTight(node) ? spelled(node) : operand(node) } : []))
    .concat(constant === 0 ? [] : { weight: Math.sign(constant), text: `${Math.abs(constant)}` })
    .sort((a, b) => b.weight - a.weight);
  return parsed(
    parts
      .map(({ weight, text }) => `${weight < 0 ? "-" : "+"} ${text}`)
      .join(" ")
      .replace(/^\+ /, "") || "0",
  );
}

/** That the sum of `terms` stands in the `relation` to 0. */
export interface Comparison {
  readonly terms: readonly Term[];
  readonly relation: "=" | "!=" | "<=";
}

/** For a comparison of integers. */
export function comparisonIn(node: Expression): Comparison | undefined {
  if (node.kind !== "binary") return undefined;
  const { operator, left, right } = node;
  const difference = [...termsOf(left), ...termsOf(right, -1)];
  if (operator === "=" || operator === "!=") return { terms: difference, relation: operator };
  if (!["<", "<=", ">", ">="].includes(operator)) return undefined;
  const terms = operator[0] === "<" ? difference : negated(difference);
  return { terms: operator.length === 1 ? [...terms, { weight: 1 }] : terms, relation: "<=" };
}
