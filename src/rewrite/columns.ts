/**
 * Reads an expression as a test on the values of a few variables, which MiniZinc can run while it compiles.
 *
 * MiniZinc evaluates parameters with other code than it flattens variables with. The two differ in overloads, in where an
 * undefined term takes effect, in optional values, and in what they skip. So only the constructs listed here are taken.
 */
import type { Access, Binary, Call, Declaration, Expression, Generator, Let, TypeInst } from "../minizinc/ast.js";
import type { Edit } from "../minizinc/edit/edits.js";
import { oneLine, replacement, tokensIn, unbracketed } from "../minizinc/edit/edits.js";
import type { Bound } from "../minizinc/edit/indices.js";
import { domainOf, inRange } from "../minizinc/edit/indices.js";
import { contains, isFixed, isParameter, isPlain, isPlainType, namesIn, ownFunction } from "../minizinc/edit/syntax.js";
import type { Program } from "../minizinc/program.js";
import { subexpressionsOf } from "../minizinc/walk.js";

const words = (text: string): Set<string> => new Set(text.split(" "));
const CONNECTIVES = words("<-> -> <- \\/ xor /\\");
const COMPARISONS = words("< > <= >= = != in");
const SET_OPERATORS = words(".. union diff intersect");
/** These give integers from other values, and may stop the compiler. */
const CONVERSIONS = words("deopt occurs absent floor ceil round");
/** These give integers from integers, and may stop the compiler too. */
const INTEGER_FUNCTIONS = words("min max pow product length");

/**
 * What an undefined value at some place in the expression does.
 * - `posted`, `strict`: the place is always evaluated, as a constraint or as a term of one, and the whole is then false.
 * - `compared`: the comparison round it is false, with only arithmetic in between.
 * - `total`: anything else, as in an array or a `let`. No term that may be undefined is taken there.
 */
type Place = "posted" | "strict" | "compared" | "total";

/** A variable of the table, with the places where the expression mentions it. */
export interface Column {
  readonly nodes: Expression[];
  /** As it is declared, or else the type. */
  readonly domain: Expression | "bool" | "int";
}

/** `inner` names are bound within the expression, so a column cannot depend on them. */
interface Local {
  readonly fixed: boolean;
  readonly inner: boolean;
  /** It holds integers, Booleans or sets of them. */
  readonly isPlain: boolean;
  readonly source?: Expression;
}

/** It takes every integer or Boolean, as a variable or as a parameter. */
const isOpenScalar = (type: TypeInst): boolean =>
  type.kind === "scalar-type" && !type.optional && (type.base.kind === "int" || type.base.kind === "bool");

export class Columns {
  /** By their text. */
  readonly found = new Map<string, Column>();
  /** The fixed indices that must be in range for the table to mean the same. */
  readonly conditions = new Set<string>();
  /** The rows differ by instance, or computing them where no instance is posted could stop the compiler. */
  staysInPlace = false;
  private callsFunctions = false;
  /** They make the variables of a `let` parameters. */
  private readonly fixings: Edit[] = [];
  private locals = new Map<string, Local>();
  private readonly calling = new Set<string>();

  private constructor(private readonly program: Program) {}

  /** For the last expression of a `path` from the body of a constraint item. */
  static of(program: Program, path: readonly Expression[]): Columns | undefined {
    const columns = new Columns(program);
    const node = path[path.length - 1];
    const isPosted = path.slice(0, -1).every((outer) => columns.enter(outer, node));
    return isPosted && !program.overloadsOperators && columns.collect(node, "posted") ? columns : undefined;
  }

  /** The expression, with the given name in place of each column. */
  test({ span: whole }: Expression, names: readonly string[]): string {
    const renamings = [...this.found.values()].flatMap(({ nodes }, i) =>
      nodes.map(({ span }) => replacement(unbracketed(span), names[i])),
    );
    const edits = [...renamings, ...this.fixings].filter((edit) => contains(whole, edit));
    const text = oneLine(unbracketed(whole), edits);
    return this.callsFunctions ? `fix(${text})` : text;
  }

  private isTopLevel(node: Expression): boolean {
    return !namesIn(node).some((name) => this.locals.has(name));
  }

  /** One local name may hide another, so only the sets that mention none are given. */
  private get bound(): Bound {
    return new Map(
      [...this.locals].map(([name, { source }]) => [name, source && this.isTopLevel(source) ? source : undefined]),
    );
  }

