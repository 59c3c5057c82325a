/** Seeded edits of a model's main file: one that changes no meaning, and slips that may. */
import type { Expression, Item } from "../../dist/minizinc/ast.js";
import { textOf } from "../../dist/minizinc/ast.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import { subexpressionsOf } from "../../dist/minizinc/walk.js";
import type { Random } from "../../dist/model/random.js";

const ownItems = ({ program, files }: Loaded): Item[] =>
  program.items.filter(({ span }) => span.file === files[0].file);

function nodesOf(item: Item): Expression[] {
  const root = item.kind === "constraint" ? item.expression : item.kind === "function" ? item.body : undefined;
  const nodes = root ? [root] : [];
  for (const node of nodes) for (const child of subexpressionsOf(node)) nodes.push(child);
  return nodes;
}

/** The items in another order, each with other names for its generators. */
export function reordered(loaded: Loaded, random: Random): string {
  const { declarations, functions, members, enums } = loaded.program;
  const texts = ownItems(loaded).map((item) => {
    const nodes = nodesOf(item);
    const taken = [
      ...nodes.flatMap((node) => (node.kind === "let" ? node.items : [])),
      ...nodes.filter((node) => node.kind === "call" || node.kind === "field"),
      ...(item.kind === "function" ? item.parameters : []),
    ].flatMap((node) => ("name" in node ? node.name : []));
    const names = nodes
      .flatMap((node) => (node.kind === "comprehension" ? node.generators.flatMap((generator) => generator.names) : []))
      .filter(
        (name) =>
          name !== "_" &&
          !taken.includes(name) &&
          ![declarations, functions, members, enums].some((all) => all.has(name)),
      );
    const text = textOf(item.span).replace(/\\?\w+/g, (word) => (names.includes(word) ? `${word}_renamed` : word));
    return text.endsWith(";") ? text : `${text};`;
  });
  return random.shuffled(texts).join("\n");
}

const COMPARISONS: Record<string, string> = { "<": "<=", "<=": "<", ">": ">=", ">=": ">", "=": "<=", "!=": "<" };

/** The node with a comparison, an index or a range that is off by one. */
function slipped(node: Expression, random: Random): { part: Expression; text: string } | undefined {
  const moved = (part: Expression): { part: Expression; text: string } => ({
    part,
    text: `((${textOf(part.span)}) ${random.pick(["+", "-"])} 1)`,
  });
  if (node.kind === "access") return moved(random.pick(node.indices));
  if (node.kind !== "binary") return undefined;
  if (node.operator === "..") return moved(random.pick([node.left, node.right]));
  const other = COMPARISONS[node.operator];
  return other ? { part: node, text: `(${textOf(node.left.span)} ${other} ${textOf(node.right.span)})` } : undefined;
}

/** The model with one slip in a constraint or a function, or nothing if it has no place for one. */
export function withSlip(loaded: Loaded, random: Random): { text: string; slip: string } | undefined {
  const byItem = ownItems(loaded)
    .map((item) => nodesOf(item).flatMap((node) => slipped(node, random) ?? []))
    .filter((slips) => slips.length > 0);
  if (byItem.length === 0) return undefined;
  const { part, text } = random.pick(random.pick(byItem));
  const { file, start, end, line } = part.span;
  return { text: file.text.slice(0, start) + text + file.text.slice(end), slip: `line ${line}: ${text.slice(0, 100)}` };
}
