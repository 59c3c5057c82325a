/** The candidates of `tune`, from a reading of the model that the official compiler has confirmed. */

import type { Z3 } from "../host/z3/session.js";
import type { Sources } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import { loadModel } from "../minizinc/load.js";
import type { Setup, SolverOptions } from "../minizinc/run/setup.js";
import { subjectNamed } from "../model/asked.js";
import { type Deadline, inTime } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import { confirming } from "../prover/confirm/confirm.js";
import type { Candidate, ChangeKind, Original } from "../rewrite/tune/change.js";
import { originalOf, propose } from "../rewrite/tune/propose.js";
import type { Certified } from "./prove.js";
import { certify } from "./prove.js";
import type { Reusing } from "./reuse.js";
import { reusable } from "./reuse.js";

export interface ProposalOptions extends Reusing, Pick<SolverOptions, "flags"> {
  readonly deadline: Deadline;
  readonly signal?: AbortSignal;
  /** The names of items to leave as they are. */
  readonly keep?: readonly string[];
  /** Leave the search annotations as they are. */
  readonly keepSearch?: boolean;
  readonly progress?: (activity: string) => void;
}

interface Given extends ProposalOptions {
  readonly z3: Z3;
  readonly setup: Setup;
  readonly kinds: readonly ChangeKind[];
}

export interface Proposals {
  readonly original: Original;
  /** The roles of its items, if they were asked for. */
  readonly certified?: Certified;
  readonly candidates: readonly Candidate[];
}

/** Of the time that is left when each step starts. The compiler confirms while the other steps go on. */
const SHARES = { confirming: 0.3, roles: 0.12, rolesAlone: 1 / 3, loading: 0.05, proposing: 0.2 } as const;
const MOST_ROLE_SECONDS = 12;

/** The roles of the original's items. Z3 and the native solver find them, and only a deletion needs them. */
async function rolesOf(loaded: Loaded, options: Given): Promise<Certified> {
  const { z3, keep, progress, reuse, warn } = options;
  const deadline = options.deadline.share(SHARES.roles).atMost(MOST_ROLE_SECONDS);
  const proving = { z3, keep, progress, deadline };
  const reused = await reusable(loaded, { ...proving, reuse, warn });
  return reused ?? certify(loaded, { ...proving, roles: deadline.share(SHARES.rolesAlone).remainingMs / 1000 });
}

/** Those of the other data that propred grounds in time. A guard can admit only these. */
async function grounded(others: readonly Sources[], deadline: Deadline): Promise<Loaded[]> {
  const all: Loaded[] = [];
  for (const sources of others) {
    const loading = inTime(deadline, () =>
      "model" in sources ? (sources as Loaded) : loadModel(sources.input, deadline),
    );
    const loaded = await loading.catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (loaded) all.push(loaded);
  }
  return all;
}

async function proposalsFor(loaded: Loaded, others: readonly Sources[], options: Given): Promise<Proposals> {
  const { z3, deadline, keep = [], kinds, setup, flags } = options;
  const certified = kinds.includes("deletion") ? await rolesOf(loaded, options) : undefined;
  options.progress?.("proposing changes");
  const original = originalOf(loaded, {
    z3,
    kept: new Set(keep.map((name) => subjectNamed(loaded.model, name).item)),
    // With other data, an item that the compiler disputes would count as understood again.
    others: loaded.input.disputed ? [] : await grounded(others, deadline.share(SHARES.loading)),
    // Where free search was asked for and is not to be had, the user's runs do not go by the search annotation.
    keepsSearch: options.keepSearch || (!!flags?.["-f"] && !setup.flags.includes("-f")),
    proved: certified?.certificate.satisfiable === false ? undefined : certified?.certificate,
  });
  return { original, certified, candidates: await propose(original, deadline.share(SHARES.proposing), kinds) };
}

export async function proposals(loaded: Loaded, others: readonly Sources[], options: Given): Promise<Proposals> {
  const { z3, deadline, kinds, setup, signal, progress, warn } = options;
  if (signal?.aborted) return { original: originalOf(loaded, { z3 }), candidates: [] };
  // Another search does not rest on what the constraints mean.
  const restsOnReading = (kind: ChangeKind): boolean => kind !== "search";
  const work = (read: Loaded, begin: () => void): Promise<Proposals> => {
    if (kinds.some(restsOnReading)) begin();
    return proposalsFor(read, others, options);
  };
  const confirmed = await confirming(
    loaded,
    { deadline: deadline.share(SHARES.confirming), solver: setup.solver.id, progress, warn },
    work,
    ({ candidates }) => (candidates.flat().some(({ kind }) => restsOnReading(kind)) ? {} : undefined),
  );
  return confirmed.result;
}
