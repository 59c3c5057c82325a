/** Instantiates the families at actual data, and compares them with the instances that the front end grounds. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { readSymbolic } from "../../src/proof/symbolic/read.js";
import { freeNames } from "../../src/proof/symbolic/term.js";
import { range } from "../oracle/terms.js";
import { definitionsOf, randomData, randomModel } from "../sizes/generate.js";

/** Holds every index and element of the models below. */
const WINDOW = [-3, -2, -1, 0, 1, 2, 3, 4, 5, 6];
const VALUATIONS = 60;

const OPERATORS = {
  "+": (...args) => args.reduce((a, b) => a + b),
  "*": (a, b) => a * b,
  div: (a, b) => (b === 0 ? 77 : Math.trunc(a / b)),
  mod: (a, b) => (b === 0 ? 77 : a % b),
  abs: Math.abs,
  ite: (condition, a, b) => (condition ? a : b),
  "=": (a, b) => a === b,
  "<=": (a, b) => a <= b,
  not: (a) => !a,
  and: (...args) => args.every(Boolean),
  or: (...args) => args.some(Boolean),
  iff: (a, b) => a === b,
};

const extensions = (names, outer) =>
  names.reduce((all, name) => all.flatMap((known) => WINDOW.map((value) => ({ ...known, [name]: value }))), [outer]);

function interpret(term, names, world) {
  if (typeof term !== "object") return typeof term === "string" ? names[term] : term;
  if (term.op === "sum") {
    const points = extensions(term.binders, names).filter((point) => interpret(term.args[0], point, world));
    return points.reduce((total, point) => total + interpret(term.args[1], point, world), 0);
  }
  const args = term.args.map((arg) => interpret(arg, names, world));
  return term.op in OPERATORS ? OPERATORS[term.op](...args) : world[term.op](term.name, args);
}

/** Whether a formula holds for all values of its further names. */
function isValid(term, names, world) {
  if (term.op === "and") return term.args.every((arg) => isValid(arg, names, world));
  const [name] = freeNames(term).filter((free) => !(free in names));
  const open = term.op === "or" && term.args.filter((arg) => freeNames(arg).some((free) => !(free in names)));
  if (open && term.args.some((arg) => !open.includes(arg) && interpret(arg, names, world))) return true;
  if (open?.length === 1) return isValid(open[0], names, world);
  return name ? extensions([name], names).every((more) => isValid(term, more, world)) : interpret(term, names, world);
}

/** For each random valuation, whether each instance of a family and each ground instance holds, as bit strings. */
async function truthTables(text, data) {
  const loaded = await loadText(text, definitionsOf(data));
  const { model } = loaded;
  const random = new Random(1);
  const valuations = Array.from({ length: VALUATIONS }, () =>
    model.cells.map(({ domain }) => random.pick(sets.values(domain))),
  );
  const variables = new Map(model.variables.map((variable) => [variable.name, variable]));
  const cellOf = (name, args) => {
    const named = (indices) => variables.get(indices.length > 0 ? `${name}[${indices}]` : name);
    const set = named(args.slice(0, -1));
    return set?.elements ? set.cells[set.elements.indexOf(args.at(-1))] : named(args)?.cells[0];
  };
  const world = (valuation) => ({
    data: (name, args) => args.reduce((array, index) => array?.[index - 1], data[name]) ?? 0,
    cell: (name, args) => valuation[cellOf(name, args)] ?? 0,
  });
  const table = (holds) => valuations.reduce((bits, valuation) => 2n * bits + BigInt(holds(valuation)), 0n);
  const fixed = world([]);
  return readSymbolic(loaded).model.items.map(({ families, refusals }, item) => ({
    refusals,
    ground: model.items[item].instances.map((id) =>
      table((valuation) => evaluate(model.instances[id].expr, valuation)),
    ),
    isExact: families.every(({ demands }) => isValid(demands, {}, fixed)),
    symbolic: families.flatMap(({ binders, guard, formula, role, byElement }) =>
      extensions(binders, {})
        .filter((names) => interpret(guard, names, fixed))
        .map((names) => ({
          role,
          byElement,
          holds: table((valuation) => interpret(formula, names, world(valuation))),
        })),
    ),
  }));
}

