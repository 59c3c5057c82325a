/** `optimize` up to the bytes of its file, as the command and the library run it. */
import { dirname, resolve } from "node:path";
import { NO_CHANGES } from "../../minizinc/edit/assemble.js";
import type { Loaded } from "../../minizinc/load.js";
import { Deadline } from "../../model/deadline.js";
import { Compiler } from "./compile.js";
import type { Optimization, Optimized, OptimizeOptions } from "./optimize.js";
import { optimize } from "./optimize.js";
import { assertOutput, optimizedFile } from "./output.js";

/** Kept back for the compiler, which type-checks a model in about half of it, but at most this share of the time. */
const COMPILING_MS = 1000;
const MOST_COMPILING_SHARE = 0.25;

function withdrawn({ account }: Optimized): Optimized {
  const reason = "the time ran out before MiniZinc had read the changed model";
  const stays = account.removed.map(({ name, file, line }) => ({ name, ...(file && { file }), line, reason }));
  return {
    account: { ...account, removed: [], strengthened: [], kept: [...stays, ...account.kept] },
    changes: NO_CHANGES,
  };
}

async function accepted(loaded: Loaded, options: OptimizeOptions, compiler: Compiler): Promise<Optimized> {
  const deadline = options.deadline ?? Deadline.never;
  const reserve = Math.min(COMPILING_MS, MOST_COMPILING_SHARE * deadline.remainingMs);
  if (deadline !== Deadline.never) compiler.start(deadline);
  const optimized = await optimize(loaded, { ...options, deadline: deadline.earlierBy(reserve) });
  if (optimized.changes.edits.length === 0) return optimized;
  options.progress?.("compiling the changed model");
  const acceptance = await compiler.accept(loaded, optimized.changes, deadline);
  return acceptance === "unread"
    ? withdrawn(optimized)
    : { ...optimized, account: { ...optimized.account, acceptance } };
}

/** Writes nothing. Throws `InputError` at once if `output` cannot be written. */
export async function optimizeFor(
  loaded: Loaded,
  output: string,
  options: OptimizeOptions,
): Promise<{ account: Optimization; bytes: Uint8Array }> {
  assertOutput(output, loaded.files);
  const compiler = new Compiler();
  const { account, changes } = await accepted(loaded, options, compiler).finally(() => compiler.close());
  return { account, bytes: optimizedFile(loaded, changes, dirname(resolve(output))) };
}
