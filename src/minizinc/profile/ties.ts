/**
 * What else a proof must cover, where the compiler ties a constraint to others.
 *
 * Deleting the constraint may change the propagators of those others. However they are compiled, they prune no more than
 * the `dsb` of their conjunction. If the floors of what is kept cover that as well, the fixpoint stays the same.
 */
import * as build from "../../model/build.js";
import { onlyLinks } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { Model } from "../../model/model.js";
import type { Atoms } from "./atoms.js";
import type { Bracket, Propagator } from "./bracket.js";
import { earlyActors } from "./early.js";
import type { Folding } from "./folding.js";
import type { Keys } from "./keys.js";

/** A conjunct with more ties, or with a tie of more instances or cells, has little chance of a proof. */
const MOST_TIES = 64;
const MOST_JOINED = 16;
const MOST_JOINED_CELLS = 24;

const SHARES =
  "the compiler shares a subterm or a set's cardinality between it and another constraint, which may prune more for that";

export class Ties {
  /** By `Keys.leader`, the instances over a cell whose strength depends on what the compiler knows of it. */
  private readonly sensitive = new Map<number, number[]>();
  private readonly covering = new Map<number | readonly number[], Expr[] | undefined>();
  private readonly sensitiveAmong = new Map<readonly number[], number[]>();
  private readonly actors: ReadonlyMap<number, (readonly number[])[]>;

  /** `sharers` has, for each instance that shares a subterm, all that are connected to it in that way. */
  constructor(
    private readonly ground: Model,
    private readonly brackets: readonly Bracket[],
    private readonly keys: Keys,
    private readonly atoms: Atoms,
    private readonly sharers: ReadonlyMap<number, readonly number[]>,
    private readonly sharingLocals: ReadonlySet<number>,
    folding: Folding | undefined,
  ) {
    for (const [id, { posted, sensitive }] of brackets.entries()) {
      for (const leader of new Set(sensitive ? posted.flatMap(cellsOf).map((cell) => keys.leader(cell)) : [])) {
        if (!this.sensitive.get(leader)?.push(id)) this.sensitive.set(leader, [id]);
      }
    }
    const posted = brackets.map((bracket, id) =>
      bracket.posted.length > 0 ? bracket.posted : [ground.instances[id].expr],
    );
    this.actors = this.sensitive.size > 0 ? earlyActors(ground, posted, folding) : new Map();
  }

  /** Formulas whose `dsb`s prune all that the instance and its sharers can, beyond their floors. */
  private cover(id: number): Expr[] | undefined {
    const sharers = this.sharers.get(id);
    const find = (): Expr[] | undefined => {
      if (!sharers) return this.brackets[id].propagators.flatMap(({ floor, expr }) => (floor === "domain" ? [] : expr));
      if (sharers.length > MOST_JOINED) return undefined;
      const all = sharers.flatMap((other) => this.brackets[other].posted);
      const joined = build.and([...all, ...this.keys.merges(all)]);
      return cellsOf(joined).length > MOST_JOINED_CELLS ? undefined : [this.atoms.lifted(joined)];
    };
    if (!this.covering.has(sharers ?? id))
      this.covering.set(
        sharers ?? id,
        (sharers ?? [id]).some((one) => this.sharingLocals.has(one)) ? undefined : find(),
      );
    return this.covering.get(sharers ?? id);
  }

  /** The instances whose propagators may change with these, and why. It stops once they are too many. */
  private affectedBy(own: readonly number[]): Map<number, string> {
    const { ground, keys } = this;
    const affected = new Map(own.flatMap((id) => (this.sharers.has(id) ? [[id, SHARES]] : [])));
    const seen = new Set(own);
    for (const cells of new Set(own.flatMap((id) => this.actors.get(id) ?? []))) {
      const among =
        this.sensitiveAmong.get(cells) ?? cells.flatMap((cell) => this.sensitive.get(keys.leader(cell)) ?? []);
      this.sensitiveAmong.set(cells, among);
      for (const other of among) {
        if (affected.size > MOST_TIES) return affected;
        if (seen.has(other)) continue;
        seen.add(other);
        const { name } = ground.items[ground.instances[other].item];
        affected.set(other, `it fixes or merges variables before the search, which may change how ${name} is compiled`);
      }
    }
    return affected;
  }

  /** The ties of one conjunct's instances, or why there can be no proof. */
  private tiesOf(own: readonly number[]): Propagator[] | string {
    const { ground, brackets } = this;
    const affected = this.affectedBy(own);
    const [first] = affected.values();
    // A tie is one more instance, and would keep an item of links from counting as a channel. Such an item is entangled.
    const isSure = (id: number): boolean =>
      !!ground.instances[id].global || brackets[id].propagators[0].floor === "domain";
    if (first && (affected.size > MOST_TIES || (onlyLinks(ground, own) && own.every(isSure)))) return first;
    const ties = new Map<Expr, Propagator>();
    for (const [id, reason] of affected) {
      const formulas = this.cover(id);
      if (!formulas) return reason;
      for (const expr of formulas.filter((formula) => formula !== build.TRUE && !ties.has(formula)))
        ties.set(expr, { expr: build.TRUE, floor: "none", ceiling: "none", tie: { expr, reason } });
    }
    return [...ties.values()];
  }

  /** For each ground instance, its propagators. The last of a conjunct has the ties, so they are judged last. */
  propagators(): (readonly Propagator[])[] {
    const { ground } = this;
    const all = this.brackets.map(({ propagators }) => propagators);
    for (const { instances } of ground.items.filter(({ kind }) => kind === "constraint")) {
      for (const own of groupBy(instances, (id) => ground.instances[id].conjunct).values()) {
        const ties = this.tiesOf(own);
        // A tie may rest on no wrapped item if any of the conjunct is plain.
        const last = own.findLast((id) => !ground.instances[id].droppable) ?? (own.at(-1) as number);
        all[last] =
          typeof ties === "string" ? all[last].map((one) => ({ entangled: ties, ...one })) : [...all[last], ...ties];
      }
    }
    return all;
  }
}
