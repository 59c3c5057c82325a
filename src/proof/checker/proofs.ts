/** Each `redundant` verdict has an argument for every one of its targets, which rests on what it may. */

import type { Deadline } from "../../host/deadline.js";
import type { Model } from "../../model/model.js";
import { boundersOf } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { Shapes } from "../../model/shape.js";
import { entanglementOf, instancesOf } from "../../model/subject.js";
import type { Argument, Certificate, Proof } from "../format/format.js";
import type { Claim } from "./claims.js";
import { describeTarget, keyOf } from "./claims.js";
import { checkEntailment } from "./entailment.js";
import { Premises } from "./premises.js";
import { reject, within } from "./rejection.js";
import { checkRules } from "./rules.js";

class ProofChecker {
  rules = 0;
  private readonly bounding: ReadonlySet<number>;
  private readonly removed: ReadonlySet<number>;

  constructor(
    private readonly model: Model,
    private readonly certificate: Certificate,
    claims: readonly Claim[],
    private readonly deadline: Deadline,
  ) {
    this.bounding = new Set(model.cells.flatMap(boundersOf));
    this.removed = new Set(claims.flatMap(({ remove, subject }) => (remove ? instancesOf(model, subject) : [])));
  }

  private items(names: readonly string[]): number[] {
    return names.map((name) => itemNamed(this.model, name) ?? reject(`it needs ${name}, which is not in the model`));
  }

  /** What an argument may rest on if it is to serve all of these claims, the first of which is the widest. */
  private premises(claims: readonly Claim[], droppable: boolean): Premises {
    const needs = claims.map(({ judgement }) => this.items(judgement.needs ?? []));
    const weak = claims.flatMap(({ judgement }) => judgement.strengths ?? []).filter((s) => s.strength === "channel");
    const remove = claims.some((claim) => claim.remove);
    return new Premises(this.model, {
      needs: new Set(needs.reduce((a, b) => a.filter((item) => b.includes(item)))),
      asChannel: new Set(this.items(weak.map(({ name }) => name))),
      own: new Set(instancesOf(this.model, claims[0].subject)),
      removed: remove ? this.removed : new Set(),
      droppable: droppable || !remove,
    });
  }

  private argument(premises: Premises, claim: Claim, place: number, argument: Argument): void {
    this.deadline.check();
    const target = Shapes.of(this.model).expr(claim.targets[place].expr);
    premises.useCells(target.scope, argument.kind === "entailment" && argument.links.length === 0);
    if (argument.kind === "entailment") checkEntailment(premises, target, argument, this.certificate.boxes);
    else this.rules += checkRules(premises, target, argument, this.certificate, this.deadline);
  }

  /** `sharers` are the conjuncts that have no proof but their item's. */
  proof(claim: Claim, sharers: readonly Claim[], proof: Proof): void {
    const { targets, subject } = claim;
    if (this.bounding.has(subject.item)) reject("it bounds a variable, and D_init takes it for granted");
    const entangled = entanglementOf(this.model, subject);
    if (entangled) reject(`no proof is enough: ${entangled}`);
    if (proof.arguments.length !== targets.length) {
      reject(`it has ${targets.length} instances, and its proof covers ${proof.arguments.length}`);
    }
    const known = new Map<string, Premises>();
    for (const [place, argument] of proof.arguments.entries()) {
      const { conjunct, droppable } = this.model.instances[targets[place].instance];
      const key = `${conjunct} ${droppable}`;
      const sharer = sharers.filter((other) => other.subject.conjunct === conjunct);
      const premises = known.get(key) ?? this.premises([claim, ...sharer], droppable);
      known.set(key, premises);
      within(
        () => describeTarget(this.model, targets, place),
        () => this.argument(premises, claim, place, argument),
      );
    }
  }
}

/** Returns the number of rules that were followed one by one. */
export function checkProofs(model: Model, certificate: Certificate, claims: Claim[], deadline: Deadline): number {
  const checker = new ProofChecker(model, certificate, claims, deadline);
  const redundant = new Map(
    claims.filter((c) => c.judgement.verdict === "redundant").map((c) => [keyOf(c.subject), c]),
  );
  const proved = new Set(certificate.proofs.map(keyOf));
  const unproved = [...redundant.values()].filter(({ subject }) => !proved.has(keyOf(subject)));
  for (const { name, subject } of unproved) {
    const shared = subject.conjunct !== undefined && proved.has(keyOf({ item: subject.item }));
    if (!shared) reject(`${name}: its verdict is redundant, and it has no proof`);
  }
  for (const [place, proof] of certificate.proofs.entries()) {
    const claim = redundant.get(keyOf(proof)) ?? reject(`proof ${place} belongs to no verdict of redundant`);
    const isWhole = keyOf(proof) === keyOf({ item: proof.item });
    const sharers = unproved.filter(({ subject }) => isWhole && subject.item === proof.item);
    within(claim.name, () => checker.proof(claim, sharers, proof));
  }
  return checker.rules;
}
