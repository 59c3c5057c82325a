/** Reads a loaded model's syntax trees with the parameters symbolic. */

import { Deadline } from "../../host/deadline.js";
import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import { Declarations } from "./declarations.js";
import type { Family, Statement, SymbolicItem, SymbolicModel } from "./family.js";
import { ROOT, readable, Splitter } from "./split.js";
import * as t from "./term.js";
import type { Translation } from "./translation.js";
import { refuse } from "./value.js";

export interface Reading {
  readonly model: SymbolicModel;
  /** For reading further expressions among the model's names. */
  readonly context: Translation;
}

type Fill = (splitter: Splitter) => void;

/** The families of one conjunct, and what it asserts. Throws `Refusal`, or sets the context's `inexact`. */
export function familiesOf(context: Translation, conjunct: number, fill: Fill): [Family[], Statement[]] {
  const splitter = new Splitter(context);
  context.restart();
  fill(splitter);
  const { weakened, inexact } = context;
  const families = splitter.drafts
    .filter(({ role }) => !weakened || role !== "support")
    .map((draft): Family => ({ ...readable(draft), conjunct, role: weakened || inexact ? "target" : draft.role }));
  return [families, splitter.assertions];
}

/** Throws `Timeout`. */
export function readSymbolic(loaded: Loaded, deadline = Deadline.never): Reading {
  const { program, model } = loaded;
  const declarations = new Declarations(loaded, deadline);
  const { context, cells, data, parameters } = declarations;
  const assertions: Statement[] = [];
  const items = program.origins.map((origin, item): SymbolicItem => {
    const fill = (splitter: Splitter, expression?: Expression): void => {
      if (program.overloadsOperators) refuse("an overloaded operator");
      if (model.items[item].unsupported) refuse("a constraint that is not understood");
      if (expression) splitter.constrain(expression, ROOT);
      else if (origin.kind === "declaration") {
        const [, frame] = splitter.prepare(ROOT, () => declarations.value(origin.name));
        splitter.emit(declarations.definitions.get(origin.name) ?? [], frame);
      }
    };
    const families: Family[] = [];
    const expressions = origin.kind === "constraint" ? conjunctsOf(origin.expression) : [undefined];
    const refusals = expressions.flatMap((expression, conjunct) => {
      const found = t.orRefusal(() => familiesOf(context, conjunct, (splitter) => fill(splitter, expression)));
      if (found instanceof t.Refusal) return [{ conjunct, reason: found.message }];
      families.push(...found[0]);
      if (context.inexact) return [{ conjunct, reason: context.inexact }];
      assertions.push(...found[1]);
      return [];
    });
    return { families, refusals };
  });
  return { model: { items, cells, data, assertions, parameters }, context };
}
