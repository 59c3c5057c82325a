/**
 * Candidates: another order for the search. A choice of variable or value decides only which solution comes when, so
 * these need no proof, and hold for any data.
 */

import type { Call, Expression, SolveItem, TypeInst } from "../../minizinc/ast.js";
import { textOf } from "../../minizinc/ast.js";
import type { Edit, Range } from "../../minizinc/edit/edits.js";
import { insertion, newLineAt, note, oneLine, replacement, tokensIn } from "../../minizinc/edit/edits.js";
import { isParameter, nodesOf, whyFrozen } from "../../minizinc/edit/syntax.js";
import type { Program } from "../../minizinc/program.js";
import type { Candidate, Change, Original } from "./change.js";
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

/** A search that not every solver has, or that has a price. */
export const STRATEGIES = ["restarts", "lns", "dom_w_deg"] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const strategiesOf = (change: Change & { strategies?: readonly Strategy[] }): readonly Strategy[] =>
  change.strategies ?? [];

/** A step from the model's search to another. */
interface Step {
  readonly what: string;
  readonly edits: readonly Edit[];
  readonly strategy?: Strategy;
}

/** Gecode's default scale, in failures. A float, as in `restart_geometric`, is a syntax error to CP-SAT 9.2. */
const RESTARTS = "restart_luby(250)";
/** The percentage of the variables that keep their values in a neighbourhood. */
const KEPT_PERCENT = 80;

/** Renames one argument of each phase, where it is a name for which there is another. */
function renaming(
  phases: readonly Call[],
  place: number,
  other: (name: string) => string | undefined,
  why: string,
): Step | undefined {
  const renamed = phases.flatMap(({ args: { [place]: choice } }) => {
    const to = choice.kind === "identifier" ? other(choice.name) : undefined;
    return choice.kind === "identifier" && to && to !== choice.name ? [{ choice, to }] : [];
  });
  const [before, after] = [renamed.map(({ choice }) => choice.name), renamed.map(({ to }) => to)].map((names) =>
    [...new Set(names)].join(" and "),
  );
  const edits = renamed.map(({ choice, to }) => replacement(choice.span, to));
  return edits.length > 0 ? { what: `${after} in place of ${before}, ${why}`, edits } : undefined;
}

/** From the end of `solve` to the end of the last token before the goal. */
function annotationsOf({ span, goal }: SolveItem): Range {
  const tokens = tokensIn(span);
  const last = tokens[tokens.findIndex((token) => textOf(token) === goal) - 1];
  return { file: span.file, start: tokens[0].end, end: last.end };
}

/** The annotations go, and stay as a comment. `instead` is written in their place. */
function removal(solve: SolveItem, what: string, instead = ""): Step {
  const all = annotationsOf(solve);
  const lines = all.file.text
    .slice(all.start, all.end)
    .trim()
    .split(/\r\n?|\n/);
  const old = lines.map((line) => `%   ${line}`.trimEnd() + newLineAt(solve.span)).join("");
  return { what, edits: [insertion(all.file, solve.span.start, old), replacement(all, instead)] };
}

/** The phase that runs first, if the solve item itself has it. */
function firstPhase(annotation: Expression | undefined): Call | undefined {
  if (annotation?.kind !== "call" || annotation.labels) return undefined;
  const [first] = annotation.args;
  if (annotation.name === "seq_search") return firstPhase(first.kind === "array" ? first.elements[0] : undefined);
  return PHASE.test(annotation.name) ? annotation : undefined;
}

/**
 * Keeps only the first phase, and of `x ++ y` in it only `x`. A modeller puts first what matters most, and lists the rest
 * to complete the search. So this often gains what the solver's own search does, and loses less where that goes astray.
 */
function shortening(solve: SolveItem, phase: Call, phases: number): Step | undefined {
  let [variables, ...choices] = phase.args;
  while (variables.kind === "binary" && variables.operator === "++") variables = variables.left;
  if (phases === 1 && variables === phase.args[0]) return undefined;
  const args = [variables, ...choices].map(({ span }) => oneLine(span));
  return removal(
    solve,
    "the solver's own search after the first part of the annotation",
    ` :: ${phase.name}(${args.join(", ")})`,
  );
}

