/** Makes the variables of a declaration, with or without a defining value. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { isFormula } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { Mistake, Unsupported } from "../limits.js";
import { lengthOf, membersOf } from "./arrays.js";
import { equal } from "./compare.js";
import type { Context } from "./context.js";
import { Undefined } from "./context.js";
import type { Scalar, Type } from "./declared.js";
import { enumerated, upperBound } from "./sets.js";
import { show } from "./show.js";
import { coerced, conform, elementType, fieldsOf, inDomain, shaped } from "./types.js";
import type { FixedSet, Value } from "./value.js";
import * as values from "./value.js";

/** `name[i,j]` for each element, row by row. */
export function elementNames(name: string, dims: readonly FixedSet[]): string[] {
  const indices = dims.reduce<string[]>(
    (heads, dim, d) => {
      const tails = membersOf(dim).map(show);
      return heads.flatMap((head) => tails.map((tail) => (d === 0 ? tail : `${head},${tail}`)));
    },
    [""],
  );
  return indices.map((index) => `${name}[${index}]`);
}

/** An optional variable is one cell, with one more value that stands for absence. */
function optionalVariable(c: Context, name: string, type: Scalar, domain: IntSet, local: boolean): Value {
  if (!Number.isFinite(sets.size(domain))) throw new Unsupported(`it uses ${name}, which is optional and unbounded`);
  if (sets.isEmpty(domain)) return values.ABSENT;
  const absent = sets.has(domain, 0) ? sets.min(domain) - 1 : 0;
  const kind = type.base === "bool" ? "bool" : "int";
  const enumType = type.base === "bool" ? values.BOOLEANS : type.domain?.type;
  const spec = { name, kind, absent, ...labelled(type), ...(local && { local }) } as const;
  const [cell] = c.store.add(spec, sets.union(domain, sets.single(absent)));
  const occurs = build.not(build.member(cell, sets.single(absent)));
  return { kind: "optional", occurs, value: values.term(cell, enumType), domain };
}

function labelled({ domain }: Scalar): { labels?: readonly string[] } {
  return domain?.type && domain.type !== values.BOOLEANS ? { labels: domain.type.labels } : {};
}

function scalarVariable(c: Context, name: string, type: Scalar, local: boolean): Value {
  if (type.inst === "par" && type.optional) return values.ABSENT;
  if (type.inst === "par") throw new Mistake(`the parameter '${name}' has no value`);
  if (type.base === "any") throw new Unsupported(`the type of ${name} is left to be inferred from _`);
  if (!local && !type.optional && type.range && type.range.lo > type.range.hi)
    throw new Mistake(`the domain of '${name}' is empty`);
  if (type.base === "float") throw new Unsupported(`it uses the float variable ${name.replace(/\[.*/, "")}`);
  if (type.base !== "int" && type.base !== "bool") throw new Mistake(`type error: '${name}' cannot be a variable`);
  const domain = type.domain?.members ?? (type.base === "bool" ? sets.BOOLEAN : sets.ALL);
  const common = { name, ...labelled(type), ...(local && { local }) };
  if (type.set) {
    const elements = enumerated(domain);
    const cells = c.store.add({ ...common, kind: "set", elements }, sets.BOOLEAN);
    return values.varSet(
      elements.map((element, i) => [element, cells[i]]),
      type.domain?.type,
    );
  }
  if (type.optional) return optionalVariable(c, name, type, domain, local);
  if (sets.isEmpty(domain)) {
    throw local ? new Undefined(`the domain of ${name} is empty`) : new Mistake(`the domain of '${name}' is empty`);
  }
  const [cell] = c.store.add({ ...common, kind: type.base }, domain);
  return type.base === "bool" ? values.formula(cell) : values.term(cell, type.domain?.type);
}

/** New variables of the type. A set's cardinality is left on the stack of conditions. */
export function declare(c: Context, name: string, type: Type, local = false): Value {
  if (type.kind === "struct") {
    const fields = type.fields.map((field, i) => declare(c, `${name}.${type.names[i]}`, field, local));
    return { kind: "struct", names: type.names, fields };
  }
  if (type.kind === "scalar") {
    c.allocate(1);
    const variable = scalarVariable(c, name, type, local);
    if (type.cardinality !== undefined) c.conditions.push(inDomain(c, variable, type));
    return variable;
  }
  const dims = type.dims?.filter((dim) => dim !== undefined) ?? [];
  if (dims.length !== type.dims?.length) throw new Mistake(`the array '${name}' needs index sets or a value`);
  c.store.reserve(lengthOf(dims));
  const names = lengthOf(dims) === 0 ? [] : elementNames(name, dims);
  return values.array(
    dims,
    names.map((element, i) => declare(c, element, elementType(type, i), local)),
  );
}

