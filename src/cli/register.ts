/** `propred register`: makes propred a solver of MiniZinc and its IDE. */

import type { Command } from "commander";
import { register as writeConfiguration } from "../api/register.js";
import { printable } from "../report/document.js";
import { withExample } from "./input.js";
import { print } from "./output.js";

export function register(program: Command): void {
  const command = program
    .command("register")
    .description("make propred a solver of MiniZinc and its IDE")
    .option("--to <folder>", "where to write propred.msc (default: where MiniZinc looks for the user's solvers)")
    .action(({ to }: { to?: string }) => {
      const file = writeConfiguration(program.version() as string, to);
      print(`Written: ${printable(file)}\nNext: minizinc --solver propred model.mzn data.dzn`);
    });
  withExample(command, "propred register --to solvers");
}
