import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { Deadline } from "../../src/model/deadline.js";
import { verify } from "../../src/proof/audit/verify.js";
import { prove } from "../../src/prover/prove.js";
import { changesOf, combined } from "../../src/rewrite/tune/change.js";
import { evidenceFor } from "../../src/rewrite/tune/evidence.js";
import { originalOf, propose } from "../../src/rewrite/tune/propose.js";
import { bruteForce } from "../minizinc/brute-force.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { Dice, range } from "../oracle/terms.js";
import { proveText, z3 } from "../prover/support.js";

/** Every candidate keeps the solutions, whether or not it would win. `PROPRED_SEEDS=0..999` runs other seeds. */

const seeds = process.env.PROPRED_SEEDS;
const [first, last] = (seeds ?? "0..23").split("..").map(Number);

/** Small puzzles with what tune looks for: cliques, counts, sums over a permutation, and weak expressions. */
function puzzle(dice) {
  const [n, lo] = [dice.between(4, 5), dice.between(0, 1)];
  const hi = lo + n - dice.pick([1, 1, 0]);
  const k = () => dice.between(1, 3);
  const themes = [
    () => "alldifferent(x)",
    () =>
      `forall(i, j in 1..n where i < j)(x[i] ${dice.pick(["!= x[j]", "+ i != x[j] + j", "!= x[j] /\\ x[i] - i != x[j] - j"])})`,
    () => `forall(i in 1..n - 1)(abs(x[i] - x[i + 1]) ${dice.pick([">", "!=", "<="])} ${dice.pick([k(), "i"])})`,
    () => `forall(v in ${lo}..${lo + 2})(c[v - ${lo} + 1] = sum(i in 1..n)(x[i] = v))`,
    () => `forall(v in 1..3)(c[v] = sum(i in 1..n where x[i] mod 3 = v - 1)(i mod 2))`,
    () => `forall(i in 1..n)(i < n -> x[i] * x[i + 1] mod ${k() + 1} != 1)`,
    () => `forall(i in 2..n)(x[i] div x[i - 1] <= ${k()} \\/ x[i] + x[i - 1] = ${k()})`,
    () => `x[1] + x[2] = x[3] + ${k()}`,
    () => `forall(i in 2..n - 1)(spread([x[j] | j in i - 1..i + 1], ${k()}))`,
    () => `x[1] < x[${dice.between(2, n)}] + ${k() - 1}`,
    () => `redundant_constraint(sum(x) >= ${n * lo + k() - 1})`,
    () => `symmetry_breaking_constraint(x[1] <= x[n])`,
  ];
  const items = dice.several(themes, dice.between(2, 4)).map((theme) => `constraint ${theme()};`);
  const text = `include "alldifferent.mzn"; int: n; array[1..n] of var ${lo}..${hi}: x; array[1..3] of var 0..2: c;
    predicate spread(array[int] of var int: a, int: gap) = a[1] * a[3] != a[2] + gap /\\ (a[1] < a[2] \\/ a[3] >= gap);`;
  return { text: [text, ...items, "solve satisfy;"].join("\n"), data: [`n = ${n};`, `n = ${n === 4 ? 5 : 4};`] };
}

const seen = new Map<string, number>();

it.each(range(first, last))(
  "every proved candidate for model %i keeps its solutions, on other data too",
  async (seed) => {
    const { text, data } = seed % 3 === 0 ? { text: textOf(randomModel(seed)), data: [""] } : puzzle(new Dice(seed));
    const loaded = await loadText(text, [data[0]]);
    const { certificate } = await prove(loaded.model, { z3 });
    const original = originalOf(loaded, { z3, proved: certificate.satisfiable ? certificate : undefined });
    const candidates = await propose(original, Deadline.never);
    const expected = await Promise.all(data.map(async (given) => bruteForce((await loadText(text, [given])).model)));
    const keepsSolutions = async (changes, count) => {
      const changed = assemble(loaded, changesOf(loaded, changes));
      for (const [i, given] of data.slice(0, count).entries())
        expect(bruteForce((await loadText(changed, [given])).model), `${given}\n${changed}`).toEqual(expected[i]);
    };
    let all = [];
    for (const change of new Set(candidates.flat())) {
      const evidence = change.justification.states && (await evidenceFor(loaded, change, original.prefix, z3));
      const kind = change.justification.states && !evidence ? "unproved" : change.kind;
      seen.set(kind, (seen.get(kind) ?? 0) + 1);
      if (kind === "unproved") continue;
      if (evidence) await verify(evidence.loaded, evidence.findings, z3, Deadline.never);
      await keepsSolutions([change], 1);
      all = combined(all, [change]) ?? all;
    }
    await keepsSolutions(all, 2);
  },
);

