/** Every verdict and role: a row for each, then the channels, and what is redundant but stays. */

import type { Model } from "../model/model.js";
import type { Certificate, ChannelFunction, ConstraintResult, Verdict } from "../proof/format/format.js";
import { adviceOf, isGone } from "./advice.js";
import type { Block, Row, Text } from "./document.js";
import { code, counted, headedList, heading, rowOf, shortened } from "./document.js";
import { findingBlocks } from "./findings.js";
import type { Located } from "./wording.js";
import { locatedOf, titleFor, why } from "./wording.js";

const VERDICTS: readonly Verdict[] = ["redundant", "not-redundant", "unknown", "channel"];

const HEAD = rowOf(["name", "constraint", "role", "verdict", "why"]);

function rowFor(one: Located, nested: boolean, longest: number): Row {
  const { logic, verdict } = one.result;
  const text = code(shortened(one.text, longest));
  return { nested, cells: [titleFor(one), [text], [logic?.role ?? ""], [{ verdict }], why(one.result)] };
}

/** Whether an item's conjuncts say anything that its own verdict does not. */
export const conjunctsDiffer = ({ conjuncts = [], verdict, remove }: ConstraintResult): boolean =>
  conjuncts.some((conjunct) => conjunct.verdict !== verdict || (conjunct.remove && !remove));

/** A constraint's text is cut after `longest` characters. */
function table(model: Model, certificate: Certificate, longest: number): Block {
  const rows = certificate.constraints.flatMap((result): Row[] => {
    const [whole, ...parts] = locatedOf(model, result);
    const { byValue } = result;
    return [
      rowFor(whole, false, longest),
      ...(byValue
        ? [{ nested: true, cells: [["by value"], [""], [""], [{ verdict: byValue.verdict }], why(byValue)] }]
        : []),
      ...(conjunctsDiffer(result) ? parts : []).map((part) => rowFor(part, true, longest)),
    ];
  });
  return { kind: "table", rows: [HEAD, ...rows] };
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
  return headedList("Channels", entries);
}

function keptBlocks({ constraints }: Certificate): Block[] {
  const kept = ({ name, keptBecause }: { name: string; keptBecause?: string }): Text[] =>
    keptBecause === undefined ? [] : [[{ name }, `: ${keptBecause}`]];
  const entries = constraints
    .filter((result) => !isGone(result))
    .flatMap((result) => (result.verdict === "redundant" ? kept(result) : (result.conjuncts ?? []).flatMap(kept)));
  return headedList("Redundant, but stays", entries);
}

export const overviewOf = (model: Model, certificate: Certificate, longest = 44): Block[] => [
  table(model, certificate, longest),
  ...keptBlocks(certificate),
  ...channelBlocks(certificate),
];

/** The findings and the advice. With `verbose`, every verdict follows. */
export const summaryBlocks = (model: Model, certificate: Certificate, verbose = false): Block[] => [
  ...findingBlocks(certificate),
  ...adviceOf(model, certificate),
  ...(verbose && certificate.constraints.length > 0
    ? [heading(...tallyOf(certificate)), ...overviewOf(model, certificate)]
    : []),
];
