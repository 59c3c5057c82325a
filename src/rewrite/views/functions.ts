/**
 * Finds the constraints which say, on any data, that one place of a relation is a function of the others: at most one
 * variable takes each value, at most one entry of a row is 1, at most one set has each element.
 */

import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import { nodesOf } from "../../minizinc/edit/syntax.js";
import { parsed, spelled } from "../../minizinc/edit/text.js";
import type { Loop } from "./loops.js";
import { bare, looped } from "./loops.js";
import type { Ranges } from "./ranges.js";
import { constantSum, isSameSum, plus } from "./ranges.js";
import type { Relation } from "./relation.js";
import { countedTuple, flattened, indicesIn, isMatrix, relationOf, tupleOf } from "./relation.js";

/** A formula that a constraint posts for each turn of some loops. */
export interface Statement {
  readonly loops: readonly Loop[];
  readonly body: Expression;
}

/** Splits at `forall` and `/\`. It stops where a loop's name would hide another name. */
export function statementsOf(ranges: Ranges, node: Expression, loops: readonly Loop[] = []): Statement[] {
  return conjunctsOf(bare(node)).flatMap((part) => {
    const inner = looped(bare(part), "forall");
    const all = [...loops, ...(inner?.loops ?? [])];
    const hides = all.some(({ name }, i) => ranges.hides(name, all.slice(0, i)));
    return inner && !hides ? statementsOf(ranges, inner.body, all) : [{ loops, body: bare(part) }];
  });
}

/** What one statement says of the tuples that differ only in the place `axis`. */
export interface Count {
  readonly relation: Relation;
  readonly axis: number;
  readonly atMostOne: boolean;
  readonly atLeastOne: boolean;
  readonly statement: Statement;
}

type Line = Pick<Count, "relation" | "axis">;
/** The index of each place, or nothing at the one along which a line runs. */
type Indices = readonly (Expression | undefined)[];

const ALL_DIFFERENT = /^all_?different$/;
const DISJOINT = /^(all_disjoint|partition_set)$/;

class Reader {
  constructor(
    private readonly ranges: Ranges,
    private readonly relation: Relation,
  ) {}

  /** The line, if each loop is the index of one other place and runs over all of it. */
  private along(indices: Indices | undefined, loops: readonly Loop[]): Line | undefined {
    const { relation, ranges } = this;
    const loopOf = (index: Expression, place: number): Loop | undefined =>
      loops.find(
        ({ name, source, where }) => !where && name === spelled(index) && ranges.isSame(source, relation.places[place]),
      );
    const used = new Set(indices?.flatMap((index, place) => (index ? [loopOf(index, place)] : [])));
    const isWhole = indices?.length === loops.length + 1 && used.size === loops.length && !used.has(undefined);
    return isWhole && indices.includes(undefined) ? { relation, axis: indices.indexOf(undefined) } : undefined;
  }

  /** `x[r,..]`, `row(x, r)` or `[x[r,c] | c in C]`, for each r. `entry` reads the indices of one element. */
  line(list: Expression, loops: readonly Loop[], entry: (node: Expression) => Indices | undefined): Line | undefined {
    const { relation, ranges } = this;
    const dimensions = relation.places.length - +!isMatrix(relation);
    const isOwn = (node: Expression): boolean => spelled(node) === relation.array;
    const inner = looped(list);
    if (inner) {
      const indices = entry(inner.body);
      const [{ name, source, where }, ...more] = inner.loops;
      const axis = indices?.findIndex((index) => index && spelled(index) === name) ?? -1;
      const isAll = axis >= 0 && !where && more.length === 0 && ranges.isSame(source, relation.places[axis]);
      return isAll && !ranges.hides(name, loops) ? this.along(indices?.with(axis, undefined), loops) : undefined;
    }
    if (list.kind === "call" && /^(row|col)$/.test(list.name) && isOwn(list.args[0]))
      return this.along(list.name === "row" ? [list.args[1], undefined] : [undefined, list.args[1]], loops);
    const slice = indicesIn(relation, list)?.map((index) => (spelled(index) === ".." ? undefined : index));
    if (slice) return this.along(slice, loops);
    const isFlat = list.kind === "call" && list.name === "array1d" && list.args.length === 1 && isOwn(list.args[0]);
    if (loops.length > 0 || !(isFlat || isOwn(list))) return undefined;
    return dimensions === 1
      ? { relation, axis: 0 }
      : relation.kind === "int"
        ? { relation: flattened(relation), axis: 0 }
        : undefined;
  }

