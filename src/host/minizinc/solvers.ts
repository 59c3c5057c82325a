/** What a MiniZinc's solvers take, by their own configurations. */
import { resolve } from "node:path";
import { InputError } from "../../model/errors.js";
import type { Deadline } from "../deadline.js";
import type { MiniZinc } from "./minizinc.js";

export interface SolverConfiguration {
  /** What to pass as `--solver`, from any folder. */
  readonly id: string;
  readonly name: string;
  /** The standard flags in their short form, and its own. */
  readonly flags: readonly string[];
  readonly tags: readonly string[];
}

/** An entry of `minizinc --solvers-json`. */
interface Listed {
  readonly id: string;
  readonly name: string;
  readonly version: string;
  readonly tags?: readonly string[];
  readonly stdFlags?: readonly string[];
  readonly extraFlags?: readonly (readonly string[])[];
  readonly requiredFlags?: readonly string[];
  readonly isGUIApplication?: boolean;
}

/** Gecode and Chuffed have other ids in the npm package than in the MiniZinc bundle, and the IDE adds a version. */
export const shortName = (id: string): string =>
  /^(?:org\.\w+\.)?(gecode|chuffed)(?:_presolver)?(?:@[\d.]+)?$/.exec(id)?.[1] ?? id;

function configurationOf({ embedded }: MiniZinc, id: string, listed: Listed): SolverConfiguration {
  const flags = [...(listed.stdFlags ?? []), ...(listed.extraFlags ?? []).map(([flag]) => flag)];
  // The WebAssembly build has no threads, whatever its configurations say.
  return { id, name: listed.name, tags: listed.tags ?? [], flags: flags.filter((flag) => !embedded || flag !== "-p") };
}

/** The JSON that MiniZinc prints for these arguments, or why there is none. */
async function ask<T>(minizinc: MiniZinc, args: string[], deadline: Deadline): Promise<T | string> {
  let [text, error] = ["", ""];
  const { stderr } = await minizinc.execute({ files: {}, args }, deadline, (message) => {
    if (message.type === "stdout") text += `${message.value}\n`;
    if (message.type === "error") error = message.message;
  });
  try {
    return JSON.parse(text);
  } catch {
    return error || stderr.trim() || "it printed no configuration";
  }
}

/** `name` is an id, a tag or the path of a configuration. Throws `InputError` if there is no such solver. */
export async function solverNamed(minizinc: MiniZinc, name: string, deadline: Deadline): Promise<SolverConfiguration> {
  const id = minizinc.embedded ? shortName(name) : /\.msc$/i.test(name) ? resolve(name) : name;
  const listed = await ask<Listed>(minizinc, ["--solver-json", id], deadline);
  if (typeof listed !== "string") return configurationOf(minizinc, id, listed);
  if (!minizinc.embedded) throw new InputError(`MiniZinc cannot run the solver ${JSON.stringify(name)}: ${listed}`);
  const advice = "For a solver of an installed MiniZinc, add --minizinc PATH";
  const known = "gecode, chuffed, highs and coin-bc";
  throw new InputError(`the embedded solvers are ${known}, not ${JSON.stringify(name)}. ${advice}`);
}

/** The solvers that run as they are. MiniZinc also lists those whose library is missing, with an unknown version. */
export async function solversAtHand(minizinc: MiniZinc, deadline: Deadline): Promise<SolverConfiguration[]> {
  const all = await ask<Listed[]>(minizinc, ["--solvers-json"], deadline);
  const runs = ({ version, tags = [], requiredFlags = [], isGUIApplication }: Listed): boolean =>
    /^\d/.test(version) &&
    requiredFlags.length === 0 &&
    !isGUIApplication &&
    tags.some((tag) => ["cp", "lcg", "mip"].includes(tag));
  return (typeof all === "string" ? [] : all)
    .filter(runs)
    .map((listed) => configurationOf(minizinc, minizinc.embedded ? shortName(listed.id) : listed.id, listed));
}
