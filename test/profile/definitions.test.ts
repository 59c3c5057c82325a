import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { profiled } from "../../src/minizinc/profile/profile.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { prove } from "../../src/prover/prove.js";
import { range } from "../oracle/terms.js";
import { z3 } from "../prover/support.js";
import { stockGecode } from "../support/stock-gecode.js";
import { breaches, fixpoints, randomCase } from "./observe.js";
import { chuffed, gecodeAt, isOwnFault } from "./real.js";

/** Brackets and plans where the compiler rewrites most: round defined variables, and variables that it fixes. */

const FUZZ = Number(process.env.PROPRED_FUZZ ?? 1);
const [MODELS, DOMAINS] = [12, 3];

/** `X`, `Y` and `Z` stand for three different variables. */
const VALUES = [
  "X + Y",
  "X + Y",
  "X - Y + 2",
  "X + 1",
  "2 * X",
  "X",
  "X * k",
  "(X + Y) div k",
  "abs(X + 1)",
  "abs(X - Y)",
  "[X + 1, Y][k]",
  "[X, Y][k]",
  "max(X, Y)",
  "if k = 1 then X + Y else Z endif",
  "bool2int(X = 1) + Y",
  "sum([X = 1, Y = 1, p])",
  "sum(i in 1..2 where [X, Y][i] > 1)(i)",
  "3 - X",
  "min(X, 2)",
  "X mod 2",
  "X * p",
  "[1, 3, 0, 2, 4][X + 1]",
  "[| 1, 2, 0, 3 | 3, 0, 1, 2 |][k, X + 1]",
  "if p then X else Y + 1 endif",
  "let { var int: w = X + Y } in w",
  "count([X, Y, Z], 1)",
];
const CONDITIONS = [
  "X = 1",
  "X != 1",
  "X <= Y",
  "X = Y",
  "X > 1",
  "not p",
  "p",
  "p /\\ X > 1",
  "p \\/ X = 2",
  "X in {1, 3}",
];
const CONSTRAINTS = [
  "q",
  "not q",
  "q -> X < Y",
  "q <-> X = 2",
  "q xor X > 1",
  "q \\/ X != Y",
  "q = p",
  "q + p + X <= 2",
  "sum([q, X = 1, Y = 1]) = 1",
  "if q then X = Y else X > 1 endif",
  "let { var int: w = X + Y } in w != Z",
  "let { var 0..4: w = X + 1 } in alldifferent([w, Y, Z])",
  "let { var bool: w = X < Y } in w \\/ Z = 1",
  "forall(w in [X + 1, Y])(w != Z)",
  "X + Y = Z",
  "X + 1 = Y",
  "X = 2",
  "X > 1",
  "not (X = Y)",
  "exists(w in [X, Y])(w = 2)",
  "alldifferent_except_0([X, Y, Z])",
  "maximum(X, [Y, Z])",
  "member([X, Y], Z)",
  "X != Y",
  "X < Y",
  "X = Y",
  "X + Y <= Z + 2",
  "X in {0, 1, 3, 5}",
  "X = 2 <-> p",
  "X != 2 \\/ p",
  "X <= Y \\/ p",
  "X = [Y, Z][k]",
  "[X, Y][k] != Z",
  "[X, Y][k] <= Z",
  "[1, 3, 0, 2][X] = Y",
  "X * k != Y",
  "abs(X) != Y",
  "max(X, Y) <= Z",
  "max(X, Y) >= Z",
  "min([X, Y, Z]) >= 1",
  "if k = 1 then X != Y else X < Z endif",
  "alldifferent([X, Y, Z])",
  "alldifferent([X, Y, Z]) :: domain",
  "alldifferent([X, Y])",
  "increasing([X, Y, Z])",
  "strictly_increasing([X, Y, Z])",
  "global_cardinality([X, Y, Z], [1, 2], [1, 1])",
  "inverse([X, Y], [Z, 3 - Z])",
  "regular([X + 1, k], 2, 3, [| 1, 0, 2 | 2, 1, 0 |], 1, {2})",
  "lex_lesseq([X, Y], [Z, 2])",
  "lex_less([X], [Y])",
  "count([X, Y, Z], 2) = 1",
  "table([X, Y], [| 0, 1 | 1, 3 | 2, 2 | 3, 0 | 4, 1 | 2, 4 |])",
];
const SELECTORS = ["var 1..1: k;", "var 1..2: k;\nconstraint k < 2;", "var 1..2: k;"];

/** In each, the compiler lays a defined sum bare, or merges two Booleans of one constraint. */
const KNOWN = [
  "var 1..1: k; var 0..5: t = a + b; constraint c = [t, b][k];",
  "var 1..1: k; var int: t = a + b; var 0..4: u = (t + a) div k;",
  "var 1..1: k; var 0..5: t = a + b; var 0..5: u = [b, t][k]; constraint abs(t) != u;",
  "var 1..2: k; constraint k < 2; var int: t = a * k; var int: u = t + b; constraint b + u <= a + 2;",
  "var 0..5: t = b + c; constraint increasing([b, t, a]);",
  "var bool: q = (c > 1); constraint if q then c = a else c > 1 endif;",
  "var bool: q; constraint q <-> a < b; constraint not q \\/ a >= b;",
].map((items) => `var 0..3: a; var 0..3: b; var 0..3: c; ${items}`);

