/**
 * Two items that are not understood mean the same if their text is the same, but for layout and the names of generators,
 * and so is the text of every declaration and function that they reach.
 */

import { createHash } from "node:crypto";
import type { Item } from "../../minizinc/ast.js";
import { NEEDS_TIGHTER_BOUNDS } from "../../minizinc/ground/failure.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Program } from "../../minizinc/program.js";
import { isOperator } from "../../minizinc/program.js";
import { harmlessCalls, reflectingCalls } from "../../minizinc/reflection.js";
import { referencesOf } from "../../minizinc/walk.js";
import { memoized } from "../../model/memo.js";

type Tree = { readonly kind?: string; readonly name?: string; readonly names?: string[]; readonly source?: unknown };

const digest = (text: string): string => createHash("sha256").update(text).digest("base64");

/** The tree without its places, with its generators numbered, and the other names that occur in it. */
function spelled(item: Item): { text: string; names: Set<string> } {
  const [generators, declared, names] = [new Set<string>(), new Set<string>(), new Set<string>()];
  JSON.stringify(item, (key, node: Tree | null) => {
    if (node?.source) for (const name of node.names ?? []) generators.add(name);
    if (node?.name && key !== "span" && node.kind !== "identifier") declared.add(node.name);
    return key === "span" ? undefined : node;
  });
  const order = new Map([...generators].filter((name) => !declared.has(name)).map((name, i) => [name, i]));
  const free = new Set<unknown>(referencesOf(item));
  const text = JSON.stringify(item, (key, node: Tree | null) => {
    if (key === "span") return undefined;
    if (node?.source) return { ...node, names: node.names?.map((name) => order.get(name) ?? name) };
    if (node?.name && order.has(node.name) && !free.has(node)) return order.get(node.name);
    if (node?.name) names.add(node.name);
    return node;
  });
  return { text: digest(text), names };
}

/** For each name, the items that give it its meaning, with the values that the data assign. */
const meaningsIn = memoized((program: Program): Map<string, Item[]> => {
  const meanings = new Map<string, Item[]>(program.functions);
  const add = (name: string, item: Item): unknown => meanings.set(name, [...(meanings.get(name) ?? []), item]);
  for (const [name, { declaration, value }] of [...program.declarations, ...program.enums])
    add(name, { ...declaration, value });
  for (const [member, name] of program.members) meanings.set(member, meanings.get(name) ?? []);
  for (const item of program.items) if (item.kind === "type" || item.kind === "assignment") add(item.name, item);
  return meanings;
});

export const spellingOf: typeof spelled = memoized(spelled);

/** The items that it reaches, itself included. Operators and the library's settings may be reached from anywhere. */
function reachedFrom(program: Program, start: Item): Item[] {
  const meanings = meaningsIn(program);
  const ambient = [...[...program.functions.keys()].filter(isOperator), ...program.settings.keys()];
  const own = start.kind === "declaration" ? (meanings.get(start.name) ?? []) : [start];
  const reached = new Set([...own, ...ambient.flatMap((name) => meanings.get(name) ?? [])]);
  for (const item of reached)
    for (const name of spellingOf(item).names)
      for (const other of meanings.get(name.replace(/⁻¹$/, "")) ?? []) reached.add(other);
  return [...reached].filter((item) => item.kind !== "assignment" || program.settings.has(item.name));
}

/** Equal keys mean equal constraints. There is none where it reaches a name that means something else on each side. */
export function keyOf({ program }: Loaded, origin: Item, apart: ReadonlySet<string>): string | undefined {
  const reached = reachedFrom(program, origin.kind === "constraint" ? { ...origin, label: undefined } : origin);
  if (reached.some((item) => item.kind === "declaration" && apart.has(item.name))) return undefined;
  return digest([spellingOf(reached[0]).text, ...reached.map((item) => spellingOf(item).text).sort()].join());
}

/** An item that asks for a domain, as `ub(x)` does, also depends on the items that may have narrowed it by then. */
export function keyOfItem(loaded: Loaded, id: number, apart: ReadonlySet<string>): string | undefined {
  const { program, model } = loaded;
  const { unsupported, span } = model.items[id];
  const asks = (item: Item): boolean =>
    reflectingCalls(program, item).some((call) => !harmlessCalls(program).has(call));
  const reads =
    unsupported?.reason.includes(NEEDS_TIGHTER_BOUNDS) || reachedFrom(program, program.origins[id]).some(asks);
  const isEarlier = (other: number): boolean =>
    other < id || program.origins[other].kind === "declaration" || model.items[other].span.file !== span.file;
  const narrowers = [...model.items.keys()].filter(
    (other) => reads && (model.items[other].readBy || model.items[other].unsupported) && isEarlier(other),
  );
  const keys = [id, ...narrowers].map((item) => {
    const origin = program.origins[item];
    const isObjective = origin.kind === "solve" && model.items[item].name.includes("objective");
    return keyOf(loaded, isObjective ? { ...origin, annotations: [] } : origin, apart);
  });
  return keys.includes(undefined) ? undefined : keys.join();
}
