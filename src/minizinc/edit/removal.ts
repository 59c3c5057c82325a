/** The edits that take an item or some of its conjuncts out of a model, outright or under a guard. */
import type { Expression } from "../ast.js";
import { conjunctsOf } from "../ast.js";
import type { Edit, Range } from "./edits.js";
import { gapsIn, newLineAt, replacement, tokensIn, wrapping } from "./edits.js";

/** MiniZinc decides the condition while it compiles, so the solver never sees it. */
export const guarded = (expression: Range, condition: string): Edit[] =>
  wrapping(expression, `if ${condition} then true else `, " endif");

/** Deletes the code of a range. Its comments stay, each on a line of its own. */
export function deletion(range: Range): Edit {
  const comments = gapsIn(range)
    .map(({ file, start, end }) => file.text.slice(start, end).trim())
    .filter((text) => text !== "");
  return replacement(range, comments.map((text) => text + newLineAt(range)).join(""));
}

const isLastOnLine = ({ file, end }: Range): boolean => /^[ \t]*(\r?\n|$)/.test(file.text.slice(end, end + 1000));

/** Puts the comment in the item's place. Code that follows on the item's last line moves to a line of its own. */
export function deletedItem(item: Range, comment: string): Edit {
  const newLine = newLineAt(item);
  const text = comment + newLine + deletion(item).text;
  return replacement(item, isLastOnLine(item) ? text.slice(0, -newLine.length) : text);
}

/** Turns an item into comment lines, and puts `next` after them. Code that follows it moves to a line of its own. */
export function commentedOut(item: Range, next = ""): Edit {
  const { file, start, end } = item;
  const newLine = newLineAt(item);
  const lines = file.text
    .slice(start, end)
    .split(/\r\n|[\r\n]/)
    .map((line) => `% ${line}`.trimEnd());
  const rest = next === "" && isLastOnLine(item) ? [] : next.split("\n");
  return replacement(item, [...lines, ...rest].join(newLine));
}

/** Deletes the conjuncts, each with one `/\`. At least one conjunct must stay. */
export function deletedConjuncts(expression: Expression, gone: ReadonlySet<Expression>): Edit[] {
  const staying = new Set(conjunctsOf(expression).filter((conjunct) => !gone.has(conjunct)));
  const stays = (node: Expression): boolean => conjunctsOf(node).some((conjunct) => staying.has(conjunct));
  const edits: Edit[] = [];
  const pending = [expression];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind !== "binary" || staying.has(node)) continue;
    const { left, right } = node;
    const { file } = node.span;
    const [operator] = tokensIn({ file, start: left.span.end, end: right.span.start });
    if (!stays(right)) edits.push(deletion({ file, start: operator.start, end: right.span.end }));
    else if (!stays(left)) edits.push(deletion({ file, start: left.span.start, end: operator.end }));
    pending.push(...[left, right].filter(stays));
  }
  return edits;
}
