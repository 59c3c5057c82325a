/**
 * Finds the constraints which say, on any data, that one place of a relation is a function of the others: at most one
 * variable takes each value, at most one entry of a row is 1, at most one set has each element.
 */

import type { Expression } from "../../minizinc/ast.js";
import { differenceOf, isSameSet, isSameSize, ownerOf, sizeOf } from "../../minizinc/edit/indices.js";
import type { Posted, Steps } from "../../minizinc/edit/posted.js";
import { covers, listOf, namesOf, postedIn, visitsAll } from "../../minizinc/edit/posted.js";
import { nodesOf } from "../../minizinc/edit/syntax.js";
import { mentions, spelled } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import { groupBy } from "../../model/group.js";
import { distinctIn } from "../clique.js";
import type { Tally } from "../tally.js";
import { talliesIn } from "../tally.js";
import type { Relation } from "./relation.js";
import { countedTuple, flattened, isMatrix, relationOf, tupleOf } from "./relation.js";

/** The tuples of a relation that differ only in the place `axis`. */
interface Line {
  readonly relation: Relation;
  readonly axis: number;
}

/** What one posted formula says of every line. */
export interface Count extends Line {
  readonly from: Posted;
  readonly atMostOne: boolean;
  readonly atLeastOne: boolean;
  /** As a `circuit` does. */
  readonly saysMore?: boolean;
}

/** A place that is a function of the others. */
export interface Functional extends Line {
  /** Every tuple of the other places has a value here. */
  readonly isTotal: boolean;
  readonly counts: readonly Count[];
}

/** The line that the `inner` loops run along, if all the loops visit each tuple once. A tuple may leave out its value. */
function lineOf(
  { program }: Loaded,
  relation: Relation,
  tuple: readonly Expression[] | undefined,
  outer: Steps,
  inner: Steps,
): Line[] {
  const { places, kind } = relation;
  if (!tuple || !covers(program, [...outer, ...inner], tuple, places.slice(0, tuple.length))) return [];
  const along = [...tuple.keys()].filter((place) => mentions(tuple[place], namesOf(inner)));
  // An integer variable is a function of its indices already.
  if (kind === "int" && along.includes(places.length - 1)) return [];
  if (along.length === 1) return [{ relation, axis: along[0] }];
  return kind === "int" && along.length === places.length - 1 ? [{ relation: flattened(relation), axis: 0 }] : [];
}

function byDistinct(loaded: Loaded, from: Posted): Count[] {
  const { groups = [], members = [], entry, universe, saysMore } = distinctIn(loaded, from) ?? {};
  const relation = relationOf(loaded.program, ownerOf(entry));
  if (!relation || isMatrix(relation) || entry?.kind !== "access") return [];
  const atLeastOne = !!universe && isSameSet(loaded.program, universe, relation.places.at(-1) as Expression);
  const said = { from, atMostOne: true, atLeastOne, saysMore: saysMore || (!!universe && !atLeastOne) };
  return lineOf(loaded, relation, entry.indices, groups, members).map((line) => ({ ...line, ...said }));
}

function byExists(loaded: Loaded, from: Posted): Count[] {
  const { body, steps } = from;
  const list = body.kind === "call" && body.name === "exists" && listOf(loaded, body.args[0], steps);
  const relation =
    list && relationOf(loaded.program, ownerOf(nodesOf(list.entry).find(({ kind }) => kind === "access")));
  const lines =
    relation && list.tests.length === 0 && lineOf(loaded, relation, tupleOf(relation, list.entry), steps, list.steps);
  return (lines || []).map((line) => ({ ...line, from, atMostOne: false, atLeastOne: true }));
}

function byTally(loaded: Loaded, { from, outer, inner, weights, term, entry, relation: sign, total }: Tally): Count[] {
  const relation = weights.length === 0 && spelled(total) === "1" && relationOf(loaded.program, ownerOf(entry));
  const lines = relation ? lineOf(loaded, relation, countedTuple(relation, term), outer, inner) : [];
  return lines.map((line) => ({ ...line, from, atMostOne: sign !== ">=", atLeastOne: sign !== "<=" }));
}

/** Whether a relation of two places has as many tuples as lines, as where the sizes of disjoint sets add up to all elements. */
function isExhausted(loaded: Loaded, { relation, axis }: Line): boolean {
  const { program } = loaded;
  const atLeast = talliesIn(loaded).filter((tally) => tally.weights.length === 0 && tally.relation !== "<=");
  const reaches = (outer: Steps, total: Expression): boolean =>
    outer.length === 0
      ? differenceOf(program, total, sizeOf(program, relation.places[1 - axis])) === 0
      : visitsAll(program, outer, total) &&
        atLeast.some(
          (sum) =>
            sum.term === sum.entry &&
            ownerOf(sum.entry) === ownerOf(total) &&
            sum.outer.length === 0 &&
            visitsAll(program, sum.inner, sum.entry) &&
            reaches([], sum.total),
        );
  return (
    relation.places.length === 2 &&
    atLeast.some(({ outer, inner, term, total }) => {
      const tuple = countedTuple(relation, term);
      return tuple && covers(program, [...outer, ...inner], tuple, relation.places) && reaches(outer, total);
    })
  );
}

export function functionsIn(loaded: Loaded): Functional[] {
  const counts = postedIn(loaded).posted.flatMap((from) => [
    ...byDistinct(loaded, from),
    ...byExists(loaded, from),
    ...talliesIn(loaded).flatMap((tally) => (tally.from === from ? byTally(loaded, tally) : [])),
  ]);
  return [...groupBy(counts, ({ relation, axis }) => `${relation.array} ${axis}`).values()].flatMap((own) => {
    const [{ relation, axis }] = own;
    const isTotal =
      own.some(({ atLeastOne }) => atLeastOne) ||
      (relation.kind === "int" &&
        isSameSize(loaded.program, relation.places[axis], relation.places.at(-1) as Expression)) ||
      isExhausted(loaded, own[0]);
    return own.some(({ atMostOne }) => atMostOne) ? { relation, axis, isTotal, counts: own } : [];
  });
}
