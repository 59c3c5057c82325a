/** What a certificate's general proofs show, and their obligations. Prover and checker give Z3 the same text. */
import type { Deadline } from "../../host/deadline.js";
import { interruptible } from "../../host/interrupt.js";
import type { Model } from "../../model/model.js";
import type { Subject } from "../../model/subject.js";
import { nameOf } from "../../model/subject.js";
import type { SymbolicModel } from "../symbolic/family.js";
import type { GeneralProof, LowerBound } from "../symbolic/format.js";
import { groundsOf } from "../symbolic/obligations.js";
import type { Certificate, General } from "./format.js";
import { fileStem } from "./names.js";
import type { Obligation } from "./obligations.js";
import { judgementsOf } from "./obligations.js";

/** More parameters than this are called "data". */
const MOST_NAMED = 3;

const joined = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");

/** The range of a general proof, in words and in MiniZinc. */
export function rangeOf(
  { parameters }: SymbolicModel,
  atLeast: readonly LowerBound[],
): Omit<General, "needs" | "lemmas"> {
  const bounds = (operator: string): string[] =>
    atLeast.map(([name, least]) => `${parameters.find((other) => other.name === name)?.written} ${operator} ${least}`);
  const condition = bounds(">=").join(" /\\ ") || "true";
  if (parameters.length === 1 && atLeast.length === 1) return { range: `for all ${bounds("≥")[0]}`, condition };
  const all = parameters.length > MOST_NAMED ? "data" : joined(parameters.map(({ written }) => written));
  return { range: `for all ${all}${atLeast.length > 0 ? ` with ${joined(bounds("≥"))}` : ""}`, condition };
}

/** The items and conjuncts that the plan removes. */
export const removedSubjects = (model: Model, certificate: Pick<Certificate, "constraints">): Subject[] =>
  judgementsOf(model, certificate).flatMap(({ subject, judgement }) =>
    "remove" in judgement && judgement.remove ? [subject] : [],
  );

export class GeneralEvidence {
  /** By their text: what two subjects share is stated once. */
  private readonly stated = new Map<string, Obligation>();

  constructor(
    private readonly model: Model,
    readonly symbolic: SymbolicModel,
    readonly plan: readonly Subject[],
    private readonly deadline: Deadline,
  ) {}

  get obligations(): Obligation[] {
    return [...this.stated.values()];
  }

  /** What the proof shows of the subject, once `obligations` are discharged. Throws `Refusal` if it does not fit. */
  add(subject: Subject, proof: GeneralProof): General {
    const { obligations, needs, lemmas } = interruptible(this.deadline, () =>
      groundsOf(this.symbolic, proof, subject, this.plan),
    );
    const name = nameOf(this.model, subject);
    for (const { claim, text } of obligations) {
      const file = `obligations/${fileStem(subject.item + 1, name)}-all-sizes-${this.stated.size + 1}.smt2`;
      if (!this.stated.has(text)) this.stated.set(text, { file, subject: name, kind: "all-sizes", claim, text });
    }
    const names = needs.map((item) => this.model.items[item].name);
    return { ...rangeOf(this.symbolic, proof.atLeast), needs: names, lemmas: [...lemmas] };
  }
}
