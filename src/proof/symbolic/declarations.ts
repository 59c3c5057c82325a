/**
 * What the model's top-level names stand for. A parameter that the data gives is an uninterpreted function within its
 * declared type; so is one whose definition is not understood, which only makes the claim more general.
 */

import type { Deadline } from "../../host/deadline.js";
import type * as ast from "../../minizinc/ast.js";
import { textOf } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Program } from "../../minizinc/program.js";
import { InputError } from "../../model/errors.js";
import { coerced, isPlain, scalarOf, translate } from "./expression.js";
import type { Declaration, Parameter } from "./family.js";
import type { Part } from "./globals.js";
import { inverse } from "./globals.js";
import { isCallOf } from "./split.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Captured, Globals } from "./translation.js";
import { Translation } from "./translation.js";
import type { Entry, SetValue, Value } from "./value.js";
import * as v from "./value.js";

type Entity = { readonly declaration: ast.Declaration | ast.EnumItem; readonly value?: ast.Expression };

const isParameter = ({ declaration }: Entity): boolean =>
  declaration.kind === "enum" || scalarOf(declaration.type)?.inst === "par";

const isGiven = ({ declaration, value }: Entity): boolean =>
  value !== undefined && value.span.file !== declaration.span.file;

/** The parameters that the model leaves open. If there are none, those that it sets to a number or lists. */
function freeOf(program: Program): Entity[] {
  const entities = [...program.declarations.values(), ...program.enums.values()].filter(isParameter);
  const open = entities.filter(isGiven);
  const literal = ({ value }: Entity): boolean => value?.kind === "int" || value?.kind === "array";
  return open.length > 0 ? open : entities.filter(literal);
}

