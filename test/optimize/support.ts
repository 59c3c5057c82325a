/** Optimizing models in temporary folders, and running them on the real solvers. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import type { MiniZinc } from "../../src/host/minizinc/minizinc.js";
import { openMiniZinc } from "../../src/host/minizinc/minizinc.js";
import { Z3 } from "../../src/host/z3/session.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import type { Loaded } from "../../src/minizinc/load.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import type { Run } from "../../src/minizinc/run/run.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import type { Optimized, OptimizeOptions } from "../../src/rewrite/optimize/optimize.js";
import { optimize } from "../../src/rewrite/optimize/optimize.js";

export const EXTERNAL: boolean = process.env.PROPRED_EXTERNAL === "1";

export const embedded: MiniZinc = await openMiniZinc();
export const debian: MiniZinc | undefined = EXTERNAL ? await openMiniZinc("minizinc") : undefined;
/** For `describe.each`. */
export const GECODES: [name: string, minizinc: MiniZinc][] = [["the embedded Gecode", embedded]];
if (debian) GECODES.push(["the installed Gecode", debian]);

let z3: Z3 | undefined;
const root = mkdtempSync(join(tmpdir(), "propred test "));
afterAll(async () => {
  await Promise.all([z3?.close(), embedded.close()]);
  rmSync(root, { recursive: true });
});

/** A new folder with these files. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

type Options = Omit<OptimizeOptions, "z3">;
export type Outcome = Optimized & { loaded: Loaded; text: string };

async function optimizeLoaded(loaded: Loaded, options: Options = {}): Promise<Outcome> {
  z3 ??= new Z3();
  const optimized = await optimize(loaded, { z3, ...options });
  return { ...optimized, loaded, text: assemble(loaded, optimized.changes) };
}

export const optimizeText = async (model: string, data = "", options?: Options): Promise<Outcome> =>
  optimizeLoaded(await loadText(model, [data]), options);

export const optimizeFiles = async (input: Parameters<typeof loadModel>[0], options?: Options): Promise<Outcome> =>
  optimizeLoaded(await loadModel(input), options);

export const namesOf = (entries: readonly { name: string }[]): string[] => entries.map(({ name }) => name);

/** All solutions. Throws if MiniZinc does not accept the model. */
export async function solve(minizinc: MiniZinc, model: string, data = "", solver = "gecode"): Promise<Run> {
  const job = { files: { "model.mzn": model, "data.dzn": data }, args: ["model.mzn", "data.dzn"] };
  const run = await runSolver(minizinc, solver, job, Deadline.never);
  if (run.error) throw new Error(run.error);
  return run;
}
