/** Whether the model has a solution, and its findings and notes. */

import { findingOf, isNote } from "../../proof/findings/table.js";
import { repairsIn } from "../../proof/findings/unsatisfiable.js";
import { assignmentOf } from "../../proof/format/encode.js";
import type { LogicEvidence, Summary } from "../../proof/format/format.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { SymmetryBreaking } from "../../proof/symmetry/format.js";
import { judgementsOf, symmetriesOf } from "../../proof/symmetry/results.js";
import type { Oracle } from "../logic/oracle.js";
import type { Role } from "../logic/role.js";
import { SymmetryInquiry } from "../symmetry/inquiry.js";
import type { Reading } from "../symmetry/source/reading.js";
import type { Finder } from "./finder.js";
import { Satisfiability } from "./satisfiability.js";
import { FINDERS } from "./table.js";

export interface Diagnosed extends Omit<Summary, "formatVersion" | "constraints" | "plan"> {
  readonly evidence: Omit<LogicEvidence, "roles">;
  /** By the item's name. */
  readonly breaking: ReadonlyMap<string, SymmetryBreaking>;
}

export class Diagnosis {
  readonly satisfiability: Satisfiability;
  /** Most wait for `satisfiability`, and are closed until it is known. */
  readonly questions: readonly Finder[];
  private readonly symmetry: SymmetryInquiry | undefined;

  constructor(
    private readonly oracle: Oracle,
    roles: ReadonlyMap<number, Role>,
    reading?: Reading,
  ) {
    const satisfiability = new Satisfiability(oracle);
    this.satisfiability = satisfiability;
    const symmetry = reading && new SymmetryInquiry(oracle, reading);
    this.symmetry = symmetry;
    this.questions = FINDERS.flatMap((findersFor) => findersFor({ oracle, roles, satisfiability, symmetry }));
  }

  results(): Diagnosed {
    const [{ model }, { satisfiability, questions }] = [this.oracle, this];
    const named = (items: readonly number[]): string[] => items.map((item) => model.items[item].name);
    const all = questions.flatMap(({ evidence }) => evidence);
    const shown = { findings: all.filter((one) => !isNote(one)), notes: all.filter(isNote) };
    const [findings, notes] = [shown.findings, shown.notes].map((list) => list.map((one) => findingOf(model, one)));
    const clash = findings.find(({ kind }) => kind === "unsatisfiable")?.constraints;
    const repairs = repairsIn(model, shown.findings);
    const found = disturbingItem(model, { item: -1 }) ? undefined : satisfiability.solution;
    const unverified = [...new Set(questions.flatMap((finder) => finder.unverified ?? []))].sort((a, b) => a - b);
    const symmetry = this.symmetry?.results;
    return {
      satisfiable: clash ? false : found ? true : null,
      ...(clash ? { clash } : satisfiability.clash && { unconfirmedClash: named(satisfiability.clash.suspected) }),
      ...(repairs && { repairs }),
      findings,
      notes,
      symmetries: symmetry ? symmetriesOf(model, symmetry) : [],
      breaking: symmetry ? judgementsOf(model, symmetry, [...findings, ...notes]) : new Map(),
      ...(unverified.length > 0 && { unverifiedWrappers: named(unverified) }),
      evidence: {
        ...(found && { solution: assignmentOf(model, found.valuation) }),
        ...shown,
        ...(symmetry && { symmetry }),
      },
    };
  }
}
