/** The mistakes that people make in an argument, and in writing it down. */
import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { parseHandProof } from "../../src/prover/crosscheck/parse.js";
import { claimsOf, failedSteps } from "./support.js";

const MODEL = `include "inverse.mzn";
array[1..3] of var 1..3: x; array[1..3] of var 1..3: y; var 0..7: a; var 0..7: b; var 1..3: w;
constraint :: "xy" inverse(x, y);
constraint :: "order" x[1] < x[2];
constraint :: "first" y[3] != 1;
constraint :: "pairs" y[1] != y[2] /\\ y[2] != y[3];
constraint :: "unlinked" w != x[1];
constraint :: "both" a <= 3 * b /\\ a >= 3 * b;
constraint :: "equal" a = 3 * b;
constraint :: "weak" (w < x[3]) :: bounds;
constraint :: "a|b %" w != x[3];`;

const parse = (text: string) => parseHandProof({ name: "p", text });
const loaded = loadText(MODEL);
const check = async (text: string) => (await claimsOf(loaded, parse(`hand-proof 1\n${text}`)))[0];

describe("crosscheck accepts", () => {
  it.each([
    ["a support written another way", "claim first is redundant\n by Corollary 11 from x[2] - 1 >= x[1]"],
    ["Lemma 5", "claim both is redundant\n by Lemma 5 from 3 * b = a"],
    ["a conjunct", "claim pairs#2 is redundant\n by Lemma 14"],
    [
      "a rule of the channel alone",
      "claim pairs#1 is redundant\n by Theorem 12\n  for i in 1..2, k in 1..3\n   rule y[i] = k ↣ y[3-i] ≠ k",
    ],
    [
      "a statement over several lines, with comments and CRLF",
      "claim first is redundant % why\r\n\tby Corollary 11 from\r\n\t\tx[1] % ~>\r\n\r\n\t\t< x[2]\r\n",
    ],
  ])("%s", async (_, text) => {
    const claim = await check(text);
    expect(failedSteps(claim)).toEqual([]);
    expect(claim.steps.length).toBeGreaterThan(1);
  });
});

describe("crosscheck notices", () => {
  const first = (rules: string): string => `claim first is redundant\n by Theorem 12\n  ${rules}`;

  it.each([
    [
      "a rule that the constraint does not have",
      first("rule r: true ~> y[3] = 3\n   imp x[1] < x[2]"),
      /^refuted the constraint has rule r: .*breaks true ↣ y\[3\] = 3/,
    ],
    ["a rule that was left out", first("rule y[1] = 1 ~> y[3] != 1"), /^incomplete .*do not give true ↣ y\[3\] ≠ 1/],
    [
      "a rule that needs a support",
      first("rule true ~> y[3] != 1"),
      /^refuted .*no channel implements true ↣ y\[3\] ≠ 1/,
    ],
    ["the wrong support", first("rule true ~> y[3] != 1\n   imp w != x[1]"), /^refuted the support implies the rule/],
    [
      "a support that is not in the model",
      first("rule true ~> y[3] != 1\n   imp x[1] < x[3]"),
      /^refuted .*no constraint of the model/,
    ],
    [
      "a support that the model only entails",
      first("rule true ~> y[3] != 1\n   imp x[1] != 3"),
      /^refuted .*no constraint of the model/,
    ],
    [
      "a circular argument",
      "claim first is redundant\n by Lemma 5 from y[3] != 1",
      /^refuted .*is itself being judged/,
    ],
    [
      "a support that is propagated on bounds",
      'claim "a|b %" is redundant\n by Lemma 5 from w < x[3]',
      /^refuted .*on bounds only/,
    ],
    [
      "supports that Lemma 7 does not join",
      "claim equal is redundant\n by Lemma 5 from a <= 3 * b /\\ a >= 3 * b",
      /^refuted Lemma 7.*closes a cycle/,
    ],
    [
      "Lemma 5 across a channel",
      "claim first is redundant\n by Lemma 5 from x[1] < x[2]",
      /^refuted Lemma 5: the support entails/,
    ],
    [
      "Lemma 14 on what is no disequation",
      "claim order is redundant\n by Lemma 14",
      /^refuted Lemma 14: the constraint is a diseq/,
    ],
    [
      "Lemma 14 without a permutation channel",
      "claim unlinked is redundant\n by Lemma 14",
      /^refuted .*no channel implements/,
    ],
    [
      "Lemma 15 on a disequation",
      "claim pairs is redundant\n by Lemma 15",
      /^refuted Lemma 15: the constraint is a sum/,
    ],
    [
      "Lemma 16 on a disequation",
      "claim pairs is redundant\n by Lemma 16",
      /^refuted Lemma 16: the constraint is the disj/,
    ],
    [
      "an instance that no step is about",
      "claim pairs is redundant\n constraint y[1] != y[2]\n  by Lemma 14",
      /^incomplete .*no step is about y\[2\] != y\[3\]/,
    ],
    [
      "a loop without cases",
      "claim pairs is redundant\n for i in 1..0\n  by Lemma 14",
      /^incomplete every instance is covered/,
    ],
    [
      "a constraint of another item",
      "claim pairs is redundant\n by Lemma 14\n constraint x[1] < x[2]\n  by Lemma 14",
      /^refuted .*it belongs to order/,
    ],
  ])("%s", async (_, text, expected) => {
    const claim = await check(text);
    const [{ status, step, reason }] = failedSteps(claim);
    expect(`${status} ${step}: ${reason}`).toMatch(expected);
    expect(claim.status).toBe(status);
  });
});

