/** Runs the built command as a user does, in a folder of its own that is removed after the test file. */
import type { ChildProcessWithoutNullStreams, SpawnSyncReturns } from "node:child_process";
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export const examplePath = (name: string): string => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

export class Workspace {
  readonly root: string = mkdtempSync(join(tmpdir(), "propred-"));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    afterAll(() => rmSync(this.root, { recursive: true }));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(name: string, content: string | Uint8Array): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  /** The caller's colour settings are not passed on. */
  private options(env: NodeJS.ProcessEnv = {}): { cwd: string; env: NodeJS.ProcessEnv } {
    return { cwd: this.root, env: { ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, ...env } };
  }

  run(args: readonly string[], env?: NodeJS.ProcessEnv): SpawnSyncReturns<string> {
    return spawnSync(process.execPath, [MAIN, ...args], { ...this.options(env), encoding: "utf8" });
  }

  start(args: readonly string[]): ChildProcessWithoutNullStreams {
    return spawn(process.execPath, [MAIN, ...args], this.options());
  }
}
