import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { checkGeneralProofs } from "../../src/proof/checker/general.js";
import { cases } from "../support/thorough.js";
import { ALL_INTERVAL, CURRICULUM, LANGFORD, QUEENS, VIEWPOINTS } from "./spellings.js";
import { generalize, z3 } from "./support.js";

const read = (name) => readFileSync(`examples/${name}`, "utf8");
const example = (name, data) => ({ text: read(`${name}.mzn`), data: [data] });
const INTERVALS = ["IX1", "IY1", "IY2"];
const LINES = ["QX1", "QZ1", "QZ3", "QZ4"];
const LOADS = ["BX1", "BX2", "BS1", "BS4"];

test.each(
  cases(
    [1, 2],
    [
      ["all-interval", example("all-interval", "n = 5"), INTERVALS, "for all n"],
      ["queens", example("queens", "n = 5"), LINES, "for all n"],
      ["the curriculum", example("curriculum", read("curriculum-small.dzn")), LOADS, "for all data"],
      ["all-interval respelled", ALL_INTERVAL, INTERVALS, "for all len"],
      ["queens respelled", QUEENS, LINES, "for all size"],
      ["the curriculum respelled", CURRICULUM, [...LOADS, "BS1b", "BS5"], "for all data"],
      ["three viewpoints", VIEWPOINTS, ["B1", "LX", "LS", "BS4", "U"], "for all data"],
      ["Langford on a flattened array", LANGFORD, ["LX1", "LY2"], "for all n"],
    ],
  ),
)("%s is proved for all data, and the checker agrees", async (_, { text, data }, names, range) => {
  const { loaded, certificate, obligations, named } = await generalize(text, data, { constraints: names });
  for (const name of names) {
    const { allSizes, general, remove } = named(name);
    expect({ name, allSizes, range: general?.range, condition: general?.condition }).toEqual({
      name,
      allSizes: true,
      range,
      condition: "true",
    });
    expect(general.needs.filter((need) => remove && certificate.plan.includes(need))).toEqual([]);
  }
  const general = obligations.filter(({ kind }) => kind === "all-sizes");
  expect(await checkGeneralProofs(loaded, JSON.parse(JSON.stringify(certificate)), z3, Deadline.never)).toEqual(
    general,
  );
  if (process.env.PROPRED_EXTERNAL !== "1") return;
  for (const { file, text: input } of general) {
    expect(`${file} ${execFileSync("cvc5", ["--lang=smt2"], { input, timeout: 60_000 })}`).toBe(`${file} unsat\n`);
  }
});
