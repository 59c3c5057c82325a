/** `optimize`: the removal plan as edits to the user's own text, with an account of them. */

import type { ConstraintItem } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import type { Changes } from "../../minizinc/edit/assemble.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { comment, newLineAt, note } from "../../minizinc/edit/edits.js";
import { deletedConjuncts, deletedItem, guarded } from "../../minizinc/edit/removal.js";
import { freePrefix, pathTo } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { subjectNamed } from "../../model/asked.js";
import type { Span } from "../../model/errors.js";
import { groupBy } from "../../model/group.js";
import type { Subject } from "../../model/subject.js";
import type { Result } from "../../proof/format/format.js";
import { FORMAT_VERSION } from "../../proof/format/format.js";
import { assumedBy, conditionOf } from "../guard.js";
import { TABLE } from "../table.js";
import type { Proposal } from "./alternatives.js";
import { agreed } from "./alternatives.js";
import type { Acceptance } from "./compile.js";
import type { Extent } from "./extent.js";
import { extentsOf } from "./extent.js";
import type { Plan, PlanOptions } from "./plan.js";
import { planFor } from "./plan.js";
import type { Planned } from "./supports.js";

export interface Placed {
  readonly name: string;
  /** Set within an included file. */
  readonly file?: string;
  readonly line: number;
}

export interface Removed extends Placed {
  readonly by: readonly Result[];
  readonly needs: readonly string[];
  /** Whether it stays in the text, for the data that the proof does not cover. */
  readonly guarded: boolean;
  /** The parameters that the guard compares with their present values. */
  readonly parameters: readonly string[];
  /** Set where it is proved for all sizes: `for all n ≥ 2`. */
  readonly range?: string;
}

/** What `optimize --json` prints. */
export interface Optimization {
  readonly formatVersion: number;
  readonly removed: readonly Removed[];
  /** `for` names the removals that need it. */
  readonly strengthened: readonly (Placed & { readonly by: "annotation" | "table"; readonly for: readonly string[] })[];
  /** What is redundant and stays. */
  readonly kept: readonly (Placed & { readonly reason: string })[];
  /** The items that the prover did not decide. */
  readonly unknown: readonly (Placed & { readonly reason: string })[];
  /** What the official compiler made of the file. Absent where no file is written, or nothing in it changes. */
  readonly acceptance?: Acceptance;
}

export interface Optimized {
  readonly account: Optimization;
  readonly changes: Changes;
  /** The same changes in groups that share no text, each with the names of what it removes. */
  readonly parts?: () => Part[];
}

export interface Part extends Changes {
  readonly names: readonly string[];
}

export interface OptimizeOptions extends PlanOptions {
  /** The model on further sets of data. Only what is safe on all of them is removed. */
  readonly others?: readonly Loaded[];
}

const isGuarded = ({ guard, general }: Extent): boolean => guard.size > 0 || (general?.condition ?? "true") !== "true";
const needsOf = ({ judgement }: Planned, { general }: Extent): string[] => [
  ...new Set([...(judgement.needs ?? []), ...(general?.needs ?? [])]),
];

function reasonOf(removal: Planned, extent: Extent): string {
  const given = needsOf(removal, extent).join(", ") || "the declared domains";
  const cited = removal.judgement.by?.filter((result) => result !== "D_init").join(", ");
  // The model's encoding may have no ≥.
  const range = extent.general?.range.replaceAll("≥", ">=");
  const scope = range ?? (isGuarded(extent) || extent.isForced ? "for the data that it was proved with" : undefined);
  const reason = `${removal.name} is propagation redundant given ${given}${cited ? ` (${cited})` : ""}`;
  return scope ? `${reason}, ${scope}` : reason;
}

class Editor {
  readonly edits: Edit[] = [];
  private readonly guards = new Set<string>();

  constructor(
    private readonly loaded: Loaded,
    private readonly strengthenings: Plan["strengthenings"],
    private readonly prefix: string,
  ) {}

  private condition(extent: Extent): string {
    const distinct = groupBy([extent, ...(extent.alternatives ?? [])], ({ guard, general }) =>
      JSON.stringify([[...guard], general?.condition]),
    );
    const each = [...distinct.values()].map(([one]) => {
      const { parts, definitions } = conditionOf(one.guard, one.set ? `${this.prefix}data${one.set}_` : this.prefix);
      for (const definition of definitions) this.guards.add(definition);
      return [one.general?.condition ?? "true", ...parts].filter((part) => part !== "true").join(" /\\ ") || "true";
    });
    return each.length > 1 ? each.map((text) => `(${text})`).join(" \\/ ") : each[0];
  }

  /** `extents` has the removals of one item: the item itself, or some of its conjuncts. */
  remove(item: number, extents: ReadonlyMap<Planned, Extent>): void {
    const { span, expression } = this.loaded.program.origins[item] as ConstraintItem;
    const conjuncts = conjunctsOf(expression);
    const reasons = [...extents].map(
      ([removal, extent]) => reasonOf(removal, extent) + assumedBy(this.loaded, [item, ...removal.needs]),
    );
    const gone = new Set<typeof expression>();
    for (const [{ subject }, extent] of extents) {
      const node = subject.conjunct === undefined ? expression : conjuncts[subject.conjunct];
      if (isGuarded(extent)) this.edits.push(...guarded(node.span, this.condition(extent)));
      else for (const conjunct of conjunctsOf(node)) gone.add(conjunct);
    }
    if (gone.size === conjuncts.length) this.edits.push(deletedItem(span, reasons.map(comment).join(newLineAt(span))));
    else {
      for (const reason of reasons) this.edits.push(note(span, reason));
      this.edits.push(...deletedConjuncts(expression, gone));
    }
  }

