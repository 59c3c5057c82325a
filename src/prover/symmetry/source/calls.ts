/** The sorts of calls: the user's functions are read at each call, and the library's follow `library.ts`. */

import type { Call, Comprehension, Expression, FunctionItem } from "../../../minizinc/ast.js";
import { conjunctsOf } from "../../../minizinc/ast.js";
import type { Type } from "./facts.js";
import { single } from "./facts.js";
import { LIBRARY } from "./library.js";
import type { Env } from "./reader.js";
import { Reader } from "./reader.js";
import { isNamed, loopsOf } from "./text.js";

const TRANSPARENT = new Set([
  "redundant_constraint/1",
  "implied_constraint/1",
  "symmetry_breaking_constraint/1",
  "assert/3",
  "trace/2",
]);
/** Calls of the user's functions, each of which is read anew. */
const MOST_CALLS = 2000;

const isList = (node: Expression | undefined): node is Comprehension =>
  node?.kind === "comprehension" && !node.set && !node.index;

export class CallReader extends Reader {
  /** It passes over every `symmetry_breaking_constraint`. */
  skipsWrapped = false;
  private readonly active: FunctionItem[] = [];
  private calls = 0;

  /** Nested loops are one, and each conjunct has them for itself: one `i` may run through the rows and through the columns. */
  private aggregate(name: string, list: Comprehension, env: Env): Type {
    let { generators, body } = list;
    while (body.kind === "call" && body.name === name && body.args.length === 1 && isList(body.args[0]))
      [generators, body] = [[...generators, ...body.args[0].generators], body.args[0].body];
    const loops = loopsOf(this.loaded.program, generators, body, env);
    this.depth++;
    for (const part of name === "forall" ? conjunctsOf(body) : [body])
      this.facts.spoil(this.type(part, this.enter(loops, env).inner));
    this.depth--;
    return this.facts.number();
  }

  private inlined(item: FunctionItem, { args }: Call, env: Env): Type {
    const { facts, active } = this;
    const entries = active.filter((other) => other === item).length;
    if (this.calls++ > MOST_CALLS || item.parameters.length !== args.length) facts.isLost = true;
    const inner = new Map<string, () => Type>();
    // A recursive call is read once more, with arguments of which nothing is known.
    const isOpaque = entries > 0 || facts.isLost || !item.body;
    const unknown = isOpaque ? facts.spoil(...args.map((arg) => this.type(arg, env))) : undefined;
    if (unknown && (entries > 1 || facts.isLost || !item.body)) return unknown;
    for (const [k, { name, type }] of item.parameters.entries())
      inner.set(name, unknown ? () => unknown : this.bound(args[k], env, type, new Map(inner)));
    active.push(item);
    const result = this.declared(item.result, this.type(item.body as Expression, inner), inner);
    active.pop();
    return unknown ? facts.spoil(result) : result;
  }

  protected call(node: Call, env: Env): Type {
    const [{ facts }, { name, args }, { program }] = [this, node, this.loaded];
    const signature = `${name}/${args.length}`;
    const all = (): Type[] => args.map((arg) => this.type(arg, env));
    const overloads = program.functions.get(name);
    if (node.labels) facts.isLost = true;
    if (overloads) {
      const results = overloads
        .filter(({ parameters }) => parameters.length >= args.length)
        .map((item) => this.inlined(item, node, env));
      return results.length === 1 && program.library.functions(name).length === 0
        ? results[0]
        : facts.spoil(...results, ...all());
    }
    const last = args[args.length - 1];
    if (this.skipsWrapped && signature === "symmetry_breaking_constraint/1") return facts.number();
    if (TRANSPARENT.has(signature)) return this.type(last, env);
    if (signature === "assert/2") return facts.number();
    if (signature === "abs/1" && last.kind === "binary" && last.operator === "-") {
      facts.distances.push(facts.join(this.type(last.left, env).value, this.type(last.right, env).value));
      return facts.number();
    }
    if (/^(forall|exists|sum)\/1$/.test(signature) && isList(last)) return this.aggregate(name, last, env);
    const [, dimension = 1, arity = 1] = /^index_set_(\d)of(\d)\/1$/.exec(signature) ?? [];
    if (signature === "index_set/1" || arity !== 1) {
      const value = facts.indices(all()[0], Number(arity))[Number(dimension) - 1];
      return single(value, true);
    }
    if (signature === "row/2" || signature === "col/2") {
      const whole: Expression = { kind: "open-range", operator: "..", span: node.span };
      const indices = name === "row" ? [last, whole] : [whole, last];
      return this.access({ kind: "access", array: args[0], indices, span: node.span }, env);
    }
    if (signature === `array${args.length - 1}d/${args.length}`) {
      const shape = args.slice(0, -1).map((arg) => this.type(arg, env));
      const list =
        last.kind === "comprehension" && !last.set ? this.comprehension(last, env, shape) : this.type(last, env);
      const dims = shape.map(({ value, range }) => ({ slot: value, range }));
      const type = { ...single(list.value, list.isSet && list.dims.length > 0), dims };
      facts.align(type, list);
      return type;
    }
    const rule = LIBRARY.get(signature);
    if (!rule) return facts.spoil(...all());
    const types = args.map((arg, k) =>
      k === 1 && name.startsWith("global_cardinality") ? this.cover(arg, env) : this.type(arg, env),
    );
    return rule(facts, types) ?? facts.number();
  }

  /** `[c | c in S]`, or `S`, is no data: a swap in its values is the same as one in its places. */
  private cover(node: Expression, env: Env): Type {
    if (isList(node) && node.generators.length === 1 && isNamed(node.body, node.generators[0].names[0]))
      return this.comprehension(node, env);
    const type = this.type(node, env);
    return type.range
      ? { value: type.value, loose: [], dims: [{ slot: type.value, range: type.range, isListed: true }] }
      : type;
  }
}
