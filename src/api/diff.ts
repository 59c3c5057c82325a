/** `diff` from end to end: the comparison, and the files of its proof folder. */

import type { Content, FolderFiles } from "../proof/format/write.js";
import type { PairCertificate } from "../proof/pair/format.js";
import { SIDES } from "../proof/pair/pair.js";
import { comparisonText, PAIR_FORMAT } from "../proof/pair/schema.js";
import type { Compared } from "../prover/diff/diff.js";
import { differenceBlocks } from "../report/difference.js";
import type { Block } from "../report/document.js";
import { plainPage } from "../report/html/page.js";
import { markdownOf } from "../report/markdown.js";
import { sourcesOf } from "./prove.js";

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
