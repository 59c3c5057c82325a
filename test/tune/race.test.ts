/** The race, on a made-up solver and a made-up clock. */
import { describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { makeChange } from "../../src/rewrite/tune/change.js";
import { confirm } from "../../src/rewrite/tune/confirm.js";
import { Race } from "../../src/rewrite/tune/race.js";
import { Track } from "../../src/rewrite/tune/track.js";
import { GECODE, simulated } from "../measure/support.js";

const BY_CONSTRUCTION = { by: "construction", argument: "" };
/** `table a` is a change of the kind `table`, which shows in the model as `a`. */
function changeOf(words) {
  const [kind, what] = words.split(" ");
  const justification = kind === "symmetry" ? { by: "breaking" } : BY_CONSTRUCTION;
  return makeChange({
    kind,
    what,
    justification,
    appendix: [`%% ${what}`],
    exclusive: kind === "search" ? [kind] : [],
  });
}

/** `behaviour` is given the names of the model's changes, the number of its data and the seed. */
async function raced(
  names,
  behaviour,
  { goal = "minimize x", data = 1, seconds = 120, unproved = "", task = undefined, load = 1 } = {},
) {
  const sets = await Promise.all(
    Array.from({ length: data }, (_, i) => loadText(`int: d; var 1..9: x; solve ${goal};`, [`d=${i}`])),
  );
  const log = [];
  const minizinc = simulated(({ model, flag }) => {
    const changes = [...model.matchAll(/^%% (.*)/gm)]
      .map(([, name]) => name)
      .sort()
      .join("");
    return { log, changes, ...behaviour(changes, Number(flag("-D").slice(2)), Number(flag("-r"))) };
  }, load);
  const own = task ?? (goal === "satisfy" ? "first solution" : "optimum");
  const conditions = { loaded: sets[0], setup: { minizinc, ...GECODE }, lanes: 1, task: own, slowdown: 1 };
  const tracks = sets.map((set, i) => new Track(conditions, { ...set, input: { ...set.input, data: [`${i}.dzn`] } }));
  const race = new Race(conditions, tracks, {
    whyUnproved: async ({ what }) => (unproved.includes(what) ? "it was not proved" : undefined),
    progress: () => {},
  });
  const deadline = Deadline.after(seconds);
  await race.start(deadline);
  await race.run(
    names.map((words) => [changeOf(words)]),
    deadline.share(0.62),
    deadline.share(0.72),
  );
  const { variant, results } = await confirm(conditions, tracks, race, deadline);
  expect(deadline.expired).toBe(false);
  return {
    kept: variant
      .map(({ what }) => what)
      .sort()
      .join(""),
    results,
    race,
    log,
    gains: variant.map((change) => race.gainOf(change)),
  };
}

const tables = (count) => Array.from({ length: count }, (_, i) => `table ${String.fromCharCode(65 + i)}`);

describe("on one data file", () => {
  it.each([1, 5])("keeps the changes that gain, with their gains, where the machine has %i jobs", async (load) => {
    const behaviour = (changes) => ({
      end: (changes.includes("a") ? 0.5 : 2) * (changes.includes("b") ? 1.5 : 1) * (changes.includes("c") ? 0.5 : 1),
    });
    const { kept, gains, results } = await raced(["table b", "global c", "table a"], behaviour, { load });
    expect(kept).toBe("ac");
    expect(gains[0] * gains[1]).toBeCloseTo(8);
    expect(results).toMatchObject([{ before: expect.closeTo(2), after: expect.closeTo(0.25), conclusion: "faster" }]);
  });

  it("keeps nothing for a lucky seed", async () => {
    expect((await raced(["table a"], (changes, _, seed) => ({ end: changes && seed === 0 ? 0.2 : 2 }))).kept).toBe("");
  });

  it("asks more of a search than of a proved change", async () => {
    const behaviour = (changes) => ({ end: changes ? 1.3 : 2 });
    expect((await raced(["search a"], behaviour)).kept).toBe("");
    expect((await raced(["table a"], behaviour)).kept).toBe("a");
    expect((await raced(["search a"], behaviour, { data: 2 })).kept).toBe("a");
    const slight = (changes, data) => ({ end: changes ? [1.3, 1.6][data] : 2 });
    expect((await raced(["search a"], slight, { data: 2 })).kept).toBe("");
    expect((await raced(["table a"], slight, { data: 2 })).kept).toBe("a");
    expect((await raced(["search a"], (changes) => ({ end: changes ? 0.8 : 2 }))).kept).toBe("a");
  });

  it.each([
    ["is not proved", { end: 0.1 }, "a", "it was not proved"],
    ["has another optimum", { end: 0.1, found: [[0.05, 4]] }, "", "on 0.dzn, the solver gave another optimum"],
    ["fails", { error: "no such predicate" }, "", expect.stringContaining("no such predicate")],
  ])("drops a change that %s, and says so", async (_, own, unproved, reason) => {
    const { kept, race } = await raced(["table a"], (changes) => (changes ? own : { end: 2 }), { unproved });
    expect([kept, race.dropped]).toEqual(["", [{ what: "a", reason }]]);
  });

  it("lets only a breaking of symmetry list fewer solutions, and not none", async () => {
    const listing =
      (...values) =>
      (changes) => ({ end: changes ? 0.5 : 2, found: (changes ? values : [1, 2]).map((x) => [0.1, x]) });
    const options = { goal: "satisfy", task: "all solutions" };
    expect((await raced(["symmetry a"], listing(1), options)).kept).toBe("a");
    expect((await raced(["symmetry a"], listing(), options)).kept).toBe("");
    expect((await raced(["table a"], listing(1), options)).kept).toBe("");
  });

  it("lets the first solution be another one, though the solver calls it all", async () => {
    const behaviour = (changes) => (changes ? { end: 0.2, found: [[0.2, 1]] } : { end: 2, found: [[2, 2]] });
    expect((await raced(["search a"], behaviour, { goal: "satisfy" })).kept).toBe("a");
  });

  it("keeps a deletion that gains a little turn after turn", async () => {
    const steady = await raced(["deletion a"], (changes) => ({ end: changes ? 0.93 : 1 }));
    expect([steady.kept, steady.results]).toMatchObject(["a", [{ conclusion: "faster", runs: 9 }]]);
    const noisy = (changes, _, seed) => ({ end: changes ? (seed % 2 ? 1.07 : 0.93) : 1 });
    expect((await raced(["deletion a"], noisy)).kept).toBe("");
  });
});

describe("changes that win only together", () => {
  const names = ["bounds a", "global b", "annotation c", "addition d"];
  it.each([
    ["do nothing alone", 2, 2],
    ["lose alone", 4, 2],
    ["do nothing alone, on a model that never ends", Infinity, Infinity],
  ])("are found where they %s, without those that add nothing", async (_, alone, original) => {
    const behaviour = (changes) => ({ end: /a.*b/.test(changes) ? 0.3 : /[ab]/.test(changes) ? alone : original });
    expect((await raced(names, behaviour)).kept).toBe("ab");
  });
});

describe("with many candidates", () => {
  it("runs them all, finds the last, and gives the original a small part of the time", async () => {
    const behaviour = (changes) => ({
      end: changes.includes("T") ? 2.5 : 50,
      found: [[changes.includes("T") ? 0.2 : 30, 5]],
    });
    const { kept, race, log } = await raced(tables(20), behaviour);
    expect([kept, race.untried]).toEqual(["T", []]);
    const racing = log.slice(
      0,
      log.findLastIndex(({ changes }) => changes.length > 1),
    );
    expect(racing.reduce((total, { changes, seconds }) => total + (changes ? 0 : seconds), 0)).toBeLessThan(15);
  });

  it("lists those for which there was no time", async () => {
    const { race, log } = await raced(tables(26), () => ({}), { seconds: 6 });
    const untried = race.untried.map(([{ what }]) => what);
    expect(untried).toContain("Z");
    expect(new Set([...untried, ...log.flatMap(({ changes }) => (changes.length === 1 ? changes : []))]).size).toBe(26);
    expect(log.filter(({ changes }) => untried.includes(changes))).toEqual([]);
  });
});

describe("where the original does not end soon", () => {
  const times = (first, end) => ({
    end,
    found: [
      [0.1, 9],
      [first, 8],
    ],
  });

  it.each([
    ["a slow start wins if it ends sooner", times(0.2, 9), times(3, 4), "a"],
    ["a quick start loses if it ends later", times(14, 15), times(0.5, 500), ""],
    ["the same objective sooner is no gain", times(0.9, 5000), times(0.2, 5000), ""],
  ])("%s", async (_, original, changed, kept) => {
    expect((await raced(["table a"], (changes) => (changes ? changed : original))).kept).toBe(kept);
  });

  it("a better objective wins, and is reported as that and not as a speed-up", async () => {
    const { kept, gains, results } = await raced(["table a"], (changes) => times(changes ? 0.5 : 1000, 5000));
    expect([kept, gains]).toEqual(["a", [null]]);
    expect(results).toMatchObject([{ measure: "best objective", gain: null, reached: { before: 9, after: 8 } }]);
  });
});

describe("with several data files", () => {
  it.each([
    ["fails", { end: 1 }, { error: "index out of range" }],
    ["is clearly slower", { end: 1 }, { end: 1.6 }],
    ["has another optimum", { end: 1 }, { end: 1, found: [[0.1, 1]] }],
    ["finds no solution", { found: [[0.1, 5]] }, { found: [] }],
    ["finds a worse one", { found: [[0.1, 5]] }, { found: [[0.1, 6]] }],
    [
      "falls behind only in a long run",
      {
        found: [
          [0.1, 6],
          [5, 5],
        ],
      },
      { found: [[0.1, 6]] },
    ],
  ])("a change goes if it %s on any, and the others stay", async (_, original, changed) => {
    for (const bad of [1, 3]) {
      const behaviour = (changes, data) =>
        data === bad
          ? changes.includes("a")
            ? changed
            : original
          : { end: (changes.includes("a") ? 0.7 : 1) * (changes.includes("b") ? 1 : 2) };
      const { kept, race } = await raced(["table a", "global b"], behaviour, { data: 4 });
      expect([kept, race.dropped]).toEqual(["b", [{ what: "a", reason: expect.stringContaining(`on ${bad}.dzn`) }]]);
    }
  });

  it("the race is run on one that can show a gain", async () => {
    const { kept, results } = await raced(
      ["table a"],
      (changes, data) => ({ end: data === 0 ? 0.02 : changes ? 0.5 : 2 }),
      { data: 2 },
    );
    expect([kept, results]).toMatchObject(["a", [{ tuned: false }, { tuned: true, gain: expect.closeTo(4) }]]);
  });

  it("one on which the original fails is bad input", async () => {
    const failing = raced([], (_, data) => (data === 1 ? { error: "assertion failed" } : { end: 1 }), { data: 2 });
    await expect(failing).rejects.toThrow(/on 1\.dzn, .*original model: assertion failed/);
  });
});
