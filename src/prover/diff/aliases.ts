/** Guesses which private variables are only renamed, so that the instances over them can cancel. */

import { arrayOf } from "../../model/atom.js";
import { groupBy } from "../../model/group.js";
import { visibleCells } from "../../model/model.js";
import { uncancelled } from "../../proof/pair/cancel.js";
import type { Alias } from "../../proof/pair/format.js";
import type { Pair, Side } from "../../proof/pair/pair.js";
import { otherThan } from "../../proof/pair/pair.js";

/** The cells of each private array, by the list of their domains. */
function privateArrays(pair: Pair, side: Side): Map<string, number[][]> {
  const model = pair.models[side];
  const own = visibleCells(model).filter((cell) => !pair.shared[side].has(cell));
  const arrays = groupBy(own, (cell) => arrayOf(model, cell)).values();
  return groupBy(arrays, (cells) =>
    cells.map((cell) => model.cells[cell].declared ?? model.cells[cell].domain).join(";"),
  );
}

/** Arrays with the same domains are paired in the order of their declarations. None, unless more cancels then. */
export function aliasesFor(pair: Pair, from: Side): Alias[] {
  if (pair.links.length > 0) return [];
  const [to, ours] = [otherThan(from), privateArrays(pair, from)];
  const aliases = [...privateArrays(pair, to)].flatMap(([domains, arrays]) =>
    arrays.flatMap((cells, k) => ours.get(domains)?.[k]?.map((cell, i): Alias => [cells[i], cell]) ?? []),
  );
  const left = (some: Alias[]): number => uncancelled(pair, to, "solutions", new Map(some)).length;
  return aliases.length > 0 && left(aliases) < left([]) ? aliases : [];
}
