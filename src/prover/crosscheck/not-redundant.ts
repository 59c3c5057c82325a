/** A claim that an item is not redundant: the stated domain is a fixpoint of the other items, and the item prunes it. */

import type { Scope } from "../../minizinc/scope.js";
import * as sets from "../../model/intset.js";
import type { Box } from "../../model/shape.js";
import type { Doubt } from "../../proof/checker/fixpoint.js";
import { FixpointTest } from "../../proof/checker/fixpoint.js";
import { reject } from "../../proof/checker/rejection.js";
import { hasOpenLocal, showDoubt } from "../../proof/checker/witness.js";
import { witnessQuery } from "../../proof/format/obligations.js";
import { disturbingItem } from "../../proof/format/witness.js";
import { HintFinder } from "../hints/finder.js";
import type { Examiner } from "./examiner.js";
import { conditionsOf, unfold } from "./ground.js";
import { Objection } from "./ledger.js";
import type { HandClaim } from "./syntax.js";

/** A value for which the instance has no support, if the search for hints finds one. */
async function lackIn(
  { shapes }: Examiner,
  finder: HintFinder,
  { instance, unsupported }: Doubt,
  domains: Box,
): Promise<{ position: number; value: number } | undefined> {
  const { shape, scope } = shapes.instance(instance);
  const lack = await finder.cover(
    shape,
    scope.map((cell) => domains[cell]),
    unsupported,
  );
  if (lack === "unknown") throw new Objection("a limit was reached in the search for supports", "unknown");
  return lack;
}

/** The search finds a value without a support, and Z3 confirms that it has none. */
async function prunes(examiner: Examiner, finder: HintFinder, instance: number, domains: Box): Promise<boolean> {
  const { model } = examiner;
  const { expr, floor } = model.instances[instance];
  const { shape, scope } = examiner.shapes.instance(instance);
  const box = scope.map((cell) => domains[cell]);
  const unsupported = !hasOpenLocal(model, expr) && finder.hints.unsupported(shape, box, floor);
  const lack = unsupported && (await lackIn(examiner, finder, { instance, unsupported }, domains));
  if (!lack) return false;
  const pruned = { cell: scope[lack.position] ?? -1, value: lack.value };
  const query = witnessQuery(model, { instance, expr }, domains, pruned);
  return !query || examiner.isUnsatisfiable(query.text);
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
  const test = new FixpointTest(model, examiner.deadline);
  const finder = new HintFinder(test.hints, examiner.z3);
  finder.allow(examiner.deadline, Infinity);
  await ledger.check(at, "the domain is a fixpoint of the other constraints", async () => {
    for (const doubt of test.doubts(domains, (id) => examiner.own.has(id))) {
      const lack = await lackIn(examiner, finder, doubt, domains);
      const unsupported = doubt.unsupported.map((_, p) =>
        p === lack?.position ? sets.single(lack.value) : sets.EMPTY,
      );
      if (lack) reject(showDoubt(model, { ...doubt, unsupported }));
    }
    const disturbing = disturbingItem(model, subject);
    if (disturbing) throw new Objection(`${disturbing.name} is not understood, and may prune it`, "unknown");
  });
  await ledger.check(at, "the constraint prunes the domain", async () => {
    for (const instance of examiner.own) if (await prunes(examiner, finder, instance, domains)) return;
    reject("every value has a support in each of its instances");
  });
}
