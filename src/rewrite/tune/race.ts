/**
 * Keeps a candidate only if the model is faster with it, twice in a row. Each gets at most the time that the best model so
 * far needs, so a loser costs little. A model that finds good solutions sooner may well take longer to finish, so progress
 * counts only once the original has had half of all the time, and has not finished.
 */

import type { Run } from "../../minizinc/run/run.js";
import type { Deadline } from "../../model/deadline.js";
import { InputError } from "../../model/errors.js";
import { LEAST_TURNS } from "../measure/timing.js";
import type { Candidate, Change } from "./change.js";
import { combined } from "./change.js";
import { Different, type Track } from "./track.js";
/** A change that won, with the gain over the changes before it. */
export interface Winner {
  readonly change: Change;
  readonly gain: number;
}

const FIRST_SECONDS = 2;
const GROWTH = 3;
/** Of the time that is left, in turn: for a short run of each candidate, one long run, and the rounds that follow. */
const SCOUTING_SHARE = 0.175;
const LONG_RUN_SHARE = 0.75;
const ROUNDS_SHARE = 0.7;
/** Of the time that is left for the rounds, the most for a longer run of the best model. */
const RERUN_SHARE = 0.3;
/** The least gain of a run that finished, and of one that only got further. */
const LEAST_GAIN = 1.15;
const LEAST_PARTIAL_GAIN = 1.6;
/** A gain of this size is no accident of the earlier run, which is then not repeated. */
const SURE_GAIN = 3;
/** Seconds. A smaller gain is noise, and is not worth an edit. */
const LEAST_SAVING = 0.06;
/** A search for one solution that takes less is too short to show a difference, so all solutions are raced. */
const SHORTEST_SEARCH = 0.2;

interface Outcome {
  readonly gain: number;
  readonly won: boolean;
}

const LOST: Outcome = { gain: 0, won: false };

export interface RaceOptions {
  /** Proves the change, and says whether it could. */
  readonly isSound: (change: Change) => Promise<boolean>;
  readonly progress: (activity: string) => void;
  readonly signal?: AbortSignal;
}

export class Race {
  winners: Winner[] = [];
  /** How many candidates have run. */
  tried = 0;
  private best: Run[] = [];
  private seconds = FIRST_SECONDS;
  /** The seconds of the long run, over all data. */
  private patience = 0;
  /** The first deletion that did not clearly lose. */
  private closeCall: Change[] | undefined;

  constructor(
    private readonly tracks: readonly Track[],
    private readonly options: RaceOptions,
  ) {}

  get changes(): Change[] {
    return this.winners.map(({ change }) => change);
  }

  private limitOf(best: Run | undefined, most: number): number {
    return best?.complete ? Math.min(best.time, most) : this.seconds;
  }

  private async runAll(changes: readonly Change[], deadline: Deadline, most = Infinity): Promise<Run[]> {
    const runs: Run[] = [];
    for (const [i, track] of this.tracks.entries())
      runs.push(await track.run(changes, this.limitOf(this.best[i], most), deadline));
    return runs;
  }

  /** The geometric mean over the data, unless that would be noise. 1 if the runs show nothing. */
  private gainOf(before: readonly Run[], after: readonly Run[]): number {
    const gains = this.tracks.map((track, i) => {
      const pace = track.pace(before[i], after[i]);
      if (after[i].error || (before[i].complete && !after[i].complete)) return 0;
      if (!pace) return 1;
      const gain = pace.times[0] / pace.times[1];
      const isSure =
        pace.times[0] - pace.times[1] >= LEAST_SAVING && gain >= (after[i].complete ? LEAST_GAIN : LEAST_PARTIAL_GAIN);
      return gain > 1 && !isSure ? 1 : gain;
    });
    return gains.reduce((a, b) => a * b) ** (1 / gains.length);
  }

  /** Runs the original, and chooses what to time. Throws `InputError` if MiniZinc cannot run it. */
  async start(allSolutions: boolean, deadline: Deadline): Promise<void> {
    this.options.progress("running the original");
    this.patience = deadline.remainingMs / 1000 / 2;
    const isSatisfaction = this.tracks[0].task !== "optimum";
    if (isSatisfaction && allSolutions) for (const track of this.tracks) track.task = "all solutions";
    this.best = await this.runAll([], deadline);
    const { error } = this.best.find((run) => run.error) ?? {};
    if (error) throw new InputError(`MiniZinc failed on the original model: ${error}`);
    const isInstant = ({ complete, solveTime = 0, solutions }: Run): boolean =>
      complete && solutions.size > 0 && solveTime < SHORTEST_SEARCH;
    if (this.tracks[0].task !== "first solution" || !this.best.every(isInstant)) return;
    this.best = [];
    await this.start(true, deadline);
  }

  private get isDecisive(): boolean {
    return this.best.every(({ complete }) => complete);
  }

