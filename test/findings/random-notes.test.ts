/** Findings, notes and repairs against brute force. `PROPRED_SEEDS=0..1999` runs other seeds. */
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { Dice, range } from "../oracle/terms.js";
import { diagnosed } from "./support.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..79").split("..").map(Number);

const COMPARE = { "<": (a, b) => a < b, ">=": (a, b) => a >= b, "=": (a, b) => a === b, "!=": (a, b) => a !== b };
const NAMES = ["x[1]", "x[2]", "x[3]", "y", "z"];

/** A term is NaN where it is undefined. `fixed` says for which `i` it is so whatever the variables are. */
function randomTerm(dice) {
  const shift = dice.pick([-1, 0, 0, 0, 1]);
  const element = {
    text: `x[i${["-1", "", "+1"][shift + 1]}]`,
    value: (s, i) => s[`x[${i + shift}]`] ?? Number.NaN,
    fixed: (i) => i + shift < 1 || i + shift > 3,
    uses: (i) => [`x[${i + shift}]`],
  };
  const others = [
    { text: "x[y]", value: (s) => s[`x[${s.y}]`] ?? Number.NaN, uses: () => NAMES.slice(0, 4) },
    { text: "(i + 2) div z", value: (s, i) => (s.z ? Math.trunc((i + 2) / s.z) : Number.NaN), uses: () => ["z"] },
    { text: "y + i", value: (s, i) => s.y + i, uses: () => ["y"] },
    { text: "sum(x) - z", value: (s) => s["x[1]"] + s["x[2]"] + s["x[3]"] - s.z, uses: () => NAMES.toSpliced(3, 1) },
  ];
  return { fixed: () => false, ...dice.pick([element, element, element, element, ...others]) };
}

/** A comparison, or its negation. With `lenient`, that one comparison is true where it is undefined. */
function randomLiteral(dice) {
  const [term, operator, bound] = [randomTerm(dice), dice.pick(Object.keys(COMPARE)), dice.between(1, 3)];
  const isNegated = dice.between(0, 5) === 0;
  const text = `${term.text} ${operator} ${bound}`;
  const literal = {
    term,
    text: isNegated ? `not (${text})` : text,
    constant: (i) => (term.fixed(i) ? isNegated : undefined),
    holds(s, i, lenient = undefined) {
      const value = term.value(s, i);
      return isNegated !== (Number.isNaN(value) ? lenient === literal : COMPARE[operator](value, bound));
    },
  };
  return literal;
}

function randomItem(dice, name) {
  const [a, b, form] = [randomLiteral(dice), randomLiteral(dice), dice.pick(["alone", "->", "->", "\\/", "\\/", "if"])];
  const [lo, hi] = dice.pick([
    [1, 3],
    [1, 3],
    [1, 2],
    [2, 3],
    [2, 2],
    [2, 2],
    [1, 1],
    [3, 2],
  ]);
  const indices = hi < lo ? [] : range(lo, hi);
  const body =
    { alone: a.text, if: `if ${a.text} then ${b.text} else true endif` }[form] ?? `${a.text} ${form} ${b.text}`;
  const join = (p, q) => (form === "alone" ? p : form === "\\/" ? p || q : !p || q);
  const possible = (literal, i) => (literal.constant(i) === undefined ? [false, true] : [literal.constant(i)]);
  const outcomes = (i) => new Set(possible(a, i).flatMap((p) => possible(b, i).map((q) => join(p, q))));
  return {
    name,
    text: `constraint :: "${name}" forall(i in ${lo}..${hi})(${body});`,
    literals: form === "alone" ? [a] : [a, b],
    holds: (s, lenient = undefined) => indices.every((i) => join(a.holds(s, i, lenient), b.holds(s, i, lenient))),
    instances: indices.filter((i) => outcomes(i).has(false)),
    isFalse: indices.some((i) => !outcomes(i).has(true)),
    /** Each with the indices at which it is evaluated. */
    branches:
      form === "alone" ? [] : [[a, indices], ...(form === "\\/" ? [[b, indices.filter((i) => !a.constant(i))]] : [])],
  };
}

