/** What would be faster still, but is the user's to choose: another solver, free search, or a change that has a price. */

import type { Deadline } from "../../host/deadline.js";
import { solversAtHand } from "../../host/minizinc/solvers.js";
import { threadsIn } from "../../minizinc/run/run.js";
import type { Setup } from "../../minizinc/run/setup.js";
import type { Candidate } from "./change.js";
import { combined } from "./change.js";
import type { Figures, Margin } from "./margin.js";
import type { RaceOptions } from "./race.js";
import type { Conditions, Track, Variant } from "./track.js";
import { inLanes, ORIGINAL, secondsUntil } from "./track.js";

/** Something to try that `tune` does not write by itself. */
export interface Suggestion {
  readonly what: string;
  /** The options that make `tune` write the changes, or that run the other solver. */
  readonly options: string;
  /** Why the changes are not written without those. */
  readonly price?: string;
  readonly candidate?: Candidate;
  readonly setup?: Setup;
}

/** The figures are of one run, against the written model on the user's solver. */
export interface Advice extends Pick<Suggestion, "what" | "options" | "price">, Figures {
  readonly data: readonly string[];
}

/** One run shows no smaller gain, nor one of fewer seconds. */
const LEAST_GAIN = 2;
const LEAST_SECONDS = 0.25;

/** The unchanged model with free search, and on the other solvers. */
export async function otherSolvers({ setup, task }: Conditions, deadline: Deadline): Promise<Suggestion[]> {
  const { minizinc, solver: own } = setup;
  const others = (await solversAtHand(minizinc, deadline)).filter(({ name }) => name !== own.name);
  return [...(setup.flags.includes("-f") || !own.flags.includes("-f") ? [] : [own]), ...others]
    .filter(({ flags }) => task !== "all solutions" || flags.includes("-a"))
    .map((solver) => {
      const threads =
        solver.flags.includes("-p") && threadsIn(setup.flags) > 1 ? ["-p", `${threadsIn(setup.flags)}`] : [];
      const free = solver.flags.includes("-f") ? ["-f"] : [];
      const flags = solver === own ? [...setup.flags, ...free] : [...free, ...threads];
      return {
        what: `unchanged, on ${solver.name}${free.length > 0 ? " with -f" : ""}`,
        options: solver === own ? "-f" : ["--solver", solver.id, ...flags].join(" "),
        setup: { minizinc, solver, flags },
      };
    });
}

/** The order in which to try them: a learning solver gains most often, and a MIP solver is the slowest to compile for. */
const rankOf = ({ setup }: Suggestion): number =>
  setup ? (setup.solver.tags.includes("lcg") ? -1 : setup.solver.tags.includes("mip") ? 2 : 1) : 0;

/** Runs the suggestions, as far as the time allows. Gives those that clearly beat the `written` model, the best first. */
export async function advise(
  conditions: Conditions,
  track: Track,
  written: Variant,
  suggestions: readonly Suggestion[],
  { whyUnproved, progress }: RaceOptions,
  deadline: Deadline,
): Promise<{ advice: Advice[]; untried: Suggestion[] }> {
  const open = suggestions
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .flatMap((suggestion) => {
      const variant = suggestion.candidate ? combined(written, suggestion.candidate) : ORIGINAL;
      // `--try` rules out the kinds that it does not name.
      const kinds = suggestion.options.startsWith("--try") ? new Set(variant?.map(({ kind }) => kind)) : [];
      const options = [suggestion.options, ...[...kinds].filter((kind) => kind !== "search")].join(",");
      return variant ? [{ ...suggestion, options, variant }] : [];
    });
  if (open.length === 0 || conditions.signal?.aborted) return { advice: [], untried: [] };
  /** For one of so many runs. */
  const shareOf = (runs: number): number => secondsUntil(deadline, conditions) / Math.ceil(runs / conditions.lanes);
  const before = await track.runOnce(written, { seconds: shareOf(open.length + conditions.lanes), deadline });
  if (before.complete && before.time < 2 * LEAST_SECONDS) return { advice: [], untried: [] };
  const longest = before.complete ? before.time / LEAST_GAIN : before.time;
  const shortest = Math.min(longest, track.withCompiling(2 * LEAST_SECONDS));

  const untried: Suggestion[] = [];
  const ahead: (Suggestion & { margin: Margin })[] = [];
  const tasks = open.map(({ variant, ...suggestion }, i) => async () => {
    if (shareOf(1) < shortest) return void untried.push(suggestion);
    progress(`trying: ${suggestion.what}`);
    const seconds = Math.min(longest, Math.max(shortest, shareOf(open.length - i)));
    const after = await track.run(variant, { seconds, deadline, setup: suggestion.setup });
    const margin = track.margin(before, after, written, variant);
    const [slower, faster] = margin.times ?? [0, 0];
    if (margin.isBetter(LEAST_GAIN) && slower - faster >= LEAST_SECONDS) ahead.push({ ...suggestion, margin });
  });
  await inLanes(conditions.lanes, tasks);

  const advice: Advice[] = [];
  ahead.sort((a, b) => b.margin.level - a.margin.level || b.margin.factor - a.margin.factor);
  for (const { what, options, price, candidate = [], margin } of ahead) {
    let stands = !advice.some((better) => better.options === options);
    for (const change of candidate) stands &&= !(await whyUnproved(change));
    if (stands) advice.push({ what, options, ...(price && { price }), data: track.data, ...margin.figures });
  }
  return { advice, untried };
}
