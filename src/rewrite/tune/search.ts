/**
 * Candidates: another order for the search. A choice of variable or value decides only which solution comes when, so
 * these need no proof, and hold for any data.
 */

import type { Call, Expression, SolveItem, TypeInst } from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { note, replacement, wrapping } from "../../minizinc/edit/edits.js";
import { isParameter, nodesOf, whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Program } from "../../minizinc/program.js";
import type { Candidate, Original } from "./change.js";
import { makeChange } from "./change.js";

const PHASE = /^(int|bool|set)_search$/;
/** What a solver may use the phases for: with these, an order is more than an order. */
const OTHER_STRATEGY = /^(restart_|relax_|warm_start|priority_search|lds|random_search)/;

const HALVING = new Map([
  ["indomain", "indomain_split"],
  ["indomain_min", "indomain_split"],
  ["indomain_max", "indomain_reverse_split"],
]);
const REVERSED = new Map([
  ["indomain", "indomain_max"],
  ["indomain_min", "indomain_max"],
  ["indomain_max", "indomain_min"],
  ["indomain_split", "indomain_reverse_split"],
  ["indomain_reverse_split", "indomain_split"],
]);

const isAnnotation = (type: TypeInst): boolean =>
  type.kind === "array-type"
    ? isAnnotation(type.element)
    : type.kind === "scalar-type" && (type.base.kind === "ann" || type.inst === "any");

/** All nodes of the solve item's annotations, and of the named annotations that they use. */
function nodesReached({ declarations, functions }: Program, { annotations }: SolveItem): Expression[] {
  const roots = new Set(annotations);
  const nodes: Expression[] = [];
  for (const root of roots) {
    for (const node of nodesOf(root)) {
      nodes.push(node);
      const declared = node.kind === "identifier" ? declarations.get(node.name) : undefined;
      if (declared?.value && isAnnotation(declared.declaration.type)) roots.add(declared.value);
      for (const { result, body } of (node.kind === "call" && functions.get(node.name)) || [])
        if (body && isAnnotation(result)) roots.add(body);
    }
  }
  return nodes;
}

/**
 * Whether the phases only list variables, on any data. A term such as `x[y]` or `6 div y` is a constraint too, which
 * would go with the annotation.
 */
function onlyLists(program: Program, nodes: readonly Expression[]): boolean {
  const isFixed = (root: Expression): boolean =>
    nodesOf(root).every((node) => {
      const declared = node.kind === "identifier" ? program.declarations.get(node.name) : undefined;
      return !declared || isParameter(program, declared.declaration.type);
    });
  const isList = (node: Expression): boolean => {
    switch (node.kind) {
      case "array":
        return node.elements.every(isList);
      case "binary":
        return node.operator === "++" && isList(node.left) && isList(node.right);
      case "access":
        return isList(node.array) && node.indices.every(isFixed);
      case "call":
        return node.name === "array1d" && node.args.every((arg) => isFixed(arg) || isList(arg));
      case "comprehension":
        return (
          isList(node.body) &&
          node.generators.every(({ source, where }) => isFixed(source) && (!where || isFixed(where)))
        );
      default:
        return node.kind === "identifier";
    }
  };
  return nodes.every((node) => {
    if (node.kind !== "call") return node.kind !== "let";
    if (program.functions.has(node.name)) return false;
    return (
      node.name === "seq_search" ||
      !node.name.endsWith("_search") ||
      (!node.labels && node.args.slice(0, 1).every(isList))
    );
  });
}

/** Renames one argument of each phase, where it is a name for which there is another. */
const renamed = (phases: readonly Call[], place: number, other: (name: string) => string | undefined): Edit[] =>
  phases.flatMap(({ args }) => {
    const choice = args[place];
    const name = choice.kind === "identifier" ? other(choice.name) : undefined;
    return choice.kind === "identifier" && name && name !== choice.name ? [replacement(choice.span, name)] : [];
  });

export function searches({ loaded, keepsSearch }: Original): Candidate[] {
  const { program } = loaded;
  const { solve } = program;
  if (keepsSearch || !solve || whyFrozen(loaded, solve.span)) return [];
  const nodes = nodesReached(program, solve);
  if (nodes.some((node) => "name" in node && OTHER_STRATEGY.test(node.name))) return [];
  const all = nodes.filter((node): node is Call => node.kind === "call" && PHASE.test(node.name));
  const phases = all.filter(({ args, labels, span }) => args.length >= 3 && !labels && !whyFrozen(loaded, span));
  const onIntegers = phases.filter(({ name }) => name === "int_search");
  const [byFailures, bySize] = ["dom_w_deg", "first_fail"].map((choice) => renamed(phases, 1, () => choice));
  const halving = renamed(onIntegers, 2, (name) => HALVING.get(name));
  const mayGo = all.length > 0 && solve.annotations.length === 1 && onlyLists(program, nodes);
  const variants: [edits: Edit[], what: string][] = [
    [byFailures, "dom_w_deg chooses the variables, so the search goes to those that fail most"],
    [
      mayGo ? wrapping(solve.annotations[0].span, "(if true then seq_search([]) else ", " endif)") : [],
      "the search annotation is switched off, since the solver's own search is faster",
    ],
    [halving, "the search halves domains, which refutes many values at once"],
    [bySize, "first_fail chooses the variables, so the search goes to those with the fewest values"],
    // Which end has the first solution is luck. Which has the good ones follows from the objective.
    [
      solve.goal === "satisfy" ? [] : renamed(phases, 2, (name) => REVERSED.get(name)),
      "the search tries values from the other end, where good solutions come sooner",
    ],
  ];
  return variants
    .filter(([edits]) => edits.length > 0)
    .map(([edits, what]) => [
      makeChange({
        kind: "search",
        what,
        justification: { by: "construction", argument: "a search decides only which solution comes when" },
        edits: [note(solve.span, what), ...edits],
        exclusive: ["search"],
      }),
    ]);
}
