import fc from "fast-check";
import { expect, test } from "vitest";
import * as sets from "../../src/model/intset.js";

const members = fc.uniqueArray(fc.integer({ min: -6, max: 6 }));
const sorted = (values) => [...new Set<number>(values)].sort((a, b) => a - b);

test("operations on ranges agree with those on lists of members", () => {
  fc.assert(
    fc.property(members, members, (a, b) => {
      const [x, y] = [sets.of(a), sets.of(b)];
      expect(sets.values(x)).toEqual(sorted(a));
      expect(sets.union(x, y)).toEqual(sets.of([...a, ...b]));
      expect(sets.intersect(x, y)).toEqual(sets.of(a.filter((v) => b.includes(v))));
      expect(sets.subtract(x, y)).toEqual(sets.of(a.filter((v) => !b.includes(v))));
      expect(sets.negate(x)).toEqual(sets.of(a.map((v) => -v)));
      expect(sets.isSubset(x, y)).toBe(a.every((v) => b.includes(v)));
      expect(sets.overlaps(x, y)).toBe(a.some((v) => b.includes(v)));
      expect(sorted(a).map((_, i) => sets.nth(x, i))).toEqual(sorted(a));
      expect(sets.complement(sets.complement(x))).toEqual(x);
    }),
    { seed: 1, numRuns: 300 },
  );
});
