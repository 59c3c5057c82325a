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

/** In a round on the roles, the most that each step may take of the time that is then left. */
export const ROUND_SHARES = {
  glance: 0.4,
  counting: 1,
  seeking: 0.5,
  deriving: 0.8,
  wrappers: 0.6,
  minimizing: 0.8,
} as const;

/** Of a search's budget: for a first glance at every item, for a repair, for each of its neighbourhoods, and for a leap in an objective. */
export const SEARCH_SHARES = { glance: 1 / 5, repair: 1 / 2, neighbourhood: 1 / 16, leap: 1 / 4 } as const;
