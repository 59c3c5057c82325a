/** Concludes what the other model asks for, item by item, or finds a valuation on which that fails. */

import type { Z3 } from "../../host/z3/session.js";
import type { Span } from "../../model/errors.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import { instancesByCell } from "../../model/violations.js";
import { MOST_VALUATIONS } from "../../proof/checker/enumeration.js";
import type { Facing } from "../../proof/pair/facing.js";
import type { Detour, Step } from "../../proof/pair/format.js";
import { isEnumerated, withLemmas } from "../../proof/pair/inclusion.js";
import { storedTerms } from "../../proof/pair/terms.js";
import type { Budget } from "../budget.js";
import { byCounting, counted } from "../counting/add-up.js";
import { byCases } from "../logic/cases.js";
import { byNeighbours } from "../logic/neighbours.js";
import type { Found } from "../logic/oracle.js";
import { isFound, Oracle, sizeOf } from "../logic/oracle.js";
import type { ImplicationMethod } from "../logic/reasoner.js";
import { byStrips } from "../logic/strips.js";
import { discharge } from "../logic/z3.js";
import type { Plan } from "./detours.js";
import { byParts, bySummands, byTotality } from "./detours.js";
import { supportsOf } from "./support.js";

/** The native solver's units of work that one valuation of an enumeration is worth. */
const WORK_PER_VALUATION = 20;
/** The instances over all of its cells that are each tried as the one premise of an enumeration. */
const MOST_WIDER = 3;
/** Trying so many takes about as long as one query. */
const FEW_VALUATIONS = 10_000;
/** Of a search's budget. */
const COUNTING_SHARE = 4;

const scopeOf = memoized(({ expr }: Instance) => new Set(cellsOf(expr)));

function valuationsOf({ cells, instances }: Model, ids: readonly number[]): number {
  const scope = new Set(ids.flatMap((id) => [...scopeOf(instances[id])]));
  return [...scope].reduce((product, cell) => product * sets.size(cells[cell].domain), 1);
}

interface Group {
  open: number[];
  /** What changed in this model does not imply it alone. */
  needsAll: boolean;
  /** The few premises to try first, if a plan names them. */
  readonly premises?: readonly number[];
  /** The steps by way of lemmas, if any lead to it. */
  detour?: { readonly stored: Omit<Detour, "steps">; readonly inner: Steps };
}

export class Steps {
  readonly steps: Step[] = [];
  private groups: Group[];
  private readonly known: Set<number>;
  /** The known instances, less those that both models have. */
  private readonly changed: Set<number>;
  /** The one instance that changed, if there is only one. What follows from it alone needs no verdict, by Lemma 5. */
  private readonly sole: Set<number> | undefined;
  private readonly oracle: Oracle;

  /** The other model states the `unchanged` instances too. */
  constructor(
    private readonly faced: Facing,
    unchanged: (instance: number) => boolean,
    private readonly z3: Z3,
    /** The claim is expected to hold, so a proof is sought before a counterexample. */
    private readonly isExpected = false,
    /** For the steps of a detour. */
    private readonly plan?: Plan,
  ) {
    const { model, given, wanted, origins } = faced;
    // An item is easier to conclude once the declarations and the links are known.
    const isItem = ([item]: [number, number[]]): number => +(origins[item].kind === "item");
    const byItem = [...groupBy(wanted, (id) => model.instances[id].item)];
    if (!plan) byItem.sort((a, b) => isItem(a) - isItem(b));
    const apart = new Set(plan?.parts?.flatMap(({ open }) => open));
    const rest = byItem.map(([, ids]) => ({ open: ids.filter((id) => !apart.has(id)) }));
    this.groups = [...rest, ...(plan?.parts ?? [])].flatMap((one) =>
      one.open.length > 0 ? { ...one, needsAll: false } : [],
    );
    this.known = new Set(wanted.length > 0 ? given : []);
    this.changed = new Set([...this.known].filter((id) => !unchanged(id)));
    this.sole = this.changed.size === 1 ? new Set(this.changed) : undefined;
    this.oracle = new Oracle(model, z3);
  }

