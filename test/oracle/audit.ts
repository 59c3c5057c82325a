/** Compares what `prove --json` says of a random model with the oracle. */
import type { RandomModel } from "./generate.js";
import type { Domain } from "./oracle.js";
import { Oracle } from "./oracle.js";
import type { Conjunct, Term } from "./terms.js";

interface ReportedWitness {
  domain: Record<string, number[] | { lower: number[]; upper: number[] } | { ranges: unknown }>;
  pruned: { variable: string; value: number; atom: string };
}

interface Reported {
  verdict: string;
  needs?: string[];
  witness?: ReportedWitness;
}

interface ReportedPart extends Reported {
  name: string;
  remove: boolean;
}

export interface Report {
  constraints: (ReportedPart & { conjuncts?: ReportedPart[]; byValue?: Reported })[];
  plan: string[];
  satisfiable?: boolean | null;
}

/** An item or a conjunct. */
interface Part {
  readonly name: string;
  readonly item: string;
  readonly conjuncts: readonly Conjunct[];
  readonly droppable: boolean;
}

const termsOf = (parts: readonly Pick<Part, "conjuncts">[]): Term[] =>
  parts.flatMap((part) => part.conjuncts.flatMap((conjunct) => conjunct.instances));
const less = (terms: readonly Term[], gone: readonly Term[]): Term[] => terms.filter((term) => !gone.includes(term));

function domainOf(oracle: Oracle, witness: ReportedWitness): Domain | undefined {
  const domain = oracle.slots.map(({ variable, element = 0, values }) => {
    const given = witness.domain[variable] ?? values;
    if ("ranges" in given) return 0;
    const bounds = "lower" in given && [+given.lower.includes(element), +given.upper.includes(element)];
    if (bounds && bounds[0] > bounds[1]) return 0;
    const left = bounds || (given as number[]);
    return left.every((v) => values.includes(v)) ? left.reduce((mask, v) => mask | (1 << values.indexOf(v)), 0) : 0;
  });
  const known = Object.keys(witness.domain).every((name) => oracle.slots.some((slot) => slot.variable === name));
  return known && !domain.includes(0) ? domain : undefined;
}

function witnessFault(oracle: Oracle, targets: Term[], others: Term[], witness?: ReportedWitness): string | undefined {
  const domain = witness && domainOf(oracle, witness);
  if (!domain) return "the witness is missing, empty or outside D_init";
  const unsettled = others.find((term) => oracle.prunes(term, domain));
  if (unsettled) return `the witness is no fixpoint of ${unsettled.text}`;
  const { variable, value, atom } = witness.pruned;
  const place = oracle.slots.findIndex(
    (slot) => slot.variable === variable && (slot.element === undefined || slot.element === Number.parseInt(atom, 10)),
  );
  const bit = place < 0 ? 0 : domain[place] & (1 << oracle.slots[place].values.indexOf(value));
  const pruned = bit && targets.some((term) => oracle.supported(term, domain.with(place, bit)).includes(0));
  return pruned ? undefined : `nothing concludes ${atom} at the witness`;
}

class Audit {
  readonly faults: string[] = [];
  private readonly oracle: Oracle;
  private readonly all: Term[];
  private readonly parts: Part[];

  constructor(private readonly model: RandomModel) {
    this.oracle = new Oracle(model.slots);
    this.all = termsOf(model.items);
    this.parts = model.items.flatMap((item) => {
      const whole = { ...item, item: item.name };
      const each = item.conjuncts.map((one, k) => ({ ...whole, name: `${item.name}#${k + 1}`, conjuncts: [one] }));
      return each.length > 1 ? [whole, ...each] : [whole];
    });
  }

  private verdict(name: string, targets: Term[], others: Term[], reported: Reported | undefined): void {
    const expected = this.oracle.redundant(targets, others) ? "redundant" : "not-redundant";
    if (reported?.verdict !== expected) this.faults.push(`${name} is ${expected}, not ${reported?.verdict}`);
    else if (expected === "redundant") {
      const needed = termsOf(this.parts.filter((part) => reported.needs?.includes(part.name)));
      const usable = others.filter((term) => needed.includes(term));
      if (!this.oracle.redundant(targets, usable)) this.faults.push(`${name} needs more than ${reported.needs}`);
    } else {
      const fault = witnessFault(this.oracle, targets, others, reported.witness);
      if (fault) this.faults.push(`${name}: ${fault}`);
    }
  }

  verdicts(reported: ReadonlyMap<string, Report["constraints"][number]>): void {
    for (const part of this.parts) {
      const result = reported.get(part.name);
      const targets = termsOf([part]);
      const others = less(this.all, targets);
      const forms = targets.map((term) => this.oracle.form(term));
      const written = part.conjuncts.every((conjunct) => conjunct.links);
      if (result?.verdict === "channel") {
        if (!written && forms.includes("other")) this.faults.push(`${part.name} is no channel`);
        if (this.oracle.redundant(targets, others)) this.faults.push(`${part.name} is redundant, not a channel`);
      } else if (written && forms.includes("link") && result?.verdict !== "redundant")
        this.faults.push(`${part.name} is a channel`);
      else this.verdict(part.name, targets, others, result);

      if (result?.byValue) {
        const disequations = part.conjuncts.flatMap((conjunct) => conjunct.byValue ?? conjunct.instances);
        this.verdict(`${part.name} by value`, disequations, others, result.byValue);
      }
    }
  }

  private solvable(terms: Term[], domain = this.oracle.slots.map(({ values }) => (1 << values.length) - 1)): boolean {
    if (terms.some((term) => this.oracle.supported(term, domain).includes(0))) return false;
    const open = domain.findIndex((mask) => mask & (mask - 1));
    if (open < 0) return true;
    const bit = domain[open] & -domain[open];
    return [bit, domain[open] - bit].some((mask) => this.solvable(terms, domain.with(open, mask)));
  }

  satisfiable(reported: boolean | null | undefined): void {
    const expected = this.solvable(this.all);
    if (reported !== undefined && reported !== expected) this.faults.push(`satisfiable is ${expected} as well`);
  }

  plan(plan: readonly string[], reported: ReadonlyMap<string, ReportedPart>): void {
    if (!this.solvable(this.all)) {
      if (plan.length > 0) this.faults.push("there is no solution, and a plan as well");
      return;
    }
    const kept = less(this.all, termsOf(this.parts.filter((part) => plan.includes(part.name))));
    const droppable = termsOf(this.parts.filter((part) => part.droppable));
    for (const part of this.parts) {
      const targets = termsOf([part]);
      const canGo = (): boolean =>
        this.oracle.redundant(targets, less(kept, part.droppable ? targets : [...targets, ...droppable]));
      const pinned = this.model.keep.includes(part.item);
      if (plan.includes(part.name)) {
        if (pinned || !canGo()) this.faults.push(`the plan may not remove ${part.name}`);
      } else if (!pinned && reported.get(part.name)?.verdict !== "channel" && targets.some((t) => kept.includes(t))) {
        const holdsChannel = reported.get(part.item)?.verdict === "channel";
        if (!holdsChannel && canGo()) this.faults.push(`the plan could remove ${part.name} as well`);
      }
    }
  }
}

/** Every way in which the report is wrong: a verdict, what it needs, a witness, or the plan. */
export function audit(model: RandomModel, report: Report): string[] {
  const results = report.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);
  const reported = new Map(results.map((result) => [result.name, result]));
  const run = new Audit(model);
  run.verdicts(reported);
  run.satisfiable(report.satisfiable);
  run.plan(report.plan, reported);
  return run.faults;
}
