/** Looks at the heap. Asked often enough, that turns a crash into a limit. */
import { getHeapStatistics } from "node:v8";

export const OUT_OF_MEMORY = "this needs more memory than Node allows (node --max-old-space-size raises that)";

/** V8 counts its space for young objects into the limit, though nothing can stay there. */
const YOUNG_BYTES = 48 * 2 ** 20;
/** While a model is read, what is left has to hold the finished one as well. Later, V8 gives up once collections above 80% free little. */
const MOST_OF_HEAP = { reading: 0.6, working: 0.8 } as const;

export function isMemoryShort(phase: keyof typeof MOST_OF_HEAP = "reading"): boolean {
  const { used_heap_size, heap_size_limit } = getHeapStatistics();
  return used_heap_size > MOST_OF_HEAP[phase] * (heap_size_limit - (phase === "working" ? YOUNG_BYTES : 0));
}
