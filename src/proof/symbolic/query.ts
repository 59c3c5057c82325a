/**
 * The formula of one case of a general proof. Fix any data, any fixpoint D of the supports that is not false, and any
 * valuation `start` within D. Two facts build further valuations within D:
 *
 * - a **hop**: D is a fixpoint of an instance, so each value of any cell extends to a solution of it within D;
 * - a **mix**: D is a product, so each cell may take its value from a different valuation.
 *
 * The formula says that no attempt ends in a solution that agrees with `start` on the pivot. If it is unsatisfiable,
 * every value of the pivot has a support in D.
 */
import type { Case } from "./cases.js";
import type { Family, Lemma, SymbolicModel } from "./family.js";
import type { Attempt, LowerBound, Pick } from "./format.js";
import type { Scope, Valuation } from "./script.js";
import { bound, Script, sameArgs } from "./script.js";
import { sumFacts } from "./sums.js";
import type { Hop, Path, Sum, Term } from "./term.js";
import * as t from "./term.js";

/** What a proof may rest on. */
export interface Setting {
  readonly model: SymbolicModel;
  readonly atLeast: readonly LowerBound[];
  /** Throws `Refusal` if that family may not be a support. */
  support(family: Hop["family"]): Family;
  /** The sums of which nothing is to be assumed. */
  readonly isOpaque?: (sum: Sum) => boolean;
}

export interface Query {
  /** The logic, the declarations, and what is assumed of the data and the case. */
  readonly common: readonly string[];
  /** For each attempt: what is known of its valuations and sums, and that it fails. */
  readonly attempts: readonly (readonly string[])[];
  readonly lemmas: readonly Lemma[];
  /** The items whose instances it uses. */
  readonly needs: readonly number[];
}

export const NO_ATTEMPT: Attempt = { path: [], picks: [], points: [], shifts: [] };

class Builder {
  readonly script: Script;
  readonly scope: Scope;
  readonly needs = new Set<number>();
  private readonly start: Valuation;
  private readonly keys = new Map<string, string>();
  private facts = new Set<string>();

  constructor(private readonly setting: Setting) {
    this.script = new Script(setting.model, setting.isOpaque);
    this.start = this.script.valuation("start");
    this.scope = { ...this.script.scope(this.start), follow: (path, scope) => this.follow(path, scope) };
  }

  failure({ formula, pivot }: Case, attempt: Attempt): string[] {
    this.facts = new Set();
    this.follow(attempt.path, this.scope);
    const picks = pivot ? [{ array: pivot.name, only: pivot.args, path: [] }, ...attempt.picks] : attempt.picks;
    const holds = this.script.render(formula, { ...this.scope, valuation: this.mix(picks) });
    const [points, shifts] = [attempt.points, attempt.shifts].map((list) => list.map((terms) => this.texts(terms)));
    const known = sumFacts(this.script, points, shifts);
    return [...this.facts, ...known, `(not ${holds})`];
  }

  private texts(terms: readonly Term[], scope = this.scope): string[] {
    return terms.map((term) => this.script.render(term, scope));
  }

  /** A short name for a long description. */
  private key(description: unknown): string {
    const text = JSON.stringify(description);
    if (!this.keys.has(text)) this.keys.set(text, String(this.keys.size));
    return this.keys.get(text) as string;
  }

  private follow(path: Path, scope: Scope): Valuation {
    return path.reduce((from, hop) => {
      const family = this.setting.support(hop.family);
      this.needs.add(hop.family[0]);
      if (family.byElement) this.script.lemmas.add("element by element");
      const [args, at] = [this.texts(hop.args, scope), this.texts(hop.at.args, scope)];
      // Where the arguments name no instance, `from` itself serves as the next valuation.
      const next = this.script.valuation(this.key([from.key, hop.family, args, hop.at.name, at]));
      this.facts.add(`(= ${next.read(hop.at.name, at)} ${from.read(hop.at.name, at)})`);
      this.facts.add(this.script.instance(family, args, next, hop.family));
      return next;
    }, this.start);
  }

  private mix(picks: readonly Pick[]): Valuation {
    const read = (array: string, args: readonly string[], from = 0): string => {
      const pick = picks[from];
      if (!pick) return this.start.read(array, args);
      if (pick.array !== array) return read(array, args, from + 1);
      if (!pick.only)
        return this.follow(pick.path, bound(this.scope, t.placeholders(args.length), args)).read(array, args);
      const only = this.texts(pick.only);
      if (only.length !== args.length) throw new t.Refusal("a pick names a cell by the wrong number of indices");
      const value = this.follow(pick.path, this.scope).read(array, args);
      if (only.every((index, k) => index === args[k])) return value;
      return `(ite ${sameArgs(only, args)} ${value} ${read(array, args, from + 1)})`;
    };
    return { key: this.key(picks), read };
  }
}

function rangeCondition({ model, atLeast }: Setting): Term {
  return t.and(
    ...atLeast.map(([name, least]) => {
      if (!model.parameters.some((parameter) => parameter.name === name && parameter.isInteger))
        throw new t.Refusal(`${JSON.stringify(name)} is not an integer parameter`);
      // A bound on a parameter that no constraint reads is of no use to a proof.
      return !model.data.has(name) || t.le(least, t.data(name));
    }),
  );
}

export function queryOf(setting: Setting, goal: Case, attempts: readonly Attempt[]): Query {
  const builder = new Builder(setting);
  const { script, scope } = builder;
  const assumed = [script.render(t.and(rangeCondition(setting), goal.guard), scope), ...sumFacts(script, [], [])];
  const failures = attempts.map((attempt) => builder.failure(goal, attempt));
  if (!goal.unaided) assumed.push(...script.assertions(), ...sumFacts(script, [], []));
  const common = [...script.preamble(), ...assumed.map((fact) => `(assert ${fact})`)];
  return { common, attempts: failures, lemmas: [...script.lemmas], needs: [...builder.needs] };
}

/** The script of an obligation, which holds iff the script is unsatisfiable. */
export function scriptOf({ common, attempts }: { readonly [K in "common" | "attempts"]: Query[K] }): string {
  const [logic, ...rest] = common;
  const failures = [...new Set(attempts.flat())].map((fact) => `(assert ${fact})`);
  return [logic, "(set-info :status unsat)", ...rest, ...failures, "(check-sat)", ""].join("\n");
}