function givenValue({ scope }: Loaded, { name, span }: Entity["declaration"]): number | undefined {
  try {
    const value = scope.value({ kind: "identifier", name, span });
    return typeof value === "number" && Number.isSafeInteger(value) ? value : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export class Declarations implements Globals {
  readonly context: Translation;
  readonly cells = new Map<string, Declaration>();
  readonly data = new Map<string, Declaration>();
  /** For a variable that has cells of its own and a definition: how the two are tied. */
  readonly definitions = new Map<string, readonly Part[]>();
  readonly parameters: readonly Parameter[];
  private readonly known = new Map<string, Captured<Value> | t.Refusal>();
  /** Each array of cells, with what its entries are and their declared domain. */
  private readonly types = new Map<string, { readonly kind: Entry["kind"]; readonly domain: string }>();

  private readonly program: Program;

  constructor(
    private readonly loaded: Loaded,
    deadline: Deadline,
  ) {
    this.program = loaded.program;
    this.context = new Translation(this, deadline);
    this.parameters = freeOf(loaded.program).map(({ declaration }) => {
      const { name, span } = declaration;
      const type = declaration.kind === "declaration" ? declaration.type : undefined;
      const isInteger =
        type?.kind === "scalar-type" && !type.set && !type.optional && ["int", "domain"].includes(type.base.kind);
      const written = textOf(span).includes(`'${name}'`) ? `'${name}'` : name;
      return { name, written, isInteger, given: isInteger ? givenValue(loaded, declaration) : undefined };
    });
  }

  isVariable(name: string): boolean {
    const entity = this.program.declarations.get(name);
    return entity !== undefined && !isParameter(entity);
  }

  declares(name: string): boolean {
    return this.program.declarations.has(name);
  }

  functions(name: string): readonly ast.FunctionItem[] {
    return this.program.functions.get(name) ?? [];
  }

  inLibrary(name: string): boolean {
    return this.program.library.functions(name).length > 0;
  }

  value(name: string): Value {
    const known = this.known.get(name) ?? this.attempt(() => this.read(name));
    this.known.set(name, known);
    if (known instanceof t.Refusal) throw known;
    this.context.demand(known.demands);
    return known.result;
  }

  private attempt<T>(compute: () => T): Captured<T> | t.Refusal {
    const { context } = this;
    const outer = context.inexact;
    context.inexact = undefined;
    const captured = t.orRefusal(() => context.capture(() => context.strictly(compute)));
    const { inexact } = context;
    context.inexact = outer;
    return inexact ? new t.Refusal(inexact) : captured;
  }

  private translate(expression: ast.Expression): Value {
    return translate(this.context, expression, new Map());
  }

  private read(name: string): Value {
    const { declarations, enums, members } = this.program;
    const isFree = (wanted: string): boolean => this.parameters.some((parameter) => parameter.name === wanted);
    const owner = members.get(name) ?? name;
    const listed = enums.get(owner)?.value;
    if (listed?.kind === "set" && !isFree(owner)) {
      const place = listed.elements.findIndex((member) => member.kind === "identifier" && member.name === name);
      return owner === name ? v.range(1, listed.elements.length) : v.int(place + 1);
    }
    if (enums.has(name)) return v.range(1, this.integer(name));
    const entity = declarations.get(name) ?? v.refuse(`the name ${name}`);
    const { declaration, value } = entity;
    const base = scalarOf(declaration.type)?.base;
    const isSynonym =
      base?.kind === "domain" && base.domain.kind === "identifier" && this.program.types.has(base.domain.name);
    if (isSynonym || scalarOf(declaration.type)?.optional) v.refuse(`the type of ${name}`);
    if (!isParameter(entity)) {
      if (isGiven(entity)) v.refuse(`the variable ${name}, to which the data gives a value`);
      return value ? this.defined(declaration, value) : this.declared(declaration);
    }
    const defined =
      value && !isFree(name) ? this.attempt(() => coerced(declaration.type, this.translate(value))) : undefined;
    if (!defined || defined instanceof t.Refusal) return this.declared(declaration);
    // Two copies of one sum would be two unknowns.
    if (defined.result.kind === "int" && t.subterms(defined.result.term).some(t.isSum))
      return this.declared(declaration);
    this.context.demand(defined.demands);
    return defined.result;
  }

  /** An integer of the data of which nothing is known. */
  private integer(name: string): Term {
    this.data.set(name, { rank: 0, fact: true });
    return t.data(name);
  }

  private dimensions({ name, type }: ast.Declaration, isVariable: boolean): SetValue[] {
    return (type.kind === "array-type" ? type.indices : []).map((index, k) => {
      const base = index.type.kind === "scalar-type" && !index.name ? index.type.base : undefined;
      if (base?.kind === "domain") return v.asSet(this.translate(base.domain));
      if (base?.kind !== "int" || isVariable) return v.refuse(`the index sets of ${name}`);
      return v.range(this.integer(`${name}'first${k + 1}`), this.integer(`${name}'last${k + 1}`));
    });
  }

  /** The declared domain, if it is known outright. Without it, a proof holds of more domains. */
  private domain({ base }: ast.ScalarType): SetValue | undefined {
    if (base.kind !== "domain") return undefined;
    const domain = this.attempt(() => v.asSet(this.translate(base.domain)));
    return domain instanceof t.Refusal || domain.demands !== true ? undefined : domain.result;
  }

  /** New cells, or new data, of a declared type. */
  private declared(declaration: ast.Declaration): Value {
    const { name, type } = declaration;
    const scalar = scalarOf(type);
    if (!scalar || scalar.cardinality || !["int", "bool", "domain"].includes(scalar.base.kind)) {
      return v.refuse(`the type of ${name}`);
    }
    const isVariable = scalar.inst !== "par";
    const shape = this.context.capture(() => this.dimensions(declaration, isVariable));
    const dimensions = shape.result;
    this.context.demand(t.and(shape.defined, shape.demands));
    const domain = this.domain(scalar);
    const kind = scalar.set ? "set" : scalar.base.kind === "bool" ? "bool" : "int";
    // Only the ground model shows that a domain which is not understood is not one of floats.
    const needsDomain =
      (kind === "set" && isVariable) || (scalar.base.kind === "domain" && !this.loaded.model.arrays.has(name));
    if (!domain && needsDomain) v.refuse(`the domain of ${name}`);

    const read = (args: readonly Term[]): Term => (isVariable ? t.cell(name, args) : t.data(name, args));
    const at = (indices: readonly Term[]): Entry => {
      if (kind !== "set") return kind === "int" ? v.int(read(indices)) : v.bool(t.eq(read(indices), 1));
      const has = t.eq(read([...indices, v.ELEMENT]), 1);
      return { kind, has, may: isVariable && domain ? domain.has : has };
    };
    const args = t.placeholders(dimensions.length + Number(scalar.set));
    const own = read(args);
    const inDomain =
      domain === undefined ||
      (kind === "set" ? t.or(t.eq(own, 0), v.member(args[args.length - 1], domain)) : v.member(own, domain));
    const exists = shape.demands === true && v.within(args.slice(0, dimensions.length), dimensions);
    const fact = t.and(kind === "int" || t.and(t.le(0, own), t.le(own, 1)), t.implies(exists, inDomain));
    (isVariable ? this.cells : this.data).set(name, { rank: args.length, fact });
    if (isVariable) this.types.set(name, { kind, domain: JSON.stringify(domain) });
    return type.kind === "array-type" ? v.arrayOf({ dimensions, at }, this.context.fresh) : at([]);
  }

  /**
   * The front end makes an entry that is a variable within the declared domain an alias, and gives any other a cell
   * of its own. A definition is accepted where the data cannot change which it is.
   */
  private defined(declaration: ast.Declaration, expression: ast.Expression): Value {
    const { name, type } = declaration;
    const { context } = this;
    if (isCallOf(context, expression, "inverse/1")) {
      const own = this.declared(declaration);
      this.definitions.set(name, inverse(context, [this.translate(expression.args[0]), own], undefined));
      return own;
    }
    const value = coerced(type, this.translate(expression));
    const scalar = scalarOf(type) ?? v.refuse(`the type of ${name}`);
    const pieces = value.kind === "array" ? value.pieces() : [{ present: true, entry: value }];
    // An entry that may be absent is a new optional variable.
    if (pieces.some(({ present }) => present !== true)) v.refuse(`the optional entries of ${name}`);
    const entries = pieces.map(({ entry }) => entry);
    const domain = isPlain(scalar) ? undefined : (JSON.stringify(this.domain(scalar)) ?? "unknown");
    if (!scalar.cardinality && entries.every((entry) => this.isAlias(entry, domain))) return value;
    if (!entries.every((entry) => this.isCompound(entry))) v.refuse(`the definition of ${name}`);

    const own = this.declared(declaration);
    const [left, right] = [own, value].map((side) =>
      side.kind === "array" ? v.gridOf(side) : { dimensions: [], at: () => side },
    );
    const binders = left.dimensions.map(() => context.fresh("i"));
    const formula = t.eq(v.asInt(left.at(binders)), v.asInt(right.at(binders)));
    this.definitions.set(name, [{ binders, guard: v.within(binders, left.dimensions), formula }]);
    return own;
  }

  /** Whether an entry is a whole variable, of the given domain if one is declared. */
  private isAlias(entry: Entry, domain: string | undefined): boolean {
    const term = entry.kind === "set" ? entry.has : entry.term;
    if (t.isFixed(term)) return domain === undefined;
    const cell = entry.kind !== "int" && t.is(term, "=") && term.args[1] === 1 ? term.args[0] : term;
    if (!t.isCell(cell) || !cell.args.every(t.isFixed)) return false;
    const type = this.types.get(cell.name);
    return type?.kind === entry.kind && (domain === undefined || domain === type.domain);
  }

  /** Whether an entry is a distance or a comparison of integer variables, which no data makes a variable. */
  private isCompound(entry: Entry): boolean {
    if (entry.kind === "set") return false;
    let { term } = entry;
    if (t.is(term, "+") && term.args.length === 2 && typeof term.args[1] === "number") [term] = term.args;
    if (t.is(term, "ite") && term.args[1] === 1 && term.args[2] === 0) [term] = term.args;
    const isInteger = ({ name }: t.Cell): boolean => this.types.get(name)?.kind === "int";
    return (
      !t.isFixed(term) &&
      (t.is(term, "abs") || (!t.isCell(term) && isFormula(term) && t.cellsOf(term).every(isInteger)))
    );
  }
}

const isFormula = (term: Term): boolean =>
  (["=", "<=", "not", "and", "or", "iff"] as const).some((op) => t.is(term, op));
