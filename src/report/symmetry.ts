/** The model's symmetries, and what its own symmetry breaking was found to be. */

import { inWords } from "../proof/findings/words.js";
import type { Summary } from "../proof/format/format.js";
import type { Block } from "./document.js";
import { clipped, code, heading, paragraph } from "./document.js";

const MOST_SYMMETRIES = 8;

export function symmetryBlocks({ symmetries = [], constraints, satisfiable }: Summary): Block[] {
  const sound = constraints.filter(({ symmetryBreaking }) => symmetryBreaking === "sound").map(({ name }) => name);
  if (satisfiable === false || symmetries.length + sound.length === 0) return [];
  const entries = clipped(
    symmetries.map(({ message }) => message),
    MOST_SYMMETRIES,
    "line",
  ).map((text) => [text]);
  const canBreak = symmetries.some(({ kind, brokenBy }) => kind !== "rotate" && brokenBy.length === 0);
  return [
    heading("Symmetry"),
    ...(entries.length > 0 ? [{ kind: "list", entries } as const] : []),
    ...(sound.length > 0
      ? [paragraph(`${inWords(sound)} ${sound.length > 1 ? "are" : "is"} sound symmetry breaking.`)]
      : []),
    ...(canBreak ? [paragraph(code("propred tune"), " tries to break what is left.")] : []),
  ];
}
