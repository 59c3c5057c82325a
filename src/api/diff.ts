/** `diff` from end to end: the comparison, and the files of its proof folder. */

import type { Deadline } from "../host/deadline.js";
import { Timeout } from "../host/deadline.js";
import { withZ3 } from "../host/z3/session.js";
import type { Loaded } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import type { Content, FolderFiles } from "../proof/format/write.js";
import type { PairCertificate } from "../proof/pair/format.js";
import { SIDES } from "../proof/pair/pair.js";
import { comparisonText, PAIR_FORMAT } from "../proof/pair/schema.js";
import { diffConfirmed } from "../prover/diff/confirmed.js";
import type { Compared } from "../prover/diff/diff.js";
import type { Difference } from "../report/difference.js";
import { differenceBlocks, differenceOf, solutionBlocks } from "../report/difference.js";
import type { Block } from "../report/document.js";
import { plainPage } from "../report/html/page.js";
import { markdownOf } from "../report/markdown.js";
import { sourcesOf } from "./prove.js";

/** A difference that is known to be there mostly takes far less. */
const SHOWING_SECONDS = 20;

/** For two models on which a solver has seen a difference: the solutions that show it, if propred reads both in time. */
export async function shownDifference(
  load: () => Promise<readonly Loaded[]>,
  limit: Deadline,
): Promise<{ fields: Pick<Difference, "lost" | "gained" | "objectives">; blocks: Block[] } | undefined> {
  const deadline = limit.atMost(SHOWING_SECONDS);
  try {
    const [old, next] = await deadline.enforce(load);
    const compared = await withZ3((z3) => diffConfirmed(old, next, { z3, deadline, propagation: false }));
    const { lost, gained, objectives } = differenceOf(compared);
    return { fields: { lost, gained, objectives }, blocks: solutionBlocks(compared) };
  } catch (error) {
    if (error instanceof InputError || error instanceof Timeout) return undefined;
    throw error;
  }
}

export function diffFiles(compared: Compared): FolderFiles {
  const { sources, links, answers, evidence, obligations } = compared;
  const copies = { old: sourcesOf(sources.old), new: sourcesOf(sources.new) };
  const records = obligations.map(({ text: _, ...record }) => record);
  const certificate: PairCertificate = {
    kind: "diff",
    formatVersion: PAIR_FORMAT,
    ...answers,
    sources: { old: copies.old.source, new: copies.new.source },
    links: [...links],
    evidence,
    obligations: records,
  };
  const texts = new Map(obligations.map(({ file, text }) => [file, text]));
  const blocks: Block[] = [
    ...differenceBlocks(compared),
    ...(records.length > 0 ? [{ kind: "obligations", records } as const] : []),
  ];
  return new Map<string, Content>([
    ["certificate.json", comparisonText(certificate)],
    ["report.md", markdownOf(blocks)],
    ["report.html", plainPage("Two models compared", blocks, texts)],
    ...SIDES.flatMap((side) =>
      copies[side].sources.map(({ path, bytes }) => [`source/${side}/${path}`, bytes] as const),
    ),
    ...texts,
  ]);
}
