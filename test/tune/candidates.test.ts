import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { replacement } from "../../src/minizinc/edit/edits.js";
import { makeChange } from "../../src/rewrite/tune/change.js";
import { range } from "../oracle/terms.js";
import { proveText } from "../prover/support.js";
import { parametricModel } from "./generate.js";
import { candidatesFor, expectSameByBruteForce } from "./harness.js";

/** Every candidate keeps the solutions, whether or not it would win. `PROPRED_SEEDS=0..999` runs other seeds. */

const seeds = process.env.PROPRED_SEEDS;
const [first, last] = (seeds ?? "0..41").split("..").map(Number);
const KINDS = ["annotation", "table", "deletion", "global", "addition", "bounds"];
const seen = new Map();

it.each(range(first, last))(
  "every candidate for model %i keeps its solutions, at its size and two others",
  async (seed) => {
    const { text, data } = parametricModel(seed);
    const candidates = await candidatesFor(text, data[0], { kinds: KINDS, claims: false });
    if (candidates.changes.length > 0) seen.set("model", (seen.get("model") ?? 0) + 1);
    for (const { kind, what } of candidates.changes) {
      const name = kind === "global" ? /alldifferent|disjunctive|cumulative|\w+_\w+|regular/.exec(what)[0] : kind;
      seen.set(name, (seen.get(name) ?? 0) + 1);
    }
    await expectSameByBruteForce(candidates, data);
  },
);

it("has met every kind of change", () => {
  if (seeds) console.log(Object.fromEntries(seen));
  const globals = ["alldifferent", "disjunctive", "cumulative", "global_cardinality", "bin_packing_load", "regular"];
  expect([...KINDS, ...globals].filter((kind) => kind !== "global" && !seen.has(kind))).toEqual([]);
});

it("finds the paper's IY3 in all-interval without it", async () => {
  const text = readFileSync("examples/all-interval.mzn", "utf8").replace(/constraint :: "IY\d"[^;]*;/g, "");
  const { changes } = await candidatesFor(text, "n = 7;", { kinds: ["addition"] });
  const found = changes.find(({ what }) => ["y[0]", "y[6]", "v[5]"].every((name) => what.includes(name)));
  const { of } =
    await proveText(`int: n = 7; array[0..6] of var 0..6: y; array[0..5] of var 0..5: v; include "table.mzn";
    constraint ${/table\(.*\|\]\)/.exec(found.appendix.at(-1))};
    constraint :: "IY3" abs(y[0] - y[n-1]) = 1 /\\ v[n-2] = min(y[0], y[n-1]);`);
  expect(of.IY3.verdict).toBe("redundant");
});

it("accepts no table that differs from its expression, and no false addition however it is justified", async () => {
  const { changes, justifier } = await candidatesFor(readFileSync("examples/knight.mzn", "utf8"), "n = 3;", {
    kinds: ["table"],
  });
  expect(justifier.proofOf(changes[0]).claims).toMatchObject([{ answers: { solutions: "same" } }]);
  const model = "int: n; array[1..n] of var 0..3: x; constraint forall(i in 2..n)(abs(x[i] - x[i - 1]) * x[i] = 2);";
  const small = await candidatesFor(model, "n = 3;", { kinds: ["table"] });
  const [table] = small.changes;
  const wrong = ["= 2 /\\ v1 > 1,", "<= 2,"].map((text) => ({
    ...table,
    appendix: table.appendix.map((line) => line.replace("= 2,", text)),
  }));
  const justification = { by: "proof", argument: "" };
  wrong.push(makeChange({ kind: "addition", what: "", justification, appendix: ["constraint x[1] = 1;"] }));
  const { span } = small.loaded.program.origins[0].expression;
  wrong.push(
    makeChange({ kind: "deletion", what: "", justification: { by: "proof" }, edits: [replacement(span, "true")] }),
  );
  for (const change of wrong) expect(await small.justifier.accepts(change)).toBe(false);
  expect(wrong.map((change) => small.justifier.whyRefused(change))).toContain("it changes the solutions");
});

it("lists the rows of a lookup with a wide result, for the given data", async () => {
  const text = `int: n; array[1..n] of var 1..3: x; array[1..n - 1] of var 0..9000: leg;
    array[1..3, 1..3] of int: far = [| 0, 70, 8000 | 70, 0, 500 | 8000, 500, 0 |];
    constraint forall(i in 1..n - 1)(leg[i] = far[x[i], x[i + 1]]);`;
  const { changes } = await candidatesFor(text, "n = 3;", { kinds: ["table"] });
  expect(changes).toMatchObject([
    { guard: ["n"], appendix: expect.arrayContaining([expect.stringContaining("8000")]) },
  ]);
});

it("finds a clique that only the data shows, under a guard", async () => {
  const text =
    "array[int, 1..2] of int: e; array[1..4] of var 1..4: c; constraint forall(k in index_set_1of2(e))(c[e[k, 1]] != c[e[k, 2]]);";
  const candidates = await candidatesFor(text, "e = [| 1, 2 | 1, 3 | 1, 4 | 2, 3 | 2, 4 | 3, 4 |];", {
    kinds: ["global"],
  });
  expect(candidates.changes.map(({ guard }) => guard)).toEqual([["e"], ["e"]]);
  await expectSameByBruteForce(candidates, [candidates.data, "e = [| 1, 2 |];"]);
});
