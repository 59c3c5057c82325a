/** Each change to a true certificate that makes it unsound is rejected, at the step that it breaks. */
import { beforeAll, describe, expect, it } from "vitest";
import type { Forgery, Proven } from "./support.js";
import { outcome, proveExample } from "./support.js";

type Mutation = [change: string, apply: (forgery: Forgery) => unknown, rejection: RegExp];

function rejectsEach(example: string, definition: string, mutations: Mutation[]): void {
  describe(`the certificate of ${example}`, () => {
    let proven: Proven;
    beforeAll(async () => {
      proven = await proveExample(example, definition);
    });

    it("is accepted as it is", async () => expect(await outcome(proven, () => {})).toBe("accepted"));

    it.each(mutations)("is rejected with %s", async (_, apply, rejection) => {
      expect(await outcome(proven, apply)).toMatch(rejection);
    });
  });
}

/** The rules of the first instance of IY2, as a copy that no other instance cites. */
function ownRules(f: Forgery) {
  const argument = f.argument("IY2", "rules");
  const rules = structuredClone(f.certificate.ruleSets[argument.ruleSet]);
  argument.ruleSet = f.certificate.ruleSets.push(rules) - 1;
  const stepped = argument.steps.findIndex(({ kind }) => kind === "support");
  return { argument, rules, nogood: rules.nogoods[stepped], step: argument.steps[stepped] };
}

