/** A finding in words, made from its evidence alone. So `check` can make it again, and compare. */

import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model, UndefinedTerm } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";
import { showInstance } from "../../model/show.js";
import { showAssignment } from "./encode.js";
import type { Assignment, Finding, FindingEvidence } from "./logic.js";

const MOST_INSTANCES = 40;
const MOST_NAMES = 8;

/** The constraint items that have these instances. */
export const ownersOf = (model: Model, instances: readonly number[]): number[] =>
  [...new Set(instances.map((id) => model.instances[id].item))].filter(
    (item) => model.items[item].kind === "constraint",
  );

function inWords(names: readonly string[]): string {
  if (names.length > MOST_NAMES)
    return `${names.slice(0, MOST_NAMES).join(", ")} and ${names.length - MOST_NAMES} more`;
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join();
}

function visiblePart(model: Model, solution: Assignment): Assignment {
  const isVisible = (name: string): boolean => !model.variables[variableNamed(model, name) as number].local;
  return Object.fromEntries(Object.entries(solution).filter(([name]) => isVisible(name)));
}

function example(model: Model, solution: Assignment, instances: readonly number[]): string {
  const cells = instances.flatMap((id) => cellsOf(model.instances[id].expr));
  const shown = showAssignment(model, solution, new Set(cells.map((cell) => model.cells[cell].variable)));
  return shown.length > 0 ? `, such as one with ${shown.slice(0, MOST_NAMES).join(", ")}` : "";
}

export function findingOf(model: Model, evidence: FindingEvidence): Finding {
  const { kind } = evidence;
  const namesOf = (ids: readonly number[]): string[] => ownersOf(model, ids).map((item) => model.items[item].name);
  const shown = (ids: readonly number[]): string[] => ids.slice(0, MOST_INSTANCES).map((id) => showInstance(model, id));
  switch (kind) {
    case "undefined": {
      const { cause, bindings, item, instance } = (model.undefinedTerms ?? [])[
        evidence.term
      ] as Required<UndefinedTerm>;
      const where = bindings.map(([name, value]) => `${name} = ${value}`).join(", ");
      const { name } = model.items[item];
      const message = `${name} is always false: ${cause}${where && ` for ${where}`}.`;
      return { kind, constraints: [name], message, instances: shown([instance]) };
    }
    case "unsatisfiable": {
      const premises = sets.values(evidence.clash.premises);
      const constraints = namesOf(premises);
      const causes = ["the declarations allow none", `${inWords(constraints)} cannot hold`];
      const cause = causes[constraints.length] ?? `${inWords(constraints)} clash`;
      const doubt = evidence.proved ? "" : " A search shows that, and Z3 did not confirm it in time.";
      const message = `The model has no solution: ${cause}.${doubt} No deletion is planned.`;
      return { kind, constraints, message, instances: shown(premises) };
    }
    case "symmetry-breaking-loses": {
      const { premises, asGoodAs } = evidence.clash;
      const breakers = sets.values(premises).filter((id) => model.instances[id].droppable);
      const loss =
        asGoodAs === undefined ? "every solution" : `every solution with an objective as good as ${asGoodAs}`;
      const message = `The symmetry breaking of ${inWords(namesOf(breakers))} removes ${loss}${example(model, evidence.solution, breakers)}.`;
      const solution = visiblePart(model, evidence.solution);
      return { kind, constraints: namesOf(breakers), message, instances: shown(breakers), solution };
    }
    case "not-implied": {
      const { violated, solution, givenSymmetry, optimum } = evidence;
      const constraints = namesOf([violated]);
      const message = [
        `${constraints[0]} is marked as redundant, but removes solutions${example(model, solution, [violated])}.`,
        ...(givenSymmetry ? ["It does hold given the symmetry breaking."] : []),
        ...(optimum ? ["It leaves the optimum alone."] : []),
      ].join(" ");
      return { kind, constraints, message, instances: shown([violated]), solution: visiblePart(model, solution) };
    }
  }
}