  get isProved(): boolean {
    return this.groups.length === 0;
  }

  /** The first instance of each item that is not concluded. */
  get open(): number[] {
    return this.groups.map(({ open }) => open[0]);
  }

  private conclude(group: Group, ids: readonly number[], step: Step): void {
    for (const id of ids) for (const set of [this.known, this.changed]) set.add(id);
    group.open = group.open.filter((id) => !this.known.has(id));
    this.groups = this.groups.filter(({ open }) => open.length > 0);
    this.steps.push(step);
  }

  private concludeEnumerated(group: Group, enumerated: number[][]): void {
    const ids = enumerated.map(([id]) => id);
    if (ids.length > 0) this.conclude(group, ids, { enumerated });
  }

  /** The instance, and the known ones over the same few cells that entail it. */
  private enumeration(id: number, budget: Budget): number[] | undefined {
    const { model } = this.faced;
    const [scope, over] = [(one: number): Set<number> => scopeOf(model.instances[one]), instancesByCell(model)];
    const isWithin = (inner: number, outer: number): boolean =>
      scope(inner).size <= scope(outer).size && [...scope(inner)].every((cell) => scope(outer).has(cell));
    const near = [...new Set([...scope(id)].flatMap((cell) => over[cell]))].filter((one) => this.known.has(one));
    const changed = near.filter((one) => this.changed.has(one));
    const isAffordable = (list: number[]): boolean => {
      const count = valuationsOf(model, list);
      // Beyond the most that the checker tries, it only compares what the instances state.
      return count > MOST_VALUATIONS || count * WORK_PER_VALUATION <= budget.search;
    };
    const wider = changed.filter((one) => isWithin(id, one)).slice(0, MOST_WIDER);
    const choices = [
      ...wider.map((one) => [one]),
      ...[changed, near].map((some) => some.filter((one) => isWithin(one, id))),
      ...wider.map((outer) => changed.filter((one) => isWithin(one, outer))),
    ];
    return choices.map((premises) => [id, ...premises]).find((list) => isAffordable(list) && isEnumerated(model, list));
  }

  /** It stops at the first instance that needs more, since the others of an item are mostly like it. */
  private enumerate(group: Group, budget: Budget): void {
    const enumerated: number[][] = [];
    for (const id of group.open) {
      const list = this.enumeration(id, budget);
      if (!list) break;
      enumerated.push(list);
    }
    this.concludeEnumerated(group, enumerated);
  }

  /** From these premises, by counting or by one query over the integers. Queries of one shape are alike, and asked once. */
  private async derive(
    group: Group,
    conclusion: number[],
    premises: readonly number[],
    budget: Budget,
  ): Promise<boolean> {
    const { oracle } = this;
    const implication = counted(this.faced.model, { premises, conclusion }, COUNTING_SHARE * budget.search);
    const answer = await discharge(oracle, implication ?? oracle.stated({ premises, conclusion }), budget);
    if (answer && !isFound(answer)) this.conclude(group, conclusion, answer.implication);
    return !!answer;
  }

  /** Each instance from its support. It stops at the first that needs more. */
  private async oneByOne(group: Group, budget: Budget): Promise<void> {
    const [{ model }, enumerated] = [this.faced, [] as number[][]];
    /** The places in the source whose instances need the wide support. */
    const needWide = new Set<Span>();
    for (const id of group.open) {
      const [{ span }, [narrow, wide]] = [model.instances[id], supportsOf(model, this.known, id)];
      const list = [id, ...narrow];
      const follows = async (premises: number[]): Promise<boolean> =>
        premises.length > 0 && sizeOf(model, premises) <= budget.size && this.derive(group, [id], premises, budget);
      if (valuationsOf(model, list) <= FEW_VALUATIONS && isEnumerated(model, list)) enumerated.push(list);
      else if (needWide.has(span) || !(await follows(narrow))) {
        if (!(await follows(wide))) break;
        needWide.add(span);
      }
    }
    this.concludeEnumerated(group, enumerated);
  }

