/** The simplex method in floating point. It only proposes multipliers, which are then checked in integers. */

import { spend } from "../../host/work.js";
import { poll } from "../../model/host.js";

const TOLERANCE = 1e-9;
/** Nearly every right-hand side is 0. Raising each by about this much, and no two alike, keeps the method from cycling. */
const PERTURBATION = 1e-10;
/** So many updates of the tableau take as long as one unit of the native solver's work. */
const UPDATES_PER_UNIT = 12;

/** An allowance of work. */
export class Meter {
  constructor(private left: number) {}

  /** Spends the work, if that much is left. */
  affords(work: number): boolean {
    if (work > this.left) return false;
    this.left -= work;
    spend(work);
    poll(work);
    return true;
  }
}

/** The `x ≥ 0` that maximizes `gains · x` where each `row · x ≤ limit`. No limit is negative. Nothing, if the work runs out. */
export function maximize(
  gains: readonly number[],
  constraints: readonly (readonly [row: ArrayLike<number>, limit: number])[],
  meter: Meter,
): number[] | undefined {
  const width = gains.length;
  const [perturbed, exact] = [width, width + 1];
  const rows = [...constraints, [gains.map((gain) => -gain), 0] as const].map(([entries, limit], i) => {
    const row = new Float64Array(width + 2);
    row.set(entries);
    row.set([limit + PERTURBATION * (1 + ((i * Math.SQRT2) % 1)), limit], width);
    return row;
  });
  const costs = rows[constraints.length];
  // The slack of row `i` is the variable `width + i`.
  const [basic, free] = [constraints.map((_, i) => width + i), gains.map((_, j) => j)];
  for (;;) {
    let entering = 0;
    for (let j = 1; j < width; j++) if (costs[j] < costs[entering]) entering = j;
    if (!(costs[entering] < -TOLERANCE)) {
      const x = new Array<number>(width).fill(0);
      for (const [i, variable] of basic.entries()) if (variable < width) x[variable] = rows[i][exact];
      return x;
    }
    let [leaving, least] = [-1, Infinity];
    for (let i = 0; i < constraints.length; i++) {
      const ratio = rows[i][entering] > TOLERANCE ? rows[i][perturbed] / rows[i][entering] : Infinity;
      if (ratio < least) [leaving, least] = [i, ratio];
    }
    if (leaving < 0) return undefined;
    if (!meter.affords(pivot(rows, leaving, entering) / UPDATES_PER_UNIT)) return undefined;
    [basic[leaving], free[entering]] = [free[entering], basic[leaving]];
  }
}

/** Gives the number of entries that it touched. */
function pivot(rows: readonly Float64Array[], leaving: number, entering: number): number {
  const own = rows[leaving];
  const scale = 1 / own[entering];
  own[entering] = 1;
  const places: number[] = [];
  for (let j = 0; j < own.length; j++) {
    own[j] *= scale;
    if (own[j] !== 0) places.push(j);
  }
  let touched = 3 * (rows.length + own.length);
  for (const row of rows) {
    const factor = row[entering];
    if (row === own || factor === 0) continue;
    row[entering] = 0;
    for (let k = 0; k < places.length; k++) row[places[k]] -= factor * own[places[k]];
    touched += places.length;
  }
  return touched;
}
