import { afterAll } from "vitest";
import type { ClaimResult } from "../../src/crosscheck/crosscheck.js";
import { crosscheck } from "../../src/crosscheck/crosscheck.js";
import type { StepResult } from "../../src/crosscheck/ledger.js";
import type { HandClaim } from "../../src/crosscheck/syntax.js";
import type { Loaded } from "../../src/minizinc/load.js";
import { Z3 } from "../../src/smt/session.js";

const z3 = new Z3();
afterAll(() => z3.close());

export const claimsOf = async (loaded: Promise<Loaded>, proof: HandClaim[]): Promise<ClaimResult[]> =>
  (await crosscheck(await loaded, proof, { z3 })).claims;

export const failedSteps = ({ steps }: ClaimResult): StepResult[] => steps.filter(({ status }) => status !== "valid");
