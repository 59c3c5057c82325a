/** An obligation holds if Z3 finds its text, which is rebuilt from the model, unsatisfiable. */

import type { Deadline } from "../../host/deadline.js";
import { InputError } from "../../model/errors.js";
import type { Obligation } from "../format/obligations.js";
import { Rejection } from "./rejection.js";

/** All that the checker asks of Z3. */
export interface Decider {
  check(scripts: readonly string[], deadline: Deadline, effort?: number): Promise<("sat" | "unsat" | "unknown")[]>;
}

export class Refuted extends Rejection {
  constructor(
    readonly obligation: Obligation,
    step = "",
  ) {
    super(`${obligation.subject}: ${step}Z3 refutes the obligation that ${obligation.claim} (${obligation.file})`);
  }
}

export async function discharge(obligations: readonly Obligation[], z3: Decider, deadline: Deadline): Promise<void> {
  const texts = obligations.map(({ text }) => text);
  const answers = await z3.check(texts, deadline);
  if (answers.includes("sat")) throw new Refuted(obligations[answers.indexOf("sat")]);
  const open = obligations.find((_, i) => answers[i] !== "unsat");
  if (!open) return;
  deadline.check();
  throw new InputError(`${open.subject}: Z3 reached its limit on the obligation that ${open.claim} (${open.file})`);
}
