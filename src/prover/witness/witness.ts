/** Witnesses: fixpoints of the others that a target prunes. This confirms a lead, shrinks it, and replays the result. */

import { workDone } from "../../host/work.js";
import { showAtom, showCondition } from "../../model/atom.js";
import type { Consistency } from "../../model/consistency.js";
import { examined, seen } from "../../model/consistency.js";
import { Fault } from "../../model/errors.js";
import { evaluate } from "../../model/evaluate.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { isLocal } from "../../model/model.js";
import { showInstance } from "../../model/show.js";
import type { Target } from "../../model/subject.js";
import { encodeDomain } from "../../proof/format/encode.js";
import type { Witness } from "../../proof/format/format.js";
import { withListing } from "../../proof/format/listing.js";
import { decodeDomain } from "../../proof/format/witness.js";
import type { Engine } from "../../solver/engine.js";
import { relationOf } from "../../solver/relation.js";
import type { Wanted } from "../hints/search.js";
import type { Found } from "../logic/reasoner.js";
import type { Others } from "../others/parts.js";
import type { Lead, Prover } from "../prover.js";

export interface Pruning {
  readonly cell: number;
  readonly value: number;
}

/** A fixpoint of the others, with what the target does there. */
export interface Fixpoint {
  readonly domain: (cell: number) => IntSet;
  readonly pruned: Pruning;
}

/** A confirmed lead. */
export interface Refuting {
  readonly lead: Lead;
  /** A fixpoint below it, where that was shown by evaluation and not by the engine. */
  readonly point?: Fixpoint;
  /** The valuation that the point is, or else for each instance the solutions that support its values. */
  readonly found?: Found;
  readonly solutions?: Wanted["solutions"];
}

const MOST_SHRINKING_TRIALS = 80;
const SHRINKING_WORK = 5_000_000;
/** For one run of a target: about a tenth of a second. What it has removed by then counts. */
const PRUNING_WORK = 3_000_000;

/** The valuation under the profile: the compiler's variables come between the declared ones and the local ones. */
export function compiledValuation({ model, oracle }: Prover, valuation: readonly number[]): readonly number[] {
  if (!model.compiled) return valuation;
  const added = model.cells.length - oracle.model.cells.length;
  return model.cells.map(({ variable }, cell) => {
    const { introduced, local } = model.variables[variable];
    return introduced ? evaluate(introduced, valuation) : valuation[local ? cell - added : cell];
  });
}

/** A value that the target removes from the engine's domain: by default, one that it surely does. */
export function pruning(
  prover: Prover,
  target: Target,
  engine: Pick<Engine, "domain">,
  floor: Consistency = prover.model.instances[target.instance].floor,
  work = PRUNING_WORK,
): Pruning | undefined {
  const { model } = prover;
  const { shape, scope } = prover.shapes.expr(target.expr);
  // No support within an arbitrary window of a local cell does not mean no support.
  if (scope.slice(shape.arity).some((cell) => model.cells[cell].boundedBy === "open")) return undefined;
  const domains = scope.map((cell, p) => (p < shape.arity ? engine.domain(cell) : shape.domains[p]));
  const removable = examined(floor, domains.slice(0, shape.arity));
  if (shape.arity > 0 ? removable.every(sets.isEmpty) : floor === "none") return undefined;
  if (shape.arity > 0 && domains.every(sets.isSingle))
    return evaluate(shape.expr, domains.map(sets.min)) ? undefined : { cell: scope[0], value: domains[0][0] };
  const box = domains.map((values, p) => seen(floor, values, shape.domains[p]));
  const filtered = relationOf(shape).supports(box, work, false);
  if (shape.arity === 0) {
    const any = !filtered && model.cells.length > 0 && !isLocal(model, 0);
    return any ? { cell: 0, value: sets.min(engine.domain(0)) } : undefined;
  }
  for (let p = 0; p < shape.arity; p++) {
    const removed = filtered ? sets.subtract(removable[p], filtered.box[p]) : removable[p];
    if (!sets.isEmpty(removed)) return { cell: scope[p], value: sets.min(removed) };
  }
  return undefined;
}

