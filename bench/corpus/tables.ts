/** The corpus results as Markdown. */
import type { Result, Stage, Stages } from "./results.js";
import { succeeded } from "./results.js";
import { hasFloats, isAccepted } from "./stages.js";

type Named = readonly [problem: string, result: Result];
type Row = readonly (string | number)[];

const MOST_LINES = 6;

const cell = (text: string | number): string =>
  `${text}`
    .replace(/\s+/g, " ")
    .replace(/[\\|<`*_]/g, "\\$&")
    .slice(0, 300);

function table(title: string, head: Row, rows: readonly Row[]): string {
  if (rows.length === 0) return "";
  const lines = [head, head.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`);
  return `## ${title}\n\n${lines.join("\n")}\n\n`;
}

const share = (part: number, whole: number): string =>
  `${part} of ${whole} (${((100 * part) / Math.max(1, whole)).toFixed(1)}%)`;

/** How often each text occurs, the commonest first. */
function tally(texts: readonly string[]): Row[] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

function figures(all: readonly Named[], eligible: readonly Result[]): Row[] {
  const loads = eligible.flatMap(({ load }) => succeeded(load) ?? []);
  const tried = eligible.filter(({ prove }) => prove);
  const proofs = tried.flatMap(({ prove }) => succeeded(prove) ?? []);
  // A run that failed decides nothing.
  const wholly = (isDecided: (constraint: Stages["prove"]["constraints"][number]) => boolean): string =>
    share(proofs.filter(({ constraints }) => constraints.every(isDecided)).length, tried.length);
  const seconds = tried
    .map(({ prove }) => succeeded(prove)?.provingSeconds ?? prove?.seconds ?? 0)
    .sort((a, b) => a - b);
  const checked = proofs.filter(({ rejected }) => rejected !== undefined);
  const outcomes = (stage: "solutions" | "optimize"): Row[] =>
    tally(eligible.flatMap((result) => succeeded(result[stage])?.outcome ?? [])).map(([outcome, count]) => [
      `${stage}: ${outcome}`,
      count,
    ]);
  const proved: Row[] = [
    ["models with every verdict decided", wholly(({ verdict }) => verdict !== "unknown")],
    ["models with every role decided", wholly(({ role }) => role !== "unknown")],
    ["median time of prove, in seconds", seconds[seconds.length >> 1]],
    ["longest time of prove, in seconds", seconds[seconds.length - 1]],
    ["most memory, in MB", Math.max(0, ...proofs.map(({ megabytes }) => megabytes))],
    ["models over 2 GB", proofs.filter(({ megabytes }) => megabytes > 2048).length],
    ["proofs that check accepts", share(checked.filter(({ rejected }) => !rejected).length, checked.length)],
  ];
  return [
    ["models found", all.length],
    ["accepted by the official compiler", all.filter(([, result]) => isAccepted(result)).length],
    ["of those, without a float variable", eligible.length],
    [
      "loaded with every item understood",
      share(loads.filter(({ unsupported }) => unsupported.length === 0).length, eligible.length),
    ],
    ...outcomes("solutions"),
    ...(tried.length > 0 ? proved : []),
    ...outcomes("optimize"),
  ];
}

function troubles([problem, result]: Named): Row[] {
  const failures = (["load", "solutions", "prove", "optimize"] as Stage[]).flatMap((stage) => {
    const outcome = result[stage];
    if (outcome && "failure" in outcome) return [[stage, `${outcome.failure}: ${outcome.detail}`]];
    return outcome && "outcome" in outcome && outcome.outcome === "different"
      ? [[stage, `different: ${outcome.detail}`]]
      : [];
  });
  const rejected = succeeded(result.prove)?.rejected;
  const unsupported = [...new Set(succeeded(result.load)?.unsupported)].map((reason) => [
    "load",
    `not understood: ${reason}`,
  ]);
  return [...failures, ...(rejected ? [["check", rejected]] : []), ...unsupported].map((row) => [problem, ...row]);
}

export function renderResults(all: readonly Named[]): string {
  const eligible = all.filter(([, result]) => isAccepted(result) && result.load && !hasFloats(result));
  const judged = eligible.map(([problem, { prove }]) => [problem, succeeded(prove)?.constraints ?? []] as const);
  const causes = judged.flatMap(([, constraints]) => [
    ...new Set(
      constraints.flatMap(({ reason }) => reason?.replace(/line \d+( \(\d+\))?|definition of \S+/g, "an item") ?? []),
    ),
  ]);
  const findings = eligible.flatMap(([problem, { prove }]) =>
    (succeeded(prove)?.findings ?? []).map(({ kind, constraints, confirmed }) => [
      problem,
      kind,
      constraints.join(", "),
      `${confirmed ?? ""}`,
    ]),
  );
  const redundant = judged.flatMap(([problem, constraints]) => {
    const found = constraints.filter(({ verdict }) => verdict === "redundant");
    const lines = (items: typeof found): string => {
      const listed = items
        .slice(0, MOST_LINES)
        .map(({ line }) => line)
        .join(", ");
      return items.length > MOST_LINES ? `${listed} and ${items.length - MOST_LINES} more` : listed;
    };
    return found.length > 0 ? [[problem, lines(found), lines(found.filter(({ remove }) => remove))]] : [];
  });
  return [
    table(
      "Figures",
      ["measure", "result"],
      figures(
        all,
        eligible.map(([, result]) => result),
      ),
    ),
    table("Failures", ["model", "stage", "what happened"], eligible.flatMap(troubles)),
    table("Causes of unknown", ["cause", "models"], tally(causes)),
    table("Findings", ["model", "kind", "constraints", "confirmed"], findings),
    table("Redundant constraints", ["model", "redundant, at line", "removed together"], redundant),
  ].join("");
}
