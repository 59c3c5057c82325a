/** `check` from end to end: verifies a proof folder, believing nothing in it but the model under `source/`. */

import { join } from "node:path";
import { Deadline } from "../host/deadline.js";
import type { Z3 } from "../host/z3/session.js";
import { loadBundle } from "../minizinc/bundle.js";
import type { Loaded } from "../minizinc/load.js";
import { forSolver, misreadingIn } from "../minizinc/load.js";
import { profiled } from "../minizinc/profile/profile.js";
import { InputError } from "../model/errors.js";
import type { Grounded } from "../proof/audit/audit.js";
import { checkHashes, compareSaved } from "../proof/audit/files.js";
import type { Unverified } from "../proof/audit/open.js";
import { verify } from "../proof/audit/verify.js";
import { Rejection } from "../proof/checker/rejection.js";
import type { Certificate, ConstraintResult, Verdict } from "../proof/format/format.js";
import { certificateJson, parseCertificate } from "../proof/format/read.js";
import type { Answers } from "../proof/pair/format.js";
import { isComparison } from "../proof/pair/format.js";

export interface CheckOptions {
  readonly z3: Z3;
  readonly deadline?: Deadline;
  /** An installed MiniZinc, on whose solver observed witnesses are replayed. */
  readonly minizinc?: string;
}

export interface Accepted {
  readonly accepted: true;
  /** For the folder of a `diff`, which has no verdicts: its answers. */
  readonly comparison?: Answers;
  /** The number of items with each verdict. Nothing is claimed of those that are `unknown`, or were observed on a solver that is not at hand. */
  readonly verdicts: Readonly<Record<Verdict, number>>;
  readonly plan: readonly string[];
  readonly roles: number;
  readonly rules: number;
  readonly witnesses: number;
  readonly obligations: number;
  /** The saved obligations that are missing or are not the rebuilt text. Z3 was given the rebuilt text in any case. */
  readonly differing: readonly string[];
  /** The folder lacked hints, as one of format 1 does, and a search that is not trusted supplied them. */
  readonly searched: boolean;
  /** All else that the certificate says has been verified. No verdict that `verdicts` counts as decided is among these, nor that the plan is safe. */
  readonly unverified: readonly Unverified[];
}

export interface Rejected {
  readonly accepted: false;
  /** The step that does not hold, and why. */
  readonly failure: string;
}

export type Checked = Accepted | Rejected;

/** Adds the names of those that had one to `names`. */
function withoutCandidates(results: readonly ConstraintResult[], names: string[]): ConstraintResult[] {
  return results.map(({ candidate, conjuncts, ...rest }) => {
    if (candidate) names.push(rest.name);
    return { ...rest, ...(conjuncts && { conjuncts: withoutCandidates(conjuncts, names) }) };
  });
}

/**
 * `verify`, and the claims for all data. A certificate of format 1, or one that `prove` had no time to finish, is first
 * given its hints. That search is as little trusted as the prover. Throws `Rejection`.
 */
export async function checkAll(
  loaded: Grounded,
  stored: Certificate,
  z3: Z3,
  deadline: Deadline = Deadline.never,
): ReturnType<typeof verify> {
  let certificate = stored;
  const unhinted: string[] = [];
  if (!stored.hints?.complete) {
    const { findHints } = await import("../prover/hints/search.js");
    // A candidate decides nothing, so it is not worth a search that has already met its limit once.
    if (stored.solver) certificate = { ...stored, constraints: withoutCandidates(stored.constraints, unhinted) };
    certificate = { ...certificate, hints: await findHints(loaded, certificate, { z3, deadline }) };
    deadline.check();
    if (!certificate.hints?.complete)
      throw new InputError("a limit was reached in the search for a witness's supports");
  }
  const verified = await verify(loaded, certificate, z3, deadline);
  if (unhinted.length > 0) verified.unverified.push({ field: "candidate", of: unhinted });
  const isGeneral = verified.claims.some(({ judgement }) => judgement.allSizes || judgement.general);
  if (!isGeneral) return verified;
  const { checkGeneralProofs } = await import("../proof/checker/general.js");
  const general = await checkGeneralProofs(loaded as Required<Grounded>, certificate, z3, deadline);
  return { ...verified, obligations: [...verified.obligations, ...general] };
}

