/**
 * Observed witnesses. Between a profile's floor and ceiling there is neither a proof nor a witness, but the solver itself
 * can show that it removes a value with an item, and keeps it without.
 */

import { Deadline, inTime } from "../../host/deadline.js";
import { isModelText } from "../../minizinc/edit/syntax.js";
import { showAtom } from "../../model/atom.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { Random } from "../../model/random.js";
import { assignmentOf, encodeDomain } from "../../proof/format/encode.js";
import type { Observation } from "../../proof/format/format.js";
import { tableOf } from "../../proof/format/listing.js";
import type { Oracle } from "../logic/oracle.js";
import type { Aimed } from "./aim.js";
import { Aim } from "./aim.js";
import type { Batch, Probe, Readings, Watched } from "./probes.js";
import { read, termsOf } from "./probes.js";
import { faultsIn } from "./replay.js";
import { isTooLarge, probeCount, randomProbe, scopesOf, someSolutions, watchedFor } from "./sample.js";
import type { Site } from "./site.js";

/** The probes of each round: a run of the whole model, and one without each open item. Most differences show in the first. */
const PROBES = [48, 120, 200];
/** Wider cells are read on bounds while hundreds of values are watched. The replay then reads one exactly. */
const MOST_ROWS = 32;
/** Of the time. The rest is for replaying what was found. */
const SEEKING_SHARE = 0.85;
/** Of the time for seeking. */
const AIMING_SHARE = 0.15;
/** Of the probes. The rest serve an item that is not understood, and so has no ceiling. */
const AIMED_PART = 0.9;

const narrowedCells = (model: Model, { domains }: Probe): number =>
  domains.filter((values, cell) => !sets.equal(values, model.cells[cell].domain)).length;

function observationOf(model: Model, { domains, solution }: Probe, { cell, value }: Watched): Observation {
  const variable = model.variables[model.cells[cell].variable].name;
  return {
    domain: tableOf(encodeDomain(model, (other) => domains[other])),
    pruned: { cell, value, variable, atom: showAtom(model, { cell, value, equal: false }) },
    solution: assignmentOf(model, solution),
  };
}

/** The first probe in which a watched value is left only `without` the item. */
function difference(
  model: Model,
  { probes, watched }: Batch,
  whole: Readings,
  without: Readings,
): Observation | undefined {
  for (const [k, probe] of probes.entries()) {
    const place = watched.findIndex(
      ({ cell, value }, i) => whole[k]?.[i] === false && without[k]?.[i] && sets.has(probe.domains[cell], value),
    );
    if (place >= 0) return observationOf(model, probe, watched[place]);
  }
  return undefined;
}

interface Round {
  readonly batch: Batch;
  whole?: Readings | string;
  /** The items without which it has not yet run. */
  left: readonly number[];
}

export class Observer {
  /** Why the solver shows nothing, once it has refused the model. */
  refusal: string | undefined;
  private rounds = 0;
  private solutions: (readonly number[])[] = [];
  private readonly random = new Random(1);
  private aim: Aim | undefined;
  private unfinished: Round | undefined;
  /** By name, the differences that are still to be replayed. */
  private readonly found = new Map<string, Observation>();

  constructor(
    private readonly site: Site,
    private readonly progress?: (activity: string) => void,
  ) {}

  private async batchFor(compiled: Model, items: readonly number[], oracle: Oracle): Promise<Batch | undefined> {
    const { random } = this;
    const { model } = this.site.loaded;
    const cells = isTooLarge(model) ? [] : [...termsOf(model).keys()];
    const byItem = scopesOf(model, items, cells);
    if (byItem.size === 0 || this.rounds >= PROBES.length) return undefined;
    if (this.solutions.length === 0) this.solutions = someSolutions(oracle, random);
    if (this.solutions.length === 0) return undefined;
    const [scopes, count] = [[...byItem.values()], probeCount(cells, PROBES[this.rounds])];
    const draw = (scope: readonly number[], k: number): Probe =>
      randomProbe(model, cells, scope, this.solutions, k, random);
    const aimed: Aimed[] = [];
    await inTime(Deadline.inForce.share(AIMING_SHARE), () => {
      this.aim ??= new Aim(compiled);
      this.aim.seek(byItem, cells, Math.ceil(AIMED_PART * count), draw, random, aimed);
    });
    const blind = Array.from({ length: count - aimed.length }, (_, k) => draw(random.pick(scopes), k));
    const sought = aimed.flatMap(({ watched }) => watched);
    // The fewer conditions a witness has, the easier it is to read.
    const probes = [...aimed.map(({ probe }) => probe), ...blind]
      .map((probe) => ({ probe, conditions: narrowedCells(model, probe) }))
      .sort((a, b) => a.conditions - b.conditions)
      .map(({ probe }) => probe);
    this.rounds++;
    return { probes, watched: watchedFor(model, cells, scopes, this.solutions, random, sought), mostRows: MOST_ROWS };
  }

  /** Goes on where the deadline ended the last round, if it did. */
  private async seek(compiled: Model, items: readonly number[], oracle: Oracle): Promise<void> {
    const { site } = this;
    const [{ model }, deadline] = [site.loaded, Deadline.inForce];
    if (!this.unfinished?.left.some((item) => items.includes(item))) {
      const batch = await this.batchFor(compiled, items, oracle);
      this.unfinished = batch && { batch, left: [...items] };
    }
    const round = this.unfinished;
    if (!round) return;
    this.progress?.(`running ${site.solver}`);
    round.whole ??= await read(site, [], round.batch, deadline);
    if (typeof round.whole === "string") {
      this.refusal = `${site.solver} could not be observed: ${round.whole}`;
      return;
    }
    for (const item of round.left.filter((item) => items.includes(item))) {
      const { name } = model.items[item];
      this.progress?.(`running ${site.solver} without ${name}`);
      const without = await read(site, [name], round.batch, deadline);
      const seen = typeof without !== "string" && difference(model, round.batch, round.whole, without);
      if (seen) this.found.set(name, seen);
      round.left = round.left.filter((other) => other !== item);
    }
  }

  /** By name, those of the items that the solver has shown to prune, twice. `compiled` has its propagators. */
  async round(
    compiled: Model,
    items: readonly number[],
    oracle: Oracle,
    deadline: Deadline,
  ): Promise<Map<string, Observation>> {
    const [{ loaded }, { found }] = [this.site, this];
    const replayed = new Map<string, Observation>();
    const removable = items.filter((item) => isModelText(loaded, loaded.model.items[item].span));
    if (removable.length === 0 || this.refusal) return replayed;
    const unseen = removable.filter((item) => !found.has(loaded.model.items[item].name));
    await inTime(deadline.share(SEEKING_SHARE), () => this.seek(compiled, unseen, oracle));
    await inTime(deadline, async () => {
      for await (const { name, fault } of faultsIn(this.site, new Map(found), deadline)) {
        if (!fault) replayed.set(name, found.get(name) as Observation);
        found.delete(name);
      }
    });
    return replayed;
  }
}
