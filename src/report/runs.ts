/** One model on several sets of data: what is wrong on each, a table of items by data, and the plan that is safe on all. */

import { groupBy } from "../model/group.js";
import type { ConjunctResult, ConstraintResult, Summary } from "../proof/format/format.js";
import { isGone } from "./advice.js";
import type { Diagnostic } from "./diagnostics.js";
import type { Block } from "./document.js";
import { heading, named, paragraph, rowOf, shortened } from "./document.js";
import { findingBlocks, noteBlocks } from "./findings.js";

const LONGEST_NAME = 28;

export interface Run extends Summary {
  readonly data: readonly string[];
}

/** The last of its files is the one that tells it from the others. */
export const labelOf = ({ data = [] }: Partial<Pick<Run, "data">>): string => data[data.length - 1];

/**
 * What every run's plan removes, as a whole item or conjunct by conjunct. A part of a plan is safe, since what it removes
 * rests only on what the whole plan keeps.
 */
export function commonPlan(runs: readonly Run[]): string[] {
  const goes = (pick: (result: ConstraintResult) => ConjunctResult | undefined, name: string): boolean =>
    runs.every(({ constraints }) => {
      const result = constraints.find((other) => other.name === name);
      return result && (result.remove || pick(result)?.remove);
    });
  return runs[0].constraints.flatMap(({ name, conjuncts = [] }) =>
    goes((whole) => whole, name)
      ? name
      : conjuncts.flatMap((part, k) => (goes((whole) => whole.conjuncts?.[k], name) ? part.name : [])),
  );
}

function statusOf({ satisfiable, clash, unconfirmedClash }: Run, result: ConstraintResult | undefined): string {
  if (!result) return "-";
  if (satisfiable === false || unconfirmedClash) return clash?.includes(result.name) ? "in the clash" : "-";
  if (isGone(result)) return "can go";
  if (result.conjuncts?.some(({ remove }) => remove)) return "can go in part";
  if (result.verdict === "redundant") return "never prunes";
  const role = result.logic?.role ?? "unknown";
  if (role !== "unknown") return role;
  return { "not-redundant": "prunes", channel: "channel", unknown: "undecided" }[result.verdict];
}

function table(runs: readonly Run[]): Block {
  const byName = runs.map(({ constraints }) => new Map(constraints.map((result) => [result.name, result])));
  const rows = [
    ["", ...runs.map(labelOf)],
    [
      "has a solution",
      ...runs.map(({ satisfiable }) => (satisfiable ? "yes" : satisfiable === false ? "no" : "undecided")),
    ],
    ...runs[0].constraints.map(({ name }) => [
      shortened(name, LONGEST_NAME),
      ...runs.map((run, k) => statusOf(run, byName[k].get(name))),
    ]),
  ];
  return { kind: "table", rows: rows.map(rowOf) };
}

export function runsBlocks(runs: readonly Run[], plan: readonly string[]): Block[] {
  const openings = runs.flatMap((run) => {
    const [first, ...rest] = findingBlocks(run);
    return first?.kind === "heading" ? [heading(`${labelOf(run)}: `, ...first.text), ...rest] : [];
  });
  const told = [...new Set(runs.flatMap(({ notes = [] }) => notes.map(({ message }) => message)))];
  const notes = told.map((message) => {
    const own = runs.filter((run) => run.notes?.some((note) => note.message === message));
    return { message: own.length < runs.length ? `${own.map(labelOf).join(", ")}: ${message}` : message };
  });
  return [
    ...openings,
    heading("Each constraint on each set of data"),
    table(runs),
    ...(plan.length > 0
      ? [heading("Can be deleted on all of them: ", ...named(plan)), paragraph("Other data may need what is deleted.")]
      : [heading("Nothing was shown to be safe to delete on all of them.")]),
    ...noteBlocks({ notes }),
  ];
}

/** Each is told once. A deletion is advised only where every run advises it. */
export function mergedDiagnostics(
  runs: readonly Run[],
  each: readonly Diagnostic[][],
  plan: readonly string[],
): Diagnostic[] {
  const keyOf = ({ span, message, removes }: Diagnostic): string =>
    removes ?? `${span.file.name} ${span.start} ${message}`;
  const all = each.flatMap((diagnostics, k) =>
    diagnostics.map((diagnostic) => ({ diagnostic, data: labelOf(runs[k]) })),
  );
  return [...groupBy(all, ({ diagnostic }) => keyOf(diagnostic)).values()].flatMap((alike) => {
    const [{ diagnostic }] = alike;
    if (diagnostic.removes !== undefined && !plan.includes(diagnostic.removes)) return [];
    const on = diagnostic.removes === undefined ? alike.map(({ data }) => data) : runs.map(labelOf);
    return { ...diagnostic, message: `${on.join(", ")}: ${diagnostic.message}` };
  });
}
