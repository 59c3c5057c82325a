/** `diff` and its check against brute force. `PROPRED_SEEDS=0..1999` runs more seeds, and prints how many are open. */
import { afterAll, describe, expect, it } from "vitest";
import { diffFiles } from "../../src/api/diff.js";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import { loadText } from "../../src/minizinc/load.js";
import { InputError } from "../../src/model/errors.js";
import { Rejection } from "../../src/proof/checker/rejection.js";
import { answersOf, checkEvidence } from "../../src/proof/pair/answers.js";
import { joined } from "../../src/proof/pair/join.js";
import { parseComparison } from "../../src/proof/pair/schema.js";
import { diff } from "../../src/prover/diff/diff.js";
import { differenceOf } from "../../src/report/difference.js";
import { answersByBruteForce, extensions, partnersOf } from "./differences.js";
import { randomPair } from "./pairs.js";
import { range } from "./terms.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..59").split("..").map(Number);

const z3 = new Z3();
const seen = new Map();
afterAll(async () => {
  if (process.env.PROPRED_SEEDS)
    console.log(
      [...seen]
        .sort()
        .map(([what, seeds]) => `${what}: ${seeds.length} (${seeds.slice(0, 8)})`)
        .join("\n"),
    );
  await z3.close();
});

/** A variable that is defined as another is only a name for that one, and is not listed. */
const valuationOf = ({ slots }, solution) =>
  new Map(
    slots
      .filter(({ variable }) => variable in solution)
      .map((slot) => [
        slot,
        slot.element === undefined ? solution[slot.variable] : +solution[slot.variable].includes(slot.element),
      ]),
  );

const sourcesOf = async (pair) => ({ old: await loadText(pair.old.text), new: await loadText(pair.new.text) });
const textOf = (pair) => [pair.old.text, pair.new.text, pair.link?.text].join("\n\n");

/** The questions that are answered, and wrongly. */
const wrong = (answers, truth) =>
  ["solutions", "objective", "propagation"].filter((key) => answers[key] !== "unknown" && answers[key] !== truth[key]);

describe("on random pairs of models", () => {
  it.each(range(first, last))("diff agrees with brute force, and check accepts only what is true: %i", async (seed) => {
    const pair = randomPair(seed);
    const [sources, links] = [await sourcesOf(pair), pair.link ? [pair.link.text] : []];
    const [compared, truth] = [await diff(sources.old, sources.new, { z3, links }), answersByBruteForce(pair)];
    expect(wrong(compared.answers, truth), `${JSON.stringify([compared.answers, truth])}\n${textOf(pair)}`).toEqual([]);
    expect(compared.answers.solutions, textOf(pair)).not.toBe("unknown");
    for (const [question, answer] of Object.entries(compared.answers))
      for (const what of [`${question} ${answer}`, `${pair.kind}: ${question} ${answer}`])
        seen.set(what, [...(seen.get(what) ?? []), seed]);

    const { lost, gained } = differenceOf(compared);
    for (const [shown, own, other] of [
      [lost, pair.old, pair.new],
      [gained, pair.new, pair.old],
    ]) {
      if (!shown) continue;
      const solution = valuationOf(own, shown.solution);
      expect(extensions(solution, own.slots, own.terms)).toHaveLength(1);
      expect(partnersOf(pair, solution, other)).toEqual([]);
      if (shown.rejectedBy.join() === "link")
        seen.set("a restrictive link", [...(seen.get("a restrictive link") ?? []), seed]);
    }

    const text = [...diffFiles(compared).get("certificate.json")].join("");
    const { evidence } = parseComparison(JSON.parse(text), "certificate.json");
    const again = joined(sources, links);
    expect(await checkEvidence(again, evidence, z3, Deadline.never)).toEqual(compared.obligations);
    expect(answersOf(again, evidence)).toEqual(compared.answers);

    // The same evidence, offered for the models without the last constraint of one side.
    const side = seed % 2 ? "old" : "new";
    const other = { ...pair, [side]: pair[side].weakened };
    if (!other[side]) return;
    const forged = joined(await sourcesOf(other), links);
    const isAccepted = await checkEvidence(forged, evidence, z3, Deadline.never).then(Boolean, (error) =>
      error instanceof Rejection || error instanceof InputError ? false : Promise.reject(error),
    );
    if (isAccepted) expect(wrong(answersOf(forged, evidence), answersByBruteForce(other)), textOf(other)).toEqual([]);
    const what = isAccepted ? "still true of another pair" : "rejected for another pair";
    seen.set(what, [...(seen.get(what) ?? []), seed]);
  });

  it("every answer occurs", () => {
    const expected = [
      ...["same", "fewer", "more", "different"].map((answer) => `solutions ${answer}`),
      ...["same", "different"].map((answer) => `objective ${answer}`),
      ...["equivalent", "stronger", "weaker", "incomparable"].map((answer) => `propagation ${answer}`),
      ...["edit", "private", "link"].map((kind) => `${kind}: solutions same`),
      "a restrictive link",
      "rejected for another pair",
    ];
    expect(expected.filter((what) => !seen.has(what))).toEqual([]);
  });
});
