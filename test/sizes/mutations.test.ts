import { expect, test } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { checkGeneralProofs } from "../../src/proof/checker/general.js";
import { Rejection } from "../../src/proof/checker/rejection.js";
import { generalProofSchema } from "../../src/proof/symbolic/format.js";
import { generalize, z3 } from "./support.js";

const TEXT = `int: n;
array[1..n] of var 1..n: x; array[1..n, 1..n] of var 0..1: z;
constraint :: "link" forall(i, j in 1..n)(x[i] = j <-> z[i,j] = 1);
constraint :: "apart" forall(i, j in 1..n where i < j)(x[i] - i != x[j] - j);
constraint :: "diagonal" sum(i in 1..n)(z[i,i]) <= 1;
constraint :: "row" forall(i in 1..n)(sum(j in 1..n)(z[i,j]) = 1);
constraint :: "room" forall(i in 1..n)(x[i] + 3 <= 2 * n);
constraint :: "small" x[1] <= 5;
solve satisfy;`;
const ITEMS = ["link", "apart", "diagonal", "row", "room", "small"];

const honest = await generalize(TEXT, ["n = 4"]);

async function check(mutate, text = TEXT) {
  const certificate = structuredClone(honest.certificate);
  const result = (name) => certificate.constraints[ITEMS.indexOf(name)];
  const proof = (name) => certificate.generalProofs.find(({ item }) => item === ITEMS.indexOf(name));
  const attempts = (name) => proof(name).families[0].cases.flat();
  const hops = (name) => attempts(name).flatMap(({ path, picks }) => [path, ...picks.map((pick) => pick.path)].flat());
  mutate({ certificate, result, proof, attempts, hops });
  return checkGeneralProofs(await loadText(text, ["n = 4"]), certificate, z3, Deadline.never);
}

test("the certificate as written is accepted", async () => {
  expect(honest.results.map(({ allSizes }) => allSizes)).toEqual([false, false, true, true, true, false]);
  expect((await check(() => {})).length).toBeGreaterThan(4);
});

const each = (list, change) => list.forEach((entry) => void change(entry));
const widened = ({ proof, result }, atLeast, range, condition) => {
  proof("room").atLeast = atLeast;
  Object.assign(result("room").general, { range, condition });
};

test.each([
  ["a claim without a proof", ({ result }) => (result("small").allSizes = true), /has no general proof/],
  ["a range without the claim", ({ result }) => (result("row").allSizes = false), /whose allSizes is true/],
  ["a claim on another verdict", ({ result }) => (result("row").verdict = "unknown"), /only a redundant/],
  [
    "another item's proof",
    ({ certificate, proof, result }) => {
      certificate.generalProofs.push({ ...proof("room"), item: ITEMS.indexOf("small") });
      Object.assign(result("small"), { allSizes: true, general: result("room").general, notGeneral: undefined });
    },
    /small: Z3 refutes/,
  ],
  [
    "a proof of no claim",
    ({ certificate, proof }) => certificate.generalProofs.push({ ...proof("row") }),
    /no claim rests/,
  ],
  [
    "a claim beside its denial",
    ({ result }) => (result("row").notGeneral = { reason: "time-out" }),
    /also gives a reason/,
  ],
  ["a dropped family", ({ proof }) => proof("row").families.pop(), /1 families, not 0/],
  ["a dropped case", ({ proof }) => proof("diagonal").families[0].cases.pop(), /2 cases, not 1/],
  ["a dropped attempt", ({ proof }) => proof("diagonal").families[0].cases[0].pop(), /Z3 refutes/],
  ["dropped points", ({ attempts }) => each(attempts("row"), (attempt) => (attempt.points = [])), /Z3 refutes/],
  ["dropped picks", ({ attempts }) => each(attempts("row"), (attempt) => (attempt.picks = [])), /Z3 refutes/],
  ["an altered instance", ({ hops }) => each(hops("diagonal"), (hop) => (hop.args = [0, 0])), /Z3 refutes/],
  [
    "an altered cell",
    ({ hops }) => each(hops("diagonal"), (hop) => (hop.at = { op: "cell", name: "x", args: [0] })),
    /Z3 refutes/,
  ],
  ["a cell that is not there", ({ hops }) => (hops("row")[0].at = { op: "cell", name: "y", args: [] }), /has no "y"/],
  ["a proof from itself", ({ hops }) => (hops("row")[0].family = [ITEMS.indexOf("row"), 0]), /may rest on/],
  ["a support that the plan removes", ({ result }) => (result("apart").remove = true), /may rest on/],
  ["a lemma used on another form", ({ proof }) => (proof("room").families[0].byPairs = true), /pair by pair/],
  ["a lemma left unnamed", ({ result }) => (result("diagonal").general.lemmas = []), /shows .*at most one/],
  ["a support left unnamed", ({ result }) => result("diagonal").general.needs.pop(), /shows .*apart/],
  ["a wider range in words", ({ result }) => (result("room").general.range = "for all n"), /shows .*n ≥ 3/],
  ["a wider guard", ({ result }) => (result("room").general.condition = "true"), /shows .*n >= 3/],
  ["a wider range throughout", (parts) => widened(parts, [["n", 2]], "for all n ≥ 2", "n >= 2"), /room: Z3 refutes/],
  ["a range beyond the data", (parts) => widened(parts, [["n", 9]], "for all n ≥ 9", "n >= 9"), /leaves out the given/],
  ["a bound on a variable", ({ proof }) => proof("room").atLeast.push(["x", 1]), /not an integer parameter/],
])("check rejects %s", async (_, mutate, message) => {
  const error = await check(mutate).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Rejection);
  expect(error.message).toMatch(message);
});

test.each([
  ["where i < j)", "where i < j /\\ j < 1000)"],
  ["(z[i,i]) <= 1", "(z[min(i, 1000), min(i, 1000)]) <= 1"],
  ["(z[i,i]) <= 1", "(z[i,i] * (1 + i div 1000)) <= 1"],
  ["x[j] - j)", "x[j] - j) :: bounds"],
])(
  "check rejects the proofs for a model that differs only at other sizes or in strength: %s to %s",
  async (from, to) => {
    await expect(check(() => {}, TEXT.replace(from, to))).rejects.toThrow(Rejection);
  },
);

test("the schema admits no sum and no ill-sorted term", () => {
  const withPoint = (term) => {
    const attempt = { path: [], picks: [], points: [[term]], shifts: [] };
    return generalProofSchema.safeParse({ item: 0, atLeast: [], families: [{ byPairs: false, cases: [[attempt]] }] });
  };
  expect(withPoint({ op: "+", args: ["i", 1] }).success).toBe(true);
  const bad = [
    true,
    { op: "+", args: [true, 1] },
    { op: "abs", args: [] },
    { op: "sum", binders: ["i"], args: [true, 1] },
  ];
  expect(bad.filter((term) => withPoint(term).success)).toEqual([]);
});
