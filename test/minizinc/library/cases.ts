/** Calls of the library's documented functions, with arguments that are made from their signatures. */
import { readStdlib } from "../../../dist/host/minizinc/stdlib.js";
import { parseFile } from "../../../dist/minizinc/parser.js";
import { Random } from "../../../dist/model/random.js";

/** What does not constrain, is random, or asks about the compilation itself. */
const LEFT_OUT =
  /^(mzn_|fzn_|trace|output|abort|assert|logstream|file_path|annotate|has_ann|show(JSON|Dzn|2d|3d|_gantt|Checker)|json_|array_check|check_sol|.*_dbg$|uniform|normal|bernoulli|binomial|poisson|exponential|cauchy|chisquared|discrete_distribution|fdistribution|gamma|lognormal|tdistribution|weibull|(concat|select_from)_index|cumulatives|show_array2d|index_set_\dof[56]|slice_|set2iter)/;

function documented(path, seen) {
  const text = seen.has(path) ? undefined : readStdlib(`std/${path}`);
  seen.add(path);
  if (text === undefined || /fzn_|redefinitions/.test(path)) return [];
  const isDocumented = ({ span }) => /\*\/\s*$/.test(text.slice(Math.max(0, span.start - 20), span.start));
  return parseFile({ name: path, text }).items.flatMap((item) => {
    if (item.kind === "include") return documented(item.path, seen);
    return item.kind === "function" && isDocumented(item) && !LEFT_OUT.test(item.name) ? [item] : [];
  });
}

const scalarOf = (type) => (type.kind === "array-type" ? type.element : type);
const hasValues = (type) => {
  const { base, inst, set } = scalarOf(type);
  return (
    !/^(ann|tuple|record|inferred)$/.test(base?.kind ?? "ann") && !(base.kind === "float" && (inst === "var" || set))
  );
};

/** Float variables, sets of floats and annotations are never understood, so there is nothing to compare. */
export const SIGNATURES = ["stdlib.mzn", "globals.mzn", "flatzinc_builtins.mzn"]
  .reduce(({ seen, all }, path) => ({ seen, all: [...all, ...documented(path, seen)] }), { seen: new Set(), all: [] })
  .all.filter(({ result, parameters }) => [result, ...parameters.map(({ type }) => type)].every(hasValues));

export const PREAMBLE = "enum E = {A, B, C};";
const MEMBERS = ["A", "B", "C"];
/** The assignments of one case's variables. */
const MOST_ASSIGNMENTS = 100;

class Maker {
  declarations = [];
  assignments = 1;
  bases = new Map();

  constructor(random) {
    this.random = random;
    // Most globals want arrays with one index set, and values that are such indices.
    this.first = this.pick([1, 1, 1, 0, 0, -1, 2]);
    this.length = this.pick([0, 1, 2, 2, 3, 3, 3, 3]);
    this.isMatrix = this.chance(15);
    this.byEnum = this.chance(15);
  }

  pick = (choices) => choices[this.random.below(choices.length)];
  chance = (percent) => this.random.below(100) < percent;
  integer = () => (this.chance(70) ? this.first + this.random.below(3) : this.random.below(7) - 2);

  /** Its name ends in `_@`, for the case's number. Nothing, once there are enough. */
  variable(type, size, value = "") {
    if (this.assignments * size > MOST_ASSIGNMENTS) return undefined;
    this.assignments *= size;
    const name = `v${this.declarations.length}_@`;
    this.declarations.push(`var ${type}: ${name}${value && ` = ${value}`};`);
    return name;
  }

  /** A type variable stands for one type throughout a call. */
  baseOf({ base, set, inst }) {
    if (base.kind !== "variable") return base.kind === "domain" ? "int" : base.kind;
    const isOpen = !base.name.startsWith("$$") && !set;
    const others = isOpen ? ["bool", "set", ...(inst === "par" ? ["float", "string"] : [])] : [];
    if (!this.bases.has(base.name)) this.bases.set(base.name, this.pick(["int", "int", "int", "E", ...others]));
    return this.bases.get(base.name);
  }

  constant(base) {
    if (base === "bool") return this.pick(["true", "false"]);
    if (base === "float") return this.pick(["0.0", "0.5", "1.0", "(-1.5)", "2.5", "0.1", "3.0", "(1.0/3.0)", "1e-5"]);
    if (base === "string") return this.pick(['""', '"a"', '"1 2*"', '"(1|2)+ ."', '"b,a"', '"é\\n"']);
    return base === "E" ? this.pick(MEMBERS) : `(${this.integer()})`;
  }

  range(base) {
    const low = this.integer();
    return base === "E" ? "E" : base === "bool" ? "bool" : `(${low})..(${low + this.pick([1, 2, 2])})`;
  }

  set(base, isVar) {
    const variable = isVar && this.chance(70) && this.variable(`set of ${this.range(base)}`, 8);
    if (variable) return variable;
    if (base === "int" && this.chance(50)) return `(${this.first}..${this.first + this.length - 1})`;
    return `{${Array.from({ length: this.pick([0, 1, 2, 2, 3]) }, () => this.constant(base))}}`;
  }

