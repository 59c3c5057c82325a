/** Random small dual models, as MiniZinc text and as the propagators that the text stands for. */
import type { Conjunct, Index, Operator, Slot, Term } from "./terms.js";
import * as t from "./terms.js";
import type { Grid, Viewpoint } from "./viewpoints.js";
import { booleans, channel, grid, permutation, primal, setsOfRows } from "./viewpoints.js";

export interface RandomItem {
  readonly name: string;
  readonly conjuncts: readonly Conjunct[];
  /** Inside `redundant_constraint`. */
  readonly droppable: boolean;
}

export interface RandomModel {
  readonly declarations: readonly string[];
  readonly slots: readonly Slot[];
  readonly items: readonly RandomItem[];
  /** For `--keep`. */
  readonly keep: readonly string[];
  readonly features: readonly string[];
}

interface Scene extends Grid {
  readonly dice: t.Dice;
  /** An integer variable that belongs to every viewpoint. */
  readonly shared: Term;
}

/** Draws one statement, which can then be made in several viewpoints. Some viewpoints cannot make it. */
type Theme = (scene: Scene) => (view: Viewpoint) => Conjunct | undefined;

const COMPARISONS: Operator[] = ["=", "=", "!=", "<", "<=", ">="];
const indices = (values: readonly number[]): Index[] => values.map((value) => t.index(value));
const places = ({ rows, columns }: Grid): [Index, Index][] =>
  indices(rows).flatMap((i) => indices(columns).map((j): [Index, Index] => [i, j]));

const clause: Theme = (scene) => {
  const { dice, shared } = scene;
  const literals = dice.several(places(scene), dice.between(1, 3)).map((place) => ({ place, sign: dice.chance(50) }));
  const extra = dice.chance(25) ? [t.infix(shared, dice.pick(COMPARISONS), t.index(1))] : [];
  return ({ atom }) =>
    t.single(
      t.exists([...literals.map(({ place, sign }) => (sign ? atom(...place) : t.not(atom(...place)))), ...extra]),
    );
};

/** A weighted count over a row, a column or scattered places. */
const count: Theme = (scene) => {
  const { dice, shared } = scene;
  const [row, column] = dice.pick(places(scene));
  const counted = dice.pick([
    places(scene).filter(([i]) => i.at === row.at),
    places(scene).filter(([, j]) => j.at === column.at),
    places(scene).filter(([, j]) => j.at === column.at),
    dice.several(places(scene), dice.between(3, 6)),
  ]);
  const weights = dice.chance(35) ? counted.map(() => t.index(dice.pick([-1, 1, 2, 2, 3]))) : undefined;
  const [comparison, bound] = [dice.pick(COMPARISONS), dice.pick([shared, shared, t.index(1), t.index(1), t.index(2)])];
  return ({ atom }) => {
    const terms = counted.map((place) => t.toInt(atom(...place)));
    return t.single(
      t.infix(t.sum(terms.map((a, k) => (weights ? t.infix(weights[k], "*", a) : a))), comparison, bound),
    );
  };
};

/** Forbids the pairs of columns of two rows that break a comparison: at once on `x`, and pair by pair elsewhere. */
const relation: Theme = ({ dice, rows, columns }) => {
  const [a, b] = indices(dice.several(rows, 2));
  const [comparison, gap] = [dice.pick<Operator>(["<", "<=", "!="]), t.index(dice.pick([0, 0, 1]))];
  const holds = (left: Term, right: Term): Term => t.infix(t.infix(left, "+", gap), comparison, right);
  return ({ kind, atom, integers }) => {
    if (integers && kind === "integer") return t.single(holds(integers.at(a), integers.at(b)));
    const excluded = (i: Index, j: Index): Term => t.infix(atom(a, i), "->", t.not(atom(b, j)));
    return t.forall(columns, columns, (i, j) => t.not(holds(i, j)), excluded);
  };
};

