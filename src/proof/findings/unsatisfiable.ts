/** Some instances have no solution, so the model as MiniZinc runs it has none. */

import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { UNPROVED_EFFORT } from "../audit/open.js";
import { checkSolution, checkWholeSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import { checkClash } from "../checker/roles.js";
import { ownersOf } from "../format/findings.js";
import { auditCauses, tellCauses } from "./causes.js";
import { countedInWords } from "./counted.js";
import type { Kind } from "./kind.js";
import type { Evidence, FindingEvidence } from "./schema.js";
import { inWords, namesOf, shownInstances } from "./words.js";

export type Unsatisfiable = Evidence<"unsatisfiable">;

export type Repair = NonNullable<Unsatisfiable["repairs"]>[number];

/** As `--json` prints them. */
export function repairsIn(model: Model, findings: readonly FindingEvidence[]): string[][] | undefined {
  const { repairs } = findings.find((one) => one.kind === "unsatisfiable") ?? {};
  return repairs?.map(({ items }) => items.map((item) => model.items[item].name));
}

export const unsatisfiable: Kind<Unsatisfiable> = {
  name: "unsatisfiable",
  rule: {
    short: "The model has no solution.",
    full: "The constraints, declared bounds and signatures that are named cannot hold together on this data.",
    help: "Change or remove one member of the clash. A repair is a set of constraints without which there is a solution.",
  },

  tell(model, { clash, proved, causes }) {
    const premises = sets.values(clash.premises);
    const [constraints, told] = [namesOf(model, premises), causes && tellCauses(model, premises, causes)];
    const names = [...constraints, ...(told?.names ?? [])];
    const cause = ["the declarations allow none", `${inWords(names)} cannot hold`][names.length];
    const sentences = [
      `The model has no solution: ${cause ?? `${inWords(names)} clash`}.`,
      countedInWords(model, clash) ?? [],
      told?.sentences ?? [],
      proved ? [] : "A search shows that, and Z3 did not confirm it in time.",
      causes?.stoppedEarly ? "Narrowing stopped early, so the clash may have more than it needs." : [],
      "No deletion is planned.",
    ];
    const instances = shownInstances(model, premises);
    return { constraints, message: sentences.flat().join(" "), instances, members: told?.members };
  },

  audit(model, { clash, proved, without, causes, repairs = [] }, open) {
    const queries = checkClash(model, clash, () => true);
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
      if (!without.some((shown) => shown.item === item)) open.doubt("clash", model.items[item].name);
    for (const { items, solution } of repairs) {
      if (items.some((item) => model.items[item]?.kind !== "constraint"))
        reject("a repair removes what is no constraint");
      checkWholeSolution(model, solution, (id) => !items.includes(model.instances[id].item));
      if (items.length > 1) open.doubt("repairs");
    }
    if (proved) return [queries, causes ? auditCauses(model, premises, causes) : []].flat();
    if (causes) reject("it names causes of a clash that it has not proved");
    const otherwise = "it says that the model has no solution, and Z3 finds one of its clash";
    open.ask({ field: "satisfiable", text: queries[0].text, otherwise, effort: UNPROVED_EFFORT });
    return [];
  },
};
