/** Chuffed 0.13 with its default options. It has no set variables: the compiler turns them into Booleans. */
import type { Model } from "../../model/model.js";
import type { Facts } from "./facts.js";
import { compiledFor } from "./flatzinc.js";

export const CHUFFED: Facts = {
  solver: "chuffed",
  // Its `--eager-limit`: beyond that a variable has no literal for `x = v`.
  widest: 1000,
  // Its `table` misses values of such a variable, and its `inverse` takes none.
  least: 0,
  equations: false,
  seesHoles: false,
  extrema: false,
  linearByDomain: false,
  byValue: false,
  prunesAsItPosts: false,
  inverseByValue: false,
  permutations: true,
  countsTogether: false,
  cardinalities: false,
};

export const profile: (ground: Model) => Model = compiledFor(CHUFFED);
