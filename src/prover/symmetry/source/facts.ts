/**
 * **Sorts.** The indices and values of a model fall into sorts: two are of one sort if they are compared, or one is used as
 * the other. Swapping two elements throughout a sort maps solutions to solutions, on any data, if the model never computes
 * with or orders the sort's elements, and all data that meets the sort treats the two alike. By induction on the text, each
 * expression then has the swapped value on the swapped assignment. The same holds for reversing a range that no data
 * meets, if the model also takes distances `abs(a - b)` in it.
 */

import { groupBy } from "../../../model/group.js";
import type { Datum, Place } from "../../../proof/symmetry/format.js";
import { ELEMENT, OTHER, VALUES } from "../../../proof/symmetry/format.js";
import type { Monotone } from "./monotone.js";
import type { Range } from "./text.js";

/** A sort while the text is read: a node of the union-find. */
type Slot = number;

/** A generator's variable. */
export interface Binder {
  /** How many comprehensions enclose it. */
  readonly depth: number;
  /** One of the same comprehension that it is compared with. */
  partner?: Binder;
}

export const rootOf = (binder: Binder): Binder => (binder.partner ? rootOf(binder.partner) : binder);

export interface Dimension {
  readonly slot: Slot;
  readonly range?: Range;
  /** It is a list with one member for each of `range`, so its indices count from 1. */
  readonly isListed?: boolean;
}

/** One use of a constant array. */
export interface Table {
  readonly text: string;
  readonly name: string;
  readonly dims: readonly Required<Pick<Dimension, "slot" | "range">>[];
  readonly value: Slot;
  readonly isSet: boolean;
  /** Its constant indices, where it is accessed at once. */
  fixed: (string | undefined)[];
  weight?: Monotone;
}

export interface Type {
  /** The sort of the value, of a set's elements, or of an array's. That of a number or a Boolean is spoiled. */
  readonly value: Slot;
  readonly isSet?: boolean;
  readonly dims: readonly Dimension[];
  /** A swap in one of these sorts reorders it, in a way that its own indices do not follow. */
  readonly loose: readonly Slot[];
  /** The text of a constant scalar. */
  readonly constant?: string;
  /** Of a constant set. */
  readonly range?: Range;
  /** Of a declared variable. */
  readonly domain?: Range;
  readonly table?: Table;
  readonly binder?: Binder;
  /** It is a declared array of variables. */
  readonly isDeclared?: boolean;
}

/** What is no array. */
export const single = (value: Slot, isSet?: boolean): Type => ({ value, isSet, dims: [], loose: [] });

export interface Condition extends Datum {
  /** For membership of a set: that set. */
  readonly range?: Range;
  /** For a coefficient: that it is at least as good for `ELEMENT` as for `OTHER`. */
  readonly weight?: Monotone & { readonly text: string };
}

export interface Sort {
  /** Its set, as the model writes it. */
  readonly name: string;
  readonly places: readonly Place[];
  /** The model computes with its elements, or does with them what is not followed here. */
  readonly isSpoiled: boolean;
  /** It is spoiled by nothing but distances, and no data meets it but one range: that range. */
  readonly reversible?: Range;
  readonly data: readonly Condition[];
  /** Where its greatest element in an array is taken. Only a swap that does not raise that keeps a solution. */
  readonly greatest: readonly Monotone[];
  /** The sorts for each element of which it can be swapped separately. */
  readonly owners: Sort[];
}

export const sortAt = (sorts: readonly Sort[], [array, dimension]: Place): Sort | undefined =>
  sorts.find(({ places }) => places.some(([name, d]) => name === array && d === dimension));

/** An access to a declared array: for each dimension its sort, and the generator's variable or the constant there. */
type Access = readonly { readonly slot: Slot; readonly index?: Binder | string }[];

const membership = (range: Range): Condition => ({
  name: range.text,
  kind: "profile",
  text: `${ELEMENT} in ${range.text}`,
  range,
});

