/** Some instances have no solution, so the model as MiniZinc runs it has none. */

import * as sets from "../../model/intset.js";
import { checkSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import { checkImplication } from "../checker/roles.js";
import { ownersOf } from "../format/findings.js";
import type { Implication, Without } from "../format/logic.js";
import type { Kind } from "./kind.js";
import { inWords, namesOf, shownInstances } from "./words.js";

export interface Unsatisfiable {
  kind: "unsatisfiable";
  clash: Implication;
  /** Only an older folder has `false`: a search said so, and Z3 was not asked in time. `check` asks it. */
  proved: boolean;
  /** For each item that the clash is shown to need, a solution of the rest. */
  without: Without[];
}

export const unsatisfiable: Kind<Unsatisfiable> = {
  name: "unsatisfiable",
  rule: {
    short: "The model has no solution.",
    full: "The constraints, declared bounds and signatures that are named cannot hold together on this data.",
    help: "Change or remove one member of the clash. A repair is a set of constraints without which there is a solution.",
  },
  schema: ({ z, implication, without }) => ({ clash: implication, proved: z.boolean(), without }),

  tell(model, { clash, proved }) {
    const premises = sets.values(clash.premises);
    const constraints = namesOf(model, premises);
    const causes = ["the declarations allow none", `${inWords(constraints)} cannot hold`];
    const cause = causes[constraints.length] ?? `${inWords(constraints)} clash`;
    const doubt = proved ? "" : " A search shows that, and Z3 did not confirm it in time.";
    const message = `The model has no solution: ${cause}.${doubt} No deletion is planned.`;
    return { constraints, message, instances: shownInstances(model, premises) };
  },

  audit(auditor, { clash, proved, without }) {
    const { model } = auditor;
    if (clash.asGoodAs !== undefined) reject("it may not bound the objective");
    const queries = checkImplication(model, clash, () => true);
    const premises = sets.values(clash.premises);
    const members = ownersOf(model, premises);
    for (const { item, solution } of without) {
      if (!members.includes(item)) reject(`item ${item} is no member of the set`);
      checkSolution(model, solution, (id) => {
        const { item: owner, droppable } = model.instances[id];
        const isMember = members.includes(owner) || model.items[owner].kind === "definition";
        return owner !== item && isMember && (!droppable || sets.has(clash.premises, id));
      });
    }
    for (const item of members)
      if (!without.some((shown) => shown.item === item)) auditor.doubt("clash", model.items[item].name);
    if (proved) return queries;
    auditor.ask(
      "satisfiable",
      queries[0],
      "unsat",
      "it says that the model has no solution, and Z3 finds one of its clash",
    );
    return [];
  },
};
