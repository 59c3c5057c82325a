/** The terminal: results on standard output, progress on standard error. */
import { printable } from "../report/document.js";
import type { TerminalOptions } from "../report/terminal.js";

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

export function print(text: string): void {
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

/** One chunk at a time, so that a slow reader does not make all of a long text wait in memory. */
export async function printAll(chunks: Iterable<string>): Promise<void> {
  for (const chunk of chunks) await new Promise((written) => process.stdout.write(chunk, written));
}

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** Runs a task that reports what it is doing: on one line of a terminal, or now and then in a log. */
export async function withProgress<T>(task: (progress: (activity: string) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  const inPlace = stderr.isTTY === true && process.env.TERM !== "dumb";
  let [current, due, shown] = ["", QUIET_MS, false];
  const show = (): void => {
    const now = performance.now();
    if (now < due || current === "") return;
    due = now + (inPlace ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
    const line = `[${Math.round(now / 1000)} s] ${printable(current)}`;
    stderr.write(inPlace ? `\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}` : `${line}\n`);
    shown = true;
  };
  // The timer covers waits for another thread, and the callback covers work that leaves timers no turn.
  const timer = setInterval(show, 250);
  try {
    return await task((activity) => {
      current = activity;
      show();
    });
  } finally {
    clearInterval(timer);
    if (inPlace && shown) stderr.write("\r\x1b[K");
  }
}

/** Runs a short step that must not be cut in half. A signal that arrives meanwhile takes effect after it. */
export async function uninterrupted(step: () => void): Promise<void> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let received: NodeJS.Signals | undefined;
  const defer = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of signals) process.on(signal, defer);
  try {
    step();
  } finally {
    // Signals are delivered in the event loop's poll phase, which has surely run by the second turn.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    for (const signal of signals) process.off(signal, defer);
    if (received) process.kill(process.pid, received);
  }
}

/** On standard error. In a terminal it takes the place of the line of progress. */
export function warn(line: string): void {
  const clear = process.stderr.isTTY && process.env.TERM !== "dumb" ? "\r\x1b[K" : "";
  process.stderr.write(`${clear}${printable(line)}\n`);
}
