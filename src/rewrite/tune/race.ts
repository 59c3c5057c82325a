/**
 * Finds the changes that make a model faster, by successive halving. All candidates get a short run on one set of data,
 * and the most promising get ever longer ones. None runs much longer than the best model so far needs. A candidate that is
 * ahead joins that model once it is proved, is ahead a second time, and is not clearly worse on any other data.
 */

import type { Deadline } from "../../host/deadline.js";
import type { Run } from "../../minizinc/run/run.js";
import { InputError } from "../../model/errors.js";
import type { Candidate, Change } from "./change.js";
import { combined } from "./change.js";
import type { Entry } from "./field.js";
import { Field } from "./field.js";
import type { Margin } from "./margin.js";
import { LEAST_GAIN, LEAST_SAVING } from "./margin.js";
import type { Conditions, Task, Track, Variant } from "./track.js";
import { inLanes, ORIGINAL, STOPPING_MS, secondsUntil } from "./track.js";

/** The first limit for a search is this share of all the time, within these bounds in seconds. Each next is `GROWTH` times it. */
const FIRST_SHARE = 0.01;
const FIRST_BOUNDS = [0.3, 2] as const;
const GROWTH = 3;
/** Of the time that is left, what the runs at one limit may take while there is time for a longer one. */
const ROUND_SHARE = 0.5;
/** Of all the time, the most for the first runs of the original. */
const START_SHARE = 0.3;
/** In seconds. A search that takes less is too short to show a difference. */
const SHORTEST_SEARCH = 0.2;
/** The most sets of data on which all candidates are raced to the end. The rest check the winners. */
const MOST_LEADS = 2;
/** A gain of this size need not wait for the other candidates. Over a run of so many seconds, it is no accident of that run. */
const SURE_GAIN = 3;
const SURE_SECONDS = 2;
/** Of the best time, how long a candidate may go on. It cannot win by then, but it shows that it does no harm. */
const OVERRUN = 1.25;
/**
 * The gain that a change needs on one set of data `alone`, or on `each` of two. A change of the search tree is partly luck, and
 * a first solution or a good objective more so than the end of a search. A solver that learns changes its tree with any change.
 */
const NEEDED = {
  proved: { alone: LEAST_GAIN, each: LEAST_GAIN },
  learning: { alone: 1.5, each: LEAST_GAIN },
  search: { alone: 2, each: 1.5 },
  unfinishedSearch: { alone: 3, each: 1.5 },
} as const;

const MOST_DESCRIBED = 3;

export interface RaceOptions {
  /** Proves the change, or says why it could not. */
  readonly whyUnproved: (change: Change) => Promise<string | undefined>;
  readonly progress: (activity: string) => void;
}

export function described(candidate: Candidate): string {
  const more = candidate.length - MOST_DESCRIBED;
  return [
    ...candidate.slice(0, MOST_DESCRIBED).map(({ what }) => what),
    ...(more > 0 ? [`and ${more} more`] : []),
  ].join("; ");
}

export const isInstant = ({ complete, solveTime = 0, compileTime = 0 }: Run): boolean =>
  complete && solveTime < Math.max(SHORTEST_SEARCH, compileTime / 2);

export class Race {
  /** The best model after each win, from the original on. */
  readonly history: Variant[] = [ORIGINAL];
  /** The candidates that went for another reason than being no faster. */
  readonly dropped: { readonly what: string; readonly reason: string }[] = [];
  /** The tracks that candidates were raced on. */
  readonly raced = new Set<Track>();
  /** The candidate of each race. */
  readonly tried: Candidate[] = [];
  /** The first deletion that did not clearly lose. */
  closeCall: Variant | undefined;
  private field = new Field([]);
  private readonly gains = new Map<Change, () => number | null>();
  /** The tracks on which every candidate has lost. */
  private readonly exhausted = new Set<Track>();
  /** The present limit for a search. */
  private seconds = 0;

  constructor(
    private readonly conditions: Conditions,
    private readonly tracks: readonly Track[],
    private readonly options: RaceOptions,
  ) {}

  get best(): Variant {
    return this.history.at(-1) as Variant;
  }

  /** The candidates for which there was no time. */
  get untried(): Candidate[] {
    return this.field.untried(this.best);
  }

  get lead(): Track {
    return this.telling(this.best).find((track) => !this.exhausted.has(track)) ?? this.leadFor(this.best);
  }

  leadFor(variant: Variant): Track {
    const secondsOn = (track: Track): number => track.known(ORIGINAL)?.time ?? 0;
    return this.telling(variant)[0] ?? this.tracks.toSorted((a, b) => secondsOn(b) - secondsOn(a))[0];
  }

