/** What each method of the prover wins: the models on which it gave an answer are proved again without it. */
import type { Problem } from "./problems.js";
import type { Result, Stages } from "./results.js";
import { Results, succeeded } from "./results.js";

type Proved = Stages["prove"];

const decided = (proved: Proved | undefined): number =>
  (proved?.constraints ?? []).reduce(
    (total, { verdict, role }) => total + +(verdict !== "unknown") + +(role !== "unknown"),
    0,
  );

const total = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** `prove` runs one problem without a method. Of the models for one method, at most `most` are run, evenly spread. */
export async function ablation(
  rows: readonly [Problem, Result][],
  { results: file, most, methods }: { results: string; most: number; methods: readonly string[] },
  prove: (problem: Problem, without: string, results: Results) => Promise<void>,
): Promise<string> {
  const runs = rows.flatMap(([problem, result]) => {
    const proved = succeeded(result.prove);
    return proved?.methods ? [{ problem, proved, methods: proved.methods }] : [];
  });
  const lines = [
    "| method | seconds in all | models where it answers | run without it | lose an answer | their time without it |",
    "| --- | --: | --: | --: | --: | --: |",
  ];
  for (const name of Object.keys(runs[0]?.methods ?? {}).filter(
    (one) => methods.length === 0 || methods.includes(one),
  )) {
    const answered = runs.filter(({ methods }) => methods[name].answers > 0);
    const chosen = answered.filter((_, i) => i % Math.ceil(answered.length / most) === 0);
    const results = new Results(`${file}.without-${name.replaceAll(" ", "-")}`);
    for (const { problem } of chosen) await prove(problem, name, results);
    const pairs = chosen.map(({ problem, proved }) => [proved, succeeded(results.of(problem.name).prove)]);
    const [before, after] = [0, 1].map((side) => total(pairs.map((pair) => pair[side]?.provingSeconds ?? 0)));
    const cells = [
      name,
      total(runs.map(({ methods }) => methods[name].seconds)).toFixed(0),
      answered.length,
      chosen.length,
      pairs.filter(([whole, without]) => decided(without) < decided(whole)).length,
      chosen.length > 0 ? (after / before).toFixed(1) : "",
    ];
    lines.push(`| ${cells.join(" | ")} |`);
  }
  return `${lines.join("\n")}\n`;
}
