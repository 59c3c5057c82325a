/** What a verdict and the plan may rest on. */

import { expect, test } from "vitest";
import { checkAll } from "../../src/api/check.js";
import { Deadline } from "../../src/host/deadline.js";
import { loadModel } from "../../src/minizinc/load.js";
import { findHints } from "../../src/prover/hints/search.js";
import { prove } from "../../src/prover/prove.js";
import { proveExample, proveText, z3 } from "./support.js";

const XY = "var 0..7: x; var 0..7: y;";
const PERMUTATION = 'include "globals.mzn"; array[1..5] of var 1..5: x; array[1..5] of var 1..5: y;';

test("of two copies each is redundant, and the plan keeps one", async () => {
  const text = `${XY} constraint :: "a" x < y; constraint :: "b" y > x;`;
  const { having, plan, of } = await proveText(text);
  expect([having("redundant"), plan, of.a.keptBecause]).toEqual([
    ["a", "b"],
    ["b"],
    "it rests on b, which the plan removes",
  ]);
  expect((await proveText(text, { keep: ["b"] })).plan).toEqual(["a"]);
});

test("a removal that rested on a later one is proved again from what stays", async () => {
  const { plan, of } = await proveText(
    `${XY} constraint :: "a" x + 2 < y; constraint :: "b" x + 1 < y; constraint :: "c" x < y;`,
  );
  expect([plan, of.b.needs, of.c.needs]).toEqual([["b", "c"], ["a"], ["a"]]);
});

test("a redundant conjunct of an item that must stay is in the plan", async () => {
  const { of, plan } = await proveText(`${XY} constraint :: "both" x < y /\\ x != y;`);
  expect([of.both.verdict, of["both#1"].verdict, plan]).toEqual(["not-redundant", "not-redundant", ["both#2"]]);
});

test("an assertion is no part of the plan", async () => {
  const { of, plan } = await proveText('int: n = 3; var 1..n: x; constraint :: "sane" assert(n > 0, "n is positive");');
  expect([of.sane.keptBecause, plan]).toEqual(["it checks the data, and costs nothing in search", []]);
});

test("a constraint propagated on bounds supports no proof", async () => {
  const { of } = await proveText(`${XY} constraint :: "weak" (x = 3 * y) :: bounds; constraint :: "strong" x = 3 * y;`);
  expect([of.weak.verdict, of.strong.verdict]).toEqual(["redundant", "not-redundant"]);
});

test("no plain constraint is removed on the strength of one that a solver may drop", async () => {
  const { of, plan } = await proveText(
    `${XY} constraint :: "plain" x < y; constraint :: "wrapped" redundant_constraint(x + 1 < y);`,
  );
  expect([of.plain.verdict, of.plain.keptBecause, plan]).toEqual([
    "redundant",
    "it rests on wrapped, which a solver may drop",
    [],
  ]);
});

test("inverse makes alldifferent redundant only when it is annotated as domain consistent", async () => {
  const verdict = async (annotation) =>
    (await proveText(`${PERMUTATION} constraint inverse(x, y) ${annotation}; constraint :: "a" alldifferent(y);`)).of.a;
  expect((await verdict("")).verdict).toBe("not-redundant");
  expect(await verdict(":: domain")).toMatchObject({ verdict: "redundant", strengths: [{ strength: "domain" }] });
});

test("beside inverse, one alldifferent makes the other redundant, at a size that takes counting", async () => {
  const { of, plan } = await proveText(`${PERMUTATION.replaceAll("5", "20")} constraint :: "xy" inverse(x, y);
    constraint :: "a" alldifferent(x); constraint :: "b" alldifferent(y);`);
  expect([of.a.verdict, of.b.by, plan]).toEqual(["redundant", ["Theorem 17"], ["b"]]);
});

test("with more values than cells, one alldifferent does not make the other redundant", async () => {
  const { of } = await proveText(`include "globals.mzn"; array[1..4] of var 1..5: x; array[1..5] of var 1..5: y;
    constraint forall(i in 1..4, j in 1..5)(x[i] = j <-> y[j] = i); constraint alldifferent(x); constraint :: "b" alldifferent(y);`);
  expect(of.b.verdict).toBe("not-redundant");
});

