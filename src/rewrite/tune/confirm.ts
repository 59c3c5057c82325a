/** Fresh runs of the result against the original. The race chose the changes by its runs, so it overstates their gain. */

import type { Deadline } from "../../host/deadline.js";
import type { Speed } from "../measure/timing.js";
import { LEAST_TURNS, median, speedOf, turnsLost } from "../measure/timing.js";
import type { Figures, Margin } from "./margin.js";
import type { Race } from "./race.js";
import type { Conditions, Track, Variant } from "./track.js";
import { ORIGINAL } from "./track.js";

/** How the tuned model did against the original on one set of data. Times are medians. */
export interface Result extends Figures {
  /** The data files. */
  readonly data: readonly string[];
  /** `false` for data on which the changes were only checked, and not chosen. */
  readonly tuned: boolean;
  readonly runs: number;
  /** Where neither model finished, `faster` means that the tuned one got further. */
  readonly conclusion: Speed;
}

const USUAL_RUNS = 5;
/** A small gain takes more turns to show. They go on while it loses at most two of them, and a third. */
const MOST_RUNS = 60;
const mayShow = (lost: number, turns: number): boolean => turns < MOST_RUNS && lost <= 2 + turns / 3;
/** An original that takes this many times as long as the tuned model need not be waited for. */
const LONGEST_WAIT = 30;
/** A gain of this size needs no second turn. */
const PLAIN_GAIN = 10;

/** Of the time that is left, for a variant whose predecessor may have to take its place. */
const FINALIST_SHARE = 0.7;

/** One run of each, side by side or in turn. */
async function turn(
  { lanes }: Conditions,
  track: Track,
  variant: Variant,
  seed: number,
  deadline: Deadline,
): Promise<Margin> {
  const after = track.run(variant, { seconds: Infinity, seed, deadline: lanes > 1 ? deadline : deadline.share(1 / 2) });
  const known = lanes > 1 ? track.known(variant) : await after;
  const attempt = { seconds: known?.complete ? LONGEST_WAIT * known.time : Infinity, seed, deadline };
  // The original took no part in the choice, so a long run that it has had serves again.
  const before = await (track.known(ORIGINAL)?.complete
    ? track.run(ORIGINAL, attempt)
    : track.runOnce(ORIGINAL, attempt));
  return track.margin(before, await after, variant);
}

async function resultOn(
  conditions: Conditions,
  track: Track,
  variant: Variant,
  tuned: boolean,
  deadline: Deadline,
): Promise<Result & { isWorse: boolean }> {
  const margins: Margin[] = [];
  const timesOf = (side: number): number[] => margins.flatMap(({ times }) => times?.[side] ?? []);
  const isOpen = ({ error, factor }: Margin): boolean => {
    const [before, after] = [timesOf(0), timesOf(1)];
    if (error || factor >= PLAIN_GAIN) return false;
    const isClose =
      tuned && speedOf(before, after) === "no faster" && mayShow(turnsLost(after, before), margins.length);
    return margins.length < USUAL_RUNS || isClose;
  };
  for (let roundMs = -1; deadline.remainingMs > roundMs; ) {
    const start = performance.now();
    const margin = await turn(conditions, track, variant, margins.length, deadline);
    const isCutShort =
      margins.length > 0 && !margin.error && (!margin.after.complete || margin.pace?.short !== margins[0].pace?.short);
    if (isCutShort) break;
    margins.push(margin);
    if (!margin.after.complete || !isOpen(margin) || conditions.signal?.aborted) break;
    roundMs = 1.2 * (performance.now() - start);
  }
  const { figures } = margins.at(-1) as Margin;
  const [before, after] = [median(timesOf(0)), median(timesOf(1))];
  const isWorse = !!figures.error || margins.filter((margin) => margin.isWorse).length > margins.length / 2;
  const speed = figures.reached ? (margins[0].isBetter() ? "faster" : "no faster") : speedOf(timesOf(0), timesOf(1));
  return {
    ...{ data: track.data, tuned, ...figures },
    ...(figures.gain !== null && before && after && { before, after, gain: before / after }),
    ...{ runs: margins.length, conclusion: isWorse ? "slower" : speed, isWorse },
  };
}

/**
 * The best variant that is faster than the original and clearly worse on no data, or else the original. If nothing won, a
 * deletion that came close gets the runs: many can show a gain too small for a race, and a shorter model is worth even that.
 */
export async function confirm(
  conditions: Conditions,
  tracks: readonly Track[],
  race: Race,
  deadline: Deadline,
): Promise<{ variant: Variant; results: Result[] }> {
  const secondsOn = (track: Track): number =>
    track.known(ORIGINAL)?.complete ? (track.known(ORIGINAL)?.time as number) : Infinity;
  const hasTurns = deadline.remainingMs / 1000 > (2 * LEAST_TURNS * secondsOn(race.lead)) / conditions.lanes;
  const finalists =
    race.best === ORIGINAL ? (hasTurns && race.closeCall ? [race.closeCall] : []) : race.history.slice(1).reverse();
  // The quick ones first, since they leave their time to the rest.
  const order = tracks.toSorted((a, b) => Math.sign(secondsOn(a) - secondsOn(b)) || 0);
  for (const variant of finalists) {
    const own = variant === finalists.at(-1) ? deadline : deadline.share(FINALIST_SHARE);
    const results = new Map<Track, Result>();
    let veto: string | undefined;
    for (const [i, track] of order.entries()) {
      const share = own.share(1 / (order.length - i));
      const { isWorse, ...result } = await resultOn(conditions, track, variant, race.raced.has(track), share);
      results.set(track, result);
      if (isWorse) veto = track.told(result.error);
      if (isWorse || conditions.signal?.aborted) break;
    }
    if (conditions.signal?.aborted) return { variant: race.best, results: [] };
    const isFaster = [...results.values()].some(({ tuned, conclusion }) => tuned && conclusion === "faster");
    if (isFaster && !veto) return { variant, results: tracks.map((track) => results.get(track) as Result) };
    const earlier = race.history[race.history.indexOf(variant) - 1];
    for (const { what } of earlier ? variant.filter((change) => !earlier.includes(change)) : [])
      race.dropped.push({ what, reason: veto ?? "fresh runs did not show its gain" });
  }
  return { variant: ORIGINAL, results: [] };
}
