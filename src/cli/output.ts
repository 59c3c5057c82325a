/** The terminal: results on standard output, progress on standard error. */
import type { Block } from "../report/document.js";
import { printable } from "../report/document.js";
import type { TerminalOptions } from "../report/terminal.js";
import { renderSections } from "../report/terminal.js";

/** A run that ends sooner shows no progress. */
const QUIET_MS = 1500;
const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 5000;

export function terminalOptions(): TerminalOptions {
  const { stdout, env } = process;
  const colour =
    !env.NO_COLOR && (env.FORCE_COLOR ? env.FORCE_COLOR !== "0" : stdout.isTTY === true && env.TERM !== "dumb");
  return { colour, width: (stdout.isTTY && stdout.columns) || 120 };
}

const isInPlace = process.stderr.isTTY === true && process.env.TERM !== "dumb";
const CLEAR_LINE = isInPlace ? "\r\x1b[K" : "";
let [activity, due, isShown] = ["", QUIET_MS, false];

/** Tells what the command is doing: on one line of a terminal, or now and then in a log. */
export function progress(now = activity): void {
  activity = now;
  if (performance.now() < due || activity === "") return;
  due = performance.now() + (isInPlace ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
  const line = `[${Math.round(performance.now() / 1000)} s] ${printable(activity)}`;
  process.stderr.write(isInPlace ? CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`);
  isShown = true;
}

// The timer covers waits for another thread, and the calls cover work that leaves timers no turn.
setInterval(() => progress(), 250).unref();

export function endProgress(): void {
  if (isShown) process.stderr.write(CLEAR_LINE);
  [activity, isShown] = ["", false];
}

export function print(text: string): void {
  endProgress();
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

/** One chunk at a time, so that a slow reader does not make all of a long text wait in memory. */
export async function printAll(chunks: Iterable<string>): Promise<void> {
  endProgress();
  for (const chunk of chunks) await new Promise((written) => process.stdout.write(chunk, written));
}

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

export const show = (blocks: readonly Block[]): void => print(renderSections(blocks, terminalOptions()));

/** Runs a short step that must not be cut in half. A signal that arrives meanwhile takes effect after it. */
export async function uninterrupted<T>(step: () => T): Promise<T> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let received: NodeJS.Signals | undefined;
  const defer = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of signals) process.on(signal, defer);
  try {
    return step();
  } finally {
    // Signals are delivered in the event loop's poll phase, which has surely run by the second turn.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    for (const signal of signals) process.off(signal, defer);
    if (received) process.kill(process.pid, received);
  }
}

/** On standard error. In a terminal it takes the place of the line of progress. */
export function warn(line: string): void {
  process.stderr.write(`${CLEAR_LINE}${printable(line)}\n`);
}
