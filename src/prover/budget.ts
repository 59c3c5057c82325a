/** How hard to try: one ladder of budgets for all questions. They count work, so answers repeat on any machine. */

export interface Budget {
  /** Each level has five times the budgets of the one before, and other random choices. */
  readonly level: number;
  /** The work of one method that uses the native solver. */
  readonly search: number;
  /** Z3's resource limit for one query that may not hold. */
  readonly proof: number;
  /** Z3's resource limit for one query that is known to hold. */
  readonly obligation: number;
  /** The most characters of a query. Z3 does not count reading it against its limit. */
  readonly size: number;
}

/** At level 0 a search takes about a fortieth of a second, and a query a quarter. Z3 holds its limit in 32 bits. */
export const budgetAt = (level: number): Budget => ({
  level,
  search: 1e6 * 5 ** level,
  proof: Math.min(1e5 * 5 ** level, 2e8),
  obligation: Math.min(6e5 * 5 ** level, 4e9),
  size: Math.min(2e5 * 5 ** level, 2e7),
});

/** Z3's resource limit for a query whose model is wanted: about two seconds. */
export const MODEL_EFFORT = 5_000_000;
