/** Grounds a program again, with other values for some of its parameters. */
import type { Deadline } from "../host/deadline.js";
import { InputError } from "../model/errors.js";
import { groundProgram } from "./load.js";
import { expressionIn } from "./parser.js";
import type { Program } from "./program.js";

/** Each assignment is `name = expression`. Nothing, if the program does not accept them. Throws `Timeout`. */
export function groundWith(
  program: Program,
  assignments: readonly string[],
  deadline: Deadline,
): ReturnType<typeof groundProgram> | undefined {
  const declarations = new Map(program.declarations);
  try {
    for (const text of assignments) {
      const [start = "", quoted, plain] = /^(?:'([^']*)'|(\w+)) = /.exec(text) ?? [];
      const entry = declarations.get(quoted ?? plain);
      if (!entry?.value) return undefined;
      const value = expressionIn({ name: "-D", text }, start.length, text.length);
      declarations.set(quoted ?? plain, { ...entry, value });
    }
    return groundProgram({ ...program, declarations }, deadline);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
