/** `prove --claim` and `prove --expect`: they are answered before the verdicts, and join their certificate afterwards. */

import { Deadline } from "../host/deadline.js";
import type { Z3 } from "../host/z3/session.js";
import type { Loaded } from "../minizinc/load.js";
import { auditLogic } from "../proof/audit/logic.js";
import { findingOf } from "../proof/findings/table.js";
import { visiblePart } from "../proof/findings/words.js";
import type { Expectation } from "../proof/format/asked.js";
import type { Obligation } from "../proof/format/obligations.js";
import { claimObligations, claimPair, claimResult } from "../proof/pair/asked.js";
import type { Asked } from "../proof/pair/format.js";
import { Expecting } from "../prover/diff/expect.js";
import { expectedIn } from "../prover/diff/expected.js";
import { Including } from "../prover/diff/include.js";
import { settle } from "../prover/scheduler.js";
import type { Certified } from "./prove.js";

export interface Asking {
  /** MiniZinc expressions that every solution should satisfy. */
  readonly claims?: readonly string[];
  /** A file with values that should extend to a solution. */
  readonly expect?: string;
}

/** Without a limit of the user's own, a question ends with this level, whose searches take about half a minute. */
const LAST_LEVEL = 4;

/** Of the time. The rest is for the verdicts. */
const ASKING_SHARE = 0.6;

function expectationOf({ model }: Loaded, file: string, { rejections, solution, reason }: Expecting): Expectation {
  if (solution) return { file, holds: true, solution: visiblePart(model, solution) };
  return rejections.length > 0 ? { file, holds: false } : { file, holds: null, reason };
}

/** Gives what adds the answers to the verdicts. Throws `InputError` for a claim or a file that cannot be read. */
export async function ask(
  loaded: Loaded,
  options: Asking & { z3: Z3; deadline?: Deadline; persist?: boolean; progress?: (activity: string) => void },
): Promise<(certified: Certified) => Certified> {
  const { claims: texts = [], expect: file, z3, persist, progress } = options;
  const deadline = (options.deadline ?? Deadline.never).share(ASKING_SHARE);
  progress?.("answering --claim and --expect");
  const pins = file === undefined ? undefined : expectedIn(loaded, file);
  const pairs = texts.map((text) => claimPair(loaded, text));
  const expecting = file === undefined || !pins ? undefined : new Expecting(loaded.model, file, pins, z3);
  const questions = pairs.map((pair) => new Including(pair, "old", z3));
  const all = [...questions, ...(expecting ? [expecting] : [])];
  await settle([{ questions: () => all, lastLevel: persist ? undefined : LAST_LEVEL }], () => deadline);

  const evidence = questions.map(({ inclusion, example }) => ({ inclusion, example }));
  const claims = texts.map((text, i) => {
    const reason = questions[i].reason?.replace(/^the (old|new) model's /, "");
    return { ...claimResult(pairs[i], text, evidence[i]), ...(reason && { reason }) };
  });
  const rejections = expecting?.rejections ?? [];
  const asked: Asked = { claims: evidence, pins, solution: expecting?.solution };
  return ({ certificate: given, obligations: earlier, ...rest }) => {
    const { findings = [], logic = { roles: [], findings: [] } } = given;
    const certificate = {
      ...given,
      ...(texts.length > 0 && { claims }),
      ...(expecting && { expectation: expectationOf(loaded, file as string, expecting) }),
      findings: [...findings, ...rejections.map((one) => findingOf(loaded.model, one))],
      logic: { ...logic, findings: [...logic.findings, ...rejections] },
      asked,
    };
    // In the order in which `check` lists them.
    const isOfFindings = ({ file: path }: Obligation): boolean => path.startsWith("obligations/00-");
    const obligations = [
      ...earlier.filter((one) => !isOfFindings(one) && one.kind !== "all-sizes"),
      ...auditLogic(loaded.model, certificate).obligations.filter(isOfFindings),
      ...earlier.filter(({ kind }) => kind === "all-sizes"),
      ...pairs.flatMap((pair, i) => claimObligations(pair, i, evidence[i])),
    ];
    return {
      ...rest,
      certificate: { ...certificate, obligations: obligations.map(({ text: _, ...record }) => record) },
      obligations,
    };
  };
}
