/** One SMT-LIB query under construction. Its symbols are made here, so no user's text is ever one of them. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";

export interface Term {
  readonly sort: "Int" | "Bool";
  readonly text: string;
}

/** A term that stands for a cell, with the domain that the script confines it to. */
export interface Unknown extends Term {
  readonly domain: IntSet;
}

export const numeral = (value: number): string => (value < 0 ? `(- ${BigInt(-value)})` : String(BigInt(value)));
export const and = (parts: readonly string[]): string =>
  parts.length > 1 ? `(and ${parts.join(" ")})` : (parts[0] ?? "true");
export const or = (parts: readonly string[]): string =>
  parts.length > 1 ? `(or ${parts.join(" ")})` : (parts[0] ?? "false");
export const not = (formula: string): string => `(not ${formula})`;

export const asInt = (term: Term): string => (term.sort === "Int" ? term.text : `(ite ${term.text} 1 0)`);
export const asBool = (term: Term): string => (term.sort === "Bool" ? term.text : `(= ${term.text} 1)`);

function inRanges(term: string, set: IntSet): string {
  const parts: string[] = [];
  for (let i = 0; i < set.length; i += 2) {
    const [lo, hi] = [set[i], set[i + 1]];
    const ends = [lo > -Infinity && `(<= ${numeral(lo)} ${term})`, hi < Infinity && `(<= ${term} ${numeral(hi)})`];
    parts.push(lo === hi ? `(= ${term} ${numeral(lo)})` : and(ends.filter((end) => end !== false)));
  }
  return or(parts);
}

/** `term ∈ set`, given that the term lies in `within`. */
export function member(term: Term, set: IntSet, within: IntSet = sets.ALL): string {
  const possible = term.sort === "Bool" ? sets.intersect(within, sets.BOOLEAN) : within;
  const inside = sets.intersect(possible, set);
  const outside = sets.subtract(possible, set);
  if (sets.isEmpty(inside) || sets.isEmpty(outside)) return String(!sets.isEmpty(inside));
  if (term.sort === "Bool") return inside[0] === 1 ? term.text : not(term.text);
  if (sets.isSingle(inside)) return inRanges(term.text, inside);
  return sets.isSingle(outside) ? not(inRanges(term.text, outside)) : inRanges(term.text, set);
}

export const unknownIn = (unknown: Unknown, set: IntSet): string => member(unknown, set, unknown.domain);

export class Script {
  private readonly lines: string[] = [];
  private symbols = 0;
  /** Set once a term multiplies or divides two unknowns. */
  nonlinear = false;

  /** A constant that ranges over `domain`. A 0/1 domain gives a Boolean. */
  declare(domain: IntSet): Unknown {
    const sort = sets.equal(domain, sets.BOOLEAN) ? "Bool" : "Int";
    const text = `v${this.symbols++}`;
    this.lines.push(`(declare-const ${text} ${sort})`);
    if (sort === "Int" && !sets.equal(domain, sets.ALL)) this.assert(inRanges(text, domain));
    return { sort, text, domain };
  }

  /** An abbreviation for a term. */
  define(term: Term): Term {
    if (!term.text.startsWith("(")) return term;
    const text = `t${this.symbols++}`;
    this.lines.push(`(define-fun ${text} () ${term.sort} ${term.text})`);
    return { sort: term.sort, text };
  }

  assert(formula: string): void {
    this.lines.push(`(assert ${formula})`);
  }

  /** A comment of propred's own words. */
  note(words: string): void {
    this.lines.push(`; ${words}`);
  }

  /** The whole query, in standard SMT-LIB, with perhaps one more assertion. */
  text(status: "sat" | "unsat" | "unknown", last?: string): string {
    const header = [`(set-logic ${this.nonlinear ? "QF_NIA" : "QF_LIA"})`, `(set-info :status ${status})`];
    return `${[...header, ...this.lines, ...(last ? [`(assert ${last})`] : []), "(check-sat)"].join("\n")}\n`;
  }
}

export function exactlyOne(script: Script, [first, ...rest]: readonly string[]): string {
  let some = first;
  const clashes = rest.map((atom) => {
    const clash = and([some, atom]);
    const { text } = script.declare(sets.BOOLEAN);
    script.assert(`(= ${text} ${or([some, atom])})`);
    some = text;
    return not(clash);
  });
  return and([some, ...clashes]);
}
