/**
 * The profile of a solver that MiniZinc compiles for, in four steps:
 *
 * 1. Each instance gets a floor and a ceiling, as if it were the only one (`bracket.ts`).
 * 2. Ceilings rise where the compiler merges variables (`keys.ts`, `equivalences.ts`) or shares subterms (`sharing.ts`).
 * 3. Where deleting an instance changes how others are compiled, its proof must cover those too (`ties.ts`). If they
 *    cannot be listed, the instance is **entangled**, and is never redundant.
 * 4. The compiler's Booleans become variables of the model (`atoms.ts`, `visible.ts`, `assemble.ts`).
 */

import * as build from "../../model/build.js";
import type { Annotation } from "../../model/consistency.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import { Groups } from "../../model/groups.js";
import * as sets from "../../model/intset.js";
import type { Instance, Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { assembled } from "./assemble.js";
import { Atoms } from "./atoms.js";
import type { Bracket, Propagator } from "./bracket.js";
import { Bracketer } from "./bracket.js";
import { Definitions } from "./definitions.js";
import { Equations } from "./equations.js";
import { Equivalences } from "./equivalences.js";
import { Exactness } from "./exact.js";
import type { Facts } from "./facts.js";
import { Folding, unitsOf } from "./folding.js";
import { equated, Keys } from "./keys.js";
import type { Posted } from "./sharing.js";
import { Sharing } from "./sharing.js";
import { Simplifier } from "./simplifier.js";
import { Ties } from "./ties.js";
import { Visible } from "./visible.js";

const isWeak = (annotation: Annotation | undefined): boolean => annotation === "bounds" || annotation === "value";
const ceiling = (expr: Expr): Propagator => ({ expr, floor: "none", ceiling: "domain" });

/** An `inverse` with an index below `least` is run as its links, whatever its annotation. */
function withDecomposedInverses(model: Model, least: number): Model {
  const isBelow = ({ expr }: Instance): boolean =>
    expr.op === "iff" && expr.args.some((side) => side.op === "in" && side.reified && side.set[0] < least);
  const calls = new Set(
    model.instances.flatMap((one) => (one.global === "inverse" && one.arrays && isBelow(one) ? [one.arrays] : [])),
  );
  if (calls.size === 0) return model;
  const decomposed = (one: Instance): Instance => ({
    ...one,
    expr: one.expr.op === "global" ? build.TRUE : one.expr,
    global: "fzn_inverse",
    arrays: undefined,
    annotation: undefined,
  });
  return {
    ...model,
    instances: model.instances.map((one) => (one.arrays && calls.has(one.arrays) ? decomposed(one) : one)),
  };
}

const inliningsOf = ({ instances }: Model, definitions: Definitions): Expr[] =>
  instances.map(({ expr, arrays }, id) =>
    arrays ? expr : definitions.inlined(expr, definitions.byInstance.get(id)?.cell),
  );

const foldingOf = (model: Model, keys: Keys, inlinings: readonly Expr[]): Folding =>
  new Folding(
    model,
    keys,
    unitsOf(model.instances.map(({ expr }, id) => [...new Set([expr, inlinings[id]].flatMap(partsOf))])),
  );

const mayAlias = (expr: Expr): boolean =>
  expr.op === "in" && sets.isSingle(expr.set) && expr.args[0].args.some(({ op }) => op !== "cell");

class Compilation {
  private readonly ground: Model;
  /** For each ground instance. */
  private readonly brackets: Bracket[];
  private readonly exactness: Exactness;
  private readonly keys: Keys;
  private readonly atoms: Atoms;
  private readonly simplifier: Simplifier;
  private readonly definitions: Definitions;
  /** For each ground instance, its formula with the definitions put in. */
  private readonly inlinings: readonly Expr[];
  private readonly folding: Folding | undefined;
  /** For each ground instance that is entangled, why. */
  private readonly reasons = new Map<number, string>();
  /** For each ground instance that shares a subterm, all that are connected to it in that way. */
  private readonly sharers = new Map<number, number[]>();

  constructor(
    private readonly written: Model,
    facts: Facts,
  ) {
    const ground = withDecomposedInverses(written, facts.least);
    this.ground = ground;
    const { instances } = ground;
    const weakened = instances.filter(
      ({ annotation, expr, arrays }) => isWeak(annotation) && !arrays && expr.op !== "global",
    );
    this.exactness = new Exactness(ground, facts, new Set(weakened.flatMap(({ expr }) => cellsOf(expr))));
    const parts = instances.map(({ expr }) => partsOf(expr));
    this.simplifier = new Simplifier(() =>
      foldingOf(ground, new Keys(ground, facts, parts.flat()), inliningsOf(ground, new Definitions(ground))),
    );
    // `x = [y, z][k]` merges `x` and `y` once the compiler has fixed `k` to 1.
    const aliases = parts.map((own) =>
      own.flatMap((part) => (mayAlias(part) ? this.simplifier.simplified(part) : [])).filter(equated),
    );
    this.keys = new Keys(ground, facts, [...parts, ...aliases].flat());
    this.definitions = new Definitions(ground, this.simplifier);
    const inlinings = inliningsOf(ground, this.definitions);
    this.inlinings = inlinings;
    const folding = facts.prunesAsItPosts ? undefined : foldingOf(ground, this.keys, inlinings);
    this.folding = folding;
    this.atoms = new Atoms(
      ground,
      this.exactness,
      folding && !facts.seesHoles ? new Equations(ground, this.keys, folding) : undefined,
    );
    const disputed = this.disputed();
    const bracketer = new Bracketer(ground, this.exactness, this.atoms);
    this.brackets = instances.map((instance, id) => {
      const inlined = inlinings[id];
      if (inlined === instance.expr && !folding?.mayIdle(inlined))
        return bracketer.of(instance, disputed.has(id) ? "bounds" : instance.annotation);
      const expr = this.atoms.lifted(build.and([instance.expr, inlined]));
      // If the two forms together fold to a constant, the written one stands in, so that the propagator keeps its cells.
      const either: Propagator = {
        expr: expr.op === "const" ? this.atoms.lifted(instance.expr) : expr,
        floor: "check",
        ceiling: "domain",
      };
      return { propagators: [either], posted: [...new Set([instance.expr, inlined])], sensitive: true };
    });
    for (const [id, own] of aliases.entries())
      if (own.length > 0) this.brackets[id] = { ...this.brackets[id], posted: [...this.brackets[id].posted, ...own] };
    this.doubtInferredBounds();
  }

  private entangle(id: number, reason: string): void {
    if (!this.reasons.has(id)) this.reasons.set(id, reason);
  }

  private add(id: number, propagators: readonly Propagator[]): void {
    const bracket = this.brackets[id];
    this.brackets[id] = { ...bracket, propagators: [...bracket.propagators, ...propagators], sensitive: true };
  }

  /** Of two copies of a constraint the compiler keeps the first, with its annotation. These have a copy with another. */
  private disputed(): Set<number> {
    const { instances } = this.ground;
    if (!instances.some(({ annotation }) => annotation)) return new Set();
    const copies = groupBy(
      instances.keys(),
      (id) => `${instances[id].global === "inverse"} ${this.keys.of(instances[id].expr)}`,
    );
    const heeded = ({ annotation }: Instance): Annotation | undefined =>
      annotation === "value" && !this.exactness.facts.byValue ? undefined : annotation;
    const differ = (ids: number[]): boolean => ids.some((id) => heeded(instances[id]) !== heeded(instances[ids[0]]));
    const disputed = new Set([...copies.values()].filter(differ).flat());
    // The `alldifferent` of an annotated `inverse` has no copy in a plain one.
    const calls = new Set([...disputed].map((id) => instances[id].arrays));
    for (const [id, { arrays, annotation, expr }] of instances.entries()) {
      if (arrays && calls.has(arrays)) disputed.add(id);
      if (disputed.has(id))
        this.entangle(id, "it has a copy with another annotation, and the compiler keeps only the first");
      if (isWeak(annotation) && !arrays && expr.op !== "global")
        this.entangle(id, "its annotation may also reach subterms of other constraints");
    }
    return disputed;
  }

  /** The D_init of a variable without bounds comes from the constraints on it, which the solver may not reach. */
  private doubtInferredBounds(): void {
    const { cells, items, instances } = this.ground;
    const isSure = (id: number): boolean => {
      const { propagators } = this.brackets[id];
      return propagators.filter(({ floor }) => floor === "domain").length >= (propagators.length > 1 ? 2 : 1);
    };
    // The compiler itself computes the bounds of a defined variable.
    const weak = items.map(({ kind, instances: own }) => kind === "constraint" && !own.every(isSure));
    const isDoubted = (cell: number): boolean => {
      const { boundedBy } = cells[cell];
      return typeof boundedBy === "object" && boundedBy.some((item) => weak[item]);
    };
    if (!cells.some((_, cell) => isDoubted(cell))) return;
    for (const [id, { expr }] of instances.entries()) {
      if (cellsOf(expr).some(isDoubted))
        this.entangle(id, "it constrains a variable without bounds that the solver may not bound");
    }
  }

  /** Where the compiler merges two cells or atoms of one constraint, that constraint is stronger than its `dsb`. */
  private addMerges(): void {
    const { keys, ground } = this;
    const equivalences = new Equivalences(ground, keys);
    for (const [id, { expr, global }] of ground.instances.entries()) {
      if (equated(expr) || global === "inverse") continue;
      const inlined = this.inlinings[id];
      const readings = inlined === expr ? [expr] : [...new Set([expr, inlined, this.simplifier.simplified(inlined)])];
      const isTheLink = expr.op === "iff" && keys.of(expr.args[0]) === keys.of(expr.args[1]);
      const merged = equivalences.within(readings, id);
      const equations = [...(isTheLink ? [] : keys.merges(readings)), ...merged.equations];
      if (equations.length > 0) this.add(id, [ceiling(this.atoms.lifted(build.and([...readings, ...equations])))]);
      for (const author of merged.authors)
        this.entangle(author, "it makes one Boolean of two conditions, and another constraint has both");
    }
  }

  /** Gives each shared subterm a cell, numbered after those of the atoms. Returns what each is equal to. */
  private addSharing(): Expr[] {
    const { ground, definitions } = this;
    const posted = this.brackets.map((bracket, id) =>
      bracket.posted.map((expr): Posted => ({ expr, defines: definitions.byInstance.get(id)?.sum })),
    );
    const sharing = new Sharing(ground, this.exactness, this.keys, this.atoms, posted.flat());
    const terms: Expr[] = [];
    const first = ground.cells.length + this.atoms.conditions.length;
    const cells = new Map<number, Expr>();
    const [users, groups, sharers] = [new Map<number, number>(), new Groups(posted.length), [] as number[]];
    const variableFor = (key: number, term: Expr): Expr => {
      if (!cells.has(key)) cells.set(key, build.cell(first + terms.push(term) - 1));
      return cells.get(key) as Expr;
    };
    // Two instances of one conjunct need a definition only once.
    let [owner, made] = ["", new Set<number>()];
    for (const [id, own] of posted.entries()) {
      const { item, conjunct, droppable } = ground.instances[id];
      if (owner !== `${item} ${conjunct} ${droppable}`) [owner, made] = [`${item} ${conjunct} ${droppable}`, new Set()];
      const shared = own.flatMap((unit) => sharing.sharedBy(unit));
      if (shared.length === 0) continue;
      const parts = own.flatMap((unit) => sharing.cut(unit, variableFor));
      const fresh = parts.filter((expr) => expr.op !== "const" && made.size < made.add(this.keys.of(expr)).size);
      if (parts.length > 0)
        this.add(
          id,
          fresh.map((expr) => ({
            ...ceiling(expr.op === "cell" ? build.member(expr, sets.single(1)) : this.atoms.lifted(expr)),
            auxiliary: true,
          })),
        );
      sharers.push(id);
      for (const { key } of shared) {
        if (!users.has(key & ~1)) users.set(key & ~1, id);
        groups.join(id, users.get(key & ~1) as number);
      }
    }
    for (const group of groupBy(sharers, (id) => groups.leader(id)).values())
      for (const id of group) this.sharers.set(id, group);
    return terms;
  }

  /** Two equal calls of a function share its local variables. Gives the instances that may. */
  private doubtLocals(): Set<number> {
    const { ground } = this;
    const doubted = new Set<number>();
    if (!ground.variables.some(({ local }) => local)) return doubted;
    const scopes = ground.instances.map(({ expr }) => cellsOf(expr));
    const users = scopes.flatMap((cells, id) =>
      cells.some((cell) => isLocal(ground, cell)) ? cells.map((cell) => ({ cell, id })) : [],
    );
    for (const together of groupBy(users, ({ cell }) => cell).values()) {
      if (new Set(together.map(({ id }) => ground.instances[id].item)).size < 2) continue;
      for (const { id } of together) doubted.add(id);
    }
    for (const id of doubted)
      this.entangle(id, "it may share the local variables of a function with another constraint");
    return doubted;
  }

  model(): Model {
    const { ground } = this;
    this.addMerges();
    const sharingLocals = this.doubtLocals();
    // All Booleans are made by now, since the shared subterms are numbered after them.
    const visible = new Visible(ground, this.brackets, this.atoms);
    const shared = this.addSharing();
    const ties = new Ties(ground, this.brackets, this.keys, this.atoms, this.sharers, sharingLocals, this.folding);
    const propagators = visible.of(ties.propagators()).map((own, id) => {
      const entangled = this.reasons.get(id);
      return entangled ? own.map((one) => ({ ...one, entangled })) : own;
    });
    return assembled(this.written, this.exactness.facts.solver, propagators, this.atoms.conditions, shared);
  }
}

export const compiledFor = (facts: Facts, ground: Model): Model => new Compilation(ground, facts).model();
