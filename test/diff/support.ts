import { afterAll } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import { loadText } from "../../src/minizinc/load.js";
import { checkEvidence } from "../../src/proof/pair/answers.js";
import { joined } from "../../src/proof/pair/join.js";
import { diff } from "../../src/prover/diff/diff.js";
import { differenceOf } from "../../src/report/difference.js";

export const z3 = new Z3();
afterAll(() => z3.close());

/** What `diff --json` would print, once the checker has accepted the evidence. */
export async function difference(old, next, { links = [], data = [], propagation = true } = {}) {
  const sources = { old: await loadText(old, data), new: await loadText(next, data) };
  const compared = await diff(sources.old, sources.new, { z3, links, propagation });
  await checkEvidence(joined(sources, links), compared.evidence, z3, Deadline.never);
  return { ...differenceOf(compared), obligations: compared.obligations.length };
}

const SHIFTS = `include "globals.mzn";
enum SHIFT = {Day, Eve, Night, Off};
int: days;
array[1..days] of var SHIFT: x;
`;

export const RULES = `${SHIFTS}constraint :: "night-rest" forall(d in 1..days-1)(x[d] = Night -> x[d+1] in {Night, Off});
constraint :: "eve-day" forall(d in 1..days-1)(x[d] = Eve -> x[d+1] != Day);
solve satisfy;
`;
export const AUTOMATON = `${SHIFTS}constraint :: "dfa" regular(x, 3, 4, [|1,2,3,1|0,2,3,1|0,0,3,1|], 1, 1..3);\nsolve satisfy;\n`;
/** It allows Eve after Night. */
export const SLIP = AUTOMATON.replace("0,0,3,1", "0,2,3,1");
