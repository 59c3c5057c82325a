/** Reads an expression as a test on the values of a few variables, which MiniZinc can run while it compiles. */
import type {
  Call,
  Declaration,
  Expression,
  FunctionItem,
  Generator,
  Item,
  Let,
  TypeInst,
} from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { oneLine, replacement, tokensIn, unbracketed } from "../../minizinc/edit/edits.js";
import { contains, isParameter, nodesOf } from "../../minizinc/edit/syntax.js";
import type { Program } from "../../minizinc/program.js";
import { referencesOf, subexpressionsOf } from "../../minizinc/walk.js";

/** Their values depend on the shape of an array, and not on its variables. */
const SHAPE_FUNCTIONS = /^(?:length|index_set(?:_\dof\d)?)$/;
const UNARY_FUNCTIONS = new Set(["abs", "bool2int"]);
const AGGREGATES = new Set(["min", "max", "sum", "forall", "exists"]);
const OPERATORS = new Set(String.raw`<-> -> <- \/ xor /\ < > <= >= = != in + - * div mod`.split(" "));

/** A variable of the table, with the places where the expression mentions it. */
export interface Column {
  readonly nodes: Expression[];
  /** The name of the variable, or of its array. */
  readonly owner: string;
  /** The owner is a parameter of a predicate, or is declared in a `let`. */
  readonly isLocal: boolean;
  readonly isBoolean: boolean;
  readonly isElement: boolean;
}

/** What a local name stands for. `inner` names are bound within the expression, so a row cannot depend on them. */
interface Local {
  readonly fixed: boolean;
  readonly inner: boolean;
  readonly type?: TypeInst;
}

const referencesIn = (expression: Expression): ReturnType<typeof referencesOf> =>
  referencesOf({ kind: "constraint", expression, span: expression.span });

/** A definition that is as good for a parameter as for a variable. */
const isPlainLocal = (item: Let["items"][number]): item is Declaration & { value: Expression } =>
  item.kind === "declaration" &&
  item.value !== undefined &&
  item.type.kind === "scalar-type" &&
  !item.type.optional &&
  (item.type.base.kind === "int" || item.type.base.kind === "bool");

/** Finds the columns from declarations alone: MiniZinc types `var` what this data happens to fix. */
export class Columns {
  /** By their text. */
  readonly found = new Map<string, Column>();
  /** The expression need hold only under a condition on variables, which a table of its own would not see. */
  isConditional = false;
  /** Outside its columns it mentions a name that is bound round it, so each instance has rows of its own. */
  variesByInstance = false;
  private callsPredicates = false;
  /** They make the variables of a `let` parameters. */
  private readonly fixings: Edit[] = [];
  private locals = new Map<string, Local>();

  /** `path` leads from the body of the item down to the expression. */
  constructor(
    private readonly program: Program,
    item: Item,
    path: readonly Expression[],
  ) {
    const { span } = path[path.length - 1];
    const declare = ({ name, type }: Declaration): unknown =>
      this.locals.set(name, { fixed: isParameter(program, type), inner: false, type });
    if (item.kind === "function") item.parameters.forEach(declare);
    for (const node of path.slice(0, -1)) {
      if (node.kind === "comprehension" && !node.generators.map((one) => this.bind(one, false)).every(Boolean)) {
        this.isConditional = true;
      }
      for (const local of node.kind === "let" ? node.items : []) {
        if (contains(local.span, span)) break;
        if (local.kind === "declaration") declare(local);
      }
    }
  }

  /** The collected expression, with the given name in place of each column. */
  test({ span: whole }: Expression, names: readonly string[]): string {
    const renamings = [...this.found.values()].flatMap(({ nodes }, i) =>
      nodes.map(({ span }) => replacement(unbracketed(span), names[i])),
    );
    const edits = [...renamings, ...this.fixings];
    const text = oneLine(
      unbracketed(whole),
      edits.filter((edit) => contains(whole, edit)),
    );
    return this.callsPredicates ? `fix(${text})` : text;
  }

  /** Says whether the generator's condition is fixed. */
  private bind({ names, source, where }: Generator, inner: boolean): boolean {
    const fixed = this.isFixed(source);
    for (const name of names) this.locals.set(name, { fixed, inner });
    return !where || this.isFixed(where);
  }

  isFixed(expression: Expression): boolean {
    const { program } = this;
    const references = [...referencesIn(expression)];
    const shapes = references.filter(({ kind, name }) => kind === "call" && SHAPE_FUNCTIONS.test(name));
    return references.every(({ kind, name, span }) => {
      if (shapes.some((call) => contains(call.span, span))) return true;
      if (kind === "identifier" && this.locals.has(name)) return this.locals.get(name)?.fixed;
      const declared = kind === "identifier" ? program.declarations.get(name)?.declaration.type : undefined;
      const types = declared ? [declared] : (program.functions.get(name) ?? []).map(({ result }) => result);
      return types.every((type) => isParameter(program, type));
    });
  }

