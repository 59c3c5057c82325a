/** What a modeller should do, in the order of its urgency: findings, what can go, a count of the rest, the next command. */

import type { Input } from "../minizinc/files.js";
import { groupBy } from "../model/group.js";
import type { Model } from "../model/model.js";
import { itemNamed } from "../model/names.js";
import type { ConstraintResult, Findings } from "../proof/format/format.js";
import { NOT_VALIDATED } from "../proof/format/format.js";
import { askedBlocks } from "./asked.js";
import type { Block, Inline, Text } from "./document.js";
import { code, counted, heading, leftOut, listed, named, paragraph, shortened } from "./document.js";
import { noteBlocks } from "./findings.js";
import { symmetryBlocks } from "./symmetry.js";
import type { Located } from "./wording.js";
import { isTrivial, locatedOf, removedIn, titleFor, why } from "./wording.js";

const MOST_ENTRIES = 20;
const MOST_NAMES = 8;
/** Characters of a constraint's text. */
const LONGEST_TEXT = 88;

function entries(all: readonly Located[], detailsOf: (one: Located) => Text[]): Block[] {
  const shown = all.slice(0, MOST_ENTRIES).map((one) => ({
    title: [...titleFor(one), "  ", code(shortened(one.text, LONGEST_TEXT))],
    details: detailsOf(one),
  }));
  return [{ kind: "entries", entries: shown }, ...leftOut(all.length - shown.length, "constraint")];
}

const namesOf = (all: readonly Located[], most: number): Inline[] =>
  listed(
    all.map((one) => titleFor(one)[0]),
    most,
  );

function validationOf({ validation }: Findings): string[] {
  if (!validation) return [];
  const { domains, nodes, note = "" } = validation;
  if (note.startsWith(NOT_VALIDATED)) return [` It is ${note}.`];
  return [
    ` Validation: propagation was the same on ${counted(domains, "domain")} and at ${counted(nodes, "search node")}${note && `; ${note}`}.`,
  ];
}

function removalBlocks(model: Model, certificate: Findings): Block[] {
  const removed = removedIn(model, certificate);
  if (removed.length === 0) return [heading("Nothing was shown to be safe to delete.")];
  const [trivial, real] = [true, false].map((is) => removed.filter(({ result }) => isTrivial(result) === is));
  const data = removed.every(({ result }) => result.allSizes) ? "all data in those ranges" : "this data";
  const { solver = "ideal" } = certificate;
  const propagators = solver === "ideal" ? "ideal propagators" : `the propagators of ${solver}`;
  return [
    ...(real.length > 0
      ? [
          heading(real.length > 1 ? "Can be deleted together: " : "Can be deleted: ", ...namesOf(real, MOST_ENTRIES)),
          ...entries(real, ({ result }) => [why(result)]),
        ]
      : []),
    ...(trivial.length > 0
      ? [
          heading("Always true for these domains, and perhaps needed for other data"),
          ...entries(trivial, ({ result }) => (result.general ? [[result.general.range]] : [])),
        ]
      : []),
    paragraph(`That holds for ${data} and ${propagators}.`, ...validationOf(certificate)),
  ];
}

/** What is said of one constraint, and of several. */
const GROUPS = {
  faulty: ["has a finding", "have a finding"],
  essential: ["is needed for correctness", "are needed for correctness"],
  breaking: ["breaks symmetry", "break symmetry"],
  pruning: ["is implied, and prunes", "are implied, and prune"],
  staying: ["never prunes, but stays", "never prune, but stay"],
  linking: ["is implied, and links two views", "are implied, and link two views"],
  roleless: ["prunes, and may or may not remove solutions", "prune, and may or may not remove solutions"],
  channel: [
    "links two views, and may or may not remove solutions",
    "link two views, and may or may not remove solutions",
  ],
  open: ["is undecided", "are undecided"],
};

function groupOf({ verdict, logic }: ConstraintResult): keyof typeof GROUPS {
  if (verdict === "redundant") return "staying";
  if (logic?.role === "essential") return "essential";
  if (verdict === "unknown") return "open";
  if (verdict === "channel") return logic?.role === "implied" ? "linking" : "channel";
  return logic?.role === "implied" ? "pruning" : "roleless";
}

/** An item of which every conjunct goes is gone. */
export const isGone = ({ remove, conjuncts }: ConstraintResult): boolean =>
  remove || !!conjuncts?.every((part) => part.remove);