  scalar(type, base = this.baseOf(type)) {
    const isVar = type.inst !== "par" && base !== "float" && base !== "string";
    if (type.set || base === "set") return this.set(base === "set" ? "int" : base, isVar);
    const constant = this.constant(base);
    if (type.optional && this.chance(25)) return "<>";
    if (this.chance(2)) return `[${constant}][2]`;
    if (!isVar || this.chance(20)) return constant;
    if (this.chance(10)) return this.variable(base === "int" ? "-3..5" : base, 1, constant);
    if (this.chance(6)) return `[${constant}, ${this.constant(base)}][${this.variable("0..2", 3) ?? 1}]`;
    const optional = type.optional && this.chance(70);
    const size = (base === "bool" ? 2 : 3) + +optional;
    return this.variable(`${optional ? "opt " : ""}${this.range(base)}`, size) ?? constant;
  }

  array({ indices, element }) {
    const isAnyShape = /^\$[^$]/.test(indices[0].type.base?.name ?? "");
    const dims = (isAnyShape && this.isMatrix ? [indices[0], indices[0]] : indices).map(({ type }, _, all) => {
      const length = Math.min(
        this.chance(85) ? this.length : this.random.below(4),
        all.length > 3 ? 1 + +this.chance(30) : all.length > 2 ? 2 : 3,
      );
      const isEnum = isAnyShape ? this.byEnum : type.base?.kind === "variable" && this.baseOf(type) === "E";
      if (isEnum) return { text: length > 0 ? `A..${MEMBERS[length - 1]}` : "B..A", length };
      const first = this.chance(85) ? this.first : 1;
      return { text: `${first}..${first + length - 1}`, length };
    });
    const count = dims.reduce((total, { length }) => total * length, 1);
    const base = this.baseOf(element);
    const elements = Array.from({ length: count }, () => this.scalar(element, base));
    // An empty literal has no type, and so fits many overloads.
    const list = count > 0 ? `[${elements.join(", ")}]` : `[${this.scalar(element, base)} | i in 1..0]`;
    return `array${dims.length}d(${dims.map(({ text }) => text).join(", ")}, ${list})`;
  }

  /** An integer that tells values of the type apart. */
  digest(text, type) {
    if (type.kind === "array-type") {
      const inner = this.digest("array1d(a)[i]", type.element);
      const isList = type.indices.length === 1 && !/^\$[^$]/.test(type.indices[0].type.base?.name ?? "");
      const first = isList ? " + 5 * sum(enum2int(index_set(a)))" : "";
      return `(let { any: a = ${text} } in sum(i in 1..length(a))(i * ${inner})${first})`;
    }
    const base = this.baseOf(type);
    if (type.optional)
      return `(let { any: o = ${text} } in if occurs(o) then ${this.digest("deopt(o)", { ...type, optional: false })} else 9 endif)`;
    if (type.set || base === "set")
      return `(let { any: s = enum2int(${text}) } in sum(k in -3..6)((k + 4) * (k in s)))`;
    if (base === "float") return `(round(${text} * 100.0) mod 97)`;
    if (base === "string")
      return `sum(k in 1..9, p = string_split(${text}, [" ", ",", ".", "0", "1", "3", "a", "A", "e"][k]), j in index_set(p))(k * j * string_length(p[j])) mod 97`;
    return base === "bool" ? `bool2int(${text})` : `enum2int(${text})`;
  }
}

/** FlatZinc's own predicates have no reified form, nor have some globals. */
const isRootOnly = ({ name, span }) =>
  (/^(flatzinc|redefinitions)/.test(span.file.name) && !/^(int|bool|set)_(eq|ne|le|lt|in)$/.test(name)) ||
  /^(if_then_else|write|partition_set)/.test(name) ||
  /abort/.test(readStdlib(`std/fzn_${name}_reif.mzn`) ?? readStdlib(`std/fzn_${name}_int_reif.mzn`) ?? "");

/** The declarations and one constraint, which has the call at the root, negated, or reified. */
export function caseOf(signature, seed) {
  const maker = new Maker(new Random(seed));
  const { name, parameters, result, span } = signature;
  const args = parameters.map(({ type }) => (type.kind === "array-type" ? maker.array(type) : maker.scalar(type)));
  const isInfix =
    !/^[a-z]\w*$/.test(name) ||
    /^(div|mod|in|subset|superset|union|diff|symdiff|intersect|xor|not|default)$/.test(name);
  const infix = args.length === 2 ? `(${args[0]} ${name} ${args[1]})` : `(${name} ${args[0]})`;
  const call = isInfix && !/^o?[<.]*\.\.[<.]*o?$/.test(name) ? infix : `'${name}'(${args.join(", ")})`;
  const context = isRootOnly(signature) ? "root" : maker.pick(["root", "root", "negated", "reified"]);
  const isFormula = result.kind === "scalar-type" && result.base.kind === "bool" && !result.set && !result.optional;
  const term = isFormula ? undefined : maker.digest(call, result);
  const isEquation = term && context === "root";
  const formula = !term ? call : isEquation ? `r_@ = abs(${term}) mod 11` : `${term} mod 2 = ${maker.random.below(2)}`;
  const isNeeded = context === "reified" || maker.assignments === 1;
  const extra = isEquation ? "var 0..10: r_@;" : isNeeded ? "var bool: r_@;" : "";
  const include = /^stdlib|^flatzinc/.test(span.file.name) ? "" : `include "${span.file.name}"; `;
  const constraint = { root: formula, negated: `not (${formula})`, reified: `r_@ <-> (${formula})` }[context];
  return `${include}${maker.declarations.join(" ")} ${extra} constraint ${constraint};`;
}
