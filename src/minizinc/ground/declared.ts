/** What declarations give once they are evaluated, and how the rest of the grounder asks for it. */

import type { Expr } from "../../model/expr.js";
import type { Call, Declaration, Expression, FunctionItem, Identifier, ScalarType } from "../ast.js";
import type { Unsupported } from "../limits.js";
import type { EnumType, FixedSet, Value } from "./value.js";

export type Type = Scalar | ArrayOf | StructOf;

export interface StructOf {
  readonly kind: "struct";
  readonly names: readonly string[];
  readonly fields: readonly Type[];
  readonly optional?: boolean;
}

export interface Scalar extends Pick<ScalarType, "inst" | "optional" | "set"> {
  readonly kind: "scalar";
  readonly base: "int" | "bool" | "float" | "string" | "ann" | "any";
  readonly domain?: FixedSet;
  /** The domain of a float. */
  readonly range?: { readonly lo: number; readonly hi: number };
  readonly cardinality?: Value;
}

export interface ArrayOf {
  readonly kind: "array";
  /** An index set is `undefined` where it is left to the value; all are, where their number is too. */
  readonly dims: readonly (FixedSet | undefined)[] | undefined;
  /** One type for all elements, or one for each where it depends on the indices. */
  readonly elements: readonly Type[];
}

/** It maps the members of `source`, in order, to those of the enum from number `first` on. */
export interface Constructor {
  readonly source: FixedSet;
  readonly first: number;
}

export interface Enum extends EnumType {
  readonly members: ReadonlyMap<string, number>;
  readonly constructors: ReadonlyMap<string, Constructor>;
}

export interface Declared {
  /** Or why the name cannot be used. */
  readonly value: Value | Unsupported;
  /** What the declaration implies of its variables, or why that is not understood. */
  readonly constraints: readonly Expr[] | Unsupported;
}

export interface Signature {
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** Whether the types have domains or index sets, which are evaluated for each call. */
  readonly hasDomains: boolean;
}

/** The top-level names. Each is evaluated when it is first needed. */
export interface Names {
  find(name: Identifier): Value | undefined;
  ground(declaration: Declaration, value: Expression | undefined): Declared;
  known(declaration: Declaration): Value | undefined;
  enum(name: string): Enum;
  construct(name: string, args: readonly Value[]): Value | undefined;
  signature(item: FunctionItem): Signature;
  isPredicate(item: FunctionItem): boolean;
  returnsBoolean(node: Call): boolean;
}
