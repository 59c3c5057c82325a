/** What the check of every theorem needs: the model's instances by their meaning, and Z3's countermodels. */

import type { Deadline } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import type { Expression } from "../../minizinc/ast.js";
import type { Scope } from "../../minizinc/scope.js";
import * as build from "../../model/build.js";
import { Channel } from "../../model/channel.js";
import { Fault } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { SparseBox } from "../../model/nogood.js";
import { sparse } from "../../model/nogood.js";
import type { Box, Shape, Shaped } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import type { Subject } from "../../model/subject.js";
import { instancesOf } from "../../model/subject.js";
import { checkForest } from "../../proof/checker/entailment.js";
import { Premises } from "../../proof/checker/premises.js";
import { reject } from "../../proof/checker/rejection.js";
import { encodeValuation } from "../../proof/format/encode.js";
import { stepQueries } from "../../proof/format/obligations.js";
import { emptyBoxesQuery, emptyBoxesScript } from "../../proof/format/queries.js";
import type { Script, Unknown } from "../../proof/smt/script.js";
import { relationOf } from "../../solver/relation.js";
import type { Case } from "./ledger.js";
import { Ledger, Objection } from "./ledger.js";

interface Query {
  readonly script: Script;
  /** By cell. */
  readonly unknowns: ReadonlyMap<number, Unknown>;
}

/** The native solver's work on one box, beyond which Z3 is quicker. */
const SEARCH_BUDGET = 500_000;

const scopeKey = (expr: Expr): string => String(cellsOf(expr).sort((a, b) => a - b));

/** Examines the argument for one claim. */
export class Examiner {
  readonly ledger = new Ledger();
  /** The instances that the claim is about. */
  readonly own: ReadonlySet<number>;
  /** Everything else. */
  readonly premises: Premises;
  readonly shapes: Shapes;
  /** For reasoning within one viewpoint. */
  readonly noChannel: Channel;
  private readonly byScope: ReadonlyMap<string, number[]>;
  private readonly emptyBoxes = new Map<Shape, Map<string, SparseBox>>();

  constructor(
    readonly model: Model,
    readonly subject: Subject,
    readonly z3: Z3,
    readonly deadline: Deadline,
  ) {
    this.own = new Set(instancesOf(model, subject));
    this.shapes = Shapes.of(model);
    this.noChannel = new Channel(model, []);
    const [needs, none] = [new Set(model.items.keys()), new Set<number>()];
    this.premises = new Premises(model, { needs, asChannel: none, own: this.own, removed: none, droppable: true });
    this.byScope = groupBy(model.instances.keys(), (id) => scopeKey(model.instances[id].expr));
  }

  async isUnsatisfiable(text: string): Promise<boolean> {
    const [answer] = await this.z3.check([text], this.deadline);
    this.deadline.check();
    if (answer === "unknown") throw new Objection("Z3 reached its limit", "unknown");
    return answer === "unsat";
  }

  private objection(query: () => Query, reason: string): Objection {
    return new Objection(reason, "refuted", async () => {
      const { script, unknowns } = query();
      const shown = [...unknowns].filter(([cell]) => !isLocal(this.model, cell));
      const names = shown.map(([, { text }]) => text);
      const values = await this.z3.values(script.text("sat"), names, this.deadline);
      if (typeof values === "string") return {};
      return { countermodel: encodeValuation(this.model, new Map(shown.map(([cell], k) => [cell, values[k]]))) };
    });
  }

  /** Objects with a model of the query, if it has one. */
  async requireUnsatisfiable(query: Query, reason: () => string): Promise<void> {
    if (!(await this.isUnsatisfiable(query.script.text("unsat")))) throw this.objection(() => query, reason());
  }

  /**
   * Whether the constraint has no solution in the box. A proof has thousands of boxes, which Z3 takes far faster
   * together than one by one: so the native solver answers for now, and `confirm` has the last word.
   */
  async isEmpty({ shape }: Shaped, box: Box = shape.domains): Promise<boolean> {
    this.deadline.tick();
    const known = this.emptyBoxes.get(shape) ?? new Map<string, SparseBox>();
    const key = box.join(";");
    if (known.has(key) || box.some(sets.isEmpty)) return true;
    const solution = relationOf(shape).solution(box, undefined, SEARCH_BUDGET);
    if (solution) return false;
    const restricted = sparse(box, shape.domains);
    if (solution === undefined && !(await this.isUnsatisfiable(emptyBoxesQuery(shape, [restricted])))) return false;
    this.emptyBoxes.set(shape, known.set(key, restricted));
    return true;
  }

  /** Has Z3 discharge all that `isEmpty` has affirmed. */
  async confirm(at: Case): Promise<void> {
    const queries = [...this.emptyBoxes].flatMap(([shape, boxes]) => stepQueries(shape, [...boxes.values()]));
    const answers = await this.z3.check(
      queries.map(({ text }) => text),
      this.deadline,
    );
    this.deadline.check();
    if (answers.includes("sat")) throw new Fault("Z3 found a solution where the native solver found none");
    if (!answers.includes("unknown")) return;
    await this.ledger.check(at, "Z3 discharges the steps", () => {
      throw new Objection("Z3 reached its limit", "unknown");
    });
  }

  /** The objection that shows a solution of the constraint in the box. */
  solutionIn({ shape, scope }: Shaped, box: Box, reason: string): Objection {
    return this.objection(() => {
      const { script, unknowns } = emptyBoxesScript(shape, [sparse(box, shape.domains)]);
      return { script, unknowns: new Map(scope.map((cell, position) => [cell, unknowns[position]])) };
    }, reason);
  }

  /** Whether D_init entails the formula. */
  isValid(expr: Expr): Promise<boolean> {
    return this.isEmpty(this.shapes.expr(build.not(expr)));
  }

  /** The instances with the same cells and the same solutions, however they are written. */
  private async instancesLike(expr: Expr): Promise<number[]> {
    const found: number[] = [];
    for (const id of this.byScope.get(scopeKey(expr)) ?? []) {
      const same = this.shapes.instance(id).shape === this.shapes.expr(expr).shape;
      if (same || (await this.isValid(build.iff(expr, this.model.instances[id].expr)))) found.push(id);
    }
    return found;
  }

  /** For each instance of a written constraint that D_init does not entail, the model's instances like it. */
  async find(scope: Scope, written: Expression): Promise<number[][]> {
    const parts = scope.instances(written);
    const found: number[][] = [];
    for (const [k, part] of parts.entries()) {
      const like = await this.instancesLike(part);
      if (like.length > 0) found.push(like);
      else if (!(await this.isValid(part))) {
        reject(`${parts.length > 1 ? `part ${k + 1} of it is no` : "it is no"} constraint of the model`);
      }
    }
    return found;
  }

  /** The instances that a written support stands for, if they may be used. */
  async usable(at: Case, written: Expression): Promise<number[] | undefined> {
    const isUsable = (id: number): boolean => !this.own.has(id) && this.model.instances[id].floor === "domain";
    return this.ledger.check(at, "the support is in the model", async () => {
      const chosen = (await this.find(at.scope, written)).map((like) => like.find(isUsable) ?? like[0]);
      for (const id of chosen) this.premises.support(id);
      return [...new Set(chosen)];
    });
  }

  /** The same, if they also propagate as their conjunction does. */
  async supports(at: Case, written: Expression): Promise<number[] | undefined> {
    const supports = await this.usable(at, written);
    if (!supports || supports.length < 2) return supports;
    const step = "Lemma 7: the parts of the support propagate as their conjunction";
    await this.ledger.check(at, step, () => checkForest(this.premises, supports));
    return supports;
  }
}
