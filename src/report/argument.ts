/** A proof as a person reads it: instances that are proved alike are folded together, and one stands for them. */

import { showAtom } from "../model/atom.js";
import { Channel } from "../model/channel.js";
import { cellsOf } from "../model/expr.js";
import { groupBy } from "../model/group.js";
import type { Model } from "../model/model.js";
import { findSubject } from "../model/names.js";
import { showInstance } from "../model/show.js";
import type { Target } from "../model/subject.js";
import { instancesOf, targetsOf } from "../model/subject.js";
import type { Argument, EntailmentArgument, Findings, Proof, Result } from "../proof/format/format.js";
import type { Block, Step } from "./document.js";
import { clipped, code, counted, paragraph } from "./document.js";
import type { Context } from "./rule-by-rule.js";
import { ruleByRule, ruleCount } from "./rule-by-rule.js";

const MOST_GROUPS = 4;
const MOST_SUPPORTS = 6;
const MOST_LINKS = 3;

/** What each result says, in a sentence. */
const STATEMENTS: Record<Result, string> = {
  D_init: "the declared domains already satisfy the constraint, so it never prunes.",
  "Lemma 14": "a permutation channel prunes all that a disequation between two variables of one side prunes.",
  "Lemma 15": "a Boolean channel prunes all that “exactly one of a variable's Booleans is true” prunes.",
  "Lemma 16": "a set channel prunes all that the disjointness of two of its sets prunes.",
  "channel rules": "the channel's own rules F◇ lead from the premise of each rule to its conclusion.",
  "Lemma 5": "a constraint that entails another prunes all that the other prunes.",
  "Lemma 7": "constraints that share at most one integer variable, and form no cycle, prune as their conjunction does.",
  "Theorem 17": "across an unrestrictive channel, a constraint that entails another prunes all that the other prunes.",
  "Lemma 4": "a constraint implements each rule C ↣ a for which it entails C → a.",
  "Lemma 10": "a rule r is redundant if a constraint implements its image ◇(r) across the channel, or a stronger rule.",
  "Corollary 11": "one constraint implements the image across the channel of every rule, or a stronger rule.",
  "Theorem 12":
    "for each rule r, some constraint imp(r) implements its image ◇(r) across the channel, or a stronger rule.",
  chain: "from the premise of each rule, several propagation steps reach its conclusion or fail (Lemma 8).",
};

interface Proved {
  readonly target: Target;
  readonly argument: Argument;
  readonly rules: number;
}

/** A disequation of an `alldifferent` has no text of its own, so its variables tell it from the others. */
function showTarget(model: Model, { instance, expr }: Target): string {
  if (expr === model.instances[instance].expr) return showInstance(model, instance);
  const names = cellsOf(expr).map((cell) => model.variables[model.cells[cell].variable].name);
  return `${showInstance(model, instance)} on ${names.join(", ")}`;
}

function entailment(model: Model, target: Target, { supports, links }: EntailmentArgument): Block {
  const given = clipped(
    supports.map((id) => showInstance(model, id)),
    MOST_SUPPORTS,
    "instance",
  );
  const linked = links.slice(0, MOST_LINKS).map(([cell, value, baseCell, baseValue, equal]) => {
    const base = showAtom(model, { cell: baseCell, value: baseValue, equal: equal === 1 });
    return `${showAtom(model, { cell, value, equal: true })} ⇔ ${base}`;
  });
  const note = links.length > MOST_LINKS ? [`and ${counted(links.length - MOST_LINKS, "more link")}`] : undefined;
  const steps: Step[] = [
    { label: "", formula: "D_init" },
    ...given.map((formula) => ({ label: "∧", formula })),
    ...(links.length > 0 ? [{ label: "∧", formula: linked.join(", "), note }] : []),
    { label: "⊨", formula: showTarget(model, target) },
  ];
  return { kind: "steps", steps };
}

function group(context: Context, members: readonly Proved[], unit: string): Block[] {
  const { target, argument, rules } = members.reduce((best, next) => (next.rules > best.rules ? next : best));
  const total = members.reduce((sum, member) => sum + member.rules, 0);
  const size = counted(members.length, unit) + (total > 0 ? ` with ${counted(total, "rule")}` : "");
  const shown = code(showTarget(context.model, target));
  const several = members.length > 1;
  if (argument.kind === "entailment") {
    const lead = several ? "one entailment each, such as" : "one entailment";
    return [paragraph(`${size}, by ${lead}:`), entailment(context.model, target, argument)];
  }
  if (rules === 0) return [paragraph(`${size} without a rule${several ? ", such as " : ": "}`, shown, ".")];
  const lead = several ? `. One is ` : ", ";
  const own = several ? `, with ${counted(rules, "rule")}:` : ":";
  return [paragraph(size, lead, shown, own), ...ruleByRule(context, target, argument)];
}

/** What the results of an argument say, less those that were stated before. */
function statements({ by }: Argument, stated: Set<Result>): Block[] {
  return by.map((result) => {
    const text = stated.has(result) ? ", as above." : `: ${STATEMENTS[result]}`;
    stated.add(result);
    return paragraph({ strong: result }, text);
  });
}

/** The channel of the items and conjuncts that a proof needs. */
function channelOf(model: Model, proof: Proof, needs: readonly string[]): Channel {
  const own = new Set(instancesOf(model, proof));
  const subjects = needs.flatMap((name) => findSubject(model, name) ?? []);
  const needed = subjects.flatMap((subject) => instancesOf(model, subject));
  return new Channel(
    model,
    needed.filter((id) => !own.has(id)),
  );
}

export function argumentOf(model: Model, certificate: Findings, proof: Proof, needs: readonly string[]): Block[] {
  let channel: Channel | undefined;
  const context = { model, certificate, channel: () => (channel ??= channelOf(model, proof, needs)) };
  const proved = targetsOf(model, proof).map((target, i): Proved => {
    const argument = proof.arguments[i];
    const rules = argument.kind === "rules" ? ruleCount(certificate.ruleSets[argument.ruleSet]) : 0;
    return { target, argument, rules };
  });
  if (proved.length === 0) return [paragraph("With this data it has no instance, so it never prunes.")];
  const spanOf = ({ target, argument }: Proved): string =>
    `${model.instances[target.instance].span.start} ${argument.kind}`;
  const byResult = [...groupBy(proved, ({ argument }) => String(argument.by)).values()].sort(
    (a, b) => b.length - a.length,
  );
  const unit = proof.byValue ? "disequation" : "instance";
  const stated = new Set<Result>();
  return byResult.flatMap((alike) => {
    const groups = [...groupBy(alike, spanOf).values()];
    const rest = groups.slice(MOST_GROUPS).reduce((sum, members) => sum + members.length, 0);
    return [
      ...statements(alike[0].argument, stated),
      ...groups.slice(0, MOST_GROUPS).flatMap((members) => group(context, members, unit)),
      ...(rest > 0
        ? [paragraph(`The certificate has the same kind of argument for ${counted(rest, `more ${unit}`)}.`)]
        : []),
    ];
  });
}
