/** What a general proof claims, and its obligations, built from the symbolic model alone. */
import type { Subject } from "../../model/subject.js";
import { breakDown } from "./cases.js";
import type { Family, Lemma, SymbolicModel } from "./family.js";
import { LEMMAS } from "./family.js";
import type { FamilyProof, GeneralProof, LowerBound } from "./format.js";
import type { Query, Setting } from "./query.js";
import { NO_ATTEMPT, queryOf, scriptOf } from "./query.js";
import type { Hop } from "./term.js";
import { refuse } from "./value.js";

export interface Support {
  readonly id: Hop["family"];
  readonly family: Family;
}

export interface Grounds {
  /** Each text must be `unsat`. */
  readonly obligations: readonly { readonly claim: string; readonly text: string }[];
  /** The items that the proof rests on, ascending. */
  readonly needs: readonly number[];
  readonly lemmas: readonly Lemma[];
}

const covers = (subject: Subject, item: number, conjunct: number | undefined): boolean =>
  subject.item === item && (subject.conjunct === undefined || subject.conjunct === conjunct);

export const isRemoved = ({ item, conjunct }: Subject, plan: readonly Subject[]): boolean =>
  plan.some((other) => covers(other, item, conjunct));

/** The families that make up the subject. Throws `Refusal` unless they are all of it. */
export function targetFamilies(model: SymbolicModel, subject: Subject): Family[] {
  const { families, refusals } = model.items[subject.item];
  const refusal = refusals.find(({ conjunct }) => covers(subject, subject.item, conjunct));
  if (refusal) refuse(refusal.reason);
  return families.filter(({ role, conjunct }) => role !== "support" && covers(subject, subject.item, conjunct));
}

/** Everything but the subject; if the plan removes the subject, only what it keeps. */
export function supportsOf(model: SymbolicModel, subject: Subject, plan: readonly Subject[]): Support[] {
  const excluded = isRemoved(subject, plan) ? [subject, ...plan] : [subject];
  return model.items
    .flatMap(({ families }, item) => families.map((family, place): Support => ({ id: [item, place], family })))
    .filter(({ family }) => family.role !== "target")
    .filter(({ id, family }) => !excluded.some((other) => covers(other, id[0], family.conjunct)));
}

export function settingOf(model: SymbolicModel, supports: readonly Support[], atLeast: readonly LowerBound[]): Setting {
  const support = ([item, place]: Hop["family"]): Family => {
    const found = supports.find(({ id }) => id[0] === item && id[1] === place);
    if (found) return found.family;
    const [refusal] = model.items[item]?.refusals ?? [];
    const why = refusal ? `: general proofs do not cover ${refusal.reason}` : "";
    return refuse(`family ${place} of item ${item} is not one that this proof may rest on${why}`);
  };
  return { model, atLeast, support };
}

export function joined(parts: readonly Grounds[]): Grounds {
  const lemmas = parts.flatMap((part) => part.lemmas);
  return {
    obligations: parts.flatMap((part) => part.obligations),
    needs: [...new Set(parts.flatMap((part) => part.needs))].sort((a, b) => a - b),
    lemmas: LEMMAS.filter((lemma) => lemmas.includes(lemma)),
  };
}

/** The grounds of one family's proof. `label` names the family in the claims. */
export function familyGrounds(setting: Setting, family: Family, proof: FamilyProof, label: string): Grounds {
  const { sideCondition, cases, lemmas } = breakDown(family, proof.byPairs);
  if (cases.length !== proof.cases.length) refuse(`${label} has ${cases.length} cases, not ${proof.cases.length}`);
  const grounds = (claim: string, query: Query): Grounds => ({
    obligations: [{ claim: `${label}, ${claim}`, text: scriptOf(query) }],
    needs: query.needs,
    lemmas: [...query.lemmas, ...lemmas, ...(family.byElement ? (["element by element"] as const) : [])],
  });
  const parts = cases.map((goal, k) => {
    const claim = goal.pivot ? `each value of ${goal.pivot.name} has a support` : "it holds";
    return grounds(`case ${k + 1}: at every fixpoint, ${claim}`, queryOf(setting, goal, proof.cases[k]));
  });
  if (sideCondition.formula === true) return joined(parts);
  const terms = `its terms are defined${proof.byPairs ? ", are 0 or 1, and share no cell" : ""}`;
  const claim = family.asserted ? "its assertion cannot fail" : terms;
  return joined([grounds(claim, queryOf(setting, sideCondition, [NO_ATTEMPT])), ...parts]);
}

/**
 * Why `subject` is redundant for all data within the proof's range, once Z3 has discharged the obligations. The proof
 * is the subject's own or its item's. Throws `Refusal` if it does not fit the model.
 */
export function groundsOf(
  model: SymbolicModel,
  proof: GeneralProof,
  subject: Subject,
  plan: readonly Subject[],
): Grounds {
  if (!covers(proof, subject.item, subject.conjunct)) refuse("the proof is about another constraint");
  const families = targetFamilies(model, proof);
  if (families.length !== proof.families.length)
    refuse(`it has ${families.length} families, not ${proof.families.length}`);
  const setting = settingOf(model, supportsOf(model, subject, plan), proof.atLeast);
  return joined(
    families.flatMap((family, k) =>
      covers(subject, proof.item, family.conjunct)
        ? familyGrounds(setting, family, proof.families[k], `for all data, in family ${k + 1}`)
        : [],
    ),
  );
}
