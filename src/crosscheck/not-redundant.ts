/** A claim that an item is not redundant: the stated domain is a fixpoint of the other items, and the item prunes it. */
import { witnessQuery } from "../certificate/obligations.js";
import { disturbingItem } from "../certificate/witness.js";
import { FixpointTest } from "../checker/fixpoint.js";
import { reject } from "../checker/rejection.js";
import { Supports } from "../checker/supports.js";
import { hasOpenLocal } from "../checker/witness.js";
import type { Scope } from "../minizinc/scope.js";
import * as sets from "../model/intset.js";
import type { Box } from "../model/shape.js";
import type { Examiner } from "./examiner.js";
import { conditionsOf, unfold } from "./ground.js";
import { Objection } from "./ledger.js";
import type { HandClaim } from "./syntax.js";

/** The search finds a value without a support, and Z3 confirms that it has none. */
async function prunes(examiner: Examiner, supports: Supports, instance: number, domains: Box): Promise<boolean> {
  const { model } = examiner;
  const { expr, floor } = model.instances[instance];
  const { shape, scope } = examiner.shapes.instance(instance);
  const box = scope.map((cell) => domains[cell]);
  const lack = !hasOpenLocal(model, expr) && (await supports.lacking(shape, box, floor));
  if (!lack) return false;
  const cell = scope[lack === "all" ? 0 : lack.position] ?? -1;
  const value = lack === "all" ? sets.min(domains[cell] ?? sets.BOOLEAN) : lack.value;
  return examiner.isUnsatisfiable(witnessQuery(model, { instance, expr }, domains, { cell, value }).text);
}

export async function checkNotRedundant(
  examiner: Examiner,
  { span, body }: HandClaim & { kind: "not-redundant" },
  root: Scope,
): Promise<void> {
  const { model, subject, ledger } = examiner;
  const domains = model.cells.map(({ domain }) => domain);
  for (const [line, scope] of unfold(body, root)) {
    await ledger.check({ scope, span: line.span }, "every variable keeps a value", () => {
      const conditions = conditionsOf(model, scope, line.conditions) || reject("no value of D_init meets it");
      for (const { cell, values } of conditions) {
        if (!sets.overlaps(domains[cell], values)) reject("it contradicts an earlier condition");
        domains[cell] = sets.intersect(domains[cell], values);
      }
    });
  }
  if (ledger.status !== "valid") return;

  const at = { scope: root, span };
  const supports = new Supports(examiner.z3, examiner.deadline);
  await ledger.check(at, "the domain is a fixpoint of the other constraints", async () => {
    const objection = await new FixpointTest(model, supports).objection(subject, domains);
    if (objection) reject(objection);
    const disturbing = disturbingItem(model, subject);
    if (disturbing) throw new Objection(`${disturbing.name} is not understood, and may prune it`, "unknown");
  });
  await ledger.check(at, "the constraint prunes the domain", async () => {
    for (const instance of examiner.own) if (await prunes(examiner, supports, instance, domains)) return;
    reject("every value has a support in each of its instances");
  });
}
