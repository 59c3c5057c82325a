/** Two models that a user wrote, made ready to be compared. Only MiniZinc needs to understand them. */

import type { JsonStreamMessage } from "../../host/minizinc/toolchain.js";
import { officialInput } from "../../minizinc/diagnose.js";
import type { Input } from "../../minizinc/files.js";
import { Gatherer } from "../../minizinc/files.js";
import type { Job } from "../../minizinc/run/job.js";
import { placed } from "../../minizinc/run/run.js";
import { DISK } from "../../minizinc/source.js";
import { InputError } from "../../model/errors.js";
import type { CompareOptions, Contest } from "./compare.js";

const GOALS = { sat: "satisfy", min: "minimize", max: "maximize" } as const;

interface Described extends Pick<Contest, "goal"> {
  readonly job: Job;
  readonly variables: readonly string[];
}

async function described(input: Input, { minizinc, solver, deadline }: CompareOptions): Promise<Described> {
  const gatherer = new Gatherer(input, DISK);
  gatherer.gather();
  const job = officialInput(gatherer.sources);
  const args = ["--solver", solver.id, "--model-interface-only", "--output-mode", "json", ...job.args];
  const messages: JsonStreamMessage[] = [];
  const { stderr } = await minizinc.execute({ ...job, args }, deadline, (message) => messages.push(message));
  const found = messages.find((message) => message.type === "interface");
  if (!found) {
    const error = messages.find((message) => message.type === "error");
    const said = error ? placed(job, error.location, `${error.what}: ${error.message}`) : stderr.trim();
    throw new InputError(`MiniZinc failed: ${said}`, { file: input.model });
  }
  return {
    job: { ...job, outputItem: found.has_output_item },
    goal: GOALS[found.method],
    variables: Object.keys(found.output).sort(),
  };
}

/** Both get the same data. Throws `InputError` where their results could not be compared. */
export async function pairOf(input: Input, otherModel: string, options: CompareOptions): Promise<Contest> {
  const original = await described(input, options);
  const other = await described({ ...input, model: otherModel }, options);
  const { goal } = original;
  if (other.goal !== goal)
    throw new InputError(`its goal is to ${other.goal}, and that of ${input.model} is to ${goal}`, {
      file: otherModel,
    });
  const variables = original.variables.filter((name) => other.variables.includes(name));
  if (goal === "satisfy" && variables.length === 0 && original.variables.length > 0) {
    const advice = "give both a variable of the same name, with `:: output` if it is defined by an expression";
    throw new InputError(
      `it shares no variable with ${input.model}, so their solutions cannot be compared; ${advice}`,
      {
        file: otherModel,
      },
    );
  }
  const sharesAll = [original, other].every((side) => side.variables.length === variables.length);
  return { original: original.job, optimized: other.job, goal, ...(goal === "satisfy" && !sharesAll && { variables }) };
}