const distinct: Theme =
  ({ dice, rows, columns }) =>
  ({ integers, atom, kind }) => {
    if (integers) {
      const variables = indices(integers.indices).map(integers.at);
      const differ = (i: Index, j: Index): Term => t.infix(integers.at(i), "!=", integers.at(j));
      const pairwise = t.forall(integers.indices, integers.indices, t.ascending, differ);
      const global = t.alldifferent(variables);
      const byValue = { ...pairwise, text: `(${global.text} :: value_propagation)` };
      return dice.pick([pairwise, { ...t.single(global), byValue: pairwise.instances }, byValue]);
    }
    if (kind !== "set") return undefined;
    return t.forall(columns, columns, t.ascending, (i, j) => {
      const both = indices(rows).map((row) => t.infix(atom(row, i), "/\\", atom(row, j)));
      return { ...t.not(t.exists(both)), text: `(S[${i.text}] intersect S[${j.text}] = {})` };
    });
  };

/** The load of a column, which the set viewpoint writes with `card` or a sum over the set. */
const load: Theme = ({ dice, rows, columns, shared }) => {
  const [column, weighted, comparison] = [t.index(dice.pick(columns)), dice.chance(40), dice.pick(COMPARISONS)];
  return ({ kind, atom }) => {
    const total = t.sum(indices(rows).map((i) => t.infix(weighted ? i : t.index(1), "*", t.toInt(atom(i, column)))));
    const overSet = weighted ? `sum(e in S[${column.text}])(e)` : `card(S[${column.text}])`;
    return t.single(t.infix(kind === "set" ? { ...total, text: overSet } : total, comparison, shared));
  };
};

const inclusion: Theme = ({ dice, rows, columns }) => {
  const [a, b] = indices(dice.several(columns, 2));
  return ({ kind, atom }) => {
    const implied = (i: Index): Term => t.infix(atom(i, a), "->", atom(i, b));
    if (kind !== "set") return t.forall(rows, [0], t.always, implied);
    const text = `(S[${a.text}] subset S[${b.text}])`;
    return t.single({ ...t.least(indices(rows).map(implied)), text });
  };
};

/** Arithmetic, partial functions, tables and local variables, on the integer variables of one viewpoint. */
const arithmetic: Theme =
  ({ dice, shared }) =>
  ({ integers }) => {
    if (!integers) return undefined;
    const [a, b, c] = dice.several([...indices(integers.indices).map(integers.at), shared], 3);
    const compare = (left: Term): Term =>
      t.infix(left, dice.pick(COMPARISONS), dice.pick([c, c, t.index(dice.between(0, 3))]));
    const row = (): number[] => [a, b].map((term) => dice.pick(term.slots[0].values));
    const local = `(let { var 0..1: k } in ${a.text} + 2 * k = ${b.text} + 1)`;
    const make = dice.pick([
      () => compare(t.infix(a, dice.pick<Operator>(["+", "+", "-", "*", "div", "mod"]), b)),
      () => compare(t.abs(t.infix(a, "-", b))),
      () => compare(t.least([a, b])),
      () => compare(t.element(a, [b, t.index(dice.between(0, 2))])),
      () => t.infix(compare(t.infix(a, dice.pick<Operator>(["div", "mod", "-"]), b)), "->", compare(a)),
      () => t.infix(a, dice.pick(COMPARISONS), b),
      () => t.table([a, b], t.range(1, dice.between(3, 7)).map(row)),
      () => t.combine(local, [a, b], (x, y) => x === y + 1 || x + 2 === y + 1),
    ]);
    return t.single(make());
  };

const THEMES = [clause, clause, count, count, count, relation, relation, distinct, distinct, load, inclusion];

/** The oracle visits every domain of an instance's variables, so their number bounds the width of a constraint. */
const MOST_DOMAINS = 11_000;
const domainCount = ({ slots }: Term): number => slots.reduce((n, slot) => n * (2 ** slot.values.length - 1), 1);

