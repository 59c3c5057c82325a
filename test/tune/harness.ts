/** Tries candidates on other data than they were made for. A test of a new kind of candidate needs only models and data. */
import { expect } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { prove } from "../../src/prover/prove.js";
import { changesOf, combined, removesSolutions } from "../../src/rewrite/tune/change.js";
import { Justifier } from "../../src/rewrite/tune/justify.js";
import { originalOf, propose } from "../../src/rewrite/tune/propose.js";
import { bruteForce } from "../minizinc/brute-force.js";
import { debian, embedded } from "../optimize/support.js";
import { z3 } from "../prover/support.js";
import { stockGecode } from "../support/stock-gecode.js";

/**
 * The changes of these `kinds` that `tune` would race, each with its justification accepted, and those that it `refused`.
 * `others` is further data that it is given. Without `claims`, a change that has an argument for all data is not
 * proved on the given data, so that only the test can find it wrong. `textWith` gives the model with some changes.
 */
export async function candidatesFor(model, data, { kinds = undefined, others = [], claims = true } = {}) {
  const loaded = await loadText(model, [data]);
  const proved = !kinds || kinds.includes("deletion") ? (await prove(loaded.model, { z3 })).certificate : undefined;
  const original = originalOf(loaded, {
    z3,
    proved: proved?.satisfiable ? proved : undefined,
    others: await Promise.all(others.map((other) => loadText(model, [other]))),
  });
  const justifier = new Justifier(original);
  const [changes, refused] = [[], []];
  for (const change of new Set((await propose(original, Deadline.never, kinds)).flat()))
    ((!claims && change.justification.argument) || (await justifier.accepts(change)) ? changes : refused).push(change);
  const withRequired = (change) => [...change.requires.flatMap(withRequired), change];
  const textWith = (...some) => assemble(loaded, changesOf(loaded, [...new Set(some.flatMap(withRequired))]));
  const together = changes.reduce((all, change) => combined(all, [change]) ?? all, []);
  return { model, data, loaded, original, justifier, changes, refused, together, textWith };
}

/** A breaking keeps some of the solutions and the optimum. Any other change keeps all. */
function expectKept(before, after, changes, message) {
  expect(after.objective, message).toBe(before.objective);
  if (!changes.some(removesSolutions)) return expect(after.solutions, message).toEqual(before.solutions);
  expect(before.solutions, message).toEqual(expect.arrayContaining(after.solutions));
  expect(after.solutions.length > 0, message).toBe(before.solutions.length > 0);
}

/** Each change alone, and then all that combine. `solve` gives nothing for data that the model does not accept. */
async function compareOn({ model, changes, together, textWith }, datas, solve) {
  const groups = [...changes.map((change) => [change]), ...(together.length > 1 ? [together] : [])];
  for (const data of groups.length > 0 ? datas : []) {
    const before = await solve(model, data);
    for (const group of groups) {
      const text = textWith(...group);
      expectKept(before, await solve(text, data), group, `${data}\n${text}`);
    }
  }
}

/** With the official compiler and Gecode: the embedded ones, and with `PROPRED_EXTERNAL=1` Debian's too. */
export async function expectSameOfficially(candidates, datas) {
  const { arrays, goal } = candidates.loaded.model;
  const stock = debian && stockGecode();
  for (const [solver, minizinc] of [["gecode", embedded], ...(stock ? [[stock, debian]] : [])]) {
    await compareOn(candidates, datas, async (text, data) => {
      const job = { files: { "model.mzn": text, "data.dzn": data }, args: ["model.mzn", "data.dzn"] };
      const run = await runSolver(minizinc, solver, job, Deadline.never, {
        counts: false,
        variables: [...arrays.keys()],
      });
      expect(run.error, `${solver}, ${data}\n${text}`).toBeUndefined();
      return goal.kind === "satisfy"
        ? { solutions: [...run.solutions].sort() }
        : { solutions: [], objective: run.objective };
    });
  }
}

/** By brute force over propred's reading, on the original's variables. It is quick, and takes no objective into account. */
export async function expectSameByBruteForce(candidates, datas) {
  let names = [];
  await compareOn(candidates, datas, async (text, data) => {
    const { model } = await loadText(text, [data]);
    expect(
      model.items.flatMap(({ unsupported }) => unsupported?.reason ?? []),
      `${data}\n${text}`,
    ).toEqual([]);
    const cells = new Map(model.variables.flatMap(({ name, cells, local }) => (local ? [] : [[name, cells]])));
    if (text === candidates.model) names = [...cells.keys()];
    const shown = names.flatMap((name) => cells.get(name));
    const rows = bruteForce(model).map((row) => row.split(","));
    return { solutions: [...new Set(rows.map((row) => shown.map((cell) => row[cell]).join()))].sort() };
  });
}
