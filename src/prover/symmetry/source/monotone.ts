/**
 * Terms that may fall, or rise, without harm to any constraint or to the objective: the two sides of a top-level `<=`, the
 * objective, and the definition of a variable that is used only so. Two such terms allow a swap that is no symmetry.
 *
 *     sum(i in Item)(weight[i] * x[i]) <= capacity      the lighter of two items can take the greater `x`
 *     solve minimize max(colour)                        the lower of two colours can take the place of the higher
 */

import type { Expression, Generator, TypeInst } from "../../../minizinc/ast.js";
import { conjunctsOf } from "../../../minizinc/ast.js";
import { oneLine } from "../../../minizinc/edit/edits.js";
import { isParameter, referencesIn } from "../../../minizinc/edit/syntax.js";
import type { Program } from "../../../minizinc/program.js";
import { referencesOf } from "../../../minizinc/walk.js";
import type { Range } from "./text.js";
import { domainOf, elementOf, indexSetOf, isConstant, isNamed, isVariable, mentions, rangeOf } from "./text.js";

/** A coefficient in a weighted sum of `array`, or the place where the greatest value of `array` is taken. */
export interface Monotone {
  readonly kind: "weight" | "greatest";
  readonly array: string;
  /** -1 if it may fall, 1 if it may rise. */
  readonly direction: number;
  /** Conditions on the data, under which the declared domains of defined variables have room for that. */
  readonly needs: readonly string[];
}

/** Which way a term may move: `sign`, times the way that the variable which it defines may. */
interface Way {
  readonly sign: number;
  readonly defines?: string;
}

interface Found extends Pick<Monotone, "kind" | "array"> {
  readonly node: Expression;
  readonly way: Way;
  /** The whole term, and its least or greatest value. */
  readonly term: Expression;
  readonly extreme?: (end: "min" | "max") => string;
}

const namesOf = (generators: readonly Generator[]): Set<string> => new Set(generators.flatMap(({ names }) => names));

export class Monotony {
  private readonly found: Found[] = [];
  private readonly uses = new Map<string, Way[]>();
  private readonly definitions = new Map<string, { term: Expression; outer: readonly Generator[]; mentions: number }>();
  private readonly counts = new Map<string, number>();
  readonly nodes = new Map<Expression, Monotone>();

  /** `roots` are the constraints that count. */
  constructor(
    private readonly program: Program,
    roots: readonly Expression[],
  ) {
    const { solve, declarations, functions } = program;
    const defined = [...declarations.values()].filter(({ declaration }) => !isParameter(program, declaration.type));
    for (const { declaration, value } of defined) {
      if (value && declaration.type.kind === "scalar-type") this.define(declaration.name, value, [], 0);
    }
    for (const root of roots) this.constraint(root, []);
    if (solve?.objective) this.term(solve.objective, { sign: solve.goal === "minimize" ? -1 : 1 }, []);
    const names = [
      ...[...roots, solve?.objective ?? []].flat().flatMap(referencesIn),
      ...defined.flatMap(({ declaration, value }) => [...referencesOf({ ...declaration, value })]),
      ...[...functions.values()].flat().flatMap((item) => [...referencesOf(item)]),
    ];
    for (const { name } of names) this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
    for (const { node, kind, array, way } of this.found) {
      const { direction, needs } = this.resolved(way, new Set());
      if (direction < 0 || (direction > 0 && kind === "weight"))
        this.nodes.set(node, { kind, array, direction, needs });
    }
  }

  /** Whether a constraint, a definition, a function or the objective mentions the name. */
  isMentioned(name: string): boolean {
    return this.counts.has(name);
  }

  /** Whether the array is in nothing but those weighted sums. */
  isOnlyWeighed(array: string): boolean {
    const sums = [...this.nodes.values()].filter((found) => found.kind === "weight" && found.array === array);
    return sums.length === this.counts.get(array) && !this.program.declarations.get(array)?.value;
  }

  /** The values of a declared variable, or of its elements. Those of a Boolean or of a membership are 0 and 1. */
  valuesOf(name: string): Range["ends"] {
    const type = elementOf(this.typeOf(name));
    if (type.kind !== "scalar-type" || type.optional) return undefined;
    if (type.set || type.base.kind === "bool") return ["0", "1"];
    const domain = domainOf(type);
    return domain && rangeOf(this.program, domain).ends;
  }

