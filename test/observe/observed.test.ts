import { chmodSync, existsSync, readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { profiled } from "../../src/minizinc/profile/profile.js";
import * as sets from "../../src/model/intset.js";
import { itemNamed } from "../../src/model/names.js";
import { valuationOf } from "../../src/proof/checker/assignment.js";
import { decodeDomain } from "../../src/proof/format/witness.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { Observer } from "../../src/prover/observe/observer.js";
import { atSite } from "../../src/prover/observe/site.js";
import { prove } from "../../src/prover/prove.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { range } from "../oracle/terms.js";
import { fixpoints } from "../profile/observe.js";
import { chuffed } from "../profile/real.js";
import { isLeft } from "../profile/witnesses.js";
import { z3 } from "../prover/support.js";
import { Workspace } from "../support/cli.js";
import { stockGecode } from "../support/stock-gecode.js";
import { thorough } from "../support/thorough.js";

/** The `dsb` of `cumulative` covers `apart`, and no solver's propagator does. */
const RESOURCE = `array[1..4] of var 0..9: s; constraint cumulative(s, [3, 3, 2, 2], [2, 2, 1, 1], 3);`;
const APART = `constraint :: "apart" s[1] + 3 <= s[2] \\/ s[2] + 3 <= s[1];`;
const modelOf = (...items) => `include "globals.mzn";\n${items.join("\n")}\nsolve satisfy;\n`;

const gecode = stockGecode();
const space = new Workspace({
  "resource.mzn": modelOf(RESOURCE, APART),
  // Debian's own configuration named gecode decomposes the globals.
  minizinc: `#!/bin/sh\nfor word; do shift; [ "$word" = gecode ] && word='${gecode}'; set -- "$@" "$word"; done\nexec minizinc "$@"\n`,
  refusing: `#!/bin/sh\n[ "$2" = --version ] || { echo "no such solver" >&2; exit 1; }\n`,
});
for (const script of ["minizinc", "refusing"]) chmodSync(space.path(script), 0o755);

const proved = (file, out, ...flags) =>
  JSON.parse(space.run(["prove", file, "--json", "--out", out, "--timeout", "120", ...flags]).stdout).constraints[1];
const checked = (folder, ...flags) => JSON.parse(space.run(["check", folder, "--json", ...flags]).stdout);

function forge(folder, change) {
  const certificate = JSON.parse(readFileSync(space.path(`${folder}/certificate.json`), "utf8"));
  change(certificate.constraints[1].observed, certificate);
  space.write(`${folder}/certificate.json`, JSON.stringify(certificate));
}

describe.runIf(thorough)("on the embedded Chuffed", () => {
  it("a witness is observed, another observer sees it too, and check replays it", async () => {
    const { verdict, observed, witness } = proved("resource.mzn", "chuffed", "--solver", "chuffed");
    expect({ verdict, witness }).toEqual({ verdict: "not-redundant" });
    const { model } = await loadText(modelOf(RESOURCE, APART));
    const given = { model, domains: decodeDomain(model, observed), solution: valuationOf(model, observed.solution) };
    const seen = await fixpoints(
      chuffed,
      [RESOURCE + APART, RESOURCE].map((text) => ({ ...given, text })),
    );
    expect(seen.map((left) => sets.has(left[observed.pruned.cell], observed.pruned.value))).toEqual([false, true]);
    expect(readFileSync(space.path("chuffed/report.md"), "utf8")).toContain("Observed witness.");
    expect(existsSync(space.path("chuffed/counterexamples/02-apart.observed.txt"))).toBe(true);
    expect(checked("chuffed")).toMatchObject({ accepted: true, verdicts: { "not-redundant": 2, unknown: 0 } });
  });
});

it.runIf(thorough).each([2, 100])(
  "on Chuffed, a value within ±%i that another item removes is not the item's",
  async (most) => {
    const loaded =
      await loadText(`var -${most}..${most}: m; var 0..1: b; constraint forall(v in 1..${most - 1})(m != v + 0 * b);
    constraint :: "low" m <= 0;`);
    const found = await atSite(loaded, "chuffed", undefined, Deadline.never, (site) =>
      new Observer(site).round(loaded.model, [1], new Oracle(loaded.model, z3), Deadline.never),
    );
    // A reading on bounds may name a hole, which the replay then refuses.
    expect(most === 2 ? [2] : [most, undefined]).toContain(found.get("low")?.pruned.value);
  },
);

describe.skipIf(!gecode)("on stock Gecode", () => {
  const installed = ["--minizinc", "./minizinc"];

  it("the verdict is unknown without it, and the next command names the flag", () => {
    const { stdout } = space.run(["prove", "resource.mzn", "--solver", "gecode", "--out", "unseen"]);
    expect(stdout).toContain("1 is undecided (apart)");
    expect(stdout).toContain("propred prove resource.mzn --solver gecode --minizinc minizinc");
  });

  it("a round that is cut short goes on where it ended, in its search and in its replay", async () => {
    const loaded = await loadText(modelOf(RESOURCE, APART));
    const [runs, now] = [[], performance.now.bind(performance)];
    let skipped = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + skipped);
    onTestFinished(() => clock.mockRestore());
    const seen = await atSite(loaded, "gecode", space.path("minizinc"), Deadline.never, async (site) => {
      const execute = (job, ...rest) => {
        runs.push(JSON.stringify(job.files));
        if (runs.length !== 2 && runs.length !== 4) return site.minizinc.execute(job, ...rest);
        skipped += 1e6;
        throw new Timeout("time-out");
      };
      const { model } = await profiled(loaded, "gecode");
      const [observer, oracle] = [new Observer({ ...site, minizinc: { execute } }), new Oracle(loaded.model, z3)];
      const round = async () => [...(await observer.round(model, [1], oracle, Deadline.after(600))).keys()];
      return [await round(), await round(), await round()];
    });
    expect(seen).toEqual([[], [], ["apart"]]);
    // The search with and without the item, and then its replay. Only what was cut short runs twice.
    expect(runs.map((run) => runs.indexOf(run))).toEqual([0, 1, 1, 3, 3, 5]);
  });

  it("a witness is observed, and check claims it only where it can replay it", async () => {
    const { observed } = proved("resource.mzn", "gecode", "--solver", "gecode", ...installed);
    const loaded = await loadText(modelOf(RESOURCE, APART));
    const domains = decodeDomain(loaded.model, observed);
    const left = [[], ["apart"]].map((without) => isLeft(gecode, loaded, without, domains, observed.pruned));
    expect(await Promise.all(left)).toEqual([false, true]);
    expect(checked("gecode", ...installed).verdicts).toMatchObject({ "not-redundant": 2, unknown: 0 });
    expect(checked("gecode")).toMatchObject({
      verdicts: { "not-redundant": 1, unknown: 1 },
      unverified: expect.arrayContaining(["observed", "plan"].map((field) => ({ field, of: ["apart"] }))),
    });
    const refused = space.run(["check", "gecode", "--minizinc", "./refusing"]);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("no such solver")]);

    forge("gecode", (stored) => Object.assign(stored, { domain: {} }));
    expect(checked("gecode", ...installed).failure).toBe(`apart: gecode does not conclude ${observed.pruned.atom}`);
    forge("gecode", (stored) => Object.assign(stored.pruned, { atom: "s[1] ≠ 99" }));
    expect(checked("gecode").failure).toContain("not s[1] ≠ 99");
    forge("gecode", (stored) => Object.assign(stored, { domain: { "s[3]": [(stored.solution["s[3]"] + 1) % 10] } }));
    expect(checked("gecode").failure).toBe("apart: its solution is not within its domain");
    forge("gecode", (stored) => Object.assign(stored, { solution: {} }));
    expect(checked("gecode").failure).toContain("its values violate");
  });

  it("sets, Booleans and enums are observed, in a model that has an objective and an item that is not understood", () => {
    space.write(
      "mixed.mzn",
      `enum E = {A, B, C}; array[E] of var E: e; var set of E: S; var bool: p; var 0.0..1.0: f;
       constraint e[A] in S \\/ p; constraint :: "odd" e[B] != C \\/ f > 2.0; solve :: int_search(e, first_fail, indomain) maximize card(S)`,
    );
    expect(proved("mixed.mzn", "mixed", "--solver", "gecode", ...installed).observed.pruned.atom).toBe("e[B] ≠ C");
    expect(checked("mixed", ...installed).accepted).toBe(true);
  });

  it("the objective's terms stay, so nothing is observed of an item that they cover", () => {
    space.write(
      "covered.mzn",
      `var 0..3: propred_step; var 0..1: 'int'; var 0.0..1.0: f; constraint 'int' > 0 \\/ f > 2.0;
       constraint propred_step != 0 \\/ f > 2.0; solve minimize [5, 2, 7][propred_step];`,
    );
    const flags = ["--solver", "gecode", ...installed, "--json", "--out", "covered"];
    const { constraints } = JSON.parse(space.run(["prove", "covered.mzn", ...flags]).stdout);
    expect(constraints.slice(0, 2).map(({ verdict }) => verdict)).toEqual(["not-redundant", "unknown"]);
  });

  const [first, last] = (process.env.PROPRED_SEEDS ?? (thorough ? "0..39" : "0..5")).split("..").map(Number);
  it("nothing is observed of an item that is proved redundant, and much of those that have a witness", async () => {
    const seen = { redundant: [], "not-redundant": [] };
    for (const seed of range(first, last)) {
      const loaded = await loadText(textOf(randomModel(seed)));
      const { model } = await profiled(loaded, "gecode");
      const { certificate } = await prove(model, { z3, roles: 0 });
      const judged = certificate.constraints.filter(({ verdict }) => verdict in seen);
      const oracle = new Oracle(loaded.model, z3);
      const found = await atSite(loaded, "gecode", space.path("minizinc"), Deadline.never, (site) =>
        new Observer(site).round(
          model,
          judged.map(({ name }) => itemNamed(loaded.model, name)),
          oracle,
          Deadline.never,
        ),
      );
      if (oracle.best?.falsified.size === 0)
        for (const { name, verdict } of judged) seen[verdict].push(found.has(name));
    }
    expect(new Set(seen.redundant)).toEqual(new Set([false]));
    expect(seen["not-redundant"].filter(Boolean).length).toBeGreaterThan(seen["not-redundant"].length / 2);
  }, 1_800_000);
});

it("a MiniZinc that refuses the model leaves the verdict unknown, with its words", () => {
  expect(proved("resource.mzn", "refused", "--solver", "gecode", "--minizinc", "./refusing")).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("gecode could not be observed: no such solver"),
  });
});

it.each([
  [["--solver", "gecode", "--minizinc", "./absent"], "there is no such program"],
  [["--minizinc", "./refusing"], "gecode or chuffed"],
])("%j is an error", (flags, words) => {
  const { status, stderr } = space.run(["prove", "resource.mzn", ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
});
