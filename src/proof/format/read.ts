/** Reading a proof folder's certificate, of any format. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { Deadline } from "../../host/deadline.js";
import { InputError, systemReason } from "../../model/errors.js";
import type { Certificate } from "./format.js";
import { FORMAT_VERSION, STORED_FORMAT } from "./format.js";
import { migrated, migratedByRows } from "./migrate.js";
import { parsed, refuseNewer } from "./parts.js";
import { certificate, hints } from "./schema.js";

/** A folder may come from anyone, so a device or a pipe in it is not read. */
export function readPlainFile(file: string, problem: string): Buffer {
  try {
    if (!statSync(file).isFile()) throw new Error("it is not a file");
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`${problem}: ${systemReason(error)}`, { file });
  }
}

export function jsonOf(bytes: Buffer, file: string): unknown {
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

export const storedCertificate = certificate.extend({
  formatVersion: z.literal(STORED_FORMAT).transform(() => FORMAT_VERSION),
  hints,
});

/** A JSON value as a certificate. Throws `InputError` if it is damaged or of a newer format. */
export function parseCertificate(json: unknown, file: string, deadline: Deadline = Deadline.inForce): Certificate {
  refuseNewer(json, STORED_FORMAT, "certificate", file);
  const isFirst = (json as Partial<Certificate> | null)?.formatVersion === 1;
  return deadline.enforce(() =>
    parsed(storedCertificate, isFirst ? migrated(json as Record<string, unknown>) : json, file),
  );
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
