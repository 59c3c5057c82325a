import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { goalsOf } from "../../src/proof/symmetry/leaders.js";
import { imagesOf, moved } from "../../src/proof/symmetry/moves.js";
import { NormalForms } from "../../src/proof/symmetry/normal.js";
import { bruteForce } from "../minizinc/brute-force.js";
import { audit, judge } from "./support.js";

const VANS = `include "globals.mzn"; ${readFileSync("test/fixtures/symmetry/vans.mzn", "utf8")}`;
const data = (capacity) => `n = 3; nb = 3; size = [5, 4, 3]; capacity = [${capacity}];`;
const ordered = (text) => `${VANS} constraint :: "order" symmetry_breaking_constraint(${text});`;
const all = (model) => bruteForce({ ...model, instances: [] }).map((row) => row.split(",").map(Number));

test.each([
  [
    "a class takes in another van",
    ({ logic }) => logic.symmetry.families[0].classes[0].push(3),
    /does not map the constraints/,
  ],
  [
    "a class is reported larger",
    ({ symmetries }) => Object.assign(symmetries[0], { classes: [[1, 2, 3]] }),
    /not those of the evidence/,
  ],
  [
    "the datum is another",
    ({ logic }) =>
      Object.assign(logic.symmetry.families[0].differences[0], {
        datum: { name: "capacity", kind: "profile", text: "sum(capacity)" },
      }),
    /do not differ/,
  ],
  ["the proof is left out", ({ logic }) => logic.symmetry.sound.pop(), /not judged as the evidence shows/],
  ["the mapping is left out", ({ logic }) => logic.symmetry.sound[0].mappings.pop(), /do not cover/],
  [
    "the proof rests on a symmetry that is none",
    ({ logic }) => logic.symmetry.sound[0].families[0].classes[0].push(3),
    /does not map the constraints/,
  ],
  ["the order is turned round", ({ logic }) => logic.symmetry.sound[0].order.reverse(), /do not cover/],
  [
    "a constraint is left out of the proof",
    ({ logic }) => Object.assign(logic.symmetry.sound[0], { given: [1, 3] }),
    /not judged as|not those|does not map/,
  ],
  [
    "the breaking assumes itself",
    ({ logic }) => Object.assign(logic.symmetry.sound[0], { given: [0, 4], mappings: [], families: [] }),
    /not judged as|not those/,
  ],
])("check rejects it if %s", async (_, forge, reason) => {
  const { loaded, certificate } = await judge(ordered("load[1] >= load[2]"), data([7, 7, 9]));
  forge(certificate);
  await expect(audit(loaded, certificate)).rejects.toThrow(reason);
});

test("a proof does not carry over to vans that differ", async () => {
  const { certificate } = await judge(ordered("load[1] >= load[2]"), data([7, 7, 9]));
  Object.assign(certificate, { symmetries: [] }).logic.symmetry.families = [];
  await expect(audit(await loadText(ordered("load[1] >= load[2]"), [data([4, 7, 9])]), certificate)).rejects.toThrow(
    /does not map the constraints/,
  );
});

test("a solution is not lost if a copy of it stays", async () => {
  const text = (order) => ordered(order).replace(/minimize.*;/, "satisfy;");
  const { certificate } = await judge(text("decreasing(load)"), data([7, 7, 12]));
  expect(certificate.notes).toHaveLength(1);
  await expect(audit(await loadText(text("decreasing(load[1..2])"), [data([7, 7, 12])]), certificate)).rejects.toThrow(
    /a copy of its solution stays/,
  );
});

test("the normal form of an image has the value of the expression on the moved assignment", async () => {
  const { model } =
    await loadText(`include "globals.mzn"; array[1..3] of var 1..3: x; array[1..2] of var bool: b; var 0..4: y;
    array[1..3, 1..3] of int: d = [|0, 1, 2|1, 0, 4|3, 4, 0|];
    constraint d[x[1], x[2]] + 1 > y \\/ x[x[3]] = x[1]; constraint alldifferent([x[1] + 1, 3 - x[2], y]) xor alldifferent_except(x, {2});
    constraint global_cardinality(x, [1, 3], [0, 1], [1, 2]) \\/ table([x[2], y, x[1]], d); constraint abs(x[1] - x[3]) * y != max(x) - b[1];
    constraint (if b[2] then x[1] else 2 endif) = x[3] <-> not b[1]; constraint d[y, 2] = x[2] \\/ lex_less(x, [y, 2, x[1]]) \\/ x[1] - x[2] = 1;
    constraint 2 * (x[1] = 1) + 2 * (x[1] = 2) + (x[2] = 3) + (x[2] = 1) + 3 * (x[2] = 2) >= y;`);
  const moves = [
    { kind: "cycle", places: [["x", 0]], elements: [1, 2, 3] },
    {
      kind: "cycle",
      places: [
        ["x", 0],
        ["x", 1],
        ["y", 0],
      ],
      elements: [1, 3],
    },
    { kind: "cycle", places: [["x", 0]], elements: [2, 3] },
    {
      kind: "cycle",
      places: [
        ["x", 0],
        ["y", 0],
      ],
      elements: [1, 2],
    },
    {
      kind: "reverse",
      places: [
        ["x", 0],
        ["x", 1],
        ["b", 0],
        ["y", 0],
      ],
    },
    {
      kind: "exchange",
      pairs: [
        [0, 2],
        [3, 4],
      ],
    },
  ];
  for (const images of moves.map((move) => imagesOf(model, move))) {
    for (const { expr } of model.instances) {
      const form = NormalForms.of(model).form(expr, images);
      expect(all(model).filter((values) => evaluate(form, values) !== evaluate(expr, moved(images, values)))).toEqual(
        [],
      );
    }
  }
});

test.each([
  "value_precede(3, 1, x)",
  "value_precede_chain([1, 2], x)",
  "value_precede_chain([3, 0, 2], x)",
  "value_precede_chain([1, 2, 3], x)",
  "seq_precede_chain(x)",
])("the goals of %s say what the library does", async (call) => {
  const { model } = await loadText(`include "globals.mzn"; array[1..4] of var 0..3: x; constraint ${call};`);
  const instances = goalsOf(model, 0).map((expr) => ({ expr }));
  expect(instances[0].expr).not.toBe(model.instances[0].expr);
  expect(bruteForce({ ...model, instances })).toEqual(bruteForce(model));
});
