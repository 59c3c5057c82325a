import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { Random } from "../../src/model/random.js";
import { prove } from "../../src/prover/prove.js";
import { thorough } from "../support/thorough.js";
import { generalize, z3 } from "./support.js";

const MODELS = 6;
const GIVEN = 3;
const UNSEEN = [1, 2, 4, 5, 6];

/** The second viewpoint, and how it says `x[i] = j`. */
const VIEWPOINTS = [
  ["array[1..n] of var 1..n: y;", (i, j) => `(y[${j}] = ${i})`],
  ["array[1..n, 0..n-1] of var bool: z;", (i, j) => `z[${i}, ${j} - 1]`],
  ["array[1..n] of var set of 1..n: S;", (i, j) => `(${i} in S[${j}])`],
];

/** Pairs of constraints that say much the same. Either may be cut off or shifted, so as to differ only at larger sizes. */
function pair(random, atom) {
  const end = () => random.pick(["n", "n", "n", "min(n, 4)", "n - n div 5"]);
  const [c, k] = [random.below(2), random.pick(["1", "1", "1 + n div 5"])];
  return random.pick([
    [
      `forall(i in 1..${end()} - 1)(x[i] + ${c} != x[i+1])`,
      `forall(i in 1..${end()} - 1, j in 1..n - ${c})(not (${atom("i", "j")} /\\ ${atom("i+1", `j+${c}`)}))`,
    ],
    [
      `forall(j in 1..${end()})(sum(i in 1..n)(x[i] = j) <= ${k})`,
      `forall(j in 1..n)(sum(i in 1..${end()})(${atom("i", "j")}) <= 1)`,
    ],
    [
      `forall(i, h in 1..${end()} where i < h)(x[i] - i != x[h] - h)`,
      `forall(d in 0..n-1)(sum(i in 1..n-d)(${atom("i", "i+d")}) <= 1)`,
    ],
    [`forall(i in 1..${end()})(x[i] != i)`, `forall(i in 1..n)(not ${atom("i", `i + ${k} - 1`)})`],
    [`forall(i in 1..n)(x[i] + 2 <= 2 * n)`, `forall(i in 1..n)(sum(j in 1..${end()})(${atom("i", "j")}) = 1)`],
  ]);
}

function randomModel(seed) {
  const random = new Random(seed);
  const [declaration, atom] = VIEWPOINTS[seed % VIEWPOINTS.length];
  const items = [`forall(i, j in 1..n)(x[i] = j <-> ${atom("i", "j")})`, ...pair(random, atom)];
  const lines = random.shuffled(items.map((item, k) => [`c${k}`, `constraint :: "c${k}" ${item};`]));
  return (without = []) => {
    const kept = lines.filter(([name]) => !without.includes(name)).map(([, line]) => line);
    return ["int: n; array[1..n] of var 1..n: x;", declaration, ...kept, "solve satisfy;"].join("\n");
  };
}

test.runIf(thorough)(
  "each general claim holds by the exact prover at sizes that the generalizer did not see",
  async () => {
    const counts = { claimed: 0, refuted: 0 };
    for (let seed = 0; seed < MODELS; seed++) {
      const text = randomModel(seed);
      const { results, certificate } = await generalize(text(), [`n = ${GIVEN}`]);
      counts.refuted += results.filter(({ notGeneral }) => notGeneral?.failsAt).length;
      for (const { name, remove, general } of results.filter(({ allSizes }) => allSizes)) {
        counts.claimed++;
        const least = Number(general.condition.match(/^n >= (\d+)$/)?.[1] ?? 0);
        const kept = text(remove ? certificate.plan.filter((other) => other !== name) : []);
        for (const n of UNSEEN.filter((size) => size >= least)) {
          const { model } = await loadText(kept, [`n = ${n}`]);
          const [{ verdict }] = (await prove(model, { z3, constraints: [name] })).certificate.constraints;
          expect(verdict, `${name} at n = ${n} in\n${kept}`).toBe("redundant");
        }
      }
    }
    // Otherwise the models would not tell a sound generalizer from a careless or an idle one.
    expect(counts.claimed).toBeGreaterThan(MODELS / 2);
    expect(counts.refuted).toBeGreaterThan(0);
  },
);