  /**
   * The data that can show a gain: first that on which the variant ends, the slowest first. Of the rest, that which
   * compiles soonest comes first, since it leaves a short run the most time to search.
   */
  private telling(variant: Variant): Track[] {
    const runOn = (track: Track): Run => (track.known(variant) ?? track.known(ORIGINAL)) as Run;
    const merit = (track: Track): number =>
      runOn(track).complete ? runOn(track).time : -(runOn(track).compileTime ?? runOn(track).time);
    return this.tracks.filter((track) => !isInstant(runOn(track))).sort((a, b) => merit(b) - merit(a));
  }

  /** The speed-up of a change that won, over the changes before it, or `null` if it only got further. */
  gainOf(change: Change): number | null {
    return this.gains.get(change)?.() ?? null;
  }

  private hasTime(deadline: Deadline, seconds: number): boolean {
    return secondsUntil(deadline, this.conditions) > seconds;
  }

  private async runOriginal(track: Track, deadline: Deadline): Promise<Run> {
    for (let seconds = (GROWTH * this.seconds) / Math.ceil(this.tracks.length / 3); ; seconds *= GROWTH) {
      // Only a MiniZinc that stops by itself is sure to tell how long it took to compile.
      const run = await track.run(ORIGINAL, {
        seconds: Infinity,
        deadline: deadline.atMost(seconds + STOPPING_MS / 1000),
      });
      const isCompiled = run.complete || (run.compileTime ?? run.arrivals[0] ?? Infinity) < run.time;
      if (run.error || isCompiled || !this.hasTime(deadline, seconds)) return run;
    }
  }

  /**
   * Runs the original on all data. Where each first solution comes at once, all solutions become the task, if the solver
   * lists them. Throws `InputError` if MiniZinc cannot run it.
   */
  async start(deadline: Deadline): Promise<void> {
    const { conditions, tracks } = this;
    this.options.progress("running the original");
    this.seconds = Math.min(Math.max((FIRST_SHARE * deadline.remainingMs) / 1000, FIRST_BOUNDS[0]), FIRST_BOUNDS[1]);
    const runAll = (task: Task): Promise<Run[]> => {
      const end = deadline.share(START_SHARE);
      const shareOf = (i: number): Deadline => end.share(Math.min(1, conditions.lanes / (tracks.length - i)));
      conditions.task = task;
      for (const track of tracks) track.forget();
      return inLanes(
        conditions.lanes,
        tracks.map((track, i) => () => this.runOriginal(track, shareOf(i))),
      );
    };
    let runs = await runAll(conditions.task);
    const isTooQuick = runs.every((run) => !run.error && isInstant(run) && run.solutions.size > 0);
    if (conditions.task === "first solution" && isTooQuick && conditions.setup.solver.flags.includes("-a")) {
      runs = await runAll("all solutions");
      // CP-SAT refuses that with free search or threads.
      if (runs.some(({ error }) => error)) runs = await runAll("first solution");
    }
    const failed = runs.findIndex(({ error }) => error);
    if (failed >= 0)
      throw new InputError(tracks[failed].told(`MiniZinc failed on the original model: ${runs[failed].error}`));
  }

  private limitOn(track: Track, seconds = this.seconds): number {
    const known = track.known(this.best);
    return Math.min(known?.complete ? OVERRUN * known.time + LEAST_SAVING : Infinity, track.withCompiling(seconds));
  }

  private needed(changes: Candidate, hasFinished: boolean): { alone: number; each: number } {
    const { task, setup } = this.conditions;
    if (changes.some(({ kind }) => kind === "search"))
      return NEEDED[hasFinished && task !== "first solution" ? "search" : "unfinishedSearch"];
    const learns = setup.flags.includes("-f") || setup.solver.tags.some((tag) => tag === "lcg" || tag === "mip");
    return NEEDED[learns ? "learning" : "proved"];
  }

  private note(entry: Entry, variant: Variant, margin: Margin): void {
    const { before, after, factor } = margin;
    const least = this.needed(entry.candidate, after.complete)[this.tracks.length > 1 ? "each" : "alone"];
    // One that ends where the best model does not may be far ahead. One that does not end cannot shed its idle parts.
    const isAhead = after.complete
      ? !before.complete || margin.isBetter(least)
      : !entry.parts && margin.isBetter(least);
    const isSettled = before.complete && (after.complete || after.time * LEAST_GAIN >= before.time);
    entry.hasRun = true;
    entry.factor = factor;
    entry.level = isAhead && !margin.error ? margin.level : -Infinity;
    entry.seconds = isSettled ? Infinity : this.seconds;
    if (margin.error) this.drop(entry.candidate, this.lead.told(margin.error));
    const isClose = before.complete && after.complete && factor > 1 / LEAST_GAIN;
    if (entry.candidate[0].kind === "deletion" && isClose) this.closeCall ??= variant;
  }

