/** `tune` from end to end: proposes changes, proves and races them, and confirms the result. */

import type { Z3 } from "../host/z3/session.js";
import { withZ3 } from "../host/z3/session.js";
import type { Sources } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import { instanceOf } from "../minizinc/run/job.js";
import type { SolverOptions } from "../minizinc/run/setup.js";
import { withSetup } from "../minizinc/run/setup.js";
import { subjectNamed } from "../model/asked.js";
import { type Deadline, inTime } from "../model/deadline.js";
import { Fault } from "../model/errors.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { FolderFiles } from "../proof/format/write.js";
import type { TunedChange, Tuning } from "../rewrite/tune/account.js";
import type { Change } from "../rewrite/tune/change.js";
import { changesOf } from "../rewrite/tune/change.js";
import { Justifier } from "../rewrite/tune/justify.js";
import { originalOf, propose } from "../rewrite/tune/propose.js";
import { Race } from "../rewrite/tune/race.js";
import type { Result, Running } from "../rewrite/tune/track.js";
import { Different, Track } from "../rewrite/tune/track.js";
import type { Rewritten } from "./output.js";
import { assertHarmless } from "./output.js";
import type { Certified } from "./prove.js";
import { certify } from "./prove.js";
import type { Reusing } from "./reuse.js";
import { reusable } from "./reuse.js";
import { folderOf } from "./tuned-proofs.js";

interface Choices extends Reusing {
  readonly signal?: AbortSignal;
  readonly deadline: Deadline;
  /** The names of items to leave as they are. */
  readonly keep?: readonly string[];
  /** Leave the search annotations as they are. */
  readonly keepSearch?: boolean;
  /** Time the search for all solutions, however long the first takes. */
  readonly allSolutions?: boolean;
  readonly progress?: (activity: string) => void;
}

export type Options = Choices & SolverOptions;
type TuneOptions = Choices & Running & { readonly z3: Z3 };

export interface Tuned extends Rewritten {
  readonly account: Tuning;
}

/** Of the time that is left, in turn. */
const SHARES = { roles: 0.15, rolesAlone: 1 / 3, proposing: 0.2, proving: 0.3 } as const;
const MOST_ROLE_SECONDS = 12;
const WRITING_MS = 500;

/** The roles of the original's items. Z3 and the native solver find them, and only a deletion needs them. */
async function rolesOf(loaded: Loaded, options: TuneOptions): Promise<Certified> {
  const { z3, deadline, keep, progress, reuse, warn } = options;
  const limit = deadline.share(SHARES.roles).atMost(MOST_ROLE_SECONDS);
  const reused = await reusable(loaded, { z3, keep, progress, reuse, warn, deadline: limit });
  return (
    reused ??
    certify(loaded, {
      z3,
      keep,
      progress,
      deadline: limit,
      roles: limit.share(SHARES.rolesAlone).remainingMs / 1000,
    })
  );
}

/**
 * `loaded` has the data that changes are proposed and proved with. Of the `others`, every second one is raced too, and
 * the rest are only reported on.
 */
export async function tuneOn(loaded: Loaded, others: readonly Sources[], options: TuneOptions): Promise<Tuned> {
  const { z3, deadline, signal, keep = [], progress = (): void => {} } = options;
  const { model } = loaded;
  const kept = new Set(keep.map((name) => subjectNamed(model, name).item));
  const tracks = [loaded, ...others].map(
    (sources) => new Track(loaded, instanceOf(sources), sources.input.data ?? [], options),
  );
  const racing = tracks.filter((_, i) => i % 2 === 0);
  const isSound = async (change: Change): Promise<boolean> => {
    progress(`proving: ${change.what}`);
    return (await inTime(deadline.share(SHARES.proving), () => justifier.accepts(change))) === true;
  };

  const race = new Race(racing, { isSound, progress, signal });
  await race.start(options.allSolutions === true, deadline);
  for (const track of tracks) track.task = racing[0].task;
  const certified = signal?.aborted ? undefined : await rolesOf(loaded, options);
  progress("proposing changes");
  const proved = certified?.certificate.satisfiable === false ? undefined : certified?.certificate;
  const original = originalOf(loaded, { z3, kept, keepsSearch: options.keepSearch, proved });
  const justifier = new Justifier(original);
  const candidates = signal?.aborted ? [] : await propose(original, deadline.share(SHARES.proposing));
  await race.run(candidates, deadline);

  const finalists = race.finalists(deadline);
  const results: Result[] = [];
  for (const [i, track] of finalists.length > 0 ? tracks.entries() : []) {
    progress("confirming the result in fresh runs");
    const confirmed = track.confirm(
      finalists,
      racing.includes(track),
      deadline.earlierBy(WRITING_MS).share(1 / (tracks.length - i)),
    );
    results.push(
      await confirmed.catch((error: unknown) => {
        throw error instanceof Different
          ? new Fault("the solver gives the tuned model other solutions, so nothing was written")
          : error;
      }),
    );
  }
  const interrupted = signal?.aborted === true;
  const own = results.filter(({ tuned }) => tuned);
  const faster = own.find(({ conclusion }) => conclusion === "faster");
  const stands = !interrupted && faster && !results.some(({ conclusion }) => conclusion === "slower");
  const gainOf = (change: Change): number =>
    race.winners.find((winner) => winner.change === change)?.gain ?? (faster?.gain as number);
  const winners = (interrupted ? race.changes : stands ? finalists : []).map((change) => ({
    change,
    gain: gainOf(change),
  }));

  const folders = new Map<string, FolderFiles>();
  const changes = winners.map(({ change, gain }, i): TunedChange => {
    const { kind, items, what, guard } = change;
    const shown = justifier.proofOf(change);
    const proof = shown && (shown.kind === "roles" ? "original" : `${i + 1}-${kind}`);
    if (shown && proof && !folders.has(proof)) folders.set(proof, folderOf(shown, loaded, certified));
    return {
      kind,
      constraints: items.map((item) => model.items[item].name),
      what,
      gain,
      parameters: guard,
      ...(proof && { proof }),
    };
  });
  const account: Tuning = {
    formatVersion: FORMAT_VERSION,
    solver: options.solver.id,
    task: racing[0].task,
    candidates: { proposed: candidates.length, raced: race.tried },
    changes,
    results: interrupted || (race.winners.length === 0 && !stands) ? [] : results,
    interrupted,
  };
  return {
    account,
    folders,
    yields: interrupted || winners.length === 0,
    changes: changesOf(
      loaded,
      winners.map(({ change }) => change),
    ),
  };
}

/** For `writeModel`. Throws `InputError` at once if `output` cannot be written. */
export function tune(loaded: Loaded, others: readonly Sources[], output: string, options: Options): Promise<Tuned> {
  assertHarmless(
    output,
    [loaded, ...others].flatMap(({ files }) => files),
  );
  return withSetup(options, (setup) => withZ3((z3) => tuneOn(loaded, others, { ...options, ...setup, z3 })));
}
