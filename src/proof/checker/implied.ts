/** Verifies the claim, beside a comparison, that an item of the old model follows from others for all data. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { Deadline } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Obligation } from "../format/obligations.js";
import { parsed } from "../format/parts.js";
import { jsonOf, readPlainFile } from "../format/read.js";
import type { ImpliedItem } from "../symbolic/format.js";
import { impliedItemSchema } from "../symbolic/format.js";
import { impliedScripts } from "../symbolic/implied.js";
import { readSymbolic } from "../symbolic/read.js";
import { orRefusal, Refusal } from "../symbolic/term.js";
import type { Decider } from "./discharge.js";
import { discharge } from "./discharge.js";
import { reject } from "./rejection.js";

export const ALL_DATA_FILE = "all-data.json";

/** Throws `Rejection` if the claim does not fit the model. */
export function allDataObligations(loaded: Loaded, claim: ImpliedItem, deadline = Deadline.never): Obligation[] {
  const scripts = orRefusal(() => impliedScripts(readSymbolic(loaded, deadline).model, claim));
  if (scripts instanceof Refusal) reject(`the proof for all data does not cover ${scripts.message}`);
  const subject = loaded.model.items[claim.item].name;
  return scripts.map((text, k) => ({
    ...{ file: `obligations/all-data-${k + 1}.smt2`, subject, kind: "all-sizes", text },
    claim: `for all data, family ${k + 1} is implied`,
  }));
}

/** Throws `Rejection`, or gives the obligations that Z3 discharged: none, if the folder has no such claim. */
export async function checkAllData(
  folder: string,
  old: Loaded,
  z3: Decider,
  deadline: Deadline,
): Promise<Obligation[]> {
  const file = join(folder, ALL_DATA_FILE);
  if (!existsSync(file)) return [];
  const claim = parsed(impliedItemSchema, jsonOf(readPlainFile(file, "the proof folder is damaged"), file), file);
  const obligations = allDataObligations(old, claim, deadline);
  await discharge(obligations, z3, deadline);
  return obligations;
}
