/** MiniZinc's syntax trees. Every node has its span, which includes any parentheses round it. */
import type { SourceFile, Span } from "../model/errors.js";

/** From the loosest to the tightest. `==` is read as `=`, and a Unicode operator as its ASCII form. */
const LEVELS = [
  ["<->"],
  ["->", "<-"],
  ["\\/", "xor"],
  ["/\\"],
  ["<", ">", "<=", ">=", "=", "!=", "~=", "~!="],
  ["in", "subset", "superset"],
  ["union", "diff", "symdiff"],
  ["intersect"],
  ["..", "..<", "<..", "<..<"],
  ["+", "-", "~+", "~-"],
  ["*", "/", "div", "mod", "~*", "~/", "~div"],
  ["^"],
  ["++"],
  ["default"],
] as const;
const PRECEDENCE = new Map<string, number>(LEVELS.flatMap((level, i) => level.map((operator) => [operator, i])));

/** How tightly a binary operator binds, or -1 for any other name. */
export const levelOf = (operator: string): number => PRECEDENCE.get(operator) ?? -1;

export type BinaryOperator = (typeof LEVELS)[number][number];
export type RangeOperator = Extract<BinaryOperator, `${string}..${string}`>;
export type UnaryOperator = "not" | "+" | "-";

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export type Expression =
  /** `infinity` is an `int`. A literal too large for a double is kept inexactly, and refused when it is evaluated. */
  | (Node<"int"> & { readonly value: number })
  | (Node<"float"> & { readonly value: number })
  | (Node<"bool"> & { readonly value: boolean })
  /** A string with interpolations is a call of `concat`. */
  | (Node<"string"> & { readonly value: string })
  | Node<"absent">
  | Node<"anonymous">
  | Identifier
  | (Node<"set"> & { readonly elements: readonly Expression[] })
  | ArrayLiteral
  | Comprehension
  | (Node<"tuple"> & { readonly elements: readonly Expression[] })
  | (Node<"record"> & { readonly names: readonly string[]; readonly elements: readonly Expression[] })
  | Access
  | (Node<"field"> & { readonly owner: Expression; readonly name: string })
  | Conditional
  | Let
  | Call
  | Binary
  | (Node<"unary"> & { readonly operator: UnaryOperator; readonly operand: Expression })
  | OpenRange
  | (Node<"annotated"> & { readonly expression: Expression; readonly annotations: readonly Expression[] });

export interface Identifier extends Node<"identifier"> {
  readonly name: string;
}

export interface ArrayLiteral extends Node<"array"> {
  /** Row by row. */
  readonly elements: readonly Expression[];
  /** The length of each dimension. */
  readonly lengths: readonly number[];
  /** For each dimension, the indices written out (`[a: 1, b: 2]`, `[3: 1, 2]`), or none. */
  readonly indices: readonly (readonly Expression[])[];
}

export interface Comprehension extends Node<"comprehension"> {
  readonly set: boolean;
  /** The `i` of `[i: e | …]`. */
  readonly index?: Expression;
  readonly body: Expression;
  readonly generators: readonly Generator[];
}

/** `i, j in source where …`, or, if `assigns`, `i = source`. The anonymous name is `_`. */
export interface Generator {
  readonly names: readonly string[];
  readonly assigns: boolean;
  readonly source: Expression;
  readonly where?: Expression;
}

export interface Access extends Node<"access"> {
  readonly array: Expression;
  readonly indices: readonly Expression[];
}

export interface Conditional extends Node<"if"> {
  readonly branches: readonly { readonly condition: Expression; readonly result: Expression }[];
  readonly otherwise?: Expression;
}

export interface Let extends Node<"let"> {
  readonly items: readonly (Declaration | ConstraintItem)[];
  readonly body: Expression;
}

/** `forall(i in S)(e)` is a call whose one argument is a comprehension. */
export interface Call extends Node<"call"> {
  readonly name: string;
  readonly args: readonly Expression[];
  /** Present where some argument is given by name. */
  readonly labels?: readonly (string | undefined)[];
}

export interface Binary extends Node<"binary"> {
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** A range that lacks one end or both. */
export interface OpenRange extends Node<"open-range"> {
  readonly operator: RangeOperator;
  readonly from?: Expression;
  readonly to?: Expression;
}

export type TypeInst = ScalarType | ArrayType | (Node<"concat-type"> & { readonly parts: readonly TypeInst[] });

export interface ScalarType extends Node<"scalar-type"> {
  readonly inst: "par" | "var" | "any";
  readonly optional: boolean;
  readonly set: boolean;
  /** The `n` of `var set(n) of …`. */
  readonly cardinality?: Expression;
  readonly base: BaseType;
}

export interface ArrayType extends Node<"array-type"> {
  /** `name` is the `i` of `array[i in S] of …`. */
  readonly indices: readonly { readonly name?: string; readonly type: TypeInst }[];
  readonly element: TypeInst;
}

export type BaseType =
  | { readonly kind: "int" | "bool" | "float" | "string" | "ann" | "inferred" }
  /** `$T` or `$$E` */
  | { readonly kind: "variable"; readonly name: string }
  /** A set of values, or the name of an enum or of a type. */
  | { readonly kind: "domain"; readonly domain: Expression }
  | { readonly kind: "tuple"; readonly fields: readonly TypeInst[] }
  | { readonly kind: "record"; readonly names: readonly string[]; readonly fields: readonly TypeInst[] };

/** The span of a top-level item includes its semicolon. */
export type Item =
  | (Node<"include"> & { readonly path: string })
  | Declaration
  | EnumItem
  | (Node<"type"> & { readonly name: string; readonly type: TypeInst })
  | Assignment
  | ConstraintItem
  | SolveItem
  | (Node<"output"> & { readonly expression: Expression })
  | FunctionItem;

export interface Declaration extends Node<"declaration"> {
  readonly name: string;
  readonly type: TypeInst;
  readonly annotations: readonly Expression[];
  readonly value?: Expression;
}

export interface EnumItem extends Node<"enum"> {
  readonly name: string;
  readonly value?: Expression;
}

export interface Assignment extends Node<"assignment"> {
  readonly name: string;
  readonly value: Expression;
}

export interface ConstraintItem extends Node<"constraint"> {
  /** The string of `constraint :: "name" …`. */
  readonly label?: Expression;
  readonly expression: Expression;
}

export interface SolveItem extends Node<"solve"> {
  readonly goal: "satisfy" | "minimize" | "maximize";
  readonly objective?: Expression;
  readonly annotations: readonly Expression[];
}

/** A predicate, test, function or annotation. A parameter's `value` is its default. */
export interface FunctionItem extends Node<"function"> {
  readonly name: string;
  readonly result: TypeInst;
  readonly parameters: readonly Declaration[];
  readonly annotations: readonly Expression[];
  readonly body?: Expression;
}

export interface ParsedFile {
  readonly file: SourceFile;
  readonly items: readonly Item[];
}

export const textOf = ({ file, start, end }: Span): string => file.text.slice(start, end);

/** The operands of an outermost operator, however they are bracketed; otherwise the expression itself. */
export function operandsOf(expression: Expression, operator: BinaryOperator): Expression[] {
  const operands: Expression[] = [];
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === "binary" && next.operator === operator) pending.push(next.right, next.left);
    else operands.push(next);
  }
  return operands;
}

export const conjunctsOf = (expression: Expression): Expression[] => operandsOf(expression, "/\\");
