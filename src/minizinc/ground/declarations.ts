/** The top-level names of a program. Each is evaluated when it is first needed, since items come in any order. */

import * as sets from "../../model/intset.js";
import type { Call, Declaration, Expression, FunctionItem, Identifier } from "../ast.js";
import { isLibrary } from "../library.js";
import { Mistake, Unsupported } from "../limits.js";
import { expressionsOfType } from "../walk.js";
import { BOOLEAN_BUILTINS, BUILTINS } from "./builtins/index.js";
import { invoke } from "./calls.js";
import type { Context } from "./context.js";
import type { Declared, Enum, Names, Signature } from "./declared.js";
import { groundDefinition } from "./definition.js";
import { construct, defineEnum } from "./enums.js";
import { asInputError } from "./failure.js";
import { userOverloads } from "./overload.js";
import { resolveType } from "./types.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

const takesNothing = ({ parameters }: FunctionItem): boolean => parameters.length === 0;

export class Declarations implements Names {
  private readonly declared = new Map<Declaration, Declared>();
  private readonly enums = new Map<string, Enum>();
  private readonly signatures = new Map<FunctionItem, Signature>();
  private readonly underway = new Set<unknown>();

  constructor(private readonly c: Context) {}

  /** The value of a name that is not local. The library does not see the user's names. */
  find({ name, span }: Identifier): Value | undefined {
    const { declarations, enums, members, functions, settings, library } = this.c.program;
    const user = !isLibrary(span);
    const entry = user ? declarations.get(name) : undefined;
    if (entry) return this.valueOf(entry.declaration, entry.value);
    const owner = user && (enums.has(name) ? name : members.get(name));
    if (owner) {
      const type = this.enum(owner);
      const member = type.members.get(name);
      if (member !== undefined) return values.typed(member, type);
      return owner === name ? values.fixedSet(sets.range(1, type.labels.length), type) : undefined;
    }
    const own = user ? functions.get(name)?.find(takesNothing) : undefined;
    const declaration = own ? undefined : library.declaration(name);
    if (declaration) return this.valueOf(declaration, settings.get(name) ?? declaration.value);
    const item = own ?? library.functions(name).find(takesNothing);
    return item && invoke(this.c, { item, args: [], cost: 0 });
  }

  private valueOf(declaration: Declaration, definition: Expression | undefined): Value {
    const { value } = this.ground(declaration, definition);
    if (value instanceof Unsupported) throw value;
    return value;
  }

  ground(declaration: Declaration, value: Expression | undefined): Declared {
    let known = this.declared.get(declaration);
    if (!known) {
      known = this.once(declaration, declaration.name, () => groundDefinition(this.c, declaration, value));
      this.declared.set(declaration, known);
    }
    return known;
  }

  /** The value of a user's declaration, if it has been grounded and has one. */
  known(declaration: Declaration): Value | undefined {
    const value = this.declared.get(declaration)?.value;
    return value instanceof Unsupported ? undefined : value;
  }

  enum(name: string): Enum {
    let known = this.enums.get(name);
    if (!known) {
      const { value } = this.c.program.enums.get(name) as { value: Expression };
      try {
        known = this.once(value, name, () => defineEnum(this.c, name, value));
      } catch (error) {
        throw asInputError(error instanceof Unsupported ? new Mistake(error.message) : error, value.span);
      }
      this.enums.set(name, known);
    }
    return known;
  }

  private once<T>(key: unknown, name: string, compute: () => T): T {
    if (this.underway.has(key)) throw new Mistake(`'${name}' is defined in terms of itself`);
    this.underway.add(key);
    try {
      return compute();
    } finally {
      this.underway.delete(key);
    }
  }

  /** The result of an enum's constructor or of its inverse, if the name is one. */
  construct(name: string, args: readonly Value[]): Value | undefined {
    const stem = name.endsWith("⁻¹") ? name.slice(0, -2) : name;
    const owner = this.c.program.members.get(stem);
    const type = owner === undefined ? undefined : this.enum(owner);
    const found = type?.constructors.get(stem);
    if (!type || !found || args.length > 1) return undefined;
    return construct(this.c, type, found, stem !== name, args[0] ?? found.source);
  }

  signature(item: FunctionItem): Signature {
    let known = this.signatures.get(item);
    if (!known) {
      const written = [item.result, ...item.parameters.map(({ type }) => type)];
      const [result, ...parameters] = written.map((type) => resolveType(this.c, type, undefined, false));
      known = { result, parameters, hasDomains: written.some((type) => expressionsOfType(type).length > 0) };
      this.signatures.set(item, known);
    }
    return known;
  }

  isPredicate(item: FunctionItem): boolean {
    const { result } = this.signature(item);
    return result.kind === "scalar" && result.base === "bool" && !result.set;
  }

  /** Whether a call is Boolean, going by its name and number of arguments. */
  returnsBoolean(node: Call): boolean {
    const user = userOverloads(this.c, node);
    if (!user && BOOLEAN_BUILTINS.has(node.name)) return true;
    if (!user && BUILTINS.has(node.name) && node.args.length === 1) return false;
    const overloads = (user ?? this.c.program.library.functions(node.name)).filter(
      ({ parameters }) => parameters.length === node.args.length || parameters[node.args.length]?.value,
    );
    return overloads.length > 0 && overloads.every((item) => this.isPredicate(item));
  }
}