test("a witness beside local variables comes with hints, which the checker does not believe", async () => {
  const text = `${XY} constraint let { var 0..3: k } in x = 2 * k; constraint :: "c" x < y;`;
  const { certificate, model } = await proveText(text);
  certificate.hints = await findHints({ model }, certificate, { z3, deadline: Deadline.never });
  certificate.constraints[1].witness.domain.x = [0, 1, 2, 4, 6];
  certificate.hints.shapes.push({
    instance: 0,
    hints: [
      {
        kind: "box",
        box: [
          [1, 1],
          [0, 0],
        ],
      },
    ],
  });
  await expect(checkAll({ model }, certificate, z3)).rejects.toThrow(/no fixpoint/);
});

test("an item that is not understood supports nothing, and leaves a witness only a candidate", async () => {
  const { of } = await proveText(`${XY} var 0.0..9.0: f; constraint :: "float" f = int2float(x);
    constraint :: "strict" x < y; constraint :: "loose" x <= y;`);
  expect([of.float.verdict, of.strict.verdict, of.loose.verdict]).toEqual(["unknown", "unknown", "redundant"]);
  expect(of.strict.candidate).toBeDefined();
});

test("the item that bounds a variable is not redundant over the bounds that it gave", async () => {
  const { of } = await proveText('var int: t; constraint :: "low" t >= 0; constraint :: "high" t <= 9;');
  expect([of.low.verdict, of.high.verdict]).toEqual(["not-redundant", "not-redundant"]);
});

test("a wide constraint that the root's prunings satisfy is proved without listing its rules", async () => {
  const { of } = await proveText(`array[1..10] of var 0..9: x;
    constraint forall(i, j in 1..10 where i != j)(x[i] + x[j] <= 3); constraint :: "wide" sum(i in 1..10)(i * x[i]) <= 170;`);
  expect(of.wide.verdict).toBe("redundant");
});

test("an implied sum that prunes more than its causes has a witness", async () => {
  const { of } = await proveText(`${PERMUTATION} constraint inverse(x, y); constraint :: "sum" sum(x) = 15;`);
  expect(of.sum.verdict).toBe("not-redundant");
});

test("a proof across three viewpoints needs only the channel that it crosses", async () => {
  const { of } = await proveText(`include "globals.mzn"; array[1..3] of var 1..3: x; array[1..3] of var set of 1..3: S;
    array[1..3, 1..3] of var bool: b; constraint :: "xS" int_set_channel(x, S);
    constraint :: "xb" forall(i, j in 1..3)(x[i] = j <-> b[i, j]); constraint :: "apart" S[1] intersect S[2] = {};`);
  expect(of.apart.needs).toEqual(["xS"]);
});

test("only the named constraints are judged, and an unknown name is an error", async () => {
  const input = { definitions: ["n=5"] };
  expect(Object.keys((await proveExample("queens", input, { constraints: ["QZ1"] })).of)).toEqual(["QZ1"]);
  await expect(proveExample("queens", input, { keep: ["QZ9"] })).rejects.toThrow(/no constraint is named "QZ9"/);
});

test("with no time, every verdict that takes work is unknown", async () => {
  const { model } = await loadModel({ model: "examples/queens.mzn", definitions: ["n=5"] });
  const { certificate } = await prove(model, { z3, deadline: Deadline.after(0) });
  const outcomes = certificate.constraints.map(({ verdict, reason }) => `${verdict} ${reason}`);
  expect([...new Set(outcomes)]).toEqual(["unknown time-out"]);
});

test("nothing is redundant or not-redundant unless Z3 says unsat", async () => {
  const { model } = await loadModel({ model: "examples/all-interval.mzn", definitions: ["n=4"] });
  const silent = { check: async (scripts) => scripts.map(() => "unknown"), values: async () => "unknown" };
  const { certificate } = await prove(model, { z3: silent });
  expect(new Set(certificate.constraints.map(({ verdict }) => verdict))).toEqual(new Set(["unknown", "channel"]));
});
