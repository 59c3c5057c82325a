/** Widens the range of a proof that holds from the given sizes up. */
import type { LowerBound } from "../symbolic/format.js";

/** Drops each bound if the proof `holds` without it, and otherwise lowers it as far as that does, down to 0. Nothing, if it never holds. */
export async function widest(
  given: readonly LowerBound[],
  holds: (atLeast: LowerBound[]) => Promise<boolean>,
): Promise<LowerBound[] | undefined> {
  if (await holds([])) return [];
  if (!(await holds([...given]))) return undefined;
  let bounds = [...given];
  for (const [name, value] of given) {
    const others = bounds.filter(([other]) => other !== name);
    const at = (least: number): LowerBound[] => bounds.map((bound) => (bound[0] === name ? [name, least] : bound));
    if (await holds(others)) {
      bounds = others;
      continue;
    }
    let [fails, least] = [-1, value];
    while (least - fails > 1) {
      const middle = Math.floor((fails + least) / 2);
      [fails, least] = (await holds(at(middle))) ? [fails, middle] : [middle, least];
    }
    bounds = at(least);
  }
  return bounds;
}
