import { expect, it } from "vitest";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import { metered, spend, WORK_PER_SECOND, workDone } from "../../src/host/work.js";
import { loadModel } from "../../src/minizinc/load.js";
import { prove } from "../../src/prover/prove.js";
import { settle } from "../../src/prover/scheduler.js";
import { proveExample, proveText, z3 } from "./support.js";

/** A question that is answered at that level, and notes its turns. */
const question = (turns, name, answeredAt, then = () => {}) => ({
  name,
  isOpen: true,
  async advance({ level, search }) {
    turns.push(`${name}${level}`);
    spend(search);
    this.isOpen = level < answeredAt;
    if (!this.isOpen) then();
  },
});
const never = () => Deadline.never;

it("gives every question a level before any gets the next", async () => {
  const turns = [];
  const [a, b, c] = [question(turns, "a", 2), question(turns, "b", 0), question(turns, "c", 1)];
  await settle([{ questions: () => [a, b] }, { questions: () => [c], round: 1 }], never);
  expect(turns).toEqual(["a0", "b0", "a1", "c0", "a2", "c1"]);
});

it("lets a question that is raised late make up its turns", async () => {
  const [turns, raised] = [[], []];
  const first = question(turns, "a", 1, () => raised.push(question(turns, "b", 1)));
  await settle([{ questions: () => [first] }, { questions: () => raised }], never);
  expect(turns).toEqual(["a0", "a1", "b0", "b1"]);
});

it("ends a kind of question at its last level, or when it has used its allowance", async () => {
  const turns = [];
  const [a, b] = [question(turns, "a", 99), question(turns, "b", 99)];
  await settle(
    [
      { questions: () => [a], lastLevel: 1 },
      { questions: () => [b], seconds: 25e6 / WORK_PER_SECOND },
    ],
    never,
  );
  expect(turns).toEqual(["a0", "b0", "a1", "b1", "b2"]);
});

it("goes on with the others when a turn runs out of time", async () => {
  const turns = [];
  const late = { name: "late", isOpen: true, advance: () => Promise.reject(new Timeout()) };
  const other = question(turns, "a", 1);
  await settle([{ questions: () => [late, other] }], never);
  expect(turns).toEqual(["a0", "a1"]);
});

it("takes a turn again, at the same level, where the clock cut it short", async () => {
  const [turns, stop] = [[], [new AbortController(), new AbortController()]];
  const slow = question(turns, "a", 1);
  const advance = slow.advance.bind(slow);
  slow.advance = (budget) => {
    stop.shift()?.abort();
    return advance(budget);
  };
  await settle([{ questions: () => [slow] }], () => Deadline.never.until(stop.length > 1 ? stop[0].signal : undefined));
  expect(turns).toEqual(["a0", "a0", "a1"]);
});

it("lets a kind of question wait for another, and then make up its turns", async () => {
  const turns = [];
  const [a, b] = [question(turns, "a", 2), question(turns, "b", 1)];
  await settle([{ questions: () => [a] }, { questions: () => [b], waitsUntil: () => (a.isOpen ? 9 : 0) }], never);
  expect(turns).toEqual(["a0", "a1", "a2", "b0", "b1"]);
});

it("counts the work of tasks that run side by side apart", async () => {
  const task = (work) =>
    metered(async () => {
      spend(work);
      await new Promise(setImmediate);
      return workDone();
    });
  expect(await Promise.all([task(3), task(4)])).toEqual([3, 4]);
});

const interval = () => loadModel({ model: "examples/all-interval.mzn", definitions: ["n=6"] });

it("gives the same certificate on a machine that is a thousand times as slow", async () => {
  const [{ certificate }, now] = [await prove((await interval()).model, { z3 }), performance.now];
  const { model } = await interval();
  performance.now = () => 1000 * now.call(performance);
  const slow = await prove(model, { z3 }).finally(() => {
    performance.now = now;
  });
  expect(slow.certificate).toEqual(certificate);
});

it("tells what is known as it goes, and hands that in when the signal aborts", async () => {
  const stop = new AbortController();
  const progress = (line) => /^has a solution, [1-3] of 7 verdicts/.test(line) && stop.abort();
  const { certificate } = await prove((await interval()).model, { z3, signal: stop.signal, progress });
  const verdicts = certificate.constraints.map(({ verdict, reason }) => reason ?? verdict);
  expect(certificate.satisfiable).toBe(true);
  expect(verdicts).toContain("time-out");
  expect(verdicts.filter((verdict) => verdict !== "time-out").length).toBeGreaterThan(0);
});

it.each(["all-interval", "queens"])(
  "decides every role of %s at n = 12 by default, with minimal needs",
  async (name) => {
    const { certificate } = await proveExample(name, { definitions: ["n=12"] }, { roles: undefined });
    const open = certificate.constraints.filter(({ logic }) => logic.role === "unknown" || logic.perhapsNeedless);
    expect(open).toEqual([]);
  },
);

const LANGFORD = `int: n = 4; array[1..2*n] of var 1..2*n: pos; array[1..2*n] of var 1..2*n: num;
constraint :: "X1" forall(a, b in 1..2*n where a < b)(pos[a] != pos[b]);
constraint :: "X2" forall(i in 1..n)(pos[2*i] = pos[2*i-1] + i + 1);
constraint :: "Y1" forall(p, q in 1..2*n where p < q)(num[p] != num[q]);
constraint :: "Y2" forall(i in 1..n, p in 1..2*n-i-1)(num[p] = 2*i-1 <-> num[p+i+1] = 2*i);
constraint :: "Y3" forall(i in 1..n, p in 2*n-i..2*n)(num[p] != 2*i-1);
constraint :: "C" forall(a, p in 1..2*n)(pos[a] = p <-> num[p] = a);`;

it("judges an item that only links atoms, and calls it a channel only if it is not redundant", async () => {
  const { of, plan } = await proveText(LANGFORD);
  expect([of.Y2.verdict, of.Y2.needs, of.Y1.needs, of.C.verdict]).toEqual(["redundant", ["X2", "C"], ["C"], "channel"]);
  expect(plan).toContain("Y2");
});

it("removes one of two copies of a channel, and keeps the other", async () => {
  const link = "forall(i, j in 1..3)(x[i] = j <-> y[j] = i)";
  const { having, plan } = await proveText(`array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
    constraint :: "one" ${link}; constraint :: "two" ${link};`);
  expect([having("redundant"), plan]).toEqual([["one", "two"], ["two"]]);
});