function addition(solve: SolveItem, annotations: string, what: string, strategy: Strategy): Step {
  const { file, end } = annotationsOf(solve);
  return { what, strategy, edits: [insertion(file, end, ` :: ${annotations}`)] };
}

/** Keeps most variables of the phase at their values in the best solution, and searches the rest. */
function neighbourhoods(solve: SolveItem, { args: [{ kind, span }] }: Call): Step {
  const variables = kind === "identifier" || kind === "access" ? `array1d(${oneLine(span)})` : oneLine(span);
  const annotations = `relax_and_reconstruct(${variables}, ${KEPT_PERCENT}) :: ${RESTARTS}`;
  return addition(solve, annotations, "large-neighbourhood search, round the best solution so far", "lns");
}

export function searches({ loaded, keepsSearch }: Original): Candidate[] {
  const { program } = loaded;
  const { solve } = program;
  if (keepsSearch || !solve || whyFrozen(loaded, solve.span)) return [];
  const nodes = nodesReached(program, solve);
  if (nodes.some((node) => "name" in node && OTHER_STRATEGY.test(node.name))) return [];
  const all = nodes.filter((node): node is Call => node.kind === "call" && PHASE.test(node.name));
  const phases = all.filter(({ args, labels, span }) => args.length >= 3 && !labels && !whyFrozen(loaded, span));
  const onIntegers = phases.filter(({ name }) => name === "int_search");
  const optimizes = solve.goal !== "satisfy";

  const first = onlyLists(program, nodes) ? firstPhase(solve.annotations[0]) : undefined;
  const mayGo = all.length > 0 && solve.annotations.length === 1 && onlyLists(program, nodes);
  const own = mayGo ? removal(solve, "the solver's own search in place of the search annotation") : undefined;
  const shorter = own && first && shortening(solve, first, all.length);
  const bySize = renaming(phases, 1, () => "first_fail", "to branch on the variables with the fewest values");
  const weighted = renaming(phases, 1, () => "dom_w_deg", "to branch on the variables that fail most");
  const byFailures = weighted && { ...weighted, strategy: "dom_w_deg" as const };
  const halving = renaming(onIntegers, 2, (name) => HALVING.get(name), "to refute many values at once");
  // Which end has the first solution is luck. Which has the good ones follows from the objective.
  const reversed = optimizes
    ? renaming(phases, 2, (name) => REVERSED.get(name), "to reach good solutions sooner")
    : undefined;
  const restarts = addition(solve, RESTARTS, "restarts, to leave a bad start behind", "restarts");
  // A search that neither learns nor throws dice would only start again in the same way.
  const varies = all.length === 0 || nodes.some((node) => "name" in node && /^dom_w_deg$|random/.test(node.name));
  const lns = optimizes && first?.name === "int_search" ? neighbourhoods(solve, first) : undefined;

  // A later one must clearly beat an earlier one that has won, so those that keep more of the modeller's search come first.
  const recipes: (Step | undefined)[][] = [
    [shorter],
    [halving],
    [bySize],
    varies ? [restarts] : [own, restarts],
    [own],
    [byFailures],
    [reversed],
    [lns],
    [byFailures, restarts],
    [bySize, halving],
  ];
  return recipes
    .filter((steps): steps is Step[] => !steps.includes(undefined))
    .map((steps) => {
      const what = steps.map((step) => step.what).join("; ");
      const change = makeChange({
        kind: "search",
        what,
        justification: { by: "construction", argument: "a search decides only which solution comes when" },
        edits: [note(solve.span, what), ...steps.flatMap(({ edits }) => edits)],
        exclusive: ["search"],
      });
      return [{ ...change, strategies: steps.flatMap(({ strategy }) => strategy ?? []) }];
    });
}
