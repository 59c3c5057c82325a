/** `optimize` from end to end: proves, plans, has the official compiler read the result, and writes it. */

import { Deadline, inTime } from "../host/deadline.js";
import { withZ3 } from "../host/z3/session.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import { NO_CHANGES } from "../minizinc/edit/assemble.js";
import type { Loaded } from "../minizinc/load.js";
import { Fault } from "../model/errors.js";
import { isSame } from "../proof/pair/format.js";
import type { ConfirmOptions, Reliance } from "../prover/confirm/confirm.js";
import { confirm, confirming } from "../prover/confirm/confirm.js";
import { claimFor, isRefuted } from "../rewrite/claim.js";
import { Compiler } from "../rewrite/optimize/compile.js";
import type { Optimization, Optimized, OptimizeOptions } from "../rewrite/optimize/optimize.js";
import { optimize as applyPlan } from "../rewrite/optimize/optimize.js";
import { diffFiles } from "./diff.js";
import type { Rewritten } from "./output.js";
import { assertHarmless } from "./output.js";
import type { Reusing } from "./reuse.js";
import { provedIn, reusable } from "./reuse.js";

export interface Options extends Omit<OptimizeOptions, "z3" | "proved">, Reusing, Pick<ConfirmOptions, "warn"> {
  readonly deadline: Deadline;
  /** Threads for Z3. */
  readonly jobs?: number;
  /** Ends the run, which then throws and writes nothing. */
  readonly signal?: AbortSignal;
}

/** Of the time, what checking an earlier proof folder may take. If that fails, the rest must do for proving. */
const REUSE_SHARE = 0.4;
/** Kept back for the compiler, which type-checks a model in about half of it, but at most this share of the time. */
const COMPILING_MS = 1000;
const MOST_COMPILING_SHARE = 0.25;
/** For the claim about the whole file, on which no removal rests. */
const CLAIMING_SHARE = 0.7;
const MOST_CLAIMING_SECONDS = 5;

/** The removal plan as edits, which the official compiler has not yet read. */
export const planned = (loaded: Loaded, options: Options): Promise<Optimized> =>
  withZ3(async (z3) => {
    const others: Loaded[] = [];
    for (const other of options.others ?? []) others.push(await confirm(other, {}, options));
    const plan = async (read: Loaded, begin: () => void): Promise<Optimized> => {
      begin();
      const reused = await reusable(read, { ...options, z3, deadline: options.deadline.share(REUSE_SHARE) });
      return applyPlan(read, { ...options, z3, others, proved: reused && provedIn(reused) });
    };
    const restsOn = ({ account: { removed } }: Optimized): Reliance | undefined =>
      removed.length > 0 ? { items: removed.flatMap(({ name, needs }) => [name, ...needs]) } : undefined;
    return (await confirming(loaded, options, plan, restsOn)).result;
  }, options.jobs);

function withdrawn({ account }: Optimized): Optimized {
  const reason = "the time ran out before MiniZinc had read the changed model";
  const stays = account.removed.map(({ name, file, line }) => ({ name, ...(file && { file }), line, reason }));
  return {
    account: { ...account, removed: [], strengthened: [], kept: [...stays, ...account.kept] },
    changes: NO_CHANGES,
  };
}

/** The proof that the written model has the original's solutions, as `diff` states it, if there is time for one. */
async function claimed(loaded: Loaded, changes: Changes, options: Options): Promise<Rewritten["folders"]> {
  options.progress?.("comparing the changed model with the original");
  const limit = options.deadline.share(CLAIMING_SHARE).atMost(MOST_CLAIMING_SECONDS);
  const claim = await withZ3((z3) => inTime(limit, () => claimFor(loaded, changes, { z3 })), options.jobs);
  if (claim && isRefuted(claim)) throw new Fault("the changed model has other solutions, so nothing was written");
  return new Map(claim && isSame(claim.answers) ? [["whole", diffFiles(claim)]] : []);
}

async function compiled(loaded: Loaded, options: Options, compiler: Compiler): Promise<Optimized & Rewritten> {
  const { deadline } = options;
  const reserve = Math.min(COMPILING_MS, MOST_COMPILING_SHARE * deadline.remainingMs);
  if (deadline !== Deadline.never) compiler.start(deadline);
  const { account, changes } = await planned(loaded, { ...options, deadline: deadline.earlierBy(reserve) });
  options.signal?.throwIfAborted();
  if (changes.edits.length === 0) return { account, changes, yields: account.unknown.length > 0 };
  options.progress?.("compiling the changed model");
  const acceptance = await compiler.accept(loaded, changes, deadline);
  if (acceptance === "unread") return { ...withdrawn({ account, changes }), yields: true };
  return { account: { ...account, acceptance }, changes, folders: await claimed(loaded, changes, options) };
}

/** For `writeModel`. Throws `InputError` at once if `output` cannot be written. */
export async function optimize(
  loaded: Loaded,
  output: string,
  options: Options,
): Promise<Rewritten & { account: Optimization }> {
  assertHarmless(
    output,
    [loaded, ...(options.others ?? [])].flatMap(({ files }) => files),
  );
  const compiler = new Compiler();
  return compiled(loaded, options, compiler).finally(() => compiler.close());
}
