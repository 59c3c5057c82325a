/** Waits for the user to save. */

import { statSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { warn } from "./output.js";

/** An editor may replace a file in place of writing to it, which only polling its path is sure to see. */
const INTERVAL_MS = 150;

function stampOf(file: string): string {
  const status = statSync(file, { throwIfNoEntry: false });
  return `${status?.ino} ${status?.size} ${status?.mtimeMs}`;
}

/** Runs the task, and again whenever one of the files that it names has changed since the run began. */
export async function watch(first: readonly string[], task: () => Promise<readonly string[]>): Promise<never> {
  for (let files = first; ; ) {
    const before = new Map(files.map((file) => [resolve(file), stampOf(file)]));
    files = [...new Set([...before.keys(), ...(await task())])];
    const stamps = files.map((file) => before.get(file) ?? stampOf(file));
    warn("Watching for changes. Ctrl-C ends that.");
    while (files.every((file, i) => stampOf(file) === stamps[i])) await sleep(INTERVAL_MS);
    // A save can take several writes.
    await sleep(INTERVAL_MS);
  }
}
