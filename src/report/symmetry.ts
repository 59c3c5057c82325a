/** The model's symmetries, and what its own symmetry breaking was found to be. */

import { inWords } from "../proof/findings/words.js";
import type { Findings } from "../proof/format/format.js";
import type { Block, Text } from "./document.js";
import { clipped, code, heading, paragraph } from "./document.js";

const MOST_SYMMETRIES = 8;

export function symmetryBlocks({ symmetries = [], constraints, logic }: Findings): Block[] {
  const [sound, open] = ["sound", "unknown"].map((wanted) =>
    constraints.filter(({ symmetryBreaking }) => symmetryBreaking === wanted).map(({ name }) => name),
  );
  const messages = symmetries.map(({ message }) => message);
  const isEach = sound.length > 1 && logic?.symmetry?.sound.length !== 1;
  const canBreak = symmetries.some(({ kind, brokenBy }) => kind !== "rotate" && brokenBy.length === 0);
  const sentences: [boolean, Text][] = [
    [
      sound.length > 0,
      [
        `${inWords(sound)} ${sound.length > 1 ? "are" : "is"} sound symmetry breaking${isEach ? ", each alone. That they are together was not shown" : ""}.`,
      ],
    ],
    [
      open.length > 0,
      [`Whether ${inWords(open)} ${open.length > 1 ? "keep" : "keeps"} a copy of every solution is undecided.`],
    ],
    [canBreak, [code("propred tune"), " tries to break what is left."]],
  ];
  const blocks: Block[] = sentences.flatMap(([isSo, text]) => (isSo ? paragraph(...text) : []));
  if (messages.length > 0)
    blocks.unshift({ kind: "list", entries: clipped(messages, MOST_SYMMETRIES, "line").map((text) => [text]) });
  return blocks.length > 0 ? [heading("Symmetry"), ...blocks] : [];
}
