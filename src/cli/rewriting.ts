/** How `optimize` and `tune` end. */
import type { Rewritten } from "../api/output.js";
import { proofsBeside, writeModel } from "../api/output.js";
import type { Loaded } from "../minizinc/load.js";
import type { Block } from "../report/document.js";
import { printable } from "../report/document.js";
import { print, printJson, show, uninterrupted, warn } from "./output.js";

/** Writes the model, and prints the account. A script must not go on with a model from before the last edit, so that exits 2. */
export async function handIn(
  loaded: Loaded,
  rewritten: Rewritten & { account: object },
  report: readonly Block[],
  { output, json }: { output: string; json?: boolean },
): Promise<void> {
  const written = await uninterrupted(() => writeModel(loaded, rewritten, output));
  if (written === "outdated") {
    warn(`${output}: this output of an earlier run is older than the model; delete it, or choose another -o`);
    process.exitCode = 2;
  }
  if (json) return printJson({ ...rewritten.account, written: written === "written" });
  show(report);
  const proofs = rewritten.folders?.size ? `, with its proofs in ${proofsBeside(output)}` : "";
  const line =
    written === "written" ? `Written: ${output}${proofs}` : `Not written: ${output} stays as an earlier run left it.`;
  print(`\n${printable(line)}`);
}
