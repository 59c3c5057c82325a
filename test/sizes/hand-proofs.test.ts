import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { crosscheck } from "../../src/prover/crosscheck/crosscheck.js";
import { parseHandProof } from "../../src/prover/crosscheck/parse.js";
import { thorough } from "../support/thorough.js";
import { z3 } from "./support.js";

const read = (name) => readFileSync(`examples/${name}`, "utf8");

async function claims(model, data, text) {
  const handProof = parseHandProof({ name: "argument.proof", text });
  return (await crosscheck(await loadText(model, [data]), handProof, { z3, allSizes: true })).claims;
}

test.runIf(thorough)("Example 19 is valid for all n", async () => {
  expect(await claims(read("all-interval.mzn"), "n = 4", read("hand-proofs/example-19.proof"))).toMatchObject([
    { name: "IY2", status: "valid", allSizes: true, range: "for all n" },
    { name: "IY1", status: "valid", allSizes: true, range: "for all n" },
  ]);
});

const MODEL = (end) => `int: n; array[1..n] of var 1..n: x; array[1..n, 1..n] of var 0..1: z;
constraint forall(i, j in 1..n)(x[i] = j <-> z[i,j] = 1);
constraint forall(i in 1..${end} - 1)(x[i] != x[i+1]);
constraint :: "c" forall(i in 1..n-1, j in 1..n)(z[i,j] + z[i+1,j] <= 1);
solve satisfy;`;

const ARGUMENT = (columns, condition) => `hand-proof 1
claim c is redundant
  for i in 1..n-1, j in 1..${columns}
    constraint z[i,j] + z[i+1,j] <= 1
      by Theorem 12
        rule z[i,j] = 1 ~> z[i+1,j] = 0
          imp x[i] != x[i+1]
        for once in 1..1 where ${condition}
          rule z[i+1,j] = 1 ~> z[i,j] = 0
            imp x[i] != x[i+1]
`;

test.each([
  ["an instance left out", MODEL("n"), ARGUMENT("min(n, 4)", "true"), "every instance is covered", "incomplete"],
  ["a rule left out", MODEL("n"), ARGUMENT("n", "j <= 4"), "the rules are complete", "incomplete"],
  ["a support that is missing", MODEL("min(n, 4)"), ARGUMENT("n", "true"), "the support is in the model", "refuted"],
])("%s only at larger sizes is found, with such a size", async (_, model, argument, step, status) => {
  const [claim] = await claims(model, "n = 3", argument);
  expect(claim).toMatchObject({ status, allSizes: false });
  const open = claim.steps.filter((result) => result.status === "unknown").map((result) => result.step);
  expect(new Set(open)).toEqual(new Set([`for all data, ${step}`]));
  expect(claim.steps.at(-1).step).toMatch(/^with n = 5, /);
});
