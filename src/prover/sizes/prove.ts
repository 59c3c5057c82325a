/** `--all-sizes`: takes the verdicts for the given data, and proves each `redundant` one for all data where it can. */

import { Deadline, Timeout } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Subject } from "../../model/subject.js";
import { nameOf } from "../../model/subject.js";
import type { General, Judgement, NotGeneral } from "../../proof/format/format.js";
import { GeneralEvidence, removedSubjects } from "../../proof/format/general.js";
import { judgementsOf } from "../../proof/format/obligations.js";
import type { FamilyProof, GeneralProof } from "../../proof/symbolic/format.js";
import { groundsOf, isRemoved, supportsOf, targetFamilies } from "../../proof/symbolic/obligations.js";
import { readSymbolic } from "../../proof/symbolic/read.js";
import { Refusal } from "../../proof/symbolic/term.js";
import type { Proved, ProveOptions } from "../prove.js";
import { prove } from "../prove.js";
import type { Alternatives } from "./other-data.js";
import { groundOthers, otherData, secondSize } from "./other-data.js";
import { ProofSearch, stagesOf } from "./search.js";

export interface AllSizesOptions extends Pick<ProveOptions, "z3" | "deadline" | "progress"> {
  /** If false, no further data is sought on which an unproved claim fails. */
  readonly refute?: boolean;
  /** If false, a claim goes to Z3 without being tried at a second size. */
  readonly screen?: boolean;
}

/** A claim may take this many times its even share of the time left, since most take far less. */
const SHARES = 4;

/** What `compute` gives, or why it gives nothing. */
async function orWhyNot<T>(compute: () => T | Promise<T>): Promise<T | NotGeneral> {
  try {
    return await compute();
  } catch (error) {
    if (error instanceof Refusal) return { reason: `general proofs do not cover ${error.message}` };
    if (error instanceof Timeout) return { reason: "time-out" };
    throw error;
  }
}

class Run {
  readonly proofs: GeneralProof[] = [];

  constructor(
    private readonly loaded: Loaded,
    readonly evidence: GeneralEvidence,
    private readonly options: AllSizesOptions,
  ) {}

  async generalize(subject: Subject, needs: readonly string[], deadline: Deadline): Promise<General | NotGeneral> {
    const { symbolic, plan } = this.evidence;
    if (symbolic.parameters.length === 0) return { reason: "the model has no parameters" };
    // A conjunct that stays or goes with its item may rest on all that the item may.
    const { item } = subject;
    const whole = this.proofs.find((proof) => proof.item === item && proof.conjunct === undefined);
    const shared = isRemoved({ item }, plan) === isRemoved(subject, plan) ? whole : undefined;
    const proof = shared ?? (await this.search(subject, needs, deadline));
    if ("reason" in proof) return proof;
    const general = this.evidence.add(subject, proof);
    if (!shared) this.proofs.push(proof);
    return general;
  }

  /** The cheap ways to fail come first: the fragment, then a second size, and only then Z3. */
  private async search(
    subject: Subject,
    needs: readonly string[],
    deadline: Deadline,
  ): Promise<GeneralProof | NotGeneral> {
    const { loaded, options } = this;
    const { symbolic, plan } = this.evidence;
    const targets = targetFamilies(symbolic, subject);
    const second = secondSize(loaded, symbolic);
    const failure = options.screen === false ? undefined : await this.failure(subject, [second.data], deadline);
    if (failure && second.isLarger) return failure;

    const search = new ProofSearch(symbolic, options.z3, deadline);
    // The proof for the given data shows which items are likely to serve.
    const stages = stagesOf(supportsOf(symbolic, subject, plan), ({ id }) =>
      needs.includes(loaded.model.items[id[0]].name),
    );
    const notFound = failure ?? { reason: "no general proof was found" };
    const families: FamilyProof[] = [];
    for (const family of targets) {
      // What fails at a smaller size may still hold from some size up, which is worth the first stage.
      const proof = await search.family(family, failure ? stages.slice(0, 1) : stages);
      if (!proof) return notFound;
      families.push(proof);
    }
    const atLeast = await search.widest((atLeast) =>
      groundsOf(symbolic, { ...subject, atLeast, families }, subject, plan),
    );
    return atLeast ? { ...subject, atLeast, families } : notFound;
  }

