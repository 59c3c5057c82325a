/** Type-insts with their domains evaluated, and making a value conform to one. */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { ArrayType, ScalarType, TypeInst } from "../ast.js";
import { operandsOf } from "../ast.js";
import { isLibrary } from "../library.js";
import { exceeded, LIMITS, Mistake, Unsupported } from "../limits.js";
import { asArray, asIndexSet, lengthOf, membersOf } from "./arrays.js";
import { equal, sameIndexSets } from "./compare.js";
import type { Context, Env } from "./context.js";
import { bind } from "./context.js";
import type { ArrayOf, Scalar, Type } from "./declared.js";
import { evaluate } from "./evaluate.js";
import { cardinality, contains, isSubset } from "./sets.js";
import { show } from "./show.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

export const ANY: Scalar = { kind: "scalar", base: "any", inst: "any", optional: false, set: false };

export const elementType = ({ elements }: ArrayOf, i: number): Type => elements[elements.length === 1 ? 0 : i];

/** The type that an expression in the place of a domain stands for: a synonym, or several joined by `++`. */
function synonymOf(c: Context, { base, span }: ScalarType): TypeInst | undefined {
  if (base.kind !== "domain" || c.program.types.size === 0 || isLibrary(span)) return undefined;
  const parts = operandsOf(base.domain, "++").map((part) =>
    part.kind === "identifier" ? c.program.types.get(part.name) : undefined,
  );
  if (!parts.every((part) => part !== undefined)) return undefined;
  return parts.length === 1 ? parts[0] : { kind: "concat-type", parts, span };
}

/** The type with `var`, `opt` or `set of` written before it. */
function modified(type: Type, by: ScalarType): Type {
  if (type.kind === "struct") {
    const fields = type.fields.map((field) => modified(field, { ...by, optional: false }));
    return { ...type, fields, optional: type.optional || by.optional };
  }
  if (type.kind === "array") return { ...type, elements: type.elements.map((element) => modified(element, by)) };
  const inst = by.inst === "var" ? "var" : type.inst;
  return { ...type, inst, optional: type.optional || by.optional, set: type.set || by.set };
}

function structOf(names: readonly string[] | undefined, fields: readonly Type[]): Type {
  if (!names) return { kind: "struct", names: fields.map((_, i) => String(i + 1)), fields: [...fields] };
  const sorted = [...names].sort();
  return { kind: "struct", names: sorted, fields: sorted.map((name) => fields[names.indexOf(name)]) };
}

function resolveScalar(c: Context, node: ScalarType, env: Env, evaluated: boolean): Type {
  const { base, inst, optional, set } = node;
  const synonym = synonymOf(c, node);
  if (synonym) return modified(resolveType(c, synonym, undefined, evaluated), node);
  if (base.kind === "tuple" || base.kind === "record") {
    const fields = base.fields.map((field) => resolveType(c, field, env, evaluated));
    return modified(structOf(base.kind === "record" ? base.names : undefined, fields), node);
  }
  const cardinality = evaluated && node.cardinality ? evaluate(c, node.cardinality, env) : undefined;
  const scalar = { kind: "scalar", inst, optional, set, cardinality } as const;
  if (base.kind === "variable") return { ...scalar, base: base.name.startsWith("$$") ? "int" : "any" };
  if (base.kind !== "domain") return { ...scalar, base: base.kind === "inferred" ? "any" : base.kind };
  if (!evaluated) {
    const named = base.domain.kind === "identifier" && c.program.enums.has(base.domain.name);
    if (named) return resolveScalar(c, node, undefined, true);
    const fractional = base.domain.kind === "binary" && base.domain.left.kind === "float";
    return { ...scalar, base: fractional ? "float" : "int" };
  }
  if (base.domain.kind === "set" && base.domain.elements[0]?.kind === "float") return { ...scalar, base: "float" };
  const domain = evaluate(c, base.domain, env);
  if (values.is(domain, "float-range")) return { ...scalar, base: "float", range: set ? undefined : domain };
  return {
    ...scalar,
    base: values.enumOf(domain) === values.BOOLEANS ? "bool" : "int",
    domain: values.asFixedSet(domain),
  };
}

