import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { proofFolders } from "../../src/api/tuned-proofs.js";
import { loadText } from "../../src/minizinc/load.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { folderWith } from "../optimize/support.js";
import { z3 } from "../prover/support.js";
import { candidatesFor, expectSameByBruteForce, expectSameOfficially } from "./harness.js";

async function deletionIn(model, data, others = []) {
  const candidates = await candidatesFor(model, data, { kinds: ["deletion"], others });
  const change = candidates.changes.find(({ what }) => what.startsWith("gone "));
  const text = candidates.textWith(change);
  const posts = async (other) =>
    (await loadText(text, [other])).model.items.some(({ name, instances }) => name === "gone" && instances.length > 0);
  return { ...candidates, changes: [change], together: [], change, text, posts };
}

const chain = (
  gap,
  gone = "forall(i in 1..n - 2)(x[i] <= x[i + 2])",
) => `int: n; array[1..n] of int: w; array[1..n] of var 0..6: x;
constraint forall(i in 1..n - 1)(x[i] + ${gap} <= x[i + 1]);
constraint :: "gone" ${gone};`;
const DATA = "n = 4; w = [2, 1, 1, 2];";

it("deletes outright what is implied for all data, and keeps its text as a comment", async () => {
  const { change, text, posts } = await deletionIn(chain("1"), DATA);
  expect(change.guard).toEqual([]);
  expect(text).toMatch(/% propred: gone is left out[^\n]* for all data,[^\n]*\n% constraint :: "gone" forall/);
  expect(await posts("n = 3; w = [0, 0, 0];")).toBe(false);
});

it("writes the condition on the data that the proof needs", async () => {
  const deletion = await deletionIn(chain("w[i]"), DATA);
  expect(deletion.text).toContain("if forall(v in array1d(w))(v >= 0) then true else");
  expect([await deletion.posts("n = 3; w = [0, 5, 0];"), await deletion.posts("n = 3; w = [-2, 1, 0];")]).toEqual([
    false,
    true,
  ]);
  await expectSameOfficially(deletion, ["n = 3; w = [-2, 1, 0];"]);
});

it("stores a proof for all data that check verifies, and refuses without its condition or its support", async () => {
  const { change, justifier } = await deletionIn(chain("w[i]"), DATA);
  const folder = folderWith({});
  writeFolder(folder, proofFolders(justifier, [change]).folders.get("1-deletion"));
  expect(await checkFolder(folder, { z3 })).toMatchObject({
    accepted: true,
    comparison: { solutions: "same" },
    differing: [],
  });
  const file = join(folder, "all-data.json");
  const claim = JSON.parse(readFileSync(file, "utf8"));
  for (const forged of [{ atLeast: [] }, { needs: [] }, { needs: [claim.item] }, { item: 9 }]) {
    writeFileSync(file, JSON.stringify({ ...claim, ...forged }));
    expect(await checkFolder(folder, { z3 }), JSON.stringify(forged)).toMatchObject({ accepted: false });
  }
});

it("proves for all data that a bound on a sum follows from a tighter one", async () => {
  const model = `int: n; int: cap; array[1..n] of var 0..2: x;
    constraint sum(i in 1..n)(x[i]) <= cap - 1; constraint :: "gone" sum(j in 1..n)(x[j]) <= cap;`;
  expect((await deletionIn(model, "n = 3; cap = 4;")).change.what).toContain("for all data,");
});

it("else admits each given set of data on which it is implied, and no other", async () => {
  const [same, tighter, fails] = ["n = 3; w = [2, 3, 1];", "n = 3; w = [1, 2, 3];", "n = 3; w = [1, 1, 0];"];
  const deletion = await deletionIn(chain("w[i]", "x[1] + 3 <= x[n]"), "n = 4; w = [1, 1, 1, 1];", [tighter, fails]);
  expect(deletion.change.guard.toSorted()).toEqual(["n", "w"]);
  expect(deletion.text).toContain("other data gains nothing");
  expect(await Promise.all([deletion.data, tighter, fails, same].map(deletion.posts))).toEqual([
    false,
    false,
    true,
    true,
  ]);
  expect(deletion.justifier.proofOf(deletion.change).claims).toHaveLength(2);
  await expectSameByBruteForce(deletion, [tighter, fails]);
});

it("names in a guard nothing that the model's text fixes", async () => {
  const model = `enum Shift = {Day, Night, Off}; int: top = 4; int: n; int: twice = 2 * n; set of int: D = 1..n;
    array[D] of var Shift: x; var 0..top: y;
    constraint forall(d in 2..n)(x[d - 1] < x[d]); constraint :: "gone" sum(x) > 5 \\/ y = twice;`;
  const { change, text } = await deletionIn(model, "n = 3;");
  expect(change.guard.concat(/if (.*) then true/.exec(text)[1])).toEqual(["n", "n = 3"]);
});
