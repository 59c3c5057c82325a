/** What `validate` found: how much was tried, or the domain on which the two models differ. */

import type { Model } from "../model/model.js";
import { NOT_VALIDATED } from "../proof/format/format.js";
import type { Validated } from "../prover/validate/validate.js";
import type { Block } from "./document.js";
import { counted, heading, paragraph } from "./document.js";
import { witnessBlocks } from "./evidence.js";

type Validation = Validated & { readonly removed: readonly string[] };

function agreement({ removed, seed, domains, instances, exhaustive, search, notes }: Validation): Block[] {
  if (removed.length === 0) return [heading("The plan removes nothing, so there is nothing to compare.")];
  const listed = `every rule of ${instances.everyRule} of the ${counted(instances.removed, "removed instance")}`;
  const rows = [
    ["aimed at removed rules", counted(domains.rules, "domain"), listed],
    ["at random", counted(domains.random, "domain"), `seed ${seed}`],
    [
      "exhaustively",
      counted(domains.exhaustive, "domain"),
      exhaustive ? "all that can differ" : "there are too many to try all",
    ],
    ["search tree", counted(search.nodes, "node"), search.complete ? "the whole tree" : "as far as the budget went"],
  ];
  const lines = rows.map(([stage, amount, remark]) => `${stage.padEnd(23)} ${amount.padStart(16)}  (${remark})`);
  const outcome = notes[0]?.startsWith(NOT_VALIDATED)
    ? "Not validated: too little was tried."
    : `No difference between the full model and the model without ${removed.join(", ")}.`;
  return [heading(outcome), { kind: "source", lines }, ...notes.map((note) => paragraph(`Note: ${note}.`))];
}

export function validationBlocks(model: Model, result: Validation): Block[] {
  const { removed, prunedBy, witness, notes } = result;
  if (!witness) return agreement(result);
  const loss = heading(
    `Removing ${removed.join(", ")} ${model.compiled ? "may lose" : "loses"} propagation${removed.length > 1 ? ` by ${prunedBy}` : ""}.`,
  );
  const caveat = model.compiled ? [paragraph(`Here ${notes.at(-1)}.`)] : [];
  return [loss, ...caveat, ...witnessBlocks(model, witness, "removal")];
}
