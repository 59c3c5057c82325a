/** A countermodel is evaluated, and so is a channel's description. That a channel is unrestrictive is for Z3. */

import { Channel } from "../../model/channel.js";
import { evaluate } from "../../model/evaluate.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { valuationOf } from "../checker/assignment.js";
import { checkLinks } from "../checker/entailment.js";
import { reject, within } from "../checker/rejection.js";
import type { Direction } from "../format/channels.js";
import { describeChannels, showRefuted } from "../format/channels.js";
import { unrestrictiveScript } from "../format/entailment.js";
import type { ConstraintResult, Countermodel, Refutes, Restrictiveness } from "../format/format.js";
import type { Audit } from "./audit.js";

type Links = Direction["links"];

/** Undefined unless each of the instance's cells has a value. */
function satisfies(model: Model, valuation: readonly number[], instance: number): boolean | undefined {
  const { expr } = model.instances[instance];
  return cellsOf(expr).every((cell) => cell in valuation) ? evaluate(expr, valuation) === 1 : undefined;
}

/** For each linked cell, the values that the valuation's base cells leave it. */
function images(model: Model, valuation: readonly number[], links: Links): [cell: number, values: sets.IntSet][] {
  const decided = links.filter(([, , base]) => base in valuation);
  return [...groupBy(decided, ([cell]) => cell)].map(([cell, own]) => [
    cell,
    own.reduce((left, [, value, base, baseValue, equal]) => {
      const holds = (valuation[base] === baseValue) === (equal === 1);
      return holds ? sets.intersect(left, sets.single(value)) : sets.without(left, value);
    }, model.cells[cell].domain),
  ]);
}

const isRestricted = (model: Model, valuation: readonly number[], links: Links): boolean =>
  images(model, valuation, links).some(([, values]) => sets.isEmpty(values));

const wholeChannel = memoized((model: Model) => new Channel(model, model.instances.keys()));

function auditCountermodel(model: Model, { refutes, values }: Countermodel, refuted: Refutes): void {
  const { item, kind, support, target, links } = refuted;
  if (model.instances[target]?.item !== item || (model.instances[support]?.item ?? item) === item)
    reject("it is not about an instance of this item and one of another");
  if (refutes !== showRefuted(model, refuted)) reject(`it is about the claim that ${showRefuted(model, refuted)}`);
  if (checkLinks(model, wholeChannel(model), links).size === 0) reject("it crosses no channel");
  const valuation = valuationOf(model, values);
  const isCounter =
    kind === "unrestrictive"
      ? isRestricted(model, valuation, links)
      : satisfies(model, valuation, support) &&
        satisfies(model, valuation, target) === false &&
        links.every(([, , base]) => base in valuation) &&
        images(model, valuation, links).every(([cell, left]) => sets.has(left, valuation[cell]));
  if (!isCounter) reject(`its values do not refute that ${refutes}`);
}

export function auditCountermodels({ model, certificate, claims, doubt }: Audit): void {
  const stated = new Map(certificate.countermodels?.map((refuted) => [refuted.item, refuted]));
  for (const { name, subject, judgement } of claims) {
    const { countermodel } = judgement;
    const refuted = subject.conjunct === undefined && !subject.byValue && stated.get(subject.item);
    if (countermodel && refuted) within(`${name}: countermodel`, () => auditCountermodel(model, countermodel, refuted));
    else if (countermodel) doubt("countermodel", name);
  }
}

export function auditChannels({ model, claims, deadline, ask }: Audit): void {
  for (const { name, subject, judgement } of claims) {
    const { channel } = judgement as ConstraintResult;
    if (!channel) continue;
    deadline.check();
    const described = describeChannels(model, model.items[subject.item].instances);
    if (channel.length !== described.length) reject(`${name}: it links ${described.length} pairs of arrays`);
    for (const [i, { first, forward, backward, ...description }] of described.entries()) {
      const wrong = Object.entries(description).find(([field, value]) => channel[i][field as keyof object] !== value);
      if (wrong) reject(`${name}: its channel's "${wrong[0]}" is ${wrong[1]}`);
      const isWithin = description.from === description.to;

      const auditWay = ({ restrictive, countermodel }: Restrictiveness, { refutes, links }: Direction): void => {
        if ((restrictive === true) !== (countermodel !== undefined) || (restrictive === false && isWithin))
          reject(`${name}: nothing shows whether ${refutes}`);
        if (restrictive === false) {
          const text = unrestrictiveScript(model, { supports: [], links }).script.text("unsat");
          ask({ field: "channel", name, text, otherwise: `${name}: channel: Z3 refutes that ${refutes}` });
        }
        if (!countermodel) return;
        const valuation = within(name, () => valuationOf(model, countermodel.values));
        const isCounter = isWithin
          ? satisfies(model, valuation, first) === false
          : isRestricted(model, valuation, links);
        if (!isCounter || countermodel.refutes !== refutes)
          reject(`${name}: its countermodel does not refute that ${refutes}`);
      };
      auditWay(channel[i].forward, forward);
      auditWay(channel[i].backward, backward);
    }
  }
}
