/** An assignment that the user expects, which may be partial, extends to no solution. */

import { showValue } from "../../model/atom.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model, Part } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";
import { reject } from "../checker/rejection.js";
import { checkClash } from "../checker/roles.js";
import type { Pin } from "../format/asked.js";
import { withInstances } from "./extended.js";
import type { Kind } from "./kind.js";
import { membersOf } from "./members.js";
import type { Evidence } from "./schema.js";
import { inWords, namesOf, shownInstances } from "./words.js";

export type Rejected = Evidence<"rejected">;

function constantPart(model: Model, name: string): Extract<Part, { shown: string }> {
  const part = [...(model.mixed?.values() ?? [])].flat().find((one) => one.name === name);
  return part && "value" in part ? part : reject(`there is no ${name}`);
}

function formulaOf(model: Model, [name, value]: Pin): Expr {
  const variable = model.variables[variableNamed(model, name) ?? -1];
  if (!variable) return build.bool(JSON.stringify(constantPart(model, name).value) === JSON.stringify(value));
  const { cells, elements, absent } = variable;
  const is = (cell: number, wanted: number): Expr => build.member(build.cell(cell), sets.single(wanted));
  if (Array.isArray(value)) {
    const fits = elements && value.every((element) => elements.includes(element));
    return fits ? build.and(cells.map((cell, i) => is(cell, +value.includes(elements[i])))) : build.FALSE;
  }
  const wanted = value ?? absent;
  return elements || wanted === undefined || value === absent ? build.FALSE : is(cells[0], wanted);
}

/** The model with one more instance for each pin. They are a definition's, so that no clash blames them as an item. */
export const pinned = (model: Model, pins: readonly Pin[]): Model =>
  withInstances(
    model,
    pins.map((pin) => formulaOf(model, pin)),
  );

function showPin(model: Model, [name, value]: Pin): string {
  const variable = variableNamed(model, name);
  const show = (one: number): string =>
    variable === undefined || one === model.variables[variable].absent ? String(one) : showValue(model, variable, one);
  return `${name} = ${value === null ? "<>" : Array.isArray(value) ? `{${value.map(show).join(", ")}}` : show(value)}`;
}

export const rejected: Kind<Rejected> = {
  name: "rejected",
  rule: {
    short: "The model rejects an assignment that was expected to be a solution.",
    full: "The values that are named, from the file given to --expect, clash with the constraints that are named.",
    help: "Mend one of those constraints, or the expected values.",
  },

  tell(model, { file, pins, clash }) {
    const own = sets.values(clash.premises).filter((id) => id < model.instances.length);
    const items = [...new Set(own.map((id) => model.items[model.instances[id].item].name))];
    const values = inWords(pins.map((pin) => showPin(model, pin)));
    const cause =
      items.length === 0
        ? `the declarations do not allow ${values}`
        : `${inWords(items)} cannot hold${items.length > 1 ? " together" : ""}${pins.length > 0 ? ` with ${values}` : " at all"}`;
    const members = membersOf(model, own);
    return {
      constraints: namesOf(model, own),
      variables: pins.map(([name]) => name),
      message: `The model rejects ${file}: ${cause}.`,
      instances: shownInstances(model, own),
      members,
      ...(own.length > 0 && { span: members[0].span }),
    };
  },

  audit(model, { pins, clash }, open) {
    open.doubt("expectation.file");
    return checkClash(pinned(model, pins), clash, () => true);
  },
};
