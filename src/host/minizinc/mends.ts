/**
 * Library files that take the place of the embedded solvers' own. They steer the compiler round the constraints that
 * those solvers get wrong. test/measure/solvers.test.ts compares the result with propred's own solver.
 */
import { readStdlib } from "./stdlib.js";

/** Contents by path, relative to the directory in which MiniZinc runs. It sees no other file of this machine. */
export type Files = Record<string, string | Uint8Array>;

type Solver = "gecode" | "chuffed";
type Library = Record<string, string>;

const FOLDER = ".propred-mends";
const OWN_FOLDERS = { gecode: "gecode_presolver", chuffed: "chuffed_internal" };

const gecode = (name: string): string => readStdlib(`${OWN_FOLDERS.gecode}/${name}`) as string;
const chuffed = (name: string): string => readStdlib(`${OWN_FOLDERS.chuffed}/${name}`) as string;

/** `p_set_in` in libminizinc's gecode_constraints.cpp takes an integer variable for a Boolean one. `p_int_in` is right. */
const SET_IN = `
predicate gecode_int_in(var int: x, set of int: s);
predicate gecode_int_in_reif(var int: x, set of int: s, var bool: b);
predicate set_in(var int: x, set of int: s) = gecode_int_in(x, s);
`;

/** The file calls a global that it does not include, and lacks an annotation that the stock Gecode's has. */
const gecodeDeclarations = (): string => `${gecode("gecode.mzn")}
include "sliding_among.mzn";
annotation int_assign(array [int] of var int: x, ann: a);`;

/** Chuffed's own lets in values from the set's holes: it takes 0 for a member of `{-1, 3}`. */
const SET_IN_REIFIED = `
predicate set_in_reif(var int: x, set of int: s, var bool: b) =
  if s = {} then not b
  elseif s = min(s)..max(s) then b <-> (x >= min(s) /\\ x <= max(s))
  else b <-> exists(v in s)(x = v) endif;`;

/** Neither solver's propagator takes an index below 0. */
export const mendedInverse = (solver: Solver): string =>
  (readStdlib(`${OWN_FOLDERS[solver]}/fzn_inverse.mzn`) as string).replace(
    /(predicate fzn_inverse\([^)]*\) =)([^;]*);/,
    String.raw`$1 if min(index_set(f) union index_set(invf)) >= 0 then $2
    else
      forall(i in index_set(f))(f[i] in index_set(invf)) /\ forall(j in index_set(invf))(invf[j] in index_set(f)) /\
      forall(i in index_set(f), j in index_set(invf))(f[i] = j <-> invf[j] = i)
    endif;`,
  );

/** Each solver is also given the other's declarations, so that a model with those annotations runs on both. */
const LIBRARIES: Record<Solver, () => Library> = {
  gecode: () => ({
    // Gecode's library has no file of this name, so the presolving pass of `-O3` finds this one too.
    "redefinitions-2.1.mzn": readStdlib("std/redefinitions-2.1.mzn") + SET_IN,
    "gecode.mzn": gecodeDeclarations(),
    "chuffed.mzn": chuffed("chuffed.mzn"),
    "fzn_inverse.mzn": mendedInverse("gecode"),
    // Its own loses every solution of some models whose sets are indexed from 0.
    "fzn_int_set_channel.mzn": readStdlib("std/fzn_int_set_channel.mzn") as string,
    // Its own keeps the values within those that may be in the image.
    "fzn_roots.mzn": readStdlib("std/fzn_roots.mzn") as string,
  }),
  chuffed: () => ({
    "redefinitions-2.1.mzn": readStdlib("std/redefinitions-2.1.mzn") + SET_IN_REIFIED,
    "fzn_inverse.mzn": mendedInverse("chuffed"),
    "gecode.mzn": gecodeDeclarations(),
  }),
};
const built = new Map<Solver, Files>();

/** Which of the two these arguments run. Gecode is the package's default. */
export function solverIn(args: readonly string[]): Solver | undefined {
  const named = args.includes("--solver") ? args[args.lastIndexOf("--solver") + 1] : "gecode";
  return (["gecode", "chuffed"] as const).find((solver) => named?.toLowerCase().includes(solver));
}

/** Files of a run that take the place of the solver's library files, mended or not. */
export const libraryFiles = (library: Library): Files =>
  Object.fromEntries(Object.entries(library).map(([name, text]) => [`${FOLDER}/${name}`, text]));

/** The compiler looks in `-G` first, and then in the `-I`s. A run that names its own library is left as it is. */
export function mended(
  solver: Solver | undefined,
  args: readonly string[],
  files: Files,
): { args: readonly string[]; files: Files } {
  if (!solver || args.some((arg) => /^(-G|--globals-dir|--stdlib-dir)/.test(arg))) return { args, files };
  const mends = built.get(solver) ?? libraryFiles(LIBRARIES[solver]());
  built.set(solver, mends);
  const [folder, own] = [`/minizinc/${FOLDER}`, `/usr/share/minizinc/${OWN_FOLDERS[solver]}`];
  return { args: ["-I", folder, "-I", own, ...args, "-G", folder], files: { ...mends, ...files } };
}
