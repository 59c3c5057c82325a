/** Every verdict and role: a row for each, then the channels, and what is redundant but stays. */

import type { Model } from "../model/model.js";
import type { Certificate, ChannelFunction, ConstraintResult, Verdict } from "../proof/format/format.js";
import { isGone } from "./advice.js";
import type { Block, Text } from "./document.js";
import { code, counted, heading, shortened } from "./document.js";
import type { Located } from "./wording.js";
import { locatedOf, titleFor, why } from "./wording.js";

const VERDICTS: readonly Verdict[] = ["redundant", "not-redundant", "unknown", "channel"];

export const COLUMNS = ["name", "constraint", "role", "verdict", "why"] as const;

export interface Row {
  /** A conjunct, or an item by value: it belongs to the row above. */
  readonly nested: boolean;
  /** One for each of `COLUMNS`. */
  readonly cells: readonly Text[];
}

function rowOf(one: Located, nested: boolean, longest: number): Row {
  const { result, text } = one;
  return {
    nested,
    cells: [
      titleFor(one),
      [code(shortened(text, longest))],
      [result.logic?.role ?? ""],
      [{ verdict: result.verdict }],
      why(result),
    ],
  };
}

/** Whether an item's conjuncts say anything that its own verdict does not. */
export const conjunctsDiffer = ({ conjuncts = [], verdict, remove }: ConstraintResult): boolean =>
  conjuncts.some((conjunct) => conjunct.verdict !== verdict || (conjunct.remove && !remove));

/** A constraint's text is cut after `longest` characters. */
export function rowsOf(model: Model, certificate: Certificate, longest = 44): Row[] {
  return certificate.constraints.flatMap((result) => {
    const [whole, ...parts] = locatedOf(model, result);
    const { byValue } = result;
    return [
      rowOf(whole, false, longest),
      ...(byValue
        ? [{ nested: true, cells: [["by value"], [""], [""], [{ verdict: byValue.verdict }], why(byValue)] }]
        : []),
      ...(conjunctsDiffer(result) ? parts : []).map((part) => rowOf(part, true, longest)),
    ];
  });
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

function keptBlocks({ constraints }: Certificate): Block[] {
  const kept = ({ name, keptBecause }: { name: string; keptBecause?: string }): Text[] =>
    keptBecause === undefined ? [] : [[{ name }, `: ${keptBecause}`]];
  const entries = constraints
    .filter((result) => !isGone(result))
    .flatMap((result) => (result.verdict === "redundant" ? kept(result) : (result.conjuncts ?? []).flatMap(kept)));
  return entries.length > 0 ? [heading("Redundant, but stays"), { kind: "list", entries }] : [];
}

/** What follows the table. */
export const detailsOf = (certificate: Certificate): Block[] => [
  ...keptBlocks(certificate),
  ...channelBlocks(certificate),
];
