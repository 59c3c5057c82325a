/** Blocks as HTML. Every string from the model or the certificate passes through `escaped`. */

import { groupBy } from "../../model/group.js";
import type { Certificate, ObligationRecord } from "../../proof/format/format.js";
import type { Block, Grid, Inline, Mark, Row, Step, Text } from "../document.js";
import { clipped, counted, plain, printable } from "../document.js";
import { spelledOut } from "../selection.js";
import { MARK_SIGNS } from "../text-grid.js";

const MOST_CONDITIONS = 40;
const MOST_UNFOLDED = 8;
/** Characters. What is longer, or does not fit in the page's allowance, is linked. */
const LONGEST_EMBEDDED = 12_000;
const ALL_EMBEDDED = 250_000;

export const escaped = (text: string): string =>
  text.replace(/[^\t\n]+/g, printable).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);

const KINDS: Record<ObligationRecord["kind"], string> = {
  entailment: "the supports entail the constraint",
  unrestrictive: "the channel is unrestrictive",
  steps: "each step follows from its support",
  solutions: "the listed solutions are solutions",
  complete: "the rules are complete",
  witness: "the constraint prunes the witness",
  implication: "the implication holds",
  violation: "the assignment violates the constraint",
  "all-sizes": "the argument holds for all sizes",
};

const UNLISTED = "A variable that is not listed has its declared domain.";

/** A square holds its meaning as text, so that it survives a screen reader and a printer without colour. */
const CLASSES: Partial<Record<Mark, string>> = { possible: "p", fixed: "f", pruned: "x", required: "x" };
const square = (mark: Mark): string =>
  `<td${CLASSES[mark] ? ` class=${CLASSES[mark]}` : ""}>${MARK_SIGNS[mark].sign.trim()}`;

function grid({ caption, omitted, columns, rows }: Grid): string {
  const rest = omitted > 0 ? ` (${counted(omitted, "row")} not drawn)` : "";
  const head = columns.map((column) => `<th scope=col>${escaped(column)}`).join("");
  const body = rows.map(({ label, marks }) => `<tr><th scope=row>${escaped(label)}${marks.map(square).join("")}`);
  const table = `<table class=grid><caption>${escaped(caption + rest)}</caption><tr><td>${head}${body.join("")}</table>`;
  return scrolling(caption, table);
}

/** What may be wider than the page can be scrolled by keyboard. */
const scrolling = (label: string, html: string): string =>
  `<div class=scroll role=group aria-label="${escaped(label)}" tabindex=0>${html}</div>`;

function domain(conditions: readonly string[], all: readonly Grid[]): string {
  const grids = all.filter(({ rows }) => rows.length > 0);
  const lines = clipped(conditions, MOST_CONDITIONS, "line");
  const text = lines.length > 0 ? `<pre>${escaped(lines.join("\n"))}</pre>` : "";
  if (grids.length === 0) return text;
  const used = new Set(grids.flatMap(({ rows }) => rows.flatMap(({ marks }) => marks)));
  const legend = Object.entries(MARK_SIGNS)
    .filter(([mark, { meaning }]) => meaning && used.has(mark as Mark))
    .map(([mark, { meaning }]) => `<table class=grid><tr>${square(mark as Mark)}<th>${meaning}</table>`);
  const figure = `<div class=grids>${grids.map(grid).join("")}</div><div class=legend>${legend.join("")}${UNLISTED}</div>`;
  return figure + (all.some(({ omitted }) => omitted > 0) ? text : "");
}

export class Markup {
  private readonly anchors = new Map<string, string>();
  private allowance = ALL_EMBEDDED;

  constructor(
    certificate: Certificate | undefined,
    private readonly obligations: ReadonlyMap<string, string>,
    /** Where a name leads, if not to its section. */
    private readonly linkOf?: (name: string) => string | undefined,
  ) {
    (certificate ? spelledOut(certificate) : []).forEach(({ name, conjuncts = [] }, i) => {
      for (const part of conjuncts) if (!this.anchors.has(part.name)) this.anchors.set(part.name, `c${i + 1}`);
      this.anchors.set(name, `c${i + 1}`);
    });
  }

  /** The id of the section about an item or conjunct. It holds nothing of the name. */
  anchor(name: string): string | undefined {
    return this.anchors.get(name);
  }

