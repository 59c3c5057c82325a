/** `check` on a proof folder, or on the folder of them that `tune` writes. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Accepted, Checked, CheckOptions } from "./check.js";
import { checkFolder } from "./check.js";

/** For a folder of folders, the counts are totals, and `folders` has the result of each by name. */
export type CheckedAll = Checked & { readonly folders?: Readonly<Record<string, Checked>> };

/** One that has lost its certificate still counts, and is then reported as damaged. */
const isProofFolder = (folder: string): boolean =>
  ["certificate.json", "propred-files.json"].some((file) => existsSync(join(folder, file)));

function sumOf(a: Accepted, b: Accepted): Accepted {
  const verdicts = { ...a.verdicts };
  for (const [verdict, count] of Object.entries(b.verdicts)) verdicts[verdict as keyof typeof verdicts] += count;
  return {
    ...{ accepted: true, verdicts, plan: [...a.plan, ...b.plan], searched: a.searched || b.searched },
    ...{ roles: a.roles + b.roles, rules: a.rules + b.rules, witnesses: a.witnesses + b.witnesses },
    obligations: a.obligations + b.obligations,
    differing: [...a.differing, ...b.differing],
    unverified: [...a.unverified, ...b.unverified],
  };
}

/** Throws `InputError` if any folder is damaged or of a newer format, and `Timeout`. */
export async function checkFolders(folder: string, options: CheckOptions): Promise<CheckedAll> {
  const isParent = existsSync(folder) && statSync(folder).isDirectory() && !isProofFolder(folder);
  const names = isParent ? readdirSync(folder).filter((name) => isProofFolder(join(folder, name))) : [];
  if (names.length === 0) return checkFolder(folder, options);
  const results: [string, Checked][] = [];
  for (const name of names.sort()) results.push([name, await checkFolder(join(folder, name), options)]);
  const folders = Object.fromEntries(results);
  const failures = results.flatMap(([name, checked]) => (checked.accepted ? [] : `${name}: ${checked.failure}`));
  if (failures.length > 0) return { accepted: false, failure: failures.join("; "), folders };
  return { ...results.map(([, checked]) => checked as Accepted).reduce(sumOf), folders };
}