  /** Whether `outer` posts `node` under fixed conditions alone. A table would not see one on variables. */
  private enter(outer: Expression, node: Expression): boolean {
    if (outer.kind === "comprehension") return outer.generators.every((generator) => this.bind(generator, false));
    if (outer.kind === "if") return outer.branches.every(({ condition }) => this.isFixed(condition));
    for (const local of outer.kind === "let" ? outer.items : []) {
      if (contains(local.span, node.span)) break;
      if (local.kind === "declaration") this.declare(local, false);
    }
    return true;
  }

  private declare({ name, type }: Declaration, inner: boolean): void {
    this.locals.set(name, { fixed: isParameter(this.program, type), inner, isPlain: isPlainType(this.program, type) });
  }

  /** Says whether the generator is fixed. */
  private bind({ names, source, where, assigns }: Generator, inner: boolean): boolean {
    const local = { fixed: this.isFixed(source), inner, isPlain: this.isPlain(source) };
    for (const name of names) this.locals.set(name, assigns ? local : { ...local, source });
    return local.fixed && (!where || this.isFixed(where));
  }

  private isFixed(node: Expression): boolean {
    return isFixed(this.program, node, (name) => this.locals.get(name)?.fixed);
  }

  private isPlain(node: Expression): boolean {
    return isPlain(this.program, node, (name) => this.locals.get(name)?.isPlain);
  }

  private mentions(node: Expression, inner: boolean): boolean {
    return namesIn(node).some((name) => this.locals.get(name)?.inner === inner);
  }

  /** The column, if `node` is one variable of the model: `x`, or `x[i]` with fixed indices. */
  private column(node: Expression, isSet: boolean): Column | undefined {
    const [owner, indices] = node.kind === "access" ? [node.array, node.indices] : [node, []];
    if (owner.kind !== "identifier" || this.locals.has(owner.name) || this.calling.size > 0) return undefined;
    const declared = this.program.declarations.get(owner.name)?.declaration.type;
    const type = declared?.kind === "array-type" && node.kind === "access" ? declared.element : declared;
    if (type?.kind !== "scalar-type" || type.inst !== "var" || type.set !== isSet || !isPlainType(this.program, type))
      return undefined;
    const isIndex = (index: Expression): boolean =>
      this.isFixed(index) && index.kind !== "open-range" && !(index.kind === "binary" && index.operator.includes(".."));
    if (!indices.every(isIndex)) return undefined;
    if (isSet || type.base.kind === "bool") return { nodes: [], domain: "bool" };
    if (type.base.kind === "int") return { nodes: [], domain: "int" };
    const domain = domainOf(this.program, owner.name);
    return domain && this.isTopLevel(domain) ? { nodes: [], domain } : undefined;
  }

  /** The table names each column whatever the others are, so a column must exist wherever the expression may skip it. */
  private add(node: Expression, column: Column, place: Place): boolean {
    const text = oneLine(unbracketed(node.span));
    if (!this.found.has(text)) this.found.set(text, column);
    this.found.get(text)?.nodes.push(node);
    if (this.mentions(node, true)) return false;
    this.staysInPlace ||= column.domain === "int";
    if (place === "strict" && column.domain !== "bool") return true;
    const [element, variable] = node.kind === "binary" ? [[node.left], node.right] : [[], node];
    const indices = variable.kind === "access" ? variable.indices : [];
    if (variable.kind === "access") this.require(variable);
    const { staysInPlace } = this;
    const isSafe =
      element.every((one) => this.collect(one, "total")) && indices.every((one) => this.collect(one, "compared"));
    this.staysInPlace = staysInPlace;
    return isSafe;
  }

  private require(access: Access): void {
    for (const condition of inRange(this.program, access, this.bound)) this.conditions.add(condition);
  }

  private scoped(read: () => boolean, locals = new Map(this.locals)): boolean {
    const outer = this.locals;
    this.locals = locals;
    const result = read();
    this.locals = outer;
    return result;
  }

  /** Whether the expression is made of columns by operations that mean the same on their values. */
  private collect(node: Expression, place: Place): boolean {
    const isMembership = node.kind === "binary" && node.operator === "in" && this.isFixed(node.left);
    const column = isMembership ? this.column(node.right, true) : this.column(node, false);
    if (column) return this.add(node, column, place);
    const all = (parts: readonly Expression[], at: Place): boolean => parts.every((part) => this.collect(part, at));
    const perhaps = place === "total" || place === "posted" ? "total" : "compared";
    switch (node.kind) {
      case "int":
      case "bool":
        return true;
      case "identifier":
        this.staysInPlace ||= this.mentions(node, false);
        return (this.mentions(node, true) || this.isFixed(node)) && this.isPlain(node);
      case "unary":
        return this.collect(node.operand, node.operator === "not" ? "total" : place);
      case "binary":
        return this.operation(node, place);
      case "set":
        return this.isFixed(node) && all(node.elements, "total");
      case "array":
        return all(subexpressionsOf(node), "total");
      case "access":
        return this.access(node, place);
      case "if": {
        const conditions = node.branches.map(({ condition }) => condition);
        const results = subexpressionsOf(node).filter((part) => !conditions.includes(part));
        return (
          all(conditions, "total") && all(results, conditions.every((one) => this.isFixed(one)) ? perhaps : "total")
        );
      }
      case "let":
        return this.scoped(() => node.items.every((item) => this.definition(item)) && this.collect(node.body, perhaps));
      case "call":
        return this.call(node, place, perhaps);
      default:
        return false;
    }
  }

