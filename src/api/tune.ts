/** `tune` from end to end: proposes changes, races and proves them, confirms the result, and gives advice. */

import { availableParallelism } from "node:os";
import { inTime } from "../host/deadline.js";
import { ownThread } from "../host/minizinc/clock.js";
import type { Z3 } from "../host/z3/session.js";
import { withZ3 } from "../host/z3/session.js";
import type { Sources } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import type { Run } from "../minizinc/run/run.js";
import { threadsIn } from "../minizinc/run/run.js";
import type { Setup, SolverOptions } from "../minizinc/run/setup.js";
import { withSetup } from "../minizinc/run/setup.js";
import { subjectNamed } from "../model/asked.js";
import { InputError } from "../model/errors.js";
import { groupBy } from "../model/group.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { TunedChange, Tuning } from "../rewrite/tune/account.js";
import { advise, otherSolvers } from "../rewrite/tune/advice.js";
import type { Candidate, Change } from "../rewrite/tune/change.js";
import { changesOf, removesSolutions } from "../rewrite/tune/change.js";
import { confirm } from "../rewrite/tune/confirm.js";
import { Justifier } from "../rewrite/tune/justify.js";
import { described, isInstant, Race } from "../rewrite/tune/race.js";
import type { Selection } from "../rewrite/tune/select.js";
import { isNamed, isTried, kindsOf, select } from "../rewrite/tune/select.js";
import type { Conditions } from "../rewrite/tune/track.js";
import { ORIGINAL, Track } from "../rewrite/tune/track.js";
import { combinedModel } from "./combined.js";
import type { Rewritten } from "./output.js";
import { assertHarmless } from "./output.js";
import type { ProposalOptions } from "./proposals.js";
import { Disputed, proposals } from "./proposals.js";
import { proofFolders } from "./tuned-proofs.js";

export type Options = SolverOptions & Selection & ProposalOptions;

export interface Tuned extends Rewritten {
  readonly account: Tuning;
}

/** Of the time that is left when each step starts. A candidate that is ahead when `racing` ends has until `settling`. */
const SHARES = {
  combined: 0.2,
  racing: 0.62,
  settling: 0.72,
  proving: 0.75,
  provingWhole: 0.25,
  confirming: 0.65,
} as const;
const WRITING_MS = 500;
/** More runs side by side would share caches and memory, and their processor times would show it. */
const MOST_LANES = 2;

function conditionsOf(loaded: Loaded, setup: Setup, { allSolutions, signal }: Options): Conditions {
  const optimizes = loaded.model.goal.kind !== "satisfy";
  if (allSolutions && !optimizes && !setup.solver.flags.includes("-a"))
    throw new InputError(`${setup.solver.name} cannot list all solutions`);
  // Only processor time is hardly moved by a second run, and a solver with threads is timed by the clock on the wall.
  const isShared = ownThread() !== undefined && threadsIn(setup.flags) === 1;
  const lanes = isShared ? Math.min(MOST_LANES, availableParallelism()) : 1;
  const task = optimizes ? "optimum" : allSolutions ? "all solutions" : "first solution";
  return { loaded, setup, signal, lanes, task, slowdown: 1 };
}

function countsByKind(proposed: readonly Candidate[], tried: readonly Candidate[]): Tuning["candidates"]["kinds"] {
  const ran = new Set(tried.flat());
  const counts = [...groupBy(new Set(proposed.flat()), ({ kind }) => kind)].map(([kind, changes]) => [
    kind,
    { proposed: changes.length, tried: changes.filter((change) => ran.has(change)).length },
  ]);
  return Object.fromEntries(counts);
}

