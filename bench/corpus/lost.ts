/** Has the official compiler confirm that a model's wrappers remove a solution. */

import { Deadline, inTime } from "../../dist/host/deadline.js";
import type { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import { officialInput } from "../../dist/minizinc/diagnose.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import type { Assignment } from "../../dist/proof/format/format.js";

const SECONDS = 20;
const IGNORING = ["-D", "mzn_ignore_redundant_constraints=true;mzn_ignore_symmetry_breaking_constraints=true"];

/** With the assignment fixed, there is a solution if the wrappers are ignored, and none if they are not. */
export async function isRejectedByWrapper(
  session: OfficialSession,
  loaded: Loaded,
  solution: Assignment,
): Promise<boolean> {
  const { args, files } = officialInput(loaded);
  const fixed = Object.entries(solution).map(
    ([name, value]) => `constraint ${name} = ${Array.isArray(value) ? `{${value}}` : value};`,
  );
  const isSolved = async (flags: string[]): Promise<boolean | undefined> => {
    const deadline = Deadline.after(SECONDS);
    const all = { ...files, "fixed.mzn": fixed.join("\n") };
    const run = await inTime(deadline, () =>
      session.run(["--solver", "gecode", ...flags, ...args, "fixed.mzn"], all, deadline),
    );
    if (run?.messages.some(({ type }) => type === "solution")) return true;
    return run?.messages.some((message) => message.type === "status" && message.status === "UNSATISFIABLE")
      ? false
      : undefined;
  };
  return (await isSolved(IGNORING)) === true && (await isSolved([])) === false;
}
