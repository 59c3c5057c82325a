/** An observation holds if the solver, from its domain, removes the value with the item and keeps it without. */

import type { Deadline } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import { CHUFFED } from "../../minizinc/profile/facts.js";
import { showAtom } from "../../model/atom.js";
import { InputError } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { checkSolution } from "../../proof/checker/assignment.js";
import { reject, within } from "../../proof/checker/rejection.js";
import type { Certificate, Observation } from "../../proof/format/format.js";
import { decodeDomain } from "../../proof/format/witness.js";
import type { Probe } from "./probes.js";
import { holesIn, read, termsOf } from "./probes.js";
import { MOST_HOLES } from "./sample.js";
import type { Site } from "./site.js";
import { atSite } from "./site.js";

/** All that can be said of an observation without the solver. Throws `Rejection`. */
function probeOf(model: Model, observation: Observation): Probe {
  const { pruned } = observation;
  const domains = decodeDomain(model, observation, reject);
  const solution = checkSolution(model, observation.solution, () => true);
  const terms = termsOf(model);
  for (const [cell, values] of domains.entries()) {
    if (!sets.has(values, solution[cell])) reject("its solution is not within its domain");
    const isImposed = terms.has(cell)
      ? sets.size(holesIn(model, cell, values)) <= MOST_HOLES
      : sets.equal(values, model.cells[cell].domain);
    if (!isImposed) reject(`its domain for ${model.variables[model.cells[cell].variable].name} cannot be imposed`);
  }
  if (!terms.has(pruned.cell) || !sets.has(domains[pruned.cell], pruned.value))
    reject("its domain lacks the value that is pruned");
  const variable = model.variables[model.cells[pruned.cell].variable].name;
  const atom = showAtom(model, { ...pruned, equal: false });
  if (pruned.variable !== variable || pruned.atom !== atom)
    reject(`it concludes ${atom} of ${variable}, not ${pruned.atom} of ${pruned.variable}`);
  return { domains, solution };
}

interface Replayed {
  readonly name: string;
  /** Why the solver does not bear it out. */
  readonly fault?: string;
  /** That says nothing of the observation, since the solver did not run the model. */
  readonly isRefused: boolean;
}

/** Replays each in turn. Throws `Timeout`. */
export async function* faultsIn(
  site: Site,
  observations: ReadonlyMap<string, Observation>,
  deadline: Deadline,
): AsyncGenerator<Replayed> {
  if (observations.size === 0) return;
  const probes = [...observations].map(([name, one]) => within(name, () => probeOf(site.loaded.model, one)));
  const watched = [...observations.values()].map(({ pruned }) => pruned);
  // A wider variable has no holes on Chuffed, so every reading is exact.
  const batch = { probes, watched, mostRows: CHUFFED.widest };
  const whole = await read(site, [], batch, deadline);
  for (const [k, name] of [...observations.keys()].entries()) {
    const without = typeof whole === "string" ? whole : await read(site, [name], batch, deadline);
    const { atom } = watched[k];
    let fault: string | undefined;
    if (typeof whole === "string" || typeof without === "string") fault = `does not run it: ${without}`;
    else if (!whole[k] || !without[k]) fault = "does not reach its solution";
    else if (whole[k][k]) fault = `does not conclude ${atom}`;
    else if (!without[k][k]) fault = `concludes ${atom} without it too`;
    yield { name, fault: fault && `${site.solver} ${fault}`, isRefused: typeof without === "string" };
  }
}

/** Throws `Rejection`. Gives the names of the items whose observations no solver at hand can replay. */
export async function replayAll(
  ground: Loaded,
  { solver = "ideal", constraints }: Certificate,
  minizinc: string | undefined,
  deadline: Deadline,
): Promise<string[]> {
  const all = new Map(constraints.flatMap(({ name, observed }) => (observed ? [[name, observed] as const] : [])));
  for (const [name, observed] of all) {
    if (solver === "ideal") reject(`${name}: ideal propagators cannot be observed`);
    within(name, () => probeOf(ground.model, observed));
  }
  return atSite(ground, solver, minizinc, deadline, async (site) => {
    if (!site) return [...all.keys()];
    for await (const { name, fault, isRefused } of faultsIn(site, all, deadline)) {
      if (isRefused) throw new InputError(`what was observed of ${name} cannot be replayed: ${fault}`);
      if (fault) reject(`${name}: ${fault}`);
    }
    return [];
  });
}