  /** Two entries whose indices differ in one place, where the last two loops run over all such pairs. */
  private pairs(a: Expression, b: Expression, loops: readonly Loop[]): Line | undefined {
    const { relation, ranges } = this;
    const [these, those] = [a, b].map((entry) => indicesIn(relation, entry));
    const [first, second] = loops.slice(-2);
    const differing = these?.flatMap((index, place) =>
      those?.[place] && spelled(index) !== spelled(those[place]) ? place : [],
    );
    if (!these || !those || !second || first.where || differing?.length !== 1) return undefined;
    const [[axis], [i, j]] = [differing, [first.name, second.name]];
    const set = relation.places[axis];
    if (String([these[axis], those[axis]].map((index) => spelled(index)).sort()) !== String([i, j].sort()))
      return undefined;
    const [whole, outer, inner] = [set, first.source, second.source].map((source) => ranges.ends(source));
    const one = constantSum(1);
    const isTriangle =
      !second.where &&
      whole &&
      outer &&
      inner &&
      isSameSum(outer[0], whole[0]) &&
      isSameSum(inner[1], whole[1]) &&
      [whole[1], plus(whole[1], one, -1)].some((end) => isSameSum(outer[1], end)) &&
      isSameSum(inner[0], plus(new Map([[i, 1]]), one));
    const { where } = second;
    const isSquare =
      where?.kind === "binary" &&
      ["<", ">", "!="].includes(where.operator) &&
      String([spelled(where.left), spelled(where.right)].sort()) === String([i, j].sort()) &&
      [first, second].every(({ source }) => ranges.isSame(source, set));
    return isTriangle || isSquare
      ? this.along((these as Indices).with(axis, undefined), loops.slice(0, -2))
      : undefined;
  }

  /** The two entries that a formula keeps apart. */
  private apart(body: Expression): readonly Expression[] | undefined {
    if (this.relation.kind === "int")
      return body.kind === "binary" && body.operator === "!=" ? [body.left, body.right] : undefined;
    if (this.relation.kind !== "set") return undefined;
    if (body.kind === "call") return body.name === "disjoint" ? body.args : undefined;
    if (body.kind !== "binary" || body.operator !== "=") return undefined;
    const isCounted = body.left.kind === "call" && body.left.name === "card" && spelled(body.right) === "0";
    const shared = isCounted ? body.left.args[0] : /^\{\s*\}$/.test(spelled(body.right)) && body.left;
    return shared && shared.kind === "binary" && shared.operator === "intersect"
      ? [shared.left, shared.right]
      : undefined;
  }

