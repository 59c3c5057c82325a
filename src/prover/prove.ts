/** One run of the prover: the queue of all its questions. */

import { Deadline, inTime, LAST_CALL_MS } from "../host/deadline.js";
import { metered, WORK_PER_SECOND } from "../host/work.js";
import type { Z3 } from "../host/z3/session.js";
import type { SolutionFinder } from "../minizinc/run/first-solution.js";
import { subjectNamed } from "../model/asked.js";
import * as build from "../model/build.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import type { Subject } from "../model/subject.js";
import type { Witness } from "../proof/format/format.js";
import { disturbingItem } from "../proof/format/witness.js";
import { budgetAt } from "./budget.js";
import type { Hinter } from "./hints/search.js";
import type { Observer } from "./observe/observer.js";
import { Prover } from "./prover.js";
import { type Proved, provedBy } from "./results.js";
import { Run } from "./run.js";
import { type Kind, type Question, settle, step } from "./scheduler.js";
import type { Reading } from "./symmetry/source/reading.js";
import type { Trial } from "./trial.js";

export type { Proved };

export interface ProveOptions {
  readonly z3: Z3;
  /** The names of the items to judge. All, if absent or empty. */
  readonly constraints?: readonly string[];
  /** The names of items and conjuncts that the plan must keep. */
  readonly keep?: readonly string[];
  /** The work that roles may take, and again findings, in seconds of a typical machine. With 0, they are not sought. */
  readonly roles?: number;
  /** The most work for any one kind of question, in the same unit. */
  readonly work?: number;
  /** Leave out all that follows from the verdicts on items: the plan, conjuncts and explanations. */
  readonly verdictsOnly?: boolean;
  /** At the deadline, or on the signal, what is known is handed in and the rest is `unknown`. */
  readonly deadline?: Deadline;
  readonly signal?: AbortSignal;
  /** Go on until the deadline while a verdict or a role is unknown. Otherwise each question ends with its budgets. */
  readonly persist?: boolean;
  /** Asked for each witness: how much of the time limit the caller will need to report it. */
  readonly reportingMs?: (witness: Witness, subject: Subject) => number;
  /** With this, a witness stands only once it has its hints. */
  readonly hinter?: Pick<Hinter, "covers">;
  /** With this, the real solver settles items that its profile leaves open. */
  readonly observer?: Observer;
  /** The model's source. With this, its symmetries are sought. */
  readonly reading?: Reading;
  /** Asks a real solver for a solution: the values of some cells. */
  readonly firstSolution?: SolutionFinder;
  /** Called once, when a constraint is first seen to be redundant or implied, or the model to have no solution. */
  readonly onAdvice?: () => void;
  /** Told what is known so far, and what is about to be done. */
  readonly progress?: (activity: string) => void;
}

/** The allowances, in seconds of work. */
const SECONDS = {
  /** For the roles, and again for satisfiability. */
  roles: 10,
  /** For the findings, and again for the minimal needs of the roles. */
  findings: 4,
  /** For satisfiability and a clash, even where roles are not sought. */
  least: 0.5,
  /** For each other kind of question, once there is a clash. */
  afterClash: 2,
  conjuncts: 3,
  eachConjunct: 0.05,
  /** For fewer needs, and again for channel functions and countermodels. */
  explaining: 5,
  /** For shorter witnesses, and again for the counts of instances. */
  polishing: 1,
};
/** Of a time limit, what is left to the caller for confirming advice. */
const CONFIRMING = { ms: 3000, share: 0.2 };
/** The embedded Chuffed takes no limit on its work, so its search for a solution is the one step that ends by the clock. */
const EMBEDDED = { share: 0.5, seconds: 20 };
/** Under a time limit, the lesser questions wait for open verdicts: until this round, or until this share of the time is left. */
const WAITING = { round: 4, share: 0.3 };
/** The last level of a verdict, unless the run is to persist. Each of its methods may then take 15 seconds. */
const LAST_LEVEL = 4;

