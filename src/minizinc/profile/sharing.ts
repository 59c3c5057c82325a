/**
 * Subterms through which constraints prune for each other.
 *
 * The compiler makes one variable of equal subterms (common subexpression elimination). So `x * y >= 5` and `x * y <= 4`
 * fail at once, which their two `dsb`s need not. That takes one constraint that raises the variable and one that lowers it.
 */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Atoms } from "./atoms.js";
import type { Exactness } from "./exact.js";
import type { Keys } from "./keys.js";
import { BOTH, flipped, walk } from "./pushes.js";

/** One constraint as the compiler gets it. */
export interface Posted {
  readonly expr: Expr;
  /** The right side of a definition, which is a variable even if it is a sum. */
  readonly defines?: Expr;
}

/** A variable that the compiler introduces, as one constraint sees it. */
export interface Use {
  readonly key: number;
  readonly term: Expr;
  /** The term is no node of the constraint, though the constraint may prune it. */
  readonly implicit?: boolean;
}

export class Sharing {
  private readonly uses = new Map<Posted, Use[]>();
  /** For each key, how it is pushed, and the key of a constraint that uses it, or -1 if there are several. */
  private readonly pushes = new Map<number, { push: number; user: number }>();

  constructor(
    private readonly model: Model,
    private readonly exactness: Exactness,
    private readonly keys: Keys,
    private readonly atoms: Atoms,
    all: readonly Posted[],
  ) {
    for (const posted of all) this.add(posted);
  }

  /** The variables that another constraint has too, and that are pushed both up and down. */
  sharedBy(posted: Posted): Use[] {
    return (this.uses.get(posted) as Use[]).filter(({ key }) => {
      const { push, user } = this.pushes.get(key & ~1) as { push: number; user: number };
      return push === BOTH && user < 0;
    });
  }

  private add(posted: Posted): void {
    const { keys } = this;
    // The compiler drops a second copy of a constraint, so copies count as one user.
    const user = keys.of(posted.expr);
    const uses: Use[] = [];
    const note = (use: Use, push: number): void => {
      const known = this.pushes.get(use.key & ~1) ?? { push: 0, user };
      known.push |= use.key & 1 ? flipped(push) : push;
      if (known.user !== user) known.user = -1;
      this.pushes.set(use.key & ~1, known);
      uses.push(use);
    };
    const { pushes, inlined } = walk(posted.expr);
    for (const [term, push] of pushes) {
      if (!inlined.has(term) && this.isIntroduced(term)) note({ key: keys.of(term), term }, push);
    }
    const { defines } = posted;
    if (defines && this.isIntroduced(defines)) note({ key: keys.of(defines), term: defines, implicit: true }, BOTH);
    if (this.exactness.facts.cardinalities) this.addCardinalities(pushes, note);
    this.uses.set(posted, uses);
  }

  /** Whether the term's variable can hold more than its cells do. That of `x + 1` cannot, if it passes holes on to `x`. */
  private isIntroduced(term: Expr): boolean {
    if (term.op === "cell" || term.op === "const" || term.op === "not") return false;
    if (term.args.length > 1 || term.args[0].op !== "cell") return true;
    return !this.exactness.passesValues(term) && !this.atoms.follows(term);
  }

  /** A constraint on several elements of a set may prune the bounds of its cardinality, which all its constraints share. */
  private addCardinalities(pushes: ReadonlyMap<Expr, number>, note: (use: Use, push: number) => void): void {
    const { cells, variables } = this.model;
    const elements = [...pushes].flatMap(([node, push]) =>
      node.op === "cell" && cells[node.cell].element !== undefined ? [{ cell: node.cell, push }] : [],
    );
    for (const [variable, own] of groupBy(elements, ({ cell }) => cells[cell].variable)) {
      if (variables[variable].local || own.every(({ cell }) => cell === own[0].cell)) continue;
      const term = build.sum(variables[variable].cells.map(build.cell));
      const push = own.reduce((all, element) => all | element.push, 0);
      note({ key: this.keys.of(term), term, implicit: true }, push);
    }
  }

  /**
   * The constraint over the shared variables, and their definitions. `variableFor` gives the cell for an even key, and
   * is told a term that it is equal to.
   */
  cut(posted: Posted, variableFor: (key: number, term: Expr) => Expr): Expr[] {
    const isVisible = ({ term }: Use): boolean => !cellsOf(term).some((cell) => isLocal(this.model, cell));
    // What a constraint prunes from an atom, its `dsb` prunes from the cell.
    const isAtom = ({ term }: Use): boolean => term.op === "in" && term.args[0].op === "cell";
    const shared = this.sharedBy(posted).filter((use) => isVisible(use) && !isAtom(use));
    const standIn = ({ key, term }: Use): Expr =>
      key & 1 ? build.not(variableFor(key ^ 1, build.not(term))) : variableFor(key, term);
    const byTerm = new Map(shared.map((use) => [use.term, use]));
    const definitions: Expr[] = [];
    const rest = fold<Expr>(posted.expr, (node, args) => {
      const rebuilt = build.withArgs(node, args);
      const use = byTerm.get(node);
      if (!use) return rebuilt;
      if (node === posted.expr) return build.and([standIn(use), rebuilt]);
      definitions.push(build.eq(standIn(use), rebuilt));
      return standIn(use);
    });
    const implicit = shared.filter((use) => use.implicit).map((use) => build.eq(standIn(use), use.term));
    return shared.length > 0 ? [build.and([rest, ...implicit]), ...definitions] : [];
  }
}
