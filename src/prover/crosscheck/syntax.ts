/** A hand proof as written, with its MiniZinc expressions ungrounded. docs/hand-proofs.md defines the format. */
import type { Expression, Generator } from "../../minizinc/ast.js";
import type { Span } from "../../model/errors.js";

export const HAND_PROOF_VERSION = 1;

export const THEOREMS = [
  "Lemma 5",
  "Lemma 14",
  "Lemma 15",
  "Lemma 16",
  "Theorem 17",
  "Corollary 11",
  "Theorem 12",
] as const;
export type Theorem = (typeof THEOREMS)[number];

/** Statements, each under any number of `for` lines. */
export type Block<T> = readonly (T | Loop<T>)[];

export interface Loop<T> {
  readonly kind: "for";
  readonly span: Span;
  /** MiniZinc's generators, or `I subset S`, which runs over all subsets. */
  readonly over:
    | { readonly generators: readonly Generator[] }
    | { readonly name: string; readonly subsetOf: Expression };
  readonly body: Block<T>;
}

export type HandClaim = { readonly span: Span; readonly name: string } & (
  | { readonly kind: "redundant"; readonly body: Block<Selection | Citation> }
  | { readonly kind: "not-redundant"; readonly body: Block<DomainLine> }
  /** By these items, or else by all the other plain ones. */
  | { readonly kind: "implied"; readonly by?: readonly string[] }
);

/** `constraint c`: the citations under it are about this instance of the claimed item. */
export interface Selection {
  readonly kind: "constraint";
  readonly span: Span;
  readonly expression: Expression;
  readonly body: Block<Citation>;
}

/** `by Theorem 17 from c_X`. Outside a `Selection` it is about every instance. */
export interface Citation {
  readonly kind: "by";
  readonly span: Span;
  readonly theorem: Theorem;
  /** Present exactly for Lemma 5, Theorem 17 and Corollary 11. */
  readonly from?: Expression;
  /** `from` is the text of a constraint that was cited by name. Each target may rest on another of its instances. */
  readonly byName?: true;
  /** Empty, but for Corollary 11 and Theorem 12. */
  readonly body: Block<RuleLine>;
}

/** `premise ~> conclusion` */
export interface WrittenRule {
  readonly span: Span;
  readonly premise: Expression;
  readonly conclusion: Expression;
}

export interface RuleLine extends WrittenRule {
  readonly kind: "rule";
  readonly name?: string;
  /** `maps to …`: the rule's image under the channel. */
  readonly image?: WrittenRule;
  /** The paper's imp(r). Without it, the support is the citation's `from`, or else the channel alone. */
  readonly imp?: Expression;
}

/** `at conditions`: part of a witness. */
export interface DomainLine {
  readonly kind: "at";
  readonly span: Span;
  readonly conditions: Expression;
}

const isLoop = <T extends { kind: string }>(statement: T | Loop<T>): statement is Loop<T> => statement.kind === "for";

/** Each statement of a block, once for each scope that `enter` gives the loops above it. */
export function* statementsOf<T extends { kind: string }, S>(
  block: Block<T>,
  scope: S,
  enter: (loop: Loop<T>, scope: S) => S[],
): Iterable<[T, S]> {
  for (const statement of block) {
    if (!isLoop(statement)) yield [statement, scope];
    else for (const inner of enter(statement, scope)) yield* statementsOf(statement.body, inner, enter);
  }
}
