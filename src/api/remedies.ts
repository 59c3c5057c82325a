/** For a real solver: the items that would be redundant if some others were annotated `:: domain`. */

import { Deadline } from "../host/deadline.js";
import type { Loaded } from "../minizinc/load.js";
import type { Solver } from "../minizinc/profile/profile.js";
import { profiled } from "../minizinc/profile/profile.js";
import type { Instance } from "../model/model.js";
import { itemNamed } from "../model/names.js";
import type { ConstraintResult } from "../proof/format/format.js";
import type { ProveOptions } from "../prover/prove.js";
import { prove } from "../prover/prove.js";

/** Of the time that is left, and in seconds. It is only advice. */
const SHARE = 0.3;
const MOST_SECONDS = 3;

/** An annotation makes the solver's propagator for it stronger. */
const isAnnotatable = ({ global = "", annotation, indirect }: Instance): boolean =>
  !annotation && !indirect && /^(inverse|all_?different)$/.test(global);

/** Gives the results with `redundantIf` where a second run, on the annotated model, proves that. */
export async function withRemedies(
  ground: Loaded,
  solver: Solver,
  results: ConstraintResult[],
  options: ProveOptions,
): Promise<ConstraintResult[]> {
  const { instances, items } = ground.model;
  const open = results.filter(
    ({ verdict, logic }) => verdict !== "redundant" && verdict !== "channel" && logic?.role !== "essential",
  );
  if (solver === "ideal" || open.length === 0 || !instances.some(isAnnotatable)) return results;
  const annotated = instances.map(
    (instance): Instance => (isAnnotatable(instance) ? { ...instance, annotation: "domain" } : instance),
  );
  const { model } = await profiled({ model: { ...ground.model, instances: annotated } }, solver);
  const deadline = (options.deadline ?? Deadline.never).share(SHARE).atMost(MOST_SECONDS);
  const constraints = open.map(({ name }) => name);
  const { certificate } = await prove(model, { z3: options.z3, deadline, constraints, roles: 0, verdictsOnly: true });
  return results.map((result) => {
    const needs = certificate.constraints.find(({ name }) => name === result.name)?.needs ?? [];
    const calls = needs
      .flatMap((name) => items[itemNamed(ground.model, name) ?? -1]?.instances ?? [])
      .flatMap((id) =>
        isAnnotatable(instances[id]) ? `${instances[id].global} on line ${instances[id].span.line}` : [],
      );
    const places = [...new Set(calls)];
    if (places.length === 0) return result;
    return {
      ...result,
      redundantIf: `${places.join(" and ")} ${places.length > 1 ? "are" : "is"} annotated :: domain`,
    };
  });
}
