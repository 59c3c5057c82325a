/** Theorem 17, and Lemma 5, which is its case without a channel: one entailment covers every rule. */

import { arrayOf } from "../../model/atom.js";
import * as sets from "../../model/intset.js";
import { showInstance } from "../../model/show.js";
import { checkEntailment } from "../../proof/checker/entailment.js";
import { entailmentScript, unrestrictiveScript } from "../../proof/format/entailment.js";
import type { EntailmentArgument } from "../../proof/format/format.js";
import type { Examiner } from "./examiner.js";
import type { Case } from "./ledger.js";

type Links = EntailmentArgument["links"];

/** The channel from the arrays of the supports, which are the theorem's X, to the target's cells outside them. */
function linksInto({ model, premises, shapes }: Examiner, target: number, supports: readonly number[]): Links {
  const { channel } = premises;
  const used = new Set(supports.flatMap((id) => shapes.instance(id).scope));
  const arrays = new Set([...used].map((cell) => arrayOf(model, cell)));
  const inX = (cell: number): boolean => arrays.has(arrayOf(model, cell));
  const linksOf = (cell: number): Links => {
    const links = channel.linked(cell).flatMap((value): Links => {
      const images = channel.atoms(channel.literal({ cell, value, equal: true }));
      const image = images.find((atom) => used.has(atom.cell)) ?? images.find((atom) => inX(atom.cell));
      return image ? [[cell, value, image.cell, image.value, image.equal ? 1 : 0]] : [];
    });
    // The link of one of two values says all there is.
    return sets.size(model.cells[cell].domain) === 2 ? links.slice(0, 1) : links;
  };
  return shapes.instance(target).scope.flatMap((cell) => (inX(cell) ? [] : linksOf(cell)));
}

/**
 * Corollary 11 for all rules at once, however many: the target sees each cell through one atom that is linked to the
 * supports, and over those atoms the supports entail it. False says only that the rules must be taken one by one.
 */
export async function entailsOverAtoms(examiner: Examiner, target: number, supports: number[]): Promise<boolean> {
  const used = new Set(supports.flatMap((id) => examiner.shapes.instance(id).scope));
  const links = linksInto(examiner, target, supports).filter(([, , baseCell]) => used.has(baseCell));
  if (new Set(links.map(([cell]) => cell)).size < links.length) return false;
  const { script } = entailmentScript(examiner.model, examiner.shapes.instance(target), { supports, links });
  return examiner.isUnsatisfiable(script.text("unsat"));
}

/** Of a named constraint's instances, one that entails the target across the channel, or else the nearest to it. */
export async function supportAmong(
  examiner: Examiner,
  target: number,
  instances: readonly number[],
): Promise<number[]> {
  const shaped = examiner.shapes.instance(target);
  const ranked = instances
    .map((id) => {
      const [links, { scope }] = [linksInto(examiner, target, [id]), examiner.shapes.instance(id)];
      const seen = new Set([...shaped.scope, ...links.map(([, , baseCell]) => baseCell)]);
      return { supports: [id], links, shared: scope.filter((cell) => seen.has(cell)).length };
    })
    .sort((a, b) => b.shared - a.shared);
  for (const argument of ranked.filter(({ shared }) => shared > 0)) {
    const { script } = entailmentScript(examiner.model, shaped, argument);
    if (await examiner.isUnsatisfiable(script.text("unsat"))) return argument.supports;
  }
  return ranked[0]?.supports ?? [];
}

export async function checkTheorem17(
  examiner: Examiner,
  at: Case,
  theorem: "Theorem 17" | "Lemma 5",
  target: number,
  supports: number[],
): Promise<void> {
  const { model, ledger } = examiner;
  const shaped = examiner.shapes.instance(target);
  const links = theorem === "Theorem 17" ? linksInto(examiner, target, supports) : [];
  if (theorem === "Theorem 17") {
    await ledger.check(at, "Theorem 17: the channel is unrestrictive", async () => {
      checkEntailment(examiner.premises, shaped, { supports: [], links });
      await examiner.requireUnsatisfiable(
        unrestrictiveScript(model, { supports: [], links }),
        () => "the channel is restrictive: this valuation does not extend across it",
      );
    });
  }
  await ledger.check(at, `${theorem}: the support entails the constraint`, () =>
    examiner.requireUnsatisfiable(
      entailmentScript(model, shaped, { supports, links }),
      () =>
        `this valuation satisfies the support${links.length > 0 ? " and the channel" : ""}, but not ${showInstance(model, target)}`,
    ),
  );
}
