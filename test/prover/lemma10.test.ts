/** Lemma 10: a rule is redundant if one support entails its image under the channel. */
import { expect, test } from "vitest";
import { proveText } from "./support.js";

const VIEWS = `include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y; constraint :: "xy" inverse(x, y);`;

test("the one rule of y[2] != 1 follows from a support that entails x[1] != 2", async () => {
  const { of } = await proveText(
    `${VIEWS} constraint :: "support" x[1] = 1 \\/ x[1] > x[2] + 1; constraint :: "rule" y[2] != 1;`,
  );
  expect(of.rule).toMatchObject({ verdict: "redundant", by: ["Corollary 11"], needs: ["xy", "support"] });
});

test("a support that does not entail the image leaves the rule needed", async () => {
  const { of } = await proveText(`${VIEWS} constraint x[1] = 1 \\/ x[1] > x[2]; constraint :: "rule" y[2] != 1;`);
  expect(of.rule.verdict).toBe("not-redundant");
});