const ALWAYS = 2n ** BigInt(VALUATIONS) - 1n;
const conjunction = (tables) => tables.reduce((a, b) => a & b, ALWAYS);
const implies = (a, b) => (a & b) === a;

function expectAgreement({ refusals, ground, symbolic, isExact }, where) {
  expect({ refusals, isExact }).toEqual({ refusals: [], isExact: true });
  const targets = symbolic.filter(({ role }) => role !== "support");
  expect(conjunction(targets.map(({ holds }) => holds)), where).toBe(conjunction(ground));
  // A support is no coarser than one instance, and an instance no coarser than one target.
  const supports = symbolic.filter(({ role }) => role !== "target");
  expect(
    supports.filter(({ holds }) => ![ALWAYS, ...ground].some((one) => implies(one, holds))),
    where,
  ).toEqual([]);
  if (targets.some(({ byElement }) => byElement)) return;
  expect(
    ground.filter((one) => one !== ALWAYS && !targets.some(({ holds }) => implies(holds, one))),
    where,
  ).toEqual([]);
}

const DECLARATIONS = String.raw`include "globals.mzn";
int: n; array[1..n] of int: t; enum Colour = {red, green}; ann: strong = domain;
array[1..n] of var -2..2: x; array[0..n-1] of var 1..n: y; array[1..n] of var 0..n-1: w; var Colour: c;
array[1..n, 0..1] of var bool: b; array[1..n] of var set of 0..n-1: S;
array[int] of var int: tail = [x[i] | i in 2..n];
predicate both(var bool: p, var bool: q) = p /\ q;
predicate rising(array[int] of var int: a) = forall(i, j in index_set(a) where i < j)(a[i] <= a[j]);
function var int: gap(var int: p, var int: q) = abs(p - q);
`;
const modelOf = (constraint) => `${DECLARATIONS} constraint ${constraint}; solve satisfy;`;
const DATA = [
  { n: 1, t: [0] },
  { n: 3, t: [2, -1, 4] },
];

test.each(
  String.raw`forall(i in 1..n)(x[i] div 2 = t[i] mod -3 \/ x[i] mod 2 = -1)
forall(i in 1..n)(not (t[i] div x[i] = 1) /\ (x[1] mod t[i] >= 0 \/ x[i] = 0))
forall(i in 0..n)(not (x[i + 1] = 0) /\ (b[i, 0] <-> x[1] > 0))
forall(i in 1..n)(x[y[i - 1] + 1] != 1 /\ t[w[i]] != 2)
sum(i in 0..n)(b[i, 1]) <= 1 /\ sum(i in 1..n where x[i] > 0)(t[i]) <= 2
forall(i in 1..n)(sum(e in S[i])(t[e + 1]) >= x[i] /\ card(S[i] diff S[1]) <= 1)
exists(i in 1..n)(forall(j in i..n)(x[j] > 0)) xor b[1, 0]
forall(i in 1..n)(if t[i] > 2 then x[i] < 2 /\ b[i, 0] elseif t[i] = 0 then b[i, 1] else x[i] > -2 endif)
forall(i in 1..n)(if t[i] > 0 /\ b[i, 0] then x[i] = 1 else x[i] > -2 /\ b[i, 1] endif)
forall(i in 1..n where t[i] > 0 \/ b[i, 0])(x[i] > -2 /\ b[i, 1])
forall(i in 1..n)(t[i] > 0 -> both(x[i] > -2, b[i, 1]))
forall(i in 1..n)(both(x[i] > -2, b[i, 1])) /\ rising(tail) /\ gap(x[1], y[0]) != 1
forall([x[1] > -2 /\ b[1, 0], b[1, 1]] ++ [x[i] != 0 | i in 1..n]) /\ forall(col(b, 0))
forall(i in 1..n, k = i - 1, v in [1, k])(let { int: d = t[i] - v } in x[i] != d /\ y[k] != min(v, 2))
forall(i in {j | j in 1..n where t[j] > 0}, j in {2 * k | k in 0..1})(x[i] != j /\ (x[i] in {1, 2} <- c = green))
array1d(b)[n + 1] \/ array2d(0..1, 1..n, b)[1, 1] \/ sum(b[n, ..]) = [1, 2, 0][y[0]]
alldifferent(x) /\ alldifferent([x[i] + i | i in 1..n] ++ [0]) :: value_propagation
inverse(y, w) /\ count(x, 1) <= 1 /\ count(w, 0, x[1])
inverse(w, y) :: domain
inverse(w, y) :: strong
int_set_channel(y, S) /\ link_set_to_booleans(S[1], array1d(0..n-1, col(b, 1)))
forall(i in 1..n)(S[i] subset S[1] union {0})
forall(i in 1..n)(S[i] != S[1] symdiff {0} /\ w[i] in S[i])
card(S[1] intersect S[n]) = 0
all_disjoint(S)
partition_set(S, 0..n-2) /\ disjoint(S[1], {0})
array_union(S) = 0..n-1
assert(n > 0, "n", x[length(t)] <= max(index_set(y)) - card(1..<n))`.split("\n"),
)("the families of %s are its instances", async (constraint) => {
  for (const data of DATA) for (const item of await truthTables(modelOf(constraint), data)) expectAgreement(item);
});

