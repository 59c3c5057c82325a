/** Tables 1 and 2 of the paper on the native solver, beside the paper's figures. */
import { basename } from "node:path";
import { Deadline, Timeout } from "../dist/host/deadline.js";
import { cellsOf } from "../dist/model/expr.js";
import { removalOf } from "../dist/model/removal.js";
import { count, loadExample, markdownTable, progress, timedSolve } from "./common.mjs";
import { CURRICULUM_MODELS, INTERVAL_MODELS, INTERVAL_SIZES, TABLE_1, TABLE_2 } from "./paper.mjs";

/** A cell is run again until this much time has gone into it, so that a short run is not one of cold code. */
const LEAST_SECONDS = 0.5;

/** A single viewpoint has none of the other's variables, so those that no instance is left to mention are fixed. */
function withoutLooseCells(model, without) {
  const { instances } = removalOf(model, without);
  const used = new Set(model.instances.flatMap(({ expr }, id) => (instances.has(id) ? [] : cellsOf(expr))));
  const fixed = (cell) => ({ ...cell, domain: [cell.domain[0], cell.domain[0]] });
  return { ...model, cells: model.cells.map((cell, id) => (used.has(id) ? cell : fixed(cell))) };
}

/** A short limit can end a run before its search has begun. */
function within(seconds, run) {
  try {
    return run(Deadline.after(seconds));
  } catch (error) {
    if (error instanceof Timeout) return undefined;
    throw error;
  }
}

/** The fastest run, or `undefined` if the limit ends the first. */
async function measure({ example, without }, search, input, limit) {
  const model = withoutLooseCells((await loadExample(example, input)).model, without);
  let best;
  for (const start = performance.now(); !best || performance.now() - start < 1000 * LEAST_SECONDS; ) {
    const result = within(limit, (deadline) =>
      timedSolve(model, { all: true, without, search: search.split(","), deadline }),
    );
    if (!result?.complete) return best;
    if (!best || result.seconds < best.seconds) best = result;
  }
  return best;
}

/** For each row of the paper, a result for each column. With `growing`, a row ends at its first time-out. */
async function measureRows(paper, models, columns, limit, growing) {
  const rows = [];
  for (const [name, search, printed] of paper) {
    const results = [];
    for (const { title, input } of columns) {
      const hopeless = growing && results.includes(undefined);
      if (!hopeless) progress(`${name} on ${search}, ${title}`);
      results.push(hopeless ? undefined : await measure(models[name], search, input, limit));
    }
    rows.push({ name, search, results, printed: columns.map(({ size }) => printed[size]) });
  }
  return rows;
}

function figures(rows, columns) {
  const header = ["model", "search", ...columns.flatMap(({ title }) => [title, "paper"])];
  const own = (result) =>
    result ? `${count(result.failures)} (${result.seconds.toFixed(result.seconds < 0.1 ? 3 : 2)})` : "—";
  const theirs = (printed) => (printed ? `${count(printed[0])} (${printed[1].toFixed(2)})` : "—");
  const cells = ({ results, printed }) => results.flatMap((result, i) => [own(result), theirs(printed[i])]);
  return markdownTable(
    header,
    rows.map((row) => [row.name, row.search, ...cells(row)]),
    2,
  );
}

function ratios(rows, columns) {
  const header = ["models", "search", ...columns.flatMap(({ title }) => [title, "paper"])];
  const ratio = (full, opt) => (full && opt ? (full / opt).toFixed(1) : "—");
  const lines = rows
    .filter(({ name }) => name.endsWith("full"))
    .map((full) => {
      const opt = rows.find(({ name, search }) => name === full.name.replace("full", "opt") && search === full.search);
      const cells = columns.flatMap((_, i) => [
        ratio(full.results[i]?.seconds, opt.results[i]?.seconds),
        ratio(full.printed[i]?.[1], opt.printed[i]?.[1]),
      ]);
      return [`${full.name} / ${opt.name}`, full.search, ...cells];
    });
  return markdownTable(header, lines, 2);
}

/** What the rows of each column found. They solve one problem, so a second answer would be shown as a fault. */
function answers(rows, columns, field) {
  const found = (i) => [...new Set(rows.flatMap(({ results }) => results[i]?.[field] ?? []))].map(count);
  return columns.map(({ title }, i) => `${found(i).join(" or ") || "not reached"} (${title})`).join(", ");
}

const legend = (limit) =>
  `Failures, and processor seconds of search in brackets. A dash is over the limit: ${limit} s here, an hour in the paper.`;

export async function* table1({ cellLimit }) {
  const columns = INTERVAL_SIZES.map((size) => ({ size, title: `n = ${size}`, input: { definitions: [`n=${size}`] } }));
  const rows = await measureRows(TABLE_1, INTERVAL_MODELS, columns, cellLimit, true);
  yield `${legend(cellLimit)} Solutions: ${answers(rows, columns, "solutions")}.`;
  yield figures(rows, columns);
  yield "Time of the full model over that of the reduced one:";
  yield ratios(rows, columns);
}

export async function* table2({ cellLimit, data }) {
  if (data.length === 0) {
    yield "Name data files for examples/curriculum.mzn to run this.";
    return;
  }
  const columns = [];
  for (const file of data) {
    const { model } = await loadExample("curriculum", { data: [file] });
    columns.push({ size: model.arrays.get("l").length, title: basename(file), input: { data: [file] } });
  }
  const rows = await measureRows(TABLE_2, CURRICULUM_MODELS, columns, cellLimit, false);
  yield `${legend(cellLimit)} Optima: ${answers(
    rows.filter(({ name }) => name !== "M_S"),
    columns,
    "objective",
  )}.`;
  yield figures(rows, columns);
  yield "Time of the full model over that of the reduced one:";
  yield ratios(rows, columns);
}
