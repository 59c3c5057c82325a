/** Writing a proof folder, so that an earlier one stays whole until the new one is, and other people's files stay. */
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { InputError, systemReason } from "../../model/errors.js";
import { inChunks } from "./json.js";

/** Lists the files that propred wrote. No other file is ever replaced or deleted. */
const MANIFEST = "propred-files.json";
const STAGING = /^\.propred-staging-(\d+)$/;

/** A text that may be too long for one string comes in pieces. */
export type Content = string | Uint8Array | Iterable<string>;

/** By path within the folder, with `/` between its parts. */
export type FolderFiles = ReadonlyMap<string, Content>;

function ownedFiles(folder: string): Set<string> {
  try {
    const { files } = JSON.parse(fs.readFileSync(join(folder, MANIFEST), "utf8")) as { files: string[] };
    return new Set([MANIFEST, ...files]);
  } catch {
    return new Set();
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Throws `InputError` unless the folder can be made and written to. Changes nothing. */
export function assertWritable(folder: string): void {
  if (folder === "") throw new InputError("the name of the proof folder is empty");
  let existing = folder;
  while (!fs.existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    if (!fs.statSync(existing).isDirectory()) throw new Error(`${existing} is not a folder`);
    fs.accessSync(existing, fs.constants.W_OK | fs.constants.X_OK);
  } catch (error) {
    throw new InputError(`cannot write the proof folder: ${systemReason(error)}`, { file: folder });
  }
}

/** The paths to exchange between the folder and the staged one: as few as leave every other file in place. */
function pathsToSwap(folder: string, staged: string, owned: ReadonlySet<string>, parent = ""): string[] {
  const stat = (root: string, path: string): fs.Stats | undefined =>
    fs.lstatSync(join(root, path), { throwIfNoEntry: false });
  const children = (root: string, path: string): string[] =>
    stat(root, path || "./")?.isDirectory()
      ? fs.readdirSync(join(root, path)).map((name) => (path ? `${path}/${name}` : name))
      : [];
  const holdsOwned = (path: string): boolean => [...owned].some((file) => file.startsWith(`${path}/`));
  const isOwned = (path: string): boolean =>
    stat(folder, path)?.isDirectory() ? holdsOwned(path) && children(folder, path).every(isOwned) : owned.has(path);

  return [...new Set([...children(staged, parent), ...children(folder, parent)])].flatMap((path) => {
    const [before, after] = [stat(folder, path), stat(staged, path)];
    if (!before || isOwned(path)) return [path];
    if (before.isDirectory() && (after ? after.isDirectory() : holdsOwned(path)))
      return pathsToSwap(folder, staged, owned, path);
    if (!after) return [];
    throw new InputError("propred did not write this file, and will not replace it: choose another --out", {
      file: join(folder, path),
    });
  });
}

/** Node's own recursive `mkdir` never returns under a file system that refuses with "no such file", as /proc does. */
function makeFolder(folder: string): void {
  if (fs.existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  if (!fs.existsSync(folder)) fs.mkdirSync(folder);
}

/** Makes the renames in order. If one fails, those before it are undone. */
function renameAll(moves: readonly (readonly [from: string, to: string])[]): void {
  for (const [i, [from, to]] of moves.entries()) {
    try {
      fs.renameSync(from, to);
    } catch (error) {
      for (const [back, moved] of moves.slice(0, i).reverse()) fs.renameSync(moved, back);
      throw error;
    }
  }
}

function writeFile(file: string, content: Content): void {
  if (typeof content === "string" || content instanceof Uint8Array) fs.writeFileSync(file, content);
  else for (const chunk of inChunks(content)) fs.appendFileSync(file, chunk);
}

/** Deletes what propred wrote in the folder, and the folder if that leaves it empty. */
export function removeFolder(folder: string): void {
  if (!fs.lstatSync(folder).isDirectory()) return;
  if (ownedFiles(folder).size > 0) {
    writeFolder(folder, new Map());
    fs.rmSync(join(folder, MANIFEST));
  }
  if (fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
}

export function writeFolder(folder: string, files: FolderFiles): void {
  const staging = join(folder, `.propred-staging-${process.pid}`);
  const staged = join(staging, "new");
  try {
    makeFolder(folder);
    for (const name of fs.readdirSync(folder)) {
      const pid = STAGING.exec(name)?.[1];
      if (pid && !isRunning(Number(pid))) fs.rmSync(join(folder, name), { recursive: true });
    }
    const manifest = `${JSON.stringify({ files: [...files.keys()].sort() }, null, 1)}\n`;
    const entries = [...files, [MANIFEST, manifest] as const];
    for (const parent of new Set(entries.map(([path]) => dirname(path))))
      fs.mkdirSync(join(staged, parent), { recursive: true });
    for (const [path, content] of entries) writeFile(join(staged, path), content);

    const moves = pathsToSwap(folder, staged, ownedFiles(folder)).flatMap((path, i) => [
      [join(folder, path), join(staging, `old-${i}`)] as const,
      [join(staged, path), join(folder, path)] as const,
    ]);
    renameAll(moves.filter(([from]) => fs.lstatSync(from, { throwIfNoEntry: false })));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot write the proof folder: ${systemReason(error)}`, { file: folder });
  } finally {
    if (fs.existsSync(staging)) fs.rmSync(staging, { recursive: true });
  }
}
