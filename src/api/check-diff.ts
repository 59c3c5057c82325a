/** Verifies the proof folder of a comparison, believing nothing in it but the two models under `source/`. */

import { join } from "node:path";
import type { Deadline } from "../host/deadline.js";
import type { Z3 } from "../host/z3/session.js";
import { loadBundle } from "../minizinc/bundle.js";
import type { Loaded } from "../minizinc/load.js";
import { checkHashes, compareSaved } from "../proof/audit/files.js";
import { discharge } from "../proof/checker/discharge.js";
import { checkAllData } from "../proof/checker/implied.js";
import { reject } from "../proof/checker/rejection.js";
import type { Certificate } from "../proof/format/format.js";
import type { Obligation } from "../proof/format/obligations.js";
import { answersOf, checkEvidence } from "../proof/pair/answers.js";
import { checkAsked } from "../proof/pair/asked.js";
import type { Answers } from "../proof/pair/format.js";
import { joined } from "../proof/pair/join.js";
import { SIDES } from "../proof/pair/pair.js";
import { parseComparison } from "../proof/pair/schema.js";

/** What a folder of `prove` says of claims and of an expectation. Throws `Rejection`. */
export async function checkAnswers(
  loaded: Loaded,
  certificate: Certificate,
  z3: Z3,
  deadline: Deadline,
): Promise<Obligation[]> {
  const asked = certificate.asked ?? reject("it has no evidence for its claims and its expectation");
  const obligations = deadline.enforce(() => checkAsked(loaded, certificate, asked));
  await discharge(obligations, z3, deadline);
  return obligations;
}

/** Throws `Rejection`. `json` is the folder's certificate. */
export async function checkComparison(
  folder: string,
  json: unknown,
  z3: Z3,
  deadline: Deadline,
): Promise<{ comparison: Answers } & ReturnType<typeof compareSaved>> {
  const certificate = parseComparison(json, join(folder, "certificate.json"));
  const { sources, links, evidence } = certificate;
  for (const side of SIDES) checkHashes(folder, sources[side], `source/${side}`);
  const old = await loadBundle(join(folder, "source", "old"), sources.old, deadline);
  const next = await loadBundle(join(folder, "source", "new"), sources.new, deadline);
  return deadline.enforce(async () => {
    const pair = joined({ old, new: next }, links);
    const obligations = await checkEvidence(pair, evidence, z3, deadline);
    // The claim for all data has a file of its own, so the certificate does not list its obligations.
    const allData = await checkAllData(folder, old, z3, deadline);
    const answers = answersOf(pair, evidence);
    for (const question of ["solutions", "objective", "propagation", "symmetryBreaking"] as const) {
      if (answers[question] !== certificate[question])
        reject(
          `${question}: the certificate says ${certificate[question]}, and its evidence gives ${answers[question]}`,
        );
    }
    return {
      comparison: answers,
      ...compareSaved(folder, [...obligations, ...allData], [...certificate.obligations, ...allData]),
    };
  });
}