function resolveArray(c: Context, node: ArrayType, env: Env, evaluated: boolean): ArrayOf {
  const first = node.indices[0].type;
  const anyShape = first.kind === "scalar-type" && first.base.kind === "variable" && !first.base.name.startsWith("$$");
  const dims = node.indices.map(({ type }) => {
    const open = type.kind === "scalar-type" && type.base.kind === "domain" && type.base.domain.kind === "anonymous";
    const index = evaluated && !open ? resolveType(c, type, env) : ANY;
    const domain = index.kind === "scalar" ? index.domain : undefined;
    return domain && Number.isFinite(sets.size(domain.members)) ? asIndexSet(domain) : undefined;
  });
  if (lengthOf(dims.filter((dim) => dim !== undefined)) > LIMITS.elements) throw exceeded("elements");
  let scopes = [env];
  if (evaluated && node.indices.some(({ name }) => name)) {
    for (const [d, { name = "_" }] of node.indices.entries()) {
      const members = membersOf(values.asFixedSet(dims[d] ?? values.ABSENT));
      scopes = scopes.flatMap((scope) => members.map((member) => bind(scope, name, member)));
    }
  }
  const elements = scopes.map((scope) => resolveType(c, node.element, scope, evaluated));
  return { kind: "array", dims: anyShape ? undefined : dims, elements };
}

/** Unless `evaluated`, it has no index sets, and no domains but enums: that is what overloading goes by. */
export function resolveType(c: Context, node: TypeInst, env: Env, evaluated = true): Type {
  if (node.kind === "scalar-type") return resolveScalar(c, node, env, evaluated);
  if (node.kind === "array-type") return resolveArray(c, node, env, evaluated);
  const parts = node.parts.map((part) => resolveType(c, part, env, evaluated));
  const structs = parts.filter((part) => part.kind === "struct");
  if (structs.length < parts.length) throw new Mistake("type error: '++' joins only tuple types or record types");
  const names = structs.flatMap((part) => part.names);
  return structOf(
    names[0] === "1" ? undefined : names,
    structs.flatMap((part) => part.fields),
  );
}

/** The scalar types within a type. `path` names the fields to keep to, outermost first. */
export function scalarsOf(type: Type, path: readonly string[] = []): Scalar[] {
  if (type.kind === "scalar") return [type];
  if (type.kind === "array") return type.elements.slice(0, 1).flatMap((element) => scalarsOf(element, path));
  const fields = type.fields.filter((_, i) => path.length === 0 || type.names[i] === path[0]);
  return fields.flatMap((field) => scalarsOf(field, path.slice(1)));
}

/** Whether some part of a value of the type may be a variable. */
export const mayVary = (type: Type): boolean => scalarsOf(type).some(({ inst }) => inst !== "par");

function restricts(type: Type): boolean {
  if (type.kind === "scalar") return (type.domain ?? type.range ?? type.cardinality) !== undefined;
  return type.kind === "struct"
    ? type.fields.some(restricts)
    : type.dims?.some(Boolean) || type.elements.some(restricts);
}

/** The array of a value, which must have the declared index sets. */
export function shaped(value: Value, { dims }: ArrayOf): values.ArrayValue {
  const array = asArray(value);
  if (!dims) return array;
  const wanted = dims.map((dim, d) => dim ?? array.dims[d] ?? values.fixedSet(sets.EMPTY));
  const result = values.array(wanted, array.elements);
  if (lengthOf(wanted) === array.elements.length && sameIndexSets(result, array))
    return dims.some(Boolean) ? result : array;
  const declared = dims.map((dim) => (dim ? show(dim) : "int")).join(", ");
  throw new Mistake(
    `the index sets are declared as [${declared}], but the value has [${array.dims.map(show).join(", ")}]`,
  );
}

