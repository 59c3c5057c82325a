/** Real proofs for the reports to render. */
import { readFileSync } from "node:fs";
import { afterAll } from "vitest";
import { certify, folderFiles } from "../../src/api/prove.js";
import { Z3 } from "../../src/host/z3/session.js";
import { loadText } from "../../src/minizinc/load.js";
import type { Model } from "../../src/model/model.js";
import type { Certificate } from "../../src/proof/format/format.js";
import type { FolderFiles } from "../../src/proof/format/write.js";
import { examplePath } from "../support/cli.js";

export interface Reported {
  readonly model: Model;
  readonly certificate: Certificate;
  readonly files: FolderFiles;
}

const z3 = new Z3();
afterAll(() => z3.close());

export async function reported(text: string, data?: string, allSizes = false): Promise<Reported> {
  const loaded = await loadText(text, data ? [data] : []);
  const certified = await certify(loaded, { z3, allSizes, roles: 3 });
  return { model: loaded.model, certificate: certified.certificate, files: folderFiles(loaded, certified) };
}

export const example = (name: string): string => readFileSync(examplePath(name), "utf8");

export const ODD_NAMES = [
  "</script><img src=x onerror=alert(1)>",
  "a|b",
  "../x",
  "`` *bold* [link](http://example.com) `",
  "\x1b[2Jwiped\u202e",
  "名前",
];

/** A set channel, a witness, a proof and an unknown, under names that are markup in some format. */
export const ODD_MODEL = `
enum Shift = {Early, Late};
enum Nurse = {Ann, '<b>|*Bo*'};
array[Nurse] of var Shift: shift;
array[Shift] of var set of Nurse: staff;
var 0..100000: '<i>cost';
constraint :: "${ODD_NAMES[0]}" forall(n in Nurse, s in Shift)(shift[n] = s <-> n in staff[s]);
constraint :: "${ODD_NAMES[1]}" staff[Early] intersect staff[Late] = {};
constraint :: "${ODD_NAMES[2]}" card(staff[Late]) >= 1 /\\ card(staff[Late]) >= 0;
constraint :: "${ODD_NAMES[3]}" '<i>cost' >= 10;  % </pre><script>alert(1)</script> \`\`\`
constraint :: "${ODD_NAMES[4]}" '<i>cost' != 3;
constraint :: "${ODD_NAMES[5]}" '<i>cost' != 4;
`;
