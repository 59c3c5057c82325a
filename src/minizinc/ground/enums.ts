/** Enums and their constructors. */

import * as build from "../../model/build.js";
import * as sets from "../../model/intset.js";
import type { Expression } from "../ast.js";
import { operandsOf } from "../ast.js";
import { exceeded, LIMITS, Mistake } from "../limits.js";
import { elementsOf, membersOf } from "./arrays.js";
import { select } from "./choice.js";
import type { Context } from "./context.js";
import type { Constructor, Enum } from "./declared.js";
import { evaluate } from "./evaluate.js";
import { contains, setOf } from "./sets.js";
import { quoted, show } from "./show.js";
import type { FixedSet, Value } from "./value.js";
import * as values from "./value.js";

/** The labels of members that have no name: `anon_enum(n)`, `_(S)`, or a list of strings. */
function unnamed(name: string, value: Value, before: number): string[] {
  if (values.is(value, "array")) return value.elements.map(values.asString);
  const count = values.is(value, "set") ? sets.size(value.members) : values.asInt(value);
  if (count > LIMITS.elements) throw exceeded("elements");
  return Array.from({ length: count }, (_, i) => `to_enum(${name},${before + i + 1})`);
}

export function defineEnum(c: Context, name: string, definition: Expression): Enum {
  let labels: string[] = [];
  const members = new Map<string, number>();
  const constructors = new Map<string, Constructor>();
  for (const part of operandsOf(definition, "++")) {
    if (part.kind === "set") {
      for (const member of part.elements) {
        if (member.kind !== "identifier") throw new Mistake(`the members of the enum '${name}' must be names`);
        members.set(member.name, labels.push(quoted(member.name)));
      }
    } else if (part.kind === "array")
      labels = labels.concat(unnamed(name, evaluate(c, part, undefined), labels.length));
    else if (part.kind === "call" && part.args.length === 1) {
      const argument = evaluate(c, part.args[0], undefined);
      const source = c.program.members.has(part.name) ? values.asFixedSet(argument) : undefined;
      if (source) constructors.set(part.name, { source, first: labels.length + 1 });
      const added = source && membersOf(source).map((member) => `${part.name}(${show(member)})`);
      labels = labels.concat(added ?? unnamed(name, argument, labels.length));
    } else throw new Mistake(`this is no definition of the enum '${name}'`);
  }
  return { name, labels, members, constructors };
}

/** Applies a function on integers to each member of a set or array, or to an optional value where it occurs. */
export function lifted(c: Context, value: Value, apply: (value: Value) => Value): Value {
  const inner = (part: Value): Value => lifted(c, part, apply);
  if (values.is(value, "array")) return values.array(value.dims, value.elements.map(inner));
  if (values.isSet(value)) return setOf(c, elementsOf(value).map(inner));
  if (!values.is(value, "optional")) return apply(value);
  const content = values.isAbsent(value) ? undefined : c.guarded(value.occurs, () => apply(value.value));
  return content === undefined ? values.ABSENT : values.optional(value.occurs, content);
}

/** The member of `to` that has the place that `value` has in `from`. */
function carried(c: Context, value: Value, from: FixedSet, to: FixedSet): Value {
  const term = values.asExpr(value);
  c.require(c.within(term, from.members), `${show(value)} is outside ${show(from)}`);
  if (from.members.length === 2 && to.members.length === 2) {
    return values.term(build.linear([1], [term], to.members[0] - from.members[0]), to.type);
  }
  const reached = sets.values(from.members).map((member) => contains(values.fixedSet([member, Infinity]), value));
  return select(build.sum(reached), membersOf(to));
}

/** `C(value)`, or, if `inverse`, `C⁻¹(value)`. */
export function construct(
  c: Context,
  type: Enum,
  { source, first }: Constructor,
  inverse: boolean,
  value: Value,
): Value {
  const image = values.fixedSet(sets.range(first, first + sets.size(source.members) - 1), type);
  return lifted(c, value, (member) =>
    inverse ? carried(c, member, image, source) : carried(c, member, source, image),
  );
}
