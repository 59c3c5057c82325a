/** What the names in a program refer to. */
import { InputError } from "../model/errors.js";
import type { Call, Declaration, Identifier, Item } from "./ast.js";
import { BUILTINS } from "./ground/builtins/index.js";
import { SPECIAL_FORMS } from "./ground/builtins/special.js";
import type { Program } from "./program.js";
import { ANONYMOUS_ENUMS, isOperator } from "./program.js";
import { referencesOf } from "./walk.js";

function isKnown(
  { declarations, enums, members, types, functions, library }: Program,
  { kind, name }: Identifier | Call,
): boolean {
  if (functions.has(name) || members.has(name.replace(/⁻¹$/, ""))) return true;
  if (kind === "call") {
    return (
      BUILTINS.has(name) || SPECIAL_FORMS.has(name) || ANONYMOUS_ENUMS.has(name) || library.functions(name).length > 0
    );
  }
  if (declarations.has(name) || enums.has(name) || types.has(name)) return true;
  return (
    library.declaration(name) !== undefined || library.functions(name).some(({ parameters }) => parameters.length === 0)
  );
}

/** The name, and those of the types that its definition uses, directly or not. */
function typesReached({ types }: Program, start: string): Set<string> {
  const reached = new Set([start]);
  for (const name of reached) {
    const type = types.get(name);
    for (const used of type ? referencesOf({ kind: "type", name, type, span: type.span }) : []) reached.add(used.name);
  }
  return reached;
}

/** Finds an unknown name even where the data leaves it unevaluated. */
export function checkNames(program: Program): void {
  for (const item of program.items) {
    for (const reference of referencesOf(item)) {
      if (item.kind === "type" && typesReached(program, reference.name).has(item.name)) {
        throw new InputError(`the type '${item.name}' is defined in terms of itself`, reference.span);
      }
      if (isKnown(program, reference)) continue;
      const what = reference.kind === "call" ? "predicate or function" : "name";
      throw new InputError(`unknown ${what} '${reference.name}'`, reference.span);
    }
  }
}

/** An item with all that can constrain variables: a declaration's assigned value, but no search annotation. */
function constraining(program: Program, item: Item): Item {
  if (item.kind === "solve") return { ...item, annotations: [] };
  return item.kind === "declaration" ? { ...item, value: program.declarations.get(item.name)?.value } : item;
}

/** The declarations that an item is or mentions, directly or through functions and other declarations. */
export function declarationsReached(program: Program, start: Item): Declaration[] {
  // The use of an operator is no call in the tree, so those that the user defines count as reached.
  const operators = [...program.functions].flatMap(([name, overloads]) => (isOperator(name) ? overloads : []));
  const reached = new Set<Item>([start, ...operators]);
  for (const item of reached) {
    for (const { name } of referencesOf(constraining(program, item))) {
      const entry = program.declarations.get(name);
      if (entry) reached.add(entry.declaration);
      for (const overload of program.functions.get(name) ?? []) reached.add(overload);
    }
  }
  return [...reached].filter((item) => item.kind === "declaration");
}
