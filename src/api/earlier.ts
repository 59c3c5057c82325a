/**
 * Proof folders of release 0.1.0 whose model has a construct that it misread. Their evidence may be about other formulas
 * than the model's, so where it fails, the claims are proved anew and compared.
 */

import { Deadline } from "../host/deadline.js";
import { OfficialSession } from "../host/minizinc/toolchain.js";
import type { Loaded } from "../minizinc/load.js";
import { misreadingIn } from "../minizinc/load.js";
import { visibleCells } from "../model/model.js";
import type { Unverified } from "../proof/audit/open.js";
import { reject } from "../proof/checker/rejection.js";
import type { Certificate, ConjunctResult, Summary } from "../proof/format/format.js";
import { ask, Refusal } from "../prover/confirm/compiler.js";
import { rowOf } from "../prover/confirm/confirm.js";
import type { ProveOptions } from "../prover/prove.js";
import { certify } from "./prove.js";

const resultsOf = ({ constraints }: Summary): (ConjunctResult & { role?: string })[] =>
  constraints.flatMap((result) => [{ ...result, role: result.logic?.role }, ...(result.conjuncts ?? [])]);

/** Whether the official compiler extends the stored solution to the whole model, with what propred does not understand. */
async function isSolution(loaded: Loaded, { logic }: Certificate, deadline: Deadline): Promise<boolean | undefined> {
  const { model } = loaded;
  if (!logic?.solution) return undefined;
  const posted = model.items.flatMap(({ kind, instances }, item) =>
    kind === "constraint" && !instances.some((id) => model.instances[id].droppable) ? { item, edits: [] } : [],
  );
  const query = { posted, reified: [], rows: [rowOf(model, logic.solution)], cells: visibleCells(model) };
  const session = new OfficialSession();
  try {
    return (await ask(session, loaded, query, deadline)).size > 0;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  } finally {
    await session.close();
  }
}

/** The first stored claim that the new certificate contradicts, or that gives advice and is not proved again. */
function wrongClaim(stored: Summary, fresh: Summary): string | undefined {
  const findingsOf = ({ findings = [] }: Summary): string[] =>
    findings.map(({ kind, constraints }) => (kind === "unsatisfiable" ? kind : `${kind} ${constraints}`));
  const found = findingsOf(fresh);
  const unfounded = stored.findings?.find((_, i) => !found.includes(findingsOf(stored)[i]));
  if (unfounded) return `the finding "${unfounded.message}" does not hold`;
  if (stored.satisfiable && fresh.satisfiable === false)
    return "it says that the model has a solution, and it has none";
  const now = new Map(resultsOf(fresh).map((result) => [result.name, result]));
  for (const { name, verdict, role = "unknown", remove, allSizes } of resultsOf(stored)) {
    const again = now.get(name);
    if (remove && !again?.remove) return `its plan deletes ${name}, which the model may need`;
    if (allSizes && !again?.allSizes) return `${name} cannot be proved redundant for all data`;
    // What was a channel may now be shown redundant too.
    for (const [said, is = "unknown"] of [
      [verdict === "channel" ? "unknown" : verdict, again?.verdict],
      [role, again?.role],
    ]) {
      const mustHold = is !== "unknown" || said === "redundant" || said === "implied";
      if (said !== "unknown" && said !== is && mustHold)
        return `it says that ${name} is ${said}, but that is ${is === "unknown" ? "not proved" : "wrong"}`;
    }
  }
  return undefined;
}

/** A certificate, yet to be checked, that claims all that the stored one does but for `unverified`. Throws `Rejection`. */
export async function provedAgain(
  loaded: Loaded,
  stored: Certificate,
  { z3, deadline = Deadline.never }: Pick<ProveOptions, "z3" | "deadline">,
): Promise<{ certificate: Certificate; unverified: Unverified[] }> {
  const known = new Set(loaded.model.items.map(({ name }) => name));
  const constraints = stored.constraints.map(({ name }) =>
    known.has(name) ? name : reject(`the model has no constraint ${name}`),
  );
  const keep = stored.constraints.flatMap((result) =>
    (result.remove ? [] : (result.conjuncts ?? [result])).flatMap(({ name, remove }) => (remove ? [] : name)),
  );
  const allSizes = !!stored.generalProofs;
  const { certificate } = await certify(loaded, { z3, deadline, solver: stored.solver, constraints, keep, allSizes });
  const isOpen = stored.satisfiable && certificate.satisfiable === null;
  const isRefuted = isOpen && (await isSolution(loaded, stored, deadline)) === false;
  const wrong = isRefuted
    ? "it says that the model has a solution, and MiniZinc rejects the one that it shows"
    : wrongClaim(stored, certificate);
  if (wrong) reject(`${wrong}: ${misreadingIn(loaded)}. Run prove again.`);
  const open = resultsOf(certificate).filter(({ verdict }) => verdict === "unknown");
  const of = resultsOf(stored).flatMap(({ name, verdict }) =>
    verdict !== "unknown" && open.some((one) => one.name === name) ? name : [],
  );
  const fields = [
    { field: "evidence", of: [] },
    ...(of.length > 0 ? [{ field: "verdict", of }] : []),
    ...(isOpen ? [{ field: "satisfiable", of: [] }] : []),
  ];
  return { certificate, unverified: fields };
}
