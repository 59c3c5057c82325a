/** A claim that an item is redundant: each of its instances has a citation, and each citation holds. */

import type { Scope } from "../../minizinc/scope.js";
import { showInstance } from "../../model/show.js";
import { nameOf } from "../../model/subject.js";
import { reject } from "../../proof/checker/rejection.js";
import { checkChannelLemma } from "./channel-lemmas.js";
import type { Examiner } from "./examiner.js";
import { unfold } from "./ground.js";
import { Objection } from "./ledger.js";
import type { Citation, HandClaim, Selection } from "./syntax.js";
import { checkTheorem12 } from "./theorem12.js";
import { checkTheorem17, supportAmong } from "./theorem17.js";

async function checkCitation(examiner: Examiner, citation: Citation, scope: Scope, targets: number[]): Promise<void> {
  const { theorem, from, byName } = citation;
  const at = { scope, span: citation.span };
  const cited = from ? await (byName ? examiner.usable(at, from) : examiner.supports(at, from)) : [];
  if (!cited) return;
  for (const target of targets) {
    // Every theorem has conditions on the constraint, and none is needed for one that never prunes.
    if (await examiner.isValid(examiner.model.instances[target].expr)) continue;
    const supports = byName ? await supportAmong(examiner, target, cited) : cited;
    if (theorem === "Theorem 17" || theorem === "Lemma 5")
      await checkTheorem17(examiner, at, theorem, target, supports);
    else if (theorem === "Theorem 12" || theorem === "Corollary 11") {
      await checkTheorem12(examiner, citation, scope, target, supports);
    } else await checkChannelLemma(examiner, at, theorem, target);
  }
}

async function selected(examiner: Examiner, { span, expression }: Selection, scope: Scope): Promise<number[]> {
  const name = nameOf(examiner.model, examiner.subject);
  const targets = await examiner.ledger.check({ scope, span }, `the constraint is an instance of ${name}`, async () =>
    (await examiner.find(scope, expression)).flatMap((like) => {
      const own = like.filter((id) => examiner.own.has(id));
      return own.length > 0
        ? own
        : reject(`it belongs to ${examiner.model.items[examiner.model.instances[like[0]].item].name}`);
    }),
  );
  return targets ?? [];
}

/** D_init of a variable without declared bounds is no premise for the items that give it its bounds. */
function checkBounds({ model, subject, premises, own, shapes }: Examiner): void {
  if (model.cells.some(({ boundedBy }) => boundedBy !== "open" && boundedBy?.includes(subject.item))) {
    reject("it gives a variable its bounds, which D_init takes for granted");
  }
  for (const id of own) premises.useCells(shapes.instance(id).scope);
}

export async function checkRedundant(
  examiner: Examiner,
  { span, body }: HandClaim & { kind: "redundant" },
  root: Scope,
): Promise<void> {
  const { model, own, ledger } = examiner;
  const uncovered = new Set(own);
  for (const [statement, scope] of unfold(body, root)) {
    const targets = statement.kind === "by" ? [...own] : await selected(examiner, statement, scope);
    for (const [citation, inner] of unfold(statement.kind === "by" ? [statement] : statement.body, scope)) {
      if (targets.length > 0) await checkCitation(examiner, citation, inner, targets);
      for (const target of targets) uncovered.delete(target);
    }
  }
  await ledger.check({ scope: root, span }, "every instance is covered", async () => {
    checkBounds(examiner);
    for (const id of uncovered) {
      if (await examiner.isValid(model.instances[id].expr)) continue;
      throw new Objection(`no step is about ${showInstance(model, id)}`, "incomplete");
    }
  });
}
