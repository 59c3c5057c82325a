/** Symmetry breaking removes a solution, and with it all that are as good, or all of its copies under the symmetries found. */

import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { checkWholeSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import { checkClash } from "../checker/roles.js";
import { checkFamily } from "../symmetry/check.js";
import { Given } from "../symmetry/given.js";
import { MOST_ORBIT_WORK, rejectsAllCopies } from "../symmetry/orbit.js";
import { breakersOf, plainWithout } from "../symmetry/results.js";
import { differenceInWords, elementsInWords, setInWords } from "../symmetry/words.js";
import type { Kind } from "./kind.js";
import type { Evidence } from "./schema.js";
import { example, inWords, shownInstances, visiblePart } from "./words.js";

export type Presumption = NonNullable<NotASymmetry["presumes"]>;
export type NotASymmetry = Evidence<"not-a-symmetry">;

const breakersIn = (model: Model, { items, aside }: NotASymmetry): number[] =>
  items.flatMap((item) => breakersOf(model, item, aside));

export const notASymmetry: Kind<NotASymmetry> = {
  name: "not-a-symmetry",
  rule: {
    short: "Symmetry breaking removes a solution of which no symmetric copy stays.",
    full: "The constraint orders what is not interchangeable, or orders it against other symmetry breaking.",
    help: "Order only elements whose data agree, and all of them under one order of the variables. propred tune writes that.",
  },
  isNote: ({ items, aside, clash }) => items.every((item) => aside.includes(item)) || (!clash && items.length === 1),

  tell(model, evidence) {
    const { items, aside, solution, clash, presumes } = evidence;
    const named = (some: readonly number[]): string[] => some.map((item) => model.items[item].name);
    const [breakers, constraints] = [breakersIn(model, evidence), named(items)];
    const isPlain = items.every((item) => aside.includes(item));
    const others = named(aside.filter((item) => !items.includes(item)));
    const [together, verb] = items.length > 1 ? [" together", "they remove"] : ["", "it removes"];
    const subject = isPlain
      ? `${inWords(constraints)} ${together ? "look" : "looks"} like symmetry breaking, but${together} ${verb}`
      : `${inWords(constraints)} ${together ? "are" : "is"} no sound symmetry breaking${together}: ${verb}`;
    const all =
      clash?.asGoodAs === undefined
        ? "every solution"
        : `every solution with an objective as good as ${clash.asGoodAs}`;
    const loss = clash ? all : "a solution and all its copies under the symmetries that were found";
    const aboutOthers = others.length > 0 ? ` (of the model without ${inWords(others)})` : "";
    const message = `${subject} ${loss}${aboutOthers}${example(model, solution, breakers)}.${presumes ? presumed(model, presumes) : ""}`;
    return { constraints, message, instances: shownInstances(model, breakers), solution: visiblePart(model, solution) };
  },

  audit(model, evidence) {
    const { items, aside, solution, clash, families = [] } = evidence;
    if ([...items, ...aside].some((item) => !model.items[item] || breakersOf(model, item, aside).length === 0))
      reject("it names no symmetry breaking");
    const [given, breakers] = [plainWithout(model, aside), breakersIn(model, evidence)];
    const valuation = checkWholeSolution(model, solution, (id) => sets.has(given, id));
    if (clash) return checkClash(model, clash, (id) => sets.has(given, id) || breakers.includes(id), valuation);
    const queries = families.flatMap((family) => checkFamily(Given.of(model, given), family));
    if (!rejectsAllCopies(model, families, breakers, valuation, MOST_ORBIT_WORK))
      reject("a copy of its solution stays");
    return queries;
  },
};

function presumed(model: Model, presumes: Presumption): string {
  const difference = differenceInWords(presumes.datum, 2);
  const reason = difference.startsWith("differ") ? `they ${difference}` : "a constraint names one of them";
  const elements = elementsInWords(model, presumes.places, presumes.elements);
  return ` In ${setInWords(model, presumes)} it takes ${elements} to be interchangeable, but ${reason}.`;
}
