/** Random pairs of small models: an edit, an edit with private variables, or two viewpoints and a link. */
import type { Conjunct, Index, Operator, Slot, Term } from "./terms.js";
import * as t from "./terms.js";
import type { Grid, Viewpoint } from "./viewpoints.js";
import { booleans, permutation, primal, setsOfRows } from "./viewpoints.js";

export interface RandomSide {
  readonly text: string;
  /** All that it declares. */
  readonly slots: readonly Slot[];
  /** One for each propagator, and for each declared domain that is narrower than its slot. */
  readonly terms: readonly Term[];
  /** To be minimized. */
  readonly objective?: Term;
  /** The same, less its last constraint. */
  readonly weakened?: RandomSide;
}

export interface RandomPair {
  readonly kind: "edit" | "private" | "link";
  readonly old: RandomSide;
  readonly new: RandomSide;
  readonly link?: Conjunct;
}

interface Draft {
  readonly declarations: string[];
  readonly slots: Slot[];
  readonly items: Conjunct[];
  readonly implicit: Term[];
  objective?: Term;
  maximizes?: boolean;
}

const draft = (): Draft => ({ declarations: [], slots: [], items: [], implicit: [] });

function written(
  { declarations, slots, implicit, objective, maximizes }: Draft,
  items: readonly Conjunct[],
): RandomSide {
  const goal = !objective ? "satisfy" : maximizes ? `maximize -${objective.text}` : `minimize ${objective.text}`;
  const constraints = items.map(({ text }) => `constraint ${text};`);
  return {
    text: ['include "globals.mzn";', ...declarations, ...constraints, `solve ${goal};`].join("\n"),
    slots,
    terms: [...implicit, ...items.flatMap(({ instances }) => instances)],
    objective,
  };
}

function finished(dice: t.Dice, side: Draft): RandomSide {
  const items = dice.several(side.items, side.items.length);
  // Without its equation, a variable that has no bounds would have more values than its slot.
  const canLose = items.length > 0 && !side.declarations.some((text) => /^var int: \w;/.test(text));
  return { ...written(side, items), ...(canLose && { weakened: written(side, items.slice(0, -1)) }) };
}

const COMPARISONS: Operator[] = ["=", "!=", "!=", "<", "<=", "<=", ">="];

function number(dice: t.Dice, variables: readonly Term[]): Term {
  const [a, b] = dice.several(variables, 2);
  const forms = [
    a,
    a,
    t.infix(a, "+", b),
    t.infix(a, "-", b),
    t.least([a, b]),
    t.infix(a, "*", b),
    t.abs(t.infix(a, "-", b)),
  ];
  return dice.pick(forms);
}

/** A statement, and other ways to write it: the first says the same, and the second is a slip. */
function statement(dice: t.Dice, left: Term, variables: readonly Term[]): [Term[], Term[], Term[]] {
  const others = variables.filter(({ slots }) => !left.slots.includes(slots[0]));
  const right = dice.pick([...others, t.index(dice.between(1, 3))]);
  const comparison = dice.pick(COMPARISONS);
  const plain = t.infix(left, comparison, right);
  const same = {
    "=": [t.infix(left, "<=", right), t.infix(left, ">=", right)],
    "!=": [t.infix(t.infix(left, "<", right), "\\/", t.infix(right, "<", left))],
    "<": [t.infix(left, "<=", right), t.infix(left, "!=", right)],
    "<=": [t.infix(left, "<", t.infix(right, "+", t.index(1)))],
    ">=": [t.not(t.infix(left, "<", right))],
  }[comparison as string] as Term[];
  const slip = dice.pick([
    t.infix(left, dice.pick(COMPARISONS), right),
    t.infix(left, comparison, t.infix(right, "+", t.index(1))),
  ]);
  if (dice.chance(75)) return [[plain], same, [slip]];
  const guard = t.infix(dice.pick(variables), "=", t.index(1));
  const guarded = (terms: Term[]): Term[] => terms.map((term) => t.infix(guard, "->", term));
  return [guarded([plain]), guarded(same), guarded([slip])];
}

const add = (side: Draft, terms: readonly Term[]): unknown => side.items.push(...terms.map(t.single));

/** `a`, `b` and `c`, which one side may declare with a value less. */
function sharedVariables(dice: t.Dice, sides: readonly Draft[]): Term[] {
  return ["a", "b", "c"].map((variable) => {
    const slot = { variable, values: t.range(0, dice.pick([1, 2, 2, 3])) };
    const [term, narrow] = [t.read(slot, variable), dice.chance(8) ? dice.pick(sides) : undefined];
    for (const side of sides) {
      const values = side === narrow ? slot.values.slice(1) : slot.values;
      side.declarations.push(`var ${t.rangeText(values)}: ${variable};`);
      side.slots.push(slot);
      side.implicit.push(t.infix(term, ">=", t.index(values[0])));
    }
    return term;
  });
}

