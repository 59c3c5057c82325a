/** `tune` from end to end: proposes changes, proves and races them, and confirms the result. */

import { dirname, join, resolve } from "node:path";
import type { Z3 } from "../host/z3/session.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import type { Sources } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import { instanceOf } from "../minizinc/run/job.js";
import { subjectNamed } from "../model/asked.js";
import { type Deadline, inTime } from "../model/deadline.js";
import { Fault } from "../model/errors.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { FolderFiles } from "../proof/format/write.js";
import { writeFolder } from "../proof/format/write.js";
import { optimizedFile, writeAtomically } from "../rewrite/optimize/output.js";
import type { TunedChange, Tuning } from "../rewrite/tune/account.js";
import type { Change } from "../rewrite/tune/change.js";
import { changesOf } from "../rewrite/tune/change.js";
import { Justifier } from "../rewrite/tune/justify.js";
import { originalOf, propose } from "../rewrite/tune/propose.js";
import { Race } from "../rewrite/tune/race.js";
import type { Result, Running } from "../rewrite/tune/track.js";
import { Different, Track } from "../rewrite/tune/track.js";
import type { Certified } from "./prove.js";
import { certify } from "./prove.js";
import { folderOf } from "./tuned-proofs.js";

export interface TuneOptions extends Running {
  readonly z3: Z3;
  readonly deadline: Deadline;
  /** The names of items to leave as they are. */
  readonly keep?: readonly string[];
  /** Leave the search annotations as they are. */
  readonly keepSearch?: boolean;
  /** Time the search for all solutions, however long the first takes. */
  readonly allSolutions?: boolean;
  readonly progress?: (activity: string) => void;
}

export interface Tuned {
  readonly account: Tuning;
  readonly changes: Changes;
  readonly folders: ReadonlyMap<string, FolderFiles>;
}

/** Of the time that is left, in turn. */
const SHARES = { roles: 0.15, rolesAlone: 1 / 3, proposing: 0.2, proving: 0.3 } as const;
const MOST_ROLE_SECONDS = 12;
const WRITING_MS = 500;

/** The roles of the original's items. Z3 and the native solver find them, and only a deletion needs them. */
async function rolesOf(loaded: Loaded, { z3, deadline, keep, progress }: TuneOptions): Promise<Certified> {
  const limit = deadline.share(SHARES.roles).atMost(MOST_ROLE_SECONDS);
  return certify(loaded, {
    z3,
    keep,
    progress,
    deadline: limit,
    roles: limit.share(SHARES.rolesAlone).remainingMs / 1000,
  });
}

/**
 * `loaded` has the data that changes are proposed and proved with. Of the `others`, every second one is raced too, and
 * the rest are only reported on. `reused` is a checked certificate of `loaded`.
 */
export async function tune(
  loaded: Loaded,
  others: readonly Sources[],
  options: TuneOptions,
  reused?: Certified,
): Promise<Tuned> {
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
  const certified = signal?.aborted ? undefined : (reused ?? (await rolesOf(loaded, options)));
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
  const stands = !interrupted && faster && !own.some(({ conclusion }) => conclusion === "slower");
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
    solver: options.solver,
    task: racing[0].task,
    candidates: { proposed: candidates.length, raced: race.tried },
    changes,
    results: interrupted || (race.winners.length === 0 && !stands) ? [] : results,
    interrupted,
  };
  return {
    account,
    folders,
    changes: changesOf(
      loaded,
      winners.map(({ change }) => change),
    ),
  };
}

/** `fast.mzn` has its proofs in `fast-proofs`. */
export const proofsBeside = (output: string): string => `${output.replace(/\.mzn$/i, "")}-proofs`;

/** The proofs first, so that there is never a model without them. */
export function writeTuned(loaded: Loaded, { changes, folders }: Tuned, output: string): void {
  for (const [name, files] of folders) writeFolder(join(proofsBeside(output), name), files);
  writeAtomically(output, optimizedFile(loaded, changes, dirname(resolve(output))));
}
