import { afterAll, expect, test, vi } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import { Fault } from "../../src/model/errors.js";

const z3 = new Z3();
afterAll(() => z3.close());

const query = (body) => `(set-logic QF_LIA)\n${body}\n(check-sat)\n`;
const pigeons = Array.from({ length: 30 }, (_, i) => `p${i}`);
const PIGEONHOLE = query(
  `${pigeons.map((p) => `(declare-const ${p} Int)(assert (< 0 ${p} 30))`).join("")}(assert (distinct ${pigeons.join(" ")}))`,
);

test("a model's values come back in order, negative and Boolean ones too", async () => {
  const script = query(
    "(declare-const a Int)(declare-const b Bool)(declare-const c Int)(assert (and (= a (- 4)) b (= c 12)))",
  );
  expect(await z3.values(script, ["c", "b", "a"], Deadline.never)).toEqual([12, 1, -4]);
});

test("a query that outlasts its deadline or its effort is unknown, and the next is answered", async () => {
  expect(await z3.check([PIGEONHOLE], Deadline.after(0.5))).toEqual(["unknown"]);
  expect(await z3.check([PIGEONHOLE, query("(assert false)")], Deadline.never, 20_000)).toEqual(["unknown", "unsat"]);
});

test("a query that Z3 cannot read is a fault, though what it could read is unsatisfiable", async () => {
  await expect(z3.check([query("(assert false)(assert missing)")], Deadline.never)).rejects.toThrow(Fault);
});

test("the stated status has no say in the answer", async () => {
  expect(await z3.check([query("(set-info :status unsat)\n(assert true)")], Deadline.never)).toEqual(["sat"]);
});

test("a core names the assertions that clash, and a satisfiable query has none", async () => {
  const bounds = "(declare-const a Int)(assert (! (> a 0) :named low))(assert (! (< a 9) :named high))";
  const clash = query(`${bounds}(assert (! (< a 0) :named negative))`);
  expect([...(await z3.core(clash, Deadline.never))].sort()).toEqual(["low", "negative"]);
  expect(await z3.core(query(bounds), Deadline.never)).toBe("sat");
});

test("an answer that comes too late for its caller is kept for the next", async () => {
  const own = new Z3();
  const script = query("(declare-const late Int)(assert (< late late))");
  try {
    await own.check([query("(assert true)")], Deadline.never);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const first = own.check([script], Deadline.after(1));
    vi.advanceTimersByTime(1000);
    vi.useRealTimers();
    expect(await first).toEqual(["unknown"]);
    await own.check([query("(assert false)")], Deadline.never);
    expect(await own.check([script], Deadline.after(0))).toEqual(["unsat"]);
  } finally {
    await own.close();
  }
});
