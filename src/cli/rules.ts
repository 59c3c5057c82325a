/** `propred rules`: prints `prop(dsb(c))` for each instance of a constraint. */
import { subjectNamed } from "../model/asked.js";
import { InputError } from "../model/errors.js";
import { listRules } from "../prover/rules/listing.js";
import { printable } from "../report/document.js";
import type { Common } from "./input.js";
import { inputOf, readModel } from "./input.js";
import { print } from "./output.js";

export async function run(files: string[], options: Common & { constraint: string }): Promise<void> {
  const { model } = await readModel(inputOf(files, options), options.deadline);
  const subject = subjectNamed(model, options.constraint);
  const { unsupported, span } = model.items[subject.item];
  if (unsupported) throw new InputError(`this constraint is not understood: ${unsupported.reason}`, span);
  let instances = 0;
  for (const { constraint, rules } of listRules(model, subject)) {
    const heading = `${constraint}: ${rules.length} rule${rules.length === 1 ? "" : "s"}`;
    print([heading, ...rules.map((rule) => `  ${rule}`)].map(printable).join("\n"));
    instances++;
  }
  if (instances === 0) print("This constraint has no instances for the given data.");
}
