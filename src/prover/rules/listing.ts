/** The rules of a subject, written out for a person. */
import { Deadline } from "../../host/deadline.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { SparseBox } from "../../model/nogood.js";
import { directions } from "../../model/nogood.js";
import type { Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { showInstance, showRule } from "../../model/show.js";
import type { Subject } from "../../model/subject.js";
import { instancesOf } from "../../model/subject.js";
import { RULE_BUDGET, rulesOf } from "./rules.js";

const LISTING_BUDGET = 40 * RULE_BUDGET;

/** For each instance its rules, ordered as the paper orders them: by the variables of the premise. */
export function* listRules(model: Model, subject: Subject): Generator<{ constraint: string; rules: string[] }> {
  const nogoodsOf = new Map<Shape, SparseBox[]>();
  for (const id of instancesOf(model, subject)) {
    Deadline.inForce.check();
    const { shape, scope } = Shapes.of(model).instance(id);
    const constraint = showInstance(model, id);
    const nogoods = nogoodsOf.get(shape) ?? rulesOf(shape, LISTING_BUDGET)?.nogoods;
    if (!nogoods) {
      throw new InputError(
        `${constraint} has too many rules to list; try smaller data (prove does not need them listed)`,
        model.instances[id].span,
      );
    }
    nogoodsOf.set(shape, nogoods);
    const rules = nogoods.flatMap((nogood) =>
      directions(nogood).map((position, place) => ({
        rank: nogood.length - place,
        text: showRule(model, scope, nogood, position),
      })),
    );
    yield { constraint, rules: rules.sort((a, b) => a.rank - b.rank).map(({ text }) => text) };
  }
}