it("has met every kind of change", () => {
  if (seeds) console.log(Object.fromEntries(seen));
  expect(["annotation", "table", "deletion", "global", "addition"].filter((kind) => !seen.has(kind))).toEqual([]);
});

const proposed = async (text, data) => {
  const loaded = await loadText(text, [data]);
  const original = originalOf(loaded, { z3 });
  const changes = [...new Set((await propose(original, Deadline.never)).flat())];
  return { loaded, changes, isProved: async (change) => !!(await evidenceFor(loaded, change, original.prefix, z3)) };
};

it("finds the paper's IY3 in all-interval without it", async () => {
  const text = readFileSync("examples/all-interval.mzn", "utf8").replace(/constraint :: "IY\d"[^;]*;/g, "");
  const { changes, isProved } = await proposed(text, "n = 7;");
  const found = changes.find(({ what }) => ["y[0]", "y[6]", "v[5]"].every((name) => what.includes(name)));
  expect(await isProved(found)).toBe(true);
  const { of } =
    await proveText(`int: n = 7; array[0..6] of var 0..6: y; array[0..5] of var 0..5: v; include "table.mzn";
    constraint ${found.justification.states};
    constraint :: "IY3" abs(y[0] - y[n-1]) = 1 /\\ v[n-2] = min(y[0], y[n-1]);`);
  expect(of.IY3.verdict).toBe("redundant");
});

it("finds both sums of the magic sequence", async () => {
  const text =
    "int: n; array[0..n-1] of var 0..n: s; constraint forall(i in 0..n-1)(s[i] = sum(j in 0..n-1)(s[j] = i));";
  const { changes } = await proposed(text, "n = 9;");
  expect(changes.map(({ justification }) => justification.states)).toEqual(
    expect.arrayContaining(["sum(s) = 9", "sum(i in index_set(s))((i - 1) * s[i]) = 0"]),
  );
});

it("proves no false addition, and no table that differs from its expression", async () => {
  const { changes, isProved } = await proposed(readFileSync("examples/knight.mzn", "utf8"), "n = 4;");
  const table = changes.find(({ kind }) => kind === "table");
  expect(await isProved(table)).toBe(true);
  for (const wrong of ["= 2 /\\ v1 > 0,", "<= 2,"])
    expect(await isProved({ ...table, appendix: table.appendix.map((line) => line.replace("= 2,", wrong)) })).toBe(
      false,
    );
  expect(
    await isProved({
      kind: "addition",
      items: [],
      appendix: [""],
      needs: [0],
      justification: { by: "proof", states: "square[2] = 6" },
    }),
  ).toBe(false);
});

it("tables a lookup, and proves no table with a row too many", async () => {
  const text = `int: n; array[1..n] of var 1..3: x; array[1..n - 1] of var 0..9000: leg;
    array[1..3, 1..3] of int: far = [| 0, 70, 8000 | 70, 0, 500 | 8000, 500, 0 |];
    constraint forall(i in 1..n - 1)(leg[i] = far[x[i], x[i + 1]]);`;
  const { changes, isProved } = await proposed(text, "n = 3;");
  const table = changes.find(({ kind }) => kind === "table");
  expect(table.appendix.join()).toContain("8000");
  expect(await isProved(table)).toBe(true);
  const appendix = table.appendix.map((line) => line.replace("[| ", "[| 1,1,1 | "));
  expect(await isProved({ ...table, appendix })).toBe(false);
});

it("writes a long clique over the array, and proves no global that says less or more", async () => {
  const text = "int: n; array[1..n] of var 1..n: q; constraint forall(i, j in 1..n where i < j)(q[i] + i != q[j] + j);";
  const { changes, isProved } = await proposed(text, "n = 6;");
  const global = changes.find(({ kind }) => kind === "global");
  expect(global.justification.states).toMatch(/^alldifferent\(\[array1d\(q\)\[i\] \+ i - 1 \| i in 1\.\.6\]\)/);
  expect(await isProved(global)).toBe(true);
  for (const states of [
    global.justification.states.replace("1..6", "1..5"),
    `${global.justification.states} /\\ q[1] != q[2]`,
  ])
    expect(await isProved({ ...global, justification: { ...global.justification, states } })).toBe(false);
});
