/** `child.js MODEL DATA…`: loads a model in a process of its own, and prints the result as JSON. */

import { Deadline } from "../../dist/host/deadline.js";
import { diagnose } from "../../dist/minizinc/diagnose.js";
import { LoadError, loadModel } from "../../dist/minizinc/load.js";
import { InputError } from "../../dist/model/errors.js";
import type { Stages } from "./results.js";

const [model, ...data] = process.argv.slice(2);

try {
  const { items, instances, cells } = (await loadModel({ model, data })).model;
  const result: Stages["load"] = {
    items: items.filter(({ kind }) => kind === "constraint").length,
    instances: instances.length,
    cells: cells.length,
    unsupported: items.flatMap(({ unsupported }) => unsupported?.reason ?? []),
  };
  console.log(JSON.stringify(result));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  const opinion = error instanceof LoadError ? await diagnose(error, Deadline.never) : undefined;
  console.error(`${error.message}\n${opinion ?? ""}`);
  process.exitCode = 2;
}
