/**
 * Rule by rule (Lemmas 4, 8, 10, 14, Corollary 11, Theorem 12): the others prune all that a target does if, from the
 * premise of each of its rules, the channel and the uses in its step reach the conclusion, or fail. That the rules are
 * complete, and that no support has a solution in the box of its use, are obligations.
 */

import type { Deadline } from "../../host/deadline.js";
import type { Atom } from "../../model/atom.js";
import type { Channel } from "../../model/channel.js";
import type { Model } from "../../model/model.js";
import type { SparseBox } from "../../model/nogood.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import { showRule } from "../../model/show.js";
import type { Certificate, RulesArgument, Step } from "../format/format.js";
import { usesOf } from "../format/steps.js";
import { follows } from "./derivation.js";
import type { Premises } from "./premises.js";
import { reject, within } from "./rejection.js";
import { atomsOf, claimedRules } from "./rule-set.js";

/** A box laid on the cells of one constraint. */
export interface Placed extends Shaped {
  readonly box: SparseBox;
}

const literalsOf = (channel: Channel, { shape, scope, box }: Placed): number[] =>
  atomsOf(shape, box).map(({ cell, value, equal }) => channel.literal({ cell: scope[cell], value, equal }));

/**
 * Lemma 10 for all rules of a nogood at once: the step's box is the image of some of its atoms. If the atom that a rule
 * denies is among those, the step denies its image, provided no other entry of the box is that image too. If it is
 * not, the step fails.
 */
function isImage(channel: Channel, step: Placed, nogood: readonly number[]): boolean {
  const literals = literalsOf(channel, step);
  return (
    literals.length === step.box.length &&
    literals.every((literal, k) => nogood.includes(literal) && literals.indexOf(literal) === k)
  );
}

/** Lemma 14 for all rules of a nogood at once: two of its atoms give one cell two values, so each denies the other. */
function clashes(channel: Channel, nogood: readonly number[]): boolean {
  const seen: (readonly Atom[])[] = [];
  const clash = (a: Atom, b: Atom): boolean => a.cell === b.cell && a.equal && b.equal && a.value !== b.value;
  return nogood.some((literal) => {
    const atoms = channel.atoms(literal);
    const found = seen.some((earlier) => earlier.some((a) => atoms.some((b) => clash(a, b))));
    seen.push(atoms);
    return found;
  });
}

/** Those of the nogood's rules, by the position that each concludes about, that the uses and the channel do not reach. */
export function unimplemented(
  model: Model,
  channel: Channel,
  nogood: Placed,
  uses: readonly Placed[],
  positions: (number | undefined)[],
): (number | undefined)[] {
  const literals = literalsOf(channel, nogood);
  for (const { shape, box } of uses) atomsOf(shape, box);
  if (uses.some((use) => isImage(channel, use, literals)) || clashes(channel, literals)) return [];
  const given = uses.flatMap(({ box, scope }) => directions(box).map((position) => ruleOf(box, position, scope)));
  return positions.filter((position) => !follows(model, channel, ruleOf(nogood.box, position, nogood.scope), given));
}

/** Rejects unless the step implements the nogood's rules about these positions. */
export function checkStep(
  premises: Premises,
  nogood: Placed,
  step: Step | undefined,
  boxes: Certificate["boxes"],
  positions = directions(nogood.box),
): void {
  const { model, channel } = premises;
  const uses = usesOf(step).map(({ support, box }): Placed => {
    const { shape, scope } = premises.support(support);
    return { shape, scope, box: boxes[box] ?? reject("its step cites no box") };
  });
  const left = unimplemented(model, channel, nogood, uses, positions);
  if (left.length === 0) return;
  reject(
    `the rule ${showRule(model, nogood.scope, nogood.box, left[0])} does not follow from its step and the channel`,
  );
}

/** Returns the number of rules. */
export function checkRules(
  premises: Premises,
  { shape, scope }: Shaped,
  { ruleSet, steps }: RulesArgument,
  { ruleSets, boxes }: Certificate,
  deadline: Deadline,
): number {
  const rules = ruleSets[ruleSet] ?? reject(`there is no rule set ${ruleSet}`);
  const claimed = claimedRules(shape, rules);
  if (steps && steps.length !== claimed.length) reject(`${claimed.length} nogoods have ${steps.length} steps`);
  for (const [n, box] of rules.nogoods.entries()) {
    if (steps?.[n].kind === "chain") deadline.check();
    within(
      () => `nogood ${n}`,
      () => checkStep(premises, { shape, scope, box }, steps?.[n], boxes, claimed[n]),
    );
  }
  return claimed.reduce((count, positions) => count + positions.length, 0);
}
