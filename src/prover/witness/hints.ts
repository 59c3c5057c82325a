/**
 * Solutions that show a witness to be a fixpoint of the instances with local cells. Finding values for those cells takes
 * a solver, which the checker does not have, while evaluating them does not.
 */
import type { Hint, Witness } from "../../certificate/format.js";
import { decodeDomain } from "../../certificate/witness.js";
import * as sets from "../../model/intset.js";
import type { Box, Shape } from "../../model/shape.js";
import { relationOf } from "../../solver/relation.js";
import type { Context } from "../context.js";

/** The most numbers in all hints. Beyond them the checker searches for itself. */
const MOST_NUMBERS = 2_000_000;

export class Hints {
  private readonly byShape = new Map<Shape, Hint>();
  private numbers = 0;

  constructor(private readonly context: Context) {}

  get all(): Hint[] {
    return [...this.byShape.values()].filter(({ solutions }) => solutions.length > 0);
  }

  /** Adds solutions within the box until each of its values is in one. */
  private cover(shape: Shape, box: Box, { solutions }: Hint): void {
    const within = solutions.filter((solution) => box.every((values, p) => sets.has(values, solution[p])));
    for (let position = 0; position < shape.arity; position++) {
      for (let wanted = box[position], next = 0; this.numbers < MOST_NUMBERS; ) {
        for (; next < within.length; next++) wanted = sets.without(wanted, within[next][position]);
        if (sets.isEmpty(wanted)) break;
        this.context.deadline.check();
        const solution = relationOf(shape).solution(box.with(position, wanted));
        if (!solution) break;
        within.push(solution);
        solutions.push(solution);
        this.numbers += solution.length;
      }
    }
  }

  add(witness: Witness, isOther: (instance: number) => boolean): void {
    const { model, shapes, parts } = this.context;
    const instances = parts.withLocals.filter(isOther);
    const domains = instances.length > 0 ? decodeDomain(model, witness) : [];
    for (const instance of instances) {
      const { shape, scope } = shapes.instance(instance);
      const hint = this.byShape.get(shape) ?? { instance, solutions: [] };
      this.byShape.set(shape, hint);
      this.cover(
        shape,
        scope.map((cell) => domains[cell]),
        hint,
      );
    }
  }
}
