/** Finds the symmetries of some instances. The sorts give the candidates, and the ground model decides. */

import { evaluate, evaluateAgain } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { instancesByCell, localsOf } from "../../model/violations.js";
import type { Implication } from "../../proof/format/logic.js";
import type { Argument } from "../../proof/symmetry/check.js";
import { conditionsArgument } from "../../proof/symmetry/check.js";
import type { Family, Move, Place } from "../../proof/symmetry/format.js";
import { VALUES } from "../../proof/symmetry/format.js";
import type { Given } from "../../proof/symmetry/given.js";
import type { Images } from "../../proof/symmetry/moves.js";
import { entriesOf, generatorsOf, imagesOf, moved, rangeOf } from "../../proof/symmetry/moves.js";
import type { Sort } from "./source/facts.js";
import { sortAt } from "./source/facts.js";
import type { Reading } from "./source/reading.js";

/** In operands of normal forms, of which about a million take a second: only to list the symmetries, to judge breaking, and to add some. */
export const WORK = { listing: 400_000, judging: 2_000_000, breaking: 6_000_000 };

interface Means {
  readonly reading: Reading;
  readonly work: number;
  /** Of the given instances. Most candidates map it to no solution, which is far cheaper to see than by normal forms. */
  readonly solution?: readonly number[];
  /** For a candidate that maps few instances to what is no instance. */
  readonly prove?: (argument: Argument) => Promise<Implication | undefined>;
}

/** Of one instance on an assignment, in operands. */
const WORK_PER_EVALUATION = 0.1;
/** A sort with more elements is a quantity. So is one of values alone that has far more of them than variables. */
const MOST_ELEMENTS = 5000;
const MOST_SPARE_VALUES = 64;
/** An element is tried against so many of the latest classes, and a group is given up after so many failures in a row. */
const CLASSES_TRIED = 3;
const MOST_FAILURES = 12;
/** For the prover: the most conditions of one candidate, and the most generators. */
const MOST_CONDITIONS = 60;
const MOST_PROVED = 8;
/** Among more sorts than this, no two are reversed together. */
const MOST_PAIRED = 6;

/** The places of a sort that have variables of their own, indices first. */
export const placesOf = ({ model }: Given, { places }: Sort): Place[] =>
  places
    .filter(([array]) => entriesOf(model).get(array)?.length)
    .sort((a, b) => Number(a[1] === VALUES) - Number(b[1] === VALUES));

/** Whether the image of a solution violates one of the given instances, whatever the values of local cells. */
export function spoils({ model, instances }: Given, images: Images, solution: readonly number[]): boolean {
  const image = moved(images, solution);
  const changed = [...images.keys()].filter((cell) => image[cell] !== solution[cell]);
  return [...new Set(changed.flatMap((cell) => instancesByCell(model)[cell]))].some(
    (id) => sets.has(instances, id) && !evaluateAgain(model.instances[id].expr, image) && !localsOf(model, id).length,
  );
}

class SymmetrySearch {
  private readonly families: Family[] = [];
  private readonly end: number;
  private proved = 0;

  constructor(
    private readonly given: Given,
    private readonly sorts: readonly Sort[],
    private readonly means: Means,
  ) {
    this.end = given.forms.work + means.work;
  }

  /** What the move does, if it may be a symmetry and the budget lasts. */
  private promising(move: Move): Images | undefined {
    const [{ given }, { solution }] = [this, this.means];
    const images = given.forms.work < this.end ? imagesOf(given.model, move) : undefined;
    const uses = [...(images?.keys() ?? [])].reduce((sum, cell) => sum + instancesByCell(given.model)[cell].length, 0);
    given.forms.work += (images?.size ?? 0) + uses * WORK_PER_EVALUATION;
    // Variables that no constraint mentions are symmetric in every way, and that is no news.
    return images && uses > 0 && !(solution && spoils(given, images, solution)) ? images : undefined;
  }

  private holds(family: Family): boolean {
    return generatorsOf(this.given.model, family).every((move) => this.promising(move) && this.given.keeps(move));
  }

  /** The family, with proofs for the generators that need them. */
  private async provedFamily(family: Family): Promise<Family | undefined> {
    const [{ given }, { solution, prove }] = [this, this.means];
    const moves = generatorsOf(given.model, family);
    if (!moves.every((move) => this.promising(move))) return undefined;
    const implications: Implication[] = [];
    for (const move of moves) {
      if (given.keeps(move)) continue;
      if (!solution || !prove || this.proved >= MOST_PROVED) return undefined;
      const conditions: Expr[] = [];
      for (const { formula } of given.conditionsOfSymmetry(imagesOf(given.model, move) as Images))
        if (conditions.push(formula) > MOST_CONDITIONS || evaluate(formula, solution) !== 1) return undefined;
      this.proved++;
      const implication = await prove(conditionsArgument(given, conditions));
      if (!implication) return undefined;
      implications.push(implication);
    }
    return implications.length > 0 ? { ...family, implications } : family;
  }

  /** The elements whose data agree. None, if the data are too large to compare. */
  private byData(sort: Sort, elements: readonly number[]): number[][] {
    const { forms } = this.given;
    const profiles = elements.map((element) => {
      const profile = forms.work < this.end ? this.means.reading.profile(sort, element) : "";
      forms.work += profile.length + (sort.data.some(({ kind }) => kind === "alike") ? elements.length : 0);
      return profile;
    });
    return forms.work < this.end
      ? [...groupBy(elements.keys(), (k) => profiles[k]).values()].map((group) => group.map((k) => elements[k]))
      : [];
  }