/** Only a whole item is observed, and none for which a proof is under way. */
function observation(run: Run, observer: Observer): Question {
  const { model, oracle } = run;
  const wanted = (): Trial[] =>
    run.wholes.filter((trial) => {
      const isDecided = trial.observed || trial.redundant || trial.isChannel || run.hasNoSolution;
      return !isDecided && (trial.witness ? disturbingItem(oracle.model, trial.subject) : !trial.isPromising);
    });
  return {
    name: "what the solver shows",
    get isOpen(): boolean {
      return wanted().length > 0;
    },
    async advance(): Promise<void> {
      const trials = wanted();
      const seen = await observer.round(
        model,
        trials.map(({ subject }) => subject.item),
        oracle,
        Deadline.inForce,
      );
      for (const trial of trials) trial.observed = seen.get(trial.name);
      run.refusal = observer.refusal;
    },
  };
}

/** One solution makes most other questions easy, so the search for it is a level ahead, and Z3 far behind. */
function solution({ oracle, diagnosis: { satisfiability } }: Run): Question {
  return {
    name: satisfiability.name,
    get isOpen(): boolean {
      return satisfiability.isOpen;
    },
    async advance(budget): Promise<void> {
      oracle.search({ premises: [...oracle.model.instances.keys()] }, budgetAt(budget.level + 1).search);
      await satisfiability.advance({ ...budget, proof: budget.proof / 25, size: budget.size / 5 });
    },
  };
}

/** A real solver's solution lacks the local and the defined variables, which the native one adds. */
function realSolver({ oracle, diagnosis }: Run, { firstSolution }: ProveOptions, solver: "gecode" | "chuffed"): Kind {
  const premises = [...oracle.model.instances.keys()];
  const asking = step("a real solver's solution", async () => {
    const values = await firstSolution?.(solver, Deadline.inForce.share(EMBEDDED.share).atMost(EMBEDDED.seconds));
    const fixed = [...(values ?? [])].map(([cell, value]) => build.member(build.cell(cell), sets.single(value)));
    if (values) oracle.solve(premises, build.and(fixed), budgetAt(2).search);
  });
  return { questions: () => (diagnosis.satisfiability.isOpen && !oracle.knownCore({ premises }) ? [asking] : []) };
}

/** One step for each of the trials, once the verdicts have had two levels. */
function each(doing: string, task: (trial: Trial) => Promise<void>, seconds: number): (trials: () => Trial[]) => Kind {
  const stepFor = memoized((trial: Trial) => step(`${doing} ${trial.name}`, () => task(trial)));
  return (trials) => ({ questions: () => trials().map(stepFor), round: 2, seconds });
}

