/** `by` names the results that the arguments apply, and `needs` and `strengths` no more than they rest on. */

import { Channel, linkOf } from "../../model/channel.js";
import { memoized } from "../../model/memo.js";
import type { Item } from "../../model/model.js";
import { boundersOf } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import type { Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import type { Claim } from "../checker/claims.js";
import { describeTarget, keyOf } from "../checker/claims.js";
import { reject, within } from "../checker/rejection.js";
import { claimedRules } from "../checker/rule-set.js";
import { unimplemented } from "../checker/rules.js";
import { acrossResult, channelResult, entailmentResults, resultsOf, supportsOf } from "../format/citation.js";
import type { Argument, Result, RulesArgument } from "../format/steps.js";
import { usesOf } from "../format/steps.js";
import type { Audit } from "./audit.js";

const listed = (results: readonly Result[] = []): string => results.join(" and ") || "nothing";

/** Whether one use of a support, and this channel, are enough for each rule. */
function needsNoChain(audit: Audit, target: Shaped, argument: RulesArgument, channel: Channel, all: boolean): boolean {
  const { model, certificate, deadline } = audit;
  const rules = certificate.ruleSets[argument.ruleSet];
  return claimedRules(target.shape, rules).every((positions, n) => {
    const step = argument.steps?.[n];
    if (!all && step?.kind !== "chain") return true;
    deadline.tick();
    const nogood = { ...target, box: rules.nogoods[n] };
    const uses = usesOf(step).map(({ support, box }) => [
      { ...Shapes.of(model).instance(support), box: certificate.boxes[box] },
    ]);
    return (
      [[], ...uses].reduce((left, given) => unimplemented(model, channel, nogood, given, left), positions).length === 0
    );
  });
}

/** Several results can be true of one argument: a chain may have been longer than it had to be. */
function applies(audit: Audit, target: Shaped, argument: Argument, channel: () => Channel | undefined): boolean {
  const { model, certificate } = audit;
  const cites = (results: readonly Result[]): boolean => String(results) === String(argument.by);
  if (argument.kind === "entailment") return cites(entailmentResults(model, target, argument));
  const [{ nogoods }, steps] = [certificate.ruleSets[argument.ruleSet], argument.steps ?? []];
  if (steps.every(({ kind }) => kind === "channel")) return cites([channelResult(model, target, nogoods)]);
  if (cites(["chain"])) return steps.some(({ kind }) => kind === "chain");
  if (cites(["Lemma 4"])) return needsNoChain(audit, target, argument, new Channel(model, []), true);
  const links = cites([acrossResult(nogoods, steps)]) && channel();
  return !!links && needsNoChain(audit, target, argument, links, false);
}

function auditNeeds(
  { model, doubt }: Audit,
  { name, judgement, targets }: Claim,
  proof: readonly Argument[],
): number[] {
  const { needs = [], strengths } = judgement;
  if (JSON.stringify(strengths?.map((entry) => entry.name)) !== JSON.stringify(judgement.needs ?? null))
    reject('"strengths" does not have one entry for each of "needs"');
  if (new Set(needs).size < needs.length) reject('"needs" names an item twice');
  const links = needs
    .flatMap((needed) => model.items[itemNamed(model, needed) as number].instances)
    .filter((id) => linkOf(model, id));
  const supports = [...new Set(proof.flatMap(supportsOf))];
  const atDomain = new Set(supports.filter((id) => !linkOf(model, id)).map((id) => model.instances[id].item));
  const bound = ({ cell }: { cell: number }): void => {
    for (const item of boundersOf(model.cells[cell])) atDomain.add(item);
  };
  if (model.cells.some(({ boundedBy }) => boundedBy)) {
    for (const id of [...supports, ...links, ...targets.map(({ instance }) => instance)])
      for (const cell of Shapes.of(model).instance(id).scope) bound({ cell });
  }
  const linking = new Set(links.map((id) => model.instances[id].item));
  for (const entry of strengths ?? []) {
    const item = itemNamed(model, entry.name) as number;
    if (entry.strength === "channel" && !linking.has(item)) reject(`${entry.name} is no channel, as "strengths" says`);
    // The proof holds without that item, so the entry is needless, but not false.
    if (entry.strength === "domain" && !atDomain.has(item)) doubt("strengths", name);
  }
  return links;
}

export function auditCitations(audit: Audit): void {
  const { model, certificate, claims, deadline } = audit;
  const placesOf = memoized(
    ({ instances }: Item) =>
      new Map(instances.filter((id) => !model.instances[id].auxiliary).map((id, place) => [id, place])),
  );
  const channelOf = memoized((links: number[]) => new Channel(model, links));
  const proofs = new Map(certificate.proofs.map((proof) => [keyOf(proof), proof.arguments]));
  for (const claim of claims.filter(({ judgement }) => judgement.verdict === "redundant")) {
    const { name, subject, targets, judgement } = claim;
    const own = proofs.get(keyOf(subject));
    const [shared, places] = [proofs.get(keyOf({ item: subject.item })), placesOf(model.items[subject.item])];
    const proof = own ?? targets.map(({ instance }) => shared?.[places.get(instance) as number]);
    within(name, () => {
      const cited = proof as Argument[];
      const links = auditNeeds(audit, claim, cited);
      const linked = (): Channel | undefined => (links.length > 0 ? channelOf(links) : undefined);
      for (const [place, argument] of (own ?? []).entries()) {
        deadline.tick();
        if (!applies(audit, Shapes.of(model).expr(targets[place].expr), argument, linked))
          reject(`${describeTarget(model, targets, place)}: its argument is not by ${listed(argument.by)}`);
      }
      if (String(judgement.by) !== String(resultsOf(cited)))
        reject(`its proof is by ${listed(resultsOf(cited))}, not by ${listed(judgement.by)}`);
    });
  }
}
