/** The parts of declarations such as `a = [_, 3, _]`, which a solution shows although they are no variables. */
import * as sets from "../../model/intset.js";
import type { Part } from "../../model/model.js";
import { LIMITS } from "../limits.js";
import type { Context } from "./context.js";
import { variablesIn } from "./goal.js";
import { quoted, show } from "./show.js";
import { resolveType, scalarsOf } from "./types.js";
import type { Value } from "./value.js";
import * as values from "./value.js";
import { elementNames } from "./variables.js";

function partsOf(c: Context, name: string, value: Value): Part[] {
  if (values.is(value, "struct")) return value.fields.flatMap((f, i) => partsOf(c, `${name}.${value.names[i]}`, f));
  if (values.is(value, "array")) {
    const names = value.elements.length > 0 ? elementNames(name, value.dims) : [];
    return value.elements.flatMap((element, i) => partsOf(c, names[i], element));
  }
  if (!values.isFixed(value)) return variablesIn(c, value).map((variable) => ({ name, variable }));
  const isListable = values.is(value, "set") && sets.size(value.members) <= LIMITS.setElements;
  const held = isListable ? sets.values(value.members) : values.isAbsent(value) ? null : values.numberOf(value);
  return held === undefined ? [] : [{ name, value: held, shown: show(value) }];
}

/** `Model.mixed` */
export function mixedParts(c: Context): Map<string, Part[]> {
  const mixed = new Map<string, Part[]>();
  for (const [name, { declaration, value: definition }] of c.program.declarations) {
    const value = definition && c.declarations.known(declaration);
    if (value === undefined) continue;
    const scalars = scalarsOf(resolveType(c, declaration.type, undefined, false));
    if (values.isFixed(value) && !scalars.some(({ inst }) => inst === "var")) continue;
    const parts = partsOf(c, quoted(name), value);
    const own = parts.filter((part) => "variable" in part && c.store.variables[part.variable].name === part.name);
    if (parts.some((part) => "value" in part) || (own.length > 0 && own.length < parts.length)) mixed.set(name, parts);
  }
  return mixed;
}