/** The free variables of a `let`. */
export function declareLocal(c: Context, name: string, type: Type): Value {
  const first = c.store.localCells.length;
  const value = declare(c, name, type, true);
  for (let i = first; i < c.store.localCells.length; i++) c.locals.push(-1 - i);
  return value;
}

const isCell = (expr: Expr): boolean => expr.op === "cell" && expr.cell >= 0;

/** Whether the value is a constant or an existing variable. */
function isVariable(c: Context, value: Value): boolean {
  if (values.is(value, "var-set")) {
    const owners = new Set([...value.members.values()].map((e) => e.op === "cell" && c.store.variableOf(e.cell)));
    const [owner] = owners;
    return (
      owners.size === 1 && owner !== false && !owner.local && `${owner.elements}` === `${[...value.members.keys()]}`
    );
  }
  if (values.is(value, "optional") && value.domain) return isCell(value.occurs.args[0]);
  return values.is(value, "int") || values.is(value, "bool")
    ? isCell(value.expr) || values.isFixed(value)
    : values.isFixed(value);
}

/** The type of the variable that holds the value: the declared one, completed from the value. */
function holderType(c: Context, value: Value, declared: Scalar): Scalar {
  const content = values.contentOf(value);
  const base = declared.base === "any" ? (values.isBoolean(content) ? "bool" : "int") : declared.base;
  const optional = values.is(value, "optional");
  const type: Scalar = { ...declared, base, inst: "var", optional, set: values.isSet(content) };
  if (type.domain || base !== "int") return type;
  const enumType = values.enumOf(value);
  if (values.isSet(content)) return { ...type, domain: values.fixedSet(upperBound(content), enumType) };
  const term = values.asExpr(content);
  if (enumType) return { ...type, domain: values.fixedSet(sets.range(1, enumType.labels.length), enumType) };
  return optional || isFormula(term) ? { ...type, domain: values.fixedSet(c.store.reflected.of(term)) } : type;
}

/** The equation of a variable with its value, which is a link where both are Boolean or 0/1. */
export function equation(c: Context, a: Value, b: Value): Expr {
  const [left, right] = [a, b].map((value) =>
    values.is(value, "int") || values.is(value, "bool") ? value.expr : undefined,
  );
  return left && right && c.isBit(left) && c.isBit(right) ? build.equivalence(left, right) : equal(a, b);
}

function defineScalar(c: Context, name: string, given: Value, type: Scalar): Value {
  if (values.is(given, "anonymous")) return declare(c, name, type);
  if (type.inst === "par") return conform(c, given, type);
  const value = coerced(given, type);
  const inside = inDomain(c, value, type);
  if (isVariable(c, value) && inside.op === "const" && inside.value) return value;
  const variable = declare(c, name, holderType(c, value, type));
  if (values.is(variable, "int") && variable.expr.op === "cell") {
    const reached = c.store.reflected.of(values.asExpr(value));
    const bounds = sets.intersect(c.store.declared.of(variable.expr), reached);
    if (!sets.equal(bounds, reached)) c.store.confined.add(variable.expr.cell);
    if (!sets.isEmpty(bounds)) c.store.defined.set(variable.expr.cell, bounds);
  }
  c.conditions.push(equation(c, variable, value));
  return variable;
}

/**
 * The variables of a declaration with a value. A part that is a constant or a variable within the declared domain is
 * an alias; any other is a new variable, whose equation is left on the stack of conditions.
 */
export function define(c: Context, name: string, value: Value, declared: Type): Value {
  const inferred = declared.kind === "scalar" && declared.base === "any";
  if (declared.kind === "array" || (inferred && values.is(value, "array"))) {
    const type =
      declared.kind === "array" ? declared : ({ kind: "array", dims: undefined, elements: [declared] } as const);
    const { dims, elements } = shaped(value, type);
    const names = elements.length === 0 ? [] : elementNames(name, dims);
    return values.array(
      dims,
      elements.map((element, i) => define(c, names[i], element, elementType(type, i))),
    );
  }
  if (declared.kind === "scalar" && !(inferred && values.is(value, "struct")))
    return defineScalar(c, name, value, declared);
  const names = declared.kind === "struct" ? declared.names : (value as values.Struct).names;
  const fields = fieldsOf(value, names).map((field, i) =>
    define(c, `${name}.${names[i]}`, field, declared.kind === "struct" ? declared.fields[i] : declared),
  );
  return { kind: "struct", names, fields };
}
