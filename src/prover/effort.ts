import type { Shape } from "../model/shape.js";
import { nodesIn } from "../model/size.js";
import { RULE_BUDGET } from "./rules/rules.js";

/** How hard to try. Budgets count work, of which some forty million take a second, so results repeat on any machine. */
export interface Effort {
  readonly level: number;
  /** A trial stops after this many targets that it could not decide. */
  readonly patience: number;
  /** Under a time limit, a trial may use at least this part of what is left: the first to run compiles for all. */
  readonly leastShare: number;
  /** For each target: the most probes for a witness, and the most work on them. */
  readonly probes: number;
  readonly probeWork: number;
  /** The work on each search for a valuation that violates a target. */
  readonly valuationWork: number;
  /** The work of one run of the propagator for a hard constraint, such as `cumulative`. A small model gets level 2's. */
  readonly generalWork: number;
  /** Z3's resource limit for each obligation, so that a hard one does not hold up the other subjects. */
  readonly proofWork: number;
  /** How to seek a proof for a target with too many rules to list: by Lemma 7, or also by finding rules one by one. */
  readonly wideProofs: "none" | "forest" | "refinement";
}

/** Z3 holds its resource limit in 32 bits. */
const MOST_PROOF_WORK = 4e9;

/** Every open subject gets one of these before any gets the next. */
export const EFFORTS: readonly Effort[] = [
  {
    level: 0,
    patience: 3,
    leastShare: 0.25,
    probes: 14,
    probeWork: 4e6,
    valuationWork: 5e6,
    generalWork: 3e4,
    proofWork: 3e6,
    wideProofs: "none",
  },
  {
    level: 1,
    patience: 3,
    leastShare: 0.1,
    probes: 70,
    probeWork: 20e6,
    valuationWork: 15e6,
    generalWork: 2e5,
    proofWork: 15e6,
    wideProofs: "forest",
  },
  {
    level: 2,
    patience: 3,
    leastShare: 0.1,
    probes: 70,
    probeWork: 100e6,
    valuationWork: 80e6,
    generalWork: 1e6,
    proofWork: 100e6,
    wideProofs: "refinement",
  },
  {
    level: 3,
    patience: 2,
    leastShare: 0.1,
    probes: 400,
    probeWork: 400e6,
    valuationWork: 1000e6,
    generalWork: 8e6,
    proofWork: 500e6,
    wideProofs: "refinement",
  },
];

/** The effort after this one, for as long as there is time: each has twice the budgets, and other random choices. */
export function deeper(effort: Effort): Effort {
  return (
    EFFORTS[effort.level + 1] ?? {
      ...effort,
      level: effort.level + 1,
      patience: effort.patience + 1,
      probes: 2 * effort.probes,
      probeWork: 2 * effort.probeWork,
      valuationWork: 2 * effort.valuationWork,
      proofWork: Math.min(2 * effort.proofWork, MOST_PROOF_WORK),
    }
  );
}

export const QUICK: Effort = EFFORTS[0];

/** For the first search for a violating solution, which every item of a large model gets, redundant or not. */
export const FIRST_PASS: Effort = { ...QUICK, valuationWork: 2e6 };

/** For listing one shape's rules, in the steps that `rulesOf` counts. A listing that fails has spent all of it. */
export const LISTING = {
  /** A few milliseconds: enough for a clause or a short sum. */
  small: RULE_BUDGET / 16,
  usual: RULE_BUDGET,
  /** Over Booleans, even a long listing tends to end. */
  generous: 8 * RULE_BUDGET,
} as const;

/** What decides the order of the methods in `decide.ts`. */
export const LIMITS = {
  /** Cells. Above this many, listing rules is likely to fail, so the cheaper methods go first. */
  narrowCells: 3,
  /** Valuations of a target. With more than this, a probe or two cost less than listing the rules. */
  fewValuations: 256,
  /** Probes before the first listing. Where there is a witness near the root, one of these mostly finds it. */
  firstProbes: 3,
  /** Supports that are joined into one entailment. With more, the rules are easier to read, and for Z3 too. */
  joinedSupports: 6,
} as const;

/** The passes over its arguments that one evaluation of a global is charged: for a table, the rows looked at. */
const SEARCHED_ROWS = 16;
const WORK_PER_NODE = 3;

export const workToEvaluate = (shape: Shape): number =>
  WORK_PER_NODE * (shape.expr.op === "global" ? shape.expr.args.length * SEARCHED_ROWS : nodesIn(shape));

/** Z3's effort on a query for a model: about two seconds. */
export const GUESS_EFFORT = 5_000_000;

/**
 * Under a time limit, the most that each stage may take of what is then left. A verdict is worth most and a detail least,
 * and every stage leaves some time for those after it.
 */
export const SHARES = {
  /** The first rounds on all items, and the search for one solution before them. */
  verdicts: 0.85,
  firstSolution: 0.1,
  /** Within a round: waiting for a real solver, violating solutions, Z3 on roles, and an early level's own search. */
  waiting: 0.15,
  violating: 0.4,
  assisting: 0.35,
  earlyRound: 0.7,
  /** Replaying a witness that was found at the end of a turn. */
  finishing: 0.1,
  /** A round of runs on the real solver. */
  observing: 0.95,
  /** What follows from the verdicts. */
  plan: 0.6,
  economizing: 0.2,
  counting: 0.1,
  conjuncts: 0.6,
  channels: 0.5,
  polishing: 0.4,
  hints: 0.7,
  /** In the later rounds: each cheap method, the round itself, and what is kept back for roles. */
  laterMethod: 0.3,
  laterRound: 0.9,
  keptForRoles: 0.3,
  /** Roles, and within them: a first look at satisfiability, or at a clash; later looks; a real solver's solution. */
  roles: 0.9,
  glance: 0.2,
  clash: 0.7,
  satisfiability: 0.3,
  adopting: 0.3,
  /** Each assignment of a role that is tried as a witness. */
  offering: 0.5,
} as const;
