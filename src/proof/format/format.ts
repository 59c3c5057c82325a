/** The types of results and certificates, without loading their schemas. docs/certificate.md explains them. */

export type * from "../findings/schema.js";
export type * from "./logic.js";
export type { VariableDomain } from "./parts.js";
export type * from "./results.js";
export type * from "./schema.js";
export type * from "./steps.js";

/** Of what `--json` prints and the library returns. */
export const FORMAT_VERSION = 1;
/** Of `certificate.json`. */
export const STORED_FORMAT = 2;

/** The first note of a validation starts so if it tried too little. */
export const NOT_VALIDATED = "not validated";