/** Throws `Rejection`. */
async function accepted(
  folder: string,
  ground: Loaded,
  certificate: Certificate,
  options: CheckOptions,
): Promise<Accepted> {
  const { z3, deadline = Deadline.never, minizinc } = options;
  // Format 1, which names no solver, read `lb` and its relatives from the declarations alone.
  const loaded = await profiled(
    certificate.solver ? ground : { ...ground, model: ground.asDeclared },
    certificate.solver,
  );
  const { claims, rules, unverified, ...verified } = await checkAll(loaded, certificate, z3, deadline);
  const asking = (certificate.claims || certificate.expectation) && (await import("./check-diff.js"));
  const answers = await asking?.checkAnswers(forSolver(ground, certificate.solver), certificate, z3, deadline);
  const obligations = [...verified.obligations, ...(answers ?? [])];
  const verdicts = { redundant: 0, "not-redundant": 0, channel: 0, unknown: 0 };
  const observed = certificate.constraints.filter((result) => result.observed).length;
  const unseen =
    observed > 0
      ? await (await import("../prover/observe/replay.js")).replayAll(ground, certificate, minizinc, deadline)
      : [];
  for (const { name, verdict } of certificate.constraints) verdicts[unseen.includes(name) ? "unknown" : verdict]++;
  if (unseen.length > 0) {
    const open = unverified.findIndex(({ field }) => field === "plan");
    const kept = open < 0 ? [] : unverified.splice(open, 1)[0].of;
    unverified.push({ field: "observed", of: unseen }, { field: "plan", of: [...kept, ...unseen] });
  }
  const saved = compareSaved(folder, obligations, certificate.obligations);
  const read = ground.model.items.filter(
    ({ readBy, unsupported }, i) => readBy || !unsupported !== !loaded.model.items[i].unsupported,
  );
  if (!certificate.solver && loaded.model !== ground.model && read.length > 0)
    unverified.push({ field: "source", of: read.map(({ name }) => name) });
  return {
    accepted: true,
    verdicts,
    plan: certificate.plan,
    roles: certificate.constraints.filter(({ logic }) => logic && logic.role !== "unknown").length,
    rules,
    witnesses: claims.filter(({ judgement }) => judgement.witness).length + observed - unseen.length,
    ...saved,
    searched: !certificate.hints?.complete,
    unverified: [...unverified, ...saved.unverified],
  };
}

/** Throws `InputError` for a folder that is damaged or of a newer format, and `Timeout`. */
export async function checkFolder(folder: string, options: CheckOptions): Promise<Checked> {
  const { z3, deadline = Deadline.never } = options;
  const json = certificateJson(folder, deadline);
  try {
    if (isComparison(json)) {
      const { checkComparison } = await import("./check-diff.js");
      const verdicts = { redundant: 0, "not-redundant": 0, channel: 0, unknown: 0 };
      const none = { verdicts, plan: [], roles: 0, rules: 0, witnesses: 0, searched: false };
      return { accepted: true, ...none, ...(await checkComparison(folder, json, z3, deadline)) };
    }
    const certificate = parseCertificate(json, join(folder, "certificate.json"), deadline);
    checkHashes(folder, certificate.source);
    const ground = await loadBundle(join(folder, "source"), certificate.source, deadline);
    return await accepted(folder, ground, certificate, options).catch(async (error: unknown) => {
      if (!(error instanceof Rejection) || certificate.source.reading || !misreadingIn(ground)) throw error;
      const read = forSolver(ground, certificate.solver);
      const again = await (await import("./earlier.js")).provedAgain(read, certificate, options);
      const checked = await accepted(folder, read, again.certificate, options);
      return { ...checked, differing: [], unverified: [...again.unverified, ...checked.unverified] };
    });
  } catch (error) {
    if (error instanceof Rejection) return { accepted: false, failure: error.message };
    throw error;
  }
}
