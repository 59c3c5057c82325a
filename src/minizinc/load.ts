/** Loads MiniZinc: from files, or from text, to a ground model with its syntax trees. */

import "../host/digest.js";
import * as path from "node:path";
import { Deadline } from "../host/deadline.js";
import { interruptible } from "../host/interrupt.js";
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Input, Sources } from "./files.js";
import { Gatherer, isJson } from "./files.js";
import { assemble } from "./ground/assemble.js";
import { Context } from "./ground/context.js";
import { EVALUATOR } from "./ground/expression.js";
import type { Origin } from "./ground/items.js";
import { groundItems } from "./ground/items.js";
import { heedingNarrowing } from "./ground/narrowing.js";
import { SOURCES } from "./inspect/source.js";
import { Library } from "./library.js";
import { CertainError, isStackOverflow, StackError, Unsupported } from "./limits.js";
import { checkNames } from "./names.js";
import type { Program } from "./program.js";
import { link } from "./program.js";
import { Scope } from "./scope.js";
import { DISK } from "./source.js";

export type { Input } from "./files.js";
export type { LoadedFile } from "./source.js";

export interface Loaded extends Sources {
  readonly model: Model;
  /** The model if `lb`, `dom` and the like saw only declarations, as format 1 took it. Nearly always `model` itself. */
  readonly asDeclared: Model;
  /** `origins[i]` is what `model.items[i]` was grounded from. */
  readonly program: Program & { readonly origins: readonly Origin[] };
  /** The model's top-level scope. */
  readonly scope: Scope;
  /** Where it has a construct that release 0.1.0 misread, and what holds of that. */
  readonly revised: ReadonlyMap<Span, string>;
}

/** Told often what is being done. */
type Progress = (activity: string) => void;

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
export function loadFrom(gatherer: Gatherer, deadline: Deadline = Deadline.never, progress?: Progress): Loaded {
  try {
    return interruptible(deadline, () => grounded(gatherer, deadline, progress));
  } catch (error) {
    if (isStackOverflow(error)) throw new StackError({ file: gatherer.sources.input.model });
    if (!(error instanceof InputError) || error instanceof CertainError || !error.place?.line) throw error;
    throw new LoadError(error, gatherer.sources);
  }
}

function grounded(gatherer: Gatherer, deadline: Deadline, progress?: Progress): Loaded {
  gatherer.gather((file) => progress?.(`reading ${file}`));
  const { parsed, sources, libraryFiles } = gatherer;
  const program = link(parsed, sources.files.map(({ file }) => file).filter(isJson), new Library(libraryFiles));
  checkNames(program);
  return { ...sources, ...ground({ ...program, disputed: sources.input.disputed }, deadline, progress) };
}

/** Throws `InputError` or `Timeout`. */
export function groundProgram(program: Program, deadline: Deadline): Omit<Loaded, keyof Sources> {
  return interruptible(deadline, () => ground(program, deadline));
}

function ground(program: Program, deadline: Deadline, progress?: Progress): Omit<Loaded, keyof Sources> {
  let activity = "grounding the model";
  const c = new Context(program, EVALUATOR, deadline, () => progress?.(activity));
  let grounded = groundItems(c, ({ span }) => {
    activity = `grounding ${span.file.name}:${span.line}`;
  });
  activity = "finishing the ground model";
  let asDeclared = assemble(c, grounded);
  if (program.disputed) {
    const reasons = new Map(Object.entries(program.disputed));
    const items = grounded.items.map((item, i) => {
      const reason = reasons.get(asDeclared.items[i].name);
      return reason === undefined ? item : { ...item, drafts: new Unsupported(reason) };
    });
    grounded = { ...grounded, items };
    asDeclared = assemble(c, grounded);
  }
  const model = heedingNarrowing(c, grounded, asDeclared);
  c.deadline = Deadline.never;
  c.pulse = undefined;
  const origins = grounded.items.map(({ origin }) => origin);
  SOURCES.set(model, { c, origins });
  return {
    model,
    asDeclared,
    program: { ...program, origins },
    scope: new Scope(c),
    revised: c.revised,
  };
}

/** The model with these items, by name, not understood for the given reasons. */
export function disputing(loaded: Loaded, reasons: Readonly<Record<string, string>>): Loaded {
  const disputed = { ...loaded.input.disputed, ...reasons };
  const again = groundProgram({ ...loaded.program, disputed }, Deadline.never);
  return { ...loaded, ...again, input: { ...loaded.input, disputed } };
}

/** The model as it is compiled for the solver. Chuffed has no set variables, so the library orders them. */
export function forSolver<T extends Pick<Loaded, "model"> & Partial<Loaded>>(loaded: T, solver = ""): T {
  const { program, model } = loaded;
  const isReordered = program && /chuffed/i.test(solver) && model.items.some(({ ordersSets }) => ordersSets);
  return isReordered ? { ...loaded, ...groundProgram({ ...program, withoutSets: true }, Deadline.inForce) } : loaded;
}

/** What release 0.1.0 got wrong about the model, if anything. */
export function misreadingIn({ model, revised }: Loaded): string | undefined {
  const unread = [...model.items, ...(model.opaque ?? [])].find(({ unsupported }) => unsupported?.cells.length === 0);
  const [span, fact] = [...revised][0] ?? [unread?.span, "what is not understood may leave no solution"];
  return span && `propred 0.1.0 misread line ${span.line} of ${span.file.name} (${fact})`;
}

export async function loadModel(input: Input, deadline?: Deadline, progress?: Progress): Promise<Loaded> {
  return loadFrom(new Gatherer(input, DISK), deadline, progress);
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
