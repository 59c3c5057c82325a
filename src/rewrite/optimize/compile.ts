/** Has the official compiler read an edited model before it is written. */

import type { Deadline } from "../../host/deadline.js";
import { Timeout } from "../../host/deadline.js";
import { OfficialSession } from "../../host/minizinc/toolchain.js";
import { officialError, officialInput } from "../../minizinc/diagnose.js";
import type { Changes } from "../../minizinc/edit/assemble.js";
import { assemble } from "../../minizinc/edit/assemble.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Job } from "../../minizinc/run/job.js";
import { jobOf } from "../../minizinc/run/job.js";
import { Fault } from "../../model/errors.js";

/**
 * - `compiled`: the compiler accepts it with the given data.
 * - `type-checked`: compiling did not finish within the time or the memory.
 * - `rejected-before`: the compiler rejects the original too, so it cannot judge.
 * - `unread`: not even type checking finished.
 */
export type Acceptance = "compiled" | "type-checked" | "rejected-before" | "unread";

const TYPE_CHECK = ["--instance-check-only"];
const COMPILE = ["--compile", "--no-output-ozn", "--fzn", "out.fzn"];

export class Compiler {
  private readonly session = new OfficialSession();

  /** Starts the compiler's thread, so that it is ready when the changes are. */
  start(deadline: Deadline): void {
    this.session.run(["--version"], {}, deadline).catch(() => undefined);
  }

  close(): Promise<void> {
    return this.session.close();
  }

  /** The compiler's error, `undefined` if it has none, or `null` if it did not finish. */
  private async objection(
    mode: string[],
    { args, files }: Job,
    deadline: Deadline,
  ): Promise<string | undefined | null> {
    const solver = Object.values(files).some((text) => text.includes("chuffed.mzn" as never)) ? "chuffed" : "gecode";
    try {
      const result = await this.session.run(["--solver", solver, ...mode, ...args], files, deadline);
      return result.code === 0 ? undefined : (officialError(result, new Map())?.text ?? null);
    } catch (error) {
      if (error instanceof Timeout) return null;
      throw error;
    }
  }

  /** Throws `Fault` if the changes break a model that compiled. */
  async accept(loaded: Loaded, changes: Changes, deadline: Deadline): Promise<Acceptance> {
    const job = jobOf(assemble(loaded, changes), loaded);
    for (const mode of [TYPE_CHECK, COMPILE]) {
      const error = await this.objection(mode, job, deadline);
      if (error === undefined) continue;
      if (error === null) return mode === TYPE_CHECK ? "unread" : "type-checked";
      const before = await this.objection(mode, officialInput(loaded), deadline);
      if (before !== undefined) return before === null ? "unread" : "rejected-before";
      throw new Fault(`MiniZinc rejects the changed model, so nothing was written: ${error}`);
    }
    return "compiled";
  }
}
