import { expect, it } from "vitest";
import { speedOf } from "../../src/rewrite/measure/timing.js";

it.each([
  ["a clear gain", [2, 2, 2, 2, 2], [1, 1, 1, 1, 1], "faster"],
  ["a clear loss", [1, 1, 1, 1, 1], [3, 3, 3, 3, 3], "slower"],
  ["a gain with one disturbed run a side", [2, 2, 9, 2, 2], [1, 1, 1, 9, 1], "faster"],
  ["five per cent", [1, 1, 1, 1, 1], [0.95, 0.95, 0.95, 0.95, 0.95], "no faster"],
  ["a factor of seven in milliseconds", [0.014, 0.014, 0.014, 0.014], [0.002, 0.002, 0.002, 0.002], "no faster"],
  ["runs that overlap", [2, 2, 2, 0.9, 0.9], [1, 1, 1, 1, 1], "no faster"],
  ["runs that are apart by less than their spread", [1.5, 1.7, 1.9, 2.1, 2.3], [1, 1.1, 1.2, 1.3, 1.4], "no faster"],
  ["one run, half as long again", [15], [10], "no faster"],
  ["one run, three times as long", [30], [10], "faster"],
  ["one short run", [0.2], [0.02], "no faster"],
  ["five per cent in nine turns of nine", Array(9).fill(1), Array(9).fill(0.95), "faster"],
  ["five per cent in eight turns of eight", Array(8).fill(1), Array(8).fill(0.95), "no faster"],
  ["five per cent in 11 turns of 12", Array(12).fill(1), [2, ...Array(11).fill(0.95)], "no faster"],
  ["five per cent in 12 turns of 13", Array(13).fill(1), [2, ...Array(12).fill(0.95)], "faster"],
  ["one per cent in every turn", Array(30).fill(10), Array(30).fill(9.9), "no faster"],
  ["no run", [], [1], "no faster"],
])("judges %s", (_, before, after, speed) => {
  expect(speedOf(before, after)).toBe(speed);
});

it("seldom takes a busy machine for a difference, and seldom misses a factor of two on a quiet one", () => {
  let state = 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const runs = (time, noise) => Array.from({ length: 5 }, () => time * (1 - noise * Math.log(uniform())));
  const share = (trial) => Array.from({ length: 5000 }, trial).filter(Boolean).length / 5000;
  for (const noise of [0.05, 0.3, 1])
    expect(share(() => speedOf(runs(1, noise), runs(1, noise)) !== "no faster")).toBeLessThan(0.01);
  const many = (noise) => [1, 2, 3, 4].flatMap(() => runs(1, noise));
  expect(share(() => speedOf(many(0.3), many(0.3)) !== "no faster")).toBeLessThan(0.005);
  expect(share(() => speedOf(runs(2, 0.1), runs(1, 0.1)) === "faster")).toBeGreaterThan(0.98);
});
