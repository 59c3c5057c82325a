import { afterAll } from "vitest";
import { Z3 } from "../../src/host/z3/session.js";
import type { Loaded } from "../../src/minizinc/load.js";
import type { ClaimResult } from "../../src/prover/crosscheck/crosscheck.js";
import { crosscheck } from "../../src/prover/crosscheck/crosscheck.js";
import type { StepResult } from "../../src/prover/crosscheck/ledger.js";
import type { HandClaim } from "../../src/prover/crosscheck/syntax.js";

const z3 = new Z3();
afterAll(() => z3.close());

export const claimsOf = async (loaded: Promise<Loaded>, proof: HandClaim[]): Promise<ClaimResult[]> =>
  (await crosscheck(await loaded, proof, { z3 })).claims;

export const failedSteps = ({ steps }: ClaimResult): StepResult[] => steps.filter(({ status }) => status !== "valid");
