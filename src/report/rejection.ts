/** A solution of one model, and what rejects it in the other: each with its line, its generators and its values. */

import { showCondition } from "../model/atom.js";
import type { Span } from "../model/errors.js";
import { evaluate } from "../model/evaluate.js";
import { cellsOf } from "../model/expr.js";
import { groupBy } from "../model/group.js";
import * as sets from "../model/intset.js";
import { variableNamed } from "../model/names.js";
import { showInstance } from "../model/show.js";
import { valuationOf } from "../proof/checker/assignment.js";
import { assignmentOf } from "../proof/format/encode.js";
import type { Assignment } from "../proof/format/logic.js";
import type { Facing } from "../proof/pair/facing.js";
import { facing } from "../proof/pair/facing.js";
import type { Example } from "../proof/pair/format.js";
import type { Sources } from "../proof/pair/links.js";
import type { Pair, Side } from "../proof/pair/pair.js";
import { otherThan } from "../proof/pair/pair.js";
import { choiceFor } from "../prover/diff/definitions.js";
import type { Block, Text } from "./document.js";
import { code, leftOut, paragraph } from "./document.js";
import { shownValue, solutionLines } from "./solution.js";

const MOST_ITEMS = 6;
const MOST_INSTANCES = 3;
const MOST_VALUES = 8;

/** As `--json` gives it. */
export interface Rejected {
  /** By variable. A Boolean is 0 or 1, a member of an enum is its number, and a set is the list of its elements. */
  solution: Assignment;
  /** The names of the other model's items, `declaration of x`, or `link`. */
  rejectedBy: string[];
  /** Their instances, with the values of their generators. */
  instances: string[];
}

export const placeOf = ({ file, line }: Span): string =>
  file.name.startsWith("-") ? file.name : `${file.name}:${line}`;

function nameOf({ model, origins }: Facing, id: number): string {
  const { kind, name } = origins[model.instances[id].item];
  return kind === "declaration" ? `declaration of ${name}` : name;
}

function shown({ model, origins }: Facing, id: number): string {
  const { expr, item } = model.instances[id];
  const [term] = expr.args;
  if (origins[item].kind !== "declaration" || expr.op !== "in" || term.op !== "cell") return showInstance(model, id);
  const { variable, element } = model.cells[term.cell];
  if (element !== undefined) return showCondition(model, { cell: term.cell, values: expr.set });
  const { name, labels } = model.variables[variable];
  return `${name} in ${sets.format(expr.set, (value) => labels?.[value - 1] ?? String(value).replace("Infinity", "infinity"))}`;
}

/** Links and definitions only carry the values across, unless they are all that rejects the solution. */
function blamed(sources: Sources, from: Side, faced: Facing, { rejecting }: Example): number[] {
  const definitions = new Set(
    sources[otherThan(from)].model.items.filter(({ kind }) => kind === "definition").map(({ name }) => name),
  );
  const isCarrier = (id: number): boolean =>
    faced.origins[faced.model.instances[id].item].kind === "link" || definitions.has(nameOf(faced, id));
  const proper = rejecting.filter((id) => !isCarrier(id));
  return proper.some((id) => faced.origins[faced.model.instances[id].item].kind === "item") ? proper : rejecting;
}

export const visibleIn = (pair: Pair, side: Side, solution: Assignment): Assignment =>
  Object.fromEntries(pair.models[side].variables.flatMap(({ name, local }) => (local ? [] : [[name, solution[name]]])));

export function rejectedOf(sources: Sources, pair: Pair, from: Side, example: Example): Rejected {
  const faced = facing(pair, from);
  const ids = blamed(sources, from, faced, example);
  return {
    solution: visibleIn(pair, from, example.solution),
    rejectedBy: [...new Set(ids.map((id) => nameOf(faced, id)))],
    instances: ids.map((id) => shown(faced, id)),
  };
}

/** The values that the links give the other model's variables, if those show why the instances reject the solution. */
function partnerOf(pair: Pair, from: Side, { solution }: Example, ids: readonly number[]): Assignment {
  const faced = facing(pair, from);
  const { model, origins, wanted, firstPrivate } = faced;
  const links = wanted.filter((id) => origins[model.instances[id].item].kind === "link");
  if (links.length === 0) return {};
  const valuation = valuationOf(pair.models[from], solution);
  for (const [cell, term] of choiceFor(faced)) valuation[cell] = evaluate(term, valuation);
  const holds = (id: number): boolean => evaluate(model.instances[id].expr, valuation) === 1;
  if (!links.every(holds) || ids.every(holds)) return {};
  const linked = new Set(links.flatMap((id) => cellsOf(model.instances[id].expr)));
  return assignmentOf(model, valuation, ({ cells }) => cells.every((cell) => cell >= firstPrivate && linked.has(cell)));
}

export function rejectionBlocks(sources: Sources, pair: Pair, from: Side, example: Example): Block[] {
  const [faced, to] = [facing(pair, from), otherThan(from)];
  const { model, origins } = faced;
  const ids = blamed(sources, from, faced, example);
  const partner = partnerOf(pair, from, example, ids);
  const values = { ...example.solution, ...partner };
  const variablesOf = (id: number): string[] => {
    const names = cellsOf(model.instances[id].expr).map((cell) => model.variables[model.cells[cell].variable].name);
    return [...new Set(names)].filter((name) => Object.hasOwn(values, name));
  };
  const valuesIn = (id: number): string => {
    const each = variablesOf(id).map(
      (name) => `${name} = ${shownValue(model, variableNamed(model, name) as number, values[name])}`,
    );
    return each.length <= MOST_VALUES ? each.join(", ") : "";
  };
  const detail = (id: number, i: number, ids: readonly number[]): Text => {
    const isNew = valuesIn(id) && (i === 0 || valuesIn(id) !== valuesIn(ids[i - 1]));
    return [code(shown(faced, id)), ...(isNew ? [", where ", code(valuesIn(id))] : [])];
  };
  const byItem = [...groupBy(ids, (id) => model.instances[id].item)];
  const entries = byItem.slice(0, MOST_ITEMS).map(([item, some]) => {
    const declared = origins[item].kind === "declaration" && sources[to].program.declarations.get(origins[item].name);
    const span = declared ? declared.declaration.span : model.instances[some[0]].span;
    const name = nameOf(faced, some[0]);
    const title =
      name === `line ${span.line}`
        ? [{ name, label: placeOf(span) }]
        : [{ name }, span.line > 0 ? ` (${placeOf(span)})` : ""];
    return {
      title,
      details: [...some.slice(0, MOST_INSTANCES).map(detail), ...(some.length > MOST_INSTANCES ? [["and more"]] : [])],
    };
  });
  const isUnpaired =
    ids.every((id) => origins[model.instances[id].item].kind !== "item") &&
    ids.some((id) => /^link/.test(nameOf(faced, id)));
  const [isPaired, about] = [Object.keys(partner).length > 0, ids.flatMap(variablesOf)];
  const sentence = isUnpaired
    ? `The link is restrictive: it pairs this solution with no assignment of the ${to} model.`
    : `The ${to} model rejects it${example.implication && !isPaired ? ", whatever the values of its own variables" : ""}:`;
  return [
    { kind: "source", lines: solutionLines(pair.models[from], example.solution, about) },
    ...(isPaired
      ? [paragraph("The link pairs it with"), { kind: "source", lines: solutionLines(model, partner, about) } as const]
      : []),
    paragraph(sentence),
    { kind: "entries", entries },
    ...leftOut(byItem.length - entries.length, "item"),
  ];
}
