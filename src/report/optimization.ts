/** What `optimize` and `compare` show in a terminal. */
import type { Comparison, Measured } from "../optimize/compare.js";
import type { Optimization, Placed, Removed } from "../optimize/optimize.js";
import type { Block, Inline, Text } from "./document.js";
import { grouped, heading, listed, named, printable } from "./document.js";
import type { TerminalOptions } from "./terminal.js";
import { renderBlocks } from "./terminal.js";

const MOST_PARAMETERS = 6;

export const CAVEATS: Partial<Record<NonNullable<Optimization["acceptance"]>, string>> = {
  "type-checked": "MiniZinc type-checked the result, but could not compile it within the time and its memory.",
  "rejected-before": "MiniZinc rejects the original model, so it could not check the result.",
};

function placed({ name, file, line }: Placed): Inline[] {
  if (file !== undefined) return [{ name }, ` (${file}:${line}): `];
  return [{ name }, name.startsWith(`line ${line}`) ? ": " : ` (line ${line}): `];
}

function extentOf({ guarded, parameters, range }: Removed): Inline[] {
  const compared = parameters.length > 0 ? ["; only for the present ", ...listed(parameters, MOST_PARAMETERS)] : [];
  return [...(range ? [`, ${range}`] : []), ...compared, ...(guarded ? [] : ["; deleted"])];
}

const section = (title: string, entries: readonly Text[]): Block[][] =>
  entries.length > 0 ? [[heading(title), { kind: "list", entries }]] : [];

export function renderOptimization(account: Optimization, options: TerminalOptions): string {
  const { removed, strengthened, kept, unknown } = account;
  const caveat = account.acceptance && CAVEATS[account.acceptance];
  const explained = (entry: Placed & { reason: string }): Text => [...placed(entry), entry.reason];
  const sections = [
    ...(removed.length === 0 ? [[heading("Nothing was removed")]] : []),
    ...section(
      "Removed",
      removed.map((entry) => [
        ...placed(entry),
        "redundant given ",
        ...(entry.needs.length > 0 ? named(entry.needs) : ["the declared domains"]),
        ...extentOf(entry),
      ]),
    ),
    ...section(
      "Given the strength that the proofs need",
      strengthened.map((entry) => [...placed(entry), `by ${entry.by}, for `, ...named(entry.for)]),
    ),
    ...section("Redundant, but kept", kept.map(explained)),
    ...section("Undecided, so kept", unknown.map(explained)),
    ...(caveat ? [[heading(caveat)]] : []),
  ];
  return sections.map((blocks) => renderBlocks(blocks, options).replaceAll("\n\n", "\n")).join("\n");
}

const seconds = (time: number): string => `${time.toFixed(3)} s`;

function rowsOf({ goal, original, optimized }: Comparison): string[][] {
  const row = (title: string, field: keyof Measured, show: (value: number) => string, hasRatio = true): string[] => {
    const [before, after] = [original, optimized].map((side) =>
      side.runs > 0 ? (side[field] as number | null) : null,
    );
    const isComparable = hasRatio && original.status === "complete" && optimized.status === "complete";
    const ratio = isComparable && before && after !== null ? (after / before).toFixed(2) : "";
    return [title, ...[before, after].map((value) => (value === null ? "-" : show(value))), ratio];
  };
  return [
    ["", "original", "optimized", "ratio"],
    ["status", original.status, optimized.status, ""],
    goal === "satisfy" ? row("solutions", "solutions", grouped, false) : row("objective", "objective", String, false),
    row("failures", "failures", grouped),
    row("propagators", "propagators", grouped),
    row("compile time", "compileTime", seconds),
    row("solve time", "solveTime", seconds),
  ];
}

function speedOf({ conclusion, original, optimized }: Comparison): string {
  const [before, after] = [original.solveTime ?? 0, optimized.solveTime ?? 0];
  if (conclusion === "unchanged") return "Nothing was removed, so the optimized model is the original.";
  if (conclusion === "no faster") return "The optimized model is no faster, as far as these runs can tell.";
  const factor = (Math.max(before, after) / Math.max(Math.min(before, after), 0.001)).toFixed(1);
  if (conclusion === "slower") return `The optimized model is slower: solving takes ${factor} times as long.`;
  const isOutweighed = (optimized.compileTime ?? 0) - (original.compileTime ?? 0) > before - after;
  return `The optimized model solves ${factor} times faster${isOutweighed ? ", but loses that in compiling" : ""}.`;
}

function conclusionOf(comparison: Comparison): string {
  const { conclusion, goal, original, optimized } = comparison;
  const what = goal === "satisfy" ? "solutions" : "optimum";
  if (conclusion === "error") {
    const [side, { error }] = original.error ? (["original", original] as const) : (["optimized", optimized] as const);
    return `MiniZinc failed on the ${side} model: ${error?.replace(/\s+/g, " ")}`;
  }
  if (conclusion === "different")
    return `The two models have different ${what === "optimum" ? "optima" : what}. Do not use the optimized model.`;
  if (conclusion === "time-out") {
    const late =
      original.status === optimized.status
        ? "either model"
        : `the ${original.status === "time-out" ? "original" : "optimized"} model`;
    return `Time-out: the search did not finish for ${late}, so the ${what} could not be compared. Raise --timeout, or use smaller data.`;
  }
  return `Same ${what}. ${speedOf(comparison)}`;
}

export function renderComparison(comparison: Comparison, options: TerminalOptions): string {
  const rows = rowsOf(comparison);
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join("   ")
      .trimEnd(),
  );
  const { runs } = comparison.optimized;
  const title = `${printable(comparison.solver)}${runs > 1 ? `, median of ${runs} runs` : ""}`;
  const closing = renderBlocks([heading(conclusionOf(comparison))], options);
  return `${renderBlocks([heading(`On ${title}`)], options)}${lines.map((line) => `  ${line}\n`).join("")}\n${closing}`;
}