  private typeOf(name: string): TypeInst {
    return this.program.declarations.get(name)?.declaration.type as TypeInst;
  }

  private resolved({ sign, defines }: Way, seen: ReadonlySet<string>): Pick<Monotone, "direction" | "needs"> {
    if (defines === undefined) return { direction: sign, needs: [] };
    const [uses, definition] = [this.uses.get(defines) ?? [], this.definitions.get(defines)];
    const none = { direction: 0, needs: [] };
    if (!definition || seen.has(defines) || uses.length + definition.mentions !== (this.counts.get(defines) ?? 0))
      return none;
    const ways = uses.map((use) => this.resolved(use, new Set([...seen, defines])));
    // Without any use, it is there for the upper bound of its domain.
    const direction = ways[0]?.direction ?? -1;
    if (ways.some((way) => way.direction !== direction)) return none;
    const needs = ways.flatMap((way) => way.needs);
    const type = elementOf(this.typeOf(defines));
    if (type.kind === "scalar-type" && type.base.kind === "int") return { direction: sign * direction, needs };
    const [ends, extreme] = [this.valuesOf(defines), this.found.find(({ term }) => term === definition.term)?.extreme];
    if (!ends || !extreme || direction === 0) return none;
    const room = direction < 0 ? `${extreme("min")} >= ${ends[0]}` : `${extreme("max")} <= ${ends[1]}`;
    const [outer] = definition.outer;
    const need = outer ? `forall(${outer.names[0]} in ${oneLine(outer.source.span)})(${room})` : room;
    return { direction: sign * direction, needs: [...needs, need] };
  }

  /** The name of the declared variable that the node is, or is an element of. */
  private variable(node: Expression, outer: readonly Generator[]): string | undefined {
    const named = node.kind === "access" ? node.array : node;
    const isGlobal = named.kind === "identifier" && !namesOf(outer).has(named.name);
    return isGlobal && isVariable(this.program, named.name) ? named.name : undefined;
  }

  private isCall(node: Expression, ...names: string[]): node is Expression & { kind: "call" } {
    if (node.kind !== "call" || this.program.functions.has(node.name)) return false;
    return names.includes(node.name) && node.args.length === 1;
  }

  private isPlain({ assigns, source, where }: Generator, outer: readonly Generator[]): boolean {
    return !assigns && !where && isConstant(this.program, source, namesOf(outer));
  }

  private define(name: string, term: Expression, outer: readonly Generator[], mentions: number): void {
    this.definitions.set(name, { term, outer, mentions });
    this.term(term, { sign: 1, defines: name }, outer);
  }

  private constraint(root: Expression, outer: readonly Generator[]): void {
    for (const node of conjunctsOf(root)) {
      const [list] = this.isCall(node, "forall") ? node.args : [];
      if (node.kind === "annotated") this.constraint(node.expression, outer);
      if (list?.kind === "comprehension") this.constraint(list.body, [...outer, ...list.generators]);
      if (node.kind !== "binary") continue;
      for (const [side, other] of [
        [node.left, node.right],
        [node.right, node.left],
      ]) {
        const name = this.variable(side, outer);
        if (/^[<>]=?$/.test(node.operator)) {
          const sign = node.operator.startsWith("<") === (side === node.left) ? -1 : 1;
          // `forall(v in Vertex)(colour[v] <= used)` bounds the greatest value.
          const isBound =
            name && sign < 0 && !mentions(other, namesOf(outer)) && !isConstant(this.program, other, namesOf(outer));
          if (isBound && this.covers(side, outer))
            this.found.push({ kind: "greatest", array: name, node: side, term: side, way: { sign } });
          else this.term(side, { sign }, outer);
        } else if (node.operator === "=" && name && !this.definitions.has(name) && !this.variable(other, outer)) {
          const isOnce = side.kind === "access" ? outer.length === 1 && this.covers(side, outer) : outer.length === 0;
          const isFree = !this.program.declarations.get(name)?.value;
          if (isOnce && isFree && (side.kind !== "access" || side.indices.length === 1))
            this.define(name, other, outer, 1);
        }
      }
    }
  }

