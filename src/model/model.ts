/**
 * A ground model.
 *
 * All propagation happens on **cells**: finite-domain integers. An integer, Boolean or enum variable is one cell. A set
 * variable is one 0/1 cell for each possible element, and domain consistency on those is set bounds consistency, so
 * the paper's `dsb(c)` is domain consistency on cells throughout.
 *
 * Certificates name cells and instances by number, so their order is part of the stored format: cells follow the
 * declarations (one that another needs first, arrays row by row, local cells last), and instances follow the source.
 */
import type { Annotation, Consistency } from "./consistency.js";
import type { Span } from "./errors.js";
import type { Args, Expr } from "./expr.js";
import type { IntSet } from "./intset.js";

export interface Model {
  readonly variables: readonly Variable[];
  readonly cells: readonly Cell[];
  readonly items: readonly Item[];
  readonly instances: readonly Instance[];
  /** The variables under each declared name, row by row: what `--search x` means. Aliases are included. */
  readonly arrays: ReadonlyMap<string, readonly number[]>;
  /** All the parts, row by row, of each declared name whose parts are neither all its own variables nor all aliases. */
  readonly mixed?: ReadonlyMap<string, readonly Part[]>;
  /** The index sets of each of `arrays`. For an enum, index `i` is called `labels[i - 1]`. */
  readonly indexSets?: ReadonlyMap<string, readonly { members: IntSet; labels?: readonly string[] }[]>;
  readonly goal: Goal;
  /** The declarations that are not understood and have no item, such as `var float: f`. No solution is whole without them. */
  readonly opaque?: readonly Item[];
  /** One for each place in the source. */
  readonly undefinedTerms?: readonly UndefinedTerm[];
  /** Set where a profile has put a real solver's propagators in place of the instances. */
  readonly compiled?: {
    readonly solver: string;
    /** The model as the front end made it. What its constraints mean is a question about that one. */
    readonly ground: Model;
  };
}

/** `a[2]` in `a = [_, 3, _]`: a variable's number, or a constant as a solution holds it and as MiniZinc shows it. */
export type Part = { readonly name: string } & (
  | { readonly variable: number }
  | { readonly value: number | number[] | null; readonly shown: string }
);

/** A fixed index that is out of range, or a fixed divisor that is 0. */
export interface UndefinedTerm {
  readonly span: Span;
  /** `the index 4 is outside 1..3`, or `division by zero`. */
  readonly cause: string;
  /** There is none for a parameter's value. */
  readonly item?: number;
  /** The first instance that it falsifies, or else the first that has it, unless that one folded to true. */
  readonly instance?: number;
  readonly bindings: Instance["bindings"];
  /** The instance is false whatever the variables are. */
  readonly falsifies: boolean;
}

/** A scalar variable or one element of an array. */
export interface Variable {
  /** `x`, `z[0,2]` or `shift[Mon]`. Unique in the model. */
  readonly name: string;
  readonly kind: "int" | "bool" | "set";
  /** One cell, or one for each of `elements`. */
  readonly cells: readonly number[];
  /** For a set variable: its possible elements, ascending. */
  readonly elements?: readonly number[];
  /** For an enum type: value `v` is called `labels[v - 1]`. */
  readonly labels?: readonly string[];
  /** For an optional variable: the value of its cell that stands for `<>`. */
  readonly absent?: number;
  /** Declared without a value in a `let`: existentially quantified within the one instance that mentions it. */
  readonly local?: boolean;
  /** For a variable that the compiler introduces: the term over the ground model's cells that it stands for. */
  readonly introduced?: Expr;
}

export interface Cell {
  readonly variable: number;
  /** D_init: finite and not empty. */
  readonly domain: IntSet;
  /** For a cell of a set variable: the element whose membership it holds. */
  readonly element?: number;
  /**
   * The variable is declared without bounds.
   * - A list of items: at each of their fixpoints it lies within `domain`, which is one wider at both inferred ends so
   *   that these items have something to prune. Proofs about the cell need those items, which are never removed.
   * - `"open"`: nothing bounds it, and `domain` is an arbitrary window. It can be part of a witness, but of no proof.
   */
  readonly boundedBy?: readonly number[] | "open";
  /** Where `domain` is inferred: the declared one, which has an infinite end. */
  readonly declared?: IntSet;
}

