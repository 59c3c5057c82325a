/** The channel functions of an item, and what a countermodel refutes, in the words that the prover and `check` share. */
import { arrayOf, showAtom } from "../../model/atom.js";
import type { Link } from "../../model/channel.js";
import { linkOf } from "../../model/channel.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { showInstance } from "../../model/show.js";
import type { Entailment } from "./entailment.js";
import type { ChannelFunction, Refutes } from "./format.js";

/** The claim that one direction is unrestrictive: each valuation of the links' base cells leaves the others a value. */
export interface Direction {
  readonly refutes: string;
  readonly links: Entailment["links"];
}

export interface Described extends Omit<ChannelFunction, "forward" | "backward"> {
  /** Links within one array leave no other side to choose: a valuation extends only if it satisfies `first` as it is. */
  readonly first: number;
  readonly forward: Direction;
  readonly backward: Direction;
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

function direction(pairs: readonly Link[], from: string, to: string): Direction {
  return {
    refutes: `every valuation of ${from} ${from === to ? "satisfies the channel" : `extends across the channel to ${to}`}`,
    links: pairs.map(([base, atom]) => [
      atom.cell,
      atom.value,
      base.cell,
      base.value,
      base.equal === atom.equal ? 1 : 0,
    ]),
  };
}

/** One for each pair of arrays that the instances link. */
export function describeChannels(model: Model, instances: readonly number[]): Described[] {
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
  return [...groups.values()].map(({ from, to, first, links }) => ({
    kind: kindOf(model, links),
    from,
    to,
    links: links.length,
    example: (links[1] ?? links[0]).map((atom) => showAtom(model, atom)).join(" ⇔ "),
    first,
    forward: direction(links, from, to),
    backward: direction(
      links.map(([a, b]) => [b, a]),
      to,
      from,
    ),
  }));
}

export function showRefuted(model: Model, { kind, support, target }: Refutes): string {
  const [premise, conclusion] = [showInstance(model, support), showInstance(model, target)];
  return kind === "entailment"
    ? `${premise} entails the image of ${conclusion} across the channel`
    : `the channel is unrestrictive, as Theorem 17 requires to derive ${conclusion} from ${premise}`;
}
