/** What the user is told of a model that loads. */
import type { Span } from "../model/errors.js";
import type { Model, UndefinedTerm } from "../model/model.js";

const place = ({ file, line, column }: Span): string => `${file.name}:${line}:${column}`;

function undefinedTerm(model: Model, { span, cause, bindings, item, falsifies }: UndefinedTerm): string {
  const where = bindings.length > 0 ? ` for ${bindings.map(([name, value]) => `${name} = ${value}`).join(", ")}` : "";
  const falsified = falsifies && item !== undefined && model.items[item];
  const effect = falsified
    ? `the ${falsified.kind} "${falsified.name}" is false, and the model has no solution`
    : "the nearest Boolean expression is false";
  return `${place(span)}: warning: ${cause}${where}, so ${effect}`;
}

/** One line each, in the form `file:line:column: warning: …`. */
export const warningsOf = ({ model }: { model: Model }): string[] => [
  ...(model.undefinedTerms ?? []).map((term) => undefinedTerm(model, term)),
  ...model.items.flatMap(({ span, name, ignoredBy }) =>
    ignoredBy ? [`${place(span)}: note: MiniZinc drops "${name}", since ${ignoredBy} is true`] : [],
  ),
];