  /** Its gain, and whether that stands. */
  private async attempt(candidate: Candidate, deadline: Deadline, most: number, mustFinish: boolean): Promise<Outcome> {
    const changes = combined(this.changes, candidate);
    if (!changes) return LOST;
    this.tried++;
    this.options.progress(
      `racing: ${candidate[0].what}${candidate.length > 1 ? `, and ${candidate.length - 1} more` : ""}`,
    );
    try {
      const runs = await this.runAll(changes, deadline, most);
      const gain = this.gainOf(this.best, runs);
      if (candidate[0].kind === "deletion" && gain > 1 / LEAST_PARTIAL_GAIN) this.closeCall ??= changes;
      const counts = gain >= LEAST_GAIN && (!mustFinish || runs.every(({ complete }) => complete));
      return counts ? await this.confirmed(candidate, changes, gain, deadline) : { gain, won: false };
    } catch (error) {
      if (error instanceof Different) return LOST;
      throw error;
    }
  }

  private async confirmed(
    candidate: Candidate,
    changes: readonly Change[],
    first: number,
    deadline: Deadline,
  ): Promise<Outcome> {
    const sound: Change[] = [];
    for (const change of candidate)
      if (changes.includes(change) && (await this.options.isSound(change))) sound.push(change);
    const proved = combined(this.changes, sound);
    if (!proved) return LOST;
    const before = first > SURE_GAIN ? this.best : await this.runAll(this.changes, deadline);
    const after = await this.runAll(proved, deadline);
    const gain = Math.min(first, this.gainOf(before, after));
    if (gain < LEAST_GAIN || this.options.signal?.aborted) return { gain: 1, won: false };
    this.winners = proved.map((change) => this.winners.find((winner) => winner.change === change) ?? { change, gain });
    this.best = after;
    return { gain, won: true };
  }

  /** Whether there is time for one more run. */
  private hasTime(deadline: Deadline, most = Infinity): boolean {
    const needed = this.best.reduce((total, run) => total + this.limitOf(run, most) / (run.complete ? 1 : 2), 0);
    return !this.options.signal?.aborted && deadline.remainingMs > 1000 * needed;
  }

  /** What a run may take, so that a long time to beat does not go to the first few of the open candidates. */
  private turnOf(open: number, deadline: Deadline): number {
    return Math.max(FIRST_SECONDS * GROWTH, deadline.turn(open, 0).remainingMs / 1000 / this.tracks.length);
  }

  private async runBest(seconds: number, deadline: Deadline): Promise<void> {
    this.options.progress(`running the best model so far for ${Math.round(seconds)} s`);
    const runs: Run[] = [];
    for (const [i, track] of this.tracks.entries()) {
      const known = this.best[i];
      runs.push(known.complete || known.time >= seconds ? known : await track.run(this.changes, seconds, deadline));
    }
    this.best = runs;
  }

  /** Looks for a candidate that finishes at once. Gives them all, those that got furthest first. */
  private async scout(candidates: readonly Candidate[], deadline: Deadline): Promise<Candidate[]> {
    const gains = new Map<Candidate, number>();
    const end = deadline.share(SCOUTING_SHARE);
    for (const candidate of candidates) {
      if (this.isDecisive || !this.hasTime(end)) break;
      gains.set(candidate, (await this.attempt(candidate, deadline, Infinity, true)).gain);
    }
    const long = deadline.share(LONG_RUN_SHARE).atMost(this.patience);
    if (!this.isDecisive && candidates.length > 0 && this.hasTime(deadline))
      await this.runBest(long.remainingMs / 1000 / this.tracks.length, deadline);
    const promise = (candidate: Candidate): number => Math.max(1, gains.get(candidate) ?? 1);
    return candidates.toSorted((a, b) => promise(b) - promise(a));
  }

  /**
   * What gets the fresh runs: the winners, or else a close call if there is time for enough turns. Those can show a gain
   * that is too small for a race, and a shorter model is worth even that.
   */
  finalists(deadline: Deadline): Change[] {
    if (this.winners.length > 0) return this.changes;
    const seconds = this.best.reduce((total, { time }) => total + time, 0);
    const hasTime = !this.options.signal?.aborted && deadline.remainingMs > 2 * LEAST_TURNS * 1000 * seconds;
    return (this.isDecisive && hasTime && this.closeCall) || [];
  }

  /** Leaves some of the time for fresh runs of the result. */
  async run(proposed: readonly Candidate[], end: Deadline): Promise<void> {
    const candidates = await this.scout(proposed, end);
    const deadline = end.share(ROUNDS_SHARE);
    /** The number of wins there had been when each lost. A loser gets another chance beside a later winner. */
    const lostAt = new Map<Candidate, number>();
    for (let wins = 0; this.hasTime(deadline, this.turnOf(candidates.length, deadline)); ) {
      const open = candidates.filter((candidate) => lostAt.get(candidate) !== wins);
      if (open.length === 0) return;
      if (!this.isDecisive) {
        this.seconds *= GROWTH;
        await this.runBest(this.seconds, deadline.share(RERUN_SHARE));
      }
      for (const [i, candidate] of open.entries()) {
        const most = this.turnOf(open.length - i, deadline);
        if (!this.hasTime(deadline, most)) return;
        const { isDecisive } = this;
        const { gain, won } = await this.attempt(candidate, deadline, most, false);
        if (won) wins++;
        if (won || isDecisive || gain < 1 / LEAST_PARTIAL_GAIN) lostAt.set(candidate, wins);
      }
    }
  }
}
