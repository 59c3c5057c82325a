/**
 * Guards: conditions on the data under which some items ground to exactly the instances that they have now.
 *
 * Grounding an item reads only what it mentions, directly or through variables, functions, types and the parameters that
 * the model defines. A guard compares the data among those. What the model's own text fixes is part of the model.
 */
import type { Call, Declaration, Expression, Identifier, Item } from "../minizinc/ast.js";
import { operandsOf, textOf } from "../minizinc/ast.js";
import { oneLine } from "../minizinc/edit/edits.js";
import { equalities } from "../minizinc/edit/literal.js";
import { isModelText, isParameter, namesIn, referencesIn, written } from "../minizinc/edit/syntax.js";
import type { Value } from "../minizinc/ground/value.js";
import { enumOf, is } from "../minizinc/ground/value.js";
import type { Loaded } from "../minizinc/load.js";
import { expressionIn } from "../minizinc/parser.js";
import { isOperator } from "../minizinc/program.js";
import { readsBounds } from "../minizinc/reflection.js";
import { referencesOf } from "../minizinc/walk.js";
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";

/** The conditions on each parameter, enum or member, by its name. */
export type Guard = ReadonlyMap<string, readonly string[]>;

/** Follows what some items mention, down to what can be compared. */
class Dependencies {
  readonly guard = new Map<string, string[]>();
  readonly items: Set<Item>;
  /** Why no guard is possible. */
  obstacle: string | undefined;
  private readonly seen = new Set<string>();

  constructor(
    private readonly loaded: Loaded,
    start: readonly Item[],
    private readonly free: ReadonlySet<string>,
    references: readonly (Identifier | Call)[] = [],
  ) {
    // The use of an operator is no call in the tree.
    const operators = [...loaded.program.functions].flatMap(([name, overloads]) => (isOperator(name) ? overloads : []));
    this.items = new Set([...start, ...operators]);
    for (const reference of references) this.follow(reference);
    for (const item of this.items) {
      const value = item.kind === "declaration" ? loaded.program.declarations.get(item.name)?.value : undefined;
      const name = "name" in item ? item.name : "a constraint";
      for (const { span } of value ? [item, value] : [item]) this.requireInModel(name, span);
      for (const reference of referencesOf(item.kind === "declaration" ? { ...item, value } : item)) {
        this.follow(reference);
      }
    }
  }

  private requireInModel(name: string, span: Span): void {
    if (isModelText(this.loaded, span)) return;
    this.obstacle ??= `it depends on ${name}, which ${span.file.name} defines and no guard can compare`;
  }

