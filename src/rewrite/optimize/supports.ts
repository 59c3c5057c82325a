/** The plan's removals, each with the instances that a solver must propagate as `dsb` for it to cost nothing. */

import { asAtom } from "../../model/atom.js";
import { Channel, linkOf } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import { fold, label } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import type { Subject } from "../../model/subject.js";
import { nameOf, targetsOf } from "../../model/subject.js";
import { supportsOf as citedBy } from "../../proof/format/citation.js";
import type { ConjunctResult, Judgement } from "../../proof/format/format.js";
import type { Proved } from "../../prover/prove.js";
import { remedyFor } from "./strength.js";

export interface Planned {
  readonly subject: Subject;
  readonly name: string;
  readonly judgement: Judgement;
  /** The items that its proof rests on. */
  readonly needs: readonly number[];
  /** It is proved for the solver's own propagators, as they are written, and for this data alone. */
  readonly asWritten?: true;
  /** The links of those items. */
  readonly links: readonly number[];
  /** The other supports, each with the conjunct of the subject's item that it serves. */
  readonly cited: readonly { readonly support: number; readonly conjunct: number }[];
}

/** The instances that a removal, or one conjunct of it, rests on. */
export const supportsOf = ({ links, cited }: Planned, only?: number): number[] => [
  ...new Set([
    ...links,
    ...cited.flatMap(({ support, conjunct }) => ((only ?? conjunct) === conjunct ? [support] : [])),
  ]),
];

export const subjectsOf = ({ certificate }: Proved): ConjunctResult[] =>
  certificate.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);

/** Numbers expressions so that two get one number if they differ only in the order of a sum and in linked atoms. */
class Twins {
  private readonly numbers = new Map<string, number>();
  private readonly done = new Map<Expr, number>();

  constructor(
    private readonly model: Model,
    private readonly channel: Channel,
  ) {}

  numberOf(root: Expr): number {
    return fold<number>(
      root,
      (node, args) => {
        const key = this.atom(node) ?? this.comparison(node) ?? `${label(node)}(${args})`;
        const number = this.numbers.get(key) ?? this.numbers.size;
        this.numbers.set(key, number);
        return number;
      },
      this.done,
    );
  }

  private atom(node: Expr): string | undefined {
    const [term, set] = node.op === "in" ? [node.args[0], node.set] : [node, sets.single(1)];
    if (term.op !== "cell") return undefined;
    const { domain } = this.model.cells[term.cell];
    if (term === node && !sets.equal(domain, sets.BOOLEAN)) return undefined;
    const atom = asAtom(term.cell, sets.intersect(set, domain), domain);
    return atom && `literal ${this.channel.literal(atom)}`;
  }

  private comparison(node: Expr): string | undefined {
    if (node.op !== "in" || node.args[0].op !== "linear") return undefined;
    const { args, coefficients, constant } = node.args[0];
    const terms = args.map((arg, i) => [this.done.get(arg) as number, coefficients[i]]).sort(([a], [b]) => a - b);
    const sign = Math.sign(terms[0][1]);
    const set = sets.shift(node.set, -constant);
    return `${terms.map(([term, weight]) => `${sign * weight}*${term}`)} in ${sign > 0 ? set : sets.negate(set)}`;
  }
}

/** Every propagator of `alldifferent` enforces the disequations between its arguments. */
function isDisequationOf(target: Expr, support: Expr): boolean {
  const isPlain =
    support.op === "global" && support.global.name === "alldifferent" && sets.isEmpty(support.global.except);
  if (!isPlain || target.op !== "in" || !sets.equal(sets.complement(target.set), sets.single(0))) {
    return false;
  }
  const [difference] = target.args;
  if (difference.op !== "linear" || String(difference.coefficients) !== "1,-1") return false;
  return difference.args.every(
    (side) => side.op === "cell" && support.args.some((arg: Expr) => arg.op === "cell" && arg.cell === side.cell),
  );
}

/**
 * `isAnnotated` tells whether an item asks for domain strength. One that does not, and whose support is its twin
 * across the channel, loses nothing however weak the solver is: the two get the same propagator.
 */
export function plannedRemovals(model: Model, proved: Proved, isAnnotated: (item: number) => boolean): Planned[] {
  const { proofs } = proved.certificate;
  const plan = new Set(proved.certificate.plan);
  const judgements = new Map(subjectsOf(proved).map((result) => [result.name, result]));
  return proofs.flatMap((proof) => {
    const subject = { item: proof.item, conjunct: proof.conjunct };
    const name = nameOf(model, subject);
    const judgement = judgements.get(name);
    if (proof.byValue || !judgement || !plan.has(name)) return [];
    const needs = (judgement.needs ?? []).map((needed) => itemNamed(model, needed) as number);
    const links = needs
      .flatMap((item) => model.items[item].instances)
      .filter((id) => !proved.removed.has(id) && linkOf(model, id));
    const twins = new Twins(model, new Channel(model, links));
    const mayHaveTwins = !isAnnotated(subject.item);
    const cited = targetsOf(model, subject).flatMap(({ instance, expr }, i) => {
      const ids = citedBy(proof.arguments[i]);
      const suffices = (id: number): boolean => {
        const support = model.instances[id];
        if (isDisequationOf(expr, support.expr)) return true;
        const alike = mayHaveTwins && support.global === model.instances[instance].global;
        return alike && twins.numberOf(support.expr) === twins.numberOf(expr);
      };
      const { conjunct } = model.instances[instance];
      return ids.some(suffices) ? [] : ids.map((support) => ({ support, conjunct }));
    });
    return [{ subject, name, judgement, needs, links, cited }];
  });
}

/** The items that the plan needs at a strength which stock Gecode does not give them as they are written. */
export function weakSupports(model: Model, proved: Proved): string[] {
  const isWeak = (id: number): boolean => {
    const remedy = remedyFor(model, id);
    return remedy === "table" || (remedy === "annotation" && model.instances[id].annotation !== "domain");
  };
  const removals = plannedRemovals(model, proved, (item) =>
    model.items[item].instances.some((id) => model.instances[id].annotation),
  );
  const supports = new Set(removals.flatMap((removal) => supportsOf(removal)));
  return [...new Set([...supports].filter(isWeak).map((id) => model.items[model.instances[id].item].name))];
}
