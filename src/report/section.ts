/** Everything that is known about one item: its text, its verdict and the evidence, then the same for its parts. */

import { isDeepStrictEqual } from "node:util";
import type { Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import { cellsOf } from "../model/expr.js";
import { groupBy } from "../model/group.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import { itemNamed } from "../model/names.js";
import type { Subject } from "../model/subject.js";
import { targetsOf } from "../model/subject.js";
import { showAssignment } from "../proof/format/encode.js";
import type { ChannelFunction, ConstraintResult, Findings, Judgement, Witness } from "../proof/format/format.js";
import { listingOf } from "../proof/format/listing.js";
import { isGone } from "./advice.js";
import { argumentOf } from "./argument.js";
import type { Block, Inline, Text } from "./document.js";
import { clipped, code, counted, heading, named, paragraph, shortened } from "./document.js";
import { countermodelBlocks, observedBlocks, witnessBlocks } from "./evidence.js";
import { findingBlocks } from "./findings.js";
import { channelText, conjunctsDiffer } from "./overview.js";
import type { TerminalOptions } from "./terminal.js";
import { renderBlocks, renderSections } from "./terminal.js";
import { locatedOf, titleFor } from "./wording.js";

const MOST_SOURCE_LINES = 16;
export const MOST_SOURCE_COLUMNS = 400;

export const LINE_END = /\r\n|[\r\n]/;

export interface Section {
  readonly title: Text;
  readonly blocks: readonly Block[];
}

function sourceBlock({ file, start, end }: Span): Block {
  const lines = file.text.slice(start, end).split(LINE_END);
  return {
    kind: "source",
    lines: clipped(lines, MOST_SOURCE_LINES, "line").map((line) =>
      shortened(line.replaceAll("\t", "  "), MOST_SOURCE_COLUMNS),
    ),
  };
}

function needsText({ needs = [], strengths = [] }: Judgement): Inline[] {
  const asRules = strengths.filter(({ strength }) => strength === "channel").map(({ name }) => name);
  const atDomain = needs.filter((name) => !asRules.includes(name));
  const parts = [
    atDomain.length > 0 ? [" and ", ...named(atDomain), " at domain strength"] : [],
    asRules.length > 0 ? [" and ", "the channel rules of ", ...named(asRules)] : [],
  ].flat();
  return parts.length > 0 ? ["The proof needs ", ...parts.slice(1), "."] : ["The proof needs no other constraint."];
}

function proofBlocks(model: Model, certificate: Findings, subject: Subject, judgement: Judgement): Block[] {
  const proof = certificate.proofs.find(
    ({ item, conjunct, byValue }) =>
      item === subject.item && conjunct === subject.conjunct && !byValue === !subject.byValue,
  );
  return [
    paragraph(...needsText(judgement)),
    ...(proof ? argumentOf(model, certificate, proof, judgement.needs ?? []) : []),
  ];
}

/** The witness for other data is about other variables, so only its words are shown. */
function generalBlocks({ general, notGeneral }: Judgement): Block[] {
  if (general) {
    const { range, needs, lemmas } = general;
    const given = needs.length > 0 ? [", given ", ...named(needs)] : [];
    const trusted = lemmas.length > 0 ? ` Trusted lemmas: ${lemmas.join("; ")}.` : "";
    return [paragraph({ strong: "All sizes." }, ` It is redundant ${range}`, ...given, `.${trusted}`)];
  }
  if (!notGeneral) return [];
  const title = { strong: "This data only." };
  if (!notGeneral.failsAt) return [paragraph(title, ` For other data it is undecided: ${notGeneral.reason}.`)];
  const { data, witness } = notGeneral.failsAt;
  const given = witness.assume.length > 0 ? [" given ", code(witness.assume.join(" ∧ "))] : [];
  const pruning = [code(witness.constraint), " alone concludes ", code(witness.pruned.atom), ...given];
  return [paragraph(title, " It is not redundant with ", code(data.join("; ")), ": there ", ...pruning, ".")];
}

function judgementBlocks(model: Model, certificate: Findings, subject: Subject, judgement: Judgement): Block[] {
  const { verdict, instances, reason, witness, candidate, countermodel } = judgement;
  const scopeOf = ({ target }: Witness): number[] => cellsOf(targetsOf(model, subject)[target].expr);
  const refuted = countermodel ? countermodelBlocks(model, countermodel) : [];
  const partly = `Of its ${counted(instances.total, "instance")}, ${instances.redundant} proved redundant.`;
  return [
    ...(verdict === "redundant" ? proofBlocks(model, certificate, subject, judgement) : []),
    ...generalBlocks(judgement),
    ...(reason ? [paragraph(`Undecided: ${reason.replace(/\.$/, "")}.`)] : []),
    ...(witness ? witnessBlocks(model, witness, "witness", scopeOf(witness)) : []),
    ...(candidate ? witnessBlocks(model, candidate, "candidate", scopeOf(candidate)) : []),
    ...(verdict !== "redundant" && instances.redundant > 0 ? [paragraph(partly)] : []),
    // Beside a witness, which settles the matter, a countermodel would only distract.
    ...(witness && refuted.length > 0
      ? [{ kind: "fold", summary: ["A countermodel"], blocks: refuted } as const]
      : refuted),
  ];
}

function channelBlocks(model: Model, channel: ChannelFunction): Block[] {
  const countermodels = [channel.forward, channel.backward].flatMap(({ countermodel }) => countermodel ?? []);
  return [
    paragraph("A ", ...channelText(channel), "."),
    ...countermodels.flatMap((countermodel) => countermodelBlocks(model, countermodel)),
  ];
}

function planBlocks({ remove, keptBecause }: Pick<ConstraintResult, "remove" | "keptBecause">): Block[] {
  if (remove) return [paragraph("It can be deleted.")];
  return keptBecause ? [paragraph(`It stays: ${keptBecause.replace(/\.$/, "")}.`)] : [];
}

function roleBlocks(model: Model, { logic, redundantIf }: ConstraintResult): Block[] {
  const remedy = redundantIf ? [paragraph(`It is redundant if ${redundantIf}.`)] : [];
  if (!logic) return remedy;
  const { role, needs = [], lemmas = [], solution, reason } = logic;
  if (role === "unknown") return [paragraph({ strong: "Role unknown:" }, ` ${reason}.`), ...remedy];
  if (solution) {
    const conditions = showAssignment(model, solution);
    return [
      paragraph({ strong: "Essential." }, " The other plain constraints allow this, and it does not:"),
      { kind: "domain", conditions, grids: [] },
    ];
  }
  const lemma = lemmas.length > 0 ? `, by the lemma${lemmas.length > 1 ? "s" : ""} ${lemmas.join(" and ")}` : "";
  return [
    paragraph({ strong: "Implied" }, " by ", ...(needs.length > 0 ? named(needs) : ["the declarations"]), `${lemma}.`),
    ...remedy,
  ];
}

/** The parts of an item that are judged on their own. */
function partBlocks(model: Model, certificate: Findings, item: number, result: ConstraintResult): Block[] {
  const { byValue, conjuncts = [] } = result;
  const evidence = (subject: Subject, part: Judgement): Block[] =>
    sameWitness(part, result)
      ? [paragraph("The witness above serves here too.")]
      : judgementBlocks(model, certificate, subject, part);
  const valued = byValue && [
    heading({ name: result.name }, " by value: ", { verdict: byValue.verdict }),
    paragraph("Here each alldifferent stands for its pairwise disequations."),
    ...evidence({ item, byValue: true }, byValue),
  ];
  // The conjuncts of a redundant item share its proof, and those of a channel have none.
  const separate = conjunctsDiffer(result) || result.verdict === "not-redundant" || result.verdict === "unknown";
  const each = (separate ? conjuncts : []).flatMap((part, conjunct) => [
    heading({ name: part.name }, `, line ${part.line}: `, { verdict: part.verdict }),
    sourceBlock(model.items[item].conjuncts[conjunct]),
    ...planBlocks(part),
    ...evidence({ item, conjunct }, part),
  ]);
  return [...(valued ?? []), ...each];
}

const sameWitness = ({ witness: a }: Judgement, { witness: b }: Judgement): boolean =>
  a !== undefined && b !== undefined && isDeepStrictEqual([a.pruned, listingOf(a)], [b.pruned, listingOf(b)]);

export const itemOf = (model: Model, result: ConstraintResult): number => itemNamed(model, result.name) as number;

const obligationsBySubject = memoized(({ obligations }: Findings) => groupBy(obligations, ({ subject }) => subject));

function describe(model: Model, certificate: Findings, result: ConstraintResult): Section {
  const item = itemOf(model, result);
  const names = [result.name, `${result.name} by value`, ...(result.conjuncts ?? []).map(({ name }) => name)];
  const records = names.flatMap((name) => obligationsBySubject(certificate).get(name) ?? []);
  return {
    title: [...titleFor(locatedOf(model, result)[0]), ": ", { verdict: result.verdict }],
    blocks: [
      sourceBlock(model.items[item].span),
      ...planBlocks(isGone(result) ? { remove: true } : result),
      ...roleBlocks(model, result),
      ...(result.channel ?? []).flatMap((channel) => channelBlocks(model, channel)),
      ...(result.observed ? observedBlocks(model, result.observed) : []),
      ...judgementBlocks(model, certificate, { item }, result),
      ...partBlocks(model, certificate, item, result),
      ...(records.length > 0 ? [{ kind: "obligations", records } as const] : []),
    ],
  };
}

/** A proof folder shows each section twice, in Markdown and in HTML. */
const described = memoized((certificate: Findings) =>
  memoized((model: Model) => memoized((result: ConstraintResult) => describe(model, certificate, result))),
);

export const sectionOf = (model: Model, certificate: Findings, result: ConstraintResult): Section =>
  described(certificate)(model)(result);

/** For a terminal. `name` is that of an item, or of one of its conjuncts. */
export function renderArgument(model: Model, certificate: Findings, name: string, options: TerminalOptions): string {
  const result =
    certificate.constraints.find((item) => item.name === name) ??
    certificate.constraints.find(({ conjuncts }) => conjuncts?.some((conjunct) => conjunct.name === name));
  if (!result) throw new InputError(`no constraint is named ${JSON.stringify(name)}`);
  const { title, blocks } = sectionOf(model, certificate, result);
  const argument = renderBlocks([heading(...title), ...blocks], options);
  if (certificate.satisfiable && !certificate.findings?.length) return argument;
  return [renderSections(findingBlocks(certificate), options), argument].filter(Boolean).join("\n");
}
