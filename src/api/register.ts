/** `register` from end to end: a solver configuration, by which MiniZinc's driver and its IDE run `propred prove`. */
import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { SOLVERS } from "../minizinc/profile/profile.js";
import { InputError, systemReason } from "../model/errors.js";

/** What the driver passes on. It keeps `--solver` for itself, so there the profile is `--profile`. */
const EXTRA_FLAGS = [
  ["--profile", "Whose propagators the verdicts are about", `opt:${SOLVERS.join(":")}`, "ideal"],
  ["--timeout", "Limit for the whole run, in seconds", "int", "300"],
  ["--roles", "Seconds for roles and findings", "string", ""],
  ["--constraint", "Judge only this constraint", "string", ""],
  ["--out", "The proof folder", "string", ""],
  ["--all-sizes", "Also try to prove redundancy for all data", "bool", "false"],
  ["-D", "Data, such as n=8", "string", ""],
  ["--cmdline-data", "The same", "string", ""],
  ["--cmdline-json-data", "Data as JSON", "string", ""],
  ["-d", "A data file", "string", ""],
  ["--data", "The same", "string", ""],
  ["--search-dir", "A folder of included files", "string", ""],
  ["-I", "The same", "string", ""],
];

/** `user_config_dir` in libminizinc. */
const usersSolvers = (): string =>
  process.platform === "win32"
    ? join(process.env.APPDATA ?? homedir(), "MiniZinc", "solvers")
    : join(homedir(), ".minizinc", "solvers");

/** A configuration names one program and no arguments, so that is a script. */
function launcher(): { name: string; text: string } {
  const words = [process.execPath, fileURLToPath(new URL("../cli/main.js", import.meta.url))];
  if (process.platform === "win32")
    return {
      name: "propred.cmd",
      text: `@${words.map((word) => `"${word.replaceAll("%", "%%")}"`).join(" ")} prove %*\r\n`,
    };
  return {
    name: "propred.sh",
    text: `#!/bin/sh\nexec ${words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ")} prove "$@"\n`,
  };
}

/** Gives the path of the configuration. */
export function register(version: string, to = usersSolvers()): string {
  const [folder, { name, text }] = [resolve(to), launcher()];
  const configuration = {
    id: "org.propred.propred",
    name: "propred",
    description: "Tells which constraints are implied or redundant, and what is wrong with a model",
    version,
    executable: join(folder, name),
    tags: ["propred"],
    stdFlags: ["-t", "--output-html"],
    extraFlags: EXTRA_FLAGS,
    supportsMzn: true,
    supportsFzn: false,
    needsSolns2Out: false,
  };
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(configuration.executable, text, { mode: 0o755 });
    writeFileSync(join(folder, "propred.msc"), `${JSON.stringify(configuration, null, 2)}\n`);
  } catch (error) {
    throw new InputError(`cannot write the solver configuration: ${systemReason(error)}`, { file: to });
  }
  return join(folder, "propred.msc");
}
