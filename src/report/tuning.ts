/** What `tune` shows in a terminal. */

import type { TunedChange, Tuning } from "../rewrite/tune/account.js";
import type { Result } from "../rewrite/tune/track.js";
import type { Block, Text } from "./document.js";
import { counted, heading, listed } from "./document.js";
import type { TerminalOptions } from "./terminal.js";
import { renderBlocks } from "./terminal.js";

const times = (gain: number): string => `${gain.toFixed(gain < 1.15 ? 2 : gain < 10 ? 1 : 0)} times`;
const seconds = (time: number | null): string => `${time?.toFixed(2)} s`;

function changeText({ what, gain, parameters }: TunedChange): Text {
  const guarded = parameters.length > 0 ? ["; only for the present ", ...listed(parameters, 6)] : [];
  return [{ strong: times(gain) }, `: ${what}`, ...guarded];
}

function resultText({ data, tuned, measure, before, after, gain, atLeast, runs, conclusion }: Result): Text {
  const on = data.length > 0 ? `${data.join(", ")}${tuned ? "" : " (not tuned on)"}: ` : "";
  if (gain === null) return [`${on}neither model got far enough to be compared`];
  const figures = `${measure}: ${atLeast ? "over " : ""}${seconds(before)} before, ${seconds(after)} after; median of ${counted(runs, "run")}`;
  if (conclusion === "no faster") return [`${on}no difference beyond noise (${figures})`];
  return [
    on,
    { strong: `${atLeast ? "over " : ""}${times(conclusion === "faster" ? gain : 1 / gain)} ${conclusion}` },
    ` (${figures})`,
  ];
}

export function renderTuning(
  { solver, task, candidates, changes, results, interrupted }: Tuning,
  options: TerminalOptions,
): string {
  const raced = `${counted(candidates.proposed, "candidate")}, ${counted(candidates.raced, "race")}`;
  const sections: Block[][] = [
    changes.length > 0
      ? [
          heading(`Changes that won on ${solver}, for ${task === "all solutions" ? task : `the ${task}`} (${raced})`),
          { kind: "list", entries: changes.map(changeText) },
        ]
      : [heading(`Nothing was measurably faster on ${solver} (${raced}), so the model is unchanged.`)],
  ];
  if (results.length > 0)
    sections.push([heading("In fresh runs, with compiling"), { kind: "list", entries: results.map(resultText) }]);
  if (interrupted)
    sections.push([heading("Interrupted: this is the best so far, and it was not confirmed in fresh runs.")]);
  return sections.map((blocks) => renderBlocks(blocks, options).replaceAll("\n\n", "\n")).join("\n");
}
