/** Which items an edit added, removed and changed. Their order, their layout and the names of generators do not count. */

import type { Item } from "../../minizinc/ast.js";
import { textOf } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Span } from "../../model/errors.js";
import { groupBy } from "../../model/group.js";
import type { Sources } from "../../proof/pair/links.js";
import { spellingOf } from "../../proof/pair/unread.js";

export interface Entry {
  /** A constraint's name, or `declaration of x`, `function f` or `solve item`. */
  readonly name: string;
  readonly span: Span;
}

/** An item that only one side has was added or removed. */
export interface Change {
  readonly old?: Entry;
  readonly new?: Entry;
}

interface Listed extends Entry {
  readonly item: Item;
  readonly isNamed: boolean;
}

/** The share of their words that two constraints without a name must have in common to count as one that changed. */
const LEAST_LIKENESS = 0.5;
/** Beyond so many pairs of such constraints, they are listed as added and removed. */
const MOST_PAIRS = 100_000;

function entriesOf({ program, model, files }: Loaded): Listed[] {
  const names = new Map<Item, string>(program.origins.map((origin, item) => [origin, model.items[item].name]));
  const data = new Set(files.filter(({ role }) => role === "data").map(({ file }) => file));
  return program.items.flatMap((item) => {
    const { kind, span } = item;
    if (kind === "include" || kind === "output" || data.has(span.file) || span.file.name === "-D") return [];
    if (kind === "constraint")
      return { item, span, name: names.get(item) as string, isNamed: !/^line \d/.test(names.get(item) as string) };
    const name =
      kind === "solve" ? "solve item" : `${kind}${kind === "function" || kind === "enum" ? "" : " of"} ${item.name}`;
    return { item, span, name, isNamed: true };
  });
}

const wordsOf = ({ span }: Entry): Set<string> =>
  new Set(
    textOf(span)
      .match(/\w+|[^\w\s]+/g)
      ?.slice(1, -1),
  );

function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const common = [...a].filter((word) => b.has(word)).length;
  return common / (a.size + b.size - common);
}

export function changesOf(sources: Sources): Change[] {
  const [removed, added] = [new Set(entriesOf(sources.old)), new Set(entriesOf(sources.new))];
  const take = (old: Listed, next: Listed): Change[] =>
    removed.delete(old) && added.delete(next) ? [{ old, new: next }] : [];
  const pairBy = (keyOf: (entry: Listed) => string | undefined): Change[] => {
    const byKey = groupBy(added, keyOf);
    byKey.delete(undefined);
    return [...removed].flatMap((old) => {
      const next = byKey.get(keyOf(old))?.shift();
      return next ? take(old, next) : [];
    });
  };
  pairBy(({ span }) => textOf(span));
  pairBy(({ item }) => spellingOf(item).text);
  const changed = pairBy(({ name, isNamed }) => (isNamed ? name : undefined));
  const [before, after] = [removed, added].map((some) =>
    [...some].filter(({ item }) => item.kind === "constraint").map((entry) => ({ entry, words: wordsOf(entry) })),
  );
  const alike = (before.length * after.length <= MOST_PAIRS ? before : [])
    .flatMap((a) => after.map((b) => ({ old: a.entry, next: b.entry, share: likeness(a.words, b.words) })))
    .filter(({ old, next, share }) => share >= LEAST_LIKENESS && !(old.isNamed && next.isNamed))
    .sort((a, b) => b.share - a.share);
  for (const { old, next } of alike) if (removed.has(old) && added.has(next)) changed.push(...take(old, next));
  return [...changed, ...[...removed].map((old) => ({ old })), ...[...added].map((next) => ({ new: next }))];
}
