/** The candidates of `tune`, and the facts about the model that they are made from. */

import { type Deadline, inTime } from "../host/deadline.js";
import type { Z3 } from "../host/z3/session.js";
import type { Sources } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import { forSolver, loadModel } from "../minizinc/load.js";
import type { Setup, SolverOptions } from "../minizinc/run/setup.js";
import { subjectNamed } from "../model/asked.js";
import { InputError } from "../model/errors.js";
import { confirm } from "../prover/confirm/confirm.js";
import type { Candidate, ChangeKind, Original } from "../rewrite/tune/change.js";
import { originalOf, propose } from "../rewrite/tune/propose.js";
import type { Certified } from "./prove.js";
import { certify } from "./prove.js";
import type { Reusing } from "./reuse.js";
import { reusable } from "./reuse.js";

export interface ProposalOptions extends Reusing, Pick<SolverOptions, "flags"> {
  readonly deadline: Deadline;
  /** Ends the run, which then gives the best so far. */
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
  readonly candidates: readonly Candidate[];
  /** Has the official compiler confirm the reading that they rest on, the first time. Throws `Disputed`. */
  readonly confirmReading: () => Promise<void>;
}

/** The compiler reads some items in another way. In `loaded` they are not understood, and tuning starts again from that. */
export class Disputed extends Error {
  constructor(readonly loaded: Loaded) {
    super("the compiler disputes the reading of the model");
  }
}

/** Of the time that is left when each step starts. */
const SHARES = { confirming: 0.3, roles: 0.1, rolesAlone: 1 / 3, loading: 0.05, proposing: 0.2 } as const;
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

export async function proposals(given: Loaded, others: readonly Sources[], options: Given): Promise<Proposals> {
  const { z3, deadline, keep = [], kinds, setup, flags, progress, warn } = options;
  const loaded = forSolver(given, setup.solver.id);
  const certified = kinds.includes("deletion") && !deadline.expired ? await rolesOf(loaded, options) : undefined;
  progress?.("proposing changes");
  const original = originalOf(loaded, {
    z3,
    kept: new Set(keep.map((name) => subjectNamed(loaded.model, name).item)),
    // With other data, an item that the compiler disputes would count as understood again.
    others: loaded.input.disputed ? [] : await grounded(others, deadline.share(SHARES.loading)),
    // Where free search was asked for and is not to be had, the user's runs do not go by the search annotation.
    keepsSearch: options.keepSearch || (!!flags?.["-f"] && !setup.flags.includes("-f")),
    proved: certified?.certificate.satisfiable === false ? undefined : certified?.certificate,
  });
  const candidates = deadline.expired ? [] : await propose(original, deadline.share(SHARES.proposing), kinds);

  let confirmed: Promise<Loaded> | undefined;
  const confirmReading = async (): Promise<void> => {
    confirmed ??= confirm(
      given,
      {},
      { deadline: deadline.share(SHARES.confirming), solver: setup.solver.id, progress, warn },
    );
    const read = await confirmed;
    if (read.input.disputed !== given.input.disputed) throw new Disputed(read);
  };
  return { original, candidates, confirmReading };
}
