/** `--watch`: runs the command in a process of its own, and again whenever a file that it looked for has changed. */

import { spawnSync } from "node:child_process";
import { readFileSync, statSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { DISK } from "../minizinc/source.js";
import { warn } from "./output.js";

/** An editor may replace a file in place of writing to it, which only polling its path is sure to see. */
const INTERVAL_MS = 150;
/** Set for the process that does one run. It lists its files, one line each, on the descriptor `LIST`. */
const WATCHED = "PROPRED_WATCHED";
const LIST = 3;

type Stamped = [file: string, stamp: string];

function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(file);
    return `${ino} ${size} ${mtimeMs}`;
  } catch {
    return "missing";
  }
}

function listFiles(): void {
  const { read } = DISK;
  DISK.read = (file, where) => {
    writeSync(LIST, `${JSON.stringify([resolve(file), stampOf(file)])}\n`);
    return read(file, where);
  };
  // A process that stands in for this one, with a larger stack, has no list to write to.
  process.env[WATCHED] = "listed";
}

/** With `--watch` it returns only in the process that does one run. */
export async function watchIfAsked(command: Command): Promise<void> {
  if (!command.opts().watch || process.env[WATCHED] === "listed") return;
  if (process.env[WATCHED]) return listFiles();
  const input = command.args.includes("-") ? readFileSync(0) : undefined;
  for (;;) {
    const { output } = spawnSync(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      input,
      stdio: ["pipe", "inherit", "inherit", "pipe"],
      env: { ...process.env, [WATCHED]: "run" },
    });
    const files = `${output[LIST]}`.split("\n").flatMap((line) => (line ? [JSON.parse(line) as Stamped] : []));
    warn("Watching for changes. Ctrl-C ends that.");
    while (files.every(([file, stamp]) => stampOf(file) === stamp)) await sleep(INTERVAL_MS);
    // A save can take several writes.
    await sleep(INTERVAL_MS);
  }
}
