/**
 * Picks out the probes that can show a difference. A solver prunes no less than the others' floors, and an item no more than
 * its ceiling, so only a probe from which that ceiling prunes beyond those floors is worth a run. Few random ones are.
 */

import { Deadline } from "../../host/deadline.js";
import { atFloors } from "../../minizinc/profile/running.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import { Engine } from "../../solver/engine.js";
import type { Probe, Watched } from "./probes.js";

/** For one round, in the engine's units: about a third of a second. */
const AIMING_WORK = 12e6;
/** Probes that are tried for each that is wanted. */
const MOST_TRIES = 40;
const WORK_PER_CELL = 20;
const WATCHED_PER_PROBE = 3;

export interface Aimed {
  readonly probe: Probe;
  /** Values that only the item's ceiling removes. */
  readonly watched: readonly Watched[];
}

export class Aim {
  private readonly others: Engine;
  private readonly own: Engine;
  private spent = 0;

  /** `model` has the solver's propagators. */
  constructor(private readonly model: Model) {
    this.others = new Engine(atFloors(model), { instances: [] });
    this.own = new Engine(model, { instances: [] });
  }

  private get work(): number {
    return this.others.work + this.own.work + this.spent;
  }

  private gains({ domains }: Probe, scope: readonly number[], cells: readonly number[], random: Random): Watched[] {
    const { others, own } = this;
    this.spent += WORK_PER_CELL * cells.length;
    others.push();
    own.push();
    const holds =
      cells.every((cell) => others.restrict(cell, domains[cell])) &&
      others.propagate() &&
      others.changed().every((cell) => own.restrict(cell, others.domain(cell))) &&
      own.propagate();
    const watched = (holds ? scope : []).flatMap((cell) => {
      const gone = sets.subtract(others.domain(cell), own.domain(cell));
      return sets.isEmpty(gone) ? [] : { cell, value: random.memberOf(gone) };
    });
    others.pop();
    own.pop();
    return random.shuffled(watched).slice(0, WATCHED_PER_PROBE);
  }

  /** Adds up to `most` probes over the `cells` to `found`, for the items in turn. `draw` gives a random one for a scope. */
  seek(
    scopes: ReadonlyMap<number, readonly number[]>,
    cells: readonly number[],
    most: number,
    draw: (scope: readonly number[], count: number) => Probe,
    random: Random,
    found: Aimed[],
  ): void {
    const { model, others, own } = this;
    const wanted = Math.ceil(most / scopes.size);
    for (const [item, scope] of scopes) {
      for (const engine of [others, own]) {
        engine.unwind();
        engine.deadline = Deadline.inForce;
        engine.enable((id) => (model.instances[id].item === item) === (engine === own));
        engine.propagate();
      }
      const [end, enough] = [this.work + AIMING_WORK / scopes.size, Math.min(most, found.length + wanted)];
      for (let tries = 0; tries < MOST_TRIES * wanted && found.length < enough && this.work < end; tries++) {
        const probe = draw(scope, tries);
        const watched = this.gains(probe, scope, cells, random);
        if (watched.length > 0) found.push({ probe, watched });
      }
    }
  }
}
