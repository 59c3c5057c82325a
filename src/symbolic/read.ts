/** Reads a loaded model's syntax trees with the parameters symbolic. */
import type { Expression } from "../minizinc/ast.js";
import { conjunctsOf } from "../minizinc/ast.js";
import type { Loaded } from "../minizinc/load.js";
import { Deadline } from "../model/deadline.js";
import type { Context } from "./context.js";
import { Declarations } from "./declarations.js";
import type { Family, Statement, SymbolicItem, SymbolicModel } from "./family.js";
import { ROOT, readable, Splitter } from "./split.js";
import { Refusal } from "./term.js";
import { refuse } from "./value.js";

export interface Reading {
  readonly model: SymbolicModel;
  /** For reading further expressions among the model's names. */
  readonly context: Context;
}

type Fill = (splitter: Splitter) => void;

/** The families of one conjunct, and what it asserts. Throws `Refusal`, or sets the context's `inexact`. */
export function familiesOf(
  context: Context,
  conjunct: number,
  fill: Fill,
): { families: Family[]; assertions: Statement[] } {
  const splitter = new Splitter(context);
  context.restart();
  fill(splitter);
  const { weakened, inexact } = context;
  const families = splitter.drafts
    .filter(({ role }) => !weakened || role !== "support")
    .map((draft): Family => ({ ...readable(draft), conjunct, role: weakened || inexact ? "target" : draft.role }));
  return { families, assertions: splitter.assertions };
}

function itemOf(context: Context, conjuncts: readonly Fill[], assertions: Statement[]): SymbolicItem {
  const families: Family[] = [];
  const refusals: SymbolicItem["refusals"][number][] = [];
  for (const [conjunct, fill] of conjuncts.entries()) {
    try {
      const found = familiesOf(context, conjunct, fill);
      families.push(...found.families);
      if (context.inexact) refuse(context.inexact);
      assertions.push(...found.assertions);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals.push({ conjunct, reason: error.message });
    }
  }
  return { families, refusals };
}

/** Throws `Timeout`. */
export function readSymbolic(loaded: Loaded, deadline = Deadline.never): Reading {
  const { program, model } = loaded;
  const declarations = new Declarations(loaded, deadline);
  const { context, cells, data, parameters } = declarations;
  const assertions: Statement[] = [];
  const items = program.origins.map((origin, item) => {
    const fill =
      (expression?: Expression) =>
      (splitter: Splitter): void => {
        if (program.overloadsOperators) refuse("an overloaded operator");
        if (model.items[item].unsupported) refuse("a constraint that is not understood");
        if (expression) splitter.constrain(expression, ROOT);
        else if (origin.kind === "declaration") {
          const [, frame] = splitter.prepare(ROOT, () => declarations.value(origin.name));
          splitter.emit(declarations.definitions.get(origin.name) ?? [], frame);
        }
      };
    return itemOf(
      context,
      origin.kind === "constraint" ? conjunctsOf(origin.expression).map(fill) : [fill()],
      assertions,
    );
  });
  return { model: { items, cells, data, assertions, parameters }, context };
}
