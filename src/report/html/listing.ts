/** The model's source, with each item marked by its verdict. */
import { basename } from "node:path";
import type { SourceFile, Span } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Certificate, ConstraintResult } from "../../proof/format/format.js";
import { counted, shortened } from "../document.js";
import { itemOf, LINE_END, MOST_SOURCE_COLUMNS } from "../section.js";
import type { Markup } from "./markup.js";
import { escaped } from "./markup.js";

/** Of a longer stretch of lines between items, as in a data file, only the start is shown. */
const MOST_UNMARKED_LINES = 120;

interface Marked {
  readonly span: Span;
  readonly result: ConstraintResult;
}

function listing(markup: Markup, file: SourceFile, items: readonly Marked[]): string {
  const lines = file.text.trimEnd().split(LINE_END);
  const covering = lines.map((): Marked[] => []);
  for (const item of items) {
    const { start, end, line } = item.span;
    const height = file.text.slice(start, end).split(LINE_END).length;
    for (let i = line - 1; i < line - 1 + height; i++) covering[i]?.push(item);
  }
  const rows: string[] = [];
  let unmarked = 0;
  lines.forEach((text, i) => {
    unmarked = covering[i].length > 0 ? 0 : unmarked + 1;
    if (unmarked <= MOST_UNMARKED_LINES) rows.push(row(markup, text, i + 1, covering[i]));
    else if (covering[i + 1]?.length !== 0) {
      rows.push(`<tr><th><td class=omitted>… ${counted(unmarked - MOST_UNMARKED_LINES, "line")} not shown<td>`);
    }
  });
  return `<table class=listing><caption>${escaped(basename(file.name))}</caption>${rows.join("\n")}</table>`;
}

function row(markup: Markup, text: string, line: number, covering: readonly Marked[]): string {
  const verdicts = new Set(covering.map(({ result }) => result.verdict));
  const tags = covering
    .filter(({ span }) => span.line === line)
    .map(({ result }) => `<a${markup.href(result.name)}>${markup.text([{ verdict: result.verdict }])}</a>`);
  const tint = verdicts.size === 1 ? ` class=${escaped([...verdicts][0])}` : "";
  return `<tr${tint}><th>${line}<td>${escaped(shortened(text, MOST_SOURCE_COLUMNS))}<td>${tags.join(" ")}`;
}

export function listings(
  markup: Markup,
  model: Model,
  certificate: Certificate,
  sources: readonly SourceFile[],
): string {
  const marked = certificate.constraints.map((result) => ({ span: model.items[itemOf(model, result)].span, result }));
  const itemsOf = (file: SourceFile): Marked[] => marked.filter(({ span }) => span.file.name === file.name);
  return sources
    .map((file, i) => {
      const table = listing(markup, file, itemsOf(file));
      const open = i === 0 || itemsOf(file).length > 0;
      return open ? table : `<details><summary>${escaped(basename(file.name))}</summary>${table}</details>`;
    })
    .join("\n");
}
