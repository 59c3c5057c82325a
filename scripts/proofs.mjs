/** `npm run proofs`: proves each example into its folder under proofs/. */
import { execFileSync } from "node:child_process";
import { EXAMPLES } from "./examples.mjs";

for (const input of Object.values(EXAMPLES)) {
  execFileSync(process.execPath, ["dist/cli/main.js", "prove", ...input], { stdio: "inherit" });
}
