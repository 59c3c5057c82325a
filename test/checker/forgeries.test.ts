/** Proofs of false claims in which every entailment is true, so that only a side condition stands in their way. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import type { Argument, EntailmentArgument } from "../../src/proof/format/format.js";
import type { Forgery } from "./support.js";
import { outcome, proveText } from "./support.js";

const entailment = (supports: readonly number[], links: EntailmentArgument["links"] = []): Argument => ({
  kind: "entailment",
  by: ["Theorem 17"],
  supports: [...supports],
  links,
});

/** The outcome for one model of the certificate of another. */
async function transplanted(proved: string, checked: string): Promise<string> {
  return outcome(await proveText(proved), () => {}, (await loadText(checked)).model);
}

describe("a logical consequence is no proof", () => {
  it("where the supports form a cycle, as in Example 6", async () => {
    const proven = await proveText(`var 0..7: a; var 0..7: b;
      constraint :: "both" a <= 3 * b /\\ a >= 3 * b; constraint :: "equal" a = 3 * b;`);
    const forge = (f: Forgery) => {
      f.certificate.constraints.shift();
      Object.assign(f.certificate, { plan: [], proofs: [] });
      f.claim("equal", ["both"], entailment(f.instances("both")));
    };
    expect(await outcome(proven, forge)).toMatch(/^equal: .*Lemma 7 does not apply: a >= 3 \* b closes a cycle/);
  });

  it("where the supports share a set variable", async () => {
    const proven = await proveText(`var set of 1..3: S; var bool: b;
      constraint :: "one" S = {1} \\/ S = {2, 3}; constraint :: "two" S = {2} \\/ S = {1, 3}; constraint :: "c" b;`);
    const forge = (f: Forgery) => f.claim("c", ["one", "two"], entailment([0, 1]));
    expect(await outcome(proven, forge)).toMatch(/^c: .*closes a cycle/);
  });

  describe("across a permutation channel, as in Example 18", () => {
    const proven = () => proveText(readFileSync("examples/example-18-restrictive.mzn", "utf8"));
    const across = (values: number[]) => (f: Forgery) => {
      const links = values.map((i): EntailmentArgument["links"][number] => [
        f.cell("y[0]"),
        i,
        f.cell(`x[${i}]`),
        0,
        1,
      ]);
      f.claim("cY", ["cX", "xy"], entailment(f.instances("cX"), links));
    };

    it("which is restrictive", async () => {
      expect(await outcome(await proven(), across([0, 1, 2, 3]))).toMatch(/^cY: .*the channel is unrestrictive/);
    });

    it("with only some of a variable's values linked", async () => {
      expect(await outcome(await proven(), across([0, 1]))).toMatch(
        /y\[0\] must have one link, or one for every value/,
      );
    });
  });

  it("where a linked variable is in a support too", async () => {
    const proven = await proveText(`var bool: a; var bool: b;
      constraint :: "link" a <-> b; constraint :: "either" a \\/ b; constraint :: "c" a;`);
    const forge = (f: Forgery) => {
      f.certificate.constraints.splice(0, 2);
      Object.assign(f.certificate, { plan: [], proofs: [] });
      f.claim("c", ["link", "either"], entailment(f.instances("either"), [[f.cell("a"), 1, f.cell("b"), 1, 1]]));
    };
    expect(await outcome(proven, forge)).toMatch(/^c: .*a is on both sides of the channel/);
  });

  it("where a rule follows only by assuming that its conclusion is false", async () => {
    const proven = await proveText(`var bool: a; var bool: b;
      constraint :: "link" a <-> b; constraint :: "either" a \\/ b; constraint :: "c" a;`);
    const forge = (f: Forgery) => {
      f.certificate.constraints.splice(0, 2);
      Object.assign(f.certificate, {
        plan: [],
        proofs: [],
        boxes: [[0, 1].map((position) => [position, [0, 0]])],
        ruleSets: [{ nogoods: [[[0, [0, 0]]]], solutions: { root: 1, nodes: [[0, [[[1, 1], 0]]]] } }],
      });
      f.claim("c", ["link", "either"], {
        kind: "rules",
        by: [],
        ruleSet: 0,
        steps: [{ kind: "support", support: f.instances("either")[0], box: 0 }],
      });
    };
    expect(await outcome(proven, forge)).toMatch(/^c: .*the rule true ↣ a = true does not follow/);
  });
});

describe("a proof cannot rest on", () => {
  const model = (support: string): string => `var 0..5: a; var 0..5: b;
    constraint :: "support" ${support}; constraint :: "c" a != b;`;

  it("a support that is propagated on bounds", async () => {
    expect(await transplanted(model("a = b + 1"), model("(a = b + 1) :: bounds"))).toMatch(/propagated on bounds only/);
  });

  it("a support that a solver may drop, if it is a removal", async () => {
    const droppable = model("redundant_constraint(a = b + 1)");
    expect(await transplanted(model("a = b + 1"), droppable)).toMatch(/may be dropped by a solver/);
    expect(await transplanted(droppable, droppable)).toBe("accepted");
  });

  it("the bounds that the item itself gives to a variable", async () => {
    const proven = await proveText(`var int: a; constraint :: "c" a >= 0 /\\ a <= 3;`);
    const forge = (f: Forgery) => f.claim("c", ["c"], entailment([]));
    expect(await outcome(proven, forge)).toMatch(/^c: it bounds a variable/);
  });

  it("the window in which a variable without bounds is searched", async () => {
    const proven = await proveText(`var int: a; constraint :: "c" a != 4000000000000;`);
    expect(await outcome(proven, (f) => f.claim("c", [], entailment([])))).toMatch(/^c: .*Z3 refutes/);
  });

  it("an item's having no instances because it is not understood", async () => {
    const proven = await proveText(`var 0.0..1.0: f; constraint :: "c" f > 0.5;`);
    expect(await outcome(proven, (f) => f.claim("c", [], entailment([])))).toMatch(/^c: it is not understood/);
  });
});

describe("a witness", () => {
  it("does not stand beside an item that is not understood", async () => {
    const proven = await proveText(`var 0..3: a; var 0.0..1.0: f;
      constraint :: "c" a < 2; constraint :: "float" int2float(a) <= f;`);
    const forge = (f: Forgery) =>
      Object.assign(f.result("c"), { verdict: "not-redundant", witness: f.result("c").candidate });
    expect(await outcome(proven, forge)).toMatch(/^c: float is not understood, and may prune the witness/);
  });

  it("must be a fixpoint of a global, not just of its decomposition", async () => {
    const model = (annotation: string) => `include "alldifferent.mzn"; var 1..2: a; var 1..2: b; var 1..3: c;
      constraint :: "c" c = 3;
      constraint :: "distinct" ${annotation};`;
    const weaker = model("alldifferent([a, b]) \\/ c = 2 * a + 9 * b");
    expect(await transplanted(weaker, model("alldifferent([a, b, c])"))).toMatch(/no fixpoint .*concludes c ≠ 1/);
  });

  it("of a constraint that is propagated on bounds prunes an end of a domain", async () => {
    const model = (annotation: string) => `var 0..2: a; constraint :: "c" (a * a != 1) ${annotation};`;
    expect(await transplanted(model(""), model(":: bounds"))).toMatch(/bounds propagation cannot prune that value/);
  });
});
