/** Which uses of `lb`, `ub` and `dom` keep their meaning. test/optimize/random-layouts.test.ts asks the compiler. */
import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { expectSameSolutions } from "./oracle.js";

const VARIABLES = "var 1..5: x; var 1..5: y; var 1..5: z; array[1..3] of var 1..5: a;\n";

async function judged(text: string) {
  const { items, goal } = (await loadText(VARIABLES + text)).model;
  return {
    unsure: [
      ...items.filter((item) => item.unsupported).map(({ name }) => name),
      ...(goal.unsupported ? ["goal"] : []),
    ],
    pinned: items.filter((item) => item.readBy).map(({ name }) => name),
  };
}

describe("an item that reads a domain which an earlier one may have narrowed", () => {
  it.each([
    "z <= ub(x)",
    "z > lb(x + y)",
    "z in dom(x)",
    "z < dom_size(x)",
    "z <= ub_array([x, y])",
    "if is_fixed(x) then z = 1 else z = 2 endif",
    "z = fix(x)",
    "below(z, x)",
    "forall(v in dom(x))(z != v)",
    "z = sum(v in dom(x))([1, 2, 3][v] * (x = v))",
    "let { var lb(x)..ub(x): t = z } in t > 1",
  ])("is not understood, and the earlier one stays: %s", async (reader) => {
    const below = "predicate below(var int: p, var int: q) = p <= ub(q);";
    const text = `${below} constraint :: "T" x in 2..3; constraint :: "other" a[1] = 2; constraint :: "U" ${reader};`;
    expect(await judged(text)).toEqual({ unsure: ["U"], pinned: ["T"] });
  });

  it("may be the objective", async () => {
    const text = 'constraint :: "T" x <= 3; solve maximize ub(x) * y;';
    expect(await judged(text)).toEqual({ unsure: ["goal"], pinned: ["T"] });
  });

  it("may narrow what the next one reads", async () => {
    const text = 'constraint :: "T" x <= 3; constraint :: "U" z <= ub(x); constraint :: "V" y <= ub(z);';
    expect(await judged(text)).toEqual({ unsure: ["U", "V"], pinned: ["T", "U"] });
  });

  it("may do so through a declaration, after a definition", async () => {
    const text = 'var 1..3: t = x; int: k = ub(x); constraint :: "U" z <= k; constraint :: "other" y > 1;';
    expect((await judged(text)).unsure).toEqual(["definition of t", "U"]);
  });

  // MiniZinc 2.6 and 2.10 give 5 for each of these.
  it.each([
    ["var 3..5: t = x + y;", "ub(x + y)"],
    ["var 3..5: t = x * y;", "ub(x * y)"],
    ["var 3..5: t = x + 2;", "ub(x + 2)"],
    ["var 3..5: t = x + y; var 0..20: u = x + y;", "ub(u)"],
  ])("may ask about a term that a declaration confines: %s %s", async (declarations, read) => {
    expect((await judged(`${declarations} constraint :: "U" a[1] <= ${read};`)).unsure).toEqual(["U"]);
  });

  it("may ask about the term of a variable that an item narrows", async () => {
    const text = 'var int: t = x + y; constraint :: "T" t <= 5; constraint :: "U" z <= ub(x + y);';
    expect(await judged(text)).toEqual({ unsure: ["U"], pinned: ["T"] });
  });

  it("may be the item that narrows it", async () => {
    expect((await judged('constraint :: "U" x <= 3 /\\ z <= ub(x);')).unsure).toEqual(["U"]);
  });
});

it.each([
  "constraint z <= ub(x); constraint x <= 3;",
  "var 3..5: t = x + 2; var 2..6: u = 2 * y; constraint z <= ub(x) + ub(y) - ub(t);",
  "var 3..5: t = x + y; constraint z <= ub(x + a[1]);",
  "int: k = ub(x + y); var 4..k: t = x + y; constraint z < t;",
  "constraint x < y; constraint alldifferent([x, y]); constraint z <= ub(x);",
  "constraint x <= 3; int: k = ub(x + y); var lb(x)..k: t; constraint t = x + y;",
  'constraint x <= 3; constraint assert(lb(x) > 0, "positive", y > x);',
  "constraint x <= 3; constraint forall(v in dom(x))(x = v -> y != v);",
  "constraint x <= 3; constraint exists(v in lb(x)..ub(x))(x = v /\\ y > v);",
  "constraint x <= 3; constraint y = sum(v in dom(x))(v * bool2int(x = v));",
  "var set of 1..4: s; constraint 2 in s; constraint y = sum(i in ub(s))(bool2int(i in s) * i);",
  "var set of 1..3: s; constraint not (2 in s); constraint forall(i in ub(s))(i in s -> a[i] > 1);",
  "constraint a[1] <= 3; constraint let { var lb_array(a)..ub_array(a): t = max(a) } in t < y;",
  "constraint a[1] <= 3; constraint global_cardinality(a, [1, 2], [x, y]);",
  "constraint x <= 3; solve :: int_search([a[i] | i in 1..ub(x) - 2], input_order, indomain_min) satisfy;",
])("takes the declared domain where that changes nothing: %s", async (text) => {
  expect(await judged(text)).toEqual({ unsure: [], pinned: [] });
});

it.each([
  "constraint x >= 3; constraint z = ub(x) - 1;",
  "constraint x <= 3; constraint y + x <= 6 \\/ not (x > z); constraint z = lb(x) + 1;",
  "constraint x >= max(y, 3) /\\ y >= 2; constraint z + 1 = ub_array([x, 2]);",
  "var set of 1..3: s; constraint not (3 in s); constraint x = sum(i in ub(s))((i in s) * i);",
  "var 2..2: k; constraint x <= k + y; constraint x * y != k; constraint z = fix(k);",
  "var 3..5: t = x + 2; var 2..6: u = 2 * y; constraint z + 7 = ub(x) + ub(y);",
])("reads an end that nothing can remove as the compiler does: %s", (text) =>
  expectSameSolutions(`var 1..5: x; var 1..5: y; var 1..5: z; ${text}`),
);

it.each(["x >= 3 /\\ x != 5", "x = y + 1", "not (x >= 5)", "x * y >= 3", "max(x, y) <= 3"])(
  "does not take ub(x) for granted after %s",
  async (first) => {
    expect((await judged(`constraint ${first}; constraint :: "U" z <= ub(x);`)).unsure).toEqual(["U"]);
  },
);
