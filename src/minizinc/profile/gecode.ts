/** Stock Gecode 6.2 to 6.4, as `fzn-gecode` with the library of the MiniZinc bundle. */
import type { Model } from "../../model/model.js";
import type { Facts } from "./facts.js";
import { compiledFor } from "./flatzinc.js";

export const GECODE: Facts = {
  solver: "gecode",
  widest: Infinity,
  least: -Infinity,
  equations: true,
  seesHoles: true,
  extrema: true,
  linearByDomain: true,
  byValue: true,
  prunesAsItPosts: true,
  inverseByValue: true,
  permutations: false,
  countsTogether: true,
  cardinalities: true,
};

export const profile: (ground: Model) => Model = compiledFor(GECODE);