export interface Item {
  /** Its string annotation, else `line N`; made unique in the model. */
  readonly name: string;
  /** A `definition` is what a variable's declaration implies (`var int: t = x + y`). It supports, and is not judged. */
  readonly kind: "constraint" | "definition";
  /** From `constraint` to the semicolon, inclusive. */
  readonly span: Span;
  /** The operands of the item's outermost `/\`, or the one span of its whole expression. */
  readonly conjuncts: readonly Span[];
  readonly instances: readonly number[];
  /** It, or a function that it calls, has an `assert`, and so may refuse other data. */
  readonly checksData?: boolean;
  /** The library's parameter, such as `mzn_ignore_redundant_constraints`, that leaves it without instances. */
  readonly ignoredBy?: string;
  /** The name of an item that asks the compiler for a domain which this one may have narrowed. It must stay. */
  readonly readBy?: string;
  /** It compares set variables in Gecode's order, which other solvers do not share. */
  readonly ordersSets?: boolean;
  /** Set when the item is not understood. It then has no instances. */
  readonly unsupported?: {
    readonly reason: string;
    /** Every cell that it may constrain. */
    readonly cells: readonly number[];
  };
}

/** One propagator. It means `∃ local cells. expr`. */
export interface Instance {
  readonly item: number;
  /** Its place in the item's `conjuncts`. */
  readonly conjunct: number;
  /** A formula. Written as an equivalence, it is an unfolded `iff` node: see `channel.ts`. */
  readonly expr: Expr;
  /** The innermost source expression that it grounds, in the user's files. */
  readonly span: Span;
  /** The enclosing generators' variables, outermost first, with their values as MiniZinc shows them. */
  readonly bindings: readonly (readonly [name: string, value: string])[];
  /** What it surely prunes. A proof rests only on `domain`, and a witness is pruned by its target's floor. */
  readonly floor: Consistency;
  /** The most that it prunes. A witness is a fixpoint of the others' ceilings, which the native solver runs. */
  readonly ceiling: Consistency;
  /** The innermost one round it, or `bounds` if a part of it is annotated so. */
  readonly annotation?: Annotation;
  /** `expr` may not show how it is compiled: a part is annotated, or is a function of the library. */
  readonly indirect?: boolean;
  /** Inside `redundant_constraint`, `implied_constraint` or `symmetry_breaking_constraint`. */
  readonly droppable: boolean;
  /** What the wrapper round all of it claims. A droppable instance has none if only a part of it is wrapped. */
  readonly wrapper?: "implied" | "symmetry";
  /** The call that it comes from. A channel gives an instance for each link, and `inverse :: domain` an `alldifferent` too. */
  readonly global?: string;
  /** Where one call of `inverse` or `alldifferent` gives many instances, its arrays: one object for them all. */
  readonly arrays?: readonly Args[];
  /** The arguments of a `diffn`, a `cumulative` or a value precedence, each as a list; or the array of a `circuit`, and its indices. */
  readonly call?: readonly Args[];
  /** Under a profile: the ground instance that it stands for, alone or with others. */
  readonly source?: number;
  /** It counts only among the others, when another item is judged. Its own item is judged without it. */
  readonly auxiliary?: true;
  /** It is `true`. Deleting its conjunct may weaken the propagation of this formula, so a proof must cover that too. */
  readonly tie?: { readonly expr: Expr; readonly reason: string };
  /** Why deleting it may weaken other propagators in ways that no tie covers. No proof is then enough. */
  readonly entangled?: string;
}

export interface Goal {
  readonly kind: "satisfy" | "minimize" | "maximize";
  readonly objective?: Expr;
  /** The search annotations, with `seq_search` flattened. */
  readonly search: readonly SearchPhase[];
  /** Set when the objective is not understood. */
  readonly unsupported?: string;
}

export interface SearchPhase {
  readonly variables: readonly number[];
  /** As MiniZinc names them: `first_fail`, `indomain_min` and so on. */
  readonly variableChoice: string;
  readonly valueChoice: string;
}

export const isLocal = (model: Model, cell: number): boolean =>
  model.variables[model.cells[cell].variable].local === true;

/** The cells that are not local, ascending. */
export const visibleCells = (model: Model): number[] => [...model.cells.keys()].filter((cell) => !isLocal(model, cell));

/** The items from which the cell's D_init was inferred. */
export const boundersOf = ({ boundedBy = [] }: Cell): readonly number[] => (boundedBy === "open" ? [] : boundedBy);
