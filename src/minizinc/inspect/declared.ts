/** The declarations of variables, and the model with one of their bounds widened. */

import { Deadline } from "../../host/deadline.js";
import { InputError } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import type { Declaration, Expression, ScalarType, TypeInst } from "../ast.js";
import { quoted } from "../ground/show.js";
import { groundProgram } from "../load.js";
import { placeOf } from "./branches.js";
import { SOURCES } from "./source.js";

export interface Declared {
  readonly declaration: Declaration;
  /** Whether it has a value, in the model or in the data. */
  readonly isDefined: boolean;
  /** Those that it makes, and not those of which it is an alias. */
  readonly variables: readonly number[];
}

export const declarationsOf = memoized((model: Model): Declared[] =>
  [...(SOURCES.get(model)?.c.program.declarations.values() ?? [])].flatMap(({ declaration, value }) => {
    const name = quoted(declaration.name);
    const isOwn = (own: string): boolean => own.startsWith(name) && /^($|[[.])/.test(own.slice(name.length));
    const variables = (model.arrays.get(declaration.name) ?? []).filter((id) => isOwn(model.variables[id].name));
    return variables.length > 0 ? { declaration, isDefined: !!value, variables } : [];
  }),
);

/** The cells of its integers, unless they are of an enum or optional. */
export const integersOf = ({ variables }: Model, declared: Declared): number[] =>
  declared.variables.flatMap((id) => {
    const { kind, labels, absent, cells } = variables[id];
    return kind === "int" && !labels && absent === undefined ? cells : [];
  });

const elementOf = (type: TypeInst): TypeInst => (type.kind === "array-type" ? type.element : type);

/** The bound, where all its variables are integers with that one. */
export function boundOf(model: Model, declared: Declared, side: "lower" | "upper"): number | undefined {
  const [element, cells] = [elementOf(declared.declaration.type), integersOf(model, declared)];
  if (element.kind !== "scalar-type" || element.base.kind !== "domain") return undefined;
  const end = side === "lower" ? sets.min : sets.max;
  const [bound, other] = new Set(cells.map((cell) => end(model.cells[cell].declared ?? model.cells[cell].domain)));
  return other === undefined && Number.isFinite(bound) ? bound : undefined;
}

/** The model grounded again with the bound moved out `by` so much, and what has become of these instances there. */
export function widened(
  model: Model,
  declared: Declared,
  side: "lower" | "upper",
  by: number,
  instances: readonly number[],
): { model: Model; instances: number[] } | undefined {
  const [source, bound, old] = [SOURCES.get(model), boundOf(model, declared, side), declared.declaration];
  const element = elementOf(old.type) as ScalarType;
  if (!source || bound === undefined || element.base.kind !== "domain") return undefined;
  const { span } = element;
  const [left, right] = (side === "lower" ? [bound - by, bound] : [bound, bound + by]).map(
    (value): Expression => ({ kind: "int", value, span }),
  );
  const more: Expression = { kind: "binary", operator: "..", left, right, span };
  const domain: Expression = { kind: "binary", operator: "union", left: element.base.domain, right: more, span };
  const wider: ScalarType = { ...element, base: { kind: "domain", domain } };
  const declaration = { ...old, type: old.type.kind === "array-type" ? { ...old.type, element: wider } : wider };
  const { program } = source.c;
  const needed = new Set(instances.map((id) => source.origins[model.instances[id].item]));
  const items = program.items.flatMap((item) =>
    item.kind === "constraint" && !needed.has(item) ? [] : item === old ? declaration : item,
  );
  const declarations = new Map(program.declarations).set(old.name, {
    ...program.declarations.get(old.name),
    declaration,
  });
  try {
    const again = groundProgram({ ...program, items, declarations, disputed: undefined }, Deadline.inForce).model;
    const spans = new Set([...needed].map((origin) => origin.span));
    if (again.items.some((item) => item.unsupported && spans.has(item.span))) return undefined;
    const places = new Set(instances.map((id) => placeOf(model.instances[id])));
    return {
      model: again,
      instances: [...again.instances.keys()].filter((id) => places.has(placeOf(again.instances[id]))),
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
