/**
 * Has the official compiler confirm propred's reading of the items that advice or a finding rests on. An item that it
 * reads otherwise becomes one that is not understood. This guards the front end, and is no part of any proof.
 */
import { AsyncResource } from "node:async_hooks";
import { Deadline, inTime } from "../../host/deadline.js";
import { OfficialSession } from "../../host/minizinc/toolchain.js";
import type { Loaded } from "../../minizinc/load.js";
import { disputing, forSolver } from "../../minizinc/load.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { valuationOf } from "../../proof/checker/assignment.js";
import type { Summary } from "../../proof/format/format.js";
import type { Assignment } from "../../proof/format/logic.js";
import type { Row } from "./assignments.js";
import type { Comparison } from "./compare.js";
import { compareReadings } from "./compare.js";
import { ask } from "./compiler.js";

/** What a result rests on. */
export interface Reliance {
  /** Names of items and conjuncts. All items, if absent. */
  readonly items?: readonly string[];
  /** The solutions and violations that it states. */
  readonly assignments?: readonly Assignment[];
}

export interface ConfirmOptions {
  readonly deadline?: Deadline;
  /** The solver that the result is for, if it is for one. */
  readonly solver?: string;
  readonly progress?: (activity: string) => void;
  /** Told of the items that the compiler disputes, and of those on which it could not say. */
  readonly warn?: (message: string) => void;
}

/** So many constraints cost no more runs than one does. They are all compared, and so before the result is known. */
const FEW_ITEMS = 40;
const MOST_NAMED = 4;
const SET_ORDER = "it orders set variables, which Gecode does in another way than other solvers; --solver names one";

export function rowOf(model: Model, assignment: Assignment): Row {
  const stated = valuationOf(model, assignment);
  return model.cells.map(({ domain }, cell) => stated[cell] ?? sets.min(domain));
}

class Confirmer {
  private readonly session = new OfficialSession();
  private readonly stopping = new AbortController();
  private readonly constraints: readonly number[];
  private early: Promise<Comparison> | undefined;

  constructor(
    private readonly loaded: Loaded,
    private readonly options: ConfirmOptions,
  ) {
    const { items } = loaded.model;
    this.constraints = [...items.keys()].filter(
      (item) => items[item].kind === "constraint" && !items[item].unsupported,
    );
  }

  private async compare(items: readonly number[], stated: readonly Row[]): Promise<Comparison> {
    const { loaded, session, stopping } = this;
    const deadline = (this.options.deadline ?? Deadline.never).until(stopping.signal);
    const result = await inTime(deadline, () =>
      compareReadings(loaded, items, stated, (query) => ask(session, loaded, query, deadline)),
    );
    return result ?? { disputed: new Map(), open: new Map(items.map((item) => [item, "the time ran out"])) };
  }

  /** Starts on the compiler's own thread. */
  begin(): void {
    if (this.early || this.constraints.length > FEW_ITEMS) return;
    this.early = this.compare(this.constraints, []);
    // A fault is thrown where the result is awaited, if it ever is.
    this.early.catch(() => undefined);
  }

  /** The items that are disputed, by name. */
  async finish({ items: names, assignments = [] }: Reliance): Promise<Record<string, string>> {
    const { loaded, constraints, options } = this;
    const { model } = loaded;
    options.progress?.("having MiniZinc confirm the reading of the model");
    const named = new Set(names?.map((name) => itemNamed(model, name) ?? itemNamed(model, name.replace(/#\d+$/, ""))));
    const isInvolved = (item: number): boolean => !names || assignments.length > 0 || named.has(item);
    const items = constraints.length > FEW_ITEMS ? constraints.filter(isInvolved) : constraints;
    const [early, stated] = [await this.early, assignments.map((assignment) => rowOf(model, assignment))];
    const { disputed, open } =
      early && (stated.length === 0 || early.disputed.size > 0) ? early : await this.compare(items, stated);
    for (const [item, { ordersSets, unsupported }] of model.items.entries())
      if (ordersSets && !unsupported && isInvolved(item) && !/gecode/i.test(`${options.solver}`))
        disputed.set(item, SET_ORDER);
    this.report(disputed, "is not understood");
    if (disputed.size === 0)
      this.report(new Map([...open].filter(([item]) => isInvolved(item))), "could not be confirmed with MiniZinc");
    return Object.fromEntries([...disputed].map(([item, reason]) => [model.items[item].name, reason]));
  }

  private report(reasons: ReadonlyMap<number, string>, what: string): void {
    for (const reason of new Set(reasons.values())) {
      const items = [...reasons].flatMap(([item, own]) => (own === reason ? this.loaded.model.items[item] : []));
      const more = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
      const names = items.slice(0, MOST_NAMED).map(({ name }) => `"${name}"`);
      const { file, line, column } = items[0].span;
      this.options.warn?.(
        `${file.name}:${line}:${column}: warning: the reading of ${names.join(", ")}${more} ${what}: ${reason}`,
      );
    }
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.early?.catch(() => undefined);
    await this.session.close();
  }
}

/**
 * Runs `work`, and runs it again without the items that the compiler then disputes. `restsOn` gives nothing for a result
 * without advice or findings, which needs no confirming. `work` calls `begin` once it expects some, so that the two overlap.
 */
export async function confirming<T>(
  given: Loaded,
  options: ConfirmOptions,
  work: (loaded: Loaded, begin: () => void) => Promise<T>,
  restsOn: (result: T) => Reliance | undefined,
): Promise<{ result: T; loaded: Loaded }> {
  for (let loaded = forSolver(given, options.solver); ; ) {
    const confirmer = new Confirmer(loaded, options);
    // Bound here, so that its searches are not charged to the budget of whatever calls it.
    const begin = AsyncResource.bind(() => confirmer.begin());
    try {
      const result = await work(loaded, begin);
      const reliance = restsOn(result);
      const disputed = reliance ? await confirmer.finish(reliance) : {};
      if (Object.keys(disputed).every((name) => Object.hasOwn(loaded.input.disputed ?? {}, name)))
        return { result, loaded };
      loaded = disputing(loaded, disputed);
    } finally {
      await confirmer.close();
    }
  }
}

/** The model in which what the compiler disputes is not understood: `loaded` itself, if that is nothing. */
export async function confirm(loaded: Loaded, reliance: Reliance, options: ConfirmOptions): Promise<Loaded> {
  const confirmed = await confirming(
    loaded,
    options,
    async (now) => now,
    () => reliance,
  );
  return confirmed.loaded;
}

/** What the advice and the findings of `prove` rest on. */
export function relianceOf({ constraints, findings = [] }: Summary): Reliance | undefined {
  const advice = constraints.flatMap((result) => [
    ...[result, ...(result.conjuncts ?? [])].flatMap(({ verdict, needs = [] }) =>
      verdict === "redundant" ? [result.name, ...needs] : [],
    ),
    ...(result.logic?.role === "implied" ? [result.name, ...(result.logic.needs ?? [])] : []),
  ]);
  if (advice.length + findings.length === 0) return undefined;
  return {
    items: [...advice, ...findings.flatMap((finding) => finding.constraints)],
    assignments: findings.flatMap(({ solution }) => (solution ? [solution] : [])),
  };
}