export function fieldsOf(value: Value, names: readonly string[]): readonly Value[] {
  if (values.is(value, "struct") && `${value.names}` === `${names}`) return value.fields;
  throw values.expected(`a ${names[0] === "1" ? "tuple" : "record"} with the fields ${names.join(", ")}`, value);
}

/** The value as one of the type's base: a Boolean becomes an integer, and an integer a float. */
export function coerced(value: Value, type: Scalar): Value {
  if (type.inst === "par" && !values.isFixed(value)) throw values.expected("a fixed value", value);
  if (values.is(value, "optional")) {
    if (!type.optional && type.inst !== "any") throw values.expected("a value that is not optional", value);
    const content = values.isAbsent(value) ? value.value : coerced(value.value, type);
    return content === value.value ? value : { ...value, value: content };
  }
  if (type.set) return type.base === "float" || values.is(value, "float-range") ? value : values.asSet(value);
  const kind = values.kindOf(value);
  if (type.base === "any" || kind === (type.base === "ann" ? "annotation" : type.base)) return value;
  if (type.base === "int" && kind === "bool") return values.term(values.asExpr(value));
  if (type.base === "float" && values.isIntegral(value)) return values.float(values.asFloat(value));
  if (type.base === "ann") throw new Unsupported("it computes an annotation");
  throw values.expected(type.base === "int" ? "an integer" : `a ${type.base}`, value);
}

/** When the value lies in the type's domain: true if declared domains imply it. */
export function inDomain(c: Context, value: Value, { domain, range, cardinality: size }: Scalar): Expr {
  if (range && values.is(value, "float")) return build.bool(range.lo <= value.value && value.value <= range.hi);
  if (values.isAbsent(value) || (!domain && size === undefined)) return build.TRUE;
  const content = values.contentOf(value);
  if (values.isSet(content)) {
    const counted =
      size === undefined
        ? build.TRUE
        : values.isSet(size)
          ? contains(size, cardinality(content))
          : equal(cardinality(content), size);
    return build.and([domain ? isSubset(content, domain) : build.TRUE, counted]);
  }
  const members = domain?.members ?? sets.ALL;
  const fixed = values.numberOf(value);
  if (fixed !== undefined) return build.bool(sets.has(members, fixed));
  if (values.is(value, "optional") && value.domain && sets.isSubset(value.domain, members)) return build.TRUE;
  return build.implies(values.occursOf(value), c.within(values.asExpr(content), members));
}

export const OUTSIDE_DOMAIN = "is outside its domain";

/** The value as one of the type. It is undefined outside the type's domain. */
export function conform(c: Context, value: Value, type: Type): Value {
  if (type.kind === "struct") {
    if (type.optional && values.isAbsent(value)) return value;
    const fields = fieldsOf(value, type.names).map((field, i) => conform(c, field, type.fields[i]));
    return { kind: "struct", names: type.names, fields };
  }
  if (type.kind === "array") {
    const array = shaped(value, type);
    const plain = type.elements.length === 1 && !restricts(type.elements[0]);
    const unchanged = (sample: Value): boolean =>
      !values.is(sample, "anonymous") && conform(c, sample, type.elements[0]) === sample;
    if (plain && values.samples(array).every(unchanged)) return array;
    return values.array(
      array.dims,
      array.elements.map((element, i) => conform(c, element, elementType(type, i))),
    );
  }
  if (values.is(value, "anonymous")) return c.evaluator.declareLocal(c, "_", type);
  const result = coerced(value, type);
  const inside = inDomain(c, result, type);
  if (inside.op !== "const") c.require(inside, OUTSIDE_DOMAIN);
  else if (!inside.value)
    c.require(inside, `${show(result)} ${OUTSIDE_DOMAIN}${type.domain ? ` ${show(type.domain)}` : ""}`);
  return result;
}
