/** A constraint, its place and the reason for its verdict, in plain words. */

import type { Span } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { itemNamed } from "../model/names.js";
import { showSource } from "../model/show.js";
import type { ConjunctResult, ConstraintResult, Findings, Judgement } from "../proof/format/format.js";
import type { Inline, Text } from "./document.js";
import { code, counted, listed, named } from "./document.js";

const MOST_NEEDS = 6;
/** Characters. A longer premise is only counted. */
const LONGEST_ASSUMPTION = 36;

/** An item or a conjunct, with what was found of it. */
export interface Located {
  readonly result: ConjunctResult & Partial<ConstraintResult>;
  readonly span: Span;
  /** The expression alone. */
  readonly text: string;
  /** Set within an included file. */
  readonly file?: string;
  readonly isConjunct: boolean;
}

export function locatedOf(model: Model, result: ConstraintResult): [Located, ...Located[]] {
  const { span, conjuncts } = model.items[itemNamed(model, result.name) as number];
  const { file } = result;
  const whole = { ...conjuncts[0], end: conjuncts[conjuncts.length - 1].end };
  const parts = (result.conjuncts ?? []).map((part, k) => ({
    result: part,
    span: conjuncts[k],
    text: showSource(conjuncts[k]),
    file,
    isConjunct: true,
  }));
  return [{ result, span, text: showSource(whole), file, isConjunct: false }, ...parts];
}

/** What the plan removes: an item stands for its conjuncts. */
export const removedIn = (model: Model, { constraints }: Findings): Located[] =>
  constraints.flatMap((result) => {
    const isAny = result.remove || result.conjuncts?.some(({ remove }) => remove);
    return isAny ? locatedOf(model, result).filter((one) => (result.remove ? !one.isConjunct : one.result.remove)) : [];
  });

export const placeOf = ({ file, line }: { file?: string; line: number }): string =>
  file === undefined ? `line ${line}` : `${file}:${line}`;

/** `IY2 (line 20)`, or the place alone for an item without a name of its own. */
export function titleFor({ result: { name, line }, file }: Located): Inline[] {
  const place = placeOf({ file, line });
  if (!/^line \d+/.test(name)) return [{ name }, ` (${place})`];
  return [{ name, label: file === undefined ? name : name.replace(/^line \d+/, place) }];
}

/** The domains alone satisfy it. */
export const isTrivial = ({ verdict, by = [] }: Judgement): boolean =>
  verdict === "redundant" && by.every((result) => result === "D_init");

/** How far a `redundant` verdict reaches beyond the given data, if that was asked. */
function reach({ general, notGeneral }: Judgement): string {
  if (general) return `, ${general.range}`;
  if (notGeneral?.failsAt) return `; fails at ${notGeneral.failsAt.data.join(", ")}`;
  return notGeneral ? "; for this data only" : "";
}

export function why(judgement: Judgement & Partial<ConstraintResult>): Text {
  const { verdict, by = [], needs = [], witness, reason = "", channel = [], instances } = judgement;
  if (verdict === "channel")
    return [
      "links ",
      ...listed(
        channel.map(({ from, to }) => code(`${from} ⇔ ${to}`)),
        MOST_NEEDS,
      ),
    ];
  if (isTrivial(judgement))
    return [
      instances.total === 0 ? "says nothing for this data" : "always true for these domains (D_init)",
      reach(judgement),
    ];
  if (verdict === "redundant") {
    const others = needs.length > 0 ? named(needs, MOST_NEEDS) : ["the others"];
    return ["all that it prunes is pruned by ", ...others, ` (${by.join(", ")})`, reach(judgement)];
  }
  if (judgement.observed)
    return ["observed: the solver concludes ", code(judgement.observed.pruned.atom), " only with it"];
  if (!witness) return [reason];
  if (judgement.logic?.role === "essential" && witness.assume.length > 2) return ["only it rejects some assignment"];
  const { assume, pruned } = witness;
  const premise = assume.join(" ∧ ");
  const given = premise.length > LONGEST_ASSUMPTION ? counted(assume.length, "condition") : code(premise);
  return ["only it concludes ", code(pruned.atom), ...(assume.length > 0 ? [" given ", given] : [])];
}
