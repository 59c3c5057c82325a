/** What the corpus runner records. The file has one line of JSON for each stage of each problem, so a run can resume. */
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import type { ConstraintResult } from "../../dist/proof/format/format.js";

/** A stage that gave no result. `error` is exit 2, and `crash` any other failure. */
export interface Failure {
  readonly failure: "error" | "crash" | "hang";
  readonly detail: string;
}

export interface Comparison {
  /** `sampled`: there are too many to list, and those tried are propred's too. */
  readonly outcome: "equal" | "different" | "sampled" | "infeasible";
  readonly count?: number;
  readonly detail?: string;
}

export interface Stages {
  /** The first data with which the official compiler accepts the model. */
  accept: { readonly data: readonly string[] };
  load: {
    readonly items: number;
    readonly instances: number;
    readonly cells: number;
    readonly unsupported: readonly string[];
  };
  solutions: Comparison;
  prove: {
    readonly constraints: readonly (Pick<ConstraintResult, "name" | "line" | "verdict" | "remove" | "reason" | "by"> & {
      role?: string;
    })[];
    /** The time of `prove` alone, with its start and its writing. */
    readonly provingSeconds: number;
    readonly megabytes: number;
    /** By method: how often it gave an answer, and the time that it took. */
    readonly methods?: Record<string, { answers: number; seconds: number }>;
    readonly satisfiable?: boolean | null;
    /** `confirmed`: the official compiler agrees that the finding's solution is lost. */
    readonly findings: readonly { kind: string; constraints: string[]; confirmed?: boolean }[];
    /** What `check` said against the proof, or `false` if it accepted it. */
    readonly rejected?: string | false;
  };
  /** Whether `compare` found that the optimized model keeps its solutions or optimum. */
  optimize: {
    readonly outcome: "unchanged" | "same" | "compiles" | "different" | "undecided";
    readonly detail?: string;
  };
}

export type Stage = keyof Stages;
export type Outcome<S extends Stage> = (Stages[S] | Failure) & { readonly seconds: number };
export type Result = { [S in Stage]?: Outcome<S> };

export const succeeded = <T extends object>(outcome: T | undefined): Exclude<T, Failure> | undefined =>
  outcome && !("failure" in outcome) ? (outcome as Exclude<T, Failure>) : undefined;

export class Results {
  private readonly byProblem = new Map<string, Result>();

  /** A later line replaces an earlier one, and a line that an interruption cut short is ignored. */
  constructor(private readonly file: string) {
    for (const line of existsSync(file) ? readFileSync(file, "utf8").split("\n") : []) {
      try {
        const { problem, stage, outcome } = JSON.parse(line);
        this.of(problem)[stage as Stage] = outcome;
      } catch {}
    }
  }

  of(problem: string): Result {
    const result = this.byProblem.get(problem) ?? {};
    this.byProblem.set(problem, result);
    return result;
  }

  record<S extends Stage>(problem: string, stage: S, outcome: Outcome<S>): void {
    Object.assign(this.of(problem), { [stage]: outcome });
    appendFileSync(this.file, `\n${JSON.stringify({ problem, stage, outcome })}`);
  }
}
