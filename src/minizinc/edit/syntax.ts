/** Questions about the user's syntax trees. */

import type { Span } from "../../model/errors.js";
import type { Expression, Item, TypeInst } from "../ast.js";
import { Lexer } from "../lexer.js";
import type { Loaded } from "../load.js";
import type { Program } from "../program.js";
import { readsBounds } from "../reflection.js";
import { subexpressionsOf } from "../walk.js";
import type { Range } from "./edits.js";

/** Whether the span is in the model or a file that it includes, and so not in data. */
export const isModelText = ({ files }: Loaded, span: Span): boolean =>
  files.some(({ file, role }) => file === span.file && role !== "data");

/** Why the text at the span cannot be changed, if it cannot. */
export function whyFrozen(loaded: Loaded, span: Span): string | undefined {
  if (!isModelText(loaded, span)) return "it is written in the data";
  const isIncluded = span.file !== loaded.files[0].file;
  return isIncluded && readsBounds(loaded.program)
    ? "a copy of its file would be compiled in another order, which the model's lb, ub or dom could see"
    : undefined;
}

export const contains = (outer: Range, inner: Range): boolean =>
  outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;

/** The name, in quotes if it needs them. */
export function written(name: string): string {
  const isPlain = /^[A-Za-z]\w*$/.test(name) && new Lexer({ name, text: name }).next().kind === "identifier";
  return isPlain ? name : `'${name}'`;
}

export function nodesOf(root: Expression): Expression[] {
  const nodes = [root];
  for (const node of nodes) for (const child of subexpressionsOf(node)) nodes.push(child);
  return nodes;
}

function bodyOf(item: Item): Expression | undefined {
  if (item.kind === "constraint") return item.expression;
  return item.kind === "function" ? item.body : "value" in item ? item.value : undefined;
}

/** The item that holds an expression's span, and the expressions from its body down to that one. */
export function pathTo({ items }: Program, span: Span): { item: Item; path: Expression[] } | undefined {
  const item = items.find((known) => contains(known.span, span));
  const path: Expression[] = [];
  for (let node = item && bodyOf(item); item && node; ) {
    path.push(node);
    if (contains(span, node.span)) return { item, path };
    node = subexpressionsOf(node).find((child) => contains(child.span, span));
  }
  return undefined;
}

/** Whether the type-inst says that nothing in it is a variable. `any` does not. */
export function isParameter(program: Program, type: TypeInst): boolean {
  if (type.kind === "array-type") return isParameter(program, type.element);
  if (type.kind === "concat-type") return type.parts.every((part) => isParameter(program, part));
  const { inst, base } = type;
  if (inst !== "par") return false;
  if ("fields" in base) return base.fields.every((field) => isParameter(program, field));
  const synonym = base.kind === "domain" && base.domain.kind === "identifier" && program.types.get(base.domain.name);
  return !synonym || isParameter(program, synonym);
}

/** The start of the names that are added to the model. */
export function freePrefix({ files }: Loaded): string {
  let prefix = "propred_";
  for (let n = 2; files.some(({ file }) => file.text.includes(prefix)); n++) prefix = `propred${n}_`;
  return prefix;
}
