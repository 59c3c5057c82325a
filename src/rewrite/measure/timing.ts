/** When one list of times is shorter than another, and not by chance. */

/** In seconds. Timers and schedulers move a run by this much, whatever it does. */
const FLOOR_SECONDS = 0.02;
/** The same for a single run, which may also have met cold caches. */
const SINGLE_FLOOR_SECONDS = 0.25;
/** The least ratio of medians, for one, two, three, and more runs a side: few runs say little about their spread. */
const LEAST_RATIOS = [2, 1.5, 1.25, 1.1];
/** For a side that wins nearly every turn: the least ratio of medians, and how likely that may be by chance. */
const LEAST_STEADY_RATIO = 1.03;
const MOST_CHANCE = 1 / 500;
/** With fewer turns, even winning all of them is more likely than that. */
export const LEAST_TURNS = Math.ceil(-Math.log2(MOST_CHANCE));

export function median(values: readonly (number | undefined)[]): number | null {
  const sorted = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  return sorted.length === 0 ? null : (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** In order, without the slowest of every five. A busy machine only ever adds time, and now and then a lot. */
const steady = (times: readonly number[]): number[] =>
  times.toSorted((a, b) => a - b).slice(0, times.length - Math.floor(times.length / 5));

const spreadOf = (sorted: readonly number[]): number => sorted[sorted.length - 1] - sorted[0];

/** The turns in which `own` was not the quicker. */
export const turnsLost = (own: readonly number[], other: readonly number[]): number =>
  own.filter((time, turn) => time >= other[turn]).length;

/** The sign test: how likely equal sides are to lose at most so many of the turns. */
function chanceOf(lost: number, turns: number): number {
  let [total, logTerm] = [0, -turns * Math.LN2];
  for (let k = 0; k <= lost; k++) {
    total += Math.exp(logTerm);
    logTerm += Math.log((turns - k) / (k + 1));
  }
  return total;
}

/**
 * The medians differ by the floor. They also differ by the least ratio and by more than the spreads of both sides
 * together, or else one side wins too many turns for chance.
 */
function isShorter(own: readonly number[], other: readonly number[]): boolean {
  const runs = Math.min(own.length, other.length);
  if (runs === 0) return false;
  const [time, otherTime] = [median(own), median(other)] as number[];
  const floor = runs === 1 ? SINGLE_FLOOR_SECONDS : FLOOR_SECONDS;
  const spread = spreadOf(steady(own)) + spreadOf(steady(other));
  const ratio = LEAST_RATIOS[Math.min(runs, LEAST_RATIOS.length) - 1];
  if (otherTime - time <= floor) return false;
  if (otherTime >= time * ratio && otherTime - time > spread) return true;
  return otherTime >= time * LEAST_STEADY_RATIO && chanceOf(turnsLost(own, other), runs) <= MOST_CHANCE;
}

/** Whether each side has had a run too short for a difference to count, so that more runs would show nothing. */
export const areTooQuick = (...sides: (readonly number[])[]): boolean =>
  sides.every((times) => times.some((time) => time < FLOOR_SECONDS));

export type Speed = "faster" | "no faster" | "slower";

/** Of the second list, against the first. The two sides took turns. */
export const speedOf = (before: readonly number[], after: readonly number[]): Speed =>
  isShorter(after, before) ? "faster" : isShorter(before, after) ? "slower" : "no faster";
