/** What the candidates that are written over the model's parameters share: conditions on the data, and the change itself. */

import { conjunctsOf } from "../minizinc/ast.js";
import { comment } from "../minizinc/edit/edits.js";
import type { Posted, Steps } from "../minizinc/edit/posted.js";
import { over, postedIn } from "../minizinc/edit/posted.js";
import { parsed } from "../minizinc/edit/text.js";
import type { Loaded } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import { isFixedByText } from "./guard.js";
import type { Change, Original } from "./tune/change.js";
import { expressionOf, makeChange, restated } from "./tune/change.js";

/** `forall(steps)(if tests then constraint endif)`, which follows on any data from what is posted. */
export interface Implied {
  readonly from: readonly Posted[];
  readonly steps: Steps;
  /** Fixed conditions that the argument needs, to be tested in order. */
  readonly tests: readonly string[];
  readonly constraint: string;
  /** The globals that it calls. */
  readonly globals: readonly string[];
  /** A fixed condition under which it may prune. It is proposed only if the given data meets that and the tests somewhere. */
  readonly helps?: string;
  /** Where no test is needed, it says just what `from` does, and so can take its place. */
  readonly isEquivalent?: boolean;
}

/** Whether a fixed condition holds on the given data. */
export function holds({ scope }: Loaded, condition: string): boolean {
  try {
    const formula = scope.formula(parsed(condition));
    return formula.op === "const" && formula.value === 1;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

const LONGEST_LINE = 80;

/** On one line if they fit. */
export const argumentsOf = (args: readonly string[]): string =>
  args.join(", ").length <= LONGEST_LINE ? args.join(", ") : `\n  ${args.join(",\n  ")}\n`;

const all = (tests: readonly string[]): string => tests.join(" /\\ ") || "true";

export const mayHelp = (loaded: Loaded, { steps, tests, helps, globals }: Implied): boolean =>
  !globals.some((name) => loaded.program.functions.has(name)) &&
  holds(loaded, over("exists", steps, all([...tests, ...(helps ? [helps] : [])])));

/** Without the tests that the model's own text makes true. */
function testsOf(loaded: Loaded, { steps, tests }: Implied): string[] {
  const isSettled = (test: string, k: number): boolean => {
    const always = over(
      "forall",
      steps,
      k === 0 || holds(loaded, over("forall", steps, all(tests.slice(0, k)))) ? test : "false",
    );
    return (isFixedByText(loaded, parsed(always)) || isFixedByText(loaded, parsed(test))) && holds(loaded, always);
  };
  return [...new Set(tests.filter((test, k) => !isSettled(test, k)))];
}

/** Whether it can take the place of what it follows from. */
export const isEquivalent = (loaded: Loaded, implied: Implied): boolean =>
  !!implied.isEquivalent && testsOf(loaded, implied).length === 0;

export const includesOf = ({ globals }: Implied): string[] => globals.map((name) => `include "${name}.mzn";`);

export function impliedText(loaded: Loaded, implied: Implied): string {
  const { steps, constraint } = implied;
  const tests = testsOf(loaded, implied);
  const body =
    tests.length === 0
      ? constraint
      : `if ${tests.join("\n  /\\ ")} then\n  ${constraint.replaceAll("\n", "\n  ")}\nendif`;
  return steps.length === 0 ? body : over("forall", steps, `\n  ${body.replaceAll("\n", "\n  ")}\n`);
}

/**
 * The parts in place of their item if they are equivalent to all of it, and otherwise as a `redundant_constraint`.
 * `what` gets the names of the items that they follow from, and `argument` says why they do.
 */
export function impliedChange(
  { loaded, editable }: Original,
  parts: readonly Implied[],
  what: (from: string) => string,
  argument: string,
): Change {
  const { posted, whole } = postedIn(loaded);
  const sources = parts.flatMap(({ from }) => from);
  const needs = [...new Set(sources.map(({ item }) => item))];
  const [item] = needs;
  const text = parts.map((part) => impliedText(loaded, part)).join(" /\\\n");
  const includes = [...new Set(parts.flatMap(includesOf))];
  const common = {
    what: what(needs.map((one) => loaded.model.items[one].name).join(", ")),
    justification: { by: "proof", argument },
    needs,
  } as const;
  const replaces =
    parts.every((part) => isEquivalent(loaded, part)) &&
    posted.every((one) => sources.includes(one) === (one.item === item));
  if (replaces && editable.includes(item) && conjunctsOf(expressionOf(loaded, item)).every((one) => whole.has(one)))
    return makeChange({
      ...common,
      kind: "global",
      items: [item],
      edits: [restated(loaded, item, text)],
      appendix: includes,
    });
  const wrapped = text.includes("\n") ? `\n  ${text.replaceAll("\n", "\n  ")}\n` : text;
  const added = `\n${comment(common.what)}\nconstraint redundant_constraint(${wrapped});`;
  return makeChange({ ...common, kind: includes.length > 0 ? "global" : "addition", appendix: [...includes, added] });
}
