/** Other data for a model, on which to look for a size at which a claim fails. */

import type { Deadline } from "../../host/deadline.js";
import type { Declaration } from "../../minizinc/ast.js";
import { textOf } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import { groundWith } from "../../minizinc/other-data.js";
import type { Subject } from "../../model/subject.js";
import type { SymbolicModel } from "../../proof/symbolic/family.js";
import { isRemoved } from "../../proof/symbolic/obligations.js";
import * as t from "../../proof/symbolic/term.js";

/** Lists of assignments, of which the first that the model accepts is meant. */
export type Alternatives = string[][];

/** Large enough for a loop to have a middle, and small enough to be decided at once. */
const SECOND_SIZE = 4;
const SMALL_SIZES = [1, 2, 3, 4];
/** A size is tried only if no family would have about this many instances or terms. */
const MOST_INSTANCES = 100_000;
const MOST_SIZES = 24;

/** Small sizes, the next ones up, and those round each number in the model, where a claim may stop holding. */
function sizesNear(given: number, { items, cells }: SymbolicModel): number[] {
  const families = items.flatMap((item) => item.families);
  const terms = [
    ...families.flatMap(({ guard, formula }) => [guard, formula]),
    ...[...cells.values()].map(({ fact }) => fact),
  ];
  const numbers = terms.flatMap(t.subterms).flatMap((term) => (typeof term === "number" ? [Math.abs(term)] : []));
  const depths = families.map(({ binders, formula }) =>
    t
      .subterms(formula)
      .reduce<number>((most, term) => Math.max(most, binders.length + (t.isSum(term) ? term.binders.length : 0)), 1),
  );
  const depth = depths.reduce((a, b) => Math.max(a, b), 1);
  const sizes = [...SMALL_SIZES, given + 1, given + 2, 2 * given, ...numbers.flatMap((n) => [n, n + 1])];
  const affordable = (size: number): boolean => size > 0 && size ** depth <= MOST_INSTANCES;
  return [...new Set(sizes)].filter((size) => size !== given && affordable(size));
}

/** An array of the declared type, whose entries vary with `seed`. */
function filling({ type }: Declaration, seed: number): string | undefined {
  if (type.kind !== "array-type" || type.element.kind !== "scalar-type") return undefined;
  const { base } = type.element;
  const sets = type.indices.map(({ type: index }) =>
    index.kind === "scalar-type" && index.base.kind === "domain" ? textOf(index.base.domain.span) : `1..${seed + 1}`,
  );
  const domain = base.kind === "domain" ? textOf(base.domain.span) : "0..3";
  const spread = `(k * ${seed} + k div 3)`;
  const member = `set2array(${domain})[1 + ${spread} mod card(${domain})]`;
  const entry = type.element.set ? "{}" : base.kind === "bool" ? `${spread} mod 2 = 0` : member;
  return `array${sets.length}d(${sets.join(", ")}, [${entry} | k in 1..${sets.map((set) => `card(${set})`).join(" * ")}])`;
}

const refilled = ({ program }: Loaded, { parameters }: SymbolicModel, seed: number): string[] =>
  parameters.flatMap(({ name, written }) => {
    const declaration = program.declarations.get(name)?.declaration;
    const value = declaration && filling(declaration, seed);
    return value ? [`${written} = ${value}`] : [];
  });

/** New sizes with the given arrays, or else with arrays that fit them. */
const resized = (loaded: Loaded, symbolic: SymbolicModel, sizes: string[]): Alternatives =>
  t.distinct([sizes, [...sizes, ...refilled(loaded, symbolic, 1)]]);

/** Every integer at a small size other than its own. If none shrinks, the data lies within any range of a proof. */
export function secondSize(loaded: Loaded, symbolic: SymbolicModel): { data: Alternatives; isLarger: boolean } {
  const sizes = symbolic.parameters.flatMap(({ written, given }) =>
    given === undefined ? [] : [`${written} = ${given > SECOND_SIZE ? SECOND_SIZE : given + 1}`],
  );
  const isLarger = symbolic.parameters.every(({ given = 0 }) => given <= SECOND_SIZE);
  return { data: sizes.length > 0 ? resized(loaded, symbolic, sizes) : [], isLarger };
}

/** Each array refilled, then each integer at other sizes, the smaller first. */
export function otherData(loaded: Loaded, symbolic: SymbolicModel): Alternatives[] {
  const sizes = symbolic.parameters
    .flatMap(({ written, given }) =>
      given === undefined ? [] : sizesNear(given, symbolic).map((size) => ({ written, size })),
    )
    .sort((a, b) => a.size - b.size)
    .slice(0, MOST_SIZES);
  return [
    ...[0, 1, 2].flatMap((seed) => refilled(loaded, symbolic, seed)).map((one) => [[one]]),
    ...sizes.map(({ written, size }) => resized(loaded, symbolic, [`${written} = ${size}`])),
  ];
}

type Grounded = NonNullable<ReturnType<typeof groundWith>> & { item: number; data: string[] };

/**
 * For each try, the model with the first alternative that it accepts, and the subject's number in it. If the plan removes the
 * subject, the other items that it removes are left out. Throws `Timeout`.
 */
export function* groundOthers(
  { program }: Loaded,
  tries: Iterable<Alternatives>,
  deadline: Deadline,
  subject: Subject,
  plan: readonly Subject[] = [],
): Generator<Grounded> {
  const removed = plan.filter(({ item, conjunct }) => conjunct === undefined && item !== subject.item);
  const gone = new Set<unknown>(isRemoved(subject, plan) ? removed.map(({ item }) => program.origins[item]) : []);
  const items = program.items.filter((item) => !gone.has(item));
  for (const alternatives of tries) {
    for (const data of alternatives) {
      deadline.check();
      const other = groundWith({ ...program, items }, data, deadline);
      if (!other) continue;
      yield { ...other, data, item: other.program.origins.indexOf(program.origins[subject.item]) };
      break;
    }
  }
}
