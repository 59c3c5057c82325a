/** For `tune --try view`: the paper's full combined model, with its verdicts and their proof folder. */

import { plainSummary } from "../proof/format/json.js";
import type { FolderFiles } from "../proof/format/write.js";
import type { Tuning } from "../rewrite/tune/account.js";
import type { Candidate } from "../rewrite/tune/change.js";
import { certifyConfirmed } from "./confirmed.js";
import type { CertifyOptions } from "./prove.js";
import { folderFiles, summaryOf } from "./prove.js";

export async function combinedModel(
  candidates: readonly Candidate[],
  options: CertifyOptions & { readonly warn?: (note: string) => void },
): Promise<{ account: NonNullable<Tuning["combined"]>; files: FolderFiles } | undefined> {
  const loaded = candidates.flat().find(({ combined }) => combined)?.combined;
  if (!loaded) return undefined;
  const certified = await certifyConfirmed(loaded, options);
  const { constraints, plan } = plainSummary(summaryOf(certified.certificate));
  return { account: { proof: "combined", constraints, plan }, files: folderFiles(certified.loaded, certified) };
}