  strengthen(): void {
    const notes = new Map<string, Span>();
    for (const [{ by, span, item, edits }, removals] of this.strengthenings) {
      const names = removals.map(({ name }) => name).join(", ");
      const means = by === "table" ? "a table" : "an annotation";
      const text = `${means} gives ${this.loaded.model.items[item].name} the strength that removing ${names} needs`;
      notes.set(text, pathTo(this.loaded.program, span)?.item.span ?? span);
      this.edits.push(...edits);
    }
    for (const [text, span] of notes) this.edits.push(note(span, text));
  }

  appendix(): string[] {
    const guards = [...this.guards];
    const tables = new Set([...this.strengthenings.keys()].flatMap(({ appendix }) => appendix));
    return [
      ...(guards.length > 0 ? ["", comment("the data that the removals were proved with"), ...guards] : []),
      ...(tables.size > 0 ? ["", ...tables] : []),
    ];
  }
}

function accountOf(loaded: Loaded, plan: Plan, extents: ReadonlyMap<Planned, Extent>): Optimization {
  const { model, files } = loaded;
  const at = (name: string, { file, line }: Span): Placed => ({
    name,
    ...(file !== files[0].file && { file: file.name }),
    line,
  });
  const placed = (name: string, { item, conjunct }: Subject = subjectNamed(model, name)): Placed =>
    at(name, conjunct === undefined ? model.items[item].span : model.items[item].conjuncts[conjunct]);
  return {
    formatVersion: FORMAT_VERSION,
    removed: [...extents].map(([removal, extent]) => ({
      ...placed(removal.name, removal.subject),
      by: removal.judgement.by ?? [],
      needs: needsOf(removal, extent),
      guarded: isGuarded(extent),
      parameters: [...extent.guard.keys()],
      ...(extent.general && { range: extent.general.range }),
    })),
    strengthened: [...plan.strengthenings].map(([{ by, span, item }, removals]) => ({
      ...at(model.items[item].name, span),
      by,
      for: removals.map(({ name }) => name),
    })),
    kept: [...plan.kept].map(([name, reason]) => ({ ...placed(name), reason })),
    unknown: [...plan.unknown].map(([name, reason]) => ({ ...placed(name), reason })),
  };
}

function changesFor(loaded: Loaded, plan: Plan, extents: ReadonlyMap<Planned, Extent>, prefix: string): Changes {
  const needed = [...plan.strengthenings].filter(([, removals]) => removals.some((removal) => extents.has(removal)));
  const editor = new Editor(loaded, new Map(needed), prefix);
  editor.strengthen();
  for (const [item, own] of groupBy(extents, ([{ subject }]) => subject.item)) editor.remove(item, new Map(own));
  return { edits: editor.edits, appendix: editor.appendix() };
}

/** Removals go together if they edit one item, need one strengthening, or share a definition. */
function partsOf(loaded: Loaded, plan: Plan, extents: ReadonlyMap<Planned, Extent>, prefix: string): Part[] {
  const changesOf = (removals: readonly Planned[]): Changes =>
    changesFor(loaded, plan, new Map([...extents].filter(([removal]) => removals.includes(removal))), prefix);
  let groups: { removals: Planned[]; uses: unknown[] }[] = [];
  for (const removal of extents.keys()) {
    const supports = [...plan.strengthenings].flatMap(([{ item }, removals]) =>
      removals.includes(removal) ? item : [],
    );
    const definitions = changesOf([removal]).appendix.filter((line) => line.endsWith(";") && line !== TABLE);
    const uses = [removal.subject.item, ...supports, ...definitions];
    const met = groups.filter((group) => group.uses.some((used) => uses.includes(used as never)));
    const removals = [...met.flatMap((group) => group.removals), removal];
    groups = [
      ...groups.filter((group) => !met.includes(group)),
      { removals, uses: [...met.flatMap((group) => group.uses), ...uses] },
    ];
  }
  return groups.map(({ removals }) => ({ ...changesOf(removals), names: removals.map(({ name }) => name) }));
}

export async function optimize(loaded: Loaded, options: OptimizeOptions): Promise<Optimized> {
  const prefix = freePrefix(loaded);
  const { others = [], deadline } = options;
  const proposalFor = async (one: Loaded, left: number, proved?: PlanOptions["proved"]): Promise<Proposal> => {
    const own = { ...options, proved, deadline: left > 1 ? deadline?.share(1 / left) : deadline };
    const plan = await planFor(one, own, prefix);
    return { plan, extents: await extentsOf(one, plan, own) };
  };
  const first = await proposalFor(loaded, 1 + others.length, options.proved);
  const rest: (Proposal & { data: string })[] = [];
  for (const [k, other] of first.extents.size > 0 ? others.entries() : [])
    rest.push({ ...(await proposalFor(other, others.length - k)), data: `${other.input.data?.at(-1)}` });
  const { plan, extents } = rest.length > 0 ? agreed(first, rest) : first;
  const parts = (): Part[] => partsOf(loaded, plan, extents, prefix);
  return { account: accountOf(loaded, plan, extents), changes: changesFor(loaded, plan, extents, prefix), parts };
}
