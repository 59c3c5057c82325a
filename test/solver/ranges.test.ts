import fc from "fast-check";
import { expect, it } from "vitest";
import * as sets from "../../src/model/intset.js";
import { addScaled, merged, preimage } from "../../src/solver/ranges.js";

/** Starts that lie close together are sorted by counting, and the others by comparison. */
const ranges = fc.constantFrom(10, 5000).chain((span) =>
  fc.array(
    fc
      .tuple(fc.integer({ min: -span, max: span }), fc.integer({ min: -1, max: 4 }))
      .map(([lo, more]) => [lo, lo + more]),
    { maxLength: 300, size: "max" },
  ),
);
const membersOf = (list) => list.flatMap(([lo, hi]) => sets.values(sets.range(lo, hi)));
const small = fc.array(fc.integer({ min: -20, max: 20 }), { maxLength: 25 });
const weight = fc.constantFrom(-7, -2, -1, 1, 2, 5);
const holds = (...parts) => {
  const claim = parts.pop();
  fc.assert(
    fc.property(...parts, (...args) => void claim(...args)),
    { seed: 1, numRuns: 200 },
  );
};

it("merges ranges in any order into the set of their members", () => {
  holds(ranges, (list) => expect(merged(list)).toEqual(sets.of(membersOf(list))));
  expect(
    merged([
      [5, Infinity],
      [-Infinity, 0],
      [1, 2],
    ]),
  ).toEqual([-Infinity, 2, 5, Infinity]);
});

it("adds a multiple of one set to another as brute force does", () => {
  holds(small, weight, small, (a, w, b) =>
    expect(addScaled(sets.of(a), w, sets.of(b), { left: Infinity })).toEqual(
      sets.of(a.flatMap((x) => b.map((y) => x + w * y))),
    ),
  );
});

it("finds the values that a weight and an offset take into a set", () => {
  holds(small, weight, fc.integer({ min: -3, max: 3 }), (members, w, offset) =>
    expect(preimage(sets.of(members), w, offset)).toEqual(
      sets.of(sets.values([-30, 30]).filter((x) => members.includes(w * x + offset))),
    ),
  );
  expect(preimage([-Infinity, 5], -2)).toEqual([-2, Infinity]);
});
