/** A counting clash in one sentence: what some items need, and what the others allow. */

import { showValue } from "../../model/atom.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Column, Row } from "../counting/rows.js";
import { slackOf, summandsOf, sumOf } from "../counting/sum.js";
import type { Implication } from "../format/logic.js";
import { inWords } from "./words.js";

/** Rows with fewer terms make a chain of comparisons, which the members show better than any total. */
const LEAST_TERMS = 3;

const isComplement = ({ base, table = [] }: Column): boolean =>
  table.length > 1 && table.length === sets.size(base.domain) - 1 && table.every(([, result]) => result === 1);

/** `x = Night`, if all that the rows count is that. */
function subjectOf(model: Model, rows: readonly Row[]): string | undefined {
  const counted = rows.flatMap(({ terms }) =>
    terms.map(([weight, { base, table }]) => {
      if (Math.abs(weight) !== 1 || base.term.op !== "cell" || table?.length !== 1 || table[0][1] !== 1) return "";
      const { variable } = model.cells[base.term.cell];
      const { name, elements } = model.variables[variable];
      return elements ? "" : `${name.replace(/\[.*/s, "")} = ${showValue(model, variable, table[0][0])}`;
    }),
  );
  const [subject, other] = new Set(counted);
  return other === undefined && subject ? subject : undefined;
}

export function countedInWords(model: Model, clash: Implication): string | undefined {
  const [combination, other] = clash.totals ?? [];
  if (!combination || other) return undefined;
  const summands = summandsOf(model, clash, combination);
  if (summands.every(([, { terms, demand }]) => terms.length < LEAST_TERMS && !demand)) return undefined;
  // The library's `bin_packing` bounds the sum of `bin[i] != b`, and a reader thinks of the sum of `bin[i] = b`.
  const isFlipped = summands.every(([, { terms }]) => terms.every(([, column]) => isComplement(column)));
  const parts = summands.flatMap(([multiplier, row], i) => {
    const { name } = model.items[model.instances[combination[i][0]].item];
    const all = isFlipped ? row.terms.reduce((total, [weight]) => total + weight, 0) : 0;
    const [amount, demand] = [multiplier * ((multiplier > 0 ? row.lo : row.hi) - all), -multiplier * (row.demand ?? 0)];
    const part = { name, row, amount: amount - demand, isScaled: Math.abs(multiplier) > 1 };
    return demand > 0 ? [{ ...part, name: `what ${name} has to place`, amount: demand }, part] : part;
  });
  const sideOf = (sign: number): { names: string[]; total: number } => {
    const own = parts.filter(({ amount }) => Math.sign(amount) === sign);
    const names = [...groupBy(own, ({ name }) => name)].map(([name, { length }]) => {
      const isEach = length > 1 && own.every(({ row }) => !row.isDistinct);
      return isEach ? `${name} (${length} sums)` : name;
    });
    return { names, total: own.reduce((total, { amount }) => total + sign * amount, 0) };
  };
  const [need, room] = [sideOf(1), sideOf(-1)];
  // What the variables themselves can give, once the rows have cancelled: negative where they are a demand.
  const own = need.total - room.total + slackOf(sumOf(summands));
  const side = own > 0 ? room : need;
  const named = new Set(parts.flatMap(({ name, amount }) => (amount === 0 ? [] : name)));
  const links = [...new Set(parts.flatMap(({ name }) => (named.has(name) ? [] : name)))];
  const givers = links.length > 0 ? links : ["the variables"];
  if (own !== 0) Object.assign(side, { names: [...side.names, ...givers], total: side.total + Math.abs(own) });
  else if (room.names.length === 0) room.names = givers;
  if (need.names.length === 0 || room.names.length === 0) return undefined;
  const verb = ({ names }: typeof need, stem: string): string =>
    `${inWords(names)} ${stem}${names.length > 1 || names[0] === "the variables" ? "" : "s"}`;
  const isScaled = parts.some((part) => part.isScaled);
  const rows = parts.map(({ row }) => row);
  const subject = !isScaled && (rows.every((row) => row.isDistinct) ? "different values" : subjectOf(model, rows));
  const opening = subject ? `Counting ${subject}` : isScaled ? "In a weighted sum" : "In total";
  return `${opening}, ${verb(need, "need")} at least ${need.total}, but ${verb(room, "allow")} at most ${room.total}.`;
}