  /** Runs the candidates that have not had the present limit, until one is far ahead. Says whether all have had it. */
  private async screen(round: Deadline, deadline: Deadline): Promise<boolean> {
    const { best, lead, conditions } = this;
    for (;;) {
      const ranked = this.field.ranked(best);
      const open = ranked.filter(({ seconds }) => seconds < this.seconds);
      const isDecided = lead.known(best)?.complete;
      const isFarAhead = ({ level, factor }: Entry): boolean =>
        level === Infinity && (factor >= SURE_GAIN || !isDecided);
      if (open.length === 0 || ranked.some(isFarAhead) || !this.hasTime(round, this.limitOn(lead) / 2))
        return open.length === 0;
      const attempt = { seconds: this.limitOn(lead), deadline };
      const batch = open.slice(0, conditions.lanes);
      const variants = batch.map(({ candidate }) => combined(best, candidate) as Variant);
      this.options.progress(`racing: ${described(batch[0].candidate)}`);
      const runs = variants.map((variant) => () => lead.run(variant, attempt));
      const [before, ...afters] = await inLanes(conditions.lanes, [() => lead.runOnce(best, attempt), ...runs]);
      if (conditions.signal?.aborted) return false;
      this.raced.add(lead);
      this.tried.push(...batch.map(({ candidate }) => candidate));
      for (const [i, entry] of batch.entries())
        this.note(entry, variants[i], lead.margin(before, afters[i], best, variants[i]));
    }
  }

  /** The candidate, less the parts of a combination without which it is as fast. */
  private async trimmed({ candidate, parts }: Entry, track: Track, deadline: Deadline): Promise<Candidate> {
    if (!parts) return candidate;
    const run = async (kept: readonly Candidate[], seconds: number): Promise<Run | undefined> => {
      const variant = combined(this.best, [...new Set(kept.flat())]);
      return variant && track.run(variant, { seconds, deadline });
    };
    const whole = await run(parts, OVERRUN * this.limitOn(track));
    let kept = parts;
    for (const part of whole?.complete ? parts.toReversed() : []) {
      const rest = kept.filter((other) => other !== part);
      const most = (whole as Run).time * Math.sqrt(LEAST_GAIN) + LEAST_SAVING / 2;
      const without = await run(rest, OVERRUN * most);
      if (without?.complete && without.time <= most) kept = rest;
    }
    return [...new Set(kept.flat())];
  }

  /** The margin of a variant over the best model on other data. It may take a little more than clearly too long. */
  private async tryOn(track: Track, variant: Variant, seconds: number, deadline: Deadline): Promise<Margin> {
    const before = await track.runOnce(this.best, { seconds: track.withCompiling(seconds), deadline });
    const limit = before.complete ? 1.5 * before.time + 0.5 : Math.min(before.time, track.withCompiling(seconds));
    return track.margin(before, await track.run(variant, { seconds: limit, deadline }), this.best, variant);
  }

  /** A second run with another seed. The best model gets long enough to show the gain, and no longer. */
  private async repeat(variant: Variant, track: Track, isSure: boolean, deadline: Deadline): Promise<Margin> {
    const { best, conditions } = this;
    const attempt = { seconds: OVERRUN * this.limitOn(track), deadline, seed: 1 };
    if (track.known(best)?.complete && !isSure) {
      const seconds = OVERRUN * this.limitOn(track, Infinity);
      const both = [best, variant].map((one) => () => track.run(one, { ...attempt, seconds }));
      const [before, after] = await inLanes(conditions.lanes, both);
      return track.margin(before, after, best, variant);
    }
    const after = await track.run(variant, attempt);
    const seconds = after.complete ? OVERRUN * NEEDED.unfinishedSearch.alone * after.time : after.time;
    return track.margin(await track.runOnce(best, { seconds, deadline }), after, best, variant);
  }

  private drop(candidate: Candidate, reason: string): false {
    this.dropped.push({ what: described(candidate), reason });
    this.field.drop(candidate);
    return false;
  }

