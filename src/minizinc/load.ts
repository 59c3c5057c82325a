/** Loads MiniZinc: from files, or from text, to a ground model with its syntax trees. */
import * as path from "node:path";
import { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Input, Sources } from "./files.js";
import { Gatherer, isJson } from "./files.js";
import { assemble } from "./ground/assemble.js";
import { Context } from "./ground/context.js";
import type { Origin } from "./ground/items.js";
import { groundItems } from "./ground/items.js";
import { isStackOverflow, LimitError, StackError } from "./limits.js";
import { checkNames } from "./names.js";
import type { Program } from "./program.js";
import { link } from "./program.js";
import { Scope } from "./scope.js";
import { DISK } from "./source.js";

export type { Input } from "./files.js";
export type { LoadedFile } from "./source.js";

export interface Loaded extends Sources {
  readonly model: Model;
  /** `origins[i]` is what `model.items[i]` was grounded from. */
  readonly program: Program & { readonly origins: readonly Origin[] };
  /** The model's top-level scope. */
  readonly scope: Scope;
}

/** Propred finds fault with files that it could read. `diagnose.ts` asks the official compiler whether it agrees. */
export class LoadError extends InputError {
  constructor(
    { detail, place }: InputError,
    readonly sources: Sources,
  ) {
    super(detail, place);
  }
}

/** Throws `InputError` or `Timeout`. */
export function loadFrom(gatherer: Gatherer, deadline: Deadline = Deadline.never): Loaded {
  try {
    return grounded(gatherer, deadline);
  } catch (error) {
    if (isStackOverflow(error)) throw new StackError({ file: gatherer.sources.input.model });
    const placed = error instanceof InputError && !(error instanceof LimitError) && error.place?.line !== undefined;
    throw placed ? new LoadError(error, gatherer.sources) : error;
  }
}

function grounded(gatherer: Gatherer, deadline: Deadline): Loaded {
  gatherer.gather();
  const { parsed, sources } = gatherer;
  const program = link(parsed, sources.files.map(({ file }) => file).filter(isJson));
  checkNames(program);
  return { ...sources, ...groundProgram(program, deadline) };
}

/** Throws `InputError` or `Timeout`. */
export function groundProgram(program: Program, deadline: Deadline): Omit<Loaded, keyof Sources> {
  const c = new Context(program, deadline);
  const { items, goal } = groundItems(c);
  const model = assemble(c, items, goal);
  c.deadline = Deadline.never;
  return {
    model,
    program: { ...program, origins: items.map(({ origin }) => origin) },
    scope: new Scope(c),
  };
}

export async function loadModel(input: Input, deadline?: Deadline): Promise<Loaded> {
  return loadFrom(new Gatherer(input, DISK), deadline);
}

/** A model held in memory, named `model.mzn`. It can include library files only. */
export async function loadText(
  text: string,
  definitions: readonly string[] = [],
  deadline?: Deadline,
): Promise<Loaded> {
  const model = "model.mzn";
  const read = (file: string): Uint8Array | undefined => (file === path.resolve(model) ? Buffer.from(text) : undefined);
  return loadFrom(new Gatherer({ model, definitions }, { read }), deadline);
}