test.each(["all-interval", "queens", "langford"])("the families of %s are its instances", async (name) => {
  const text = readFileSync(`examples/${name}.mzn`, "utf8");
  for (const item of await truthTables(text, { n: name === "langford" ? 2 : 3 })) expectAgreement(item);
});

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..29").split("..").map(Number);

test("the families of random models are their instances, unless refused or their demands fail", async () => {
  let compared = 0;
  for (const seed of range(first, last)) {
    const [text, data] = [randomModel(seed).text(), randomData(seed % 4, new Random(seed))];
    for (const item of (await truthTables(text, data)).slice(0, 2)) {
      if (item.refusals.length > 0 || !item.isExact) continue;
      expectAgreement(item, `seed ${seed}: ${JSON.stringify(data)} in\n${text}`);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan((last - first) / 2);
});

test.each(["sum(i in 1..n)(x[i + 1]) >= 0", "forall(i in 1..t[n + 1])(x[1] > 0)", "gap(x[n + 1], 0) = 0 \\/ b[1, 0]"])(
  "%s demands what the data does not give",
  async (constraint) => {
    const [item] = await truthTables(modelOf(constraint), DATA[1]);
    expect(item.isExact).toBe(false);
  },
);

const read = async (text) => readSymbolic(await loadText(text, ["n = 3; t = [2, -1, 4]"])).model.items.at(-1);

test.each([
  ["", "let { var 0..1: k } in x[1] = k"],
  ["", "sum(i in 1..n)(x[y[i - 1]]) >= 0"],
  ["", "y[0] in S[y[1]]"],
  ["", "x[1] in 0..x[2]"],
  ["", "increasing(x)"],
  ["array[1..n] of var int: d = [x[i] + t[i] | i in 1..n];", "d[1] != x[1]"],
  ["array[1..n] of var 0..n: d = x;", "d[1] != x[1]"],
  ["var opt 1..n: o;", "o = 1"],
  ["any: d = [x[i] | i in 1..n where b[i, 0]];", "sum(d) = 1"],
  ["", "if n > 5 then b[1, 0] -> (x[1] != x[2]) :: value_propagation endif"],
  ["function var int: gap(var bool: p, var bool: q) = 1;", "gap(x[1], x[2]) = 1"],
  ["predicate down(int: k) = if k = 0 then true else x[k] > 0 /\\ down(k - 1) endif;", "down(n)"],
  ["function var bool: '<'(var set of int: p, var int: q) = q in p;", "x[1] < 2"],
])("%s %s is refused", async (declaration, constraint) => {
  const { families, refusals } = await read(`${declaration} ${modelOf(constraint)}`);
  expect([families.length, refusals.length]).toEqual([0, 1]);
});

test.each([
  ["", "(x[1] < x[2]) :: bounds"],
  ["", "b[1, 0] -> (x[1] < x[2]) :: bounds_propagation"],
  ["ann: weak = bounds;", "(x[1] < x[2]) :: weak"],
  ["", "symmetry_breaking_constraint(alldifferent(x))"],
])("%s %s supports nothing", async (declaration, constraint) => {
  const { families } = await read(`${declaration} ${modelOf(constraint)}`);
  expect(families.map(({ role }) => role)).toEqual(["target"]);
});
