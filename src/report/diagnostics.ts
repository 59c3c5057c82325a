/** Results as messages at places in the source, for editors, code scanning and the MiniZinc IDE. */

import { groundOf } from "../minizinc/profile/running.js";
import { spanAt } from "../minizinc/source.js";
import type { SourceFile, Span } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { itemNamed } from "../model/names.js";
import type { Kind } from "../proof/findings/kind.js";
import { isNote, KINDS, kindOf } from "../proof/findings/table.js";
import type { FindingEvidence, Findings } from "../proof/format/format.js";
import type { Text } from "./document.js";
import { plain, printable } from "./document.js";
import { memberText, repairsInWords, undecidedText } from "./findings.js";
import { isTrivial, removedIn, why } from "./wording.js";

const VERDICT_RULES = {
  redundant: {
    short: "The other constraints prune all that this one does.",
    full: "On every domain within the declared ones, the constraints that stay prune all that this one prunes. That holds for the given data.",
    help: "Run propred optimize, which deletes it for the data on which that is proved safe.",
  },
  "always-true": {
    short: "The declared domains satisfy this constraint, for this data.",
    full: "No assignment within the declared domains violates this constraint. Other data may need it.",
    help: "See whether it says what was meant. If so, propred optimize deletes it for this data.",
  },
  undecided: {
    short: "A question was left open.",
    full: "It was not established whether this constraint is redundant, or whether the model has a solution.",
    help: "Give more time with --timeout, or try smaller data.",
  },
};

export const RULES: Readonly<Record<string, Kind<FindingEvidence>["rule"]>> = {
  ...Object.fromEntries(KINDS.map(({ name, rule }) => [name, rule])),
  ...VERDICT_RULES,
};

export interface Diagnostic {
  readonly rule: FindingEvidence["kind"] | keyof typeof VERDICT_RULES;
  readonly level: "error" | "warning" | "note";
  readonly span: Span;
  readonly message: string;
  /** The name of the constraint, where it can be deleted. */
  readonly removes?: string;
  /** The other places that take part in it. */
  readonly related?: readonly { readonly span: Span; readonly message: string }[];
}

const textOf = (text: Text): string => text.map(plain).join("");

/** A finding is told once, and its members only name themselves. */
export function diagnosticsOf(model: Model, certificate: Findings, main: SourceFile): Diagnostic[] {
  const spanOf = (name: string): Span => model.items[itemNamed(model, name) as number].span;
  const { logic, satisfiable, repairs } = certificate;
  const findings = [...(logic?.findings ?? []), ...(logic?.notes ?? [])].map((evidence): Diagnostic => {
    const { constraints, message, members, span } = kindOf(evidence).tell(groundOf(model), evidence);
    const others = constraints.slice(1).map((name) => ({ span: spanOf(name), message: `${name} takes part in it` }));
    const mends = evidence.kind === "unsatisfiable" && repairs ? ` ${repairsInWords(repairs)}` : "";
    return {
      rule: evidence.kind,
      level: isNote(evidence) ? "note" : "error",
      span: span ?? (constraints.length > 0 ? spanOf(constraints[0]) : (members?.[0]?.span ?? spanAt(main, 0))),
      message: message + mends,
      related: members?.map((member) => ({ span: member.span, message: textOf(memberText(member)) })) ?? others,
    };
  });
  if (satisfiable === null)
    findings.unshift({ rule: "undecided", level: "note", span: spanAt(main, 0), message: undecidedText(certificate) });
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
    .filter(({ verdict }) => verdict === "unknown" && satisfiable !== false && !certificate.unconfirmedClash)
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
export function renderGnu(diagnostics: readonly Diagnostic[]): string {
  const lineAt = ({ file, line, column }: Span, text: string): string =>
    `${printable(`${file.name}:${line}:${column}: ${text}`)}\n`;
  return diagnostics
    .flatMap(({ span, level, message, rule, related = [] }) => [
      lineAt(span, `${level === "note" ? level : "warning"}: ${message} [${rule}]`),
      ...related.map((place) => lineAt(place.span, `note: ${place.message} [${rule}]`)),
    ])
    .join("");
}
