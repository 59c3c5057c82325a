/** What a comparison of two models claims, and its evidence. docs/diff.md explains. */

import type { Pin } from "../format/asked.js";
import type { Certificate, ObligationRecord, Source } from "../format/format.js";
import type { Assignment, Implication } from "../format/logic.js";
import type { Soundness } from "../symmetry/format.js";
import type { Side } from "./pair.js";
import type { Node } from "./terms.js";

export const SOLUTIONS = ["same", "fewer", "more", "different", "unknown"] as const;
export const OBJECTIVES = ["same", "different", "unknown"] as const;
export const PROPAGATIONS = ["equivalent", "stronger", "weaker", "incomparable", "unknown"] as const;

/** Each says it of the new model. */
export interface Answers {
  solutions: (typeof SOLUTIONS)[number];
  /** Left out for two satisfaction models. */
  objective?: (typeof OBJECTIVES)[number];
  propagation: (typeof PROPAGATIONS)[number];
  /** Set where all that one model adds to the other is sound symmetry breaking. */
  symmetryBreaking?: "sound";
}

export const isSame = ({ solutions, objective = "same" }: Answers): boolean =>
  solutions === "same" && objective === "same";

/** A private cell of the other model, and the cell of this one whose value it takes. */
export type Alias = [theirs: number, ours: number];

export type Step =
  | Implication
  /** Each list is an instance, and then a few that entail it on every valuation of their cells. */
  | { enumerated: number[][] }
  | Detour;

/** Its steps conclude some instances, and on the way the lemmas, which are numbered as further instances. */
export interface Detour {
  concludes: number[];
  nodes: Node[];
  /** Lists of nodes. Each list is an item. */
  lemmas: number[][];
  steps: Step[];
}

/** Each solution of one model is a solution of the other. Cells and instances are numbered as in `facing.ts`. */
export interface Inclusion {
  aliases: Alias[];
  nodes: Node[];
  /** In turn, a private cell and the node that gives its value. */
  definitions: [cell: number, node: number][];
  /** Each may assume what the earlier ones conclude. */
  steps: Step[];
}

/** A solution of one model that is none of the other. */
export interface Example {
  solution: Assignment;
  /** No values of the private cells satisfy all of these instances. */
  rejecting: number[];
  /** That, unless evaluation shows that each is violated. */
  implication?: Implication;
}

export type ObjectiveEvidence =
  /** The steps conclude that the objectives are equal, from the instances of both models. The old one faces the new. */
  | { kind: "equal"; steps: Step[] }
  /** Each solution of either model is one of the other, with the same objective. */
  | { kind: "matched"; old: Inclusion; new: Inclusion }
  /** The example is a solution of the other model too, with the private values of `partner`, but never with its objective. */
  | { kind: "different"; from: Side; example: Example; partner: Assignment };

/** The verdict on all that the other model propagates, as one item beside those of this model. */
export interface Strength {
  aliases: Alias[];
  /** There is none where all of it cancels. */
  certificate?: Certificate;
}

/** By the model that faces the other. */
export interface Evidence {
  inclusions: Partial<Record<Side, Inclusion>>;
  examples: Partial<Record<Side, Example>>;
  objective?: ObjectiveEvidence;
  strengths: Partial<Record<Side, Strength>>;
  breaking?: { side: Side; soundness: Soundness };
}

/** Neither is there for a claim that is open. */
export interface ClaimEvidence {
  inclusion?: Inclusion;
  example?: Example;
}

/** The field `asked` of a certificate of `prove`. */
export interface Asked {
  claims: ClaimEvidence[];
  /** The values of `--expect`, and a solution that has them. */
  pins?: Pin[];
  solution?: Assignment;
}

/** `certificate.json` of a comparison. */
export interface PairCertificate extends Answers {
  kind: "diff";
  formatVersion: number;
  /** Under `source/old` and `source/new`. */
  sources: Record<Side, Source>;
  links: string[];
  evidence: Evidence;
  obligations: ObligationRecord[];
}

export const isComparison = (json: unknown): boolean => (json as Partial<PairCertificate> | null)?.kind === "diff";
