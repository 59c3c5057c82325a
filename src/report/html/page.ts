/** A proof folder's `report.html`: one page, with no script, that fetches nothing. */

import type { SourceFile } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Certificate } from "../../proof/format/format.js";
import { adviceOf, nextBlock } from "../advice.js";
import type { Block } from "../document.js";
import { findingBlocks } from "../findings.js";
import { overviewOf, tallyOf, titleOf } from "../overview.js";
import { sectionOf } from "../section.js";
import { omissionOf, spelledOut } from "../selection.js";
import { diagram } from "./diagram.js";
import { listings } from "./listing.js";
import { escaped, Markup } from "./markup.js";
import { STYLE } from "./style.js";

export interface Attachments {
  /** The user's files, the model first. */
  readonly sources: readonly SourceFile[];
  /** The text of each obligation, by its `file`. */
  readonly obligations: ReadonlyMap<string, string>;
}

const FOOTER = `<footer><p><b>essential</b>: it removes a solution of the other constraints. <b>implied</b>: it removes none.
<b>redundant</b>: on every domain below the declared ones, the other constraints prune all that
it prunes. <b>not-redundant</b>: it prunes a <i>witness</i>, a domain that is a fixpoint of all the others, or a real solver was
<i>observed</i> to prune more with it.
A <i>countermodel</i> refutes one entailment and says nothing about redundancy. A rule <code>C ↣ a</code> concludes
<code>a</code> once <code>C</code> holds, and <code>◇</code> maps atoms across the channel. Lemmas and theorems are numbered as in
Choi, Lee and Stuckey, <i>Propagation Redundancy in Redundant Modelling</i>.</p>
<p>Run <code>propred check</code> on this folder to verify it without trusting the prover.</p></footer>`;

/** Characters. A cell wraps, so only a constraint that would fill the screen is cut. */
const LONGEST_CONSTRAINT = 600;

function articles(markup: Markup, model: Model, certificate: Certificate): string {
  const each = spelledOut(certificate).map((result) => {
    const { title, blocks } = sectionOf(model, certificate, result);
    const heading = `<h3>${markup.text(title, false)}</h3>`;
    return `<article id=${markup.anchor(result.name)} tabindex=-1>${heading}\n${markup.blocks(blocks, 4)}</article>`;
  });
  return [...omissionOf(certificate).map((note) => markup.blocks([note], 3)), ...each].join("\n");
}

const opening = (title: string): string => `<!doctype html>
<html lang=en>
<meta charset=utf-8>
<meta name=viewport content="width=device-width, initial-scale=1">
<meta http-equiv=Content-Security-Policy content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>`;

/** A page of blocks alone. The first is its heading. */
export function plainPage(
  title: string,
  [first, ...rest]: readonly Block[],
  obligations: ReadonlyMap<string, string>,
): string {
  const markup = new Markup(undefined, obligations);
  const header = `<header><p class=label>${escaped(title)}</p>${markup.blocks([first], 1)}</header>`;
  return `${opening(escaped(title))}\n${header}\n<main>\n${markup.blocks(rest, 2)}\n</main>\n</html>\n`;
}

export function renderHtml(model: Model, certificate: Certificate, { sources, obligations }: Attachments): string {
  const markup = new Markup(certificate, obligations);
  const title = escaped(titleOf(certificate));
  const overview = overviewOf(model, certificate, LONGEST_CONSTRAINT);
  const sections = [
    { id: "verdicts", heading: "Every constraint", html: markup.blocks(overview, 3) },
    { id: "supports", heading: "What supports what", html: diagram(markup, model, certificate) },
    { id: "source", heading: "Source", html: listings(markup, model, certificate, sources) },
    { id: "arguments", heading: "Arguments and witnesses", html: articles(markup, model, certificate) },
  ].filter(({ html }) => html);
  return `${opening(`${title}: propagation redundancy`)}
<header><p class=label>Propagation redundancy</p><h1>${title}</h1><p>${markup.text(tallyOf(certificate))}</p>
<nav>${sections.map(({ id, heading }) => `<a href="#${id}">${heading}</a>`).join("")}</nav></header>
<main>
<div${certificate.findings?.length ? " class=findings" : ""}>${markup.blocks(findingBlocks(certificate), 2)}</div>
${markup.blocks([...adviceOf(model, certificate), nextBlock(certificate, certificate.source)], 2)}
${sections.map(({ id, heading, html }) => `<section id=${id}><h2>${heading}</h2>\n${html}</section>`).join("\n")}
</main>
${FOOTER}
</html>
`;
}
