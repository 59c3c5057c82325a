/**
 * Has the official compiler evaluate items on many assignments, in one run.
 *
 * The user's files are given with the other constraints taken out. One more variable numbers the assignments, and only
 * the solver learns what it fixes, so that the compiler treats the items as it does in the user's own runs.
 */

import type { Deadline } from "../../host/deadline.js";
import { inTime, Timeout } from "../../host/deadline.js";
import type { OfficialSession } from "../../host/minizinc/toolchain.js";
import type { ConstraintItem } from "../../minizinc/ast.js";
import { textOf } from "../../minizinc/ast.js";
import { officialError, officialInput } from "../../minizinc/diagnose.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { applied, replacement, wrapping } from "../../minizinc/edit/edits.js";
import { freePrefix } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Model } from "../../model/model.js";
import type { Row } from "./assignments.js";
import type { Sample } from "./sample.js";

export interface Query {
  /** Posted as they are written. */
  readonly posted: readonly Pick<Sample, "item" | "edits">[];
  readonly reified: readonly Sample[];
  readonly rows: readonly Row[];
  /** The cells that the rows fix. The solver finds values for the rest. */
  readonly cells: readonly number[];
  /** With the standard library's definitions of the globals, and not Gecode's propagators. */
  readonly decomposed?: boolean;
}

/** For each row that satisfies the declarations and the posted items: the objective, or 0, and the truth of each reified item. */
export type Answer = ReadonlyMap<number, readonly [objective: number, ...truths: number[]]>;

/** The compiler or its solver stopped with an error. */
export class Refusal extends Error {}

/** The rows leave the solver only local variables to search for. */
const MOST_FAILURES = "50000";
/** That limit does not stop Gecode's search for the compiler's own variables, which may have no bounds. */
const PATIENCE_SECONDS = 30;

function termOf(model: Model, cell: number): string {
  const { variable, element } = model.cells[cell];
  const { name, kind, absent } = model.variables[variable];
  if (element !== undefined) return `bool2int(${element} in enum2int(${name}))`;
  const number = (value: string): string => `${kind === "bool" ? "bool2int" : "enum2int"}(${value})`;
  return absent === undefined
    ? number(name)
    : `if occurs(${name}) then ${number(`deopt(${name})`)} else ${absent} endif`;
}

/** Each better value of `row` is printed, and the search tries the least first. So every row that has a solution is. */
function driver(loaded: Loaded, { reified, rows, cells }: Query, prefix: string): string {
  const { model, program } = loaded;
  const [row, last] = [`${prefix}row`, rows.length];
  const pins = cells.map((cell) => {
    const column = rows.map((values) => values[cell]);
    const value = column.every((one) => one === column[0]) ? column[0] : `[${column},${column[0]}][${row}]`;
    return `constraint ${prefix}fixes -> ${termOf(model, cell)} = ${value};`;
  });
  const { annotations = [], objective } = program.solve ?? {};
  const goal = objective && !model.goal.unsupported ? textOf(objective.span) : "0";
  return `${program.withoutSets ? 'include "nosets.mzn";' : ""}
    var 1..${last + 1}: ${row};
    var bool: ${prefix}fixes = ${row} <= ${last};
    constraint ${row} mod ${last + 1} > 0;
    array[1..${reified.length}] of var bool: ${prefix}truth;
    var int: ${prefix}objective = ${goal}\n;
    ${pins.join("\n")}
    annotation ${prefix}unused(array[int] of ann: search);
    solve :: int_search([${row}], input_order, indomain_min)
      :: ${prefix}unused([${annotations.map(({ span }) => textOf(span))}]) maximize ${row};
    output [show([${row} - 1, ${prefix}objective] ++ [bool2int(truth) | truth in ${prefix}truth])];`;
}

function editsFor({ program }: Loaded, { posted, reified }: Query, prefix: string): Edit[] {
  const originOf = ({ item }: Pick<Sample, "item">): ConstraintItem => program.origins[item] as ConstraintItem;
  const kept = new Set<unknown>([...posted, ...reified].map(originOf));
  const gone = program.items.filter((item) => /^(?:constraint|solve|output)$/.test(item.kind) && !kept.has(item));
  return [
    // Messages keep their line numbers.
    ...gone.map(({ span }) => replacement(span, textOf(span).replace(/[^\r\n]/g, ""))),
    ...reified.flatMap((sample, i) =>
      wrapping(originOf(sample).expression.span, ` ${prefix}truth[${i + 1}] <-> (`, ")"),
    ),
    ...[...posted, ...reified].flatMap(({ edits }) => edits),
  ];
}

/** Throws `Refusal`, or `Timeout` at the deadline. */
export async function ask(session: OfficialSession, loaded: Loaded, query: Query, deadline: Deadline): Promise<Answer> {
  const prefix = freePrefix(loaded);
  const edits = editsFor(loaded, query, prefix);
  const edited = loaded.files.map((each) => {
    const [{ file }, own] = [each, edits.filter(({ file }) => file === each.file)];
    return { ...each, file: { ...file, text: applied({ file, start: 0, end: file.text.length }, own) } };
  });
  const { args, files, names } = officialInput({ ...loaded, files: edited });
  const name = `${prefix}rows.mzn`;
  const all = { ...files, [name]: driver(loaded, query, prefix) };
  const flags = ["--solver", "gecode", "-a", "--fail", MOST_FAILURES, ...(query.decomposed ? ["-G", "std"] : [])];
  const limit = deadline.atMost(PATIENCE_SECONDS);
  const result = await inTime(limit, () => session.run([...flags, ...args, name], all, limit, undefined, limit.signal));
  if (!result)
    throw limit === deadline || deadline.expired ? new Timeout("time-out") : new Refusal("its solver did not end");
  const isEnded = result.messages.some((one) => one.type === "status" && /^(?:OPTIMAL|UNSAT)/.test(one.status));
  if (!isEnded)
    throw new Refusal(
      officialError(result, names)?.text ?? (result.stderr.trim().split("\n").at(-1) || "its solver gave up"),
    );
  const printed = result.messages.flatMap((one) =>
    one.type === "solution" ? [JSON.parse(`${one.output.default}`)] : [],
  );
  return new Map(printed.map(([row, ...values]) => [row, values]));
}
