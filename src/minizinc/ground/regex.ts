/** Turns the regular expression of `regular(x, "1 (2|3)* 4")` into a deterministic automaton. */
import type { Global } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { Mistake, Unsupported } from "../limits.js";

const MOST_TRANSITIONS = 1_000_000;
const MOST_NODES = 20_000;
const TOKEN = /\d+|[A-Za-z_]\w*|'[^']+'|\S/g;

/** A node of a nondeterministic automaton. It reads one of `symbols` to go on, or nothing if it has none. */
interface Node {
  readonly symbols?: IntSet;
  readonly next: number[];
}

/** Adds a fresh copy of an expression that continues at `then`, and gives the copy's first node. */
type Pattern = (then: number) => number;

class Reader {
  /** Node 0 accepts. */
  readonly nodes: Node[] = [{ next: [] }];
  private readonly tokens: string[];

  constructor(
    text: string,
    private readonly memberValue: (name: string) => number,
  ) {
    this.tokens = [...(text.match(TOKEN) ?? [])].reverse();
  }

  whole(): number {
    const pattern = this.alternatives();
    if (this.tokens.length > 0) throw this.malformed();
    return pattern(0);
  }

  private malformed(): Mistake {
    return new Mistake(`this regular expression is malformed at ${this.tokens.at(-1) ?? "its end"}`);
  }

  private accept(token: string): boolean {
    return this.tokens.at(-1) === token && this.tokens.pop() !== undefined;
  }

  private node(next: number[], symbols?: IntSet): number {
    if (this.nodes.length > MOST_NODES) throw new Unsupported("its regular expression is too large");
    return this.nodes.push({ next, symbols }) - 1;
  }

  private alternatives(): Pattern {
    const options: Pattern[][] = [];
    do {
      const parts: Pattern[] = [];
      while (!["|", ")", undefined].includes(this.tokens.at(-1))) parts.push(this.repeated(this.atom()));
      options.push(parts);
    } while (this.accept("|"));
    return (then) => this.node(options.map((parts) => parts.reduceRight((next, part) => part(next), then)));
  }

  private value(): number {
    const token = this.tokens.at(-1) ?? "";
    if (!/^[\w']/.test(token)) throw this.malformed();
    this.tokens.pop();
    return /^\d/.test(token) ? Number(token) : this.memberValue(token.replaceAll("'", ""));
  }

  private atom(): Pattern {
    if (this.accept("(")) {
      const group = this.alternatives();
      if (!this.accept(")")) throw this.malformed();
      return group;
    }
    const symbols = this.accept(".") ? sets.ALL : this.accept("[") ? this.symbolClass() : sets.single(this.value());
    return (then) => this.node([then], symbols);
  }

  private symbolClass(): IntSet {
    const negated = this.accept("^");
    let symbols = sets.EMPTY;
    while (!this.accept("]")) {
      const ends = [this.value()];
      if (this.accept("-")) ends.push(this.value());
      symbols = sets.union(symbols, sets.range(Math.min(...ends), Math.max(...ends)));
    }
    return negated ? sets.complement(symbols) : symbols;
  }

  private counts(): [least: number, most: number] {
    if (this.accept("*")) return [0, Infinity];
    if (this.accept("+")) return [1, Infinity];
    if (this.accept("?")) return [0, 1];
    if (!this.accept("{")) return [1, 1];
    const least = this.value();
    const most = !this.accept(",") ? least : this.tokens.at(-1) === "}" ? Infinity : this.value();
    if (!this.accept("}")) throw this.malformed();
    return [least, most];
  }

  private repeated(once: Pattern): Pattern {
    const [least, most] = this.counts();
    return (then) => {
      let start = most === Infinity ? this.node([then]) : then;
      if (most === Infinity) this.nodes[start].next.push(once(start));
      else for (let i = least; i < most; i++) start = this.node([once(start), then]);
      for (let i = 0; i < least; i++) start = once(start);
      return start;
    };
  }
}

/** The automaton over the symbols from `first` to `last`. `memberValue` gives the number of an enum's member. */
export function automatonOf(text: string, first: number, last: number, memberValue: (name: string) => number): Global {
  const reader = new Reader(text, memberValue);
  const { nodes } = reader;
  const states: number[][] = [];
  const numbers = new Map<string, number>([["", 0]]);
  const stateOf = (entered: readonly number[]): number => {
    const reached = new Set(entered);
    for (const node of reached) if (!nodes[node].symbols) for (const next of nodes[node].next) reached.add(next);
    const state = [...reached].filter((node) => node === 0 || nodes[node].symbols).sort((a, b) => a - b);
    if (!numbers.has(`${state}`)) numbers.set(`${state}`, states.push(state));
    return numbers.get(`${state}`) as number;
  };
  const start = stateOf([reader.whole()]);
  const next: number[][] = [];
  for (const state of states) {
    if (states.length * (last - first + 1) > MOST_TRANSITIONS)
      throw new Unsupported("its regular expression is too large");
    const after = (symbol: number): number[] =>
      state.flatMap((node) => (sets.has(nodes[node].symbols ?? sets.EMPTY, symbol) ? nodes[node].next : []));
    next.push(sets.values(sets.range(first, last)).map((symbol) => stateOf(after(symbol))));
  }
  return {
    name: "regular",
    next,
    first,
    start,
    accepting: sets.of(states.flatMap((state, i) => (state[0] === 0 ? [i + 1] : []))),
  };
}
