/** The types of `schema.ts`, without loading it, and the constants that they speak of. */

export type * from "./schema.js";

export const VALUES = 0;
export const ELEMENT = "'the element'";
export const OTHER = "'the other'";
