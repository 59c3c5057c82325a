/** What tells one FlatZinc solver from another. The tests in `test/profile/` probe each fact on the real solver. */
export interface Facts {
  readonly solver: string;
  /** A variable whose values span more than this is propagated on bounds only. */
  readonly widest: number;
  /** A global constraint may miss values of one that can be less than this. */
  readonly least: number;
  /** These are domain consistent without an annotation: `x = y + c`, and `a[i]`. */
  readonly equations: boolean;
  /** A reified `x = c` or `x ≠ y` sees and makes holes. Otherwise it acts on bounds only. */
  readonly seesHoles: boolean;
  /** `max(x, y) ≥ z` raises `y` once `x` is too low. */
  readonly extrema: boolean;
  /** `:: domain` makes a linear equation domain consistent. */
  readonly linearByDomain: boolean;
  /** Some version of it honours `:: value_propagation`. */
  readonly byValue: boolean;
  /** It prunes a little as it posts, and then chooses a propagator by what is fixed. */
  readonly prunesAsItPosts: boolean;
  /** A plain `inverse` acts only on fixed variables. Otherwise it has the channel rules. */
  readonly inverseByValue: boolean;
  /** A plain `alldifferent` with as many values as variables knows that each value is taken. */
  readonly permutations: boolean;
  /** `global_cardinality` is a propagator, and not a count of each value. */
  readonly countsTogether: boolean;
  /** A set variable has bounds on its cardinality, through which the constraints on it prune for each other. */
  readonly cardinalities: boolean;
}

/** Stock Gecode 6.2 to 6.4, as `fzn-gecode` with the library of the MiniZinc bundle. */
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

/** Chuffed 0.13 with its default options. It has no set variables: the compiler turns them into Booleans. */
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
