/** `propred rules`: prints `prop(dsb(c))` for each instance of a constraint. */
import type { Command } from "commander";
import { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import type { InputOptions } from "./input.js";
import { inputOf, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print } from "./output.js";

async function run(files: string[], options: InputOptions & { constraint: string; timeout?: number }): Promise<void> {
  const [{ subjectNamed }, { listRules }, { printable }] = await Promise.all([
    import("../model/asked.js"),
    import("../prover/rules/listing.js"),
    import("../report/document.js"),
  ]);
  const { model } = await readModel(inputOf(files, options), Deadline.after(options.timeout));
  const subject = subjectNamed(model, options.constraint);
  const { unsupported, span } = model.items[subject.item];
  if (unsupported) throw new InputError(`this constraint is not understood: ${unsupported.reason}`, span);
  let instances = 0;
  for (const { constraint, rules } of listRules(model, subject)) {
    const heading = `${constraint}: ${rules.length} ${rules.length === 1 ? "rule" : "rules"}`;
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