/** A private variable that stands for the term: by a definition or an equation, or only as a bound on it. */
function auxiliary(dice: t.Dice, side: Draft, variable: string, term: Term, isBound: boolean): Term {
  const isWide = dice.chance(75);
  const slot = { variable, values: isWide ? t.range(-3, 9) : t.range(0, dice.between(1, 3)) };
  const [own, domain] = [
    t.read(slot, variable),
    isWide && !isBound && dice.chance(30) ? "int" : t.rangeText(slot.values),
  ];
  const isDefined = !isBound && dice.chance(50);
  side.slots.push(slot);
  side.declarations.push(`var ${domain}: ${variable}${isDefined ? ` = ${term.text}` : ""};`);
  if (isDefined) side.implicit.push(t.infix(own, "=", term));
  else add(side, [t.infix(own, isBound ? dice.pick<Operator>([">=", "<=", "!="]) : "=", term)]);
  return own;
}

function edited(dice: t.Dice, kind: "edit" | "private"): RandomPair {
  const sides = [draft(), draft()];
  const variables = sharedVariables(dice, sides);
  for (let k = dice.between(0, 2); k > 0; k--) {
    const [terms] = dice.chance(15)
      ? [[t.alldifferent(variables)]]
      : statement(dice, number(dice, variables), variables);
    for (const side of sides) add(side, terms);
  }
  const [term, seed, isBound] = [number(dice, variables), dice.between(0, 1e6), dice.chance(35)];
  const hidden = kind === "private" ? dice.pick([[0], [1], [1], [0, 1]]) : [];
  const subjects = sides.map((side, i) => {
    if (!hidden.includes(i)) return term;
    const own = auxiliary(dice, side, "pq"[i], term, isBound);
    return dice.chance(25) ? auxiliary(dice, side, "rs"[i], own, dice.chance(40)) : own;
  });
  const rest = variables.filter(({ slots }) => kind === "edit" || !term.slots.includes(slots[0]));
  const forms = subjects.map((subject) => statement(new t.Dice(seed), subject, rest));
  const [before, after] = dice.pick([
    [0, 0],
    [0, 1],
    [1, 0],
    [0, 2],
    [0, 2],
    [0, 3],
    [3, 0],
  ]);
  add(sides[0], forms[0][before] ?? []);
  add(sides[1], forms[1][after] ?? []);
  if (kind === "private" && dice.chance(30)) {
    // A second use of a private variable can close a cycle.
    for (const [i, side] of sides.entries()) add(side, statement(new t.Dice(seed + 1), subjects[i], rest)[0]);
  }
  if (dice.chance(40)) {
    const other = number(dice, variables);
    for (const [i, side] of sides.entries())
      if (dice.chance(95))
        Object.assign(side, { objective: dice.chance(20) ? other : subjects[i], maximizes: dice.chance(15) });
  }
  return { kind, old: finished(dice, sides[0]), new: finished(dice, sides[1]) };
}

const indices = (values: readonly number[]): Index[] => values.map((value) => t.index(value));

/** That each row has one column, and that no two rows have the same, as far as the viewpoint does not say so by itself. */
function structure({ rows, columns }: Grid, { kind, atom, integers }: Viewpoint, isPermutation: boolean): Term[] {
  if (integers) return isPermutation ? [t.alldifferent(indices(integers.indices).map(integers.at))] : [];
  const count = (atoms: Term[]): Term => t.sum(atoms.map(t.toInt));
  const each = indices(rows).map((i) => t.infix(count(indices(columns).map((j) => atom(i, j))), "=", t.index(1)));
  const distinct = indices(columns).map((j) => t.infix(count(indices(rows).map((i) => atom(i, j))), "<=", t.index(1)));
  return kind === "boolean" && isPermutation ? [...each, ...distinct] : each;
}

function linked(dice: t.Dice): RandomPair {
  const dual = dice.pick([permutation, permutation, booleans, setsOfRows]);
  const height = dice.between(2, 3);
  const grid = { rows: t.range(1, height), columns: t.range(1, dual === permutation ? height : dice.between(2, 3)) };
  const [views, sides] = [
    [primal(dice, grid), dual(dice, grid)],
    [draft(), draft()],
  ];
  const isPermutation = dual === permutation || (dual === booleans && dice.chance(50));
  const place = (): [Index, Index] => [t.index(dice.pick(grid.rows)), t.index(dice.pick(grid.columns))];
  const clauses = t.range(1, dice.between(0, 2)).map(() => [place(), place()]);
  const goal = dice.chance(25) ? [place(), place()] : undefined;
  for (const [i, side] of sides.entries()) {
    const { declaration, slots, atom } = views[i];
    side.declarations.push(declaration);
    side.slots.push(...slots);
    // Without one of these, the link is restrictive.
    add(
      side,
      structure(grid, views[i], isPermutation).filter(() => dice.chance(88)),
    );
    for (const [a, b] of clauses)
      add(side, [t.infix(atom(...a), "->", t.not(atom(...(dice.chance(12) ? place() : b))))]);
    if (goal) side.objective = t.sum([goal[0], dice.chance(20) ? place() : goal[1]].map((at) => t.toInt(atom(...at))));
  }
  const whole = t.forall(grid.rows, grid.columns, t.always, (i, j) =>
    t.infix(views[0].atom(i, j), "<->", views[1].atom(i, j)),
  );
  const link = { ...whole, text: (dice.chance(60) && views[1].global) || whole.text };
  const [old, next] = dice.several(sides, 2).map((side) => finished(dice, side));
  return { kind: "link", old, new: next, link };
}

export function randomPair(seed: number): RandomPair {
  const dice = new t.Dice(seed);
  return seed % 3 === 2 ? linked(dice) : edited(dice, seed % 3 === 0 ? "edit" : "private");
}