/** Statements made in one to three viewpoints, and now and then weakened, so that many are redundant. */
function statements(scene: Scene, views: readonly Viewpoint[]): Conjunct[] {
  const { dice } = scene;
  const theme = dice.chance(25) ? arithmetic(scene) : dice.pick(THEMES)(scene);
  const made = dice
    .several(views, dice.pick([1, 2, 2, 3]))
    .flatMap((view) => theme(view) ?? [])
    .filter(({ instances, byValue }) => byValue || instances.every((term) => domainCount(term) <= MOST_DOMAINS));
  const [term] = made[0]?.instances ?? [];
  if (made[0]?.text === term?.text && term && domainCount(term) < 400 && dice.chance(20)) {
    made.push(t.single(t.infix(term, "\\/", dice.pick(views).atom(...dice.pick(places(scene))))));
  }
  return made;
}

export function randomModel(seed: number): RandomModel {
  const dice = new t.Dice(seed);
  const duals = dice.several([permutation, booleans, setsOfRows], dice.pick([1, 1, 1, 2]));
  const shape = grid(dice, duals.includes(permutation) && dice.chance(90));
  const views = [primal, ...duals].map((make) => make(dice, shape));
  const channels = views.slice(1).map((view, k) => channel(dice, shape, dice.pick(views.slice(0, k + 1)), view));
  const slot = { variable: "t", values: t.range(dice.pick([-1, 0, 0, 1]), dice.pick([2, 3])) };
  const scene = { ...shape, dice, shared: t.read(slot, "t") };

  const pool = t.range(1, dice.between(2, 3)).flatMap(() => statements(scene, views));
  const shuffled = dice.several(pool, pool.length);
  const items: RandomItem[] = channels.map((made, k) => ({ name: `link${k}`, conjuncts: [made], droppable: false }));
  while (shuffled.length > 0) {
    const conjuncts = shuffled.splice(0, dice.chance(20) ? 2 : 1);
    items.push({ name: `c${items.length}`, conjuncts, droppable: conjuncts.length === 1 && dice.chance(8) });
  }
  return {
    declarations: [...views.map((view) => view.declaration), `var ${t.rangeText(slot.values)}: t;`],
    slots: [...views.flatMap((view) => view.slots), slot],
    items: dice.several(items, items.length),
    keep: dice.chance(15) ? [dice.pick(items).name] : [],
    features: channels.flatMap((made) => made.features),
  };
}

/** The model with one item of a single instance changed, if it has one. Every number of the grounding stays. */
export function altered(model: RandomModel, dice: t.Dice): RandomModel | undefined {
  const singles = model.items.filter(
    ({ conjuncts }) => conjuncts.length === 1 && conjuncts[0].text === conjuncts[0].instances[0].text,
  );
  if (singles.length === 0) return undefined;
  const item = dice.pick(singles);
  const [term] = item.conjuncts[0].instances;
  const slot = dice.pick(term.slots);
  const value = t.read(slot, slot.element === undefined ? slot.variable : `(${slot.element} in ${slot.variable})`);
  const atom = t.infix(
    t.infix(value, "+", t.index(0)),
    dice.pick<Operator>(["=", "!="]),
    t.index(dice.pick(slot.values)),
  );
  const conjuncts = [t.single(t.infix(atom, dice.pick<Operator>(["\\/", "\\/", "<->"]), term))];
  return { ...model, items: model.items.map((other) => (other === item ? { ...item, conjuncts } : other)) };
}

export function textOf({ declarations, items }: RandomModel): string {
  const constraints = items.map(({ name, conjuncts, droppable }) => {
    const body = conjuncts.map((conjunct) => conjunct.text).join(" /\\ ");
    return `constraint :: "${name}" ${droppable ? `redundant_constraint(${body})` : body};`;
  });
  return ['include "globals.mzn";', ...declarations, ...constraints, "solve satisfy;", ""].join("\n");
}
