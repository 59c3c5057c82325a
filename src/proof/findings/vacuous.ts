/** An item has no instance, or one of its premises or disjuncts holds in no solution. */

import type { Branch } from "../../minizinc/inspect/branches.js";
import { branchesOf } from "../../minizinc/inspect/branches.js";
import type { Offsets } from "../../minizinc/inspect/source.js";
import { isAt } from "../../minizinc/inspect/source.js";
import * as build from "../../model/build.js";
import type { Item, Model } from "../../model/model.js";
import { showSource } from "../../model/show.js";
import { reject } from "../checker/rejection.js";
import { checkConsequences } from "./extended.js";
import type { Kind } from "./kind.js";
import { sourceOf } from "./removal.js";
import type { Evidence } from "./schema.js";

export type Vacuous = Evidence<"vacuous">;

/** An item that only checks the data, or that MiniZinc is told to drop, is meant to have none. */
export const hasNoInstance = ({ kind, instances, unsupported, checksData, ignoredBy }: Item): boolean =>
  kind === "constraint" && instances.length === 0 && !unsupported && !checksData && !ignoredBy;

const branchAt = (model: Model, item: number, at: Offsets): Branch =>
  branchesOf(sourceOf(model), item).find(({ span }) => isAt(span, at)) ?? reject("the constraint has no such branch");

export const vacuous: Kind<Vacuous> = {
  name: "vacuous",
  rule: {
    short: "A constraint has no instance, or a premise or disjunct holds in no solution.",
    full: "On this data, all or a part of the constraint has no effect. That is often an empty range, or a comparison the wrong way round.",
    help: "See that it says what was meant. If it is there for other data, leave it.",
  },
  isNote: () => true,

  tell(model, { item, branch }) {
    const { name, kind: of } = model.items[item];
    const constraints = of === "constraint" ? [name] : [];
    if (!branch) return { constraints, message: `${name} has no instance on this data, so it constrains nothing.` };
    const { span, kind } = branchAt(model, item, branch.at);
    const message = `In ${of === "constraint" ? "" : "the "}${name}, the ${kind} ${showSource(span)} holds in no solution.`;
    return { constraints, message, span };
  },

  audit(model, { item, branch }) {
    const own = model.items[item] ?? reject(`the model has no item ${item}`);
    if (branch) return checkConsequences(model, branchAt(model, item, branch.at).formulas.map(build.not), branch.proof);
    return hasNoInstance(own) ? [] : reject(`${own.name} has instances`);
  },
};
