/** Random viewpoints of one assignment of rows to columns, and the channels between them. */
import type { Conjunct, Dice, Index, Slot, Term } from "./terms.js";
import { alldifferent, always, forall, index, infix, range, rangeText, read, toInt } from "./terms.js";

export interface Viewpoint {
  readonly kind: "integer" | "permutation" | "boolean" | "set";
  readonly declaration: string;
  readonly slots: readonly Slot[];
  /** "Row `i` has column `j`", as an atom of this viewpoint. */
  readonly atom: (i: Index, j: Index) => Term;
  /** Its integer variables, if it has any. */
  readonly integers?: { readonly indices: readonly number[]; readonly at: (i: Index) => Term };
  /** Its channel to `x`, as a global. */
  readonly global?: string;
}

export interface Grid {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

function integers(name: string, indices: readonly number[], values: readonly number[]) {
  const slots = indices.map((i) => ({ variable: `${name}[${i}]`, values }));
  const at = (i: Index): Term => read(slots[i.at - indices[0]], `${name}[${i.text}]`);
  const declaration = `array[${rangeText(indices)}] of var {${values}}: ${name};`;
  return { declaration, slots, integers: { indices, at } };
}

/** Sometimes `x` lacks a column, so that some links have a side that D_init decides. */
export function primal(dice: Dice, { rows, columns }: Grid): Viewpoint {
  const missing = columns.length > 2 && dice.chance(8) ? dice.pick(columns) : undefined;
  const x = integers(
    "x",
    rows,
    columns.filter((column) => column !== missing),
  );
  return { ...x, kind: "integer", atom: (i, j) => infix(x.integers.at(i), "=", j) };
}

export function permutation(dice: Dice, { rows, columns }: Grid): Viewpoint {
  const offset = dice.chance(15) ? index(dice.pick([-2, 1])) : undefined;
  const y = integers(
    "y",
    columns,
    rows.map((row) => row + (offset?.at ?? 0)),
  );
  return {
    ...y,
    kind: "permutation",
    atom: (i, j) => infix(y.integers.at(j), "=", offset ? infix(i, "+", offset) : i),
    global: offset || rows.length !== columns.length ? undefined : "inverse(x, y)",
  };
}

export function booleans(dice: Dice, { rows, columns }: Grid): Viewpoint {
  const type = dice.pick(["bool", "0..1"]);
  const slots = rows.map((i) => columns.map((j) => ({ variable: `z[${i},${j}]`, values: [0, 1] })));
  const atom = (i: Index, j: Index): Term => {
    const z = read(slots[i.at - rows[0]][j.at - columns[0]], `z[${i.text},${j.text}]`);
    return type === "bool" ? z : infix(z, "=", index(1));
  };
  const declaration = `array[${rangeText(rows)}, ${rangeText(columns)}] of var ${type}: z;`;
  return { kind: "boolean", declaration, slots: slots.flat(), atom };
}

export function setsOfRows(_: Dice, { rows, columns }: Grid): Viewpoint {
  const slots = columns.map((j) => rows.map((element) => ({ variable: `S[${j}]`, element, values: [0, 1] })));
  return {
    kind: "set",
    declaration: `array[${rangeText(columns)}] of var set of ${rangeText(rows)}: S;`,
    slots: slots.flat(),
    atom: (i, j) => read(slots[j.at - columns[0]][i.at - rows[0]], `(${i.text} in S[${j.text}])`),
    global: "int_set_channel(x, S)",
  };
}

export interface RandomChannel extends Conjunct {
  /** The kind of the dual viewpoint, and how the channel is written. */
  readonly features: readonly string[];
}

export function channel(dice: Dice, { rows, columns }: Grid, from: Viewpoint, to: Viewpoint): RandomChannel {
  const link = (i: Index, j: Index): Term => infix(from.atom(i, j), "<->", to.atom(i, j));
  const written = (form: string, conjunct: Conjunct): RandomChannel => ({
    ...conjunct,
    links: true,
    features: [`${to.kind} channel`, form],
  });
  const whole = forall(rows, columns, always, link);
  if (dice.chance(20)) {
    const [a, b] = [index(dice.pick(rows)), index(dice.pick(columns))];
    const where = dice.pick<(i: Index, j: Index) => Term>([
      (i) => infix(i, "!=", a),
      (_, j) => infix(j, "!=", b),
      (_, j) => infix(j, "=", b),
      (i, j) => infix(infix(i, "!=", a), "\\/", infix(j, "!=", b)),
    ]);
    return written("partial channel", forall(rows, columns, where, link));
  }
  if (from.integers && from.kind === "integer" && to.global && dice.chance(55)) {
    if (!to.integers || dice.chance(75)) return written("global channel", { ...whole, text: to.global });
    const { at } = from.integers;
    const instances = [...whole.instances, alldifferent(rows.map((i) => at(index(i))))];
    return written("domain channel", { text: `(${to.global} :: domain)`, instances });
  }
  if (dice.chance(85)) return written("equivalences", whole);
  const equation = (i: Index, j: Index): Term => infix(toInt(to.atom(i, j)), "=", toInt(from.atom(i, j)));
  return written("equations", forall(rows, columns, always, equation));
}

export function grid(dice: Dice, square: boolean): Grid {
  const [firstRow, firstColumn] = [dice.pick([0, 1, 1]), dice.pick([-1, 0, 1, 1])];
  const height = dice.pick([2, 3, 3, 3, 3, 4]);
  const width = square ? height : dice.pick([2, 3, 3]);
  return { rows: range(firstRow, firstRow + height - 1), columns: range(firstColumn, firstColumn + width - 1) };
}
