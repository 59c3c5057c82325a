/** Reading a proof folder's certificate. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, systemReason } from "../model/errors.js";
import type { Certificate, ConstraintResult, Judgement } from "./format.js";
import { FORMAT_VERSION } from "./format.js";
import { Entries, withListing } from "./listing.js";
import { certificateSchema, constraintSchema } from "./schema.js";

/** How `certificateText` starts. A line for each constraint follows. */
const OPENING = `{\n  "formatVersion": ${FORMAT_VERSION},\n  "constraints": [\n`;

function parseWhole(bytes: Buffer, file: string): Certificate {
  const stored = JSON.parse(bytes.toString().replace(/^\uFEFF/, ""));
  const version = (stored as Partial<Certificate> | null)?.formatVersion;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    const detail = `the certificate has format ${version}, and this propred reads up to ${FORMAT_VERSION}: upgrade propred`;
    throw new InputError(detail, { file });
  }
  const parsed = certificateSchema.safeParse(stored);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`the certificate is damaged at ${path.join(".") || "its top level"}: ${message}`, { file });
}

function shareEntries(judgement: Judgement | undefined, entries: Entries): void {
  for (const role of ["witness", "candidate"] as const) {
    if (!judgement?.[role]) continue;
    const { domain, ...rest } = judgement[role];
    judgement[role] = withListing(
      Object.keys(domain).map((name) => entries.of(name, domain[name])),
      rest,
    );
  }
}

/**
 * What `parseWhole` gives, in a tenth of the memory where there are many witnesses. Nothing, for a file that is damaged
 * or laid out in another way.
 */
function parseByRows(bytes: Buffer): Certificate | undefined {
  if (bytes.toString("latin1", 0, OPENING.length) !== OPENING) return undefined;
  const entries = new Entries();
  const constraints: ConstraintResult[] = [];
  let start = OPENING.length;
  try {
    for (let more = true; more; ) {
      const end = bytes.indexOf("\n", start);
      const line = bytes.toString("utf8", start, end);
      more = line.endsWith(",");
      const result = constraintSchema.parse(JSON.parse(more ? line.slice(0, -1) : line));
      for (const judgement of [result, result.byValue, ...(result.conjuncts ?? [])]) shareEntries(judgement, entries);
      constraints.push(result);
      start = end + 1;
    }
    // The rest must close the list, and must not name `constraints` again.
    const rest = JSON.parse(`{"formatVersion": ${FORMAT_VERSION}, "": [${bytes.toString("utf8", start)}`);
    if (!/^\s*]/.test(bytes.toString("latin1", start, start + 8)) || "constraints" in rest) return undefined;
    return { ...certificateSchema.parse({ ...rest, constraints: [] }), constraints };
  } catch {
    return undefined;
  }
}

/** Throws `InputError` if it is missing, damaged or of a newer format. */
export function readCertificate(folder: string): Certificate {
  const file = join(folder, "certificate.json");
  try {
    const bytes = readFileSync(file);
    return parseByRows(bytes) ?? parseWhole(bytes, file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof SyntaxError) throw new InputError(`the certificate is damaged: ${error.message}`, { file });
    throw new InputError(`cannot read the certificate: ${systemReason(error)}`, { file });
  }
}
