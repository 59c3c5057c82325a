/** Gives each open question the budgets of one level after another. */

import type { Deadline } from "../../model/deadline.js";
import { inTime } from "../../model/deadline.js";
import type { Budget } from "../budget.js";
import { budgetAt } from "../budget.js";

export async function settle(
  questions: readonly { isOpen: boolean; advance(budget: Budget): Promise<void> }[],
  { deadline, lastLevel = 6 }: { deadline: Deadline; lastLevel?: number },
): Promise<void> {
  await inTime(deadline, async () => {
    for (let level = 0; level <= lastLevel; level++)
      for (const question of questions) if (question.isOpen) await question.advance(budgetAt(level));
  });
}