function conditionsOf(
  { text, name, dims, value, isSet, fixed, weight }: Table,
  isIn: (slot: Slot) => boolean,
): Condition[] {
  const moving = [...dims.keys()].filter((d) => fixed[d] === undefined && isIn(dims[d].slot));
  const loop = (d: number): string => `'index ${d + 1}'`;
  const at = (index: (d: number) => string | undefined): string =>
    `${text}[${dims.map((_, d) => fixed[d] ?? index(d) ?? loop(d)).join(", ")}]`;
  const loops = (except?: number): string =>
    dims
      .flatMap(({ range }, d) => (d === except || fixed[d] !== undefined ? [] : `${loop(d)} in ${range.text}`))
      .join(", ");
  const listed = (body: string, except?: number): string => (loops(except) ? `[${body} | ${loops(except)}]` : body);
  const all = (body: string, except: number): string => (loops(except) ? `forall(${loops(except)})(${body})` : body);
  const swapped = (d: number): string =>
    `if ${loop(d)} = ${ELEMENT} then ${OTHER} elseif ${loop(d)} = ${OTHER} then ${ELEMENT} else ${loop(d)} endif`;
  const byIndex = moving.flatMap((d): Condition[] => {
    const { range } = dims[d];
    const [own, other] = [ELEMENT, OTHER].map((element) => at((e) => (e === d ? element : undefined)));
    const member = membership(range);
    if (moving.length > 1) {
      const image = at((e) => (e === d ? OTHER : moving.includes(e) ? swapped(e) : undefined));
      return [member, { name, kind: "alike", text: all(`${own} = ${image}`, d) }];
    }
    const better = weight && { ...weight, text: all(`${own} ${weight.direction < 0 ? "<=" : ">="} ${other}`, d) };
    return [member, { name, kind: "profile", text: listed(own, d), ...(better && { weight: better }) }];
  });
  if (!isIn(value)) return byIndex;
  const entry = at(() => undefined);
  const named = loops() ? `{${entry} | ${loops()}}` : `{${entry}}`;
  return [
    ...byIndex,
    isSet ? { name, kind: "profile", text: listed(`${ELEMENT} in ${entry}`) } : { name, kind: "named", text: named },
  ];
}

/** What reading the text has shown. */
export class Facts {
  private readonly parents: Slot[] = [];
  readonly spoiled: Slot[] = [];
  readonly distances: Slot[] = [];
  /** Their elements are used in a way that does not tie them to one index of another sort. */
  readonly shared: Slot[] = [];
  readonly places: { slot: Slot; place: Place; name?: string }[] = [];
  readonly data: { slot: Slot; condition: Condition }[] = [];
  readonly greatest: { slot: Slot; use: Monotone }[] = [];
  readonly tables: Table[] = [];
  readonly accesses: Access[] = [];
  /** The text could not be followed, so every sort is spoiled. */
  isLost = false;

  fresh(): Slot {
    return this.parents.push(this.parents.length) - 1;
  }

  private root(slot: Slot): Slot {
    let root = slot;
    while (this.parents[root] !== root) root = this.parents[root] = this.parents[this.parents[root]];
    return root;
  }

  join(first: Slot, ...others: readonly Slot[]): Slot {
    for (const other of others) this.parents[this.root(other)] = this.root(first);
    return first;
  }

  number(): Type {
    const value = this.fresh();
    this.spoiled.push(value);
    return { value, dims: [], loose: [] };
  }

  /** The sorts whose swaps reorder what a generator takes from it. */
  orderOf({ dims, loose, value }: Type): Slot[] {
    return dims.length > 0 ? [...loose, ...dims.map(({ slot }) => slot)] : [...loose, value];
  }

  /** For a use of which nothing is known. */
  spoil(...types: readonly Type[]): Type {
    for (const type of types) this.spoiled.push(type.value, ...this.orderOf(type));
    return this.number();
  }

  list(value: Slot, loose: readonly Slot[], isSet?: boolean): Type {
    return { value, isSet, dims: [{ slot: this.number().value }], loose };
  }

  member(range: Range): Type {
    const slot = this.fresh();
    this.data.push({ slot, condition: membership(range) });
    return { ...single(slot, true), range };
  }

  require(slot: Slot, text: string): void {
    this.data.push({ slot, condition: { name: text, kind: "alike", text } });
  }

  /** The sorts of an array's indices, for a use that tells its members apart by those. */
  indices(type: Type, arity: number): Slot[] {
    if (type.dims.length !== arity) return new Array<Slot>(arity).fill(this.spoil(type).value);
    this.spoiled.push(...type.loose);
    for (const { slot, range, isListed } of type.dims) {
      if (isListed && range?.ends?.[0] !== "1") this.require(slot, `${range?.text} = 1..card(${range?.text})`);
      if (!type.isDeclared && !type.table) this.shared.push(slot);
    }
    return type.dims.map(({ slot }) => slot);
  }

