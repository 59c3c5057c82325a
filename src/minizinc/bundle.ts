/** A copy of a model's sources that stands alone: what a proof folder's `source/` holds. */
import * as path from "node:path";
import type { Deadline } from "../host/deadline.js";
import { InputError } from "../model/errors.js";
import type { Sources } from "./files.js";
import { Gatherer } from "./files.js";
import type { Loaded } from "./load.js";
import { loadFrom, misreadingIn } from "./load.js";
import type { FileSystem } from "./source.js";
import { DISK } from "./source.js";

/** Paths are relative to the copy's folder, with `/` between their parts. */
export interface Bundle<File = { path: string; bytes: Uint8Array }> {
  model: string;
  data: string[];
  definitions: string[];
  includePaths: string[];
  files: File[];
  disputed?: Record<string, string>;
  /** Set if the model has a construct that release 0.1.0 misread. A copy without it may be from that release. */
  reading?: 2;
}

const isWithin = (folder: string, file: string): boolean => {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
};

/**
 * The lowest folder that no `include` leaves, so that each finds in the copy what it found in the original. After an
 * absolute one, that is the root.
 */
function topFolder({ files, inclusions }: Sources): string {
  const reached = inclusions.flatMap(({ base, written }) => {
    if (path.isAbsolute(written)) return [path.parse(base).root];
    const climbs = path
      .normalize(written)
      .split(path.sep)
      .filter((part) => part === "..");
    return [path.join(base, ...climbs)];
  });
  let top = path.dirname(files[0].path);
  while (top !== path.dirname(top) && !reached.every((folder) => isWithin(top, folder))) top = path.dirname(top);
  return top;
}

/** The files' bytes are unchanged. A data file outside the top folder is put into it. */
export function bundle(sources: Sources & Partial<Pick<Loaded, "model" | "revised">>): Bundle {
  const { input, files, inclusions } = sources;
  const top = topFolder(sources);
  const relative = (file: string): string => path.relative(top, file).split(path.sep).join("/") || ".";
  const taken = new Set(files.filter((file) => isWithin(top, file.path)).map((file) => relative(file.path)));
  const paths = files.map((file) => {
    if (isWithin(top, file.path)) return relative(file.path);
    let name = path.basename(file.path);
    for (let copy = 2; taken.has(name); copy++) name = `${copy}-${path.basename(file.path)}`;
    taken.add(name);
    return name;
  });
  const searched = new Set(inclusions.filter(({ viaIncludePath }) => viaIncludePath).map(({ base }) => base));
  const includePaths = (input.includePaths ?? [])
    .map((folder) => path.resolve(folder))
    .filter((folder) => searched.has(folder));
  return {
    model: paths[0],
    data: paths.filter((_, i) => files[i].role === "data"),
    definitions: [...(input.definitions ?? [])],
    includePaths: includePaths.map(relative),
    files: files.map(({ bytes }, i) => ({ path: paths[i], bytes })),
    ...(input.disputed && { disputed: input.disputed }),
    ...(sources.model && misreadingIn(sources as Loaded) && { reading: 2 }),
  };
}

/** Loads a copy. It reads the listed files within `folder`, and no others. */
export async function loadBundle(
  folder: string,
  source: Bundle<{ path: string }>,
  deadline?: Deadline,
): Promise<Loaded> {
  const inside = (file: string): string => {
    const joined = path.join(folder, file);
    if (isWithin(folder, joined) && !path.isAbsolute(file)) return joined;
    throw new InputError(`the path "${file}" leads outside this folder`, { file: folder });
  };
  const listed = new Set(source.files.map((file) => path.resolve(inside(file.path))));
  const system: FileSystem = { read: (file, where) => (listed.has(file) ? DISK.read(file, where) : undefined) };
  const { model, data, definitions, includePaths, disputed } = source;
  const input = { model: inside(model), data: data.map(inside), definitions, includePaths: includePaths.map(inside) };
  return loadFrom(new Gatherer({ ...input, disputed }, system, folder), deadline);
}
