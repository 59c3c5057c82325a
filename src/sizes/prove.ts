/** `--all-sizes`: takes the verdicts for the given data, and proves each `redundant` one for all data where it can. */
import type { Judgement, NotGeneral } from "../certificate/format.js";
import { GeneralEvidence, removedSubjects } from "../certificate/general.js";
import { judgementsOf } from "../certificate/obligations.js";
import type { Loaded } from "../minizinc/load.js";
import { Deadline, Timeout } from "../model/deadline.js";
import type { Subject } from "../model/subject.js";
import { nameOf } from "../model/subject.js";
import type { Proved, ProveOptions } from "../prover/prove.js";
import type { SymbolicModel } from "../symbolic/family.js";
import type { FamilyProof, GeneralProof } from "../symbolic/format.js";
import { groundsOf, isRemoved, supportsOf, targetFamilies } from "../symbolic/obligations.js";
import { givenSizes, readSymbolic } from "../symbolic/read.js";
import { Refusal } from "../symbolic/term.js";
import { widest } from "./range.js";
import { failure } from "./refute.js";
import { Search, stagesOf } from "./search.js";

export interface AllSizesOptions extends Pick<ProveOptions, "z3" | "deadline" | "progress"> {
  /** If false, no data is sought on which an unproved claim fails. */
  readonly refute?: boolean;
}

const NOT_FOUND = "no general proof was found";

class Run {
  readonly symbolic: SymbolicModel;
  readonly proofs: GeneralProof[] = [];

  constructor(
    private readonly loaded: Loaded,
    readonly plan: readonly Subject[],
    private readonly options: AllSizesOptions,
  ) {
    this.symbolic = readSymbolic(loaded).model;
  }

  /** A proof whose obligations Z3 has discharged, or why there is none. */
  async proof(subject: Subject, needs: readonly string[], deadline: Deadline): Promise<GeneralProof | NotGeneral> {
    if (this.symbolic.parameters.length === 0) return { reason: "the model has no parameters" };
    // A conjunct that stays or goes with its item may rest on all that the item may.
    const { item } = subject;
    const shared = this.proofs.find((proof) => proof.item === item && proof.conjunct === undefined);
    if (shared && isRemoved({ item }, this.plan) === isRemoved(subject, this.plan)) return shared;
    try {
      const proof = await this.search(subject, needs, deadline);
      if (proof) this.proofs.push(proof);
      return proof ?? { reason: NOT_FOUND };
    } catch (error) {
      if (error instanceof Refusal) return { reason: `general proofs do not cover ${error.message}` };
      if (error instanceof Timeout) return { reason: "time-out" };
      throw error;
    }
  }

  private async search(
    subject: Subject,
    needs: readonly string[],
    deadline: Deadline,
  ): Promise<GeneralProof | undefined> {
    const { symbolic, loaded, plan } = this;
    const given = givenSizes(loaded, symbolic);
    const search = new Search({ model: symbolic, z3: this.options.z3, deadline, given });
    const supports = supportsOf(symbolic, subject, plan);
    // The proof for the given data shows which items are likely to serve.
    const stages = stagesOf(supports, ({ id }) => needs.includes(loaded.model.items[id[0]].name));
    const families: FamilyProof[] = [];
    for (const family of targetFamilies(symbolic, subject)) {
      const proof = await search.family(family, stages);
      if (!proof) return undefined;
      families.push(proof);
    }
    const holds = (atLeast: GeneralProof["atLeast"]): Promise<boolean> => {
      const { obligations } = groundsOf(symbolic, { ...subject, atLeast, families }, subject, plan);
      return search.discharges(obligations.map(({ text }) => text));
    };
    const atLeast = await widest(given, holds);
    return atLeast && { ...subject, atLeast, families };
  }

  async failsAt(subject: Subject, deadline: Deadline): Promise<NotGeneral["failsAt"]> {
    const { loaded, symbolic, plan } = this;
    const gone = plan.filter(({ item, conjunct }) => conjunct === undefined && item !== subject.item);
    const without = isRemoved(subject, plan) ? gone.map(({ item }) => item) : [];
    try {
      return await failure({ loaded, symbolic, z3: this.options.z3, deadline }, subject, without);
    } catch (error) {
      if (error instanceof Timeout) return undefined;
      throw error;
    }
  }
}

/**
 * `proved`, with `allSizes` on every item and conjunct, and with the general proofs and their obligations. What the plan
 * removes is proved from what it keeps. A time-out leaves `allSizes` false.
 */
export async function proveAllSizes(loaded: Loaded, proved: Proved, options: AllSizesOptions): Promise<Proved> {
  const { model } = loaded;
  const { deadline = Deadline.never, progress } = options;
  const constraints = structuredClone(proved.certificate.constraints);
  const run = new Run(loaded, removedSubjects(model, { constraints }), options);
  const evidence = new GeneralEvidence(model, run.symbolic, run.plan);
  const judged = judgementsOf(model, { constraints }).filter(({ subject }) => !subject.byValue);
  for (const { judgement } of judged) judgement.allSizes = false;

  const claims = judged.filter(({ judgement }) => judgement.verdict === "redundant");
  const open: { subject: Subject; judgement: Judgement; reason: string }[] = [];
  const share = (left: number): Deadline => deadline.share(Math.min(1, 4 / left));
  for (const [k, { subject, judgement }] of claims.entries()) {
    progress?.(`proving ${nameOf(model, subject)} for all data`);
    const outcome = await run.proof(subject, judgement.needs ?? [], share(claims.length - k));
    if ("reason" in outcome) open.push({ subject, judgement, ...outcome });
    else Object.assign(judgement, { allSizes: true, general: evidence.add(subject, outcome) });
  }
  for (const [k, { subject, judgement, reason }] of open.entries()) {
    progress?.(`trying ${nameOf(model, subject)} on other data`);
    const failsAt = options.refute === false ? undefined : await run.failsAt(subject, share(4 * (open.length - k)));
    judgement.notGeneral = failsAt ? { reason: "it is not redundant for other data", failsAt } : { reason };
  }

  const obligations = [...proved.obligations, ...evidence.obligations];
  const { obligations: _, ...rest } = proved.certificate;
  const records = obligations.map(({ text: _, ...record }) => record);
  return {
    ...proved,
    obligations,
    certificate: { ...rest, constraints, generalProofs: run.proofs, obligations: records },
  };
}
