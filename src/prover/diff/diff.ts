/** Compares two models: their solutions, their objectives and their propagation. */

import { Deadline, inTime } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import type { Loaded } from "../../minizinc/load.js";
import { Fault, InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { Rejection } from "../../proof/checker/rejection.js";
import type { Obligation } from "../../proof/format/obligations.js";
import { answersOf, isAsStrong, pairObligations } from "../../proof/pair/answers.js";
import { addedBy } from "../../proof/pair/breaking.js";
import type { Answers, Evidence, Example } from "../../proof/pair/format.js";
import { joined } from "../../proof/pair/join.js";
import type { Sources } from "../../proof/pair/links.js";
import type { Pair, Side } from "../../proof/pair/pair.js";
import { otherThan, SIDES } from "../../proof/pair/pair.js";
import { budgetAt } from "../budget.js";
import { Oracle } from "../logic/oracle.js";
import { settle } from "../scheduler.js";
import { Including } from "./include.js";
import { Objectives } from "./objective.js";
import { suggestedLinks } from "./suggest.js";

export interface DiffOptions {
  readonly z3: Z3;
  /** MiniZinc expressions over the names of both models. */
  readonly links?: readonly string[];
  /** With `false`, only the solutions and the objective are compared. */
  readonly propagation?: boolean;
  /** For two models that are expected to have the same solutions: the work that each direction may take, in seconds of a typical machine. */
  readonly proving?: number;
  readonly deadline?: Deadline;
  readonly progress?: (activity: string) => void;
}

export interface Compared {
  readonly sources: Sources;
  readonly links: readonly string[];
  readonly pair: Pair;
  readonly answers: Answers;
  readonly evidence: Evidence;
  /** Z3 discharged each. */
  readonly obligations: readonly Obligation[];
  /** Solutions of all that is understood of one model, which the other rejects. */
  readonly candidates: Partial<Record<Side, Example>>;
  /** A search found that the two are the same only in that neither has a solution. That is no proof. */
  readonly seemsEmpty?: boolean;
  /** For each side whose inclusion in the other is open, and for the objective: why. */
  readonly reasons: Partial<Record<Side | "objective", string>>;
}

/** Without a deadline, a question ends with this level, at which one search may take minutes. */
const LAST_LEVEL = 6;

function pairOf(sources: Sources, links: readonly string[]): Pair {
  const pair = joined(sources, links);
  const count = sources.old.model.cells.length;
  const joinsBoth = ({ expr }: { expr: Expr }): boolean => new Set(cellsOf(expr).map((cell) => cell < count)).size > 1;
  const isRelated =
    pair.common.length > 0 || pair.shared.old.size > 0 || pair.links.some(({ instances }) => instances.some(joinsBoth));
  if (isRelated || SIDES.every((side) => sources[side].model.cells.length === 0)) return pair;
  const suggested = suggestedLinks(sources).map((link) => `--link "${link}"`);
  const advice =
    suggested.length > 0 ? `. The declarations point to\n  ${suggested.join(" ")}` : ', such as --link "x = y"';
  throw new InputError(`the two models share no variable, so a link must say how theirs are related${advice}`);
}

/** Once the solutions are compared: whether there are any, whether only symmetric ones go, and the propagation. */
async function addDetails(
  sources: Sources,
  pair: Pair,
  evidence: Evidence,
  { z3, deadline, progress }: DiffOptions & { readonly deadline: Deadline },
): Promise<Pick<Compared, "seemsEmpty">> {
  const [{ old, new: next }, { model }] = [evidence.inclusions, sources.old];
  const search = (): unknown => new Oracle(model, z3).solve([...model.instances.keys()], undefined, budgetAt(0).search);
  const seemsEmpty =
    old && next && old.steps.length + next.steps.length > 0 && (await inTime(deadline, search)) === false;
  for (const side of SIDES) {
    const added = evidence.examples[otherThan(side)] && addedBy(pair, side);
    if (!added) continue;
    progress?.("deciding whether the added constraints only break symmetries");
    const { proveAdded } = await import("../symmetry/added.js");
    const soundness = await inTime(deadline.share(1 / 2), () => proveAdded(sources[side], added, { z3, lastLevel: 1 }));
    if (soundness) evidence.breaking = { side, soundness };
  }
  for (const side of SIDES) {
    progress?.("comparing the propagation");
    if (deadline.expired || isAsStrong(pair, side, evidence) !== undefined) continue;
    const { strengthOf } = await import("./strength.js");
    evidence.strengths[side] = await inTime(deadline, () => strengthOf(pair, side, { z3, deadline }));
  }
  return { seemsEmpty };
}

/** What is undecided at the deadline is `unknown`. Throws `InputError` if the models cannot be related, and `Timeout`. */
export async function diff(old: Loaded, next: Loaded, options: DiffOptions): Promise<Compared> {
  const { z3, links = [], proving, deadline = Deadline.inForce, progress } = options;
  const sources = { old, new: next };
  progress?.("cancelling what did not change");
  const pair = deadline.lastCall.enforce(() => pairOf(sources, links));
  const [lost, gained] = SIDES.map((side) => new Including(pair, side, z3, { isExpected: proving !== undefined }));
  const objectives = new Objectives(pair, z3);
  // Questions of one kind share the time. A proof that is expected should rather not be broken off.
  const kinds = proving === undefined ? [[objectives, lost, gained]] : [[lost], [gained], [objectives]];
  const lastLevel = deadline === Deadline.never ? LAST_LEVEL : undefined;
  const queue = kinds.map((questions) => ({ questions: () => questions, seconds: proving, lastLevel }));
  await settle(
    queue,
    () => deadline,
    ({ name }) => progress?.(`deciding ${name}`),
  );
  const evidence: Evidence = {
    inclusions: { old: lost.inclusion, new: gained.inclusion },
    examples: { old: lost.example, new: gained.example },
    objective: objectives.evidence,
    strengths: {},
  };
  const isDetailed = options.propagation !== false;
  const details = isDetailed ? await addDetails(sources, pair, evidence, { ...options, deadline }) : {};
  // What was decided in time is handed in whatever the clock says.
  return Deadline.never.enforce(() => {
    const answers = answersOf(pair, evidence);
    const reasons = {
      old: lost.reason,
      new: gained.reason,
      objective: answers.objective === "unknown" ? objectives.reason : undefined,
    };
    const candidates = { old: lost.candidate, new: gained.candidate };
    try {
      return {
        sources,
        links,
        pair,
        answers,
        evidence,
        obligations: pairObligations(pair, evidence),
        candidates,
        reasons,
        ...details,
      };
    } catch (error) {
      throw error instanceof Rejection ? new Fault(`a comparison does not replay: ${error.message}`) : error;
    }
  });
}
