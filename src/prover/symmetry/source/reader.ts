/** The sorts of expressions and declarations. `facts.ts` has the argument, which holds for all data. */

import type { Access, Binary, Call, Comprehension, Expression, TypeInst } from "../../../minizinc/ast.js";
import { operandsOf } from "../../../minizinc/ast.js";
import { oneLine } from "../../../minizinc/edit/edits.js";
import { isModelText } from "../../../minizinc/edit/syntax.js";
import { operand } from "../../../minizinc/edit/text.js";
import * as values from "../../../minizinc/ground/value.js";
import type { Loaded } from "../../../minizinc/load.js";
import { InputError } from "../../../model/errors.js";
import { poll } from "../../../model/host.js";
import { memoized } from "../../../model/memo.js";
import { ELEMENT, VALUES } from "../../../proof/symmetry/format.js";
import type { Binder, Dimension, Table, Type } from "./facts.js";
import { Facts, rootOf, single } from "./facts.js";
import type { Monotony } from "./monotone.js";
import type { Loop } from "./text.js";
import { domainOf, elementOf, indexSetOf, isConstant, isScalar, loopsOf, rangeOf } from "./text.js";

/** A constant gets new sorts at each use, so that it joins none. */
export type Env = ReadonlyMap<string, () => Type>;

export const TOP: Env = new Map();
const SET_OPERATORS = new Set(["union", "intersect", "diff", "symdiff"]);
/** Generated models have thousands of these in a row. */
const CHAINS = new Set(["+", "/\\", "\\/"]);
const COMPARISONS = new Set(["=", "!=", "in", "subset", "superset"]);

/** `calls.ts` completes it. */
export abstract class Reader {
  readonly facts = new Facts();
  private readonly variables = new Map<string, Type | undefined>();
  protected depth = 0;

  constructor(
    protected readonly loaded: Loaded,
    private readonly monotony: Monotony,
  ) {}

