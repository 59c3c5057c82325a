/** Results as JSON text. It comes in pieces, since the witnesses of a large model can exceed the longest string. */
import { memoized } from "../../model/memo.js";
import type { Summary } from "./format.js";
import type { Entry } from "./listing.js";
import { unreadListing } from "./listing.js";

const entryText = memoized(([name, values]: Entry): string => `${JSON.stringify(name)}:${JSON.stringify(values)}`);

const isPresent = (value: object, key: string): boolean => value[key as keyof object] !== undefined;

/**
 * `JSON.stringify`, but for taking a witness's domain from its listing, and on one line. With a `margin`, which is a
 * line break and the present indentation, the rest is indented by two.
 */
function textOf(value: unknown, margin = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = margin && `${margin}  `;
  const enclosed = (open: string, members: readonly string[], close: string): string =>
    members.length === 0 ? open + close : open + inner + members.join(`,${inner}`) + margin + close;
  if (Array.isArray(value))
    return enclosed(
      "[",
      value.map((member) => textOf(member, inner)),
      "]",
    );
  const listing = unreadListing(value);
  const fields = Object.keys(value).flatMap((key) => {
    const label = JSON.stringify(key) + (margin ? ": " : ":");
    if (listing && key === "domain") return `${label}{${listing.map(entryText).join()}}`;
    if (key === "solution" && isPresent(value, key)) return label + JSON.stringify(value[key as keyof object]);
    return isPresent(value, key) ? label + textOf(value[key as keyof object], inner) : [];
  });
  return enclosed("{", fields, "}");
}

/** Each member of a field's list starts a line. */
export function* inRows(result: object, textIn: (value: unknown, margin: string) => string): Generator<string> {
  const keys = Object.keys(result).filter((key) => isPresent(result, key));
  for (const [i, key] of keys.entries()) {
    const value: unknown = result[key as keyof object];
    yield `${i === 0 ? "{" : ","}\n  ${JSON.stringify(key)}: `;
    if (Array.isArray(value) && value.length > 0) {
      for (const [k, row] of value.entries()) yield `${k === 0 ? "[" : ","}\n    ${textIn(row, `\n    `)}`;
      yield "\n  ]";
    } else yield textIn(value, "\n  ");
  }
  yield "\n}\n";
}

/** Indented throughout. */
export const summaryText = (summary: Summary | { runs: Summary[]; plan: string[] }): Iterable<string> =>
  inRows(summary, textOf);

/** For programs of other people, which may freeze it or wrap it in a proxy: no getter, and nothing shared. */
export const plainSummary = (summary: Summary): Summary => ({
  ...summary,
  constraints: summary.constraints.map((result) => JSON.parse(textOf(result))),
});

const CHUNK_LENGTH = 1 << 16;

/** Joins pieces, so that each is worth a call to the system. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
