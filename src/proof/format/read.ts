/** Reading a proof folder's certificate, of any format. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { Deadline } from "../../host/deadline.js";
import { InputError, systemReason } from "../../model/errors.js";
import type { Certificate } from "./format.js";
import { STORED_FORMAT } from "./format.js";
import { migrated, migratedByRows } from "./migrate.js";
import { certificateSchema, sharedSchema } from "./schema.js";
import { expanded } from "./shared.js";

/** A folder may come from anyone, so a device or a pipe in it is not read. */
export function readPlainFile(file: string, problem: string): Buffer {
  try {
    if (!statSync(file).isFile()) throw new Error("it is not a file");
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`${problem}: ${systemReason(error)}`, { file });
  }
}

function jsonOf(bytes: Buffer, file: string): unknown {
  let text = "";
  try {
    text = bytes.toString().replace(/^\uFEFF/, "");
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw new InputError(`the certificate is damaged: ${(error as Error).message}`, { file, line });
  }
}

/** A JSON value as a certificate. Throws `InputError` if it is damaged or of a newer format. */
export function parseCertificate(json: unknown, file: string, deadline: Deadline = Deadline.never): Certificate {
  const version = (json as Partial<Certificate> | null)?.formatVersion;
  if (typeof version === "number" && version > STORED_FORMAT) {
    const detail = `the certificate has format ${version}, and this propred reads up to ${STORED_FORMAT}: upgrade propred`;
    throw new InputError(detail, { file });
  }
  const stored = version === 1 ? migrated(json as Record<string, unknown>) : json;
  const parse = <T>(schema: z.ZodType<T>): T => {
    const parsed = schema.safeParse(stored);
    if (parsed.success) return parsed.data;
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(`the certificate is damaged at ${path.join(".") || "its top level"}: ${message}`, { file });
  };
  const tick = (): void => deadline.tick();
  const shared = parse(sharedSchema).shared ?? {};
  const domains = expanded(shared.domains ?? [], tick);
  const [solutions, assumptions] = [expanded(shared.solutions ?? [], tick), expanded(shared.assumptions ?? [], tick)];
  return parse(certificateSchema({ domains, solutions, assumptions }, tick));
}

/** Throws `InputError` if it is missing or no JSON, and `Timeout`. */
export function certificateJson(folder: string, deadline: Deadline): unknown {
  const file = join(folder, "certificate.json");
  const bytes = readPlainFile(file, "cannot read the certificate");
  return migratedByRows(bytes, deadline) ?? jsonOf(bytes, file);
}

/** Throws `InputError` if it is missing, damaged or of a newer format, and `Timeout`. */
export const readCertificate = (folder: string, deadline: Deadline = Deadline.never): Certificate =>
  parseCertificate(certificateJson(folder, deadline), join(folder, "certificate.json"), deadline);
