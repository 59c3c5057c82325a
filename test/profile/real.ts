/** Runs models on the real solvers: native stock Gecode, and the embedded Chuffed. */
import { execFile } from "node:child_process";
import { runOfficial } from "../../src/host/minizinc/toolchain.js";

export interface Run {
  /** Each as MiniZinc prints it. */
  readonly solutions: string[];
  readonly failures: number;
  readonly nodes: number;
}

export type Real = (text: string, flags?: readonly string[]) => Promise<Run>;

function runOf(messages): Run {
  const error = messages.find(({ type }) => type === "error");
  if (error) throw new Error(`MiniZinc rejects the model: ${error.message}`);
  const statistics = Object.assign({}, ...messages.map((message) => message.statistics));
  const solutions = messages
    .filter(({ type }) => type === "solution")
    .map(({ output }) => output.raw ?? output.default);
  return { solutions, failures: statistics.failures ?? 0, nodes: statistics.nodes ?? 0 };
}

export const gecodeAt =
  (configuration: string): Real =>
  (text, flags = []) =>
    new Promise((resolve, reject) => {
      const args = ["--solver", configuration, "--json-stream", "--statistics", ...flags, "--input-from-stdin"];
      const child = execFile("minizinc", args, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
        try {
          const run = runOf(stdout.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : [])));
          if (error) throw new Error(`MiniZinc failed: ${stdout} ${stderr}`);
          resolve(run);
        } catch (failure) {
          reject(failure);
        }
      });
      child.stdin.end(text);
    });

export async function chuffedOn({ files, args }): Promise<Run> {
  const { code, messages, stderr } = await runOfficial(["--solver", "chuffed", "--statistics", ...args], files);
  const run = runOf(messages);
  if (code !== 0) throw new Error(`MiniZinc failed: ${stderr}`);
  return run;
}

export const chuffed: Real = (text, flags = []) => chuffedOn({ files: { "m.mzn": text }, args: [...flags, "m.mzn"] });

/** Chuffed has given up or crashed. */
export const isOwnFault = ({ message }) => /Cannot handle|RuntimeError/.test(message);
