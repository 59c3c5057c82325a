import { defineConfig } from "vitest/config";

/** These run only with `PROPRED_THOROUGH=1`, which keeps `.ci/run` within ten minutes on two slow cores. */
const SLOW = [
  "prover/many-items",
  "optimize/strength",
  "minizinc/globals",
  "sizes/examples",
  "optimize/examples",
  "profile/probes",
  "logic/clashes",
  "profile/verdicts",
  "profile/models",
  "profile/definitions",
  "tune/race",
  "hints/finder",
];

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: process.env.PROPRED_THOROUGH ? [] : SLOW.map((name) => `test/${name}.test.ts`),
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
