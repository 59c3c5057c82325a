/** What a certificate says and holds no evidence for. Z3 settles some of it, and the rest is listed as unverified. */

import type { Deadline } from "../../host/deadline.js";
import { groupBy } from "../../model/group.js";
import type { Decider } from "../checker/discharge.js";
import { reject } from "../checker/rejection.js";

export interface Unverified {
  /** As in `prove --json`: `validation`, `instances`, `witness.assume`. For the plan's maximality, `plan`. */
  readonly field: string;
  /** The items and conjuncts of which it is said, if any. */
  readonly of: readonly string[];
}

/** In Z3's units, some ten seconds: for a claim that an older folder stored without a proof. */
export const UNPROVED_EFFORT = 30_000_000;

/** The field is true if Z3 answers `unsat`, or `sat` if that is expected. The other answer rejects it. */
interface Question {
  readonly field: string;
  readonly name?: string;
  readonly text: string;
  readonly expected?: "sat";
  readonly otherwise: string;
  readonly effort?: number;
}

export class OpenPoints {
  private readonly doubts: { field: string; name?: string }[] = [];
  private readonly questions: Question[] = [];

  readonly doubt = (field: string, name?: string): void => void this.doubts.push({ field, name });
  readonly ask = (question: Question): void => void this.questions.push(question);

  /** Throws `Rejection`. */
  async settle(z3: Decider, deadline: Deadline): Promise<Unverified[]> {
    for (const [effort, questions] of groupBy(this.questions, ({ effort }) => effort)) {
      const texts = questions.map(({ text }) => text);
      const answers = await z3.check(texts, deadline, effort);
      deadline.check();
      for (const [i, { field, name, expected = "unsat", otherwise }] of questions.entries()) {
        if (answers[i] === "unknown") this.doubt(field, name);
        else if (answers[i] !== expected) reject(otherwise);
      }
    }
    return [...groupBy(this.doubts, ({ field }) => field)].map(([field, members]) => ({
      field,
      of: [...new Set(members.flatMap(({ name }) => name ?? []))],
    }));
  }
}
