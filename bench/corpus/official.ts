/** The solutions of a loaded model according to the official compiler and Gecode, as values of propred's cells. */

import { Deadline } from "../../dist/host/deadline.js";
import type { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { textOf } from "../../dist/minizinc/ast.js";
import { officialError, officialInput } from "../../dist/minizinc/diagnose.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import type { Model } from "../../dist/model/model.js";

export interface Solutions {
  /** Each is the values of the cells that are not local, joined by commas. */
  readonly found: ReadonlySet<string>;
  readonly complete: boolean;
}

const COMPILE_SECONDS = 40;

/** A MiniZinc expression for each cell that is not local. */
function cellExpressions({ variables }: Model): string[] {
  return variables.flatMap(({ name, kind, elements, absent, local }) => {
    if (local) return [];
    if (elements) return elements.map((element) => `bool2int(${element} in enum2int(fix(${name})))`);
    const value = kind === "bool" ? `bool2int(fix(${name}))` : `enum2int(fix(${name}))`;
    return [absent === undefined ? value : `(${value} default (${absent}))`];
  });
}

/** The sources with every solution wanted: an objective becomes a variable that nothing is asked of. */
function asSatisfaction(loaded: Loaded): Loaded {
  const { solve } = loaded.program;
  if (!solve?.objective) return loaded;
  const { file, start, end } = solve.span;
  const head = file.text
    .slice(start, solve.objective.span.start)
    .replace(/(min|max)imize(?!.*(min|max)imize)/s, "satisfy;");
  const text = `${file.text.slice(0, start)}${head}\nany: propred_objective = ${textOf(solve.objective.span)};${file.text.slice(end)}`;
  return {
    ...loaded,
    files: loaded.files.map((each) => (each.file === file ? { ...each, file: { ...file, text } } : each)),
  };
}

/** Up to `most` solutions. It throws the compiler's message if that rejects the model. */
export async function officialSolutions(
  session: OfficialSession,
  loaded: Loaded,
  most: number,
  seconds: number,
): Promise<Solutions> {
  const { args, files, names } = officialInput(asSatisfaction(loaded));
  const output = `output :: "cells" [show([${cellExpressions(loaded.model).join(", ")}])];`;
  const flags = [
    "--solver",
    "gecode",
    "-n",
    `${most}`,
    "--solver-time-limit",
    `${1000 * seconds}`,
    "--only-sections",
    "cells",
  ];
  const result = await session.run(
    [...flags, ...args, "propred-cells.mzn"],
    { ...files, "propred-cells.mzn": output },
    Deadline.after(seconds + COMPILE_SECONDS),
  );
  const error = officialError(result, names);
  if (error || result.code !== 0) throw new Error(error?.text ?? result.stderr);
  const printed = result.messages.flatMap((message) =>
    message.type === "solution" ? [`${message.output.cells}`] : [],
  );
  const ended = result.messages.some(
    (message) => message.type === "status" && /^(ALL_SOLUTIONS|UNSATISFIABLE)$/.test(message.status),
  );
  return { found: new Set(printed.map((text) => text.replace(/[[\]\s]/g, ""))), complete: ended };
}
