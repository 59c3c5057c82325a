/** OR-Tools' CP-SAT, which `.ci/run` installs and names in `MZN_SOLVER_PATH`. */
export const CP_SAT = "com.google.or-tools";
export const HAS_CP_SAT: boolean = process.env.PROPRED_EXTERNAL === "1" && process.env.MZN_SOLVER_PATH !== undefined;
