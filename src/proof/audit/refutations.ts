/** Every witness in a certificate, with what it is against. The search for hints and the audit go through one list. */

import type { Deadline } from "../../host/deadline.js";
import { groundWith } from "../../minizinc/other-data.js";
import type { Model } from "../../model/model.js";
import type { Subject, Target } from "../../model/subject.js";
import { instancesOf, targetsOf } from "../../model/subject.js";
import type { Claim } from "../checker/claims.js";
import { keyOf } from "../checker/claims.js";
import { reject } from "../checker/rejection.js";
import type { Findings, Witness } from "../format/format.js";
import type { Grounded } from "./audit.js";

export interface Refutation {
  /** The judgement that it belongs to, and the field that it shows to be true. */
  readonly name: string;
  readonly field: "witness" | "candidate" | "plan" | "notGeneral.failsAt.witness";
  readonly witness: Witness;
  /** One of these prunes it. */
  readonly targets: readonly Target[];
  /** It is a fixpoint of all other instances. */
  readonly isAbsent: (instance: number) => boolean;
}

function against(model: Model, subject: Subject): Pick<Refutation, "targets" | "isAbsent"> {
  const own = new Set(instancesOf(model, subject));
  return { targets: targetsOf(model, subject), isAbsent: (id) => own.has(id) };
}

export function refutationsOf(model: Model, certificate: Findings, claims: readonly Claim[]): Refutation[] {
  const judged = claims.flatMap(({ name, subject, judgement }) =>
    (["witness", "candidate"] as const).flatMap((field) => {
      const witness = judgement[field];
      return witness ? { name, field, witness, ...against(model, subject) } : [];
    }),
  );
  const byKey = new Map(claims.map((claim) => [keyOf(claim.subject), claim]));
  const removed = new Set(claims.flatMap(({ remove, subject }) => (remove ? instancesOf(model, subject) : [])));
  const planned = (certificate.kept ?? []).map((kept, place): Refutation => {
    const [claim, loser] = [byKey.get(keyOf(kept)), byKey.get(keyOf(kept.against))];
    if (!claim || claim.remove || !loser || (loser !== claim && !loser.remove))
      reject(`entry ${place} of "kept" is not about the plan`);
    const leaving = against(model, claim.subject).isAbsent;
    const isPlain = loser.targets.some(({ instance }) => !model.instances[instance].droppable);
    const isAbsent = (id: number): boolean =>
      removed.has(id) || leaving(id) || (isPlain && model.instances[id].droppable);
    return { name: claim.name, field: "plan", witness: kept.witness, targets: loser.targets, isAbsent };
  });
  return [...judged, ...planned];
}

/** Each `failsAt`, in the model that its data gives. For a removed subject, that is without the items that go with it. */
export function* otherDataOf(
  { program }: Grounded,
  claims: readonly Claim[],
  deadline: Deadline,
): Generator<{ model: Model; subject: Subject; refutation: Refutation }> {
  const wholes = claims.filter(({ remove, subject }) => remove && subject.conjunct === undefined);
  for (const { name, subject, judgement, remove } of claims) {
    const failsAt = judgement.notGeneral?.failsAt;
    if (!failsAt || !program) continue;
    const origin = program.origins[subject.item];
    const gone = new Set<unknown>(remove ? wholes.map((claim) => program.origins[claim.subject.item]) : []);
    const items = program.items.filter((item) => item === origin || !gone.has(item));
    const other = groundWith({ ...program, items }, failsAt.data, deadline);
    if (!other) reject(`${name}: the model does not accept the data of "failsAt"`);
    const { model } = other;
    const moved = { ...subject, item: other.program.origins.indexOf(origin) };
    const field = "notGeneral.failsAt.witness";
    yield { model, subject: moved, refutation: { name, field, witness: failsAt.witness, ...against(model, moved) } };
  }
}
