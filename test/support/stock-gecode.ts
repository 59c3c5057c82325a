/**
 * Stock Gecode, from Debian's `minizinc` and `fzn-gecode`. Debian's library for Gecode predates the `fzn_` names, so with
 * it "globals.mzn" does not compile and the globals are decomposed. This configuration maps those names to the
 * propagators, as the library of the MiniZinc bundle does.
 */
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const EXECUTABLE = "/usr/bin/fzn-gecode";
const DEBIAN_LIBRARY = "/usr/share/minizinc/gecode";

const TYPES = {
  X: "array[int] of var int",
  B: "array[int] of var bool",
  S: "array[int] of var set of int",
  A: "array[int] of int",
  M: "array[int,int] of int",
  x: "var int",
  b: "var bool",
  s: "var set of int",
  n: "int",
  d: "set of int",
};

interface Native {
  /** Its parameters `p0`, `p1`, …, as letters of `TYPES`. */
  readonly takes: string;
  /** Gecode's name for it, its parameters there, and the arguments. By default all are the same. */
  readonly posts?: readonly [name: string, takes: string, args: string];
  /** Where this does not hold, Gecode has no propagator, and `otherwise` stands in. */
  readonly only?: readonly [condition: string, otherwise: string];
}

const first = (array: string): string => `min(index_set(${array}))`;
const offsets = `p0, ${first("p0")}, p1, ${first("p1")}`;

const NATIVES: Record<string, Native> = {
  all_different_int: { takes: "X" },
  all_equal_int: { takes: "X" },
  among: { takes: "xXd" },
  at_least_int: { takes: "nXn" },
  at_most_int: { takes: "nXn" },
  bin_packing_load: { takes: "XXA", posts: ["bin_packing_load", "XXAn", `p0, p1, p2, ${first("p0")}`] },
  circuit: { takes: "X", posts: ["circuit", "nX", `${first("p0")}, p0`] },
  count_eq: { takes: "Xxx", posts: ["count", "Xxx", "p0, p1, p2"] },
  cumulative: { takes: "XXXx", posts: ["cumulatives", "XXXx", "p0, p1, p2, p3"] },
  diffn: { takes: "XXXX", posts: ["nooverlap", "XXXX", "p0, p2, p1, p3"] },
  disjoint: { takes: "ss" },
  global_cardinality: { takes: "XAX" },
  global_cardinality_closed: { takes: "XAX" },
  global_cardinality_low_up: { takes: "XAAA" },
  global_cardinality_low_up_closed: { takes: "XAAA" },
  increasing_bool: { takes: "B" },
  increasing_int: { takes: "X" },
  int_set_channel: {
    takes: "XS",
    posts: ["int_set_channel", "XnSn", offsets],
    only: [
      `${first("p0")} >= 0 /\\ ${first("p1")} >= 0`,
      `forall(v in p0)(v in index_set(p1)) /\\ forall(v in p1)(v subset index_set(p0))
        /\\ forall(i in index_set(p0), j in index_set(p1))(p0[i] = j <-> i in p1[j])`,
    ],
  },
  inverse: { takes: "XX", posts: ["inverse_offsets", "XnXn", `p0, ${first("p1")}, p1, ${first("p0")}`] },
  lex_less_bool: { takes: "BB", posts: ["array_bool_lt", "BB", "p0, p1"] },
  lex_less_int: { takes: "XX", posts: ["array_int_lt", "XX", "p0, p1"] },
  lex_lesseq_bool: { takes: "BB", posts: ["array_bool_lq", "BB", "p0, p1"] },
  lex_lesseq_int: { takes: "XX", posts: ["array_int_lq", "XX", "p0, p1"] },
  link_set_to_booleans: {
    takes: "sB",
    posts: ["link_set_to_booleans", "sBn", `p0, p1, ${first("p1")}`],
    only: [`${first("p1")} >= 0`, "forall(i in index_set(p1))(p1[i] <-> i in p0)"],
  },
  member_int: { takes: "Xx" },
  nvalue: { takes: "xX" },
  partition_set: { takes: "Sd", posts: ["array_set_partition", "Sd", "p0, p1"] },
  regular: { takes: "XnnMnd", posts: ["regular", "XnnAnd", "p0, p1, p2, array1d(p3), p4, p5"] },
  sort: { takes: "XX" },
  table_int: { takes: "XM", posts: ["table_int", "XA", "p0, array1d(p1)"] },
  table_int_reif: { takes: "XMb", posts: ["table_int_reif", "XAb", "p0, array1d(p1), p2"] },
  value_precede_int: { takes: "nnX", posts: ["precede", "Xnn", "p2, p0, p1"] },
};

const parameters = (letters: string): string => [...letters].map((letter, i) => `${TYPES[letter]}: p${i}`).join(", ");

function mapping(name: string, { takes, posts, only }: Native): string {
  const [native, nativeTakes, args] = posts ?? [name, takes, [...takes].map((_, i) => `p${i}`).join(", ")];
  const call = `gecode_${native}(${args})`;
  const body = only ? `if ${only[0]} then ${call} else ${only[1]} endif` : call;
  return `predicate gecode_${native}(${parameters(nativeTakes)});\npredicate fzn_${name}(${parameters(takes)}) = ${body};\n`;
}

/** The files of the library that are ours, by name. */
export const mappings = (): Record<string, string> =>
  Object.fromEntries(Object.entries(NATIVES).map(([name, native]) => [`fzn_${name}.mzn`, mapping(name, native)]));

/** Writes the configuration into a folder, and returns the path to give to `minizinc --solver`. */
export function writeStockGecode(folder: string): string {
  const mznlib = join(folder, "library");
  mkdirSync(mznlib, { recursive: true });
  for (const file of ["redefinitions.mzn", "redefinitions-2.0.mzn"]) {
    copyFileSync(join(DEBIAN_LIBRARY, file), join(mznlib, file));
  }
  for (const [file, text] of Object.entries(mappings())) writeFileSync(join(mznlib, file), text);
  const configuration = {
    id: "org.gecode.stock",
    name: "Gecode",
    version: "6.2.0",
    mznlib,
    executable: EXECUTABLE,
    tags: ["cp", "int", "float", "set"],
    stdFlags: ["-a", "-f", "-n", "-p", "-r", "-s", "-t"],
    extraFlags: [
      ["-node", "Node cutoff", "int", "0"],
      ["-fail", "Failure cutoff", "int", "0"],
    ],
    supportsFzn: true,
    needsSolns2Out: true,
  };
  const path = join(folder, "stock-gecode.msc");
  writeFileSync(path, JSON.stringify(configuration));
  return path;
}

let written: string | undefined;

/** The configuration's path, in a temporary folder. Without PROPRED_EXTERNAL=1 or Gecode it prints a notice instead. */
export function stockGecode(): string | undefined {
  if (!process.env.PROPRED_EXTERNAL || !existsSync(EXECUTABLE) || !existsSync(DEBIAN_LIBRARY)) {
    console.warn("skipping the tests on stock Gecode: they need Debian's minizinc package and PROPRED_EXTERNAL=1");
    return undefined;
  }
  if (!written) {
    const folder = mkdtempSync(join(tmpdir(), "propred-gecode-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    written = writeStockGecode(folder);
  }
  return written;
}
