/** Asks the official compiler about a model that propred could not load: is it invalid, or is this a gap? */
import * as path from "node:path";
import { Deadline, Timeout } from "../host/deadline.js";
import type { Files, OfficialResult } from "../host/minizinc/toolchain.js";
import { runOfficial } from "../host/minizinc/toolchain.js";
import { bundle } from "./bundle.js";
import type { Sources } from "./files.js";
import type { LoadError } from "./load.js";

export const PATIENCE_SECONDS = 15;
export const REJECTED = "The official MiniZinc compiler rejects it too";

/**
 * The sources as the official compiler takes them: in UTF-8, and with lower-case extensions.
 * `names` gives the user's name of each file.
 */
export function officialInput(sources: Sources): { args: string[]; files: Files; names: Map<string, string> } {
  const copy = bundle(sources);
  const paths = copy.files.map((file, i) => {
    const { role } = sources.files[i];
    return role === "include"
      ? file.path
      : file.path.replace(/(\.(mzn|dzn|json))?$/i, (end) => end.toLowerCase() || ".mzn");
  });
  return {
    args: [
      ...copy.includePaths.flatMap((folder) => ["-I", folder]),
      ...copy.definitions.flatMap((definition) => ["-D", definition]),
      ...paths.filter((_, i) => sources.files[i].role !== "include").map((file) => `./${file}`),
    ],
    files: Object.fromEntries(paths.map((file, i) => [file, sources.files[i].file.text])),
    names: new Map(paths.map((file, i) => [file, sources.files[i].file.name])),
  };
}

/** The first error of a run, with its place in the user's names. */
export function officialError(
  { messages }: OfficialResult,
  names: ReadonlyMap<string, string>,
): { what: string; text: string } | undefined {
  const error = messages.find((message) => message.type === "error");
  if (!error) return undefined;
  const { what, message, location } = error;
  const place =
    location?.filename && `${userName(names, location.filename)}:${location.firstLine}:${location.firstColumn}: `;
  return { what, text: `${place || ""}${message.startsWith(what) ? "" : `${what}: `}${message.trim()}` };
}

/** A sentence to show after the error's own message, or nothing if the compiler could not judge. */
export async function diagnose(
  { sources, detail }: LoadError,
  deadline: Deadline = Deadline.after(PATIENCE_SECONDS),
): Promise<string | undefined> {
  const { args, files, names } = officialInput(sources);
  try {
    const result = await runOfficial(
      ["--solver", "gecode", "--compile", "-O0", "--no-output-ozn", "--fzn", "out.fzn", ...args],
      files,
      deadline,
    );
    if (result.code === 0)
      return "The official MiniZinc compiler accepts this model, so this is a gap in propred. Please report it.";
    const error = officialError(result, names);
    // It sees only the files that propred had read when it stopped.
    if (!error || (error.what === "include error" && detail.startsWith("syntax error"))) return undefined;
    return `${REJECTED}:\n  ${error.text.replaceAll("\n", "\n  ")}`;
  } catch (error) {
    if (error instanceof Timeout)
      return "The official MiniZinc compiler did not say in time whether the model is valid.";
    throw error;
  }
}

/** The user's name for a file of MiniZinc's message. */
export function userName(names: ReadonlyMap<string, string> | undefined, filename: string): string {
  const within = (file: string): boolean => `/${filename}`.endsWith(`/${file}`);
  const file = [...(names?.keys() ?? [])].filter(within).sort((a, b) => b.length - a.length)[0];
  return names?.get(file) ?? path.basename(filename);
}