  private operation(node: Binary, place: Place): boolean {
    const { operator, left, right } = node;
    const both = (at: Place): boolean => this.collect(left, at) && this.collect(right, at);
    if (CONNECTIVES.has(operator)) return both(operator === "/\\" && place === "posted" ? place : "total");
    if (COMPARISONS.has(operator)) return both(place === "posted" ? "strict" : "compared");
    if (SET_OPERATORS.has(operator)) return this.isFixed(node) && both("total");
    if (operator === "div" || operator === "mod")
      return (place !== "total" || (right.kind === "int" && right.value !== 0)) && both(place);
    return ["+", "-", "*"].includes(operator) && both(place);
  }

  private access(node: Access, place: Place): boolean {
    const isSafe = place === "strict" || place === "compared";
    if (!isSafe && (!this.isFixed(node) || this.mentions(node, true) || this.calling.size > 0)) return false;
    if (!isSafe) this.require(node);
    // An entry of an array of Booleans is a Boolean context of its own, so its indices are not strict.
    return this.collect(node.array, "total") && node.indices.every((index) => this.collect(index, "compared"));
  }

  private definition(item: Let["items"][number]): boolean {
    if (item.kind !== "declaration" || !item.value || !isOpenScalar(item.type) || !this.collect(item.value, "total"))
      return false;
    if (!isParameter(this.program, item.type)) this.fixings.push(replacement(tokensIn(item.type.span)[0], "par"));
    this.declare(item, true);
    return true;
  }

  private call(node: Call, place: Place, perhaps: Place): boolean {
    const { name, args, labels } = node;
    const overloads = this.program.functions.get(name);
    const [first] = args;
    if (labels) return false;
    const isInteger =
      overloads?.every(({ result }) => isOpenScalar(result)) ??
      (CONVERSIONS.has(name) || (INTEGER_FUNCTIONS.has(name) && this.isPlain(node)));
    const isArithmetic =
      !overloads && (["abs", "bool2int", "card"].includes(name) || (/^m(in|ax)$/.test(name) && args.length === 2));
    // The original evaluates a fixed term at this place too, and with the same code.
    if (place === "strict" && isInteger && !isArithmetic && this.isFixed(node) && !this.mentions(node, true)) {
      this.staysInPlace = true;
      return true;
    }
    if (overloads) return this.ownCall(node, place, perhaps);
    if (isArithmetic) return args.every((arg) => this.collect(arg, place));
    const mayBeEmpty = ["sum", "forall", "exists"].includes(name);
    if (args.length !== 1 || !(mayBeEmpty || name === "min" || name === "max")) return false;
    if (first.kind === "array") return (mayBeEmpty || first.elements.length > 0) && this.collect(first, "total");
    if (first.kind !== "comprehension" || first.set || first.index || !mayBeEmpty) return false;
    const isLoop = (generator: Generator): boolean =>
      this.collect(generator.source, "total") &&
      this.bind(generator, true) &&
      (!generator.where || this.collect(generator.where, "total"));
    return this.scoped(
      () => first.generators.every(isLoop) && this.collect(first.body, name === "sum" ? perhaps : "total"),
    );
  }

  /** A function of the model that has one definition, takes any argument, and computes from them and the parameters alone. */
  private ownCall(node: Call, place: Place, perhaps: Place): boolean {
    const { parameters, result, body } = ownFunction(this.program, node) ?? {};
    if (!body || !parameters || !result || this.calling.has(node.name)) return false;
    if (![result, ...parameters.map(({ type }) => type)].every(isOpenScalar)) return false;
    if (!node.args.every((arg) => this.collect(arg, place === "posted" ? "strict" : "total"))) return false;
    this.callsFunctions = true;
    this.calling.add(node.name);
    const isPure = this.scoped(() => {
      for (const parameter of parameters) this.declare(parameter, true);
      return this.collect(body, perhaps);
    }, new Map());
    this.calling.delete(node.name);
    return isPure;
  }
}
