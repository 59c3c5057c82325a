/** Theorem 12 and Corollary 11: the listed rules are the constraint's, all of them, and each has its imp(r). */

import type { Scope } from "../../minizinc/scope.js";
import * as build from "../../model/build.js";
import { Fault } from "../../model/errors.js";
import type { Rule } from "../../model/nogood.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Shape, Shaped } from "../../model/shape.js";
import { formatRule, showInstance } from "../../model/show.js";
import { follows } from "../../proof/checker/derivation.js";
import { reject } from "../../proof/checker/rejection.js";
import type { RuleSet } from "../../proof/format/format.js";
import { argumentQueries } from "../../proof/format/obligations.js";
import { RULE_BUDGET, rulesOf } from "../rules/rules.js";
import type { Examiner } from "./examiner.js";
import { groundRule, unfold } from "./ground.js";
import { Objection } from "./ledger.js";
import { requireComplete } from "./left-out.js";
import { requireImplements } from "./lemma10.js";
import type { Citation, RuleLine } from "./syntax.js";
import { entailsOverAtoms } from "./theorem17.js";

/** Someone who asks about one constraint can wait longer than `prove` allows itself for each. */
const BUDGET = 10 * RULE_BUDGET;

const confirmed = new WeakMap<Shape, RuleSet | undefined>();

/** `prop(dsb(c))` of an instance. Z3 confirms that the generator left no rule out. */
async function rulesOfInstance(examiner: Examiner, instance: number): Promise<Rule[]> {
  const { model } = examiner;
  const { shape, scope } = examiner.shapes.instance(instance);
  const rules = confirmed.has(shape) ? confirmed.get(shape) : rulesOf(shape, BUDGET);
  if (rules && !confirmed.has(shape)) {
    const target = { instance, expr: model.instances[instance].expr };
    const tables = { ruleSets: [rules], boxes: [] };
    for (const { text } of argumentQueries(model, [target], [{ kind: "rules", by: [], ruleSet: 0 }], tables)) {
      if (!(await examiner.isUnsatisfiable(text))) throw new Fault("Z3 refutes the generated rules");
    }
  }
  confirmed.set(shape, rules);
  if (!rules) throw new Objection(`${showInstance(model, instance)} has too many rules; use smaller data`, "unknown");
  return rules.nogoods.flatMap((nogood) => directions(nogood).map((position) => ruleOf(nogood, position, scope)));
}

/** Lemma 10. Several supports count as their conjunction, which the caller has checked by Lemma 7. */
async function requireImplied(examiner: Examiner, supports: readonly number[], rules: readonly Rule[]): Promise<void> {
  const { model, premises, shapes } = examiner;
  const imp: Shaped = shapes.expr(build.and(supports.map((id) => model.instances[id].expr)));
  for (const rule of rules) {
    const problem = supports.length > 0 ? "this solution of the support breaks" : "no channel implements";
    const reason = (): string => `${problem} ${formatRule(model, rule)}`;
    if (supports.length > 0) await requireImplements(examiner, imp, premises.channel, rule, reason);
    else if (!follows(model, premises.channel, rule, [])) reject(reason());
  }
}

/** Lemma 9: across the channel, the stated image subsumes the rule. */
function requireImage({ model, premises }: Examiner, rules: readonly Rule[], images: readonly Rule[]): void {
  const stray = rules.find((rule) => !follows(model, premises.channel, rule, images));
  if (!stray) return;
  const stated = images.map((image) => formatRule(model, image)).join(" and ") || "a rule that says nothing";
  reject(`the channel does not map ${formatRule(model, stray)} to ${stated}`);
}

/** Returns the ground rules of one case of a `rule` line. */
async function checkRule(
  examiner: Examiner,
  line: RuleLine,
  scope: Scope,
  target: number,
  from: number[],
): Promise<Rule[]> {
  const { model, ledger } = examiner;
  const name = line.name ? `rule ${line.name}` : "the rule";
  const rules = groundRule(model, scope, line);
  const at = { scope, span: line.span };
  await ledger.check(at, `the constraint has ${name}`, async () => {
    for (const rule of rules) {
      const reason = (): string => `this solution of the constraint breaks ${formatRule(model, rule)}`;
      await requireImplements(examiner, examiner.shapes.instance(target), examiner.noChannel, rule, reason);
    }
  });

  const images = line.image && groundRule(model, scope, line.image);
  const atImage = line.image ? { scope, span: line.image.span } : at;
  if (images) await ledger.check(atImage, `this is the image of ${name}`, () => requireImage(examiner, rules, images));

  const atImp = line.imp ? { scope, span: line.imp.span } : atImage;
  const supports = line.imp ? await examiner.supports(atImp, line.imp) : from;
  if (supports) {
    const step = `${line.imp || from.length > 0 ? "the support" : "the channel alone"} implies ${images ? "the image of " : ""}${name}`;
    await ledger.check(atImp, step, () => requireImplied(examiner, supports, images ?? rules));
  }
  return rules;
}

export async function checkTheorem12(
  examiner: Examiner,
  { span, theorem, body }: Citation,
  scope: Scope,
  target: number,
  from: number[],
): Promise<void> {
  const { ledger } = examiner;
  const at = { scope, span };
  if (body.length === 0) {
    await ledger.check(at, `${theorem}: the support implies every rule of the constraint`, async () => {
      if (await entailsOverAtoms(examiner, target, from)) return;
      await requireImplied(examiner, from, await rulesOfInstance(examiner, target));
    });
    return;
  }
  const listed: Rule[] = [];
  for (const [line, inner] of unfold(body, scope))
    listed.push(...(await checkRule(examiner, line, inner, target, from)));
  await ledger.check(at, `${theorem}: no rule is left out`, () =>
    requireComplete(examiner, examiner.shapes.instance(target), listed),
  );
}