  /** Splits elements whose data agree into classes. */
  private classesIn(family: Family, group: readonly number[]): number[][] {
    if (this.holds({ ...family, classes: [[...group]] })) return [[...group]];
    const classes: number[][] = [];
    for (let [k, failures] = [0, 0]; k < group.length && failures < MOST_FAILURES && group.length > 2; k++) {
      const joins = (members: number[]): boolean => this.holds({ ...family, classes: [[members[0], group[k]]] });
      const found = classes.slice(-CLASSES_TRIED).reverse().find(joins);
      failures = found ? 0 : failures + 1;
      if (found) classes.splice(classes.indexOf(found), 1);
      classes.push([...(found ?? []), group[k]]);
    }
    // The checker takes a swap and a cycle for each class, and those are not the swaps that were tried.
    return classes.filter((members) => members.length > 1 && this.holds({ ...family, classes: [members] }));
  }

  /** The family with each other sort for whose indices it can be permuted separately. */
  private local(family: Family, own: Sort): Family {
    const arrays = new Set(family.places.map(([array]) => array));
    const owners = this.sorts.flatMap((sort) => {
      const places = sort.places.filter(([array, dimension]) => arrays.has(array) && dimension !== VALUES);
      const isOnce = places.length === arrays.size && new Set(places.map(([array]) => array)).size === arrays.size;
      const isMany = isOnce && sets.size(rangeOf(this.given.model, places[0])) > 1;
      return sort !== own && isMany ? [{ over: sort.name, places }] : [];
    });
    const within = owners.filter((owner) => this.holds({ ...family, within: [owner] }));
    return within.length === 1 || (within.length > 1 && this.holds({ ...family, within }))
      ? { ...family, within }
      : family;
  }

  private differences(sort: Sort, [first]: readonly number[][], elements: readonly number[]): Family["differences"] {
    const apart = elements.flatMap((element) => {
      const datum = first.includes(element) ? undefined : this.means.reading.difference(sort, first[0], element);
      return datum ? [{ datum, element }] : [];
    });
    return [...groupBy(apart, ({ datum }) => datum.text).values()].map((some) => ({
      datum: some[0].datum,
      elements: some.map(({ element }) => element),
    }));
  }

  /** Says whether all the elements are interchangeable. */
  private async interchange(sort: Sort, places: Place[], elements: number[]): Promise<boolean> {
    const whole: Family = { kind: "interchange", over: sort.name, places, classes: [elements] };
    const proved = await this.provedFamily(whole);
    const groups = proved ? [] : this.byData(sort, elements);
    const classes =
      proved?.classes ?? groups.flatMap((group) => (group.length > 1 ? this.classesIn(whole, group) : []));
    if (classes.length === 0) return false;
    classes.sort((a, b) => b.length - a.length || a[0] - b[0]);
    const differences = proved ? [] : this.differences(sort, classes, elements);
    const family = proved ?? { ...whole, classes, ...(differences?.length && { differences }) };
    this.families.push(family.implications ? family : this.local(family, sort));
    return !!proved;
  }

  private async add(kind: Family["kind"], over: string, places: Place[]): Promise<boolean> {
    const range = rangeOf(this.given.model, places[0]);
    const isListed = sets.size(range) > 1 && sets.size(range) <= MOST_ELEMENTS;
    const family = isListed && (await this.provedFamily({ kind, over, places, classes: [sets.values(range)] }));
    if (family) this.families.push(family);
    return !!family;
  }

  async run(): Promise<Family[]> {
    const { given, sorts } = this;
    const unreversed: { name: string; places: Place[] }[] = [];
    const isOfValues = ({ places }: Sort): number => Number(places.every(([, dimension]) => dimension === VALUES));
    for (const sort of sorts.toSorted((a, b) => isOfValues(a) - isOfValues(b))) {
      const places = placesOf(given, sort);
      const range = places.length > 0 ? rangeOf(given.model, places[0]) : sets.EMPTY;
      const cells = places.reduce((count, [array]) => count + (entriesOf(given.model).get(array)?.length ?? 0), 0);
      if (cells < 2 || sets.size(range) < 2 || sets.size(range) > MOST_ELEMENTS || given.forms.work >= this.end)
        continue;
      const isValues = places[0][1] === VALUES;
      const isNumbers = isValues && (sets.equal(range, sets.BOOLEAN) || sets.size(range) > cells + MOST_SPARE_VALUES);
      if (!isNumbers && (await this.interchange(sort, places, sets.values(range)))) continue;
      if (!isNumbers && sets.size(range) > 2) await this.add("rotate", sort.name, places);
      // An array with two dimensions in the sort may be reversed in each alone.
      const byArray = [...groupBy(places, ([array]) => array).values()];
      const sides = byArray.some((own) => own.length === 2)
        ? [0, 1].map((k) => byArray.map((own) => own[k] ?? own[0]))
        : [];
      let reversed = 0;
      for (const side of sides) reversed += Number(await this.add("reverse", sort.name, side));
      if (reversed < 2 && !(await this.add("reverse", sort.name, places))) unreversed.push({ name: sort.name, places });
    }
    for (const [k, a] of unreversed.length <= MOST_PAIRED ? unreversed.entries() : [])
      for (const b of unreversed.slice(k + 1)) await this.add("reverse", a.name, [...a.places, ...b.places]);
    const squares = [...(given.model.indexSets ?? [])].flatMap(([array, dims]) => {
      const isSquare = dims.length === 2 && sets.equal(dims[0].members, dims[1].members);
      return isSquare && entriesOf(given.model).get(array)?.length ? [1, 2].map((d): Place => [array, d]) : [];
    });
    if (squares.length > 0) await this.add("transpose", sortAt(sorts, squares[0])?.name ?? "", squares);
    return this.families;
  }
}

export const familiesOf = (given: Given, sorts: readonly Sort[], means: Means): Promise<Family[]> =>
  new SymmetrySearch(given, sorts, means).run();
