/** Reading a proof folder's certificate. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, systemReason } from "../model/errors.js";
import type { Certificate } from "./format.js";
import { FORMAT_VERSION } from "./format.js";
import { certificateSchema } from "./schema.js";

/** Throws `InputError` if it is missing, damaged or of a newer format. */
export function readCertificate(folder: string): Certificate {
  const file = join(folder, "certificate.json");
  let stored: unknown;
  try {
    stored = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    if (error instanceof SyntaxError) throw new InputError(`the certificate is damaged: ${error.message}`, { file });
    throw new InputError(`cannot read the certificate: ${systemReason(error)}`, { file });
  }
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
