/**
 * Observed witnesses. Between a profile's floor and ceiling there is neither a proof nor a witness, but the solver itself
 * can show that it removes a value with an item, and keeps it without.
 */

import { assignmentOf, encodeDomain } from "../certificate/encode.js";
import type { Observation } from "../certificate/format.js";
import { tableOf } from "../certificate/listing.js";
import type { Oracle } from "../logic/oracle.js";
import { showAtom } from "../model/atom.js";
import { Deadline, inTime } from "../model/deadline.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { Random } from "../model/random.js";
import { isModelText } from "../optimize/syntax.js";
import type { Observing } from "../prover/witness/observed.js";
import type { Dive, Readings, Trip, Watched } from "./dives.js";
import { read, termsOf } from "./dives.js";
import { faultsIn } from "./replay.js";
import { isTooLarge, randomDives, someSolutions, watchedFor } from "./sample.js";
import type { Site } from "./site.js";

/** The dives of each round: a run of the whole model, and one without each open item. Most differences show in the first. */
const DIVES = [48, 120, 200];
/** Wider cells are read on bounds while hundreds of values are watched. The replay then reads one exactly. */
const MOST_ROWS = 32;
/** Of the time. The rest is for replaying what was found. */
const SEEKING_SHARE = 0.65;

const narrowedCells = (model: Model, { domains }: Dive): number =>
  domains.filter((values, cell) => !sets.equal(values, model.cells[cell].domain)).length;

function observationOf(model: Model, { domains, solution }: Dive, { cell, value }: Watched): Observation {
  const variable = model.variables[model.cells[cell].variable].name;
  return {
    domain: tableOf(encodeDomain(model, (other) => domains[other])),
    pruned: { cell, value, variable, atom: showAtom(model, { cell, value, equal: false }) },
    solution: assignmentOf(model, solution),
  };
}

/** The first dive in which a watched value is left only `without` the item. */
function difference(
  model: Model,
  { dives, watched }: Trip,
  whole: Readings,
  without: Readings,
): Observation | undefined {
  for (const [k, dive] of dives.entries()) {
    const place = watched.findIndex(
      ({ cell, value }, i) => whole[k]?.[i] === false && without[k]?.[i] && sets.has(dive.domains[cell], value),
    );
    if (place >= 0) return observationOf(model, dive, watched[place]);
  }
  return undefined;
}

export class Observer implements Observing {
  refusal: string | undefined;
  private rounds = 0;
  private solutions: (readonly number[])[] = [];
  private readonly random = new Random(1);

  constructor(
    private readonly site: Site,
    private readonly progress?: (activity: string) => void,
  ) {}

  /** Adds to `found` as it goes, since the deadline may end it. */
  private async seek(items: readonly number[], oracle: Oracle, found: Map<string, Observation>): Promise<void> {
    const { site, random } = this;
    const [{ model }, deadline] = [site.loaded, Deadline.inForce];
    const cells = isTooLarge(model) ? [] : [...termsOf(model).keys()];
    if (cells.length === 0) return;
    if (this.solutions.length === 0) this.solutions = someSolutions(oracle, random);
    const watched = this.solutions.length > 0 ? watchedFor(model, items, cells, this.solutions, random) : [];
    if (watched.length === 0) return;
    // The fewer conditions a witness has, the easier it is to read.
    const dives = randomDives(model, cells, this.solutions, DIVES[this.rounds++], random)
      .map((dive) => ({ dive, conditions: narrowedCells(model, dive) }))
      .sort((a, b) => a.conditions - b.conditions)
      .map(({ dive }) => dive);
    this.progress?.(`running ${site.solver}`);
    const trip = { dives, watched, mostRows: MOST_ROWS };
    const whole = await read(site, [], trip, deadline);
    if (typeof whole === "string") {
      this.refusal = `${site.solver} could not be observed: ${whole}`;
      return;
    }
    for (const { name } of items.map((item) => model.items[item])) {
      this.progress?.(`running ${site.solver} without ${name}`);
      const without = await read(site, [name], trip, deadline);
      const seen = typeof without !== "string" && difference(model, trip, whole, without);
      if (seen) found.set(name, seen);
    }
  }

  async round(items: readonly number[], oracle: Oracle, deadline: Deadline): Promise<Map<string, Observation>> {
    const { loaded } = this.site;
    const [found, replayed] = [new Map<string, Observation>(), new Map<string, Observation>()];
    const removable = items.filter((item) => isModelText(loaded, loaded.model.items[item].span));
    if (removable.length === 0 || this.refusal || this.rounds >= DIVES.length) return replayed;
    await inTime(deadline.share(SEEKING_SHARE), () => this.seek(removable, oracle, found));
    await inTime(deadline, async () => {
      for await (const { name, fault } of faultsIn(this.site, found, deadline))
        if (!fault) replayed.set(name, found.get(name) as Observation);
    });
    return replayed;
  }
}