  /** Whether the generators take the access through all of its array, once. */
  private covers(node: Expression, generators: readonly Generator[]): boolean {
    const loops = generators.flatMap((generator) => generator.names.map((name) => ({ name, generator })));
    if (node.kind !== "access" || loops.length !== node.indices.length || namesOf(generators).size < loops.length)
      return false;
    return loops.every(({ name, generator }) => {
      const dimension = node.indices.findIndex((index) => isNamed(index, name));
      const whole = dimension >= 0 && indexSetOf(this.program, node.array, dimension, loops.length);
      return whole && this.isPlain(generator, generators) && rangeOf(this.program, generator.source).key === whole.key;
    });
  }

  private term(node: Expression, way: Way, outer: readonly Generator[]): void {
    const inner = (part: Expression, sign: number): void => this.term(part, { ...way, sign: sign * way.sign }, outer);
    const name = this.variable(node, outer);
    if (name) this.uses.set(name, [...(this.uses.get(name) ?? []), way]);
    else if (node.kind === "unary" && node.operator === "-") inner(node.operand, -1);
    else if (node.kind === "binary" && (node.operator === "+" || node.operator === "-")) {
      inner(node.left, 1);
      inner(node.right, node.operator === "+" ? 1 : -1);
    } else if (node.kind === "binary" && node.operator === "*" && node.left.kind === "int" && node.left.value > 0)
      inner(node.right, 1);
    else if (this.isCall(node, "max")) this.greatest(node, node.args[0], way, outer);
    else if (this.isCall(node, "sum")) this.weighted(node, node.args[0], way, outer);
  }

  private greatest(term: Expression, list: Expression, way: Way, outer: readonly Generator[]): void {
    const isListed = list.kind === "comprehension" && !list.set && this.covers(list.body, list.generators);
    const node = isListed ? list.body : list;
    const isWhole = outer.length === 0 && (isListed || node.kind === "identifier");
    const array = isWhole && this.variable(node, isListed ? list.generators : []);
    const ends = array && this.valuesOf(array);
    if (array) this.found.push({ kind: "greatest", array, node, term, way, ...(ends && { extreme: () => ends[0] }) });
  }

  /** `sum(i in S)(w[i] * x[i])`, `sum(i in S where x[i])(w[i])` or `sum(i in x)(w[i])`. */
  private weighted(term: Expression, list: Expression, way: Way, outer: readonly Generator[]): void {
    if (list.kind !== "comprehension" || list.set || list.generators.length !== 1) return;
    const [{ body }, [{ names, assigns, source, where }]] = [list, list.generators];
    if (assigns || names.length !== 1) return;
    const [all, [name]] = [[...outer, ...list.generators], names];
    const whole = (node: Expression): string | undefined =>
      node.kind === "identifier" ? this.variable(node, all) : undefined;
    const takenBy = (factor: Expression): string | undefined => {
      const inner = this.isCall(factor, "bool2int") ? factor.args[0] : factor;
      if (inner.kind === "binary" && inner.operator === "in" && isNamed(inner.left, name)) return whole(inner.right);
      const isOwn = inner.kind === "access" && inner.indices.length === 1 && isNamed(inner.indices[0], name);
      return isOwn ? this.variable(inner, all) : undefined;
    };
    const isFixed = isConstant(this.program, source, namesOf(outer));
    const factors = isFixed && !where && body.kind === "binary" && body.operator === "*" ? [body.left, body.right] : [];
    const forms = [
      [body, where ? isFixed && takenBy(where) : whole(source)] as const,
      ...factors.map((weight, k) => [weight, takenBy(factors[1 - k])] as const),
    ];
    for (const [node, array] of forms) {
      if (!array || node.kind !== "access" || !isConstant(this.program, node.array, namesOf(all))) continue;
      const isIndex = (index: Expression): boolean => index.kind === "identifier" && namesOf(all).has(index.name);
      const isSimple = node.indices.every((index) => isIndex(index) || isConstant(this.program, index, namesOf(all)));
      if (!isSimple || node.indices.filter((index) => isNamed(index, name)).length !== 1) continue;
      const ends = this.valuesOf(array);
      const over = isFixed ? source : domainOf(this.typeOf(array));
      const products = ends?.map((end) => `${oneLine(node.span)} * (${end})`).join(", ");
      const extreme = (end: string): string => `sum(${name} in ${over && oneLine(over.span)})(${end}(${products}))`;
      this.found.push({ kind: "weight", array, node, term, way, ...(over && products && { extreme }) });
    }
  }
}
