/** `propred rules`: prints `prop(dsb(c))` for each instance of a constraint. */
import type { Command } from "commander";
import { Deadline } from "../host/deadline.js";
import { printable } from "../report/document.js";
import type { InputOptions } from "./input.js";
import { inputOf, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print } from "./output.js";

async function run(files: string[], options: InputOptions & { constraint: string; timeout?: number }): Promise<void> {
  const { rules: rulesOf } = await import("../api/rules.js");
  const { model } = await readModel(inputOf(files, options), Deadline.after(options.timeout));
  let instances = 0;
  for (const { constraint, rules } of rulesOf(model, options.constraint)) {
    const heading = `${constraint}: ${rules.length} rule${rules.length === 1 ? "" : "s"}`;
    print([heading, ...rules.map((rule) => `  ${rule}`)].map(printable).join("\n"));
    instances++;
  }
  if (instances === 0) print("This constraint has no instances for the given data.");
}

export function register(program: Command): void {
  const command = withInput(program.command("rules").description("print the minimal propagation rules of a constraint"))
    .requiredOption("--constraint <name>", 'the constraint, such as IY2 or "line 12"')
    .option("--timeout <seconds>", "stop after this time, with the instances listed so far", parseSeconds)
    .action(run);
  withExample(command, 'propred rules examples/all-interval.mzn -D "n=4" --constraint IY2');
}
