/** What `diff` says: as blocks for a reader, and as the object that `--json` prints. */

import { arrayOf } from "../model/atom.js";
import { evaluate } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import { groupBy } from "../model/group.js";
import { visibleCells } from "../model/model.js";
import { showSource } from "../model/show.js";
import { valuationOf } from "../proof/checker/assignment.js";
import type { Witness } from "../proof/format/format.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { Assignment } from "../proof/format/logic.js";
import { isAsStrong } from "../proof/pair/answers.js";
import { facing } from "../proof/pair/facing.js";
import type { Answers } from "../proof/pair/format.js";
import type { Side } from "../proof/pair/pair.js";
import { otherThan, SIDES } from "../proof/pair/pair.js";
import { strengthModel } from "../proof/pair/strength.js";
import type { Change, Entry } from "../prover/diff/changes.js";
import { changesOf } from "../prover/diff/changes.js";
import type { Compared } from "../prover/diff/diff.js";
import type { Block, Text } from "./document.js";
import { code, heading, leftOut, named, paragraph } from "./document.js";
import { domainBlock } from "./domain.js";
import type { Rejected } from "./rejection.js";
import { placeOf, rejectedOf, rejectionBlocks, visibleIn } from "./rejection.js";
import { solutionLines } from "./solution.js";

const MOST_CHANGES = 30;
const MOST_NAMES = 8;

export interface Difference extends Answers {
  formatVersion: number;
  /** A solution of the old model that the new rejects, and one of the new that the old rejects. */
  lost?: Rejected;
  gained?: Rejected;
  /** A solution of both, with the objective that each gives it. */
  objectives?: { solution: Assignment; old: number; new: number };
  /** The names of items, in the new model unless they were removed. */
  added: string[];
  removed: string[];
  changed: string[];
  /** The names whose variables are neither shared nor linked, and so are not compared. */
  private: Record<Side, string[]>;
  /** Why an answer is `unknown`. */
  reasons: string[];
}

function privateNames({ pair }: Compared, side: Side): string[] {
  const [model, offset] = [pair.models[side], side === "new" ? pair.models.old.cells.length : 0];
  const linked = new Set(pair.links.flatMap(({ instances }) => instances.flatMap(({ expr }) => cellsOf(expr))));
  const own = visibleCells(model).filter((cell) => !pair.shared[side].has(cell) && !linked.has(cell + offset));
  const counts = groupBy(own, (cell) => arrayOf(model, cell));
  return [...counts].flatMap(([array, cells]) => {
    const names = [...new Set(cells.map((cell) => model.variables[model.cells[cell].variable].name))];
    return names.length < (model.arrays.get(array)?.length ?? 0) ? names : array;
  });
}

function objectivesOf({
  pair,
  evidence: { objective },
}: Compared): (Difference["objectives"] & { from: Side }) | undefined {
  if (objective?.kind !== "different") return undefined;
  const { from, example, partner } = objective;
  const { model, cellOf } = facing(pair, from);
  const valuation = valuationOf(model, { ...partner, ...example.solution });
  const valueOn = (side: Side): number =>
    evaluate(
      pair.models[side].goal.objective as Expr,
      side === from ? valuation : cellOf.map((cell) => valuation[cell]),
    );
  return { from, solution: visibleIn(pair, from, example.solution), old: valueOn("old"), new: valueOn("new") };
}

function strengthReason(compared: Compared, side: Side): string {
  const { pair, evidence } = compared;
  const unread = pair.unread[otherThan(side)].find(({ cancels }) => !cancels);
  const judged = evidence.strengths[side]?.certificate?.constraints[0];
  return unread ? `${unread.name} is not understood` : (judged?.reason ?? "the time ran out");
}

function reasonsOf(compared: Compared): string[] {
  const { pair, evidence, reasons } = compared;
  const open = SIDES.filter((side) => isAsStrong(pair, side, evidence) === undefined);
  return [
    ...(reasons.old ? [`Whether a solution is lost is open: ${reasons.old}.`] : []),
    ...(reasons.new ? [`Whether a solution is gained is open: ${reasons.new}.`] : []),
    ...(reasons.objective ? [`Whether the objective is the same is open: ${reasons.objective}.`] : []),
    ...open.map(
      (side) =>
        `Whether the ${side} model prunes all that the ${otherThan(side)} does is open: ${strengthReason(compared, side)}.`,
    ),
  ];
}

export function differenceOf(compared: Compared): Difference {
  const { sources, pair, answers, evidence } = compared;
  const [lost, gained] = SIDES.map(
    (side) => evidence.examples[side] && rejectedOf(sources, pair, side, evidence.examples[side]),
  );
  const [changes, both] = [changesOf(sources), objectivesOf(compared)];
  return {
    formatVersion: FORMAT_VERSION,
    ...answers,
    ...(lost && { lost }),
    ...(gained && { gained }),
    ...(both && { objectives: { solution: both.solution, old: both.old, new: both.new } }),
    added: changes.flatMap((change) => (!change.old && change.new?.name) || []),
    removed: changes.flatMap((change) => (!change.new && change.old?.name) || []),
    changed: changes.flatMap((change) => (change.old && change.new?.name) || []),
    private: { old: privateNames(compared, "old"), new: privateNames(compared, "new") },
    reasons: reasonsOf(compared),
  };
}

/** What is known of one direction, where the other is open. */
function halfOf({ evidence: { inclusions, examples } }: Compared): string {
  if (examples.old || examples.new) return `not the same: some are ${examples.old ? "lost" : "gained"}`;
  return inclusions.old ? "none is lost" : inclusions.new ? "none is gained" : "";
}