  /** The attribute that makes an `a` lead to that section, if the page has it. */
  href(name: string): string {
    return this.anchors.has(name) ? ` href="#${this.anchor(name)}"` : "";
  }

  private inline(part: Inline, links: boolean): string {
    const text = escaped(plain(part));
    if (typeof part === "string") return text;
    if ("code" in part) return `<code>${text}</code>`;
    if ("verdict" in part) return `<span class="verdict ${text}">${text}</span>`;
    const anchor = links && "name" in part && this.anchor(part.name);
    const target = this.linkOf && "name" in part ? this.linkOf(part.name) : anchor && `#${anchor}`;
    return target ? `<a class=name href="${escaped(target)}">${text}</a>` : `<b>${text}</b>`;
  }

  text(text: Text, links = true): string {
    return text.map((part) => this.inline(part, links)).join("");
  }

  blocks(blocks: readonly Block[], level: number): string {
    return blocks.map((block) => this.block(block, level)).join("\n");
  }

  private table([head, ...body]: readonly Row[]): string {
    const cellsOf = ({ cells }: Row, tag: string): string => cells.map((cell) => `<${tag}>${this.text(cell)}`).join("");
    const rows = body.map((row) => `<tr${row.nested ? " class=nested" : ""}>${cellsOf(row, "td")}`).join("\n");
    return scrolling(
      "Verdicts",
      `<table class=verdicts><thead><tr>${cellsOf(head, "th scope=col")}<tbody>${rows}</table>`,
    );
  }

  private step({ label, formula, note }: Step): string {
    const aside = note ? ` <small>${this.text(note)}</small>` : "";
    return `<dt>${escaped(label)}<dd><code>${escaped(formula)}</code>${aside}`;
  }

  private obligation({ file, claim }: ObligationRecord): string {
    const href = file.split("/").map(encodeURIComponent).join("/");
    const link = `<a href="./${escaped(href)}">${escaped(file)}</a>`;
    const script = this.obligations.get(file);
    if (script === undefined || script.length > Math.min(LONGEST_EMBEDDED, this.allowance)) {
      return `<li>${escaped(claim)} <small>${link}</small>`;
    }
    this.allowance -= script.length;
    const summary = `<summary>${escaped(claim)}</summary>`;
    return `<li class=embedded><details>${summary}<small>${link}</small><pre>${escaped(script)}</pre></details>`;
  }

  /** Many obligations are folded by kind. */
  private obligationLists(records: readonly ObligationRecord[]): string {
    const list = (some: readonly ObligationRecord[]): string =>
      `<ul class=obligations>${some.map((record) => this.obligation(record)).join("")}</ul>`;
    if (records.length <= MOST_UNFOLDED) return list(records);
    const kinds = [...groupBy(records, ({ kind }) => kind)];
    return kinds
      .map(
        ([kind, some]) =>
          `<details class=kind><summary>${KINDS[kind]} (${some.length})</summary>${list(some)}</details>`,
      )
      .join("");
  }

  private block(block: Block, level: number): string {
    switch (block.kind) {
      case "heading":
        return `<h${level}>${this.text(block.text, false)}</h${level}>`;
      case "paragraph":
        return `<p>${this.text(block.text)}</p>`;
      case "source":
        return `<pre>${escaped(block.lines.join("\n"))}</pre>`;
      case "list":
        return `<ul>${block.entries.map((entry) => `<li>${this.text(entry)}`).join("")}</ul>`;
      case "entries": {
        const each = block.entries.map(
          ({ title, details }) => `<dt>${this.text(title)}${details.map((text) => `<dd>${this.text(text)}`).join("")}`,
        );
        return `<dl class=entries>${each.join("")}</dl>`;
      }
      case "table":
        return this.table(block.rows);
      case "steps":
        return `<dl class=steps>${block.steps.map((step) => this.step(step)).join("")}</dl>`;
      case "domain":
        return domain(block.conditions, block.grids);
      case "fold":
        return `<details class=fold><summary>${this.text(block.summary)}</summary>${this.blocks(block.blocks, level)}</details>`;
      case "obligations": {
        const title = `${counted(block.records.length, "obligation")} in SMT-LIB`;
        return `<p class=label>${title}</p>${this.obligationLists(block.records)}`;
      }
    }
  }
}
