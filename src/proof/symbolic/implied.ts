/**
 * The obligations of the claim that an item follows from some others for all data.
 *
 * Each takes any data and any valuation, denies one instance of the item, and states instances of the others at the indices
 * that are read. Any choice of instances is sound. Only `Script` and the lemmas on sums are trusted.
 */
import type { Family, SymbolicModel } from "./family.js";
import type { ImpliedItem } from "./format.js";
import { supportsOf, targetFamilies } from "./obligations.js";
import { scriptOf } from "./query.js";
import type { Valuation } from "./script.js";
import { product, Script } from "./script.js";
import { sumFacts } from "./sums.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import { refuse } from "./value.js";

/** Of one family in one round, and of the points at which a sum is looked at. */
const MOST_INSTANCES = 64;
const MOST_POINTS = 6;

/** The indices at which each array of cells has been read, with the value there. */
type Reads = Map<string, { array: string; args: readonly string[] }>;

/** `i + 1 - 2` as `i` and -1. */
function shifted(term: Term): [name: Term, offset: number] {
  if (!t.is(term, "+") || term.args.length !== 2 || typeof term.args[1] !== "number") return [term, 0];
  const [name, offset] = shifted(term.args[0]);
  return [name, offset + term.args[1]];
}

/** The values of a family's binders at which it reads what has been read. One that is no index takes any of `others`. */
function matches({ binders, formula }: Family, reads: Reads, others: readonly string[]): string[][] {
  const sites = t.cellsOf(formula);
  return product(
    MOST_INSTANCES,
    binders.map((binder) => {
      const values = sites.flatMap((site) =>
        site.args.map(shifted).flatMap(([name, offset], k) => {
          const met = name === binder ? [...reads.values()].filter(({ array }) => array === site.name) : [];
          return met.map(({ args }) =>
            offset === 0 ? args[k] : `(${offset > 0 ? "-" : "+"} ${args[k]} ${Math.abs(offset)})`,
          );
        }),
      );
      return [...new Set(values.length > 0 ? values : others)];
    }),
  );
}

/** The model for the data within the bounds. An entry outside an array's index sets is never used, so it may meet them too. */
function within(model: SymbolicModel, atLeast: ImpliedItem["atLeast"]): SymbolicModel {
  const data = new Map(model.data);
  for (const [name, least] of atLeast) {
    const { rank, fact } =
      (model.parameters.some((one) => one.name === name) && data.get(name)) || refuse(`a bound on ${name}`);
    data.set(name, { rank, fact: t.and(fact, t.le(least, t.data(name, t.placeholders(rank)))) });
  }
  return { ...model, data };
}

/** Each must be `unsat`. Throws `Refusal` if the item is outside the fragment. */
export function impliedScripts(model: SymbolicModel, { item, needs, rounds, atLeast }: ImpliedItem): string[] {
  if (!model.items[item]) refuse("an item that the model lacks");
  const supports = supportsOf(model, { item }, []).filter(({ id }) => needs.includes(id[0]));
  return targetFamilies(model, { item }).map((goal) => {
    if (goal.asserted) refuse("an assertion");
    const [script, reads] = [new Script(within(model, atLeast)), new Map() as Reads];
    const start = script.valuation("start");
    const valuation: Valuation = {
      key: start.key,
      read: (array, args) => {
        const text = start.read(array, args);
        reads.set(text, { array, args });
        return text;
      },
    };
    const scope = script.scope(valuation);
    const denied = t.not(t.and(goal.demands, t.implies(goal.guard, goal.formula)));
    const facts = [script.render(denied, scope)];
    const indices = (): string[] => [
      ...new Set([...goal.binders.map(scope.name), ...[...reads.values()].flatMap(({ args }) => args)]),
    ];
    // The first round only looks for the terms at which the denied sums go wrong.
    for (let round = 0; round <= rounds; round++) {
      const [known, others] = [new Map(reads), [...indices(), ...reads.keys()]];
      for (const { id, family } of round > 0 ? supports : [])
        facts.push(...matches(family, known, others).map((args) => script.instance(family, args, valuation, id)));
      // Rendering it again brings its sums before the lemmas, beside the new ones.
      script.render(denied, scope);
      const points = indices()
        .slice(0, MOST_POINTS)
        .map((index) => [index]);
      facts.push(...sumFacts(script, points, [["0"], ["0", "0"]]));
    }
    facts.push(...script.assertions());
    return scriptOf({ common: script.preamble(), attempts: [facts] });
  });
}