const SOLUTIONS = {
  same: "",
  fewer: "some are lost, and none is gained",
  more: "some are gained, and none is lost",
  different: "some are lost, and some gained",
};
const PROPAGATIONS = {
  equivalent: "",
  stronger: "the new model prunes all that the old does, and more",
  weaker: "the old model prunes all that the new does, and more",
  incomparable: "each prunes something that the other leaves",
};

function answerBlocks(compared: Compared): Block[] {
  const { answers, pair, evidence } = compared;
  const { solutions, objective, propagation } = answers;
  const goals = SIDES.map((side) => pair.models[side].goal.kind);
  const known = SIDES.flatMap((side) => {
    const isStrong = isAsStrong(pair, side, evidence);
    if (isStrong === undefined) return [];
    return isStrong
      ? `the ${side} model prunes all that the ${otherThan(side)} does`
      : `the ${otherThan(side)} model prunes something that the ${side} leaves`;
  });
  const line = (question: string, answer: string, gloss = ""): Text => [
    `${question}: `,
    { strong: answer },
    gloss && ` (${gloss})`,
  ];
  const entries = [
    line(
      "Solutions",
      solutions,
      solutions === "unknown"
        ? halfOf(compared)
        : compared.seemsEmpty
          ? "a search finds that neither has any on this data"
          : SOLUTIONS[solutions],
    ),
    ...(objective
      ? [
          line(
            "Objective",
            objective,
            goals[0] === goals[1] ? "" : `the goal was to ${goals[0]}, and is to ${goals[1]}`,
          ),
        ]
      : []),
    line("Propagation", propagation, propagation === "unknown" ? known[0] : PROPAGATIONS[propagation]),
  ];
  const own = SIDES.flatMap((side) => {
    const names = privateNames(compared, side);
    return names.length > 0
      ? paragraph(`Only the ${side} model has `, ...named(names, MOST_NAMES), ", whose values are not compared.")
      : [];
  });
  return [
    ...entries.map((text) => paragraph(...text)),
    ...(evidence.breaking
      ? [
          paragraph(
            `The only difference is sound symmetry breaking: for each solution that it removes, the ${evidence.breaking.side} model keeps an image that is as good.`,
          ),
        ]
      : []),
    ...reasonsOf(compared).map((reason) => paragraph(reason)),
    ...own,
  ];
}

function changeBlocks(changes: readonly Change[]): Block[] {
  const text = (sign: string, entry?: Entry): Text[] => (entry ? [[sign, code(showSource(entry.span))]] : []);
  const entries = changes.slice(0, MOST_CHANGES).map((change) => {
    const { name, span } = (change.new ?? change.old) as Entry;
    const title = /^line \d/.test(name) ? [{ name, label: placeOf(span) }] : [{ name }, ` (${placeOf(span)})`];
    const verb = change.old ? (change.new ? "changed " : "removed ") : "added ";
    return { title: [verb, ...title], details: [...text("- ", change.old), ...text("+ ", change.new)] };
  });
  if (changes.length === 0) return [heading("No item was added, removed or changed")];
  return [
    heading("The edit"),
    { kind: "entries", entries },
    ...leftOut(changes.length - entries.length, "item", ", which --json lists"),
  ];
}

function exampleBlocks({ sources, pair, evidence, candidates }: Compared, side: Side): Block[] {
  const [example, what] = [evidence.examples[side] ?? candidates[side], side === "old" ? "lost" : "gained"];
  if (!example) return [];
  const title = evidence.examples[side]
    ? `A ${what} solution`
    : `Perhaps a ${what} solution: it satisfies all of the ${side} model that is understood`;
  return [heading(title), ...rejectionBlocks(sources, pair, side, example)];
}

function witnessBlocks({ pair, evidence }: Compared, side: Side): Block[] {
  const strength = evidence.strengths[side];
  const witness: Witness | undefined = strength?.certificate?.constraints[0].witness;
  if (!strength || !witness) return [];
  const { model, sources } = strengthModel(pair, side, new Map(strength.aliases));
  const by = [
    ...named(sources[witness.target], MOST_NAMES),
    ...(witness.constraint ? [": ", code(witness.constraint)] : []),
  ];
  return [
    heading(`Only the ${otherThan(side)} model prunes this`),
    ...(Object.keys(witness.domain).length > 0
      ? [paragraph(`The ${side} model leaves this domain as it is:`), domainBlock(model, witness)]
      : [paragraph("From the declared domains:")]),
    paragraph(`The ${otherThan(side)} model concludes `, code(witness.pruned.atom), " by ", ...by),
  ];
}

/** The solutions that show a difference. */
export function solutionBlocks(compared: Compared): Block[] {
  const [examples, both] = [SIDES.flatMap((side) => exampleBlocks(compared, side)), objectivesOf(compared)];
  if (!both) return examples;
  return [
    ...examples,
    heading(`A solution of both, whose objective was ${both.old} and is ${both.new}`),
    { kind: "source", lines: solutionLines(compared.pair.models[both.from], both.solution) },
  ];
}

export const differenceBlocks = (compared: Compared): Block[] => [
  heading("From ", code(compared.sources.old.input.model), " to ", code(compared.sources.new.input.model)),
  ...answerBlocks(compared),
  ...solutionBlocks(compared),
  ...changeBlocks(changesOf(compared.sources)),
  ...SIDES.flatMap((side) => witnessBlocks(compared, side)),
];
