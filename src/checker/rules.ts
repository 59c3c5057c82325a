/**
 * An argument rule by rule (Lemmas 4, 8, 10, 14, Corollary 11, Theorem 12): each rule follows from its steps and the
 * channel. That the rules are complete, and that no step's support has a solution in its box, are obligations.
 */
import type { Certificate, RulesArgument } from "../certificate/format.js";
import type { Atom } from "../model/atom.js";
import type { Channel } from "../model/channel.js";
import type { SparseBox } from "../model/nogood.js";
import { directions, ruleOf } from "../model/nogood.js";
import type { Shaped } from "../model/shape.js";
import { formatRule } from "../model/show.js";
import { follows } from "./derivation.js";
import type { Premises } from "./premises.js";
import { reject, within } from "./rejection.js";
import { atomsOf, claimedRules } from "./rule-set.js";

/** A box laid on the cells of one constraint. */
interface Placed extends Shaped {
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

function checkNogood(premises: Premises, nogood: Placed, steps: Placed[], claimed: (number | undefined)[]): void {
  const { model, channel } = premises;
  const literals = literalsOf(channel, nogood);
  for (const { shape, box } of steps) atomsOf(shape, box);
  if (steps.some((step) => isImage(channel, step, literals)) || clashes(channel, literals)) return;

  const given = steps.flatMap(({ box, scope }) => directions(box).map((position) => ruleOf(box, position, scope)));
  for (const position of claimed) {
    const rule = ruleOf(nogood.box, position, nogood.scope);
    if (!follows(model, channel, rule, given)) {
      reject(`the rule ${formatRule(model, rule)} does not follow from its steps and the channel`);
    }
  }
}

function stepsOf(premises: Premises, boxes: readonly SparseBox[], cited: readonly number[]): Placed[] {
  const steps: Placed[] = [];
  for (let k = 0; k < cited.length; k += 2) {
    const { shape, scope } = premises.support(cited[k]);
    steps.push({ shape, scope, box: boxes[cited[k + 1]] ?? reject(`step ${k / 2} cites no box`) });
  }
  return steps;
}

/** Returns the number of rules. */
export function checkRules(
  premises: Premises,
  { shape, scope }: Shaped,
  { ruleSet, steps }: RulesArgument,
  { ruleSets, boxes }: Certificate,
): number {
  const rules = ruleSets[ruleSet] ?? reject(`there is no rule set ${ruleSet}`);
  const claimed = claimedRules(shape, rules);
  if (steps && steps.length !== claimed.length) reject(`${claimed.length} nogoods have ${steps.length} lists of steps`);
  for (let n = 0; n < claimed.length; n++) {
    within(
      () => `nogood ${n}`,
      () => {
        const nogood = { shape, scope, box: rules.nogoods[n] };
        checkNogood(premises, nogood, stepsOf(premises, boxes, steps?.[n] ?? []), claimed[n]);
      },
    );
  }
  return claimed.reduce((count, positions) => count + positions.length, 0);
}