rejectsEach("all-interval", "n=5", [
  [
    "a dropped rule",
    (f) => {
      const { argument, rules } = ownRules(f);
      rules.nogoods.pop();
      argument.steps.pop();
    },
    /^IY2: target 0, .*Z3 refutes the obligation that the rules of 3 nogoods prune all/,
  ],
  [
    "one direction of a nogood unclaimed",
    (f) => Object.assign(ownRules(f).rules, { unclaimed: [[0, 0]] }),
    /^IY2: target 0, .*prune all that the constraint prunes/,
  ],
  [
    "every direction of a nogood unclaimed",
    (f) => Object.assign(ownRules(f).rules, { unclaimed: [0, 1, 2].map((position) => [0, position]) }),
    /no rule of nogood 0 is claimed/,
  ],
  [
    "no rules, and a diagram that calls everything a solution",
    (f) => {
      const { argument, rules } = ownRules(f);
      Object.assign(rules, { nogoods: [], solutions: { root: 0, nodes: [] } });
      argument.steps = [];
    },
    /^IY2: target 0, .*diagram accepts is a solution/,
  ],
  [
    "a diagram that tests a position twice",
    (f) => {
      const { solutions } = ownRules(f).rules;
      solutions.root = solutions.nodes.push([solutions.nodes[0][0], [[[0, 0], 1]]]);
    },
    /tested again below it/,
  ],
  ["a diagram with a loop", (f) => ownRules(f).rules.solutions.nodes[0][1].push([[0, 0], 1]), /has an edge upwards/],
  ["a diagram without its root", (f) => Object.assign(ownRules(f).rules.solutions, { root: 999 }), /has no root/],
  ["a dropped instance", (f) => f.proof("IY2").arguments.pop(), /^IY2: it has 20 instances, and its proof covers 19/],
  [
    "a dropped step",
    (f) => Object.assign(ownRules(f).step, { kind: "channel" }),
    /^IY2: target 0, .*: nogood \d: the rule .* ↣ .* does not follow/,
  ],
  ["a dropped list of steps", (f) => ownRules(f).argument.steps.pop(), /4 nogoods have 3 steps/],
  ["an altered atom in a rule", (f) => ownRules(f).nogood.splice(0, 1, [0, [0, 0]]), /^IY2: target 0, /],
  [
    "a value outside D_init in a rule",
    (f) => ownRules(f).nogood.splice(0, 1, [0, [9, 9]]),
    /does not fit its constraint/,
  ],
  [
    "a step that claims more than its support does",
    (f) => {
      const { step } = ownRules(f);
      step.box = f.certificate.boxes.push(f.certificate.boxes[step.box].slice(1)) - 1;
    },
    /^IY2: target 0, .*: nogood \d: u\[i\] = abs.* does not implement .* ↣ .*obligations\/04-IY2-steps-1\.smt2/,
  ],
  ["a step without a box", (f) => Object.assign(ownRules(f).step, { box: 99_999 }), /cites no box/],
  [
    "a swapped support",
    (f) => {
      const { step } = ownRules(f);
      step.support = f.instances("IX2").find((id) => id !== step.support) as number;
    },
    /^IY2: target 0, .*does not follow/,
  ],
  [
    "a support that does not exist",
    (f) => Object.assign(ownRules(f).step, { support: 99_999 }),
    /has no instance 99999/,
  ],
  [
    "the item as its own support",
    (f) => Object.assign(ownRules(f).step, { support: f.instances("IY2")[1] }),
    /is itself being judged/,
  ],
  [
    "a support left out of needs",
    (f) => Object.assign(f.result("IY2"), { needs: ["xy", "uv"] }),
    /belongs to IX2, which is not in "needs"/,
  ],
  [
    "a channel left out of needs",
    (f) => Object.assign(f.result("IX1"), { needs: ["xy"] }),
    /^IX1: .*u\[.*does not follow/,
  ],
  [
    "a channel left out of the needs of a conjunct",
    (f) => Object.assign(f.result("IX1").conjuncts[1], { needs: [] }),
    /^IX1: .*u\[.*does not follow/,
  ],
  [
    "an understated strength",
    (f) => Object.assign(f.result("IY2"), { strengths: [{ name: "IX2", strength: "channel" }] }),
    /is used at domain strength/,
  ],
  ["a dropped proof", (f) => f.certificate.proofs.shift(), /^IX1: its verdict is redundant, and it has no proof/],
  [
    "a verdict flipped to redundant",
    (f) => Object.assign(f.result("IX2"), { verdict: "redundant", witness: undefined }),
    /^IX2: its verdict is redundant, and it has no proof/,
  ],
  [
    "a verdict flipped to not-redundant",
    (f) => Object.assign(f.result("IY2"), { verdict: "not-redundant", remove: false }),
    /^IY2: its verdict is not-redundant, and it has no witness/,
  ],
  [
    "a verdict flipped to channel",
    (f) => Object.assign(f.result("IX2"), { verdict: "channel", witness: undefined }),
    /^IX2: it does more than link atoms/,
  ],
  ["a verdict given twice", (f) => f.certificate.constraints.push(f.result("IY2")), /IY2 is out of order/],
  ["a plan that removes what is not redundant", (f) => f.remove("IY3"), /^IY3: the plan removes it/],
  ["a plan that lists what is not proved for it", (f) => f.certificate.plan.push("IY3"), /the plan lists IY3/],
  ["another numbering", (f) => f.certificate.grounding.cells++, /the source grounds to other variables/],
  [
    "a witness that the others would prune",
    (f) => Object.assign(f.result("IY3").witness.domain, { "x[0]": [0], "y[0]": [0, 1, 2, 3, 4] }),
    /^IY3: the (witness is no fixpoint of the other constraints: |pruned value)/,
  ],
  [
    "a witness whose pruned value has a support",
    (f) =>
      Object.assign(f.result("IX2").witness, {
        domain: {},
        pruned: { ...f.result("IY3").witness.pruned, cell: 0, value: 0 },
      }),
    /^IX2: (Z3 refutes the obligation that the constraint prunes|the witness is no fixpoint)/,
  ],
  ["an empty witness", (f) => Object.assign(f.result("IY3").witness.domain, { "x[0]": [] }), /leaves x\[0\] no value/],
  [
    "a witness outside D_init",
    (f) => Object.assign(f.result("IY3").witness.domain, { "x[0]": [7] }),
    /a value outside its declaration/,
  ],
  [
    "a pruned value that is already gone",
    (f) => Object.assign(f.result("IY3").witness.pruned, { value: 7 }),
    /the pruned value is not in the witness/,
  ],
]);

rejectsEach("queens", "n=5", [
  ["a circular plan", (f) => f.remove("QX2"), /^Q[XZ]\d: target \d+, .*the support .* is removed by the plan/],
  ["a dropped link", (f) => f.argument("QZ1", "entailment").links.pop(), /^QZ1: target 0, .*entail the constraint/],
  [
    "an altered link",
    (f) => f.argument("QZ1", "entailment").links[0].splice(2, 1, f.cell("x[4]")),
    /^QZ1: target 0, .*no channel that it may use links z\[0,0\] = \d to x\[4\]/,
  ],
  [
    "a link given twice",
    (f) => f.argument("QZ1", "entailment").links.push(f.argument("QZ1", "entailment").links[0]),
    /is linked twice/,
  ],
  [
    "a witness at D_init, where the constraint prunes nothing",
    (f) => Object.assign(f.result("QZ2").witness, { domain: {} }),
    /^QZ2: Z3 refutes the obligation that the constraint prunes the witness/,
  ],
  [
    "a witness that the channel would prune",
    (f) => Object.assign(f.result("QZ2").witness, { domain: { "x[0]": [1, 2, 3, 4] } }),
    /^QZ2: the witness is no fixpoint of the other constraints: by the hints, x\[i\] = j <-> .* concludes z\[0,0\] = 0/,
  ],
]);
