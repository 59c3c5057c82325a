/**
 * Solves equations between index terms for their **unknowns**, the names that start with `?`. The answers are guesses
 * that Z3 confirms or not, so an equation that cannot be solved is passed over.
 */
import type { Term } from "../../proof/symbolic/term.js";
import * as t from "../../proof/symbolic/term.js";

export type Solution = ReadonlyMap<string, Term>;
export type Equation = readonly [Term, Term];

/** `constant + Σ weight · part`, keyed by the JSON of each part. */
interface Linear {
  readonly constant: number;
  readonly parts: ReadonlyMap<string, readonly [weight: number, part: Term]>;
}

const isUnknown = (term: Term): term is string => typeof term === "string" && term.startsWith("?");
export const unknownsOf = (term: Term): string[] => t.freeNames(term).filter(isUnknown);
const hasUnknown = (term: Term): boolean => unknownsOf(term).length > 0;

function linear(term: Term): Linear {
  const parts = new Map<string, readonly [number, Term]>();
  let constant = 0;
  const add = (weight: number, part: Term): void => {
    if (typeof part === "number") constant += weight * part;
    else if (t.is(part, "+")) for (const arg of part.args) add(weight, arg);
    else if (t.is(part, "*") && typeof part.args[0] === "number") add(weight * part.args[0], part.args[1]);
    else {
      const plain = typeof part === "object" ? t.mapped(part, simplified) : part;
      const key = JSON.stringify(plain);
      const total = weight + (parts.get(key)?.[0] ?? 0);
      if (total === 0) parts.delete(key);
      else parts.set(key, [total, plain]);
    }
  };
  add(1, term);
  return { constant, parts };
}

function termOf({ constant, parts }: Linear): Term {
  const sorted = [...parts].sort(([a], [b]) => (a < b ? -1 : 1));
  return t.plus(...sorted.map(([, [weight, part]]) => t.times(weight, part)), constant);
}

/** The term with its linear parts collected and its constant comparisons decided, so that equal indices look equal. */
export function simplified(term: Term): Term {
  if (typeof term !== "object") return term;
  if (term.op === "+" || term.op === "*") return termOf(linear(term));
  const plain = t.rebuilt(term, simplified);
  if (!t.is(plain, "=") && !t.is(plain, "<=")) return plain;
  const difference = simplified(t.minus(plain.args[0], plain.args[1]));
  return typeof difference !== "number" ? plain : plain.op === "=" ? difference === 0 : difference <= 0;
}

export const resolved = <T extends Term>(term: T, solution: Solution): T =>
  simplified(t.substitute(term, solution)) as T;

function extended(solution: Solution, unknown: string, value: Term): Solution {
  const one = new Map([[unknown, simplified(value)]]);
  return new Map([...[...solution].map(([name, term]) => [name, resolved(term, one)] as const), ...one]);
}

const head = (term: Term): string => (typeof term === "object" ? JSON.stringify({ ...term, args: [] }) : "");

/** Equates the arguments of two like parts that would cancel, as in `before[?r,1] - before[r,1]`. */
function matchParts({ parts }: Linear, solution: Solution): Solution {
  for (const [weight, part] of parts.values()) {
    if (typeof part !== "object" || !hasUnknown(part)) continue;
    const twin = [...parts.values()].find(([w, other]) => w === -weight && head(other) === head(part))?.[1];
    if (typeof twin === "object") return unify(pairUp(part.args, twin.args), solution);
  }
  return solution;
}

/** Solves for one unknown that occurs only linearly, preferring one that needs no division. */
function isolate({ constant, parts }: Linear, solution: Solution): Solution {
  const entries = [...parts];
  const candidates = entries
    .filter(([, [, part]]) => isUnknown(part))
    .filter(([key, [, name]]) => entries.every(([k, [, part]]) => k === key || !t.freeNames(part).includes(`${name}`)))
    .sort(([, [a]], [, [b]]) => Math.abs(a) - Math.abs(b));
  if (candidates.length === 0) return solution;
  const [key, [weight, unknown]] = candidates[0];
  const rest = entries.filter(([k]) => k !== key);
  const divides = constant % weight === 0 && rest.every(([, [w]]) => w % weight === 0);
  const scale = divides ? -weight : -Math.sign(weight);
  const scaled = new Map(rest.map(([k, [w, part]]) => [k, [w / scale, part] as const]));
  const value = termOf({ constant: constant / scale + 0, parts: scaled });
  return extended(solution, `${unknown}`, divides ? value : t.div(value, Math.abs(weight)));
}

export const pairUp = (a: readonly Term[], b: readonly Term[]): Equation[] =>
  a.slice(0, b.length).map((term, k) => [term, b[k]]);

/** The indices `e div w` and `e mod w` of a flattened array become two unknowns, with `e = w · quotient + remainder`. */
function withoutDivision(equations: readonly Equation[], known: Solution): readonly Equation[] {
  const parts = equations.flat().flatMap(t.subterms);
  const remainder = parts.find((part) => t.is(part, "mod") && hasUnknown(t.substitute(part, known)));
  if (!remainder || !t.is(remainder, "mod")) return equations;
  const [dividend, divisor] = remainder.args;
  const [q, r] = ["quotient", "remainder"].map((name) => `?${name} ${JSON.stringify(dividend)}`);
  const replaced = (term: Term): Term => {
    if (typeof term !== "object") return term;
    if (t.isSame(term.args, remainder.args) && (term.op === "div" || term.op === "mod"))
      return term.op === "div" ? q : r;
    return t.mapped(term, replaced);
  };
  return [
    ...equations.map(([a, b]): Equation => [replaced(a), replaced(b)]),
    [dividend, t.plus(t.times(divisor, q), r)],
  ];
}

/** Earlier equations take precedence where they disagree. */
export function unify(equations: readonly Equation[], known: Solution = new Map()): Solution {
  return withoutDivision(equations, known).reduce((solution, [a, b]) => {
    const difference = (under: Solution): Linear => linear(t.substitute(t.minus(a, b), under));
    if (!hasUnknown(t.substitute(t.minus(a, b), solution))) return solution;
    const matched = matchParts(difference(solution), solution);
    return isolate(difference(matched), matched);
  }, known);
}

/**
 * The solutions in which all of `wanted` is free of unknowns, each reached by at most `most` of the `options`, every one
 * of which must solve something.
 */
export function completions(
  wanted: readonly Term[],
  options: readonly (readonly Equation[])[],
  known: Solution,
  most: number,
): Solution[] {
  if (!wanted.some((term) => hasUnknown(t.substitute(term, known)))) return [known];
  if (most === 0) return [];
  return options.flatMap((equations, k) => {
    const next = unify(equations, known);
    return next.size > known.size ? completions(wanted, options.slice(k + 1), next, most - 1) : [];
  });
}
