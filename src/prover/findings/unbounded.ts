/** Variables without bounds, or with far too wide ones. Propagation proposes bounds, and they stand once they are proved. */

import { Deadline } from "../../host/deadline.js";
import type { Declared } from "../../minizinc/inspect/declared.js";
import { declarationsOf, integersOf } from "../../minizinc/inspect/declared.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import type { Unbounded } from "../../proof/findings/unbounded.js";
import { declaredRange, isFarWider, withinBounds } from "../../proof/findings/unbounded.js";
import { Relaxation } from "../../solver/relaxed.js";
import { isFound } from "../logic/oracle.js";
import { decideConsequences } from "./consequences.js";
import type { Finder, Inquiry } from "./finder.js";
import { attempts } from "./finder.js";

const LAST_LEVEL = 1;

/** Each cell's bounds after propagation. An end that only reflects the window of an open cell is infinite. */
const propagated = memoized((model: Model): IntSet[] => {
  const relaxation = new Relaxation(model);
  const { space } = relaxation;
  space.deadline = Deadline.inForce;
  relaxation.select(model.instances.map(({ expr }) => expr));
  space.push();
  space.propagate();
  return model.cells.map(({ domain, boundedBy }, cell) => {
    const reach = boundedBy === "open" ? Math.max(-sets.min(domain), sets.max(domain)) / 4 : Infinity;
    const [lo, hi] = [space.store.min(cell), space.store.max(cell)];
    return [Math.abs(lo) < reach ? lo : -Infinity, Math.abs(hi) < reach ? hi : Infinity];
  });
});

function finderFor({ oracle, satisfiability }: Inquiry, declared: Declared): Finder {
  const { model } = oracle;
  const [{ name }, wide] = [declared.declaration, declaredRange(model, declared)];
  const when = { isReady: () => satisfiability.solution, lastLevel: LAST_LEVEL };
  const attempt: Parameters<typeof attempts<Unbounded>>[2] = async (budget, evidence) => {
    const ranges = integersOf(model, declared).map((cell) => propagated(model)[cell]);
    const [lo, hi] = [Math.min, Math.max].map((pick, k) =>
      ranges.reduce((end, range) => pick(end, range[k]), ranges[0][k]),
    );
    if (!isFarWider(wide, hi - lo + 1) || sets.equal([lo, hi], wide)) return true;
    const answer = await decideConsequences(oracle, withinBounds(model, declared, [lo, hi]), budget);
    const ends = { ...(lo > -Infinity && { lo }), ...(hi < Infinity && { hi }) };
    if (answer && !isFound(answer))
      evidence[0] = { kind: "unbounded", name, bounds: { ...ends, proof: answer.implication } };
    return !!answer;
  };
  return attempts(
    `the bounds of ${name}`,
    when,
    attempt,
    isFarWider(wide, Infinity) ? [{ kind: "unbounded", name }] : [],
  );
}

/** The compiler works out the bounds of a variable that has a definition. */
export const wideVariables = (inquiry: Inquiry): Finder[] =>
  declarationsOf(inquiry.oracle.model)
    .filter((declared) => !declared.isDefined && isFarWider(declaredRange(inquiry.oracle.model, declared), 1))
    .map((declared) => finderFor(inquiry, declared));