function restBlocks(model: Model, { constraints, findings = [], unverifiedWrappers }: Findings): Block[] {
  const rest = constraints.filter((result) => !isGone(result));
  if (rest.length === 0) return [];
  const faulty = new Set(
    findings.flatMap((finding) =>
      ["not-implied", "not-a-symmetry"].includes(finding.kind) ? finding.constraints : [],
    ),
  );
  const breaksSymmetry = (name: string): boolean =>
    model.items[itemNamed(model, name) as number].instances.every((id) => model.instances[id].wrapper === "symmetry");
  const groups = groupBy(rest, (result) => {
    const group = faulty.has(result.name) ? "faulty" : groupOf(result);
    const isBreaking = result.symmetryBreaking === "sound" || breaksSymmetry(result.name);
    return group === "essential" && isBreaking ? "breaking" : group;
  });
  const counts = Object.entries(GROUPS).flatMap(([group, [ofOne, ofSeveral]]): Inline[] => {
    const members = groups.get(group as keyof typeof GROUPS) ?? [];
    const some = members.slice(0, MOST_NAMES).map((result) => locatedOf(model, result)[0]);
    const names = [" (", ...namesOf(some, MOST_NAMES), members.length > MOST_NAMES ? ", …)" : ")"];
    if (members.length === 0) return [];
    if (rest.length === 1) return ["; ", ...namesOf(some, 1), ` ${ofOne}`];
    const count = members.length < rest.length ? members.length : rest.length === 2 ? "Both" : "All";
    return ["; ", `${count} ${members.length > 1 ? ofSeveral : ofOne}`, ...(group === "essential" ? [] : names)];
  });
  const remedied = rest.filter(({ redundantIf }) => redundantIf).map((result) => locatedOf(model, result)[0]);
  return [
    ...(remedied.length > 0
      ? [
          heading("Could go after a change"),
          ...entries(remedied, ({ result }) => [[`redundant if ${result.redundantIf}`]]),
        ]
      : []),
    heading(
      rest.length === constraints.length
        ? counted(rest.length, "constraint")
        : `The other ${rest.length > 1 ? counted(rest.length, "constraint") : "constraint"}`,
    ),
    paragraph(...counts.slice(1), "."),
    ...(unverifiedWrappers
      ? [paragraph("Unverified: what the wrapper of ", ...named(unverifiedWrappers, MOST_NAMES), " claims.")]
      : []),
  ];
}

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The arguments that name the input, as a shell reads them. */
function argumentsOf({ model, data = [], definitions = [], includePaths = [], contents }: Input): string {
  const named = (file: string): string[] => {
    const given = /^command-line-\d+\.json$/.test(file) && contents?.get(file);
    if (given) return ["--cmdline-json-data", Buffer.from(given).toString()];
    return /\.(dzn|json|mzn)$/i.test(file) ? [file] : ["-d", file];
  };
  const flags = [...definitions.flatMap((text) => ["-D", text]), ...includePaths.flatMap((folder) => ["-I", folder])];
  return [model, ...data.flatMap(named), ...flags].map(quoted).join(" ");
}

export function nextBlock(
  { satisfiable, unconfirmedClash, findings = [], constraints, solver = "ideal" }: Findings,
  input: Input,
  minizinc?: string,
): Block {
  const next = (words: string, command: string, flags = ""): Block =>
    heading(`Next, ${words}: `, code(`propred ${command} ${argumentsOf(input)}${flags}`));
  const profile = solver === "ideal" ? "" : ` --solver ${solver}${minizinc ? ` --minizinc ${quoted(minizinc)}` : ""}`;
  if (findings.length > 0) return next("mend that, and then", "prove", profile);
  const isOpen =
    unconfirmedClash || (satisfiable === null && constraints.every(({ verdict }) => verdict !== "unknown"));
  if (isOpen || constraints.some(({ verdict, reason }) => verdict === "unknown" && reason === "time-out"))
    return next("with more time", "prove", `${profile} --timeout SECONDS`);
  if (solver === "gecode" && !minizinc && constraints.some(({ verdict }) => verdict === "unknown"))
    return next("to ask an installed Gecode about the undecided", "prove", `${profile} --minizinc minizinc`);
  return next("to find what makes it faster", "tune", `${profile} -o tuned.mzn`);
}

/** What follows the findings, up to the next command. Without a solution, what is implied or prunes is beside the point. */
export const adviceOf = (model: Model, certificate: Findings): Block[] => [
  ...askedBlocks(model, certificate),
  ...(certificate.satisfiable === false || certificate.unconfirmedClash
    ? []
    : [...removalBlocks(model, certificate), ...restBlocks(model, certificate), ...symmetryBlocks(certificate)]),
  ...noteBlocks(certificate),
];
