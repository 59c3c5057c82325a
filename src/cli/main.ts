#!/usr/bin/env node
/** The `propred` command. Each subcommand loads its own code when it runs, so that help is immediate. */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { Deadline, Timeout } from "../host/deadline.js";
import { StackError } from "../minizinc/limits.js";
import type { LoadError } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import { printable } from "../report/document.js";
import * as check from "./check.js";
import * as compare from "./compare.js";
import { configure } from "./configuration.js";
import * as crosscheck from "./crosscheck.js";
import * as diff from "./diff.js";
import { hasReadStandardInput } from "./input.js";
import * as optimize from "./optimize.js";
import * as prove from "./prove.js";
import * as registration from "./register.js";
import * as rules from "./rules.js";
import * as solve from "./solve.js";
import * as tune from "./tune.js";
import * as validate from "./validate.js";
import { watchIfAsked } from "./watch.js";

const COMMANDS = [prove, diff, tune, optimize, compare, check, rules, solve, validate, crosscheck, registration];

const BAD_INPUT = 2;
const FAULT = 3;

/** A model's recursion runs on the call stack, of whose usual 8 MB Node allows itself only one. */
const LARGER_STACK = "--stack-size=7000";

/** When the user's command began, in milliseconds since 1970, for a process that stands in for the first. */
const STARTED = "PROPRED_STARTED";
const started = Number(process.env[STARTED] ?? performance.timeOrigin);
let deadline = Deadline.never;

/** `--timeout` counts from the start of the process, and ends any work of any command that does not stop by itself. */
function limit(command: Command): void {
  const { timeout } = command.opts<{ timeout?: number }>();
  if (timeout === undefined) return;
  const left = Math.max(0, timeout - (Date.now() - started) / 1000);
  command.setOptionValueWithSource("timeout", left, command.getOptionValueSource("timeout"));
  deadline = Deadline.after(left).lastCall;
  deadline.enforceThroughout();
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
      Deadline.after(Math.min(PATIENCE_SECONDS, deadline.remainingMs / 1000)),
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

const { version, description } = JSON.parse(
  readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
) as Record<string, string>;
const program = new Command("propred")
  .description(description)
  .version(version)
  .exitOverride()
  .hook("preAction", async (_, command) => {
    await watchIfAsked(command);
    configure(command);
    limit(command);
  })
  .showHelpAfterError("(add --help for usage)");
for (const command of COMMANDS) command.register(program);

await program.parseAsync().catch(async (error: unknown) => {
  process.exitCode = await report(error);
});