function expectedOf(domains, items) {
  const all = NAMES.reduce(
    (heads, name) => heads.flatMap((s) => domains[name[0]].map((v) => ({ ...s, [name]: v }))),
    [{}],
  );
  const solutionsOf = (some) => all.filter((s) => some.every((item) => item.holds(s)));
  const solutions = solutionsOf(items);
  const removes = (item, isFixed) =>
    item.literals.some(
      (literal) =>
        literal.term.text.startsWith("x[i") === isFixed &&
        solutionsOf(items.filter((other) => other !== item)).some((s) => !item.holds(s) && item.holds(s, literal)),
    );
  const isVacuous = ([literal, indices]) =>
    indices.some((i) => literal.constant(i) === undefined) &&
    !solutions.some((s) => indices.some((i) => literal.holds(s, i)));
  const used = items.flatMap(({ instances, literals }) =>
    instances.flatMap((i) => literals.flatMap(({ term }) => term.uses(i))),
  );
  const subsets = items.reduce((known, item) => known.flatMap((some) => [some, [...some, item]]), [[]]);
  const mending = subsets.filter((gone) => solutionsOf(items.filter((item) => !gone.includes(item))).length > 0);
  const fewest = Math.min(...mending.map(({ length }) => length));
  const named = (some) => some.map(({ name }) => name);
  return {
    solutions,
    solutionsOf,
    undefined: named(items.filter((item) => item.isFalse || removes(item, true))),
    partial: named(items.filter((item) => removes(item, false))),
    vacuous: items.flatMap(({ name, instances, branches }) =>
      instances.length === 0 ? [name] : solutions.length > 0 ? branches.filter(isVacuous).map(() => name) : [],
    ),
    unconstrained: items.some(({ isFalse }) => isFalse) ? [] : NAMES.filter((name) => !used.includes(name)),
    repairs:
      fewest > 0
        ? mending
            .filter(({ length }) => length === fewest)
            .map(named)
            .sort()
        : undefined,
  };
}

const seen = new Set();

test.each(range(first, last))("the findings and notes on model %i are those of brute force", async (seed) => {
  const dice = new Dice(seed);
  const domains = {
    x: range(dice.between(0, 1), 3),
    y: range(dice.between(0, 1), dice.between(3, 4)),
    z: range(dice.between(-1, 1), 2),
  };
  const items = range(1, dice.between(2, 4)).map((k) => randomItem(dice, `c${k}`));
  // In some, the objective is bounded only where x[1] is below a number.
  const limit = dice.pick([undefined, undefined, 2, 3, 4]);
  const goal = `var int: u; constraint :: "floor" u >= z - bool2int(x[1] >= ${limit}) * abs(2 * u); solve minimize u;`;
  const declared = (name) => `var ${domains[name][0]}..${domains[name].at(-1)}: ${name};`;
  const text = [
    `array[1..3] of ${declared("x")}`,
    declared("y"),
    declared("z"),
    ...items.map((item) => item.text),
    limit ? goal : "",
  ].join("\n");
  const { satisfiable, clash, repairs, findings, notes } = await diagnosed(await loadText(text));
  const { solutions, solutionsOf, unconstrained, ...expected } = expectedOf(domains, items);
  const ofKind = (kind) => [...findings, ...notes].filter((one) => one.kind === kind);
  const blamed = (kind) =>
    ofKind(kind)
      .flatMap(({ constraints }) => constraints)
      .sort();
  for (const { kind } of [...findings, ...notes]) seen.add(kind);

  expect(
    {
      satisfiable,
      undefined: [...new Set(blamed("undefined"))],
      partial: [...new Set(blamed("partial"))],
      vacuous: blamed("vacuous"),
      repairs: repairs?.toSorted(),
      unconstrained: ofKind("unconstrained").flatMap(({ variables }) =>
        variables.flatMap((name) => (name === "x" ? NAMES.slice(0, 3) : name)),
      ),
      unbounded: ofKind("unbounded").flatMap(({ variables }) => variables),
      isEndless: ofKind("unbounded-objective").length > 0,
    },
    text,
  ).toEqual({
    ...expected,
    satisfiable: solutions.length > 0,
    unconstrained: unconstrained.filter((name) => !limit || (name !== "z" && name !== "x[1]")),
    unbounded: limit ? ["u"] : [],
    isEndless: !!limit && solutions.some((s) => s["x[1]"] >= limit),
  });
  if (satisfiable) return;
  const members = items.filter(({ name }) => clash.includes(name));
  const parts = [members, ...members.map((item) => members.filter((other) => other !== item))];
  expect(
    parts.map((some) => solutionsOf(some).length > 0),
    text,
  ).toEqual([false, ...members.map(() => true)]);
  expect(findings.map(({ message }) => message).join()).not.toContain("stopped early");
});

test("the models have had every kind", () => {
  const kinds = [
    "unsatisfiable",
    "undefined",
    "unbounded-objective",
    "partial",
    "unbounded",
    "unconstrained",
    "vacuous",
  ];
  expect(seen).toEqual(new Set(kinds));
});
