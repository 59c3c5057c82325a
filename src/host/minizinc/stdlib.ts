/**
 * The MiniZinc library that the `minizinc` npm package ships, read without starting WebAssembly.
 *
 * `minizinc.data` is all the files end to end, cut into chunks that are each an LZ4 block. The tables of files and of
 * chunks are literals in the worker's script.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Fault } from "../../model/errors.js";
import { packageFile } from "./package.js";

const require = createRequire(import.meta.url);
const CHUNK_SIZE = 2048;

interface Archive {
  readonly data: Buffer;
  readonly files: ReadonlyMap<string, { start: number; end: number }>;
  readonly offsets: readonly number[];
  readonly sizes: readonly number[];
  /** 0 for a chunk that is stored as it is. */
  readonly compressed: readonly number[];
}

let opened: Archive | undefined;

function open(): Archive {
  const script = readFileSync(packageFile("minizinc-worker.js"), "latin1");
  const chunks = /offsets:(\[[\de,]+\]),sizes:(\[[\de,]+\]),successes:(\[[01,]+\])/.exec(script);
  if (!chunks) throw new Fault("the minizinc package is not the version that propred depends on");
  const [offsets, sizes, compressed] = chunks.slice(1).map((list): number[] => JSON.parse(list));
  const entries = script.matchAll(/\{filename:"\/usr\/share\/minizinc\/([^"]+)",start:([\de]+),end:([\de]+)/g);
  const files = new Map([...entries].map(([, path, start, end]) => [path, { start: +start, end: +end }]));
  return { data: readFileSync(packageFile("minizinc.data")), files, offsets, sizes, compressed };
}

function decompress(block: Buffer): Buffer {
  const output = Buffer.alloc(CHUNK_SIZE);
  require("lz4js").decompressBlock(block, output, 0, block.length, 0);
  return output;
}

/** The text of a library file, such as `std/cumulative.mzn`. */
export function readStdlib(path: string): string | undefined {
  opened ??= open();
  const { data, files, offsets, sizes, compressed } = opened;
  const file = files.get(path);
  if (!file) return undefined;
  const first = Math.floor(file.start / CHUNK_SIZE);
  const chunks: Buffer[] = [];
  for (let i = first; i * CHUNK_SIZE < file.end; i++) {
    const stored = data.subarray(offsets[i], offsets[i] + sizes[i]);
    chunks.push(compressed[i] ? decompress(stored) : stored);
  }
  return Buffer.concat(chunks).toString("utf8", file.start - first * CHUNK_SIZE, file.end - first * CHUNK_SIZE);
}
