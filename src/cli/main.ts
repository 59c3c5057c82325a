#!/usr/bin/env node
/** The `propred` command. */

import { spawnSync } from "node:child_process";
import { Command, CommanderError } from "commander";
import { Deadline, Timeout } from "../host/deadline.js";
import { StackError } from "../minizinc/limits.js";
import type { LoadError } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import { printable } from "../report/document.js";
import type { Declaration } from "./commands.js";
import { COMMANDS, INPUT_OPTIONS } from "./commands.js";
import { configure } from "./configuration.js";
import { DESCRIPTION, defaultJobs, hasReadStandardInput, parseSeconds, VERSION } from "./input.js";
import { endProgress, print, progress, warn } from "./output.js";
import { tuneForShortRuns } from "./v8.js";
import { watchIfAsked } from "./watch.js";

const BAD_INPUT = 2;
const FAULT = 3;

/** A model's recursion runs on the call stack, of whose usual 8 MB Node allows itself only one. */
const LARGER_STACK = "--stack-size=7000";

/** When the user's command began, in milliseconds since 1970, for a process that stands in for the first. */
const STARTED = "PROPRED_STARTED";
const started = Number(process.env[STARTED] ?? performance.timeOrigin);
let deadline = Deadline.never;

async function execute({ load, endsByItself, startsZ3 }: Declaration, command: Command): Promise<void> {
  await watchIfAsked(command);
  configure(command);
  const { timeout, jobs = defaultJobs() } = command.opts<{ timeout?: number; jobs?: number }>();
  // The limit counts from the start of the process, and ends any work that does not stop by itself.
  if (timeout !== undefined) deadline = Deadline.after(Math.max(0, timeout - (Date.now() - started) / 1000));
  deadline.lastCall.enforceThroughout();
  if (startsZ3) tuneForShortRuns();
  const z3 = startsZ3 && new (await import("../host/z3/session.js")).Z3(jobs);
  const persist = command.getOptionValueSource("timeout") === "cli";
  const options = { ...command.opts(), deadline, persist, progress, warn, ...(z3 && { z3 }) };
  try {
    const { run } = await load();
    const limit = endsByItself ? Deadline.never : Deadline.inForce;
    await limit.enforce(() => run(command.processedArgs[0] as never, options as never));
  } finally {
    endProgress();
    await z3?.close();
  }
}

/** Says what went wrong, and gives the exit code. */
async function report(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (
    error instanceof StackError &&
    !hasReadStandardInput() &&
    !process.execArgv.some((flag) => flag.startsWith("--stack-size"))
  ) {
    const args = [...process.execArgv, LARGER_STACK, ...process.argv.slice(1)];
    const env = { ...process.env, [STARTED]: String(started) };
    return spawnSync(process.execPath, args, { stdio: "inherit", env }).status ?? FAULT;
  }
  const say = (message: string): unknown => process.stderr.write(`${message.split("\n").map(printable).join("\n")}\n`);
  if (error instanceof InputError) say(error.place ? error.message : `propred: ${error.message}`);
  else if (error instanceof Timeout) say("propred: the time limit ran out before there was a result; raise --timeout");
  else {
    say(
      `propred: internal fault, which says nothing about your model. Please report it.\n${(error as Error)?.stack ?? error}`,
    );
    return FAULT;
  }
  if (error instanceof InputError && "sources" in error) {
    const { diagnose, PATIENCE_SECONDS } = await import("../minizinc/diagnose.js");
    const opinion = await diagnose(
      error as LoadError,
      Deadline.after(Math.min(PATIENCE_SECONDS, deadline.lastCall.remainingMs / 1000)),
    );
    if (opinion) say(opinion);
  }
  return BAD_INPUT;
}

// A reader that has seen enough, such as `head`, is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exitCode = BAD_INPUT;
  });
}

const program = new Command("propred")
  .description(DESCRIPTION)
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError("(add --help for usage)");
const withExample = (name: string, example: string): Command =>
  program.command(name).addHelpText("after", `\nExample:\n  propred ${name} ${example}`);

const FILES =
  "the model (.mzn, or - for standard input), its data (.dzn, .json), and options (.mpc); or a project (.mzp)";
for (const [name, declared] of Object.entries(COMMANDS)) {
  const { description, example, usage, argument, options, timeout } = declared;
  const command = withExample(name, example).description(description);
  command.argument(...(argument ?? (["[files...]", FILES] as const)));
  if (usage) command.usage(usage);
  for (const option of [...(argument ? [] : INPUT_OPTIONS), ...options]) command.addOption(option);
  command.option("--timeout <seconds>", "end within this time, with what there is", parseSeconds, timeout);
  command.action(() => execute(declared, command));
}
withExample("register", "--to solvers")
  .description("make propred a solver of MiniZinc and its IDE")
  .option("--to <folder>", "where to write propred.msc (default: where MiniZinc looks for the user's solvers)")
  .action(async ({ to }: { to?: string }) => {
    const file = (await import("../api/register.js")).register(VERSION, to);
    print(`Written: ${printable(file)}\nNext: minizinc --solver propred model.mzn data.dzn`);
  });

await program.parseAsync().catch(async (error: unknown) => {
  process.exitCode = await report(error);
});
