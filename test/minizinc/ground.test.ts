import { describe, expect, it } from "vitest";
import { textOf } from "../../src/minizinc/ast.js";
import { loadText } from "../../src/minizinc/load.js";
import { expressionIn, generatorsIn } from "../../src/minizinc/parser.js";
import { linkOf, onlyLinks } from "../../src/model/channel.js";
import { evaluate } from "../../src/model/evaluate.js";
import type { Model } from "../../src/model/model.js";
import { bruteForce } from "./brute-force.js";

const DECLARED = String.raw`array[1..3] of var 1..3: x; array[1..3] of var 1..3: y; var bool: p;
  array[1..3, 1..3] of var 0..1: b; array[1..3] of var set of 1..3: s;
  predicate apart(var int: u, var int: v) = u != v /\ u + 1 != v;`;

const ground = async (text: string): Promise<Model> => (await loadText(text)).model;
const constrained = (constraint: string): Promise<Model> => ground(`${DECLARED}\nconstraint ${constraint};`);
const links = (model: Model): number => model.instances.filter((_, id) => linkOf(model, id)).length;
const cellOf = (model: Model, name: string): Model["cells"][number] =>
  model.cells[model.variables.find((variable) => variable.name === name)?.cells[0] ?? -1];

describe("a constraint splits into instances", () => {
  it.each<[string, number]>([
    ["forall(i, j in 1..3 where i < j)(x[i] != x[j])", 3],
    ["x[1] < 2 /\\ (p /\\ forall([x[2] < 3, y[1] > 1]))", 4],
    ["if length(x) = 3 then x[1] = 1 /\\ p else false endif", 2],
    ["let { var int: t = x[1] + x[2] } in t > 2 /\\ t < 5", 2],
    ["forall(i in 1..2)(apart(x[i], y[i]))", 4],
    ["forall(i in s[1])(x[i] = 1)", 3],
    ['assert(true, "", p /\\ x[1] = 1)', 2],
    ["alldifferent(x) :: value_propagation", 3],
    ["p -> (x[1] = 1 /\\ x[2] = 2)", 1],
    ["if p then x[1] = 1 /\\ x[2] = 2 endif", 1],
    ["let { var 1..3: t } in t > x[1] /\\ t > x[2]", 1],
    ["apart(let { var 1..3: t } in t, x[1])", 1],
    ["s[1] subset s[2]", 1],
    ["cumulative(x, [1, 2, 2], [1, 1, 1], 2)", 1],
    ["forall(i in 1..3)(i > 0)", 0],
    ["forall(i in 1..3)(i > 1)", 1],
    ["x[1] <= 3", 1],
  ])("%s: %i", async (constraint, count) => {
    expect((await constrained(constraint)).instances).toHaveLength(count);
  });

  it("that know their conjunct, bindings and source", async () => {
    const model = await ground(`enum E = {A, B}; array[E, 1..2] of var 1..3: x;
      constraint :: "c" (x[A, 1] > 1) /\\ forall(e in E, i in 1..2 where i = 2)(x[e, i] != i);
      constraint :: "c" true; constraint true; constraint true;`);
    expect(model.items.map(({ name }) => name)).toEqual(["c", "c (2)", "line 3", "line 3 (2)"]);
    expect(model.variables.map(({ name }) => name)).toEqual(["x[A,1]", "x[A,2]", "x[B,1]", "x[B,2]"]);
    expect(
      model.instances.map(({ conjunct, bindings, span }) => `${conjunct} ${bindings.join(" ")} ${textOf(span)}`),
    ).toEqual(["0  (x[A, 1] > 1)", "1 e,A i,2 (x[e, i] != i)", "1 e,B i,2 (x[e, i] != i)"]);
  });

  it("that inherit strength and wrappers", async () => {
    const model = await constrained(
      "forall(i in 1..2)(x[i] < y[i]) :: bounds /\\ redundant_constraint(apart(x[1], x[2])) /\\ (p \\/ alldifferent(y) :: bounds)" +
        " /\\ (true -> symmetry_breaking_constraint(x[1] < y[2]))",
    );
    expect(model.instances.map(({ floor, droppable }) => `${floor} ${droppable}`)).toEqual([
      "bounds false",
      "bounds false",
      "domain true",
      "domain true",
      "bounds false",
      "domain true",
    ]);
  });

  it("that are one node for a global with a propagator", async () => {
    const model =
      await constrained(`alldifferent_except_0(x) /\\ table(x, [| 1, 2, 3 |]) /\\ lex_greater(x, y) /\\ decreasing(y)
      /\\ regular(x, "1* 2") /\\ global_cardinality(x, [1, 2], [1, 1])`);
    expect(model.instances.map(({ expr }) => expr.op === "global" && expr.global.name)).toEqual(
      "alldifferent table lex increasing regular cardinality".split(" "),
    );
  });

  it.each([
    "circuit(x)",
    "subcircuit(x)",
    "nvalue(y[1], x)",
    "count(x, 2) < y[1]",
    "value_precede_chain([1, 2, 3], x)",
    "y = global_cardinality(x, [1, 2, 3])",
  ])("without local variables for %s", async (constraint) => {
    expect((await constrained(constraint)).variables.filter(({ local }) => local)).toEqual([]);
  });
});