  private valueOf(text: string): Value | undefined {
    try {
      return this.loaded.scope.value(expressionIn({ name: "guard", text }));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private compare(name: string, text: string, value = this.valueOf(text)): boolean {
    const conditions = value === undefined ? undefined : equalities(text, value);
    if (value === undefined || !conditions) return false;
    this.guard.set(name, conditions);
    // The successor of a member, for one, depends on where its enum ends.
    for (const part of is(value, "array") ? [value, ...value.dims] : [value]) this.size(enumOf(part)?.name);
    return true;
  }

  private size(name: string | undefined): void {
    const value = this.loaded.program.enums.get(name ?? "")?.value;
    if (name === undefined || !value || this.free.has(name) || this.seen.has(`enum ${name}`)) return;
    this.seen.add(`enum ${name}`);
    if (isModelText(this.loaded, value.span)) this.followDefinition(name, value);
    else this.compare(name, `card(${written(name)})`);
  }

  private followDefinition(name: string, value: Expression): void {
    this.items.add({ kind: "assignment", name, value, span: value.span });
  }

  private follow(reference: Identifier | Call): void {
    const { declarations, enums, members, types, functions, library } = this.loaded.program;
    const name = reference.name.replace(/⁻¹$/, "");
    for (const overload of functions.get(reference.name) ?? []) this.items.add(overload);
    if (this.seen.has(`${reference.kind} ${name}`)) return;
    this.seen.add(`${reference.kind} ${name}`);

    const owner = members.get(name);
    if (owner !== undefined) this.member(name, owner);
    if (reference.kind === "call") return;
    const [entry, type] = [declarations.get(name), types.get(name)];
    if (entry) this.declaration(entry.declaration, entry.value);
    else if (enums.has(name)) this.size(name);
    else if (type) this.items.add({ kind: "type", name, type, span: type.span });
    else if (library.declaration(name)) this.compare(name, written(name));
  }

  /** A member is known by its number, and a constructor by the numbers that it gives. */
  private member(name: string, owner: string): void {
    const { value } = this.loaded.program.enums.get(owner) as { value: Expression };
    if (isModelText(this.loaded, value.span)) {
      // A list of names numbers its members whatever the data.
      if (value.kind !== "set") this.size(owner);
      return;
    }
    const parts = operandsOf(value, "++").flatMap((part) => (part.kind === "set" ? part.elements : [part]));
    const part = parts.find((known) => "name" in known && known.name === name) as Expression;
    if (part.kind === "call") this.requireInModel(name, part.span);
    if (!this.compare(name, oneLine(part.span))) this.obstacle ??= `no guard can compare ${textOf(part.span)}`;
  }

  private declaration(declaration: Declaration, definition: Expression | undefined): void {
    const { name, type, span } = declaration;
    const isData = definition && !isModelText(this.loaded, definition.span) && isParameter(this.loaded.program, type);
    if (this.free.has(name)) this.items.add({ kind: "type", name, type, span });
    else if (!isData || !this.compare(name, written(name))) this.items.add(declaration);
  }
}

/** Whether an expression among the model's names has the same value whatever the data. */
export function isFixedByText(loaded: Loaded, expression: Expression): boolean {
  const start = referencesIn(expression);
  const { guard, obstacle } = new Dependencies(loaded, [], new Set(), start);
  return guard.size === 0 && !obstacle;
}

/**
 * The guard for some items of the ground model, or why there can be none. The `free` parameters may take any value, so
 * it does not compare them.
 */
export function guardOf(
  loaded: Loaded,
  items: readonly number[],
  free: ReadonlySet<string> = new Set(),
): Guard | string {
  const { program } = loaded;
  // On other data any item may narrow a domain that another one reads.
  const origins = readsBounds(program)
    ? program.items.filter(({ kind }) => kind === "constraint" || kind === "solve")
    : items.map((item) => program.origins[item]);
  const { guard, obstacle } = new Dependencies(loaded, origins, free);
  return obstacle ?? guard;
}

/** For a comment: the parameters of the model's own text on which some items depend, and which no guard compares. */
export function assumedBy(loaded: Loaded, items: readonly number[]): string {
  const { program } = loaded;
  const reached = new Dependencies(
    loaded,
    items.map((item) => program.origins[item]),
    new Set(),
  ).items;
  const names = [...reached].flatMap((item) => {
    const value =
      item.kind === "declaration" && isParameter(program, item.type) && program.declarations.get(item.name)?.value;
    return value && namesIn(value).length === 0 ? written(item.name) : [];
  });
  return names.length === 0 ? "" : `, with this file's ${names.join(", ")}`;
}

/** A condition on one parameter that is longer gets a name, and goes to the end of the file. */
const LONGEST_INLINE_CONDITION = 32;

/** The guard as MiniZinc: conditions that must all hold, and the declarations of those that have a name. */
export function conditionOf(guard: Guard, prefix: string): { parts: string[]; definitions: string[] } {
  const definitions: string[] = [];
  const parts = [...guard].map(([parameter, conditions]) => {
    const text = conditions.join(" /\\ ");
    if (text.length <= LONGEST_INLINE_CONDITION) return text;
    const name = written(`${prefix}same_${parameter}`);
    definitions.push(`bool: ${name} = ${text};`);
    return name;
  });
  return { parts, definitions };
}