  private mentions(node: Expression, inner: boolean): boolean {
    return [...referencesIn(node)].some(({ name }) => this.locals.get(name)?.inner === inner);
  }

  /** The column, if `node` is one variable: `x`, or `x[i]` with fixed indices. */
  private column(node: Expression, isSet: boolean): Column | undefined {
    const [owner, indices] = node.kind === "access" ? [node.array, node.indices] : [node, []];
    if (owner.kind !== "identifier") return undefined;
    const local = this.locals.get(owner.name);
    const declared = local ? local.type : this.program.declarations.get(owner.name)?.declaration.type;
    const type = declared?.kind === "array-type" && node.kind === "access" ? declared.element : declared;
    if (type?.kind !== "scalar-type" || type.inst !== "var" || type.optional || type.set !== isSet) return undefined;
    const isIndex = (index: Expression): boolean =>
      this.isFixed(index) && index.kind !== "open-range" && !(index.kind === "binary" && index.operator.includes(".."));
    if (!indices.every(isIndex) || type.base.kind === "float") return undefined;
    const isBoolean = isSet || type.base.kind === "bool";
    return { nodes: [], owner: owner.name, isLocal: local !== undefined, isBoolean, isElement: node.kind === "access" };
  }

  /** Whether the expression is made of columns by operations that apply to their values too. */
  collect(node: Expression): boolean {
    if (this.isFixed(node)) {
      this.variesByInstance ||= this.mentions(node, false);
      return true;
    }
    if (node.kind === "identifier" && this.locals.get(node.name)?.inner) return true;
    const isMembership = node.kind === "binary" && node.operator === "in" && this.isFixed(node.left);
    const column = isMembership ? this.column(node.right, true) : this.column(node, false);
    if (column) {
      const text = oneLine(unbracketed(node.span));
      if (!this.found.has(text)) this.found.set(text, column);
      this.found.get(text)?.nodes.push(node);
      return !this.mentions(node, true);
    }
    if (node.kind === "let" || node.kind === "comprehension") {
      const outer = new Map(this.locals);
      const isMade = node.kind === "let" ? this.collectLocals(node) : this.collectGenerators(node.generators);
      const isAll = isMade && !("index" in node && node.index) && this.collect(node.body);
      this.locals = outer;
      return isAll;
    }
    return this.appliesToValues(node) && subexpressionsOf(node).every((child) => this.collect(child));
  }

  private collectGenerators(generators: readonly Generator[]): boolean {
    return generators.every((generator) => {
      const { source, where } = generator;
      return (
        this.isFixed(source) && this.collect(source) && this.bind(generator, true) && (!where || this.collect(where))
      );
    });
  }

  private collectLocals({ items }: Let): boolean {
    return items.every((item) => {
      if (!isPlainLocal(item) || !this.collect(item.value)) return false;
      const fixed = isParameter(this.program, item.type);
      if (!fixed) this.fixings.push(replacement(tokensIn(item.type.span)[0], "par"));
      this.locals.set(item.name, { fixed, inner: true });
      return true;
    });
  }

  private appliesToValues(node: Expression): boolean {
    if (node.kind === "binary") return OPERATORS.has(node.operator);
    if (node.kind !== "call") return ["unary", "if", "array", "access"].includes(node.kind);
    if (this.program.functions.has(node.name)) {
      this.callsPredicates = true;
      return this.isPure(node);
    }
    // The one argument of `max(x[S])` looks like a variable, and is a slice.
    const isSpelledOut = node.args.length === 2 || ["array", "comprehension"].includes(node.args[0]?.kind);
    return UNARY_FUNCTIONS.has(node.name) || (AGGREGATES.has(node.name) && isSpelledOut);
  }

  /** Whether the user's function computes its value from its arguments and the parameters alone. */
  private isPure({ name }: Call): boolean {
    const { program } = this;
    const reached = new Set<FunctionItem>(program.functions.get(name));
    for (const item of reached) {
      const lets = item.body && nodesOf(item.body).filter((node) => node.kind === "let");
      if (!lets?.every(({ items }) => items.every(isPlainLocal))) return false;
      for (const reference of referencesOf(item)) {
        const declared = program.declarations.get(reference.name)?.declaration.type;
        const overloads = program.functions.get(reference.name);
        const isKnown = UNARY_FUNCTIONS.has(reference.name) || AGGREGATES.has(reference.name) || overloads;
        if (reference.kind === "call" ? !isKnown : declared && !isParameter(program, declared)) return false;
        for (const overload of overloads ?? []) reached.add(overload);
      }
    }
    return true;
  }
}
