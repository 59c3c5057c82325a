/** The channel functions of an item, and whether each direction is restrictive (section 5.2, Example 13). */

import { entailmentScript, unrestrictiveScript } from "../../certificate/entailment.js";
import type { ChannelFunction, Countermodel, Restrictiveness } from "../../certificate/format.js";
import { encodeValuation } from "../../certificate/witness.js";
import { arrayOf, showAtom } from "../../model/atom.js";
import type { Link } from "../../model/channel.js";
import { linkOf } from "../../model/channel.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";

import type { Script, Unknown } from "../../smt/script.js";
import type { Context } from "../context.js";
import type { Links } from "../redundant/carry.js";
import { GUESS_EFFORT } from "../redundant/theorem17.js";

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
async function direction(context: Context, pairs: readonly Link[], from: string, to: string): Promise<Restrictiveness> {
  const links: Links = pairs.map(([base, atom]) => [
    atom.cell,
    atom.value,
    base.cell,
    base.value,
    base.equal === atom.equal ? 1 : 0,
  ]);
  const refutes = `every valuation of ${from} extends across the channel to ${to}`;
  const ask = (some: Links): Promise<Countermodel | "unsat" | "unknown"> =>
    countermodelOf(context, unrestrictiveScript(context.model, { supports: [], links: some }), refutes);
  // One cell usually shows it, with a countermodel small enough to read.
  const first = await ask(links.filter(([cell]) => cell === links[0][0]));
  return restrictiveness(typeof first === "string" ? await ask(links) : first);
}

function kindOf(model: Model, links: readonly Link[]): ChannelFunction["kind"] {
  const [a, b] = links[0].map(({ cell }) => {
    const { domain, element } = model.cells[cell];
    return element !== undefined ? "set" : sets.equal(domain, sets.BOOLEAN) ? "boolean" : "int";
  });
  if (a === "set" || b === "set") return "set";
  if (a === "boolean" || b === "boolean") return "boolean";
  // In a permutation channel, all values of one cell are linked to the same value of different cells.
  const valueOfPartner = new Map(links.map(([x, y]) => [x.cell, y.value]));
  const partners = new Set(links.map(([x, y]) => `${x.cell} ${y.cell}`));
  const permutes =
    partners.size === links.length &&
    links.every(([x, y]) => x.equal && y.equal && valueOfPartner.get(x.cell) === y.value);
  return permutes ? "permutation" : "other";
}

export async function channelFunctions(context: Context, instances: readonly number[]): Promise<ChannelFunction[]> {
  const { model } = context;
  const groups = new Map<string, { from: string; to: string; first: number; links: Link[] }>();
  for (const id of instances) {
    const link = linkOf(model, id);
    if (!link) continue;
    const [from, to] = link.map(({ cell }) => arrayOf(model, cell));
    const key = JSON.stringify([from, to].sort());
    const group = groups.get(key) ?? { from, to, first: id, links: [] };
    groups.set(key, group);
    group.links.push(group.from === from ? link : [link[1], link[0]]);
  }
  const functions: ChannelFunction[] = [];
  for (const { from, to, first, links } of groups.values()) {
    const reversed = links.map(([a, b]): Link => [b, a]);
    // Links within one array leave no other side to choose: a valuation extends only if it satisfies them as it is.
    const within = entailmentScript(model, context.shapes.instance(first), { supports: [], links: [] });
    const both =
      from === to &&
      restrictiveness(await countermodelOf(context, within, `every valuation of ${from} satisfies the channel`));
    functions.push({
      kind: kindOf(model, links),
      from,
      to,
      links: links.length,
      example: (links[1] ?? links[0]).map((atom) => showAtom(model, atom)).join(" ⇔ "),
      forward: both || (await direction(context, links, from, to)),
      backward: both || (await direction(context, reversed, to, from)),
    });
  }
  return functions;
}
