/** V8's settings for `prove`, `check` and `optimize`, which run a lot of code for a short time each. */
import { getHeapStatistics, setFlagsFromString } from "node:v8";

/**
 * By default V8's optimizing compilers use as much processor time as the work itself, and on two cores they take it
 * from Z3. These make them do less. Only the command line sets them, since a library's host owns its process.
 */
const FLAGS = [
  "--wasm-tiering-budget=400000000",
  "--wasm-lazy-validation",
  "--max-inlined-bytecode-size-cumulative=100",
  "--no-turbo-loop-peeling",
];

export function tuneForShortRuns(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}

/** Bytes of heap. From here on garbage would take more memory than the model does. */
const LARGE_HEAP = 150e6;

/** V8 lets a heap grow up to fourfold between two collections. After a large model is read, that is too much. */
export function spareMemory(): void {
  if (getHeapStatistics().used_heap_size > LARGE_HEAP) setFlagsFromString("--heap-growing-percent=30");
}