describe("a claim that Example 6's equation is not redundant", () => {
  const example6 = loadText(`var 0..7: a; var 0..7: b;
    constraint a <= 3 * b /\\ a >= 3 * b; constraint :: "equal" a = 3 * b;`);

  it.each([
    ["a <= 6 /\\ b <= 2", []],
    ["b <= 2", ["a <= 3 * b concludes a ≠ 7"]],
    ["a = 3 /\\ b = 1", ["every value has a support in each of its instances"]],
    ["a = 1\n at a = 2", ["it contradicts an earlier condition"]],
  ])("at %j has the objections %j", async (domain, reasons) => {
    const [claim] = await claimsOf(example6, parse(`hand-proof 1\nclaim equal is not redundant\n at ${domain}`));
    expect(failedSteps(claim).map(({ reason }) => reason)).toEqual(reasons);
  });
});

describe("bad input is an error with its place", () => {
  const proof = (text: string): string => `hand-proof 1\nclaim first is redundant\n${text}`;

  it.each([
    ["", /^p:1:1: a hand proof starts with the line "hand-proof 1"/],
    ["% soon\nhand-proof 2\nlemma {", /^p:1:1: the hand proof has format 2.*upgrade propred/],
    ["hand-proof 1", /^p:1:1: .*expected a claim/],
    ["hand-proof 1\nclaim first", /^p:2:1: .*expected "claim NAME is redundant"/],
    ["hand-proof 1\nclaim nothing is redundant\n by Lemma 14", /^p:2:1: no constraint is named "nothing"/],
    [proof(""), /^p:2:1: .*expected "for" or "constraint" or "by", indented/],
    [proof("  by Lemma 99"), /^p:3:3: .*one of Lemma 5, Lemma 14/],
    [proof("  by Theorem 17"), /^p:3:3: .*expected "by Theorem 17 from CONSTRAINT"/],
    [proof("  by Lemma 14 from true"), /^p:3:3: .*takes no "from"/],
    [proof("  by Lemma 14\n    rule true ~> true"), /^p:4:5: .*nothing belongs under "by Lemma 14"/],
    [proof("  by Lemma 14\n by Lemma 14"), /^p:4:2: .*indentation matches no line/],
    [proof("  by Lemma 14\n  because"), /^p:4:3: .*expected claim, for/],
    [proof("  rule true ~> true"), /^p:3:3: .*expected "for" or "constraint" or "by" here/],
    [proof("  by Theorem 12\n    rule true -> true"), /^p:4:5: .*PREMISE ~> CONCLUSION/],
    [proof("  by Theorem 12\n    rule true ~> y[3] !="), /^p:4:25: syntax error/],
    [proof("  by Theorem 12\n    rule x[1] < x[2] ~> y[3] != 1"), /^p:4:10: expected atoms/],
    [proof("  for I subset 1..40\n    by Lemma 14"), /^p:3:16: "subset" takes at most 16 elements/],
  ])("%j", async (text, message) => {
    await expect((async () => claimsOf(loaded, parse(text)))()).rejects.toThrow(message);
  });
});
