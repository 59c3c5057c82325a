/** The solve item's search annotations, and the variables within a value. */

import { InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { SearchPhase } from "../../model/model.js";
import type { Expression } from "../ast.js";
import { LimitError, Unsupported } from "../limits.js";
import { isBound } from "./annotations.js";
import type { Context } from "./context.js";
import { evaluate } from "./evaluate.js";
import { attempt } from "./failure.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** The variables that are parts of a value, in order. Constants and other terms are left out. */
export function variablesIn(c: Context, value: Value): number[] {
  if (typeof value !== "object") return [];
  const of = (expr: Expr | undefined): number[] =>
    expr?.op === "cell" && expr.cell >= 0 ? [c.store.cell(expr.cell).variable] : [];
  switch (value.kind) {
    case "int":
    case "bool":
      return of(value.expr);
    case "var-set":
      return of(value.members.values().next().value);
    case "optional":
      return value.domain ? of(value.occurs.args[0]) : [];
    case "array":
      return value.elements.flatMap((element) => variablesIn(c, element));
    case "struct":
      return value.fields.flatMap((field) => variablesIn(c, field));
    default:
      return [];
  }
}

const SEARCHES = new Set(["int_search", "bool_search", "set_search"]);

/** The usual annotations are read as they stand, which spares reading the library. */
function annotationValue(c: Context, node: Expression): Value {
  const inner = (part: Expression): Value => annotationValue(c, part);
  if (node.kind === "identifier" && !isBound(c, node.name, undefined)) {
    return { kind: "annotation", name: node.name, args: [] };
  }
  if (node.kind === "call" && (SEARCHES.has(node.name) || node.name === "seq_search") && !node.labels) {
    const [first, ...rest] = node.args;
    const isList = node.name === "seq_search" && first?.kind === "array";
    const subject = isList ? values.list(first.elements.map(inner)) : first && evaluate(c, first, undefined);
    return { kind: "annotation", name: node.name, args: [subject ?? 0, ...rest.map(inner)] };
  }
  return evaluate(c, node, undefined);
}

function phasesOf(c: Context, value: Value): SearchPhase[] {
  if (values.is(value, "array")) return value.elements.flatMap((element) => phasesOf(c, element));
  if (!values.is(value, "annotation")) return [];
  const [subject, ...choices] = value.args;
  if (value.name === "seq_search") return phasesOf(c, subject);
  if (!SEARCHES.has(value.name)) return [];
  const [variableChoice = "input_order", valueChoice = "indomain_min"] = choices.map((choice) =>
    values.is(choice, "annotation") ? choice.name : undefined,
  );
  return [{ variables: variablesIn(c, subject), variableChoice, valueChoice }];
}

/** An annotation that cannot be read is left out, as a solver leaves out one that it does not know. */
export function searchOf(c: Context, annotations: readonly Expression[]): SearchPhase[] {
  return annotations.flatMap((node) => {
    const mark = c.mark();
    try {
      const value = attempt(c, node.span, () => annotationValue(c, node));
      return value instanceof Unsupported ? [] : phasesOf(c, value);
    } catch (error) {
      if (error instanceof InputError && !(error instanceof LimitError)) return [];
      throw error;
    } finally {
      c.reset(mark);
    }
  });
}
