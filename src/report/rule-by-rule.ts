/** An argument that goes rule by rule, for one instance: its rules folded by form, each with its proof. */

import type { Condition } from "../model/atom.js";
import { arrayOf } from "../model/atom.js";
import type { Channel } from "../model/channel.js";
import { groupBy } from "../model/group.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import type { Rule } from "../model/nogood.js";
import { directions, ruleOf } from "../model/nogood.js";
import { Shapes } from "../model/shape.js";
import { formatRule, showInstance } from "../model/show.js";
import type { Target } from "../model/subject.js";
import type { Findings, RuleSet, RulesArgument } from "../proof/format/format.js";
import { usesOf } from "../proof/format/steps.js";
import type { Inference, Nogood } from "./derivation.js";
import { derive } from "./derivation.js";
import type { Block, Step } from "./document.js";
import { code, counted, paragraph } from "./document.js";

const MOST_FORMS = 8;
const MOST_RULES_OF_A_FORM = 24;
const MOST_STEPS = 12;
const MOST_NARROW = 3;

export interface Context {
  readonly model: Model;
  readonly certificate: Findings;
  /** The links that the proof may use. */
  readonly channel: () => Channel;
}

export const ruleCount = memoized(
  ({ nogoods, unclaimed }: RuleSet): number =>
    nogoods.reduce((sum, nogood) => sum + Math.max(nogood.length, 1), 0) - (unclaimed?.length ?? 0),
);

/** A rule, as a nogood and the position that it concludes about. */
type Claim = readonly [nogood: number, position: number | undefined];

function claimsOf({ nogoods, unclaimed = [] }: RuleSet): Claim[] {
  const dropped = new Set(unclaimed.map(String));
  const all = nogoods.flatMap((box, nogood) =>
    directions(box)
      .reverse()
      .map((position): Claim => [nogood, position]),
  );
  return all.filter((claim) => !dropped.has(String(claim)));
}

/** What a condition says apart from its values. With `alike`, the variables of an array are not told apart. */
function formOf(model: Model, { cell, values }: Condition, alike: boolean): string {
  const subject = alike || model.cells[cell].element !== undefined ? arrayOf(model, cell) : cell;
  const { domain } = model.cells[cell];
  const inside = sets.intersect(values, domain);
  const size = sets.size(inside);
  if (sets.equal(domain, sets.BOOLEAN)) return `${subject} ${inside[0]}`;
  return `${subject} ${size === 1 ? "=" : size === sets.size(domain) - 1 ? "≠" : "∈"}`;
}

/** Where one support does the work, the paper's form: the rule's image across the channel, and imp(r). */
function showProof(model: Model, inferences: readonly Inference[], chained: boolean): Step[] {
  const supported = inferences.filter(({ by }) => typeof by === "number");
  if (supported.length === 1 && !chained) {
    const [image] = supported;
    const imp = { label: "imp(r)", formula: showInstance(model, image.by as number) };
    return inferences.length > 1 ? [{ label: "◇(r)", formula: formatRule(model, image) }, imp] : [imp];
  }
  const steps = inferences.slice(0, MOST_STEPS).map(
    (inference, i): Step => ({
      label: `${i + 1}.`,
      formula: formatRule(model, inference),
      note: [typeof inference.by === "number" ? code(showInstance(model, inference.by)) : inference.by],
    }),
  );
  const rest = inferences.length - steps.length;
  return rest > 0 ? [...steps, { label: "…", formula: counted(rest, "more step") }] : steps;
}

export function ruleByRule(context: Context, target: Target, argument: RulesArgument): Block[] {
  const { model, certificate } = context;
  const shapes = Shapes.of(model);
  const ruleSet = certificate.ruleSets[argument.ruleSet];
  const { scope } = shapes.expr(target.expr);
  const alike = scope.length > MOST_NARROW || new Set(scope.map((cell) => arrayOf(model, cell))).size === 1;
  const ruleAt = ([nogood, position]: Claim): Rule => ruleOf(ruleSet.nogoods[nogood], position, scope);
  const stepsAt = ([nogood]: Claim): Nogood[] =>
    usesOf(argument.steps?.[nogood]).map(({ support, box }) => ({
      support,
      scope: shapes.instance(support).scope,
      box: certificate.boxes[box],
    }));
  const formAt = (claim: Claim): string => {
    const { premise, conclusion } = ruleAt(claim);
    const left = premise.map((condition) => formOf(model, condition, alike)).sort();
    const supports = usesOf(argument.steps?.[claim[0]]).map(({ support }) => model.instances[support].item);
    return `${left}|${conclusion && formOf(model, conclusion, alike)}|${[...new Set(supports)].sort()}`;
  };

  const forms = [...groupBy(claimsOf(ruleSet), formAt).values()];
  const blocks = forms.slice(0, MOST_FORMS).flatMap(([first, ...others], i): Block[] => {
    const rule = ruleAt(first);
    const note = others.length > 0 ? [`and ${others.length} more of this form`] : undefined;
    const proof = showProof(
      model,
      derive(model, context.channel(), rule, stepsAt(first)),
      argument.by.includes("chain"),
    );
    const steps: Block = {
      kind: "steps",
      steps: [{ label: `r${i + 1}`, formula: formatRule(model, rule), note }, ...proof],
    };
    if (others.length === 0) return [steps];
    const lines = others.slice(0, MOST_RULES_OF_A_FORM).map((claim) => formatRule(model, ruleAt(claim)));
    const count = lines.length < others.length ? `${lines.length} of the other` : "The other";
    const summary = [`${count} ${counted(others.length, "rule")} of this form`];
    return [steps, { kind: "fold", summary, blocks: [{ kind: "source", lines }] }];
  });
  const rest = forms.slice(MOST_FORMS).reduce((sum, claims) => sum + claims.length, 0);
  return rest > 0 ? [...blocks, paragraph(`The certificate has ${counted(rest, "rule")} of other forms.`)] : blocks;
}
