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
