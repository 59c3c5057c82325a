/** Theorem 12: a constraint is redundant if each of its rules, mapped across the channel, has a support of its own. */
import { expect, test } from "vitest";
import { proveExample } from "./support.js";

test("Example 19: all-interval", async () => {
  const { of, having, plan } = await proveExample("all-interval", { definitions: ["n=12"] });
  expect([having("redundant"), having("not-redundant"), plan]).toEqual([
    ["IX1", "IY1", "IY2"],
    ["IX2", "IY3"],
    ["IX1", "IY1", "IY2"],
  ]);
  expect(of.IY1.by).toEqual(["Lemma 14"]);
  expect(of.IY2).toMatchObject({
    by: ["Theorem 12"],
    needs: ["IX2", "xy", "uv"],
    instances: { total: 132, redundant: 132 },
  });
  expect(of.IX2.instances).toEqual({ total: 11, redundant: 0, notRedundant: 11, unknown: 0 });
  expect(of.xy.channel).toMatchObject([
    { kind: "permutation", forward: { restrictive: true }, backward: { restrictive: true } },
  ]);
});

test("Examples 13 and 20: queens", async () => {
  const { of, having, plan } = await proveExample("queens", { definitions: ["n=10"] });
  expect([having("redundant"), having("not-redundant")]).toEqual([["QX1", "QX2", "QZ1", "QZ3", "QZ4"], ["QZ2"]]);
  expect(plan).toEqual(["QX1", "QZ1", "QZ3", "QZ4"]);
  expect([of.QZ1.by, of.QZ3.by]).toEqual([["Lemma 15"], ["Theorem 12"]]);
  const [{ forward, backward }] = of.xz.channel;
  expect([forward.restrictive, backward.restrictive]).toEqual([false, true]);
  expect(Object.values(backward.countermodel.values).filter((value) => value === 1).length).not.toBe(1);
});