  /** For arrays that are paired off place by place. */
  align(...types: readonly Pick<Type, "dims" | "loose" | "value">[]): void {
    const [{ dims }] = types;
    const fits = types.every((type) => type.dims.length === dims.length && type.dims.every(({ range }) => range));
    this.spoiled.push(...types.flatMap((type) => (fits && dims.length > 0 ? type.loose : this.orderOf(type))));
    for (const type of fits ? types : []) {
      for (const [d, { slot, range }] of type.dims.entries()) {
        this.shared.push(this.join(dims[d].slot, slot));
        if (range?.key !== dims[d].range?.key) this.require(slot, `${range?.text} = ${dims[d].range?.text}`);
      }
    }
  }

  /** Whether each variable of the one sort is used with one index of the other, which is bound no later. */
  private isOwned(sort: Slot, owner: Slot): boolean {
    const count = (slots: readonly Slot[], wanted: Slot): number =>
      slots.filter((slot) => this.root(slot) === wanted).length;
    for (const places of groupBy(this.places, ({ place }) => place[0]).values()) {
      const [all, dims] = [places, places.filter(({ place }) => place[1] !== VALUES)].map((some) =>
        some.map(({ slot }) => slot),
      );
      if (count(all, sort) > 0 && (count(all, sort) > 1 || count(dims, sort) !== 1 || count(dims, owner) !== 1))
        return false;
    }
    const owners = new Map<Binder, Binder | string>();
    return this.accesses.every((access) => {
      const [own, other] = [sort, owner].map((wanted) => access.find(({ slot }) => this.root(slot) === wanted)?.index);
      if (typeof own !== "object") return true;
      const binder = rootOf(own);
      if (other === undefined || (typeof other === "object" && other.depth > own.depth)) return false;
      return (owners.get(binder) ?? owners.set(binder, other).get(binder)) === other;
    });
  }

  /** Those that have variables. */
  sorts(): Sort[] {
    const [spoiled, shared, measured] = [this.spoiled, this.shared, this.distances].map(
      (slots) => new Set(slots.map((slot) => this.root(slot))),
    );
    const sorts = new Map<Slot, Sort>();
    const bySort = <T extends { slot: Slot }>(facts: readonly T[]): Map<Slot, T[]> =>
      groupBy(facts, ({ slot }) => this.root(slot));
    const [conditions, greatest] = [bySort(this.data), bySort(this.greatest)];
    const tables = bySort(
      this.tables.flatMap((table) =>
        [table.value, ...table.dims.map(({ slot }) => slot)].map((slot) => ({ slot, table })),
      ),
    );
    for (const [root, places] of bySort(this.places)) {
      const data = [
        ...(conditions.get(root) ?? []).map(({ condition }) => condition),
        ...(tables.get(root) ?? []).flatMap(({ table }) => conditionsOf(table, (slot) => this.root(slot) === root)),
      ];
      const names = places.flatMap(({ name }) => name ?? []);
      const isSpoiled = this.isLost || spoiled.has(root);
      const isBare =
        !isSpoiled && !greatest.has(root) && data.every(({ range }) => range?.ends && range.key === data[0].range?.key);
      sorts.set(root, {
        name: names.find((name) => /^\w+$/.test(name)) ?? names[0] ?? `the values of ${places[0].place[0]}`,
        places: places.map(({ place }) => place),
        isSpoiled: isSpoiled || measured.has(root),
        reversible: isBare && measured.has(root) ? data[0]?.range : undefined,
        data: [...groupBy(data, ({ text, weight }) => JSON.stringify([text, weight])).values()].map(([one]) => one),
        greatest: (greatest.get(root) ?? []).map(({ use }) => use),
        owners: [],
      });
    }
    for (const [root, sort] of sorts) {
      if (sort.isSpoiled || shared.has(root) || sort.data.some(({ text }) => text.includes(OTHER))) continue;
      const [[array, dimension]] = sort.places;
      const beside = dimension === VALUES ? [] : this.places.filter(({ place }) => place[0] === array);
      for (const other of new Set(beside.map(({ slot }) => this.root(slot))))
        if (other !== root && this.isOwned(root, other)) sort.owners.push(sorts.get(other) as Sort);
    }
    return [...sorts.values()];
  }
}
