import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { WHOLE_MODEL } from "../../src/prover/others/parts.js";
import { chainFor } from "../../src/prover/redundant/chain.js";
import { proverFor, proveText } from "./support.js";

/** The first three fail at the root, across the link. The others take no part in that. */
const REFUTED = `
var 1..9: x; var 1..9: y; var bool: b; array[1..4] of var 1..3: z;
constraint :: "small" x < 2;
constraint :: "link" b <-> x = 1;
constraint :: "never" b -> y > 9;
constraint :: "first" z[1] < z[2];
constraint :: "second" z[2] != z[3];
constraint :: "third" z[3] <= z[4];`;

it("explains a failing root once for all the subjects that share it", async () => {
  const { model } = await loadText(`${REFUTED}\nsolve satisfy;`);
  const prover = proverFor(model);
  const without = (name) => {
    const item = model.items.findIndex((each) => each.name === name);
    return chainFor(prover, prover.parts.others(WHOLE_MODEL, prover.parts.ofSubject({ item })), { premise: [] });
  };
  const [, second, third] = ["first", "second", "third"].map(without);
  expect([...second.restsOn].map(({ item }) => model.items[item].name).sort()).toEqual(["link", "never", "small"]);
  expect(third).toBe(second);
  for (const cause of ["small", "link", "never"]) expect(without(cause)).toBeUndefined();
});

it("needs only the causes of a failing root, and plans no removal there", async () => {
  const { having, plan } = await proveText(REFUTED);
  expect(having("not-redundant")).toEqual(["small", "never"]);
  expect([having("redundant"), plan]).toEqual([["first", "second", "third"], []]);
});
