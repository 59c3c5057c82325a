/** The types of a comparison, without loading their schemas. */

import type { Answers, PairCertificate } from "./schema.js";

export type * from "./evidence.js";
export type * from "./schema.js";

export const isSame = ({ solutions, objective = "same" }: Answers): boolean =>
  solutions === "same" && objective === "same";

export const isComparison = (json: unknown): boolean => (json as Partial<PairCertificate> | null)?.kind === "diff";
