/** The results at a glance: a row for each verdict, then the channels, the removal plan and its validation. */
import type { Certificate, ChannelFunction, ConstraintResult, Judgement, Verdict } from "../certificate/format.js";
import type { Block, Inline, Text } from "./document.js";
import { code, counted, heading, listed, named, paragraph } from "./document.js";

const MOST_NEEDS = 8;
/** Characters. A longer premise is only counted. */
const LONGEST_ASSUMPTION = 36;
const VERDICTS: readonly Verdict[] = ["redundant", "not-redundant", "unknown", "channel"];

export const COLUMNS = ["name", "line", "verdict", "why", "needs"] as const;

export interface Row {
  /** A conjunct, or an item by value: it belongs to the row above. */
  readonly nested: boolean;
  /** One for each of `COLUMNS`. */
  readonly cells: readonly Text[];
}

export const placeOf = ({ file, line }: { file?: string; line: number }): string =>
  file === undefined ? `${line}` : `${file}:${line}`;

const linked = ({ from, to }: ChannelFunction): Inline => code(`${from} ⇔ ${to}`);

/** How far a `redundant` verdict reaches beyond the given data, if that was asked. */
function reach({ general, notGeneral }: Judgement): string {
  if (general) return `, ${general.range}`;
  if (notGeneral?.failsAt) return `; fails at ${notGeneral.failsAt.data.join(", ")}`;
  return notGeneral ? "; for this data only" : "";
}

function why(judgement: Judgement & Partial<ConstraintResult>): Text {
  const { verdict, by = [], witness, reason = "", channel = [] } = judgement;
  if (verdict === "redundant") return [by.join(", ") || "no instances", reach(judgement)];
  if (verdict === "channel") return listed(channel.map(linked), MOST_NEEDS);
  if (!witness) return [reason];
  const { assume, pruned } = witness;
  const premise = assume.join(" ∧ ");
  const given = premise.length > LONGEST_ASSUMPTION ? counted(assume.length, "condition") : code(premise);
  return ["adds ", code(pruned.atom), ...(assume.length > 0 ? [" given ", given] : [])];
}

function rowOf(name: Inline, place: string, judgement: Judgement, nested: boolean): Row {
  const { verdict, needs = [] } = judgement;
  return { nested, cells: [[name], [place], [{ verdict }], why(judgement), named(needs, MOST_NEEDS)] };
}

/** Whether an item's conjuncts say anything that its own verdict does not. */
export const conjunctsDiffer = ({ conjuncts = [], verdict, remove }: ConstraintResult): boolean =>
  conjuncts.some((conjunct) => conjunct.verdict !== verdict || (conjunct.remove && !remove));

export function rowsOf(certificate: Certificate): Row[] {
  return certificate.constraints.flatMap((result) => [
    rowOf({ name: result.name }, placeOf(result), result, false),
    ...(result.byValue ? [rowOf("by value", "", result.byValue, true)] : []),
    ...(conjunctsDiffer(result) ? (result.conjuncts ?? []) : []).map((conjunct) =>
      rowOf({ name: conjunct.name }, placeOf({ file: result.file, line: conjunct.line }), conjunct, true),
    ),
  ]);
}

/** `queens.mzn, n = 8` */
export const titleOf = ({ source }: Certificate): string =>
  [source.model, ...source.data, ...source.definitions].join(", ");

/** `7 constraints: 3 redundant, 2 not-redundant, 2 channel` */
export function tallyOf({ constraints }: Certificate): Text {
  const counts = VERDICTS.flatMap((verdict) => {
    const { length } = constraints.filter((result) => result.verdict === verdict);
    return length > 0 ? [[", ", `${length} `, { verdict }]] : [];
  });
  const total = counted(constraints.length, "constraint");
  return counts.length > 0 ? [`${total}: `, ...counts.flat().slice(1)] : [total];
}

const KINDS = { permutation: "permutation", boolean: "Boolean", set: "set", other: "general" } as const;

export function channelText(channel: ChannelFunction): Text {
  const { kind, from, to, links, example, forward, backward } = channel;
  const side = (array: string, restrictive: boolean | null): Text => [
    restrictive === null ? "restrictiveness undecided on " : restrictive ? "restrictive on " : "unrestrictive on ",
    code(array),
  ];
  const sides =
    forward.restrictive === backward.restrictive
      ? [...side(from, forward.restrictive), " and on ", code(to)]
      : [...side(from, forward.restrictive), ", ", ...side(to, backward.restrictive)];
  return [`${KINDS[kind]} channel, ${counted(links, "link")} such as `, code(example), "; ", ...sides];
}

function channelBlocks({ constraints }: Certificate): Block[] {
  const entries = constraints.flatMap(({ name, channel = [] }) =>
    channel.map((part): Text => [{ name }, ": ", ...channelText(part)]),
  );
  return entries.length > 0 ? [heading("Channels"), { kind: "list", entries }] : [];
}

function keptEntries({ constraints }: Certificate): Text[] {
  const kept = ({ name, keptBecause }: { name: string; keptBecause?: string }): Text[] =>
    keptBecause === undefined ? [] : [[{ name }, ` is redundant but stays: ${keptBecause}`]];
  return constraints.flatMap((result) =>
    result.verdict === "redundant" ? kept(result) : (result.conjuncts ?? []).flatMap(kept),
  );
}

function planBlocks(certificate: Certificate): Block[] {
  const { plan, validation, constraints } = certificate;
  const removed = constraints.flatMap((result) =>
    result.remove ? [result] : (result.conjuncts ?? []).filter(({ remove }) => remove),
  );
  const data = removed.every(({ allSizes }) => allSizes) ? "all data in the ranges above" : "this data";
  const entries = keptEntries(certificate);
  const removal = plan.length > 1 ? "Can be deleted together: " : "Can be deleted: ";
  const blocks: Block[] = [
    heading("Removal plan"),
    plan.length > 0 ? paragraph(removal, ...named(plan)) : paragraph("Nothing was shown to be safe to delete."),
  ];
  if (entries.length > 0) blocks.push({ kind: "list", entries });
  if (plan.length > 0) {
    const proviso = `That holds for ${data}, and the strengths that the proofs need; `;
    blocks.push(paragraph(proviso, code("propred optimize"), " sees to both."));
  }
  if (plan.length > 0 && validation) {
    const { domains, nodes, note } = validation;
    const agreed = `propagation was the same on ${counted(domains, "domain")} and at ${counted(nodes, "search node")}`;
    const parts = [...(domains + nodes > 0 ? [agreed] : []), ...(note ? [note] : [])];
    blocks.push(paragraph(`Validation: ${parts.join("; ").replace(/\.$/, "")}.`));
  }
  return blocks;
}

/** What comes before the table: all that the modeller should fix. */
export const findingsOf = ({ findings = [] }: Pick<Certificate, "findings">): Block[] =>
  findings.map(({ message }) => paragraph({ strong: message }));

/** What follows the table. */
export const conclusionsOf = (certificate: Certificate): Block[] => [
  ...channelBlocks(certificate),
  ...planBlocks(certificate),
];
