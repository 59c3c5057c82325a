/** A proof folder of an earlier run saves proving again, if its inputs are unchanged and the checker accepts it. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Deadline, Timeout } from "../host/deadline.js";
import type { Loaded } from "../minizinc/load.js";
import { subjectNamed } from "../model/asked.js";
import { InputError } from "../model/errors.js";
import { instancesOf } from "../model/subject.js";
import { Rejection } from "../proof/checker/rejection.js";
import type { ConjunctResult } from "../proof/format/format.js";
import { KEPT } from "../proof/format/kept.js";
import { readCertificate } from "../proof/format/read.js";
import type { Proved, ProveOptions } from "../prover/prove.js";
import { checkAll } from "./check.js";
import type { Certified } from "./prove.js";
import { isPartial, sourcesOf } from "./prove.js";

export interface Reusing {
  /** The folder in which an earlier `prove` may have left its proofs. */
  readonly reuse?: string;
  readonly warn?: (note: string) => void;
}

/** Nothing, if the folder is missing, stale, partial, damaged, for another solver, or has items that are undecided. */
export async function reusable(loaded: Loaded, options: ProveOptions & Reusing): Promise<Certified | undefined> {
  const { reuse: folder, z3, keep = [], deadline = Deadline.never, progress } = options;
  if (folder === undefined || keep.length > 0 || !existsSync(join(folder, "certificate.json"))) return undefined;
  try {
    const [certificate, { source, sources }] = [readCertificate(folder, deadline), sourcesOf(loaded)];
    const { solver, constraints } = certificate;
    const isOpen = ({ verdict, keptBecause }: ConjunctResult): boolean =>
      verdict === "unknown" || keptBecause === KEPT.asked;
    const isWhole =
      !isPartial(loaded, certificate) &&
      !constraints.some((result) => isOpen(result) || result.conjuncts?.some(isOpen));
    if (solver !== "ideal" || !isWhole || certificate.generalProofs || !isDeepStrictEqual(source, certificate.source))
      return undefined;
    progress?.(`checking ${folder}, to reuse it`);
    const { obligations } = await deadline.enforce(() => checkAll(loaded, certificate, z3, deadline));
    options.warn?.(`Reusing the proofs in ${folder}, which were checked.`);
    return { model: loaded.model, certificate, obligations, sources, weak: [] };
  } catch (error) {
    if (error instanceof InputError || error instanceof Rejection || error instanceof Timeout) return undefined;
    throw error;
  }
}

export const provedIn = ({ model, certificate, obligations }: Certified): Proved => ({
  certificate,
  obligations,
  removed: new Set(certificate.plan.flatMap((name) => instancesOf(model, subjectNamed(model, name)))),
});