  /** The ways to a proof that need no search, which at real sizes would not end. The cheapest come first. */
  private async prove(group: Group, budget: Budget): Promise<void> {
    const { premises } = group;
    const by =
      (method: ImplicationMethod, from = this.known) =>
      async (): Promise<void> => {
        const answer = await method.run(
          this.oracle,
          { premises: [...from].sort((a, b) => a - b), conclusion: group.open },
          budget,
        );
        if (answer && !isFound(answer)) this.conclude(group, group.open, answer.implication);
      };
    const ways = premises
      ? [async () => premises.every((id) => this.known.has(id)) && this.derive(group, group.open, premises, budget)]
      : [
          () => this.goRound(group, budget, () => byTotality(this.faced, group.open, [...this.changed])),
          by(byStrips),
          by(byNeighbours),
          () => this.goRound(group, budget, () => byParts(this.faced, group.open)),
          ...(group.open.every((id) => this.faced.model.instances[id].expr.op === "and")
            ? [by(byCases, this.changed)]
            : []),
          // A lone sum is mostly a total, which takes many premises.
          ...(group.open.length === 1 ? [by(byCounting)] : []),
          () => this.oneByOne(group, budget),
          by(byCounting),
        ];
    for (const way of ways) if (group.open.length > 0 && !group.detour) await way();
  }

  private async decide(group: Group, budget: Budget): Promise<Found | undefined> {
    const ask = (premises: Set<number>): ReturnType<Oracle["decide"]> =>
      this.oracle.decide({ premises: [...premises].sort((a, b) => a - b), conclusion: group.open }, budget);
    if (group.premises?.some((id) => !this.known.has(id))) return undefined;
    const few = group.premises ? new Set(group.premises) : (this.sole ?? this.changed);
    let answer = group.needsAll || few.size === this.known.size ? undefined : await ask(few);
    group.needsAll ||= isFound(answer);
    if (!answer || isFound(answer)) answer = await ask(this.known);
    if (!answer || isFound(answer)) return answer;
    const { implication } = answer;
    this.conclude(group, sets.values(implication.conclusion ?? sets.EMPTY), implication);
    return undefined;
  }

  private detourFor({ open }: Group, plan: Plan | undefined): Group["detour"] {
    if (!plan) return undefined;
    const { nodes, places } = storedTerms(plan.lemmas.flat());
    const stored = { concludes: open, nodes, lemmas: plan.lemmas.map(({ length }) => places.splice(0, length)) };
    const focus = new Set(plan.focus);
    return {
      stored,
      inner: new Steps(
        withLemmas(this.faced, [...this.known], stored),
        (id) => !focus.has(id),
        this.z3,
        this.isExpected,
        plan,
      ),
    };
  }

  /** What is concluded later may yet point to lemmas. A detour has none of its own. */
  private async goRound(group: Group, budget: Budget, planned: () => Plan | undefined): Promise<void> {
    if (!this.plan && group.detour?.stored.concludes.length !== group.open.length)
      group.detour = this.detourFor(group, planned());
    if (!group.detour) return;
    const { stored, inner } = group.detour;
    if (await inner.advance(budget)) group.detour = undefined;
    if (inner.isProved) this.conclude(group, stored.concludes, { ...stored, steps: inner.steps as Detour["steps"] });
  }

  /** A valuation that it gives satisfies all that is given. */
  async advance(budget: Budget): Promise<Found | undefined> {
    for (const group of this.groups) {
      const planned = (): Plan | undefined =>
        byTotality(this.faced, group.open, [...this.changed]) ??
        bySummands(this.faced, group.open, [...this.known], this.oracle, budget);
      if (group.detour) await this.goRound(group, budget, planned);
      this.enumerate(group, budget);
      if (this.isExpected) await this.prove(group, budget);
      const found = group.open.length > 0 && (await this.decide(group, budget));
      if (found) return found;
      if (group.open.length > 0 && !group.detour) await this.goRound(group, budget, planned);
    }
    return undefined;
  }
}
