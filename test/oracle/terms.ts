/**
 * Expressions that carry both their MiniZinc text and their meaning. Nothing in this folder but the test itself imports
 * from src/, so that the oracle cannot inherit a fault of the product.
 */

/** An integer or Boolean variable, or the membership of one element in a set variable. */
export interface Slot {
  readonly variable: string;
  readonly element?: number;
  readonly values: readonly number[];
}

/** Booleans are 0 and 1, and an undefined integer is NaN. */
export interface Term {
  readonly text: string;
  readonly slots: readonly Slot[];
  readonly value: (of: (slot: Slot) => number) => number;
}

/** A fixed integer: a literal, or one value of a generator's variable. */
export interface Index extends Term {
  readonly at: number;
}

export const index = (at: number, text = at < 0 ? `(${at})` : String(at)): Index => ({
  at,
  text,
  slots: [],
  value: () => at,
});

export const read = (slot: Slot, text: string): Term => ({ text, slots: [slot], value: (of) => of(slot) });

export function combine(text: string, parts: readonly Term[], apply: (...values: number[]) => number | boolean): Term {
  return {
    text,
    slots: [...new Set(parts.flatMap((part) => part.slots))],
    value: (of) => Number(apply(...parts.map((part) => part.value(of)))),
  };
}

/** A comparison with NaN is false, which is MiniZinc's rule for an undefined operand. */
const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  div: (a, b) => (b === 0 ? Number.NaN : Math.trunc(a / b)),
  mod: (a, b) => a % b,
  "=": (a, b) => a === b,
  "!=": (a, b) => a < b || a > b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "/\\": (a, b) => a && b,
  "\\/": (a, b) => a || b,
  "->": (a, b) => !a || b,
  "<->": (a, b) => a === b,
} satisfies Record<string, (a: number, b: number) => number | boolean>;

export type Operator = keyof typeof OPERATORS;

export const infix = (a: Term, operator: Operator, b: Term): Term =>
  combine(`(${a.text} ${operator} ${b.text})`, [a, b], OPERATORS[operator]);

export const list = (terms: readonly Term[]): string => `[${terms.map((term) => term.text).join(", ")}]`;
export const not = (a: Term): Term => combine(`(not ${a.text})`, [a], (value) => !value);
export const abs = (a: Term): Term => combine(`abs(${a.text})`, [a], Math.abs);
export const toInt = (a: Term): Term => ({ ...a, text: `bool2int(${a.text})` });
export const least = (terms: readonly Term[]): Term => combine(`min(${list(terms)})`, terms, Math.min);
export const exists = (terms: readonly Term[]): Term => combine(`exists(${list(terms)})`, terms, Math.max);

export const sum = (terms: readonly Term[]): Term =>
  combine(`sum(${list(terms)})`, terms, (...values) => values.reduce((a, b) => a + b, 0));

export const alldifferent = (terms: readonly Term[]): Term =>
  combine(`alldifferent(${list(terms)})`, terms, (...values) => new Set(values).size === values.length);

export const element = (position: Term, terms: readonly Term[]): Term =>
  combine(`${list(terms)}[${position.text}]`, [position, ...terms], (at, ...values) => values[at - 1] ?? Number.NaN);

export const table = (terms: readonly Term[], rows: readonly (readonly number[])[]): Term =>
  combine(`table(${list(terms)}, [| ${rows.join(" | ")} |])`, terms, (...values) =>
    rows.some((row) => row.every((value, i) => value === values[i])),
  );

export const range = (lo: number, hi: number): number[] => Array.from({ length: hi - lo + 1 }, (_, i) => lo + i);
export const rangeText = (values: readonly number[]): string => `${values[0]}..${values.at(-1)}`;
export const pairs = <T>(items: readonly T[]): [T, T][] =>
  items.flatMap((a, i) => items.slice(i + 1).map((b): [T, T] => [a, b]));

/** One operand of an item's outermost `/\`, with the propagators that it stands for. */
export interface Conjunct {
  readonly text: string;
  readonly instances: readonly Term[];
  /** Written as a channel. */
  readonly links?: boolean;
  /** For an `alldifferent`: its disequations. */
  readonly byValue?: readonly Term[];
}

export const single = (term: Term): Conjunct => ({ text: term.text, instances: [term] });

/** `body` draws nothing at random, so that its text is the same for all indices. At least one pair meets `where`. */
export function forall(
  is: readonly number[],
  js: readonly number[],
  where: (i: Index, j: Index) => Term,
  body: (i: Index, j: Index) => Term,
): Conjunct {
  const all = is.flatMap((i) => js.map((j) => [index(i, "i"), index(j, "j")] as const));
  const instances = all.filter(([i, j]) => where(i, j).value(() => Number.NaN)).map(([i, j]) => body(i, j));
  const generators = `i in ${rangeText(is)}, j in ${rangeText(js)} where ${where(...all[0]).text}`;
  return { text: `forall(${generators})(${instances[0].text})`, instances };
}

export const always = (): Term => index(1, "true");
export const ascending = (i: Index, j: Index): Term => infix(i, "<", j);

/** Seeded choices, by the Park-Miller generator. */
export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = ((Math.imul(seed + 1, 0x2c1b3c6d) ^ (seed << 13)) >>> 2) + 1;
  }

  between(lo: number, hi: number): number {
    this.state = (this.state * 48271) % 2147483647;
    return lo + (this.state % (hi - lo + 1));
  }

  chance(percent: number): boolean {
    return this.between(1, 100) <= percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  /** `count` different items, in a random order. */
  several<T>(items: readonly T[], count: number): T[] {
    const rest = [...items];
    return range(1, Math.min(count, items.length)).flatMap(() => rest.splice(this.between(0, rest.length - 1), 1));
  }
}
