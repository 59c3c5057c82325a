import { defineConfig } from "vitest/config";

/** A plain `npm test` leaves these out. `PROPRED_THOROUGH=1`, which `.ci/run` sets, runs every file. */
const SLOW = [
  "prover/many-items",
  "optimize/strength",
  "minizinc/globals",
  "sizes/examples",
  "optimize/examples",
  "profile/probes",
  "findings/clashes",
  "profile/verdicts",
  "profile/models",
  "profile/definitions",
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
