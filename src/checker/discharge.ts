/** Gives Z3 the obligations, rebuilt from the model, and traces one that fails back to its step. */
import type { Certificate, Proof } from "../certificate/format.js";
import type { Obligation, Query } from "../certificate/obligations.js";
import { argumentQueries, obligationsOf } from "../certificate/obligations.js";
import { emptyBoxesQuery } from "../certificate/queries.js";
import type { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { Shapes } from "../model/shape.js";
import { showInstance, showRule } from "../model/show.js";
import { targetsOf } from "../model/subject.js";
import type { Z3 } from "../smt/session.js";
import { describeTarget } from "./claims.js";
import { reject } from "./rejection.js";

/** The place of the first script that Z3 satisfies, or -1. */
type FirstRefuted = (scripts: readonly string[]) => Promise<number>;

/** The first step whose support has a solution in its box. */
async function refutedStep(
  model: Model,
  { boxes }: Certificate,
  lists: readonly number[][],
  firstRefuted: FirstRefuted,
): Promise<string> {
  const steps = lists.flatMap((list, n) => list.flatMap((id, k) => (k % 2 ? [] : { n, id, box: boxes[list[k + 1]] })));
  const shapes = Shapes.of(model);
  const step = steps[await firstRefuted(steps.map(({ id, box }) => emptyBoxesQuery(shapes.instance(id).shape, [box])))];
  if (!step) return "";
  const rule = showRule(model, shapes.instance(step.id).scope, step.box, step.box.at(-1)?.[0]);
  return `nogood ${step.n}: ${showInstance(model, step.id)} does not implement ${rule}: `;
}

/** One obligation serves many targets. Bisection finds the first that has a false one of that kind. */
async function refutedTarget(
  model: Model,
  certificate: Certificate,
  proof: Proof,
  kind: Query["kind"],
  firstRefuted: FirstRefuted,
): Promise<string | undefined> {
  const targets = targetsOf(model, proof);
  const refuted = async (from: number, to: number): Promise<boolean> => {
    const queries = argumentQueries(model, targets.slice(from, to), proof.arguments.slice(from, to), certificate);
    return (await firstRefuted(queries.filter((query) => query.kind === kind).map(({ text }) => text))) >= 0;
  };
  let [from, to] = [0, targets.length];
  if (!(await refuted(from, to))) return undefined;
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    [from, to] = (await refuted(from, middle)) ? [from, middle] : [middle, to];
  }
  const argument = proof.arguments[from];
  const lists = kind === "steps" && argument.kind === "rules" ? (argument.steps ?? []) : [];
  return `${describeTarget(model, targets, from)}: ${await refutedStep(model, certificate, lists, firstRefuted)}`;
}

export async function discharge(
  model: Model,
  certificate: Certificate,
  z3: Z3,
  deadline: Deadline,
): Promise<Obligation[]> {
  const obligations = obligationsOf(model, certificate);
  const texts = obligations.map(({ text }) => text);
  const answers = await z3.check(texts, deadline);
  const refuted = obligations[answers.indexOf("sat")];
  if (refuted) {
    const firstRefuted: FirstRefuted = async (scripts) => (await z3.check(scripts, deadline)).indexOf("sat");
    let step: string | undefined;
    for (const proof of certificate.proofs)
      step ??= await refutedTarget(model, certificate, proof, refuted.kind, firstRefuted);
    reject(`${refuted.subject}: ${step ?? ""}Z3 refutes the obligation that ${refuted.claim} (${refuted.file})`);
  }
  const open = obligations[answers.indexOf("unknown")];
  if (!open) return obligations;
  deadline.check();
  throw new InputError(`${open.subject}: Z3 reached its limit on the obligation that ${open.claim} (${open.file})`);
}
