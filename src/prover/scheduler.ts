/**
 * The scheduler. It asks all questions in rounds, with five times the budget in each, so that every question has had the
 * cheap methods before any gets a dear one. Without a time-out, the order of turns depends on nothing but the work counted.
 */

import { type Deadline, inTime } from "../host/deadline.js";
import { metered, WORK_PER_SECOND, workDone } from "../host/work.js";
import { type Budget, budgetAt } from "./budget.js";

export interface Question {
  readonly name: string;
  /** Whether another turn could answer it. */
  readonly isOpen: boolean;
  /** One turn. A `Timeout` may end it anywhere, and it keeps what it has found. */
  advance(budget: Budget): Promise<void>;
  /** What is left of a turn when it only waits for Z3. Other questions of its kind have their turns meanwhile. */
  finish?(): Promise<void>;
}

/** One kind of question in the queue. */
export interface Kind {
  /** Read anew for each round, since an answer can raise further questions. */
  readonly questions: () => readonly Question[];
  /** The round in which it has its first turn, and the level of that turn. Both are 0 by default. */
  readonly round?: number;
  readonly level?: number;
  readonly lastLevel?: number;
  /** A round before which it has no turn for now. It then makes up the turns that it has missed. */
  readonly waitsUntil?: () => number;
  /** Its allowance of work, in seconds of a typical machine. No turn begins that is expected to exceed it. */
  readonly seconds?: number;
}

/** A budget beyond this level would take years. */
const ROUNDS = 16;
/** A turn is expected to cost at least so many times the one before. */
const GROWTH = 3;
/** Of the time that `--timeout` leaves: the most for one kind in one round, and of that the most for one of several turns. */
const KIND_SHARE = 0.8;
const TURN_SHARE = 0.5;

/** `deadline` is read before each turn. */
export async function settle(
  queue: readonly Kind[],
  deadline: () => Deadline,
  onTurn?: (question: Question) => void,
): Promise<void> {
  /** For each question, the turns that it has had, and the work of the last. */
  const [turns, costs] = [new Map<Question, number>(), new Map<Question, number>()];
  const used = queue.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, kind] of queue.entries()) {
      const { questions, round: first = 0, level = 0, lastLevel = ROUNDS } = kind;
      const workLeft = (): number => (kind.seconds ?? Infinity) * WORK_PER_SECOND - used[k];
      // A question that was raised late, or that the time did not reach, makes up the turns that it has missed.
      const isDue = (question: Question): boolean =>
        (turns.get(question) ?? 0) <= Math.min(round - first, lastLevel - level) &&
        GROWTH * (costs.get(question) ?? 0) < workLeft() &&
        question.isOpen;
      const keptMs = (1 - KIND_SHARE) * deadline().remainingMs;
      const left = (): Deadline => deadline().earlierBy(Number.isFinite(keptMs) ? keptMs : 0);
      const mayGoOn = (): boolean =>
        round >= Math.max(first, kind.waitsUntil?.() ?? 0) && !left().expired && workLeft() > 0;
      const next = (): Question[] => (mayGoOn() ? questions().filter(isDue) : []);
      for (let due = next(); due.length > 0; due = next()) {
        const finishing: Promise<unknown>[] = [];
        for (const [i, question] of due.entries()) {
          if (!mayGoOn() || !isDue(question)) continue;
          const [turn, before] = [turns.get(question) ?? 0, workDone()];
          onTurn?.(question);
          const limit = left().share(i + 1 < due.length ? TURN_SHARE : 1);
          await inTime(limit, () => question.advance(budgetAt(level + turn)));
          // A turn that the clock cut short is taken again, since a larger budget would get even less far.
          turns.set(question, limit.expired ? turn : turn + 1);
          costs.set(question, workDone() - before);
          used[k] += workDone() - before;
          finishing.push(metered(() => inTime(left(), () => question.finish?.())));
          // A fault is thrown below, where they are all awaited.
          finishing.at(-1)?.catch(() => {});
        }
        await Promise.all(finishing);
      }
    }
  }
}

/** A question that takes one whole turn. */
export function step(name: string, task: () => Promise<unknown>): Question {
  const question = {
    name,
    isOpen: true,
    async advance(): Promise<void> {
      question.isOpen = false;
      await task();
    },
  };
  return question;
}