  count(statement: Statement): Count | undefined {
    const { relation, ranges } = this;
    const { loops, body } = statement;
    const says = (line: Line | undefined, atMostOne: boolean, atLeastOne: boolean): Count | undefined =>
      line && { ...line, atMostOne, atLeastOne, statement };
    const pair = this.apart(body);
    if (pair) return says(this.pairs(pair[0], pair[1], loops), true, false);
    if (
      body.kind === "call" &&
      (relation.kind === "int" ? ALL_DIFFERENT : DISJOINT).test(body.name) &&
      !isMatrix(relation)
    ) {
      const [list, universe] = body.args;
      const covers = !!universe && ranges.isSame(universe, relation.places.at(-1) as Expression);
      return universe && !covers
        ? undefined
        : says(
            this.line(list, loops, (node) => indicesIn(relation, node)),
            true,
            covers,
          );
    }
    const some = looped(body, "exists");
    if (some && body.kind === "call")
      return says(
        this.line(body.args[0], loops, (node) => tupleOf(relation, node)),
        false,
        true,
      );
    if (body.kind !== "binary" || !["=", "<=", ">="].includes(body.operator) || spelled(body.right) !== "1")
      return undefined;
    const { left, operator } = body;
    if (left.kind !== "call" || !/^(sum|count)$/.test(left.name) || left.args.length !== 1) return undefined;
    if (!isMatrix(relation) && !looped(left.args[0])) return undefined;
    const line = this.line(left.args[0], loops, (node) => countedTuple(relation, node));
    return says(line, operator !== ">=", operator !== "<=");
  }

  /** Whether the sizes of a row of disjoint sets add up to the number of elements, so that each is in one. */
  isExhausted(statements: readonly Statement[]): boolean {
    const { relation, ranges } = this;
    const sized = (node: Expression): Indices | undefined =>
      node.kind === "call" && node.name === "card" ? indicesIn(relation, node.args[0]) : undefined;
    const sides = statements.flatMap(({ loops, body }) =>
      body.kind === "binary" && body.operator === "="
        ? [
            { loops, one: body.left, other: body.right },
            { loops, one: body.right, other: body.left },
          ]
        : [],
    );
    const isSizes = (list: Expression): boolean =>
      (!!looped(list) && !!this.line(list, [], sized)) ||
      sides.some(
        ({ loops: [loop, ...more], one, other }) =>
          loop &&
          !loop.where &&
          more.length === 0 &&
          sized(one)
            ?.map((index) => index && spelled(index))
            .join() === loop.name &&
          spelled(other).replace(/\s/g, "") === `${spelled(list)}[${loop.name}]` &&
          [relation.places[0], ...(ranges.indexSets(list) ?? [parsed("{}")])].every((set) =>
            ranges.isSame(set, loop.source),
          ),
      );
    const size = relation.kind === "set" && relation.places.length === 2 && ranges.size(relation.places[1]);
    return sides.some(
      ({ loops, one, other }) =>
        size &&
        loops.length === 0 &&
        one.kind === "call" &&
        one.name === "sum" &&
        isSameSum(ranges.sum(other), size) &&
        isSizes(one.args[0]),
    );
  }
}

/** A place that is a function of the others. */
export interface Functional extends Line {
  /** Every tuple of the other places has a value here. */
  readonly isTotal: boolean;
  readonly counts: readonly Count[];
}

export function functionsIn(ranges: Ranges, statements: readonly Statement[]): Functional[] {
  const counts = statements.flatMap((statement) => {
    const names = new Set(nodesOf(statement.body).flatMap((node) => (node.kind === "identifier" ? spelled(node) : [])));
    const relations = [...names].flatMap((name) => relationOf(ranges, parsed(name)) ?? []);
    return relations.flatMap((relation) => new Reader(ranges, relation).count(statement) ?? []);
  });
  const keyOf = ({ relation, axis }: Line): string => `${relation.array} ${axis}`;
  const lines = new Map(counts.filter(({ atMostOne }) => atMostOne).map((count) => [keyOf(count), count]));
  return [...lines].flatMap(([key, { relation, axis }]) => {
    const own = counts.filter((count) => keyOf(count) === key);
    const { kind, places } = relation;
    // An integer variable is a function of its indices already.
    if (kind === "int" && axis === places.length - 1) return [];
    const isTotal =
      own.some(({ atLeastOne }) => atLeastOne) ||
      (kind === "int" && ranges.isSameSize(places[axis], places.at(-1) as Expression)) ||
      (axis === 0 && new Reader(ranges, relation).isExhausted(statements));
    return { relation, axis, isTotal, counts: own };
  });
}
