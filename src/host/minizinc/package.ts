/** Where the `minizinc` npm package keeps its WebAssembly build. */
import { createRequire } from "node:module";

export function packageFile(name: "minizinc-worker.js" | "minizinc.wasm" | "minizinc.data"): string {
  return createRequire(import.meta.url).resolve(`minizinc/${name}`);
}
