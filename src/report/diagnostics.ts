/** Results as messages at places in the source, for editors, code scanning and the MiniZinc IDE. */

import { spanAt } from "../minizinc/source.js";
import type { SourceFile, Span } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { itemNamed } from "../model/names.js";
import type { Findings } from "../proof/format/format.js";
import type { Text } from "./document.js";
import { plain, printable } from "./document.js";
import { isTrivial, removedIn, why } from "./wording.js";
export const RULES = {
  unsatisfiable: "The plain constraints have no solution.",
  "not-implied": "A constraint that is marked as redundant removes solutions.",
  "symmetry-breaking-loses": "Symmetry breaking removes every solution, or every optimal one.",
  undefined: "A fixed index is out of range, or a fixed divisor is 0, so a constraint is false.",
  redundant: "The other constraints prune all that this one does, so it can be deleted.",
  "always-true": "The declared domains satisfy this constraint, for this data.",
  undecided: "Whether this constraint is redundant was not established.",
};

export interface Diagnostic {
  readonly rule: keyof typeof RULES;
  readonly level: "error" | "warning" | "note";
  readonly span: Span;
  readonly message: string;
  /** The name of the constraint, where it can be deleted. */
  readonly removes?: string;
}

const textOf = (text: Text): string => text.map(plain).join("");

/** A finding is told at each of its constraints. */
export function diagnosticsOf(model: Model, certificate: Findings, main: SourceFile): Diagnostic[] {
  const spanOf = (name: string): Span => model.items[itemNamed(model, name) as number].span;
  const findings = (certificate.findings ?? []).flatMap(({ kind, constraints, message }) =>
    (constraints.length > 0 ? constraints.map(spanOf) : [spanAt(main, 0)]).map(
      (span): Diagnostic => ({ rule: kind, level: "error", span, message }),
    ),
  );
  const removals = removedIn(model, certificate).map(
    ({ result, span }): Diagnostic => ({
      rule: isTrivial(result) ? "always-true" : "redundant",
      level: isTrivial(result) ? "note" : "warning",
      span,
      message: `${result.name} can be deleted${result.general ? "" : " for this data"}: ${textOf(why(result))}`,
      removes: result.name,
    }),
  );
  const open = certificate.constraints
    .filter(({ verdict }) => verdict === "unknown")
    .map(
      ({ name, reason }): Diagnostic => ({
        rule: "undecided",
        level: "note",
        span: spanOf(name),
        message: `${name} is undecided: ${reason}`,
      }),
    );
  return [...findings, ...removals, ...open];
}

/** `file:line:column: warning: …`, which editors know from compilers. An error would stop a build, so none is one. */
export const renderGnu = (diagnostics: readonly Diagnostic[]): string =>
  diagnostics
    .map(
      ({ span: { file, line, column }, level, message, rule }) =>
        `${printable(`${file.name}:${line}:${column}: ${level === "note" ? level : "warning"}: ${message} [${rule}]`)}\n`,
    )
    .join("");
