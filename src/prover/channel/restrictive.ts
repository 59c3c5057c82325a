/** The channel functions of an item, and whether each direction is restrictive (section 5.2, Example 13). */

import { Deadline } from "../../host/deadline.js";
import type { Direction } from "../../proof/format/channels.js";
import { describeChannels } from "../../proof/format/channels.js";
import { encodeValuation } from "../../proof/format/encode.js";
import { entailmentScript, unrestrictiveScript } from "../../proof/format/entailment.js";
import type { ChannelFunction, Countermodel, Restrictiveness } from "../../proof/format/format.js";
import type { Script, Unknown } from "../../proof/smt/script.js";
import { MODEL_EFFORT } from "../budget.js";
import type { Prover } from "../prover.js";

/** A model of a query, in the model's names. */
export async function countermodelOf(
  prover: Prover,
  { script, unknowns }: { script: Script; unknowns: ReadonlyMap<number, Unknown> },
  refutes: string,
): Promise<Countermodel | "unsat" | "unknown"> {
  const names = [...unknowns.values()].map(({ text }) => text);
  const values = await prover.z3.values(script.text("sat"), names, Deadline.inForce, MODEL_EFFORT);
  if (typeof values === "string") return values;
  return {
    refutes,
    values: encodeValuation(prover.model, new Map([...unknowns.keys()].map((cell, i) => [cell, values[i]]))),
  };
}

function restrictiveness(found: Countermodel | "unsat" | "unknown"): Restrictiveness {
  return typeof found === "string"
    ? { restrictive: found === "unsat" ? false : null }
    : { restrictive: true, countermodel: found };
}

/** Whether some valuation of the links' first cells leaves one of their second cells no value. */
async function direction(prover: Prover, { links, refutes }: Direction): Promise<Restrictiveness> {
  const ask = (some: Direction["links"]): Promise<Countermodel | "unsat" | "unknown"> =>
    countermodelOf(prover, unrestrictiveScript(prover.model, { supports: [], links: some }), refutes);
  // One cell usually shows it, with a countermodel small enough to read.
  const first = await ask(links.filter(([cell]) => cell === links[0][0]));
  return restrictiveness(typeof first === "string" ? await ask(links) : first);
}

export async function channelFunctions(prover: Prover, instances: readonly number[]): Promise<ChannelFunction[]> {
  const { model } = prover;
  const functions: ChannelFunction[] = [];
  for (const { first, forward, backward, ...description } of describeChannels(model, instances)) {
    const within = entailmentScript(model, prover.shapes.instance(first), { supports: [], links: [] });
    const both =
      description.from === description.to && restrictiveness(await countermodelOf(prover, within, forward.refutes));
    functions.push({
      ...description,
      forward: both || (await direction(prover, forward)),
      backward: both || (await direction(prover, backward)),
    });
  }
  return functions;
}