/** Whether the lead propagates to a domain that is known to be a fixpoint of the others, and that the target prunes. */
export function confirms(prover: Prover, others: Others, target: Target, lead: Lead): boolean {
  const isWitness = (engine: Engine): boolean =>
    pruning(prover, target, engine) !== undefined && engine.undecided().length === 0;
  return prover.fixpoints.below(others, lead, isWitness) === true;
}

/** The lead that refutes `known`, moved to the cells of a target of the same shape, if it is confirmed there too. */
export function likeWitness(
  prover: Prover,
  others: Others,
  target: Target,
  known: Target,
  lead: Lead,
): Lead | undefined {
  const [from, to] = [known, target].map(({ expr }) => prover.shapes.expr(expr));
  if (from.shape !== to.shape) return undefined;
  const moved = lead.map(({ cell, values }) => ({ cell: to.scope[from.scope.indexOf(cell)] ?? cell, values }));
  return confirms(prover, others, target, moved) ? moved : undefined;
}

/** Drops conditions, in ever smaller runs, while the rest still leads to a witness. */
export function shrink(prover: Prover, others: Others, target: Target, confirmed: Lead): Lead {
  const lead = merged(confirmed);
  const scope = new Set(prover.shapes.expr(target.expr).scope);
  const own = lead.filter(({ cell }) => scope.has(cell));
  let best = own.length < lead.length && confirms(prover, others, target, own) ? own : lead;
  const limit = workDone() + SHRINKING_WORK;
  let trials = 0;
  const goOn = (): boolean => trials++ < MOST_SHRINKING_TRIALS && workDone() < limit;
  for (let run = best.length; run >= 1; run = run === 1 ? 0 : Math.ceil(run / 2)) {
    for (let start = 0; start < best.length && goOn(); ) {
      const rest = best.toSpliced(start, run);
      if (confirms(prover, others, target, rest)) best = rest;
      else start += run;
    }
  }
  return best;
}

/** One condition for each cell. */
function merged(lead: Lead): Lead {
  const byCell = new Map<number, IntSet>();
  for (const { cell, values } of lead) byCell.set(cell, sets.intersect(byCell.get(cell) ?? sets.ALL, values));
  return [...byCell].sort(([a], [b]) => a - b).map(([cell, values]) => ({ cell, values }));
}

/** Runs the stored form on the engine again: the others must leave it as it is, and the target must not. */
function replay(prover: Prover, others: Others, target: Target, witness: Witness): void {
  const prunes = (engine: Engine): boolean => pruning(prover, target, engine) !== undefined;
  if (!prover.fixpoints.exactlyAt(others, decodeDomain(prover.model, witness), prunes))
    throw new Fault(`the witness for ${witness.constraint} does not replay`);
}

/**
 * The witness of a confirmed lead. `index` is the target's place in its subject.
 */
export function witnessOf(
  prover: Prover,
  others: Others,
  target: Target,
  index: number,
  { lead, point }: Refuting,
): Witness | undefined {
  const { model } = prover;
  const assumed = merged(lead);
  const stored = ({ domain, pruned }: Fixpoint): Witness =>
    withListing(encodeDomain(model, domain), {
      assume: assumed.map((condition) => showCondition(model, condition)),
      target: index,
      constraint: showInstance(model, target.instance),
      pruned: {
        ...pruned,
        variable: model.variables[model.cells[pruned.cell].variable].name,
        atom: showAtom(model, { ...pruned, equal: false }),
      },
    });
  if (point) return stored(point);
  const witness = prover.fixpoints.below(others, assumed, (engine) => {
    const pruned = pruning(prover, target, engine);
    return pruned && engine.undecided().length === 0
      ? stored({ domain: (cell) => engine.domain(cell), pruned })
      : undefined;
  });
  if (witness) replay(prover, others, target, witness);
  return witness;
}
