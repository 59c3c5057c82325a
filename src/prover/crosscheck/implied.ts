/** The claim that a constraint is logically redundant: every solution of some others satisfies it. */

import { inTime } from "../../host/deadline.js";
import type { Scope } from "../../minizinc/scope.js";
import type { Span } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";
import { findSubject } from "../../model/names.js";
import { showInstance } from "../../model/show.js";
import { instancesOf } from "../../model/subject.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { disturbingItem } from "../../proof/format/witness.js";
import { budgetAt } from "../budget.js";
import { plainOf, withDefinitions } from "../findings/minimal.js";
import { isFound, Oracle } from "../logic/oracle.js";
import type { Examiner } from "./examiner.js";
import { Objection } from "./ledger.js";
import type { HandClaim } from "./syntax.js";

const DEEPEST_LEVEL = 4;

export async function checkImplied(
  { model, subject, z3, deadline, ledger }: Examiner,
  claim: HandClaim & { kind: "implied" },
  scope: Scope,
): Promise<void> {
  const conclusion = instancesOf(model, subject);
  const own = new Set(conclusion);
  const cited = claim.by?.map((name) => findSubject(model, name) ?? unnamed(name, claim.span));
  const stated = cited
    ? [...withDefinitions(model, []), ...cited.flatMap((other) => instancesOf(model, other))]
    : plainOf(model, model.items.keys());
  const question = { premises: [...new Set(stated)].filter((id) => !own.has(id)), conclusion };
  const unread = cited
    ? cited.map(({ item }) => model.items[item]).find(({ unsupported }) => unsupported)
    : disturbingItem(model, subject);
  const oracle = new Oracle(model, z3);

  await ledger.check(
    { scope, span: claim.span },
    `every solution of ${claim.by?.join(", ") ?? "the other plain constraints"} satisfies it`,
    async () => {
      for (let level = 0; level <= DEEPEST_LEVEL && !deadline.expired; level++) {
        const answer = await inTime(deadline, () => oracle.decide(question, budgetAt(level)));
        if (answer && !isFound(answer)) return;
        if (!answer || !(await oracle.isSure(answer, budgetAt(level)))) continue;
        if (unread) throw new Objection(`${unread.name} is not understood`, "unknown");
        const countermodel = assignmentOf(model, answer.valuation, ({ local }) => !local);
        throw new Objection(
          `this one violates ${showInstance(model, answer.violated as number)}`,
          "refuted",
          async () => ({ countermodel }),
        );
      }
      throw new Objection("neither a proof nor a counterexample was found within the limits", "unknown");
    },
  );
}

function unnamed(name: string, span: Span): never {
  throw new InputError(`no constraint is named ${JSON.stringify(name)}`, span);
}
