/** Loaded with `--import`, it writes the process's peak memory, in kilobytes, to $PEAK_FILE or descriptor 3 as it ends. */
import { writeFileSync } from "node:fs";

process.on("exit", () => writeFileSync(process.env.PEAK_FILE ?? 3, String(process.resourceUsage().maxRSS)));
