/** What every report opens with: whether the model has a solution, and the findings. The notes come later. */

import { inWords } from "../proof/findings/words.js";
import type { Finding, Member, Summary } from "../proof/format/format.js";
import type { Block, Text } from "./document.js";
import { clipped, code, headedList, heading, paragraph } from "./document.js";

const MOST_INSTANCES = 8;
const MOST_MEMBERS = 24;
const MOST_NOTES = 12;

type Opening = Pick<Summary, "satisfiable" | "unconfirmedClash" | "repairs" | "findings">;

export const memberText = ({ name, text, remark }: Omit<Member, "line">): Text => [
  `${name}: `,
  code(text),
  ...(remark ? [`, ${remark}`] : []),
];

/** `It has a solution without a, or without b and c.` */
export const repairsInWords = (repairs: readonly (readonly string[])[]): string =>
  `It has a solution ${repairs.map((items) => `without ${inWords(items)}`).join(", or ")}.`;

export function undecidedText({ unconfirmedClash }: Opening): string {
  const text = "Whether the model has a solution is undecided.";
  if (!unconfirmedClash) return text;
  const names = unconfirmedClash.length > 0 ? inWords(unconfirmedClash) : "the declarations";
  return `${text} A search found none for ${names}, and Z3 has not confirmed that. No deletion is planned.`;
}

function detailsOf({ members, instances = [] }: Finding): Block[] {
  const placed = members?.slice(0, MOST_MEMBERS).map((member) => {
    const place = `line ${member.line}`;
    return memberText({ ...member, name: member.name.startsWith(place) ? member.name : `${member.name} (${place})` });
  });
  if (members && members.length > MOST_MEMBERS) placed?.push([`… and ${members.length - MOST_MEMBERS} more`]);
  const entries = placed ?? clipped(instances, MOST_INSTANCES, "instance").map((text) => [code(text)]);
  return entries.length > 0 ? [{ kind: "list", entries }] : [];
}

export function findingBlocks(summary: Opening): Block[] {
  const { satisfiable, repairs, findings: all = [] } = summary;
  // One loss of symmetry breaking is a finding of both kinds, and `not-a-symmetry` tells more.
  const explained = all.flatMap(({ kind, constraints }) => (kind === "not-a-symmetry" ? constraints : []));
  const findings = all.filter(
    ({ kind, constraints }) =>
      kind !== "symmetry-breaking-loses" || constraints.some((name) => !explained.includes(name)),
  );
  const isClash = ({ kind }: Finding): boolean => kind === "unsatisfiable";
  return [
    ...(satisfiable ? [heading("The model has a solution.")] : []),
    ...(satisfiable === null ? [heading(undecidedText(summary))] : []),
    ...[...findings.filter(isClash), ...findings.filter((finding) => !isClash(finding))].flatMap((finding) => [
      heading(finding.message),
      ...detailsOf(finding),
      ...(isClash(finding) && repairs ? [paragraph(repairsInWords(repairs))] : []),
    ]),
  ];
}

export function noteBlocks({ notes = [] }: { readonly notes?: readonly Pick<Finding, "message">[] }): Block[] {
  const messages = notes.map(({ message }) => message);
  const entries = clipped(messages, MOST_NOTES, "note").map((text) => [text]);
  return headedList("Worth a look", entries);
}