describe("a channel is links", () => {
  it.each<[string, number]>([
    ["inverse(x, y)", 9],
    ["y = inverse(x)", 9],
    ["inverse(array1d(0..2, x), [v - 1 | v in y])", 9],
    ["inverse(x[1..2], y[1..2])", 4],
    ["int_set_channel(x, s)", 9],
    ["inverse_set(s[1..1], array1d(s[2..3]))", 2],
    ["link_set_to_booleans(s[1], [x[i] = 1 | i in 1..3])", 3],
    ["forall(i, j in 1..3)(b[i, j] = bool2int(x[i] = j))", 9],
    ["forall(i, j in 1..3)(b[i, j] = 1 <-> j in s[i])", 9],
  ])("%s: %i", async (constraint, count) => {
    const model = await constrained(constraint);
    expect([links(model), onlyLinks(model, model.items[0].instances)]).toEqual([count, true]);
  });

  it("with an alldifferent where inverse is annotated domain", async () => {
    const model = await constrained("inverse(x, y) :: domain");
    expect(model.instances.filter(({ expr }) => expr.op === "global")).toHaveLength(1);
    expect(links(model)).toBe(9);
  });

  it("also in a definition", async () => {
    expect(
      links(await ground(`${DECLARED} array[int] of var int: z = inverse(x); var int: one = bool2int(y[1] = 2);`)),
    ).toBe(10);
  });
});

describe("a declaration", () => {
  it("that only renames is an alias", async () => {
    const model = await ground("array[1..2, 1..2] of var 1..3: m; array[int] of var 0..5: flat = array1d(m) ++ [4];");
    expect([model.variables.length, model.items.length, model.arrays.get("flat")]).toEqual([4, 0, [0, 1, 2, 3]]);
  });

  it("without bounds gets them from the items that it names, one wider", async () => {
    const model = await ground(`var 1..3: x; var int: t = 2 * x; var int: u; var int: v; var 0..infinity: w;
      constraint abs(u - t) <= 1; constraint redundant_constraint(v in 1..2); constraint (v in 1..2) :: bounds; constraint w < x;`);
    expect(cellOf(model, "t")).toMatchObject({ domain: [1, 7], boundedBy: [0] });
    expect(cellOf(model, "u")).toMatchObject({ domain: [0, 8], boundedBy: [0, 1] });
    expect(cellOf(model, "v").boundedBy).toBe("open");
    expect(cellOf(model, "w")).toMatchObject({ domain: [0, 3], boundedBy: [4] });
  });

  it("without bounds keeps the condition on an index, since its domain is wider than its definition", async () => {
    const model = await ground("var 1..2: x; var int: t = x + 1; constraint [7, 7, 7][t] = 7;");
    expect([3, 4].map((t) => evaluate(model.instances[1].expr, [1, t]))).toEqual([1, 0]);
  });
});

describe("what is not understood", () => {
  it("is an item with a reason and the cells that it can reach", async () => {
    const model =
      await ground(`var 1..3: x; var 1..3: y; var 1..3: z; var float: f = x / 2; predicate native(var int: v);
      constraint f > y; constraint native(z); constraint x < y;`);
    expect(model.items.map(({ kind, unsupported }) => [kind, unsupported?.cells])).toEqual([
      ["definition", [0]],
      ["constraint", [0, 1]],
      ["constraint", [2]],
      ["constraint", undefined],
    ]);
    expect(model.items[2].unsupported?.reason).toBe("it calls native, which has no definition");
    expect([model.cells.length, model.instances.length]).toEqual([3, 1]);
  });

  it("includes a free local variable under a negation", async () => {
    const { items, cells } = await ground("var 1..3: x; constraint not (let { var 1..3: t } in t > x);");
    expect([items[0].unsupported?.reason, cells.length]).toEqual([expect.stringContaining("free local variables"), 1]);
  });

  it("includes terms that could lose precision, which then bound nothing", async () => {
    const model = await ground("var 0..1000000000: x; var int: t; constraint x * x > 5 /\\ t in 1..2;");
    expect([model.items[0].unsupported?.reason, cellOf(model, "t").boundedBy]).toEqual([
      expect.stringContaining("2^53"),
      "open",
    ]);
  });
});

it("a variable exponent, which Gecode lacks, truncates a negative power", async () => {
  const solutions = bruteForce(await ground("var -2..2: x; var -1..2: y; constraint x ^ y in {-1, 4};"));
  expect(solutions).toEqual(["-1,-1", "-1,1", "-2,2", "2,2"]);
});

it("search annotations become phases", async () => {
  const { goal } = await ground(`${DECLARED} annotation sets; sets = set_search(s, input_order, indomain_max);
    solve :: seq_search([int_search([y[2], 3, x[1]], first_fail, indomain_split, complete), sets]) :: restart_luby(9) minimize x[1];`);
  expect(goal.search).toEqual([
    { variables: [4, 0], variableChoice: "first_fail", valueChoice: "indomain_split" },
    { variables: [16, 17, 18], variableChoice: "input_order", valueChoice: "indomain_max" },
  ]);
});

it("a scope evaluates further expressions under bound names", async () => {
  const { scope } = await loadText("int: n; array[1..n] of var 1..n: x;", ["n = 3"]);
  const file = (text: string): { name: string; text: string } => ({ name: "proof", text });
  const scopes = scope.bind("k", 2).generate(generatorsIn(file("i, j in 1..n where i + k = j")));
  expect(scopes.map(({ bindings }) => bindings.join(" "))).toEqual(["k,2 i,1 j,3"]);
  expect(evaluate(scopes[0].formula(expressionIn(file("x[i] + k = x[j]"))), [1, 1, 3])).toBe(1);
  expect(() => scope.value(expressionIn(file(" x[4]")))).toThrow(
    "proof:1:2: the value is undefined: the index 4 is outside 1..3",
  );
});