  /** Whether the candidate, which was ahead by the `factor`, has become part of the best model. The proofs, which cost most, come last. */
  private async challenge(
    candidate: Candidate,
    factor: number,
    hasFinished: boolean,
    deadline: Deadline,
  ): Promise<boolean> {
    const { best, lead, conditions } = this;
    const [variant, known] = [combined(best, candidate), lead.known(best)];
    if (!variant) return false;
    const added = variant.filter((change) => !best.includes(change));
    this.options.progress(`running again: ${described(added)}`);
    const isSure = factor >= SURE_GAIN && (known?.time ?? 0) >= SURE_SECONDS;
    // One that does not end gets its second run in the confirmation.
    const again = hasFinished ? await this.repeat(variant, lead, isSure, deadline) : undefined;
    if (again && !again.isBetter()) return false;

    const others = this.tracks.filter((track) => track !== lead);
    const seconds = Math.min(this.seconds, secondsUntil(deadline, conditions) / 4) / Math.ceil(others.length / 2);
    const margins = await inLanes(
      conditions.lanes,
      others.map((track) => () => this.tryOn(track, variant, seconds, deadline)),
    );
    if (conditions.signal?.aborted) return false;
    const worse = margins.findIndex(({ isWorse }) => isWorse);
    if (worse >= 0) return this.drop(added, others[worse].told(margins[worse].error));
    const gain = again && known?.complete ? Math.min(factor, again.factor) : (again?.factor ?? factor);
    const { alone, each } = this.needed(added, hasFinished);
    if (gain < alone && (gain < each || !margins.some((margin) => margin.isBetter(each)))) return false;

    for (const change of added) {
      const reason = await this.options.whyUnproved(change);
      if (!reason) continue;
      this.drop([change], reason);
      const rest = added.filter((other) => other !== change);
      return this.challenge(rest, factor, hasFinished, deadline);
    }
    // Where the model before it was stopped, a later run of that may tell more.
    const latest = (): number => lead.margin(lead.known(best) as Run, again?.after as Run, best, variant).factor;
    for (const change of added)
      this.gains.set(change, () => (again ? (again.before.complete ? gain : Math.max(gain, latest())) : null));
    this.history.push(variant);
    this.field.reopen();
    return true;
  }

  /** Tries those that got at least so far, in turn, until one wins. */
  private async promote(least: number, deadline: Deadline): Promise<boolean> {
    for (;;) {
      const [entry] = this.field.ranked(this.best);
      if (!entry || entry.level < least || !this.hasTime(deadline, 0)) return false;
      const hasFinished = entry.level === Infinity;
      Object.assign(entry, { level: -Infinity, seconds: Infinity });
      const candidate = await this.trimmed(entry, this.lead, deadline);
      if (await this.challenge(candidate, entry.factor, hasFinished, deadline)) return true;
    }
  }

  /** To the next set of data, if there is one that can show a gain. */
  private moveOn(): boolean {
    this.exhausted.add(this.lead);
    if (this.exhausted.size >= MOST_LEADS || this.exhausted.has(this.lead)) return false;
    this.field.reopen();
    return true;
  }

  /**
   * Candidates start until `end`, and those that are ahead are seen to until `latest`. One that finds good solutions sooner
   * may well take longer to finish, so it wins only at the end, if none has finished.
   */
  async run(candidates: readonly Candidate[], end: Deadline, latest: Deadline): Promise<void> {
    this.field = new Field(candidates);
    const { field, seconds: first } = this;
    const mayGrow = (): boolean => this.hasTime(end, 2 * this.limitOn(this.lead, GROWTH * this.seconds));
    for (let round = end.share(ROUND_SHARE); this.hasTime(end, this.limitOn(this.lead) / 2); ) {
      const known = this.lead.known(this.best);
      const isLast = (known?.complete && known.time <= this.limitOn(this.lead)) || !mayGrow();
      const isThrough = await this.screen(isLast ? end : round, latest);
      const hadLeader = field.ranked(this.best)[0]?.level === Infinity;
      if (await this.promote(Infinity, latest)) round = end.share(ROUND_SHARE);
      else if (hadLeader) continue;
      else if (field.addCombinations(this.best, isThrough && !!known?.complete) && isThrough) continue;
      else if (field.ranked(this.best).every(({ seconds }) => seconds === Infinity)) {
        if (!this.moveOn()) break;
        [this.seconds, round] = [first, end.share(ROUND_SHARE)];
      } else if (mayGrow() && this.hasTime(end, this.seconds))
        [this.seconds, round] = [GROWTH * this.seconds, end.share(ROUND_SHARE)];
      else if (isThrough || isLast) break;
    }
    await this.promote(-Number.MAX_VALUE, latest);
    for (const change of (this.best === ORIGINAL && this.closeCall) || [])
      if (await this.options.whyUnproved(change)) this.closeCall = undefined;
  }
}
