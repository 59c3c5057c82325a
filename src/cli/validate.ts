/** `propred validate`: compares the full model with the reduced one on the native solver. */

import type { ValidateOptions } from "../api/validate.js";
import { validate } from "../api/validate.js";
import { validationBlocks } from "../report/validation.js";
import type { Common } from "./input.js";
import { inputOf, readModel } from "./input.js";
import { printJson, show } from "./output.js";

export async function run(files: string[], options: Common & ValidateOptions): Promise<void> {
  const { model, result } = await validate(await readModel(inputOf(files, options), options.deadline), options);
  if (options.json) printJson(result);
  else show(validationBlocks(model, result));
  if (result.witness) process.exitCode = 1;
}
