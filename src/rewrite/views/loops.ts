/** The loops of the modeller's text, as they are written: a restatement keeps them, where `posted.ts` would inline. */

import type { Expression, Generator } from "../../minizinc/ast.js";
import { written } from "../../minizinc/edit/syntax.js";
import { spelled } from "../../minizinc/edit/text.js";

export const bare = (node: Expression): Expression => (node.kind === "annotated" ? bare(node.expression) : node);

/** One name of a generator. The generator's `where` goes with its last name. */
export interface Loop {
  readonly name: string;
  readonly source: Expression;
  readonly where?: Expression;
}

/** The loops and the body of `name(i in S)(body)`, if each generator runs over a collection. */
export function looped(node: Expression, ...names: string[]): { loops: Loop[]; body: Expression } | undefined {
  const list = node.kind === "call" && names.includes(node.name) && node.args.length === 1 ? node.args[0] : node;
  if ((list === node && names.length > 0) || list.kind !== "comprehension" || list.set || list.index) return undefined;
  if (list.generators.some(({ assigns }) => assigns)) return undefined;
  const loopsOf = ({ names, source, where }: Generator): Loop[] =>
    names.map((name, i) => ({ name, source, ...(i === names.length - 1 && { where }) }));
  return { loops: list.generators.flatMap(loopsOf), body: list.body };
}

/** `forall(i in S)(body)`, or the body alone if there is no loop. */
export function quantified(name: string, loops: readonly Loop[], body: string): string {
  const generators = loops.map(
    ({ name, source, where }) => `${written(name)} in ${spelled(source)}${where ? ` where ${spelled(where)}` : ""}`,
  );
  return loops.length === 0 ? body : `${name}(${generators.join(", ")})(${body})`;
}