/** `loaded` has the data that changes are proposed and proved with. The `others` are the same model with other data. */
async function attempt(
  loaded: Loaded,
  others: readonly Sources[],
  setup: Setup,
  z3: Z3,
  options: Options,
): Promise<Tuned> {
  const { signal, keep = [], progress = (): void => {} } = options;
  const deadline = options.deadline.earlierBy(WRITING_MS).until(signal);
  for (const name of keep) subjectNamed(loaded.model, name);
  const kinds = kindsOf(options, setup);
  const conditions = conditionsOf(loaded, setup, options);
  const tracks = [loaded, ...others].map((sources) => new Track(conditions, sources));
  const whyUnproved = async (change: Change): Promise<string | undefined> => {
    // Another search does not rest on what the constraints mean.
    if (change.kind !== "search") await confirmReading();
    progress(`proving: ${change.what}`);
    await inTime(deadline.share(SHARES.proving), () => justifier.accepts(change));
    return justifier.whyRefused(change);
  };
  const race = new Race(conditions, tracks, { whyUnproved, progress });
  await race.start(deadline);
  if (!signal?.aborted && isInstant(race.lead.known(ORIGINAL) as Run))
    options.warn?.("note: the solver ends at once on this data, so that hardly any gain can show; give harder data");

  const { original, candidates, confirmReading } = await proposals(loaded, others, {
    ...options,
    z3,
    deadline,
    kinds,
    setup,
  });
  const justifier = new Justifier(original);
  const study = isNamed(options, "view")
    ? await inTime(deadline, () =>
        combinedModel(candidates, { z3, progress, warn: options.warn, deadline: deadline.share(SHARES.combined) }),
      )
    : undefined;
  const { raced, suggested } = select(candidates, options, conditions);
  if (isTried(options, "solvers"))
    suggested.push(...((await inTime(deadline, () => otherSolvers(conditions, deadline))) ?? []));
  await race.run(raced, deadline.share(SHARES.racing), deadline.share(SHARES.settling));

  progress("confirming the result in fresh runs");
  const confirming = suggested.length > 0 ? deadline.share(SHARES.confirming) : deadline;
  const { variant, results } = await confirm(conditions, tracks, race, confirming);
  const interrupted = signal?.aborted === true;
  const whole = interrupted ? undefined : await justifier.together(variant, deadline.share(SHARES.provingWhole));
  const { advice, untried } = await advise(
    conditions,
    race.leadFor(variant),
    variant,
    suggested,
    { whyUnproved, progress },
    deadline,
  );

  const { folders, names } = proofFolders(justifier, variant, whole);
  // The race overstates a gain, so where all changes won at once, theirs is that of the fresh runs.
  const isOneWin = !race.history.slice(2).includes(variant);
  const fresh = results.find(({ tuned, conclusion }) => tuned && conclusion === "faster");
  const changes = variant.map((change, i): TunedChange => {
    const { kind, items, what, guard, justification } = change;
    const proof = names[i];
    return {
      ...{ kind, constraints: items.map((item) => loaded.model.items[item].name), what },
      gain: isOneWin && fresh ? fresh.gain : race.gainOf(change),
      parameters: guard,
      justification: justification.by,
      ...("argument" in justification && { argument: justification.argument }),
      ...(removesSolutions(change) && { removesSolutions: true }),
      ...(proof && { proof }),
    };
  });
  const account: Tuning = {
    ...{ formatVersion: FORMAT_VERSION, solver: setup.solver.id, flags: setup.flags, task: conditions.task },
    candidates: {
      ...{ proposed: raced.length, raced: race.tried.length, dropped: race.dropped },
      kinds: countsByKind([...raced, ...suggested.map(({ candidate = [] }) => candidate)], race.tried),
      untried: [...race.untried.map(described), ...untried.map(({ what }) => what)],
    },
    ...{ changes, results, advice, interrupted, ...(study && { combined: study.account }) },
    confirmed: results.filter(({ conclusion }) => conclusion === "faster").length > 1,
  };
  if (study) folders.set(study.account.proof, study.files);
  return {
    account,
    folders,
    study: study?.account.proof,
    changes: changesOf(loaded, variant),
    yields: interrupted || variant.length === 0,
  };
}

/** Starts again where the official compiler disputes the reading that a winner rests on. */
export const tuneWith: typeof attempt = (loaded, ...rest) =>
  attempt(loaded, ...rest).catch((error: unknown) => {
    if (error instanceof Disputed) return tuneWith(error.loaded, ...rest);
    throw error;
  });

/** For `writeModel`. Throws `InputError` at once if `output` cannot be written. */
export async function tune(
  loaded: Loaded,
  others: readonly Sources[],
  output: string,
  options: Options,
): Promise<Tuned> {
  const stranger = others.find(({ files }) => files[0].path !== loaded.files[0].path);
  if (stranger) throw new InputError(`this is not the model ${loaded.input.model}`, { file: stranger.input.model });
  assertHarmless(
    output,
    [loaded, ...others].flatMap(({ files }) => files),
  );
  return withSetup(options, (setup) => withZ3((z3) => tuneWith(loaded, others, setup, z3, options)));
}
