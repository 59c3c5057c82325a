/** What `tune` shows in a terminal. */

import type { TunedChange, Tuning } from "../rewrite/tune/account.js";
import type { Advice } from "../rewrite/tune/advice.js";
import type { Result } from "../rewrite/tune/confirm.js";
import type { Figures } from "../rewrite/tune/margin.js";
import type { Block, Text } from "./document.js";
import { clipped, counted, headedList, heading, listed, shortened } from "./document.js";
import { why } from "./wording.js";

const MOST_LISTED = 8;
/** Of a solver's error. The JSON has all of it. */
const MOST_CHARACTERS = 200;

const times = (gain: number): string => `${gain.toFixed(gain < 1.15 ? 2 : gain < 10 ? 1 : 0)} times`;
const seconds = (time: number | null): string => `${time?.toFixed(2)} s`;

/** Changes that won together share one gain, which is told once. */
function changeText(
  { what, gain, parameters, removesSolutions }: TunedChange,
  i: number,
  all: readonly TunedChange[],
): Text {
  return [
    gain === null ? { strong: "gets further" } : gain === all[i - 1]?.gain ? "with it" : { strong: times(gain) },
    `: ${what}${removesSolutions ? "; this removes solutions" : ""}`,
    ...(parameters.length > 0
      ? ["; only for the given ", ...listed(parameters, MOST_LISTED), ", so other data gains nothing"]
      : []),
  ];
}

/** Where neither run finished, there is no speed-up to tell. */
function reachedText({ measure, before, reached }: Figures): string {
  const [first, second] = [reached?.before, reached?.after].map((value) => value ?? "none");
  return `${measure} ${second} against ${first} after ${seconds(before)}, when neither had finished`;
}

function resultText(result: Result): Text {
  const { data, tuned, before, after, gain, atLeast, runs, conclusion } = result;
  const on = data.length > 0 ? `${data.join(", ")}${tuned ? "" : " (not tuned on)"}: ` : "";
  if (gain === null)
    return [on, conclusion === "faster" ? { strong: "better" } : "no clear difference", ` (${reachedText(result)})`];
  const over = atLeast ? "over " : "";
  const figures = `${over}${seconds(before)} before, ${seconds(after)} after${runs > 1 ? `; median of ${runs} runs` : ""}`;
  if (conclusion === "no faster") return [`${on}no difference beyond noise (${figures})`];
  return [on, { strong: `${over}${times(conclusion === "faster" ? gain : 1 / gain)} ${conclusion}` }, ` (${figures})`];
}

function adviceText(advice: Advice): Text {
  const { what, gain, atLeast, options, price } = advice;
  const strong = gain === null ? reachedText(advice) : `${atLeast ? "over " : ""}${times(gain)} faster`;
  return [
    `${what}: `,
    { strong },
    ...(price ? [". But ", price, "; to write it, add "] : [". Run it with "]),
    { code: options },
  ];
}

export function tuningBlocks(tuning: Tuning): Block[] {
  const { solver, flags, task, candidates, changes, results, confirmed, advice, interrupted } = tuning;
  const on = [solver, ...flags].join(" ");
  const raced = `${counted(candidates.proposed, "candidate")}, ${counted(candidates.raced, "race")}`;
  const lines = (all: readonly string[]): Text[] => clipped(all, MOST_LISTED, "candidate").map((line) => [line]);
  const unconfirmed = results.length > 1 ? "it showed on one set of data only" : "give a second data file to test that";
  const { constraints = [], plan = [], proof = "" } = tuning.combined ?? {};
  return [
    ...headedList(`The combined model, in the proof folder "${proof}"`, [
      ...constraints.map(
        (result): Text => [{ name: result.name }, " is ", { verdict: result.verdict }, ": ", ...why(result)],
      ),
      ...(plan.length > 0 ? [["Can be deleted together: ", ...listed(plan, plan.length)]] : []),
    ]),
    ...headedList(
      `Changes that won on ${on}, for ${task === "all solutions" ? task : `the ${task}`} (${raced})`,
      changes.map(changeText),
    ),
    ...(changes.length > 0
      ? []
      : [heading(`Nothing was measurably faster on ${on} (${raced}), so the model is unchanged.`)]),
    ...headedList("In fresh runs, with compiling", [
      ...results.map(resultText),
      ...(results.length > 0 && !confirmed ? [[`The gain is unconfirmed on other data: ${unconfirmed}.`]] : []),
    ]),
    ...headedList(
      `Faster than the ${changes.length > 0 ? "tuned " : ""}model, in one run each`,
      advice.map(adviceText),
    ),
    ...headedList(
      "Dropped",
      lines(
        candidates.dropped.map(
          ({ what, reason }) => `${what}: ${shortened(reason.replace(/\s+/g, " "), MOST_CHARACTERS)}`,
        ),
      ),
    ),
    ...headedList(
      `Not tried${interrupted ? "" : ", for lack of time (see --timeout and --try)"}`,
      lines(candidates.untried),
    ),
    ...(interrupted ? [heading("Interrupted: this is the best so far, and it was not confirmed in fresh runs.")] : []),
  ];
}
