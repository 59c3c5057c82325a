/** Questions about the user's syntax trees. */

import type { Span } from "../../model/errors.js";
import { memoized } from "../../model/memo.js";
import type { Call, Expression, FunctionItem, Identifier, Item, TypeInst } from "../ast.js";
import { textOf } from "../ast.js";
import { BUILTINS } from "../ground/builtins/index.js";
import { Lexer } from "../lexer.js";
import type { Loaded } from "../load.js";
import type { Program } from "../program.js";
import { readsBounds } from "../reflection.js";
import { expressionsOfType, namesIn, nodesOf, referencesIn, subexpressionsOf } from "../walk.js";
import type { Range } from "./edits.js";
import { tokensIn } from "./edits.js";

export { namesIn, nodesOf, referencesIn };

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

/** Their values depend on the shape of an array, and not on its variables. */
const SHAPE_FUNCTIONS = /^(?:length|index_set(?:_\dof\d)?)$/;

/** Whether an expression is fixed on any data. `ofLocal` tells that of a local name, and gives nothing for another. */
export function isFixed(program: Program, node: Expression, ofLocal?: (name: string) => boolean | undefined): boolean {
  const references = referencesIn(node);
  const shapes = references.filter(({ kind, name }) => kind === "call" && SHAPE_FUNCTIONS.test(name));
  const declaresVariable = (part: Expression): boolean =>
    part.kind === "anonymous" ||
    (part.kind === "let" && part.items.some((item) => item.kind !== "declaration" || !isParameter(program, item.type)));
  const isFixedReference = ({ kind, name, span }: Identifier | Call): boolean => {
    if (shapes.some((call) => contains(call.span, span))) return true;
    if (kind === "call") return (program.functions.get(name) ?? []).every(({ result }) => isParameter(program, result));
    const declared = program.declarations.get(name)?.declaration.type;
    return ofLocal?.(name) ?? (!declared || isParameter(program, declared));
  };
  return references.every(isFixedReference) && !nodesOf(node).some(declaresVariable);
}

/** Whether a type holds integers, Booleans or sets of them, none of which is optional. */
export function isPlainType(program: Program, type: TypeInst): boolean {
  if (type.kind === "array-type") return isPlainType(program, type.element);
  if (type.kind !== "scalar-type" || type.optional || !["int", "bool", "domain"].includes(type.base.kind)) return false;
  return expressionsOfType(type).every((domain) => isPlain(program, domain));
}

/** Whether an expression has no float, no optional value and no record. `ofLocal` is as for `isFixed`. */
export function isPlain(program: Program, node: Expression, ofLocal?: (name: string) => boolean | undefined): boolean {
  const { declarations, types, functions } = program;
  const isKnown = (name: string): boolean => {
    const type = declarations.get(name)?.declaration.type;
    return ofLocal?.(name) ?? (type ? isPlainType(program, type) : !types.has(name));
  };
  const isOdd = (part: Expression): boolean =>
    ["float", "absent", "string"].includes(part.kind) ||
    (part.kind === "call" && !!functions.get(part.name)?.some(({ result }) => !isPlainType(program, result)));
  return !nodesOf(node).some(isOdd) && namesIn(node).every(isKnown);
}

/** The definition that a call means, if the model has just one of that name, without annotations, and the library has none. */
export function ownFunction({ functions, library }: Program, { name, args, labels }: Call): FunctionItem | undefined {
  const [only, ...others] = functions.get(name) ?? [];
  const isOverloaded = others.length > 0 || BUILTINS.has(name) || library.functions(name).length > 0;
  return !isOverloaded && !labels && only?.parameters.length === args.length && only.annotations.length === 0
    ? only
    : undefined;
}

/** The start of the names that are added to the model. */
export function freePrefix({ files }: Loaded): string {
  let prefix = "propred_";
  for (let n = 2; files.some(({ file }) => file.text.includes(prefix)); n++) prefix = `propred${n}_`;
  return prefix;
}

const wordsOf = memoized(({ files, program }: Loaded) => {
  const texts = files.flatMap(({ file, role }) =>
    role === "data" ? [] : tokensIn({ file, start: 0, end: file.text.length }),
  );
  return new Set([...texts.map((token) => textOf(token).replaceAll("'", "")), ...program.members.keys()]);
});

/** For a local name: the wanted one, or the like of it, that hides no name of the model. */
export const unusedName = (loaded: Loaded, wanted: string): string =>
  wordsOf(loaded).has(wanted) ? unusedName(loaded, `${wanted}_`) : wanted;