  /** The first of some other data at which the exact prover has a witness against the subject. */
  async failure(subject: Subject, tries: Iterable<Alternatives>, deadline: Deadline): Promise<NotGeneral | undefined> {
    for (const { model, item, data } of groundOthers(this.loaded, tries, deadline, subject, this.evidence.plan)) {
      const { certificate } = await prove(model, {
        roles: 0,
        z3: this.options.z3,
        deadline,
        constraints: [model.items[item].name],
      });
      const [result] = certificate.constraints;
      const witness = (subject.conjunct === undefined ? result : result.conjuncts?.[subject.conjunct])?.witness;
      if (witness) return { reason: "it is not redundant for other data", failsAt: { data, witness } };
    }
    return undefined;
  }
}

/** General proofs for the `wanted`. One that the `plan` removes is proved from what that keeps. */
export async function generalize(
  loaded: Loaded,
  plan: readonly Subject[],
  wanted: readonly { subject: Subject; judgement: Pick<Judgement, "needs"> }[],
  options: AllSizesOptions,
): Promise<{ run?: Run; answers: (General | NotGeneral)[] }> {
  const { deadline = Deadline.never, progress } = options;
  const answers: (General | NotGeneral)[] = [];
  let run: Run | undefined;
  for (const [k, { subject, judgement }] of wanted.entries()) {
    progress?.(`proving ${nameOf(loaded.model, subject)} for all data`);
    const answer = orWhyNot(() => {
      deadline.check();
      run ??= new Run(
        loaded,
        new GeneralEvidence(loaded.model, readSymbolic(loaded, deadline).model, plan, deadline),
        options,
      );
      return run.generalize(subject, judgement.needs ?? [], deadline.share(Math.min(1, SHARES / (wanted.length - k))));
    });
    answers.push(await answer);
  }
  return { run, answers };
}

/**
 * `proved`, with `allSizes` on every item and conjunct, and with the general proofs and their obligations. What the plan
 * removes is proved from what it keeps. A time-out leaves `allSizes` false.
 */
export async function proveAllSizes(loaded: Loaded, proved: Proved, options: AllSizesOptions): Promise<Proved> {
  const { model } = loaded;
  const { deadline = Deadline.never, progress } = options;
  const constraints = proved.certificate.constraints.map((result) => ({
    ...result,
    ...(result.conjuncts && { conjuncts: result.conjuncts.map((conjunct) => ({ ...conjunct })) }),
  }));
  const judged = judgementsOf(model, { constraints }).filter(({ subject }) => !subject.byValue);
  for (const { judgement } of judged) judgement.allSizes = false;
  const claims = judged.filter(({ judgement }) => judgement.verdict === "redundant");

  const { run, answers } = await generalize(loaded, removedSubjects(model, { constraints }), claims, options);
  for (const [k, answer] of answers.entries())
    Object.assign(
      claims[k].judgement,
      "reason" in answer ? { notGeneral: answer } : { general: answer, allSizes: true },
    );
  const open = claims.filter(({ judgement }) => judgement.notGeneral && !judgement.notGeneral.failsAt);
  for (const [k, { subject, judgement }] of open.entries()) {
    if (!run || options.refute === false || deadline.expired) break;
    progress?.(`trying ${nameOf(model, subject)} on other data`);
    const tries = otherData(loaded, run.evidence.symbolic);
    const failure = await orWhyNot(() => run?.failure(subject, tries, deadline.share(1 / (open.length - k))));
    if (failure?.failsAt) judgement.notGeneral = failure;
  }

  const obligations = [...proved.obligations, ...(run?.evidence.obligations ?? [])];
  const { obligations: _, ...rest } = proved.certificate;
  const records = obligations.map(({ text: _, ...record }) => record);
  const certificate = { ...rest, constraints, generalProofs: run?.proofs ?? [], obligations: records };
  return { ...proved, obligations, certificate };
}
