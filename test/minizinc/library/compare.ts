/** Compares the solutions of many small models with the official compiler's, in few runs of it. */

import { Deadline, inTime } from "../../../dist/host/deadline.js";
import { loadText } from "../../../dist/minizinc/load.js";
import * as build from "../../../dist/model/build.js";
import { InputError } from "../../../dist/model/errors.js";
import * as sets from "../../../dist/model/intset.js";
import { visibleCells } from "../../../dist/model/model.js";
import { findValuation } from "../../../dist/solver/valuation.js";
import { bruteForce } from "../brute-force.js";
import { PREAMBLE } from "./cases.js";

/**
 * In seconds of processor time. Where the compiler leaves an integer free, Gecode tries all its values in a search of its
 * own, which no limit on failures or nodes stops.
 */
const PATIENCE = 10;

/** Nothing, if the run stalls. */
async function patiently(session, args, files) {
  const [stalled, start] = [new AbortController(), process.cpuUsage()];
  const watch = setInterval(() => process.cpuUsage(start).user > PATIENCE * 1e6 && stalled.abort(), 100);
  const run = () => session.run(args, files, Deadline.never, undefined, stalled.signal);
  return inTime(Deadline.never, run).finally(() => clearInterval(watch));
}

/** Local variables can be too many for brute force. */
function solutionsOf(model) {
  const cells = visibleCells(model);
  if (cells.length === model.cells.length) return bruteForce(model);
  const extend = (prefix) => {
    const also = build.and(prefix.map((value, cell) => build.member(build.cell(cell), sets.single(value))));
    const options = { also, budget: 300_000, seed: 1, deadline: Deadline.never };
    const found = findValuation(model, model.instances.keys(), options);
    if (found === undefined) throw new InputError("too hard");
    if (!found || prefix.length === cells.length) return found ? [prefix.join()] : [];
    return sets.values(model.cells[prefix.length].domain).flatMap((value) => extend([...prefix, value]));
  };
  return extend([]).sort();
}

/** The case with propred's solutions, or why propred gives none: it is invalid, or not understood. */
export async function read(text) {
  try {
    const { model } = await loadText(PREAMBLE + text.replaceAll("@", "0"));
    const unread = [...model.items, ...model.opaque].find(({ unsupported }) => unsupported);
    if (unread) return { text, unread: unread.unsupported.reason };
    const cells = model.variables.flatMap(({ name, elements, absent, local, kind }) => {
      const own = name.replace(/0$/, "@");
      if (local || elements) return local ? [] : elements.map((element) => `bool2int(${element} in enum2int(${own}))`);
      const number = (value) => `${kind === "bool" ? "bool2int" : "enum2int"}(${value})`;
      return absent === undefined
        ? number(own)
        : `if occurs(${own}) then ${number(`deopt(${own})`)} else ${absent} endif`;
    });
    return { text, cells, solutions: solutionsOf(model) };
  } catch (error) {
    if (error instanceof InputError) return { text, invalid: error.detail };
    throw new Error(text, { cause: error });
  }
}

/** Each case has its own line and variables. All but the chosen one are held at one of their solutions. */
function together(cases) {
  const width = Math.max(...cases.map(({ cells }) => cells.length));
  const lines = cases.map(({ text, cells, solutions }, i) => {
    const held = cases.length === 1 ? [] : solutions[0].split(",").map((value, k) => `${cells[k]} = ${value}`);
    const padded = Array.from({ length: width }, (_, k) => cells[k] ?? 0);
    const shown = `array[int] of var int: cells_@ = [${padded}];`;
    return `${text} ${shown} constraint chosen = @ \\/ forall([${[...held, true]}]);`.replaceAll("@", `${i}`);
  });
  const row = Array.from({ length: width }, (_, k) => `[${cases.map((_, i) => `cells_${i}[${k + 1}]`)}][chosen + 1]`);
  return [
    `${PREAMBLE} var 0..${cases.length - 1}: chosen; array[int] of var int: row = [${["chosen", ...row]}];`,
    ...lines,
    "solve :: int_search([chosen], input_order, indomain_min) satisfy; output [show(row)];",
  ].join("\n");
}

/** Sets `theirs` on each case, or `refused` where the compiler or the solver stops with an error. */
export async function askOfficial(session, cases) {
  if (cases.length === 0) return;
  const args = ["--solver", "gecode", "-a", "--fail", "20000", "m.mzn"];
  const result = await patiently(session, args, { "m.mzn": together(cases) });
  const { messages = [], code, stderr } = result ?? {};
  const errors = messages.filter(({ type }) => type === "error");
  const caseIn = ({ location, stack = [] }) => {
    const place = [...stack.map((frame) => frame.location), location].find((at) => at?.filename === "m.mzn");
    return cases[cases.length === 1 ? 0 : place?.firstLine - 2];
  };
  const culprits = errors.filter(caseIn).map((error) => Object.assign(caseIn(error), { refused: error.message }));
  if (culprits.length > 0)
    return askOfficial(
      session,
      cases.filter((one) => !culprits.includes(one)),
    );
  const rows = messages.flatMap(({ type, output }) => (type === "solution" ? [JSON.parse(output.default)] : []));
  const isEnded = code === 0 && messages.some(({ status }) => /^(ALL_SOLUTIONS|UNSATISFIABLE)$/.test(status));
  const isSpoilt = !isEnded || new Set(rows.map(([chosen]) => chosen)).size < cases.length;
  if (isSpoilt && cases.length > 1) {
    // A case that is held at no solution of its own is the only one that can be chosen.
    const warned = messages.filter(({ message }) => /inconsistency/.test(message)).map(caseIn);
    const suspect = rows.length > 0 ? cases[rows.at(-1)[0]] : warned.find(Boolean);
    if (suspect) {
      await askOfficial(session, [suspect]);
      return askOfficial(
        session,
        cases.filter((one) => one !== suspect),
      );
    }
    const half = cases.length >> 1;
    await askOfficial(session, cases.slice(0, half));
    return askOfficial(session, cases.slice(half));
  }
  for (const [i, one] of cases.entries()) {
    if (!isEnded) one.refused = stderr || "it did not end";
    else
      one.theirs = [
        ...new Set(rows.flatMap(([chosen, ...row]) => (chosen === i ? row.slice(0, one.cells.length).join() : []))),
      ].sort();
  }
}
