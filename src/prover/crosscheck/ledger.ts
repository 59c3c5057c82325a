/** The outcome of each step of a hand proof, gathered over all the cases of the `for` lines above it. */

import type { Scope } from "../../minizinc/scope.js";
import type { Span } from "../../model/errors.js";
import { Rejection } from "../../proof/checker/rejection.js";
import type { Countermodel } from "../../proof/format/format.js";

/** `unknown`: a limit was reached. */
export type Status = "valid" | "refuted" | "incomplete" | "unknown";

export interface StepResult {
  line: number;
  /** What the step says. */
  step: string;
  status: Status;
  /** How often the step was checked, and how often it was not valid. The fields below tell of the first such case. */
  cases: number;
  failures: number;
  /** The values of the `for` variables. */
  where?: string;
  reason?: string;
  /** A valuation that refutes the step. */
  countermodel?: Countermodel["values"];
}

/** Why one case of a step is not valid. The details cost a query, so they are asked for only if they are shown. */
export class Objection extends Rejection {
  constructor(
    reason: string,
    readonly status: Exclude<Status, "valid">,
    readonly details?: () => Promise<Pick<StepResult, "reason" | "countermodel">>,
  ) {
    super(reason);
  }
}

/** One case of a statement. */
export interface Case {
  readonly span: Span;
  /** The model's names, and the variables of the enclosing `for` lines. */
  readonly scope: Scope;
}

const WORST_FIRST = ["refuted", "incomplete", "unknown"] as const;

export class Ledger {
  private readonly results = new Map<string, StepResult>();

  /** Runs one case of a step, which objects by throwing a `Rejection`. Its result is `undefined` if it does. */
  async check<T>({ span, scope }: Case, step: string, run: () => T | Promise<T>): Promise<T | undefined> {
    const key = `${span.line} ${step}`;
    const result = this.results.get(key) ?? { line: span.line, step, status: "valid", cases: 0, failures: 0 };
    this.results.set(key, result);
    result.cases++;
    try {
      return await run();
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const { status, details } = error instanceof Objection ? error : new Objection(error.message, "refuted");
      if (result.failures++ > 0 && (result.status !== "unknown" || status === "unknown")) return undefined;
      const where = scope.bindings.map((binding) => binding.join(" = ")).join(", ");
      Object.assign(result, { status, where: where || undefined, reason: error.message }, await details?.());
      return undefined;
    }
  }

  get steps(): StepResult[] {
    return [...this.results.values()].sort((a, b) => a.line - b.line);
  }

  get status(): Status {
    const { steps } = this;
    return WORST_FIRST.find((status) => steps.some((step) => step.status === status)) ?? "valid";
  }
}
