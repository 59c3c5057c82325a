/**
 * A chain of steps for one rule (Lemma 8 and monotonicity): the others implement `C ↣ a` exactly when propagating them
 * from `D_init ∧ C` reaches `a` or fails. The chain is the part of that propagation on which `a` depends.
 */

import { Deadline } from "../../host/deadline.js";
import type { Condition } from "../../model/atom.js";
import { truthSet } from "../../model/atom.js";
import type { Channel } from "../../model/channel.js";
import { linkOf } from "../../model/channel.js";
import { Fault } from "../../model/errors.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Rule } from "../../model/nogood.js";
import { sparse } from "../../model/nogood.js";
import type { Use } from "../../proof/format/steps.js";
import type { Events, History } from "../others/history.js";
import type { Others, Part } from "../others/parts.js";
import type { Prover } from "../prover.js";
import { loosened } from "../rules/widen.js";

export interface Chain {
  /** In the order of propagation. */
  readonly uses: Use[];
  readonly restsOn: Set<Part>;
  /** As much of the premise as the steps use. */
  readonly premise: Condition[];
}

/** In a large model, for each question whether a step holds with one more position free. */
const LOOSENING_WORK = 50_000;

/** Walks a history backwards from what must be explained. */
class Slice {
  private readonly uses: Use[] = [];
  private readonly restsOn = new Set<Part>();
  /** For each cell, the values whose removal by the premise is used. */
  private readonly assumed = new Map<number, IntSet>();
  /** For each event, the values whose removal by it is used. */
  private readonly wanted = new Map<number, IntSet>();

  constructor(
    private readonly prover: Prover,
    private readonly others: Others,
    private readonly history: History,
  ) {}

  /** Asks why `values` had left `cell` before the event `time`. */
  explain(cell: number, values: IntSet, time: number): void {
    const byPremise = sets.subtract(values, this.history.assumedAt(cell, time));
    if (!sets.isEmpty(byPremise)) this.assumed.set(cell, sets.union(this.assumed.get(cell) ?? sets.EMPTY, byPremise));
    let rest = sets.subtract(values, byPremise);
    for (const event of this.history.eventsOn(cell, time)) {
      const removed = sets.intersect(rest, this.history.event(event).removed ?? sets.EMPTY);
      if (sets.isEmpty(removed)) continue;
      this.want(event, removed);
      rest = sets.subtract(rest, removed);
    }
    if (!sets.isEmpty(rest)) throw new Fault("the solver pruned a value without a trace");
  }

  want(event: number, values: IntSet): void {
    this.wanted.set(event, sets.union(this.wanted.get(event) ?? sets.EMPTY, values));
  }

  /** A link prunes on one side because its atom on the other side is decided. */
  private crossChannel(time: number, removed: IntSet): boolean {
    const { model } = this.prover;
    const { instance, cell } = this.history.event(time);
    const link = linkOf(model, instance);
    if (!link || this.others.channel.literal(link[0]) !== this.others.channel.literal(link[1])) return false;
    for (const atom of link) {
      if (atom.cell === cell) continue;
      const { domain } = model.cells[atom.cell];
      const truth = truthSet(atom, domain);
      const own = link[link[0] === atom ? 1 : 0];
      const holds =
        cell < 0
          ? sets.overlaps(this.history.domainAt(atom.cell, time), truth)
          : !sets.overlaps(removed, truthSet(own, sets.ALL));
      this.explain(atom.cell, holds ? sets.subtract(domain, truth) : truth, time);
    }
    return true;
  }

  private step(time: number, removed: IntSet): void {
    const { instance, cell } = this.history.event(time);
    const { shape, scope } = this.prover.shapes.instance(instance);
    const before = scope.map((c, p) =>
      c === cell ? removed : p < shape.arity ? this.history.domainAt(c, time) : shape.domains[p],
    );
    const emptied = before.findIndex(sets.isEmpty);
    if (emptied >= 0) {
      this.explain(scope[emptied], shape.domains[emptied], time);
      return;
    }
    const box = sparse(
      loosened(shape, before, scope.indexOf(cell), this.prover.isLarge ? LOOSENING_WORK : undefined),
      shape.domains,
    );
    this.uses.push({ support: instance, box: this.prover.boxes.idOf(box) });
    for (const [p, values] of box) {
      if (scope[p] !== cell) this.explain(scope[p], sets.subtract(shape.domains[p], values), time);
    }
  }

  chain(): Chain {
    while (this.wanted.size > 0) {
      Deadline.inForce.check();
      let time = -1;
      for (const event of this.wanted.keys()) time = Math.max(time, event);
      const removed = this.wanted.get(time) as IntSet;
      this.wanted.delete(time);
      this.restsOn.add(this.prover.parts.of[this.history.event(time).instance]);
      if (!this.crossChannel(time, removed)) this.step(time, removed);
    }
    const { cells } = this.prover.model;
    const premise = [...this.assumed].map(([cell, removed]) => ({
      cell,
      values: sets.subtract(cells[cell].domain, removed),
    }));
    return { uses: this.uses.toReversed(), restsOn: this.restsOn, premise };
  }
}

/** Where the root fails, all that share it have the same chain, which can be thousands of steps long. */
const refutations = memoized((_: Events) => new WeakMap<Channel, Chain>());

function refutation(slice: Slice, { root, length, premiseTime }: History, { channel }: Others): Chain {
  slice.want(length - 1, sets.EMPTY);
  if (length > premiseTime) return slice.chain();
  const chain = refutations(root).get(channel) ?? slice.chain();
  refutations(root).set(channel, chain);
  return chain;
}

/** The chain by which the reliable others implement the rule, if they do. */
export function chainFor(prover: Prover, others: Others, { premise, conclusion }: Rule): Chain | undefined {
  const history = prover.fixpoints.history(others, { premise, conclusion });
  const slice = new Slice(prover, others, history);
  const end = history.length;
  const allOf = (cell: number): IntSet => prover.model.cells[cell].domain;
  const emptied = premise.find(({ cell }) => sets.isEmpty(history.domainAt(cell, history.premiseTime)));

  if (conclusion && sets.isSubset(history.domainAt(conclusion.cell, end), conclusion.values)) {
    slice.explain(conclusion.cell, sets.subtract(allOf(conclusion.cell), conclusion.values), end);
  } else if (emptied) slice.explain(emptied.cell, allOf(emptied.cell), history.premiseTime);
  else return history.failed ? refutation(slice, history, others) : undefined;
  return slice.chain();
}
