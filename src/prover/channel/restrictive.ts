/** The channel functions of an item, and whether each direction is restrictive (section 5.2, Example 13). */

import type { Direction } from "../../proof/format/channels.js";
import { describeChannels } from "../../proof/format/channels.js";
import { encodeValuation } from "../../proof/format/encode.js";
import { entailmentScript, unrestrictiveScript } from "../../proof/format/entailment.js";
import type { ChannelFunction, Countermodel, Restrictiveness } from "../../proof/format/format.js";
import type { Script, Unknown } from "../../proof/smt/script.js";
import type { Context } from "../context.js";
import { GUESS_EFFORT } from "../effort.js";

/** A model of a query, in the model's names. */
export async function countermodelOf(
  context: Context,
  { script, unknowns }: { script: Script; unknowns: ReadonlyMap<number, Unknown> },
  refutes: string,
): Promise<Countermodel | "unsat" | "unknown"> {
  const names = [...unknowns.values()].map(({ text }) => text);
  const values = await context.z3.values(script.text("sat"), names, context.deadline, GUESS_EFFORT);
  if (typeof values === "string") return values;
  return {
    refutes,
    values: encodeValuation(context.model, new Map([...unknowns.keys()].map((cell, i) => [cell, values[i]]))),
  };
}

function restrictiveness(found: Countermodel | "unsat" | "unknown"): Restrictiveness {
  return typeof found === "string"
    ? { restrictive: found === "unsat" ? false : null }
    : { restrictive: true, countermodel: found };
}

/** Whether some valuation of the links' first cells leaves one of their second cells no value. */
async function direction(context: Context, { links, refutes }: Direction): Promise<Restrictiveness> {
  const ask = (some: Direction["links"]): Promise<Countermodel | "unsat" | "unknown"> =>
    countermodelOf(context, unrestrictiveScript(context.model, { supports: [], links: some }), refutes);
  // One cell usually shows it, with a countermodel small enough to read.
  const first = await ask(links.filter(([cell]) => cell === links[0][0]));
  return restrictiveness(typeof first === "string" ? await ask(links) : first);
}

export async function channelFunctions(context: Context, instances: readonly number[]): Promise<ChannelFunction[]> {
  const { model } = context;
  const functions: ChannelFunction[] = [];
  for (const { first, forward, backward, ...description } of describeChannels(model, instances)) {
    const within = entailmentScript(model, context.shapes.instance(first), { supports: [], links: [] });
    const both =
      description.from === description.to && restrictiveness(await countermodelOf(context, within, forward.refutes));
    functions.push({
      ...description,
      forward: both || (await direction(context, forward)),
      backward: both || (await direction(context, backward)),
    });
  }
  return functions;
}
