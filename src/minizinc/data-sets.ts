/** Several data files may be the parts of one set of data, as for `minizinc`, or may each be a set of its own. */

import { parse } from "jsonc-parser";
import type { Input, Sources } from "./files.js";
import { Gatherer, isJson } from "./files.js";
import { DISK } from "./source.js";

function gathered(input: Input): Gatherer {
  const gatherer = new Gatherer(input, DISK);
  gatherer.gather();
  return gatherer;
}

/** The names that the file gives a value. */
function assignedBy(file: string, { contents }: Input): string[] {
  const { parsed, sources } = gathered({ model: file, contents });
  if (isJson({ name: file })) return Object.keys(parse(sources.files[0].file.text) ?? {});
  return parsed[0].items.flatMap((item) => (item.kind === "assignment" ? item.name : []));
}

/** JSON data may have other keys, which are ignored. */
const declaredIn = (input: Input): string[] =>
  gathered(input).parsed.flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === "declaration" || item.kind === "enum" ? item.name : [])),
  );

/** Files that assign the same name are alternatives. The others belong to every set. */
export function dataSetsOf(input: Input): Sources[] {
  const { data = [] } = input;
  const isData = (file: string): boolean => data.length > 1 && !/\.mzn$/i.test(file);
  const declared = data.some(isData) ? declaredIn({ ...input, data: data.filter((file) => !isData(file)) }) : [];
  const names = data.map((file) =>
    isData(file) ? assignedBy(file, input).filter((name) => declared.includes(name)) : [],
  );
  const isAlternative = (i: number): boolean =>
    names.some((other, k) => k !== i && other.some((name) => names[i].includes(name)));
  const [alternatives, common] = [true, false].map((is) => data.filter((_, i) => isAlternative(i) === is));
  const inputs =
    alternatives.length > 0 ? alternatives.map((file) => ({ ...input, data: [...common, file] })) : [input];
  return inputs.map((each) => gathered(each).sources);
}