/** Each constraint has a line of its own. */
function randomText(random, count) {
  const filled = (template, first, rest) => {
    const names = random.shuffled([first, ...random.shuffled(rest.filter((name) => name !== first)).slice(0, 2)]);
    return template.replace(/[XYZ]/g, (letter) => names["XYZ".indexOf(letter)]);
  };
  const defined = (name, first) =>
    `var ${random.pick(["int", "0..5"])}: ${name} = ${filled(random.pick(VALUES), first, ["a", "b", "c"])};`;
  const condition = `var bool: q = (${filled(random.pick(CONDITIONS), random.pick(["t", "a"]), ["a", "b", "c", "u"])});`;
  const constraints = range(1, count).map(
    () => `constraint ${filled(random.pick(CONSTRAINTS), random.pick(["t", "u"]), ["a", "b", "c", "d", "t", "u"])};`,
  );
  const declarations = `var 0..3: a; var 0..3: b; var 0..3: c; var 0..4: d; var bool: p; ${random.pick(SELECTORS)}`;
  return [declarations, defined("t", "a"), defined("u", random.pick(["t", "b"])), condition, ...constraints].join("\n");
}

/** Nothing for a case on which the solver crashes, or on which MiniZinc 2.6 aborts or loses a variable. */
const fixpointsOf = (real, cases) =>
  fixpoints(real, cases).catch(async (error) => {
    if (!isOwnFault(error) && !/Assertion|undefined identifier X_INTRODUCED/.test(error.message)) throw error;
    const half = cases.length >> 1;
    if (half === 0) return [undefined];
    return [...(await fixpointsOf(real, cases.slice(0, half))), ...(await fixpointsOf(real, cases.slice(half)))];
  });

const shown = (domains) => domains.map((values) => sets.format(values)).join(" ");
const oneLine = (text) => text.replaceAll("\n", " ");

const gecode = stockGecode();

describe.each([
  ["gecode", gecode && gecodeAt(gecode)],
  ["chuffed", chuffed],
] as const)("%s", (solver, real) => {
  it.skipIf(!real).each(range(1, FUZZ))("batch %i stays within its brackets", async (batch) => {
    const [random, cases] = [new Random(batch), []];
    const texts = [
      ...range(1, MODELS).map(() => randomText(random, 1 + random.below(3))),
      ...(batch === 1 ? [KNOWN, KNOWN, KNOWN].flat() : []),
    ];
    for (const text of texts) {
      const loaded = await loadText(`include "globals.mzn"; ${text}`);
      const { model: compiled } = await profiled(loaded, solver);
      const given = range(1, DOMAINS).flatMap(() => randomCase(text, loaded.model, random) ?? []);
      cases.push(...given.map((one) => ({ ...one, compiled })));
    }
    const seen = await fixpointsOf(real, cases);
    const faults = cases.flatMap(({ text, compiled, domains }, i) =>
      (seen[i] ? breaches(compiled, domains, seen[i]) : []).map(
        (breach) => `${breach}: ${oneLine(text)} from ${shown(domains)} to ${shown(seen[i])}`,
      ),
    );
    expect(seen.filter(Boolean).length).toBeGreaterThan(MODELS);
    expect(faults.join("\n")).toBe("");
  });

  it.skipIf(!real).each(range(1, FUZZ))("batch %i keeps its fixpoints without its plans", async (batch) => {
    const [random, pairs] = [new Random(batch), []];
    while (pairs.length < MODELS * DOMAINS) {
      const text = randomText(random, 3 + random.below(3));
      const loaded = await loadText(`include "globals.mzn"; ${text}`);
      const given = range(1, DOMAINS).flatMap(() => randomCase(text, loaded.model, random) ?? []);
      if (given.length === 0) continue;
      const { model } = await profiled(loaded, solver);
      const { plan } = (await prove(model, { z3, roles: 0 })).certificate;
      const kept = text.split("\n").filter((_, i) => !plan.includes(`line ${i + 1}`));
      expect(text.split("\n").length - kept.length).toBe(plan.length);
      if (plan.length > 0) pairs.push(...given.map((one) => [one, { ...one, text: kept.join("\n"), plan }]));
    }
    const seen = await fixpointsOf(real, pairs.flat());
    const faults = pairs.flatMap(([{ text, domains }, { plan }], i) => {
      const [whole, without] = seen.slice(2 * i, 2 * i + 2).map((fixpoint) => fixpoint && shown(fixpoint));
      const differ = whole && without && whole !== without;
      return differ ? `a plan, ${plan}: ${oneLine(text)} from ${shown(domains)} to ${whole} or ${without}` : [];
    });
    expect(seen.filter(Boolean).length).toBeGreaterThan(MODELS);
    expect(faults.join("\n")).toBe("");
  });
});
