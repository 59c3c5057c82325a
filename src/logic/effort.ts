/** How hard to try on a question of logic. Budgets count work, so results repeat on any machine. */

export interface Budget {
  /** Each level has five times the budgets of the one before, and other random choices. */
  readonly level: number;
  /** For one search of the native solver, in its units. */
  readonly search: number;
  /** Z3's resource limit for one query. */
  readonly proof: number;
  /** The most characters of a query. Z3 reads about a million a second, and that is not counted against its limit. */
  readonly size: number;
}

/** Z3 holds its resource limit in 32 bits, and some queries get a multiple of this. */
const MOST_PROOF_WORK = 2e8;
const LARGEST_QUERY = 2e7;

/** At level 0 a search takes about a twentieth of a second, and a query a quarter. */
export const budgetAt = (level: number): Budget => ({
  level,
  search: 1e6 * 5 ** level,
  proof: Math.min(1e5 * 5 ** level, MOST_PROOF_WORK),
  size: Math.min(2e5 * 5 ** level, LARGEST_QUERY),
});
