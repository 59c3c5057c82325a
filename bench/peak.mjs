/** Loaded with `--import`, it writes the process's peak memory, in kilobytes, to descriptor 3 as the process ends. */
import { writeSync } from "node:fs";

process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));