function queueOf(run: Run, prover: Prover, options: ProveOptions, deadline: Deadline): Kind[] {
  const { diagnosis, plan, wholes, parts } = run;
  const { observer, persist, roles, verdictsOnly } = options;
  const [findings, open] = [roles ?? SECONDS.findings, roles ?? (persist ? Infinity : SECONDS.roles)];
  const [solving, observing] = [[solution(run)], observer ? [observation(run, observer)] : []];
  const conjuncts =
    SECONDS.conjuncts + SECONDS.eachConjunct * run.items.flatMap((item) => run.conjunctsOf(item)).length;
  // In a large model an assignment stays as it is, since shortening it would take exact propagation.
  const refuted = (): Trial[] =>
    [...wholes, ...parts].filter(({ witness, found }) => witness && !(found && (prover.isLarge || prover.isWide)));
  const toCount = (): number =>
    ((prover.isLarge ? 1 / 4 : 2) * SECONDS.polishing * WORK_PER_SECOND) / (1 + refuted().length);
  const first: Kind[] = [
    { questions: () => solving, seconds: Math.max(open, SECONDS.least) },
    // On a large model, the native solver's second turn takes longer than starting Gecode does.
    { ...realSolver(run, options, "gecode"), round: prover.isLarge ? 0 : 1 },
    { ...realSolver(run, options, "chuffed"), round: 1 },
    // In a model without a solution, the clash matters more than any verdict.
    { questions: () => (run.hasNoSolution ? diagnosis.questions : []), seconds: Math.max(findings, SECONDS.least) },
  ];
  const verdicts: Kind[] = [
    { questions: () => wholes, lastLevel: persist ? undefined : LAST_LEVEL },
    { questions: () => observing, round: 2, lastLevel: 2 },
  ];
  const removing = (trials: Trial[]): Kind =>
    each("the removal of", (trial) => plan.consider(trial), Infinity)(() => run.candidatesAmong(trials));
  const { explaining, polishing } = SECONDS;
  const lateMs = WAITING.share * deadline.remainingMs;
  const lesser = (kind: Kind): Kind => ({
    ...kind,
    waitsUntil: () => (deadline.remainingMs > lateMs && wholes.some(({ isOpen }) => isOpen) ? WAITING.round : 0),
  });
  const rest: Kind[] = [
    removing(wholes),
    lesser(
      each(
        "fewer needs for",
        (trial) => plan.economize(trial),
        explaining,
      )(() => wholes.filter((one) => one.redundant)),
    ),
    { questions: () => run.openRoles(), round: 1, seconds: open },
    ...[
      { questions: () => (run.hasNoSolution ? [] : diagnosis.questions), round: 1, seconds: findings },
      { questions: () => run.openParts(), round: 1, lastLevel: LAST_LEVEL - 1, seconds: conjuncts },
      removing(parts),
      { questions: () => run.openNeeds(), round: 2, lastLevel: roles ? undefined : 1, seconds: findings },
      each("describing", (trial) => run.describe(trial), explaining)(() => wholes.filter(({ isOpen }) => !isOpen)),
      each("a shorter witness for", (trial) => trial.shorten(), prover.isWide ? 0 : polishing)(refuted),
      each("the instances of", (trial) => trial.count(toCount()), polishing)(refuted),
    ].map(lesser),
  ];
  /** In a model without a solution, reports show only the clash. */
  const unlessClash = (kind: Kind): Kind => ({
    ...kind,
    get seconds(): number {
      return Math.min(
        kind.seconds ?? Infinity,
        options.work ?? Infinity,
        run.hasNoSolution ? (persist ? SECONDS.roles : prover.isLarge ? 0 : SECONDS.afterClash) : Infinity,
      );
    },
  });
  return [...first, ...(verdictsOnly ? verdicts : [...verdicts, ...rest]).map(unlessClash)];
}

export async function prove(model: Model, options: ProveOptions): Promise<Proved> {
  const named = new Set(options.constraints?.map((name) => subjectNamed(model, name).item));
  const items = [...model.items.keys()].filter(
    (item) => model.items[item].kind === "constraint" && (named.size === 0 || named.has(item)),
  );
  const deadline = (options.deadline ?? Deadline.never).until(options.signal);
  const run = new Run(model, items, options);
  const judge = async (): Promise<void> => {
    options.progress?.("indexing the model");
    const prover = run.begin(new Prover(model, run.oracle, options.hinter, options.reportingMs));
    let { onAdvice } = options;
    const announce = ({ name }: Question): void => {
      if (onAdvice && run.known.hasAdvice) {
        onAdvice();
        onAdvice = undefined;
        prover.reservedMs += Math.min(CONFIRMING.ms, CONFIRMING.share * deadline.remainingMs);
      }
      prover.progress = (detail) => options.progress?.(`${run.known.summary}; ${name}${detail && `, ${detail}`}`);
      prover.progress("");
    };
    await settle(queueOf(run, prover, options, deadline), () => deadline.earlierBy(prover.reservedMs), announce);
  };
  await metered(() => inTime(deadline, judge));
  run.isLate = deadline.earlierBy(2 * (run.prover?.reservedMs ?? 0) + LAST_CALL_MS).expired;
  // What was decided in time is handed in whatever the clock says.
  return Deadline.never.enforce(() => provedBy(run));
}
