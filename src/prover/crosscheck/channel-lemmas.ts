/** Lemmas 14, 15 and 16: the constraint has the lemma's form, and the channel alone implements the rules of that form. */

import type { Condition } from "../../model/atom.js";
import * as build from "../../model/build.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { formatRule, showInstance } from "../../model/show.js";
import { follows } from "../../proof/checker/derivation.js";
import { reject } from "../../proof/checker/rejection.js";
import type { Examiner } from "./examiner.js";
import type { Case } from "./ledger.js";

interface Form {
  readonly words: string;
  /** The conjunctions that the form forbids on these cells, which are all its nogoods; none if it cannot have them. */
  readonly nogoods: (model: Model, cells: readonly number[]) => Condition[][] | undefined;
}

/** No channel links more values than this. */
const MOST_VALUES = 100_000;

const is = (cell: number, value: number): Condition => ({ cell, values: sets.single(value) });
const pairs = (cells: readonly number[]): number[][] => cells.flatMap((a, i) => cells.slice(i + 1).map((b) => [a, b]));
const bothTrue = (pair: readonly number[]): Condition[] => pair.map((cell) => is(cell, 1));

const FORMS = {
  "Lemma 14": {
    words: "a disequation of two variables",
    nogoods: (model, cells) => {
      if (cells.length !== 2) return undefined;
      const common = sets.intersect(model.cells[cells[0]].domain, model.cells[cells[1]].domain);
      if (sets.size(common) > MOST_VALUES) return undefined;
      return sets.values(common).map((value) => cells.map((cell) => is(cell, value)));
    },
  },
  "Lemma 15": {
    words: "a sum of Booleans that equals 1",
    nogoods: (model, cells) =>
      cells.every((cell) => sets.isSubset(model.cells[cell].domain, sets.BOOLEAN))
        ? [...pairs(cells).map(bothTrue), cells.map((cell) => is(cell, 0))]
        : undefined,
  },
  "Lemma 16": {
    words: "the disjointness of two set variables",
    nogoods: (model, cells) => {
      const described = cells.map((cell) => model.cells[cell]);
      const ofTwoSets = new Set(described.map(({ variable }) => variable)).size === 2;
      if (!ofTwoSets || described.some(({ element }) => element === undefined)) return undefined;
      return pairs(cells)
        .filter(([a, b]) => model.cells[a].element === model.cells[b].element)
        .map(bothTrue);
    },
  },
} satisfies Record<string, Form>;

export async function checkChannelLemma(
  examiner: Examiner,
  at: Case,
  lemma: keyof typeof FORMS,
  target: number,
): Promise<void> {
  const { model, ledger, premises } = examiner;
  const { words, nogoods }: Form = FORMS[lemma];
  const forbidden = await ledger.check(at, `${lemma}: the constraint is ${words}`, async () => {
    const found = nogoods(model, examiner.shapes.instance(target).scope);
    const clauses = found?.map((all) =>
      build.not(build.and(all.map((c) => build.member(build.cell(c.cell), c.values)))),
    );
    const fits = clauses && (await examiner.isValid(build.iff(build.and(clauses), model.instances[target].expr)));
    return fits ? found : reject(`${showInstance(model, target)} is not`);
  });
  if (!forbidden) return;
  await ledger.check(at, `${lemma}: the channel alone implements its rules`, () => {
    for (const conditions of forbidden) {
      for (const conclusion of conditions) {
        examiner.deadline.tick();
        const premise = conditions.filter((other) => other !== conclusion);
        const rule = { premise, conclusion: { ...conclusion, values: sets.complement(conclusion.values) } };
        if (!follows(model, premises.channel, rule, [])) reject(`no channel implements ${formatRule(model, rule)}`);
      }
    }
  });
}