  /** Only what kind of value it is matters, and no data changes that. */
  private readonly sample = memoized((node: Expression): values.Value | undefined => {
    try {
      return this.loaded.scope.value(node);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });

  private constant(node: Expression): Type {
    const [{ facts }, { program }, sample, text] = [this, this.loaded, this.sample(node), operand(node)];
    if (sample === undefined || !values.isFixed(sample)) return facts.number();
    if (values.is(sample, "set")) return facts.member(rangeOf(program, node));
    const slotFor = (one: values.Value = ""): number =>
      values.kindOf(one) === "int" || values.is(one, "set") ? facts.fresh() : facts.number().value;
    if (!values.is(sample, "array")) {
      const value = slotFor(sample);
      facts.data.push({ slot: value, condition: { name: text, kind: "profile", text: `${ELEMENT} = ${text}` } });
      return { value, dims: [], loose: [], constant: values.kindOf(sample) === "int" ? text : undefined };
    }
    const [first] = sample.elements;
    const dims = sample.dims.map((_, d) => ({
      slot: facts.fresh(),
      range: indexSetOf(program, node, d, sample.dims.length),
    }));
    const [name, isSet] = [oneLine(node.span), values.is(first ?? 0, "set")];
    const table: Table = { text, name, dims, value: slotFor(first), isSet, fixed: [] };
    facts.tables.push(table);
    return { value: table.value, isSet: table.isSet, dims, loose: [], table };
  }

  variable(name: string): Type {
    const { facts, loaded, variables } = this;
    const entry = loaded.program.declarations.get(name);
    // A definition that mentions its own variable, or a function without parameters that mentions any.
    if (!entry || (variables.has(name) && !variables.get(name))) facts.isLost = true;
    if (!entry || variables.has(name)) return variables.get(name) ?? facts.number();
    variables.set(name, undefined);
    const [declared, { value }] = [entry.declaration.type, entry];
    const given =
      value && (isModelText(loaded, value.span) ? this.type(value, TOP) : facts.spoil(this.type(value, TOP)));
    const { dims, loose, isSet, value: slot } = this.declared(declared, given, TOP);
    const domain = domainOf(elementOf(declared));
    const type = {
      dims,
      loose,
      isSet,
      value: slot,
      isDeclared: !value,
      domain: domain && rangeOf(loaded.program, domain),
    };
    const nameOf = (part: TypeInst | undefined): string | undefined => {
      const set = domainOf(part);
      return set && oneLine(set.span);
    };
    facts.places.push({ slot, place: [name, VALUES], name: nameOf(elementOf(declared)) });
    for (const [d, dim] of dims.entries()) {
      const index = declared.kind === "array-type" ? declared.indices[d]?.type : undefined;
      if (loose.length === 0 && (!dim.isListed || dim.range?.ends?.[0] === "1"))
        facts.places.push({ slot: dim.slot, place: [name, d + 1], name: nameOf(index) });
    }
    return variables.set(name, type).get(name) as Type;
  }

  /** The type of a variable, a parameter or a result that is declared so, and perhaps has a value. */
  protected declared(declared: TypeInst, given: Type | undefined, env: Env): Type {
    const { facts } = this;
    const element = elementOf(declared);
    const indices = declared.kind === "array-type" ? declared.indices : [];
    const domain = domainOf(element);
    const isPlain = isScalar(this.loaded.program, declared) && !indices.some(({ name }) => name);
    if (!isPlain || element.kind !== "scalar-type" || element.cardinality) {
      facts.isLost = true;
      return facts.number();
    }
    const isCounted = element.optional || element.base.kind === "bool" || element.base.kind === "float";
    const value = facts.join(
      given?.value ?? facts.fresh(),
      domain ? this.type(domain, env).value : facts.fresh(),
      isCounted ? facts.number().value : facts.fresh(),
    );
    const dims = indices.map(({ type }): Dimension | undefined => {
      const index = domainOf(type);
      const set = index && this.type(index, env);
      return set && { slot: set.value, range: set.range };
    });
    const own = {
      value,
      isSet: element.set,
      loose: [],
      dims: dims.map((dim) => dim ?? { slot: facts.number().value }),
    };
    if (!given) return own;
    // An array that is only a list takes the index sets as they come, and an access to it spoils what orders it.
    if (given.loose.length > 0 && dims.length > 0) facts.spoiled.push(...own.dims.map(({ slot }) => slot));
    if (given.loose.length > 0 || dims.every((dim) => !dim)) return given;
    facts.align(own, given);
    return own;
  }

  /** A name for the value of an expression. */
  protected bound(node: Expression, env: Env, declared: TypeInst | undefined, scope: Env): () => Type {
    const read = (): Type => this.index(node, env);
    const typed = (type: Type): Type => (declared ? this.declared(declared, type, scope) : type);
    const sample = isConstant(this.loaded.program, node, env) ? this.sample(node) : undefined;
    if (sample !== undefined && values.isFixed(sample)) {
      typed(read());
      return () => typed(read());
    }
    const type = typed(read());
    // Another access to a table need not have this one's constant indices.
    return () => ({ ...type, table: undefined });
  }

  /** `type`, where a generator's variable is used as it may be in a sort that has an owner. */
  private index(node: Expression, env: Env): Type {
    return node.kind === "identifier" && env.has(node.name)
      ? (env.get(node.name) as () => Type)()
      : this.type(node, env);
  }

  type(node: Expression, env: Env): Type {
    poll();
    const use = this.monotony.nodes.get(node);
    const type = isConstant(this.loaded.program, node, env) ? this.constant(node) : this.composite(node, env);
    if (use?.kind !== "greatest") return type;
    this.facts.greatest.push({ slot: type.value, use });
    return { ...type, value: this.facts.number().value };
  }

  private composite(node: Expression, env: Env): Type {
    const { facts } = this;
    const all = (nodes: readonly Expression[]): Type[] => nodes.map((part) => this.type(part, env));
    switch (node.kind) {
      case "identifier": {
        const type = env.get(node.name)?.() ?? this.variable(node.name);
        if (type.binder) facts.shared.push(type.value);
        return type;
      }
      case "annotated":
        return this.type(node.expression, env);
      case "set":
      case "array": {
        const members = all(node.elements);
        if (node.kind === "array") facts.spoil(...all(node.indices.flat()));
        facts.spoil(...members.filter(({ dims }) => dims.length > 0));
        const value = facts.join(facts.fresh(), ...members.map((member) => member.value));
        const hasSets = members.some(({ isSet }) => isSet);
        return node.kind === "set" ? single(value, true) : facts.list(value, [], hasSets);
      }
      case "comprehension":
        return this.comprehension(node, env);
      case "access":
        return this.access(node, env);
      case "if": {
        all(node.branches.map(({ condition }) => condition));
        const results = all([...node.branches.map(({ result }) => result), node.otherwise ?? []].flat());
        if (!node.otherwise || results.some(({ dims }) => dims.length > 0)) return facts.spoil(...results);
        const value = facts.join(results[0].value, ...results.map((result) => result.value));
        return single(
          value,
          results.some(({ isSet }) => isSet),
        );
      }
      case "let": {
        const inner = new Map(env);
        for (const item of node.items) {
          if (item.kind === "constraint") this.type(item.expression, inner);
          else if (item.value) inner.set(item.name, this.bound(item.value, new Map(inner), item.type, new Map(inner)));
          else {
            const type = this.declared(item.type, undefined, inner);
            facts.shared.push(type.value, ...facts.orderOf(type));
            inner.set(item.name, () => type);
          }
        }
        return this.type(node.body, inner);
      }
      case "call":
        return this.call(node, env);
      case "binary": {
        const operands = CHAINS.has(node.operator) ? operandsOf(node, node.operator) : [];
        return operands.length > 2
          ? all(operands).reduce((_, type) => facts.spoil(type), facts.number())
          : this.binary(node, env);
      }
      case "unary":
        return facts.spoil(this.type(node.operand, env));
      default:
        facts.isLost = true;
        return facts.number();
    }
  }

  protected abstract call(node: Call, env: Env): Type;

  private binary({ operator, left, right }: Binary, env: Env): Type {
    const { facts } = this;
    const [a, b] = [this.index(left, env), this.index(right, env)];
    const isFixed = ({ constant, range }: Type): boolean => constant !== undefined || !!range;
    const isTest = COMPARISONS.has(operator) || /^[<>]=?$/.test(operator);
    if (isTest && a.binder && a.binder.depth === b.binder?.depth) link(a.binder, b.binder);
    else if (!isTest || !(isFixed(a) || isFixed(b)))
      facts.shared.push(...[a, b].flatMap(({ binder, value }) => (binder ? value : [])));
    if (COMPARISONS.has(operator) || SET_OPERATORS.has(operator)) {
      if (operator !== "in" && a.dims.length + b.dims.length > 0) facts.align(a, b);
      const value = facts.join(a.value, b.value);
      return isTest ? facts.number() : single(value, true);
    }
    if (operator === "++")
      return facts.list(
        facts.join(a.value, b.value),
        [a, b].flatMap((side) => facts.orderOf(side)),
        [a, b].some(({ isSet, dims }) => isSet && dims.length > 0),
      );
    const [open, fixed] = a.constant === undefined ? [a, b] : [b, a];
    if (isTest && fixed.constant !== undefined && !open.isSet && open.dims.length === 0) {
      const text = [a, b].map((side) => (side === open ? ELEMENT : fixed.constant)).join(` ${operator} `);
      facts.data.push({ slot: open.value, condition: { name: fixed.constant, kind: "profile", text } });
      return facts.number();
    }
    const result = facts.spoil(a, b);
    // `i + 1` is reversed with `i`.
    if (/^[+-]$/.test(operator) && fixed.constant !== undefined) facts.join(result.value, open.value);
    return operator.includes("..") ? { ...result, isSet: true } : result;
  }

  protected access(node: Access, env: Env): Type {
    const { facts } = this;
    const array = this.type(node.array, env);
    const slots = facts.indices(array, node.indices.length);
    const dims: Dimension[] = [];
    const used = node.indices.map((index, d) => {
      const slot = slots[d];
      if (index.kind === "open-range" && !index.from && !index.to && index.operator === "..") {
        dims.push({ slot, range: array.dims[d]?.range, isListed: true });
        if (!array.dims[d]?.range) facts.spoiled.push(slot);
        return { slot };
      }
      const type =
        index.kind === "open-range"
          ? facts.spoil(...[index.from, index.to].flatMap((end) => (end ? this.type(end, env) : [])))
          : this.index(index, env);
      facts.join(slot, type.value);
      if (type.isSet || index.kind === "open-range") dims.push({ slot: facts.spoil(type).value });
      else if (!type.binder && type.constant === undefined) facts.shared.push(slot);
      if (array.table) array.table.fixed[d] = type.constant;
      return { slot, index: type.binder ?? type.constant };
    });
    if (array.isDeclared) facts.accesses.push(used);
    if (array.table) array.table.weight = this.monotony.nodes.get(node);
    return { value: array.value, isSet: array.isSet && array.dims.length > 0, dims, loose: [] };
  }

  protected enter(loops: readonly Loop[], env: Env): { inner: Env; sources: Type[] } {
    const inner = new Map(env);
    let last: Type | undefined;
    const sources = loops.flatMap(({ name, assigns, source, range, conditions, isPaired }) => {
      const from = assigns ? undefined : range ? this.facts.member(range) : this.type(source, inner);
      if (from) {
        const binder: Binder = { depth: this.depth };
        if (isPaired && last?.binder) link(binder, last.binder);
        const value = isPaired && last ? this.facts.join(from.value, last.value) : from.value;
        const type: Type = from.dims.length > 0 ? single(value, from.isSet) : { ...single(value), binder };
        inner.set(name, () => type);
        last = type;
      } else inner.set(name, this.bound(source, new Map(inner), undefined, env));
      for (const condition of conditions) this.type(condition, inner);
      return from ?? [];
    });
    return { inner, sources };
  }

  /** `shape` are the index sets that it is given, where it has one generator for each. */
  protected comprehension(node: Comprehension, env: Env, shape?: readonly Type[]): Type {
    const { facts } = this;
    const loops = loopsOf(this.loaded.program, node.generators, node.body, env);
    this.depth++;
    const { inner, sources } = this.enter(loops, env);
    const body = this.type(node.body, inner);
    if (node.index) facts.spoil(this.type(node.index, inner), ...sources);
    this.depth--;
    if (body.dims.length > 0) facts.spoil(body);
    if (node.set) return single(body.value, true);
    const isWhole =
      loops.every((loop) => loop.conditions.length === 0 && !loop.isPaired) && sources.every(({ range }) => range);
    const loose = sources.flatMap((source) => facts.orderOf(source));
    if (!isWhole || node.index || sources.length !== (shape?.length ?? 1))
      return facts.list(body.value, loose, body.isSet);
    const dims = sources.map(({ value, range }) => ({ slot: value, range, isListed: true }));
    return { ...single(body.value, body.isSet), dims };
  }
}

function link(a: Binder, b: Binder): void {
  if (rootOf(a) !== rootOf(b)) rootOf(a).partner = rootOf(b);
}
