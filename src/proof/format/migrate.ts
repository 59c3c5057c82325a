/**
 * Format 1 as format 2. It lacks `shared`, `kept` and `countermodels`, and has hints only for instances with local
 * cells: `check` looks for the rest. Nothing here is trusted, and the result goes through the schema.
 */
import type { Deadline } from "../../host/deadline.js";
import type { VariableDomain } from "./format.js";
import { MOST_IN_PLACE, Sharing } from "./shared.js";

type Json = Record<string, unknown>;

/** How a file of format 1 starts, as `prove` lays it out. A line for each constraint follows. */
const OPENING = '{\n  "formatVersion": 1,\n  "constraints": [\n';

export function migrated(stored: Json, domains: unknown[] = []): Json {
  const { hints, kept: _, countermodels: __, logic: ___, ...rest } = stored;
  const shapes = Array.isArray(hints) ? hints.map((hint) => ({ ...hint, boxes: hint?.solutions })) : (hints ?? []);
  return { ...rest, formatVersion: 2, shared: { domains }, hints: { complete: false, shapes } };
}

/**
 * Such a file repeats most of a witness in each, and can exceed the longest string. Nothing, for one that is damaged or
 * laid out in another way.
 */
export function migratedByRows(bytes: Buffer, deadline: Deadline): Json | undefined {
  if (bytes.toString("latin1", 0, OPENING.length) !== OPENING) return undefined;
  const domains = new Sharing<VariableDomain>();
  const constraints: Json[] = [];
  let start = OPENING.length;
  try {
    for (let more = true; more; ) {
      deadline.check();
      const end = bytes.indexOf("\n", start);
      const line = bytes.toString("utf8", start, end);
      more = line.endsWith(",");
      const result = JSON.parse(more ? line.slice(0, -1) : line);
      for (const judgement of [result, result.byValue, ...(result.conjuncts ?? [])]) {
        for (const witness of [judgement?.witness, judgement?.candidate]) {
          const entries = Object.entries<VariableDomain>(witness?.domain ?? {});
          if (entries.length > MOST_IN_PLACE) witness.domain = domains.add(entries);
        }
      }
      constraints.push(result);
      start = end + 1;
    }
    // The rest must close the list, and must not name `constraints` or the version again.
    const rest = JSON.parse(`{"": [${bytes.toString("utf8", start)}`);
    const isClosed = /^\s*]/.test(bytes.toString("latin1", start, start + 8));
    if (!isClosed || "constraints" in rest || "formatVersion" in rest) return undefined;
    return migrated({ ...rest, constraints }, domains.stored);
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof TypeError) return undefined;
    throw error;
  }
}
