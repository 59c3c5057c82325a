/** Terms that are undefined, and so remove assignments: a finding if they are fixed, and else a note. */

import type { Site } from "../../minizinc/inspect/partial.js";
import { lenientAt, sitesOf } from "../../minizinc/inspect/partial.js";
import type { Source } from "../../minizinc/inspect/source.js";
import { offsetsOf, SOURCES } from "../../minizinc/inspect/source.js";
import * as build from "../../model/build.js";
import { fold } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import type { PartialTerm } from "../../proof/findings/partial.js";
import type { Removal } from "../../proof/findings/schema.js";
import type { Undefined } from "../../proof/findings/undefined.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { disturbingItem } from "../../proof/format/witness.js";
import { type Oracle, sizeOf } from "../logic/oracle.js";
import type { Finder, Inquiry } from "./finder.js";
import { attempts, evident } from "./finder.js";

/** A note is worth less work than a finding. */
const LAST_LEVEL = { fixed: 3, variable: 1 };

/** Evaluating an item again costs about a tenth of what Z3 takes to read it. */
const TRACING = 10;

/** An assignment that satisfies the premises of other items, and that the term removes from one of the item's own. */
export function removalBy(
  oracle: Oracle,
  source: Source,
  item: number,
  { span, isFixed }: Site,
  premises: readonly number[],
  work: number,
): Removal | false | undefined {
  const [{ model }, at] = [oracle, offsetsOf(span)];
  const lenient = lenientAt(source, item, at, isFixed);
  if (!lenient) return false;
  const isOwn = (id: number): boolean => model.instances[id].item === item;
  const own = premises.filter((id) => isOwn(id) && localsOf(model, id).length === 0);
  const goal = build.and([lenient.formula, build.or(own.map((id) => build.not(model.instances[id].expr)))]);
  const found = oracle.solve(
    premises.filter((id) => !isOwn(id)),
    goal,
    work,
  );
  if (!found) return found;
  const violated = own.find((id) => found.falsified.has(id)) as number;
  return { violated, at, isFixed, solution: assignmentOf(model, found.valuation) };
}

const PARTIAL = new Set(["element", "div", "mod"]);

const hasPartialOperator = (model: Model, item: number): boolean =>
  model.items[item].instances.some((id) =>
    fold<boolean>(model.instances[id].expr, ({ op }, args) => PARTIAL.has(op) || args.includes(true)),
  );

function finderFor(oracle: Oracle, source: Source, item: number, isFixed: boolean, isReady: () => unknown): Finder {
  const { model } = oracle;
  const { name, instances } = model.items[item];
  const isTold = ({ span }: Site): boolean =>
    !!model.undefinedTerms?.some((term) => term.falsifies && term.item === item && term.span === span);
  let open: Site[] | undefined;
  const lastLevel = LAST_LEVEL[isFixed ? "fixed" : "variable"];
  return attempts<Undefined | PartialTerm>(
    `the partial terms of ${name}`,
    { isReady, lastLevel },
    async (budget, evidence) => {
      if (!isFixed && sizeOf(model, instances) > TRACING * budget.size) return false;
      open ??= (isFixed || hasPartialOperator(model, item) ? sitesOf(source, item) : []).filter(
        (site) => site.isFixed === isFixed && site.kind !== "signature" && !isTold(site),
      );
      for (const site of open) {
        const removal = removalBy(oracle, source, item, site, [...model.instances.keys()], budget.search);
        if (removal) evidence.push({ kind: isFixed ? "undefined" : "partial", removal });
        if (removal !== undefined) open = open.filter((other) => other !== site);
      }
      return open.length === 0;
    },
  );
}

export function partialTerms({ oracle, satisfiability }: Inquiry): Finder[] {
  const { model } = oracle;
  const [terms, source] = [model.undefinedTerms ?? [], SOURCES.get(model)];
  const falsifying = terms.flatMap(({ falsifies }, term): Undefined[] =>
    falsifies ? [{ kind: "undefined", term }] : [],
  );
  const told = evident("undefined terms", falsifying);
  if (!source || disturbingItem(model, { item: -1 })) return [told];
  const withFixed = new Set(terms.flatMap(({ item }) => item ?? []));
  return [
    told,
    ...[...withFixed].map((item) => finderFor(oracle, source, item, true, () => true)),
    ...model.items.map((_, item) => finderFor(oracle, source, item, false, () => !satisfiability.isOpen)),
  ];
}
