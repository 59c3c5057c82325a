/** Whether one model propagates at least as much as the other: one verdict, on all that the other propagates. */

import type { Deadline } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import type { Alias, Strength } from "../../proof/pair/format.js";
import type { Pair, Side } from "../../proof/pair/pair.js";
import { strengthModel } from "../../proof/pair/strength.js";
import { Hinter } from "../hints/search.js";
import { prove } from "../prove.js";
import { aliasesFor } from "./aliases.js";

interface Options {
  readonly z3: Z3;
  readonly deadline: Deadline;
}

/** The model that is judged is made of both sources, and has none of its own. */
const NO_SOURCE = { model: "", data: [], definitions: [], includePaths: [], files: [] };

async function judged(pair: Pair, from: Side, aliases: Alias[], { z3, deadline }: Options): Promise<Strength> {
  const { model } = strengthModel(pair, from, new Map(aliases));
  const { name, instances } = model.items[model.items.length - 1];
  if (instances.length === 0) return { aliases };
  const hinter = new Hinter(model, z3);
  const { certificate } = await prove(model, {
    z3,
    deadline,
    hinter,
    constraints: [name],
    roles: 0,
    verdictsOnly: true,
  });
  const { formatVersion, solver, grounding, proofs, ruleSets, boxes } = certificate;
  const [constraints, hints] = [
    certificate.constraints.map(({ logic: _, ...verdict }) => verdict),
    { complete: true, shapes: [...hinter.shapes] },
  ];
  const verdict = { formatVersion, solver, constraints, grounding, proofs, ruleSets, boxes, hints };
  return { aliases, certificate: { ...verdict, plan: [], obligations: [], source: NO_SOURCE } };
}

/** A target over an alias has no floor, and so no witness. So an open verdict is sought again without aliases. Throws `Timeout`. */
export async function strengthOf(pair: Pair, from: Side, options: Options): Promise<Strength> {
  const aliases = aliasesFor(pair, from);
  const first = await judged(pair, from, aliases, options);
  const isOpen = first.certificate?.constraints[0].verdict === "unknown";
  return isOpen && aliases.length > 0 ? judged(pair, from, [], options) : first;
}
